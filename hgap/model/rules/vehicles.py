"""The most routes from each depot."""

from collections import Counter
from collections.abc import Iterator

from hgap.errors import InputError, NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import needs_of, work_by_part
from hgap.model.spelling import name_streets, spell_load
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
        for _, indexes, title, vehicles in work_by_part(instance):
            if not vehicles:
                raise NoPlanError(
                    f"No depot that can reach {name_streets(instance, indexes)} has a vehicle. "
                    "Give one of them a vehicle."
                )
            if instance.capacity is None or instance.sites or instance.fleet.week:
                continue
            demand, _ = needs_of(instance, indexes)
            carried = total([instance.capacity * vehicles])
            if demand > carried:
                raise NoPlanError(
                    f"The fleet carries {spell_load(instance, carried)}, but {title} need "
                    f"{spell_load(instance, demand)}. "
                    "Add vehicles, raise the capacity, or add an unloading site."
                )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for (own, day), used in Counter(
            (instance.vehicle_of(r), r.day) for r in plan.routes
        ).items():
            if own.count is not None and used > own.count:
                yield (
                    f"Depot {instance.place(own.depot)} has {count_text(own.count, 'vehicle')}"
                    f"{f' of the type {own.name}' * bool(own.name)}, "
                    f"but {count_text(used, 'route')}{f' on {day}' * bool(day)}."
                )
