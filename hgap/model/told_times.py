"""The times that a driver is told, which are those of the list of stops."""

from collections.abc import Sequence
from functools import partial

from hgap.model.caching import per_instance
from hgap.model.instance import Instance
from hgap.model.passage import Passage
from hgap.model.plan import Plan
from hgap.model.route import Route, Span
from hgap.model.stops import stops_of


def told_spans(instance: Instance, route: Route, planned: Sequence[Span]) -> tuple[Span, ...]:
    """They are the planned ones, but for a route with a point on a street."""
    spans = planned
    if instance.points and any(not instance.points[point].at for point in route.points):
        spans = Passage(instance, route, planned, partial(stops_of, instance)).spans
    if not (instance.timed and instance.rests):
        return tuple(spans)
    return tuple(
        _on_the_clock(span, instance.start or 0) if step.action == "break" else span
        for step, span in zip(route.steps, spans, strict=True)
    )


@per_instance
def told_times(plan: Plan) -> tuple[tuple[Span, ...], ...]:
    """For each route."""
    pairs = zip(plan.routes, plan.timetables, strict=True)
    return tuple(told_spans(plan.instance, route, spans) for route, spans in pairs)


def _on_the_clock(rest: Span, leaving: float) -> Span:
    """Half minutes round to even ones, which could make a break read a minute short or long."""
    if (leaving + rest.start) % 60 != 30 or (rest.end - rest.start) % 60:
        return rest
    rounding = 60 * round((leaving + rest.end) / 60) - leaving - rest.end
    return rest._replace(start=rest.start + rounding)
