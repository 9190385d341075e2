"""A route, street by street."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from hgap.text.numbers import total

Action = Literal["serve", "deadhead", "unload", "break", "visit"]
STANDING = -1
"""In the place of an arc: the vehicle stays as it came, so its next turn is still a turn."""


class Move(NamedTuple):
    """A step before it is costed."""

    action: Action
    street: int | None = None
    forward: bool = True
    part: int = 0
    """Which of its street's workloads it serves. On a visit, the index of the point."""

    @classmethod
    def visit(cls, point: int) -> "Move":
        return cls("visit", None, True, point)

    @property
    def point(self) -> int | None:
        """An index into `instance.points`, on a visit."""
        return self.part if self.action == "visit" else None

    @property
    def arc(self) -> int | None:
        """2 * street, plus 1 from head to tail."""
        return None if self.street is None else 2 * self.street + (not self.forward)


class Step(NamedTuple):
    """One street driven, one visit, one unloading or one break: a row of the solution CSV."""

    action: Action
    street: int | None
    """An index into `instance.streets`, from 0. None where the vehicle stands still."""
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
    def part(self) -> int:
        """As a `Move`'s."""
        return 0

    @property
    def point(self) -> int | None:
        """An index into `instance.points`, on a visit."""
        return self.part if self.action == "visit" else None

    @property
    def demands(self) -> tuple[float, ...]:
        """What it loads of each of `instance.load_names`. It is empty if that is nothing."""
        return ()

    @property
    def move(self) -> Move:
        return Move(self.action, self.street, self.forward, self.part)


class _FullerStep(Step):
    """Callers unpack a step, so what it says beyond its nine fields is no part of the tuple."""

    _further: tuple[int, tuple[float, ...]]

    @property
    def part(self) -> int:
        return self._further[0]

    @property
    def demands(self) -> tuple[float, ...]:
        return self._further[1]

    def _replace(self, **fields: Any) -> Step:  # type: ignore[override]
        return fuller(Step(*self)._replace(**fields), *self._further)

    def __eq__(self, other: object) -> bool:
        is_alike = not isinstance(other, Step) or self._further == (other.part, other.demands)
        return is_alike and tuple(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = Step.__hash__

    def __repr__(self) -> str:
        return f"{repr(Step(*self))[:-1]}, part={self.part}, demands={self.demands})"


def fuller(step: Step, part: int, demands: tuple[float, ...] = ()) -> Step:
    """The step with its `part` and its `demands`."""
    demands = demands if any(demands) else ()
    if not (part or demands):
        return step if type(step) is Step else Step(*step)
    full = _FullerStep(*step)
    full._further = part, demands
    return full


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

    @property
    def points(self) -> list[int]:
        """The indexes of the points that it visits, in order."""
        return [step.part for step in self.steps if step.action == "visit"]

    @property
    def has_work(self) -> bool:
        return any(step.action in ("serve", "visit") for step in self.steps)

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
    """The arc of each move, as turns see it: None for an unloading, or else STANDING."""
    return [
        2 * m.street + (not m.forward)
        if m.street is not None
        else (None if m.action == "unload" else STANDING)
        for m in moves
    ]


class Span(NamedTuple):
    """The time of one step."""

    wait: float
    """For a window, a site or a break's span to open."""
    start: float
    end: float
