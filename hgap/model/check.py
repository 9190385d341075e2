"""The rules that make a plan valid."""

from collections import Counter

from hgap.model.errors import InvalidPlanError
from hgap.model.instance import Instance
from hgap.model.numbers import readable
from hgap.model.plan import Plan, Route, drive
from hgap.model.wording import count_text


def check(plan: Plan) -> float:
    """Recompute a plan's cost, or raise `InvalidPlanError` with the first rule that it breaks."""
    instance = plan.instance
    for number, route in enumerate(plan.routes, 1):
        _check_path(instance, route, f"Route {number}")
        _check_amounts(instance, route, f"Route {number}")
    _check_service(plan)
    if instance.fleet.vehicles is not None:
        used = Counter(route.depot for route in plan.routes)
        for depot, vehicles in zip(instance.depots, instance.fleet.vehicles, strict=True):
            if used[depot] > vehicles:
                raise InvalidPlanError(
                    f"Depot {depot} has {count_text(vehicles, 'vehicle')}, "
                    f"but {count_text(used[depot], 'route')}."
                )
    return plan.cost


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
    if position != route.depot:
        raise InvalidPlanError(f"{name} ends at {position}, not at its depot {route.depot}.")


def _check_amounts(instance: Instance, route: Route, name: str) -> None:
    true = drive(instance, route.depot, (step.move for step in route.steps))
    for number, (step, right) in enumerate(zip(route.steps, true.steps, strict=True), 1):
        fault = None
        if step != right:
            field = next(f for f in step._fields if getattr(step, f) != getattr(right, f))
            fault = f"its {field} is {getattr(step, field)}, but should be {getattr(right, field)}"
        elif instance.capacity is not None and step.load > instance.capacity:
            fault = (
                f"the load {readable(step.load)} is over the capacity {readable(instance.capacity)}"
            )
        if fault:
            raise InvalidPlanError(f"{name}, step {number}: {fault}.")
    if instance.sites and route.steps and route.steps[-1].load:
        raise InvalidPlanError(f"{name} comes home without unloading.")
    shift = instance.fleet.shift
    if shift is not None and route.cost > shift:
        raise InvalidPlanError(
            f"{name} costs {readable(route.cost)}, over the shift of {readable(shift)}."
        )


def _check_service(plan: Plan) -> None:
    served = Counter(
        (step.street, step.forward)
        for route in plan.routes
        for step in route.steps
        if step.action == "serve"
    )
    instance = plan.instance
    for index, (street, passes) in enumerate(zip(instance.streets, instance.passes, strict=True)):
        along, against = served[index, True], served[index, False]
        if along + against != passes:
            raise InvalidPlanError(
                f"{street.label} is served {count_text(along + against, 'time')}, "
                f"but needs {passes}."
            )
        # A solution file cannot say which way a loop was driven.
        if passes == 2 and along != against and street.tail != street.head:
            raise InvalidPlanError(f"{street.label} needs one pass in each direction.")
