"""Tips and salt stores, where a route empties or refills, and goes on."""

from collections.abc import Iterator

from hgap.errors import NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.formatting import formats_of
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import name_tasks, work_by_part
from hgap.text.jobs import words_of


class Unloading(Rule):
    beyond_the_paper = "unloading"

    def summary(self, instance: BaseInstance) -> str:
        if not (instance.fleet.unload_at or instance.fleet.unload_cost):
            return ""
        call = formats_of(instance).words.unloading
        return call if call.endswith("ing") else f"{call}s"

    def require_fit(self, instance: BaseInstance) -> None:
        site = words_of(instance.fleet.job, american=instance.shown_in_miles).site.capitalize()
        instance.require_junctions(site, instance.fleet.unload_at)

    def require_plannable(self, instance: BaseInstance) -> None:
        are_closed = all(vehicle.end == vehicle.depot for vehicle in instance.vehicle_types)
        for part, tasks, *_ in work_by_part(instance) if instance.sites and are_closed else ():
            loaded = [task for task in tasks if task.demand]
            if loaded and all(instance.parts[site] != part for site in instance.sites):
                raise NoPlanError(
                    f"A route that serves {name_tasks(instance, loaded)} can reach no "
                    f"{formats_of(instance).words.site} and come back. Add a site in that part of "
                    "the network."
                )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        for index, route in enumerate(plan.routes):
            if plan.instance.sites and route.steps and route.steps[-1].load:
                call = formats_of(plan.instance).words.unloading
                call = call if call.endswith("ing") else f"a last {call}"
                yield f"{plan.title(index)} comes home without {call}."
