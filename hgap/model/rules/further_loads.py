"""Loads beside the first, such as a volume or a second compartment. Unloading empties them all."""

import math
from collections.abc import Iterator
from functools import partial

from hgap.errors import NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.formatting import a_site, further_load_text
from hgap.model.loads import has_first_load
from hgap.model.route import Route
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import least_visits
from hgap.text.numbers import tidy, total
from hgap.text.phrases import count_text, either, route_title


class FurtherLoads(Rule):
    beyond_the_paper = "several loads"

    def summary(self, instance: BaseInstance) -> str:
        names = instance.load_names
        return f"further load{'s' if names[1:] else ''} of {either(names, 'and')}" if names else ""

    def is_beyond_the_paper(self, instance: BaseInstance) -> bool:
        """A load with no capacity is only added up."""
        return any(vehicle.capacities for vehicle in instance.vehicle_types)

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        limited = {name for vehicle in instance.vehicle_types for name, _ in vehicle.capacities}
        has_capacity = any(vehicle.capacity is not None for vehicle in instance.vehicle_types)
        if has_capacity and instance.demand_names and not has_first_load(instance):
            name = instance.demand_names[0]
            yield (
                "The capacity limits nothing, as the only demands are of "
                f"{either(instance.demand_names, 'and')}, and it names no load. To limit one, name "
                f"it (--capacity {name}=Q on the command line)."
            )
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

    def require_plannable(self, instance: BaseInstance) -> None:
        types, days = instance.available_types, len(instance.fleet.week) or 1
        for load, name in enumerate(instance.load_names if types and not instance.sites else ()):
            text = partial(further_load_text, instance, name)
            limits = [instance.limits_of(vehicle)[1 + load] for vehicle in types]
            for pin, items in instance.pins.items():
                need = total(t.demands[load] for i in items for t in instance.tasks_by_item[i])
                if need > max(limits):
                    raise NoPlanError(
                        f"The streets pinned to {route_title(pin)} need {text(need)} of {name}, "
                        f"but a vehicle carries {text(max(limits))}. Raise that capacity, or free "
                        "some of them."
                    )
            if any(vehicle.count is None for vehicle in types) or math.inf in limits:
                continue
            carried = total(days * (v.count or 0) * n for v, n in zip(types, limits, strict=True))
            need = total(task.demands[load] for task in least_visits(instance.tasks))
            if need > carried:
                period = f" in {count_text(days, 'day')}" if instance.fleet.week else ""
                raise NoPlanError(
                    f"The fleet carries {text(carried)} of {name}{period}, but the work needs "
                    f"{text(need)}. Add vehicles, raise that capacity, or add {a_site(instance)}."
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
    held, empty = instance.departure_of(route).loads, (0.0,) * len(instance.load_names)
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
