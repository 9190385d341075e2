"""The work to be done, as the solver, the check, the bound and the exports see it."""

from collections.abc import Sequence
from typing import NamedTuple

from hgap.text.days import Pattern


class Window(NamedTuple):
    """When a task may be done, as durations since the routes left."""

    earliest: float
    """Service starts no sooner."""
    latest: float
    """Service is finished by then."""


class Task(NamedTuple):
    """One serving pass of a street. In a week, it is made once on each visit."""

    street: int
    """An index into `instance.streets`."""
    arcs: tuple[int, ...]
    """The directions that may serve it: 2 * street, plus 1 from head to tail."""
    demand: float
    service_time: float = 0
    """A duration, on top of driving the street at the serving speed."""
    window: Window | None = None
    """The street's hours and its priority's deadline, together."""
    priority: int | None = None
    patterns: tuple[Pattern, ...] = ()
    """The sets of days that it may have. It is empty without a week."""
    pin: str = ""
    """The name of the route that must serve it."""

    cycle: float | None = None
    """The longest that its route may be out."""

    def least(self, by_arc: Sequence[float]) -> float:
        """The least figure among its directions."""
        return min(by_arc[self.arcs[0]], by_arc[self.arcs[-1]])
