"""Turn-by-turn directions that a driver can follow."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from hgap.editing.drawing import LAID_OUT
from hgap.io.attributes.osm_tags import is_roundabout
from hgap.io.export.direction import Direction, TurnKind, work_text
from hgap.io.export.halts import Halt, halts_of
from hgap.io.export.kerbside import kerb_of, ordinal, part_of, sides_of
from hgap.io.export.passes import stated_passes
from hgap.io.export.stop_notes import notes_on
from hgap.io.export.visits import Visit, as_met, is_pause, visits_of
from hgap.model import Instance, Plan, Route, Step
from hgap.model.evaluation import add_up
from hgap.model.formatting import formats_of
from hgap.model.plan import evaluate
from hgap.model.roads.geometry import has_coordinates, heading, leftward
from hgap.model.stop_totals import calls_in
from hgap.model.tasks import Task
from hgap.model.told_times import told_spans

_WORDS: dict[TurnKind, str] = {
    "straight": "Go straight",
    "bear left": "Bear left",
    "bear right": "Bear right",
    "left": "Turn left",
    "right": "Turn right",
    "sharp left": "Turn sharp left",
    "sharp right": "Turn sharp right",
}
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


class _Exit(NamedTuple):
    """A street, as it leaves a junction."""

    street: int
    forward: bool


def directions(plan: Plan, route_index: int) -> list[Direction]:
    """Give the directions of one route. Pieces of a street that have the same work make one."""
    return Guide(plan.instance).directions(plan.routes[route_index])


def is_mapped(instance: Instance) -> bool:
    """Whether the junctions lie where they really are, so that left and right mean something."""
    return has_coordinates(instance) and LAID_OUT not in instance.notes


class Guide:
    """Knows the streets at each junction. Keep one to describe many routes.

    With `by_ids`, a map's depots and sites go by their numbers as well as by their streets.
    """

    def __init__(self, instance: Instance, *, by_ids: bool = False) -> None:
        self.instance, self._by_ids = instance, by_ids
        self._placed, self._formats = is_mapped(instance), formats_of(instance)
        self._exits: dict[str, list[_Exit]] = defaultdict(list)
        for index, street in enumerate(instance.streets):
            self._exits[street.tail].append(_Exit(index, True))
            self._exits[street.head].append(_Exit(index, False))
        self._heading = cache(partial(heading, instance))
        self._known: dict[int, tuple[Route, list[Direction]]] = {}
        self._halts: dict[int, dict[int, Halt]] = {}

    def directions(self, route: Route) -> list[Direction]:
        """Give a route's directions, which are worked out once."""
        if id(route) not in self._known:
            self._known[id(route)] = route, list(self._directions(route))
        return self._known[id(route)][1]

    def place(self, junction: str) -> str:
        """Give "Tip (Mill Lane)", or where a map only numbers it "High Street / Mill Lane"."""
        streets, name = " / ".join(self._names_at(junction)[:2]), self.instance.place(junction)
        if self._goes_by_streets(junction):
            return streets
        return f"{name} ({streets})" if streets else name

    def where(self, step: Step) -> str:
        """Give "at Tip (Mill Lane)" for a halt. A break needs no name for its place."""
        if step.point is not None and (street := self.instance.placed_points[step.point][0]) >= 0:
            return f"back on {self._title(street)}"
        has_name = self._names_at(step.start) or step.start in self.instance.place_names
        if is_pause(step) and self.instance.geographic and not has_name:
            return "here"
        return f"at {self.place(step.start)}"

    def depot(self, junction: str) -> str:
        """Give "North Yard (Mill Lane)", "the depot on Mill Lane" or "depot A (Mill Lane)"."""
        if junction in self.instance.place_names and not self._by_ids:
            return self.place(junction)
        words = "the depot on" if self._goes_by_streets(junction) else "depot"
        return f"{words} {self.place(junction)}"

    def _goes_by_streets(self, junction: str) -> bool:
        """Whether all that it has for a name is a map's number, which no driver can see."""
        if self._by_ids or junction in self.instance.place_names:
            return False
        is_number = self.instance.geographic and not any(map(str.isalpha, junction))
        return is_number and bool(self._names_at(junction))

    def halts(self, route: Route) -> dict[int, Halt]:
        """Give what a route does where it stands, by step."""
        self.directions(route)
        return self._halts[id(route)]

    def title(self, direction: Direction, route: Route) -> str:
        """What to call a direction's street, even if it has no name."""
        return self._title(route.steps[direction.first].street)

    def cross_street(self, step: Step) -> str:
        """The name of another street at a step's start, if there is one."""
        own = self._name(step.street)
        return next((name for name in self._names_at(step.start) if name != own), "")

    def compass(self, step: Step) -> str:
        """Which way a step sets off, such as "north-east". Empty off the earth."""
        if step.street is None or not (self._placed and self.instance.geographic):
            return ""
        return compass_point(self._heading(step.street, step.forward))

    def _directions(self, route: Route) -> Iterator[Direction]:
        instance, steps = self.instance, route.steps
        evaluation = evaluate(instance, route)
        spans = told_spans(instance, route, evaluation.spans)
        evals, visits = evaluation.evals, visits_of(instance, route, spans)
        starts = list(self._starts(steps, visits))
        halts = self._halts[id(route)] = halts_of(instance, route, spans)
        ends = [index for index, *_ in starts[1:]] + [len(steps)]
        for (first, before, turn, follows), end in zip(starts, ends, strict=False):
            step = steps[first]
            totals = add_up(evals[first:end])
            met = [visits[number] for number in range(first, end) if number in visits]
            direction = Direction(
                text="",
                action=step.action,
                turn=turn,
                street=self._name(step.street),
                first=first,
                last=end - 1,
                distance=totals.distance,
                duration=totals.busy + totals.rest,
                cost=totals.cost,
                load=steps[end - 1].load,
                task=self._task(step),
                which="" if follows else self._which(before, step, turn),
                goal=self._goal(route, first, end),
                follows=follows,
                stops=calls_in(instance, steps[first:end]).stops,
                kerb=kerb_of(instance, step),
                part=part_of(instance, step),
                visits=tuple(as_met(instance, met)) if met else (),
                notes=notes_on(instance, steps[first:end]),
            )
            if halt := halts.get(first):
                yield replace(direction, text=self._halt_text(halt, step))
            else:
                yield replace(direction, text=self._text(before, step, direction))

    def _starts(
        self, steps: Sequence[Step], visits: Mapping[int, Visit]
    ) -> Iterator[tuple[int, Step | None, TurnKind, bool]]:
        """Each direction's first step, the step that it turns from, its turn, and if it follows.

        The turn after a break or a visit is made from the street before it.
        """
        before, served, has_paused, work = None, set[int | None](), False, object()
        for index, step in enumerate(steps):
            if index in visits and visits[index].street_step is not None:
                continue
            turn: TurnKind = "u-turn" if step.u_turn else self._turn(before, step)
            follows = before is not None and not has_paused and self._follows(before, step, turn)
            earlier, work = work, self._work(step)
            # Each time round a loop is a pass of its own.
            if not follows or work != earlier or step.street in served:
                served.clear()
                yield index, before, turn, follows
            if step.action == "serve":
                served.add(step.street)
            before = before if (has_paused := is_pause(step)) else step

    def _task(self, step: Step) -> Task | None:
        if step.action != "serve" or step.street is None:
            return None
        tasks = self.instance.tasks_by_item.get(step.street, ())
        if step.street in self.instance.workloads:
            return next((task for task in tasks if task.part == step.part), None)
        return next((task for task in tasks if step.move.arc in task.arcs), None)

    def _work(self, step: Step) -> object:
        """Serving with another priority, hours, passes or kerb gets a direction of its own."""
        if not (task := self._task(step)):
            return step.action
        instance = self.instance
        if part_of(instance, step):
            return step.move
        passes = max(stated_passes(instance, task.item), 1)
        return task.priority, task.window, sides_of(instance, task), passes, kerb_of(instance, step)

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
        # With no name and no map, a driver goes by the junctions' ids, so each is named.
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
        title, taken = self._title(step.street), _Exit(step.street, step.forward)
        alike = [w for w in self._ways_on(before, step.start) if self._title(w.street) == title]
        if turn:
            alike = [way for way in alike if self._turn(before, way) == turn]
            angles = sorted({self._degrees(before, way) or 0 for way in alike}, reverse=True)
            place = angles.index(self._degrees(before, taken) or 0)
            return f"the {ordinal(place + 1)} from the left" if len(angles) > 1 else ""
        if course := self.compass(step):
            alike = [way for way in alike if compass_point(self._heading(*way)) == course]
        if len({way.street for way in alike}) < 2:
            return ""
        streets = (self.instance.streets[way.street] for way in alike)
        if sum(step.end in (street.tail, street.head) for street in streets) > 1:
            return f"street {step.street + 1}"
        return f"towards junction {step.end}"

    def _halt_text(self, halt: Halt, step: Step) -> str:
        said = ", ".join(filter(None, (f"{halt.title} {self.where(step)}", halt.detail)))
        # A point's note may be long, and so it is told beside the direction.
        return f"{said}. {halt.note}" if halt.note and step.action == "unload" else f"{said}."

    def _text(self, before: Step | None, step: Step, direction: Direction) -> str:
        name = self._title(step.street) + (f" ({direction.which})" if direction.which else "")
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
        return f"{opening} and {work_text(direction, self._formats)}"

    def _goal(self, route: Route, first: int, end: int) -> str:
        """Where the steps from `first`, and before `end`, lead."""
        steps = route.steps
        street, junction = steps[first].street, steps[end - 1].end
        while end < len(steps) and is_pause(steps[end]):
            end += 1
        if end == len(steps):
            if junction == route.depot:
                return "to the depot"
            return f"to the end of the route, at {self.place(junction)}"
        if steps[end].action == "unload":
            return f"to the {self._formats.words.site}"
        if self._placed and len(self._exits[junction]) == 1:
            # A real road may go on where the map's data stops.
            return TO_THE_END[not self.instance.geographic]
        current, onward = self._name(street), self._name(steps[end].street)
        crossing = [
            name for name in (onward, *self._names_at(junction)) if name and name != current
        ]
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
    """Name an angle to the left of east."""
    return _COMPASS[round((degrees or 0) / 45) % 8]
