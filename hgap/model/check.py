"""The rules that make a plan valid."""

from collections import Counter
from collections.abc import Iterator

from hgap.errors import InvalidPlanError
from hgap.model.fleet.vehicle_type import ANYWHERE
from hgap.model.instance import Instance
from hgap.model.plan import Plan, Route, redriven
from hgap.model.roads.turn import BANNED
from hgap.model.rules import RULES
from hgap.model.rules.vehicle_types import require_known_type
from hgap.model.rules.week import visit_violations
from hgap.text.phrases import count_text

_MOST_ALIKE = 12


def check(plan: Plan) -> float:
    """Recompute a plan's cost, or raise `InvalidPlanError` with the first rule that it breaks."""
    instance = plan.instance
    if len(set(plan.numbers)) < len(plan.routes):
        raise InvalidPlanError("Two routes have one number.")
    for index, route in enumerate(plan.routes):
        check_drive(instance, route, plan.title(index))
    for rule in RULES:
        for fault in rule.step_violations(plan):
            raise InvalidPlanError(fault)
    for fault in _service_violations(plan):
        raise InvalidPlanError(fault)
    return plan.cost


def violations(plan: Plan) -> list[str]:
    """Every rule that a plan breaks, and by how much, for a planner. Empty if it is valid."""
    undrivable = ["Two routes have one number."] * (len(set(plan.numbers)) < len(plan.routes))
    for index, route in enumerate(plan.routes):
        try:
            check_drive(plan.instance, route, plan.title(index))
        except InvalidPlanError as error:
            undrivable.append(str(error))
    found = [] if undrivable else [list(rule.violations(plan)) for rule in RULES]
    lines = []
    for own in (undrivable, *found, list(_service_violations(plan))):
        lines += own[:_MOST_ALIKE]
        lines += [f"And {len(own) - _MOST_ALIKE:,} more like that."] * (len(own) > _MOST_ALIKE)
    return lines


def check_drive(instance: Instance, route: Route, title: str) -> None:
    """Raise `InvalidPlanError` unless a route can be driven as it is written."""
    require_known_type(instance, route, title)
    _check_path(instance, route, title)
    _check_turns(instance, route, title)
    _check_amounts(instance, route, title)


def _check_path(instance: Instance, route: Route, name: str) -> None:
    if route.depot not in instance.depots:
        raise InvalidPlanError(f"{name} starts at {route.depot}, which is not a depot.")
    position = route.depot
    for number, step in enumerate(route.steps, 1):
        fault = None
        if step.start != position:
            fault = f"it jumps from {position} to {step.start}"
        elif step.action == "unload":
            if step.street is not None or position not in instance.sites:
                fault = f"{position} is not an unloading site"
        elif step.street is None or not 0 <= step.street < len(instance.streets):
            fault = "there is no such street"
        elif instance.streets[step.street].closed:
            fault = f"it drives along {instance.streets[step.street].label}, which is closed"
        elif instance.streets[step.street].one_way and not step.forward:
            fault = f"it drives the wrong way along one-way {instance.streets[step.street].label}"
        if fault:
            raise InvalidPlanError(f"{name}, step {number}: {fault}.")
        position = step.end
    if (end := instance.vehicle_of(route).end) not in (position, ANYWHERE):
        place = f"its depot {end}" if end == route.depot else end
        raise InvalidPlanError(f"{name} ends at {position}, not at {place}.")


def _check_turns(instance: Instance, route: Route, name: str) -> None:
    if not instance.turning.has_bans:
        return
    arcs = [step.move.arc for step in route.steps]
    turns = zip(arcs, instance.turning.along(arcs), strict=True)
    for number, (arc, (approach, cost)) in enumerate(turns, 1):
        if approach and arc is not None and cost == BANNED:
            before, after = (instance.streets[own >> 1].label for own in (approach.arc, arc))
            path = " to ".join([*approach.trail, instance.turning.ends(arc)[1]])
            raise InvalidPlanError(
                f"{name}, step {number}: a banned turn. The turn from {before} into {after} at "
                f"junction {approach.trail[-1]} ({path}) {instance.turning.ban_on(approach, arc)}."
            )


def _check_amounts(instance: Instance, route: Route, name: str) -> None:
    true = redriven(instance, route)
    for number, (step, right) in enumerate(zip(route.steps, true.steps, strict=True), 1):
        if step != right:
            field = next(f for f in step._fields if getattr(step, f) != getattr(right, f))
            fault = f"its {field} is {getattr(step, field)}, but should be {getattr(right, field)}"
            raise InvalidPlanError(f"{name}, step {number}: {fault}.")


def _service_violations(plan: Plan) -> Iterator[str]:
    served = Counter(
        (step.street, step.forward, route.day)
        for route in plan.routes
        for step in route.steps
        if step.action == "serve"
    )
    instance = plan.instance
    if instance.fleet.week:
        yield from visit_violations(plan)
    # In a week, each visit that is made needs all its passes.
    visits = {(index, day) for index, _, day in served if index is not None}
    visits |= {(index, "") for index in range(len(instance.streets)) if not instance.fleet.week}
    for index, day in sorted(visits):
        street, passes = instance.streets[index], instance.passes[index]
        along, against = served[index, True, day], served[index, False, day]
        if along + against != passes:
            yield (
                f"{street.label} is served {count_text(along + against, 'time')}"
                f"{f' on {day}' * bool(day)}, "
                f"but needs {passes}."
            )
        # A solution file cannot say which way a loop was driven.
        elif passes == 2 and along != against and street.tail != street.head:
            yield f"{street.label} needs one pass in each direction."
