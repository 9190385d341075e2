"""Lower bounds: costs that no plan can beat."""

from collections.abc import Callable
from threading import Event

from hgap.bounds.plain_fleet import least_route_costs, plain_fleet, with_free_streets
from hgap.model import Instance
from hgap.model.costing import least_costing
from hgap.model.feasibility import require_plannable
from hgap.model.rules.work import least_visits
from hgap.text.numbers import require_amount, tidy, total

__all__ = ["bound"]


def bound(
    instance: Instance,
    *,
    time_limit: float = 10,
    on_progress: Callable[[float], None] | None = None,
    stop: Event | None = None,
) -> float:
    """Give a total cost that no plan can beat, in what is minimised, whatever the objective.

    A plan that costs no more than this is optimal. The bound is valid however early the time
    limit or `stop` ends the work, and `on_progress` hears of each rise. Compilation does not count
    towards the limit. For a week, it is only the cost of serving and of one route.
    """
    require_amount(time_limit, "The time limit")
    require_plannable(instance)
    if not instance.tasks:
        return 0.0
    from hgap.bounds.rounds import raise_bound

    costing, extra = least_costing(instance), least_route_costs(instance)
    plain = None if instance.fleet.week else plain_fleet(instance)
    if plain is None or not plain.tasks:
        serving = (task.least(costing.serve_costs) for task in least_visits(instance.tasks))
        return total([*serving, extra])

    def report(least: float) -> None:
        if on_progress:
            on_progress(tidy(least + extra))

    costing = with_free_streets(costing, len(plain.streets) - len(instance.streets))
    return tidy(raise_bound(plain, costing, time_limit, report, stop or Event()) + extra)
