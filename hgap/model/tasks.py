"""The work to be done, as the solver, the check, the bound and the exports see it.

An *item* is a street or a point, by its index in `instance.items`: the streets come first. It has
one window, one pattern of days and one pin, which all its tasks share.
"""

from collections.abc import Sequence
from typing import NamedTuple

from hgap.model.roads.stop import Side, Stop
from hgap.text.days import Pattern


class Window(NamedTuple):
    """When a task may be done, as durations since the routes left."""

    earliest: float
    """Service starts no sooner."""
    latest: float
    """Service is finished by then."""


class Opening(NamedTuple):
    """What unloading at a site takes, and when it may be done."""

    duration: float
    window: Window | None = None


class Workload(NamedTuple):
    """What one serving pass or one visit takes on."""

    arcs: tuple[int, ...]
    """The directions that may serve it. A point is visited after driving one, if it has any."""
    demand: float
    demands: tuple[float, ...] = ()
    """Of each of `instance.load_names`."""
    side: Side = ""
    """Its kerb, where vehicles collect on one side only."""
    stops: tuple[Stop, ...] = ()
    """From the street's tail to its head."""

    @property
    def is_loaded(self) -> bool:
        return bool(self.demand) or any(self.demands)


class Task(NamedTuple):
    """One serving pass of a street, or one visit to a point. In a week, it is made on each day."""

    item: int
    arcs: tuple[int, ...]
    """The directions that may serve it: 2 * street, plus 1 from head to tail. A point has none."""
    demand: float
    service_time: float = 0
    """Its street's: a duration, on top of driving the street at the serving speed."""
    window: Window | None = None
    """Its hours and its priority's deadline, together."""
    priority: int | None = None
    patterns: tuple[Pattern, ...] = ()
    """The sets of days that it may have. It is empty without a week."""
    pin: str = ""
    """The name of the route that must serve it."""
    cycle: float | None = None
    """The longest that its route may be out."""
    part: int = 0
    """Which of its item's workloads it is."""
    demands: tuple[float, ...] = ()
    """Of each of `instance.load_names`."""
    dwell: float = 0
    """The time at its stops, which no figure by arc includes."""

    @property
    def is_loaded(self) -> bool:
        return bool(self.demand) or any(self.demands)

    def least(self, by_arc: Sequence[float]) -> float:
        """The least figure among its directions, or 0 for a point."""
        return min(by_arc[self.arcs[0]], by_arc[self.arcs[-1]]) if self.arcs else 0

    def least_duration(self, serve_durations: Sequence[float]) -> float:
        """In its quickest direction, with its stops."""
        return round(self.least(serve_durations) + self.dwell, 9)
