"""When things happen on a route. How it sets off is its `Departure`."""

from collections.abc import Iterator

from hgap.model.base import BaseInstance, BasePlan
from hgap.model.roads.turning import Approach
from hgap.model.route import Route, arcs_along


def turns_along(instance: BaseInstance, route: Route) -> Iterator[tuple[Approach | None, float]]:
    """For each step, the approach and the cost of the turn into it."""
    return instance.turning.along(arcs_along(route.steps), instance.departure_of(route).arc)


def services(plan: BasePlan) -> Iterator[tuple[int, int, float]]:
    """Each serving pass and visit: the index of its route, its item, and when it ends."""
    for index, (route, spans) in enumerate(zip(plan.routes, plan.timetables, strict=True)):
        for step, span in zip(route.steps, spans, strict=True):
            if (item := plan.instance.item_of(step)) is not None:
                yield index, item, span.end


def minds_time(instance: BaseInstance) -> bool:
    """Whether some rule is about when things happen."""
    fleet = instance.fleet
    has_times = instance.has_windows or fleet.start_time or fleet.breaks or fleet.cycle
    return bool(has_times or instance.has_late_starts or fleet.objective == "priority")
