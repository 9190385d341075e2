"""Streets that are pinned to one name are served by one route, which serves no other name's."""

import math
from collections import defaultdict
from collections.abc import Iterator

from hgap.errors import NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.fleet.vehicle_type import largest_capacity
from hgap.model.formatting import formats_of, name_streets
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import demand_of, least_duration, vehicle_count
from hgap.model.rules.working_time import longest_shift, working_time
from hgap.model.tasks import Task
from hgap.text.formats import Formats
from hgap.text.phrases import count_text, list_some, route_title

_WAY_OUT = "free some of its streets, or take today's routes as the baseline only (--baseline)"


class Pins(Rule):
    beyond_the_paper = "streets that are pinned to routes"

    def summary(self, instance: BaseInstance) -> str:
        pinned = sum(bool(street.route) and street.needs_service for street in instance.streets)
        counts = {"street": pinned, "point": sum(bool(p.route) for p in instance.points)}
        return ", ".join(count_text(n, f"pinned {noun}") for noun, n in counts.items() if n)

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        if not instance.pins:
            return tasks
        return [task._replace(pin=instance.items[task.item].route) for task in tasks]

    def require_plannable(self, instance: BaseInstance) -> None:
        if not instance.pins:
            return
        types = instance.available_types
        vehicles = vehicle_count(instance)
        if len(instance.pins) > vehicles * max(1, len(instance.fleet.week)):
            raise NoPlanError(
                f"Streets are pinned to {len(instance.pins)} routes, but the fleet has "
                f"{count_text(int(vehicles), 'vehicle')}. Add vehicles, or free a route's streets."
            )
        capacity = largest_capacity(types)
        shift = longest_shift(instance)
        for name, indexes in instance.pins.items():
            pinned = f"The streets pinned to {route_title(name)}"
            parts = {instance.parts[instance.junction_of(i)]: i for i in indexes}
            if len(parts) > 1 and all(vehicle.is_round_trip for vehicle in types):
                raise NoPlanError(
                    f"{pinned} lie in separate parts of the network, as do "
                    f"{name_streets(instance, [*parts.values()])}. Free those in one part."
                )
            tasks = [task for index in indexes for task in instance.tasks_by_item[index]]
            demand, work = demand_of(tasks), least_duration(instance, tasks)
            if demand > capacity and not instance.sites:
                formats = formats_of(instance)
                raise NoPlanError(
                    f"{pinned} need {formats.load(demand, exact=True)}, but a vehicle carries "
                    f"{formats.load(capacity, exact=True)}. Raise the capacity, {_WAY_OUT}."
                )
            tightest = min(tasks, key=lambda task: task.cycle or math.inf)
            limit = min(shift, tightest.cycle or math.inf)
            if work > (most := working_time(instance, limit)):
                formats = formats_of(instance).apart(Formats.duration, work, most, exact=True)
                what = (
                    "the shift" if limit == shift else f"the cycle of priority {tightest.priority}"
                )
                has, way_out = f"{what} is", f"Lengthen {what}"
                if most < limit:
                    has = (
                        "the breaks leave" if limit == math.inf else f"{what} and the breaks leave"
                    )
                    way_out = "Move the breaks" if limit == math.inf else way_out
                raise NoPlanError(
                    f"{pinned} take {formats.duration(work, exact=True)} to {formats.words.serve}, "
                    f"but {has} {formats.duration(most, exact=True)}. {way_out}, {_WAY_OUT}."
                )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        if not plan.instance.pins:
            return
        titles, tasks = defaultdict(list), plan.instance.tasks_by_item
        for index, route in enumerate(plan.routes):
            items = plan.instance.items_on(route)
            names = sorted({task.pin for i in items for task in tasks.get(i, ())} - {""})
            for name in names:
                titles[name].append(plan.title(index))
            if len(names) > 1:
                yield (
                    f"{plan.title(index)} serves streets that are pinned to different routes: "
                    f"{list_some(names)}."
                )
        for name, routes in titles.items():
            if len(routes) > 1:
                yield (
                    f"The streets pinned to {route_title(name)} are served by {len(routes)} "
                    f"routes: {list_some(routes)}."
                )
