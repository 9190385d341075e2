"""Turn-by-turn lines that a driver can follow."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

from hgap.editing.drawing import LAID_OUT
from hgap.io.export.spelling import spell_distance
from hgap.model import Instance, Plan, Step, Street, distance
from hgap.model.geometry import has_coordinates, heading, leftward
from hgap.model.numbers import total
from hgap.model.plan import Action

Turn = Literal[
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
_WORDS: dict[Turn, str] = {
    "straight": "Go straight",
    "bear left": "Bear left",
    "bear right": "Bear right",
    "left": "Turn left",
    "right": "Turn right",
    "sharp left": "Turn sharp left",
    "sharp right": "Turn sharp right",
}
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
    """One line of a run sheet, which covers `route.steps[first : last + 1]`."""

    text: str
    action: Action
    turn: Turn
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


def directions(plan: Plan, route_index: int) -> list[Direction]:
    """The lines of one route. Consecutive pieces of a street make one line."""
    return Guide(plan.instance).directions(plan.routes[route_index].steps)


def is_mapped(instance: Instance) -> bool:
    """Whether the junctions lie where they really are, so that left and right mean something."""
    return has_coordinates(instance) and LAID_OUT not in instance.notes


class Guide:
    """Knows the streets at each junction. Keep one to describe many routes."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._placed = is_mapped(instance)
        self._streets_at: dict[str, list[Street]] = defaultdict(list)
        for street in instance.streets:
            self._streets_at[street.tail].append(street)
            self._streets_at[street.head].append(street)

    def directions(self, steps: tuple[Step, ...]) -> list[Direction]:
        """The lines for a route's steps."""
        starts: list[tuple[int, Turn]] = []
        for index, step in enumerate(steps):
            turn = self._turn(steps[index - 1], step) if index else ""
            if not index or not self._carries_on(steps[index - 1], step, turn):
                starts.append((index, turn))
        ends = [index for index, _ in starts[1:]] + [len(steps)]
        return [
            Direction(
                text=self._text(steps, first, end, turn),
                action=steps[first].action,
                turn=turn,
                street=self._name(steps[first]),
                first=first,
                last=end - 1,
                distance=distance(self.instance, steps[first:end]),
                cost=total(step.cost for step in steps[first:end]),
                load=steps[end - 1].load,
            )
            for (first, turn), end in zip(starts, ends, strict=False)
        ]

    def place(self, junction: str) -> str:
        """A junction with the streets that meet there: "17 (High Street / Mill Lane)"."""
        names = self._names_at(junction)[:2]
        return f"{junction} ({' / '.join(names)})" if names else junction

    def _turn(self, before: Step, step: Step) -> Turn:
        if step.u_turn:
            return "u-turn"
        if not self._placed or before.street is None or step.street is None:
            return ""
        back = heading(self.instance, before.street, not before.forward)
        ahead = heading(self.instance, step.street, step.forward)
        if back is None or ahead is None:
            return ""
        degrees = leftward(back, ahead)
        if abs(degrees) < 25:
            return "straight"
        if abs(degrees) < 50:
            return "bear left" if degrees > 0 else "bear right"
        if abs(degrees) < 135:
            return "left" if degrees > 0 else "right"
        return "sharp left" if degrees > 0 else "sharp right"

    def _carries_on(self, before: Step, step: Step, turn: Turn) -> bool:
        """Whether a driver needs no new line between the two steps."""
        if before.street is None or step.street is None or turn == "u-turn":
            return False
        if before.action != step.action or self._name(before) != self._name(step):
            return False
        choices = self._streets_at[step.start]
        no_choice = len(choices) == 2
        if name := self._name(step):
            forks = sum(street.name == name for street in choices) > 2
            return no_choice or turn in (("straight",) if forks else _GENTLE)
        # With no name and no map, a driver goes by the junctions' ids, so each is spelled out.
        return self._placed and (no_choice or turn == "straight")

    def _text(self, steps: tuple[Step, ...], first: int, end: int, turn: Turn) -> str:
        step = steps[first]
        if step.street is None:
            return f"Unload or refill at {self.place(step.start)}."
        name = self._name(step) or (
            "an unnamed road" if self.instance.geographic else f"street {step.street + 1}"
        )
        goal = self._goal(steps, first, end)
        work = f"serve it {goal}" if step.action == "serve" else f"drive {goal}"
        same_street = first > 0 and self._name(step) == self._name(steps[first - 1]) != ""
        if turn == "u-turn":
            opening = f"Make a U-turn on {name}"
        elif same_street and turn in ("", "straight"):
            opening = f"Stay on {name}"
        elif turn:
            opening = f"{_WORDS[turn]} {'to stay on' if same_street else 'onto'} {name}"
        elif self.instance.geographic:
            course = heading(self.instance, step.street, step.forward) or 0
            opening = f"Head {_COMPASS[round(course / 45) % 8]} on {name}"
        else:
            opening = f"Take {name}"
        return f"{opening} and {work}."

    def _goal(self, steps: tuple[Step, ...], first: int, end: int) -> str:
        """Where `steps[first:end]` lead."""
        junction = steps[end - 1].end
        if end == len(steps):
            return "to the depot"
        if steps[end].action == "unload":
            return "to the unloading site"
        if self._placed and len(self._streets_at[junction]) == 1:
            # A real road may go on where the map's data stops.
            return "to the turning point" if self.instance.geographic else "to the dead end"
        own = self._name(steps[end - 1])
        crossing = [
            n for n in (self._name(steps[end]), *self._names_at(junction)) if n and n != own
        ]
        if self._placed and crossing:
            return f"to {crossing[0]}"
        if not self.instance.geographic:
            return f"to junction {junction}" + (f" ({crossing[0]})" if crossing else "")
        return f"for {spell_distance(self.instance, distance(self.instance, steps[first:end]))}"

    def _name(self, step: Step) -> str:
        if step.street is None:
            return ""
        street = self.instance.streets[step.street]
        circles = street.attributes.get("junction") in ("roundabout", "circular")
        return street.name or ("the roundabout" if circles else "")

    def _names_at(self, junction: str) -> list[str]:
        return list(dict.fromkeys(s.name for s in self._streets_at[junction] if s.name))
