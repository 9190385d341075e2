"""The most routes from each depot."""

from collections import Counter
from collections.abc import Iterator

from hgap.errors import InputError, NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.formatting import a_site, formats_of
from hgap.model.place_titles import place_title
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import demand_of, name_tasks, work_by_part
from hgap.text.numbers import total
from hgap.text.phrases import count_text


class Vehicles(Rule):
    beyond_the_paper = "vehicle counts"

    def summary(self, instance: BaseInstance) -> str:
        counts = instance.fleet.vehicles
        return "" if counts is None else count_text(sum(counts), "vehicle")

    def require_fit(self, instance: BaseInstance) -> None:
        counts = instance.fleet.vehicles
        if counts is not None and len(counts) != len(instance.depots):
            raise InputError(
                f"The network has {count_text(len(instance.depots), 'depot')} but "
                f"{count_text(len(counts), 'vehicle count')}. "
                "Give one count for each depot, in depot order."
            )

    def require_plannable(self, instance: BaseInstance) -> None:
        if instance.fleet.vehicles is None:
            return
        for _, tasks, title, vehicles in work_by_part(instance):
            if not vehicles:
                raise NoPlanError(
                    f"No depot that can reach {name_tasks(instance, tasks)} has a vehicle. "
                    "Give one of them a vehicle."
                )
            if instance.capacity is None or instance.sites or instance.fleet.week:
                continue
            demand = demand_of(tasks)
            carried = total([instance.capacity * vehicles])
            if demand > carried:
                formats = formats_of(instance)
                raise NoPlanError(
                    f"The fleet carries {formats.load(carried, exact=True)}, but {title} need "
                    f"{formats.load(demand, exact=True)}. "
                    f"Add vehicles, raise the capacity, or add {a_site(instance)}."
                )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        used = Counter((instance.vehicle_of(route), route.day) for route in plan.routes)
        for (vehicle, day), routes in used.items():
            if vehicle.count is not None and routes > vehicle.count:
                of_type = f" of the type {vehicle.name}" if vehicle.name else ""
                on_day = f" on {day}" if day else ""
                yield (
                    f"{place_title(instance, vehicle.depot, 'Depot')} has "
                    f"{count_text(vehicle.count, 'vehicle')}{of_type}, but "
                    f"{count_text(routes, 'route')}{on_day}."
                )
