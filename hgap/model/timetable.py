"""When things happen on a route. Every route leaves at time 0."""

from collections.abc import Iterator

from hgap.model.base import BaseInstance, BasePlan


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
    return bool(has_times or fleet.objective == "priority")
