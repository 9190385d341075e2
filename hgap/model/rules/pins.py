"""Streets that are pinned to one name are served by one route, which serves no other name's."""

import math
from collections import defaultdict
from collections.abc import Iterator

from hgap.errors import NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.fleet.vehicle_type import largest_capacity
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import needs_of
from hgap.model.spelling import name_streets, spell_cost, spell_load
from hgap.model.tasks import Task
from hgap.text.phrases import count_text, list_some, route_title

_WAY_OUT = "free some of its streets, or take today's routes as the baseline only (--baseline)"


class Pins(Rule):
    beyond_the_paper = "streets that are pinned to routes"

    def summary(self, instance: BaseInstance) -> str:
        pinned = sum(bool(street.route) and street.needs_service for street in instance.streets)
        return count_text(pinned, "pinned street") if pinned else ""

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        pairs = ((task, instance.streets[task.street].route) for task in tasks)
        return [task._replace(pin=name) if name else task for task, name in pairs]

    def require_plannable(self, instance: BaseInstance) -> None:
        if not instance.pins:
            return
        types = instance.available_types
        vehicles = sum(math.inf if own.count is None else own.count for own in types)
        if len(instance.pins) > vehicles * max(1, len(instance.fleet.week)):
            raise NoPlanError(
                f"Streets are pinned to {len(instance.pins)} routes, but the fleet has "
                f"{count_text(int(vehicles), 'vehicle')}. Add vehicles, or free a route's streets."
            )
        capacity = largest_capacity(types)
        shift = max(own.shift or math.inf for own in types)
        for name, indexes in instance.pins.items():
            pinned = f"The streets pinned to {route_title(name)}"
            parts = {instance.parts[instance.streets[i].tail]: i for i in indexes}
            if len(parts) > 1 and all(own.end == own.depot for own in types):
                raise NoPlanError(
                    f"{pinned} lie in separate parts of the network, as do "
                    f"{name_streets(instance, [*parts.values()])}. Free those in one part."
                )
            demand, work = needs_of(instance, indexes)
            if demand > capacity and not instance.sites:
                raise NoPlanError(
                    f"{pinned} need {spell_load(instance, demand)}, but a vehicle carries "
                    f"{spell_load(instance, capacity)}. Raise the capacity, {_WAY_OUT}."
                )
            if work > shift:
                raise NoPlanError(
                    f"{pinned} take {spell_cost(instance, work)} to serve, but the shift is "
                    f"{spell_cost(instance, shift)}. Lengthen the shift, {_WAY_OUT}."
                )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        titles = defaultdict(list)
        for index, route in enumerate(plan.routes if plan.instance.pins else ()):
            names = sorted({plan.instance.streets[street].route for street in route.streets} - {""})
            for name in names:
                titles[name].append(plan.title(index))
            if len(names) > 1:
                yield (
                    f"{plan.title(index)} serves streets that are pinned to different routes: "
                    f"{list_some(names)}."
                )
        for name, own in titles.items():
            if len(own) > 1:
                yield (
                    f"The streets pinned to {route_title(name)} are served by {len(own)} routes: "
                    f"{list_some(own)}."
                )
