"""What a vehicle carries. It is part of the basic problem, and so a field of the instance."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hgap.model.errors import NoPlanError
from hgap.model.numbers import readable
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import spell_load

if TYPE_CHECKING:
    from hgap.model.instance import Instance
    from hgap.model.plan import Plan


class Capacity(Rule):
    def summary(self, instance: Instance) -> str:
        return ""

    def require_plannable(self, instance: Instance) -> None:
        if instance.capacity is None:
            return
        for street, passes in zip(instance.streets, instance.passes, strict=True):
            if passes and street.demand > instance.capacity:
                raise NoPlanError(
                    f"{street.label} needs {spell_load(instance, street.demand)}, but a vehicle "
                    f"carries {spell_load(instance, instance.capacity)}. "
                    "Raise the capacity, or split the street."
                )

    def faults(self, plan: Plan) -> Iterator[str]:
        capacity = plan.instance.capacity
        for route_number, route in enumerate(plan.routes, 1):
            for number, step in enumerate(route.steps, 1):
                if capacity is not None and step.load > capacity:
                    yield (
                        f"Route {route_number}, step {number}: the load {readable(step.load)} is "
                        f"over the capacity {readable(capacity)}."
                    )
