"""Turn-by-turn directions that a driver can follow."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Literal, NamedTuple

from hgap.editing.drawing import LAID_OUT
from hgap.io.attributes.osm_tags import is_roundabout
from hgap.model import Instance, Plan, Route, Step, distance
from hgap.model.roads.geometry import has_coordinates, heading, leftward
from hgap.model.route import Action
from hgap.text.numbers import total

TurnKind = Literal[
    "",
    "straight",
    "bear left",
    "bear right",
    "left",
    "right",
    "sharp left",
    "sharp right",
    "u-turn",
]
_WORDS: dict[TurnKind, str] = {
    "straight": "Go straight",
    "bear left": "Bear left",
    "bear right": "Bear right",
    "left": "Turn left",
    "right": "Turn right",
    "sharp left": "Turn sharp left",
    "sharp right": "Turn sharp right",
}
_PLACES = ("1st", "2nd", "3rd")
TO_THE_END = ("to the turning point", "to the dead end")
_GENTLE = ("", "straight", "bear left", "bear right")
_COMPASS = (
    "east",
    "north-east",
    "north",
    "north-west",
    "west",
    "south-west",
    "south",
    "south-east",
)


@dataclass(frozen=True)
class Direction:
    """One thing for a driver to do, which covers `route.steps[first : last + 1]`."""

    text: str
    action: Action
    turn: TurnKind
    """How it begins. Empty on setting off, and where the network has no coordinates."""
    street: str
    first: int
    last: int
    distance: float
    """In the streets' own unit: metres on a geographic network."""
    cost: float
    """Seconds, where the fleet has speeds."""
    load: float
    """At its end."""
    which: str
    """What tells its street from another of that name and turn: "the 2nd from the left"."""
    goal: str
    """Where it leads: "to Mill Lane". Empty if only the distance says so."""
    follows: bool
    """Whether it only goes on along the street of the direction before."""


class _Exit(NamedTuple):
    """A street, as it leaves a junction."""

    street: int
    forward: bool


def directions(plan: Plan, route_index: int) -> list[Direction]:
    """The directions of one route. Pieces of a street that have the same work make one."""
    return Guide(plan.instance).directions(plan.routes[route_index])


def is_mapped(instance: Instance) -> bool:
    """Whether the junctions lie where they really are, so that left and right mean something."""
    return has_coordinates(instance) and LAID_OUT not in instance.notes


