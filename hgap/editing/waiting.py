"""A route costs the same either way round, but may wait less for its streets' hours."""

from dataclasses import replace

from hgap.model import Instance, InvalidPlanError, Plan, Route, check
from hgap.model.check import check_drive
from hgap.model.plan import Move, redriven, timetable


def with_less_waiting(plan: Plan) -> Plan:
    """Turn round each route that then gets home sooner, at no cost and within the rules."""
    instance = plan.instance
    if not instance.windows or instance.fleet.objective == "priority":
        return plan
    pairs = zip(plan.routes, plan.timetables, strict=True)
    routes = tuple(
        _sooner(instance, route, spans[-1].end)
        if any(span.wait for span in spans) and not route.locked
        else route
        for route, spans in pairs
    )
    if routes == plan.routes:
        return plan
    try:
        check(turned := replace(plan, routes=routes))
    except InvalidPlanError:
        return plan
    return turned


def _sooner(instance: Instance, route: Route, end: float) -> Route:
    if route.unloads or route.steps[-1].end != route.depot:
        return route
    moves = (Move(step.action, step.street, not step.forward) for step in reversed(route.steps))
    turned = redriven(instance, route, moves)
    try:
        check_drive(instance, turned, "")
    except InvalidPlanError:
        return route
    spans = timetable(instance, turned)
    is_late = any(
        step.action == "serve" and span.end > instance.windows[step.street].latest
        for step, span in zip(turned.steps, spans, strict=True)
        if step.street is not None and step.street in instance.windows
    )
    return route if is_late or turned.cost > route.cost or spans[-1].end >= end else turned
