"""What the search adds to a route's cost for the rules that it breaks, and for being long."""

from typing import NamedTuple

from hgap.jit import inline


class Penalties(NamedTuple):
    overload: float
    """For each unit of load."""
    overtime: float
    """For each unit of time past a shift or a window."""
    threshold: int
    per_duration: float
    """The makespan penalty, for the square of a route's duration above the threshold."""
    per_finish: float
    """The same for its finish."""
    per_worth: float = 0.0
    """The prize for each unit of worth that is served."""


@inline
def duration_penalty(penalties: Penalties, shift: int, duration: int) -> float:
    penalty = penalties.overtime * max(0, duration - shift)
    if penalties.per_duration:
        penalty += penalties.per_duration * float(max(0, duration - penalties.threshold)) ** 2
    return penalty


@inline
def lengthening_penalty(penalties: Penalties, shift: int, duration: int, extra: int) -> float:
    longer = duration_penalty(penalties, shift, duration + extra)
    return longer - duration_penalty(penalties, shift, duration)


@inline
def timetable_penalty(penalties: Penalties, late: int, finish: int) -> float:
    over = float(max(0, finish - penalties.threshold))
    return penalties.overtime * late + penalties.per_finish * over * over


@inline
def overload_penalty(penalties: Penalties, capacity: int, load: int, demand: int) -> float:
    """For adding a demand to a trip's load."""
    return penalties.overload * min(demand, max(0, load + demand - capacity))
