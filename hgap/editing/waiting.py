"""A route costs the same either way round, but may wait less for its streets' hours or a break."""

from dataclasses import replace

from hgap.editing.succession import is_valid_alone
from hgap.model import Instance, InvalidPlanError, Plan, Route, check
from hgap.model.evaluation import Eval
from hgap.model.plan import redriven
from hgap.model.resting import with_breaks


def with_less_waiting(plan: Plan) -> Plan:
    """Turn round each route that then gets home sooner, at no cost and within the rules."""
    instance = plan.instance
    if not (instance.has_windows or instance.rests) or instance.fleet.objective == "priority":
        return plan
    routes = tuple(
        _sooner(instance, route, totals) if totals.wait and not route.locked else route
        for route, totals in zip(plan.routes, plan.route_totals, strict=True)
    )
    if routes == plan.routes:
        return plan
    try:
        check(turned := replace(plan, routes=routes))
    except InvalidPlanError:
        return plan
    return turned


def _sooner(instance: Instance, route: Route, before: Eval) -> Route:
    if route.unloads or route.steps[-1].end != route.steps[0].start:
        return route
    driven = (step for step in reversed(route.steps) if step.action != "break")
    moves = (step.move._replace(forward=step.street is None or not step.forward) for step in driven)
    turned = with_breaks(instance, redriven(instance, route, moves))
    if not is_valid_alone(instance, turned):
        return route
    after = Plan(instance, (turned,)).totals
    is_worse = after.cost > before.cost
    is_worse = is_worse or (instance.fleet.objective == "longest" and after.busy > before.busy)
    return route if is_worse or after.duration >= before.duration else turned
