"""What a vehicle carries. It is part of the basic problem, and so a field of the instance."""

import math
from collections.abc import Iterator
from operator import gt

from hgap.errors import NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.formatting import formats_of, further_load_text
from hgap.model.loads import demand_is_cost
from hgap.model.roads.street import Street
from hgap.model.rules.access import admitted_types
from hgap.model.rules.rule import Rule
from hgap.model.tasks import Task
from hgap.text.formats import Formats
from hgap.text.numbers import readable


class Capacity(Rule):
    def summary(self, instance: BaseInstance) -> str:
        return ""

    def require_plannable(self, instance: BaseInstance) -> None:
        limits = [instance.limits_of(vehicle) for vehicle in instance.available_types]
        least = [*map(min, zip(*limits, strict=True))]
        if min(least, default=math.inf) == math.inf:
            return
        for task in instance.tasks:
            if task.demand > least[0] or any(map(gt, task.demands, least[1:])):
                _require_carried(instance, task, least)

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        for index, route in enumerate(plan.routes):
            capacity = plan.instance.vehicle_of(route).capacity
            for number, step in enumerate(route.steps, 1):
                if capacity is not None and step.load > capacity:
                    yield (
                        f"{plan.title(index)}, step {number}: the load {readable(step.load)} "
                        f"is over the capacity {readable(capacity)}."
                    )

    def violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for index, route in enumerate(plan.routes):
            capacity = instance.vehicle_of(route).capacity
            load = max((step.load for step in route.steps), default=0)
            if capacity is not None and load > capacity:
                # A spread rate gives loads many decimals.
                formats, fine = formats_of(instance), bool(instance.fleet.rate)
                over, full, most = formats.excess(Formats.load, load, capacity, fine=fine)
                yield f"{plan.title(index)} is {over} over the capacity: {full} against {most}."


def _require_carried(instance: BaseInstance, task: Task, least: list[float]) -> None:
    """Refuse a task that no vehicle can carry. With stops in parts, that is one stop."""
    item, loads = instance.items[task.item], (task.demand, *task.demands)
    limits = [instance.limits_of(vehicle) for vehicle in admitted_types(instance, item)]
    if any(not any(map(gt, loads, one)) for one in limits):
        return
    stops, is_all = (
        instance.workload(task.item, task.part).stops,
        len(limits) == len(instance.available_types),
    )
    label, way_out = (
        (stops[0].label, "divide the stop") if len(stops) == 1 else (item.label, "split the street")
    )
    largest = [*map(max, zip(*limits, strict=True))] or [0] * len(loads)
    for name, load, most, smallest in zip(
        ("", *instance.load_names), loads, largest, least, strict=True
    ):
        if load <= most:
            continue
        who = "a vehicle" if most == smallest and is_all else "the largest vehicle"
        who += "" if is_all else f" that may {'enter' if task.arcs else 'visit'} it"
        fine = bool(instance.fleet.rate)
        needs, carries = formats_of(instance).contrast(
            Formats.load, load, most, fine=fine, exact=not fine
        )
        each, rate = (
            (" on each pass", " lower the spread rate,") if instance.fleet.rate else ("", "")
        )
        if isinstance(item, Street) and item.demand and (item.demand_left or item.demand_right):
            each += ", as its demand and those by kerb add up"
        if not name and instance.demand_names and demand_is_cost(instance):
            other = instance.demand_names[0]
            way_out += f". If it is for {other}, say so (--capacity {other}=Q on the command line)"
        if name:
            needs, carries = (further_load_text(instance, name, one) for one in (load, most))
            each, rate = f" of {name}", ""
        raise NoPlanError(
            f"{label} needs {needs}{each}, but {who} carries {carries}. Raise the "
            f"capacity,{rate} or {way_out}."
        )
    raise NoPlanError(
        f"No one type has room for all the loads of {label}. Raise a capacity, or {way_out}."
    )
