"""What shifts, cycles and breaks leave for work, whatever the routes are."""

import math
from collections.abc import Sequence

from hgap.model.base import BaseInstance
from hgap.model.caching import per_instance
from hgap.model.costing import least_costing
from hgap.model.tasks import Task
from hgap.text.numbers import tidy

_SHRINK = 1 - 1e-10
"""Keeps rounding noise from turning 3 routes into 4."""


@per_instance
def soonest_rested(instance: BaseInstance) -> tuple[float, ...]:
    """The soonest that no break, one, two and so on are over, as far as they can follow in turn."""
    ends = [0.0]
    for rest in instance.rests:
        if ends[-1] > rest.latest:
            break
        ends.append(tidy(max(ends[-1], rest.earliest) + rest.length))
    return tuple(ends)


@per_instance
def working_time(instance: BaseInstance, limit: float) -> float:
    """The most that a route can work if it is out no longer than the limit, breaks included."""
    if instance.has_late_starts:
        return limit
    most, rested = 0.0, 0.0
    for count, ready in enumerate(soonest_rested(instance)):
        rested += instance.rests[count - 1].length if count else 0
        if ready <= (end := min(limit, _home_by(instance, count))):
            most = max(most, tidy(end - rested))
    return most


def soonest_done(instance: BaseInstance, opens: float, taken: float) -> float:
    """When work that no break can interrupt ends at the soonest. Infinity if it fits nowhere."""
    if instance.has_late_starts:
        return tidy(opens + taken)
    for count, ready in enumerate(soonest_rested(instance)):
        if (end := tidy(max(ready, opens) + taken)) <= _home_by(instance, count):
            return end
    return math.inf


def longest_shift(instance: BaseInstance) -> float:
    """Of all vehicles. Infinity if one has none."""
    return max((v.shift or math.inf for v in instance.available_types), default=math.inf)


def route_shares(
    instance: BaseInstance, tasks: Sequence[Task], durations: Sequence[float] | None = None
) -> list[float]:
    """The least share of a route's working time that serving each task takes.

    A route is held to the tightest limit of its tasks, so their shares add up to 1 at most.
    """
    shift = longest_shift(instance)
    durations = durations or least_costing(instance).serve_durations
    times = (working_time(instance, min(shift, task.cycle or math.inf)) for task in tasks)
    return [
        task.least_duration(durations) / (time or 1)
        for task, time in zip(tasks, times, strict=True)
    ]


def fewest_routes(
    instance: BaseInstance, tasks: Sequence[Task], durations: Sequence[float] | None = None
) -> int:
    """How many routes the time of serving alone fills."""
    return math.ceil(math.fsum(route_shares(instance, tasks, durations)) * _SHRINK)


def _home_by(instance: BaseInstance, count: int) -> float:
    """When a route with so many breaks must be home."""
    return instance.rests[count].home_by if count < len(instance.rests) else math.inf
