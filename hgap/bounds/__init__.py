"""Lower bounds: costs that no plan can beat."""

from collections.abc import Callable
from threading import Event

from hgap.model import InputError, Instance
from hgap.model.costing import least_costing
from hgap.model.feasibility import require_plannable
from hgap.model.fleet.vehicle_type import ANYWHERE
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
    towards the limit.
    """
    return bound_in_steps(instance, time_limit, on_progress, stop or Event(), lambda: None)


def bound_in_steps(
    instance: Instance,
    time_limit: float,
    on_progress: Callable[[float], None] | None,
    stop: Event,
    on_routes: Callable[[], None],
) -> float:
    """`bound`, which also calls `on_routes` before it compiles and starts its longest step."""
    require_amount(time_limit, "The time limit")
    if instance.fleet.best_effort:
        raise InputError(
            "Under best effort a plan may leave out any work, so its cost has no lower bound. "
            "Switch that off (--no-best-effort on the command line) for the cost of doing it all."
        )
    require_plannable(instance)
    if not instance.tasks:
        return 0.0
    from hgap.bounds.least_work import serving_costs
    from hgap.bounds.plain_fleet import least_route_costs
    from hgap.bounds.rounds import raise_bound

    costing, extra = least_costing(instance), least_route_costs(instance)
    # Every cut rests on routes that are closed.
    if any(vehicle.end == ANYWHERE for vehicle in instance.available_types):
        return total([*serving_costs(instance, costing), extra])

    def report(least: float) -> None:
        if on_progress:
            on_progress(tidy(least + extra))

    return tidy(raise_bound(instance, costing, time_limit, report, stop, on_routes) + extra)
