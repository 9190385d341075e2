"""What a search reports, while it runs and when it ends."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple

from hgap.model.plan import Plan
from hgap.model.settings import Params
from hgap.model.skipping import length_of


class Sample(NamedTuple):
    """A point on the cost curve."""

    seconds: float
    best: float
    """The total cost of the best valid plan so far."""
    mean: float
    """The mean cost of the plans that the search holds."""
    restart: int
    """0 in the main phase."""


@dataclass(frozen=True)
class Progress:
    """The state of a running search."""

    seconds: float
    fraction: float
    """How much of the run is done, from 0 to 1."""
    restart: int
    cost: float | None
    """None until a valid plan is found."""
    history: tuple[Sample, ...] = field(repr=False)
    _plan: Callable[[], Plan | None] = field(repr=False, compare=False)

    @property
    def plan(self) -> Plan | None:
        """The best plan, built and checked on first use. One object until a better is found."""
        return self._plan()


@dataclass(frozen=True)
class Result:
    """A finished search. Its plan has passed the check."""

    plan: Plan
    history: tuple[Sample, ...] = field(repr=False)
    seconds: float
    params: Params
    seed: int
    notes: tuple[str, ...]
    """The instance's notes, and the solver's own."""
    _: KW_ONLY
    opened: tuple[str, ...] = ()
    """The candidates that were chosen, in their table's order. The plan's instance has them."""
    closed: tuple[str, ...] = ()
    """Today's depots or sites that it does without."""

    @property
    def skipped(self) -> tuple[str, ...]:
        """Labels of the required streets that the plan leaves out."""
        instance = self.plan.instance
        return tuple(instance.streets[index].label for index in instance.skipped)

    @property
    def skipped_length(self) -> float:
        """Their length, in the streets' own unit."""
        return length_of(self.plan.instance, self.plan.instance.skipped)
