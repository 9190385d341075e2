"""Loads beside the first, such as a volume or a second compartment. Unloading empties them all."""

import math
from collections.abc import Iterator

from hgap.model.base import BaseInstance, BasePlan
from hgap.model.formatting import further_load_text
from hgap.model.route import Route
from hgap.model.rules.rule import Rule
from hgap.text.numbers import tidy
from hgap.text.phrases import either


class FurtherLoads(Rule):
    beyond_the_paper = "several loads"

    def summary(self, instance: BaseInstance) -> str:
        return f"also {either(instance.load_names, 'and')}" if instance.load_names else ""

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        limited = {name for vehicle in instance.vehicle_types for name, _ in vehicle.capacities}
        for name in instance.load_names if instance.depots else ():
            if name not in limited:
                yield (
                    f'The load "{name}" has no capacity, so it is added up and limits nothing. '
                    f"Give it one (--capacity {name}=Q on the command line)."
                )
            elif name not in instance.demand_names:
                known = instance.demand_names
                yield (
                    f'Vehicles have a capacity for "{name}", but nothing has such a demand. '
                    + (f"The further demands are {either(known, 'and')}." if known else "")
                    + ("" if known else f"Give it in a column demand:{name}.")
                )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for index, route in enumerate(plan.routes if instance.load_names else ()):
            limits = instance.limits_of(instance.vehicle_of(route))[1:]
            fullest = fullest_loads(instance, route)
            for name, load, limit in zip(instance.load_names, fullest, limits, strict=True):
                if load > limit:
                    over, full, most = (
                        further_load_text(instance, name, amount)
                        for amount in (load - limit, load, limit)
                    )
                    yield (
                        f"{plan.title(index)} is {over} over the capacity for {name}: {full} "
                        f"against {most}."
                    )


def loads_along(instance: BaseInstance, route: Route) -> list[tuple[float, ...]]:
    """What the vehicle holds of each of `load_names`, after each step."""
    held = empty = (0.0,) * len(instance.load_names)
    loads = []
    for step in route.steps:
        if step.action == "unload":
            held = empty
        elif step.demands:
            held = tuple(tidy(a + b) for a, b in zip(held, step.demands, strict=False))
        loads.append(held)
    return loads


def fullest_loads(instance: BaseInstance, route: Route) -> tuple[float, ...]:
    """The most that the vehicle holds at once of each of `load_names`."""
    empty = (0.0,) * len(instance.load_names)
    return tuple(map(max, zip(empty, *loads_along(instance, route), strict=False)))


def largest_limits(instance: BaseInstance) -> tuple[float, ...]:
    """The most that any vehicle carries of each of `load_names`."""
    limits = [instance.limits_of(vehicle)[1:] for vehicle in instance.available_types]
    return tuple(map(max, zip(*limits, strict=True))) or (math.inf,) * len(instance.load_names)
