"""A route, street by street."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from hgap.text.numbers import total

Action = Literal["serve", "deadhead", "unload", "break"]
STANDING = -1
"""In the place of an arc: the vehicle stays as it came, so its next turn is still a turn."""


class Move(NamedTuple):
    """A step before it is costed."""

    action: Action
    street: int | None = None
    forward: bool = True

    @property
    def arc(self) -> int | None:
        """2 * street, plus 1 from head to tail."""
        return None if self.street is None else 2 * self.street + (not self.forward)


class Step(NamedTuple):
    """One street driven, one unloading or one break: a row of the solution CSV."""

    action: Action
    street: int | None
    """An index into `instance.streets`, from 0. None for an unloading or a break."""
    forward: bool
    """Whether it runs from the street's tail to its head."""
    start: str
    end: str
    cost: float
    """With the cost of the turn that leads into it, if any."""
    demand: float
    load: float
    """After the step."""
    u_turn: bool

    @property
    def move(self) -> Move:
        return Move(self.action, self.street, self.forward)


@dataclass(frozen=True)
class Route:
    """One vehicle's work, from its depot and back, or to where its type ends."""

    depot: str
    steps: tuple[Step, ...]
    _: KW_ONLY
    name: str = ""
    number: int = 0
    """0 is its place in the plan. It has another once a route before it has been given up."""
    locked: bool = False
    """A search that starts from its plan, or stays like it, leaves it as it is."""
    vehicle: str = ""
    """The name of its type, in a mixed fleet."""
    day: str = ""
    """In a week, "Mon" to "Sun"."""

    @property
    def streets(self) -> list[int]:
        """The indexes of the streets that it serves, in order, once for each pass."""
        return [s.street for s in self.steps if s.action == "serve" and s.street is not None]

    @cached_property
    def cost(self) -> float:
        return total(step.cost for step in self.steps)

    @property
    def deadhead_cost(self) -> float:
        return total(step.cost for step in self.steps if step.action == "deadhead")

    @property
    def demand(self) -> float:
        """All that it serves, over all its trips."""
        return total(step.demand for step in self.steps)

    @property
    def u_turns(self) -> int:
        return sum(step.u_turn for step in self.steps)

    @property
    def unloads(self) -> int:
        return sum(step.action == "unload" for step in self.steps)

    @property
    def breaks(self) -> int:
        return sum(step.action == "break" for step in self.steps)


def arcs_along(moves: Iterable[Move] | Iterable[Step]) -> list[int | None]:
    """The arc of each move, as turns see it: None for an unloading, and STANDING for a break."""
    return [
        2 * m.street + (not m.forward)
        if m.street is not None
        else (None if m.action == "unload" else STANDING)
        for m in moves
    ]


class Span(NamedTuple):
    """The time of one step."""

    wait: float
    """For a street's window or a break's span to open."""
    start: float
    end: float