class Guide:
    """Knows the streets at each junction. Keep one to describe many routes."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._placed = is_mapped(instance)
        self._exits: dict[str, list[_Exit]] = defaultdict(list)
        for index, street in enumerate(instance.streets):
            self._exits[street.tail].append(_Exit(index, True))
            self._exits[street.head].append(_Exit(index, False))
        self._heading = cache(partial(heading, instance))
        self._known: dict[int, tuple[Route, list[Direction]]] = {}

    def directions(self, route: Route) -> list[Direction]:
        """A route's directions, which are worked out once."""
        if id(route) not in self._known:
            self._known[id(route)] = route, list(self._directions(route))
        return self._known[id(route)][1]

    def place(self, junction: str) -> str:
        """A junction with the streets that meet there: "17 (High Street / Mill Lane)"."""
        names, own = self._names_at(junction)[:2], self.instance.place(junction)
        return f"{own} ({' / '.join(names)})" if names else own

    def title(self, direction: Direction, route: Route) -> str:
        """What to call a direction's street, even if it has no name."""
        return self._title(route.steps[direction.first].street)

    def compass(self, step: Step) -> str:
        """Which way a step sets off, such as "north-east". Empty off the earth."""
        if step.street is None or not (self._placed and self.instance.geographic):
            return ""
        return compass_point(self._heading(step.street, step.forward))

    def _directions(self, route: Route) -> Iterator[Direction]:
        steps = route.steps
        starts: list[tuple[int, TurnKind, bool]] = []
        for index, step in enumerate(steps):
            before = steps[index - 1] if index else None
            turn: TurnKind = "u-turn" if step.u_turn else self._turn(before, step)
            follows = before is not None and self._follows(before, step, turn)
            if not (before and follows and self._work(before) == self._work(step)):
                starts.append((index, turn, follows))
        ends = [index for index, *_ in starts[1:]] + [len(steps)]
        for (first, turn, follows), end in zip(starts, ends, strict=False):
            before, step = steps[first - 1] if first else None, steps[first]
            direction = Direction(
                text="",
                action=step.action,
                turn=turn,
                street=self._name(step.street),
                first=first,
                last=end - 1,
                distance=distance(self.instance, steps[first:end]),
                cost=total(step.cost for step in steps[first:end]),
                load=steps[end - 1].load,
                which="" if follows else self._which(before, step, turn),
                goal=self._goal(route, end),
                follows=follows,
            )
            yield replace(direction, text=self._text(before, step, direction))

    def _work(self, step: Step) -> object:
        """Serving that has another priority or other hours gets a direction of its own."""
        if step.action != "serve" or step.street is None:
            return step.action
        street = self.instance.streets[step.street]
        sides = self.instance.passes_of(street), street.both_sides
        return street.priority, self.instance.windows.get(step.street), sides

    def _degrees(self, before: Step | None, way: Step | _Exit) -> float | None:
        """How far to the left a way on turns."""
        if not self._placed or before is None or before.street is None or way.street is None:
            return None
        back = self._heading(before.street, not before.forward)
        ahead = self._heading(way.street, way.forward)
        return None if back is None or ahead is None else leftward(back, ahead)

    def _turn(self, before: Step | None, way: Step | _Exit) -> TurnKind:
        degrees = self._degrees(before, way)
        if degrees is None:
            return ""
        if abs(degrees) < 25:
            return "straight"
        if abs(degrees) < 50:
            return "bear left" if degrees > 0 else "bear right"
        if abs(degrees) < 135:
            return "left" if degrees > 0 else "right"
        if abs(degrees) > 179.99:
            return "u-turn"
        return "sharp left" if degrees > 0 else "sharp right"

    def _ways_on(self, before: Step | None, junction: str) -> list[_Exit]:
        """All that a driver sees there, even those that are closed, but for the way back."""
        back = before and (before.street, not before.forward)
        return [way for way in self._exits[junction] if way != back]

    def _follows(self, before: Step, step: Step, turn: TurnKind) -> bool:
        """Whether a driver who keeps to the street comes to this step with no word."""
        name = self._name(step.street)
        if None in (before.street, step.street) or turn == "u-turn":
            return False
        # With no name and no map, a driver goes by the junctions' ids, so each is spelled out.
        if name != self._name(before.street) or not (name or self._placed):
            return False
        ways = self._ways_on(before, step.start)
        if len(ways) == 1:
            return True
        alike = [way for way in ways if self._name(way.street) == name]
        if name and len(alike) == 1:
            return turn in _GENTLE
        return turn == "straight" and sum(self._turn(before, way) == turn for way in alike) == 1

    def _which(self, before: Step | None, step: Step, turn: TurnKind) -> str:
        if step.street is None or turn == "u-turn":
            return ""
        title, own = self._title(step.street), _Exit(step.street, step.forward)
        alike = [w for w in self._ways_on(before, step.start) if self._title(w.street) == title]
        if turn:
            alike = [way for way in alike if self._turn(before, way) == turn]
            angles = sorted({self._degrees(before, way) or 0 for way in alike}, reverse=True)
            place = angles.index(self._degrees(before, own) or 0)
            ordinal = _PLACES[place] if place < len(_PLACES) else f"{place + 1}th"
            return f"the {ordinal} from the left" if len(angles) > 1 else ""
        if course := self.compass(step):
            alike = [way for way in alike if compass_point(self._heading(*way)) == course]
        if len({way.street for way in alike}) < 2:
            return ""
        streets = (self.instance.streets[way.street] for way in alike)
        if sum(step.end in (street.tail, street.head) for street in streets) > 1:
            return f"street {step.street + 1}"
        return f"towards junction {step.end}"

    def _text(self, before: Step | None, step: Step, direction: Direction) -> str:
        if step.street is None:
            return f"Unload or refill at {self.place(step.start)}."
        name = self._title(step.street) + f" ({direction.which})" * bool(direction.which)
        goal = direction.goal or f"for {self.instance.spell_length(direction.distance)}"
        work = f"serve it {goal}" if step.action == "serve" else f"drive {goal}"
        same_street = before is not None and direction.street == self._name(before.street) != ""
        if direction.turn == "u-turn":
            opening = f"Make a U-turn on {name}"
        elif direction.follows or (same_street and direction.turn in ("", "straight")):
            opening = f"Stay on {name}"
        elif direction.turn:
            opening = f"{_WORDS[direction.turn]} {'to stay on' if same_street else 'onto'} {name}"
        elif course := self.compass(step):
            opening = f"Head {course} on {name}"
        else:
            opening = f"Take {name}"
        return f"{opening} and {work}."

    def _goal(self, route: Route, end: int) -> str:
        """Where the steps before `end` lead."""
        steps = route.steps
        junction = steps[end - 1].end
        if end == len(steps):
            if junction == route.depot:
                return "to the depot"
            return f"to the end of the route, at {self.place(junction)}"
        if steps[end].action == "unload":
            return "to the unloading site"
        if self._placed and len(self._exits[junction]) == 1:
            # A real road may go on where the map's data stops.
            return TO_THE_END[not self.instance.geographic]
        own, onward = self._name(steps[end - 1].street), self._name(steps[end].street)
        crossing = [name for name in (onward, *self._names_at(junction)) if name and name != own]
        if self._placed and crossing:
            return f"to {crossing[0]}"
        if not (self._placed and self.instance.geographic):
            return f"to junction {junction}" + (f" ({crossing[0]})" if crossing else "")
        return ""

    def _name(self, index: int | None) -> str:
        if index is None:
            return ""
        street = self.instance.streets[index]
        circles = is_roundabout(street.attributes)
        return street.name or ("the roundabout" if circles else "")

    def _title(self, index: int | None) -> str:
        if index is None:
            return ""
        unnamed = "an unnamed road" if self.instance.geographic else f"street {index + 1}"
        return self._name(index) or unnamed

    def _names_at(self, junction: str) -> list[str]:
        names = (self.instance.streets[way.street].name for way in self._exits[junction])
        return list(dict.fromkeys(filter(None, names)))


def compass_point(degrees: float | None) -> str:
    """Of an angle to the left of east."""
    return _COMPASS[round((degrees or 0) / 45) % 8]
