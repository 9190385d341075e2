"""Lower bounds: costs that no plan can beat."""

from collections.abc import Callable
from threading import Event

from hgap.bounds.plain_fleet import plain_fleet
from hgap.model import Instance
from hgap.model.feasibility import require_plannable
from hgap.model.rules.week import least_needs
from hgap.text.numbers import require_amount, tidy

__all__ = ["bound"]


def bound(
    instance: Instance,
    *,
    time_limit: float = 10,
    on_progress: Callable[[float], None] | None = None,
    stop: Event | None = None,
) -> float:
    """Give a total cost that no plan can beat, whatever the objective.

    A plan that costs no more than this is optimal. The bound is valid however early the time
    limit or `stop` ends the work, and `on_progress` hears of each rise. Compilation does not count
    towards the limit. For a week, it is only the cost of serving.
    """
    require_amount(time_limit, "The time limit")
    require_plannable(instance)
    if not any(instance.passes):
        return 0.0
    from hgap.bounds.rounds import raise_bound

    if instance.fleet.week:
        return least_needs(instance)[1]
    report = on_progress or (lambda _: None)
    if not instance.fleet.types:
        return raise_bound(instance, time_limit, report, stop or Event())
    plain, extra = plain_fleet(instance)
    if plain is None or not any(plain.passes):
        return extra
    least = raise_bound(plain, time_limit, lambda b: report(tidy(b + extra)), stop or Event())
    return tidy(least + extra)
