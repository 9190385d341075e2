"""What a vehicle carries. It is part of the basic problem, and so a field of the instance."""

from collections.abc import Iterator

from hgap.errors import NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.fleet.vehicle_type import largest_capacity
from hgap.model.formatting import formats_of
from hgap.model.rules.access import admitted_types
from hgap.model.rules.rule import Rule
from hgap.text.numbers import readable


class Capacity(Rule):
    def summary(self, instance: BaseInstance) -> str:
        return ""

    def require_plannable(self, instance: BaseInstance) -> None:
        types = instance.available_types
        if not (
            capacities := [vehicle.capacity for vehicle in types if vehicle.capacity is not None]
        ):
            return
        least = min(capacities)
        for task in instance.tasks:
            if (demand := task.demand) <= least:
                continue
            street = instance.streets[task.street]
            most = largest_capacity(admitted := admitted_types(instance, street))
            if demand > most:
                who = "a vehicle" if most == least and admitted == types else "the largest vehicle"
                who += "" if admitted == types else " that may enter it"
                needs, carries = _load_texts(instance, demand, most, exact=True)
                each = " on each pass" if instance.fleet.rate else ""
                rate = " lower the spread rate," if instance.fleet.rate else ""
                raise NoPlanError(
                    f"{street.label} needs {needs}{each}, but {who} carries {carries}. Raise the "
                    f"capacity,{rate} or split the street."
                )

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
                over, full, most = _load_texts(instance, load - capacity, load, capacity)
                yield f"{plan.title(index)} is {over} over the capacity: {full} against {most}."


def _load_texts(instance: BaseInstance, *loads: float, exact: bool = False) -> list[str]:
    """A spread rate gives loads many decimals, which are kept only where they tell two apart."""
    formats = formats_of(instance)
    if instance.fleet.rate:
        rounded = [formats.load(load, fine=True) for load in loads]
        if len(set(rounded)) == len(set(loads)):
            return rounded
    return [formats.load(load, exact=exact) for load in loads]
