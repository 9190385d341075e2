"""Tips and salt stores, where a route empties or refills, and goes on."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hgap.errors import NoPlanError
from hgap.model.rules.rule import Rule, Setting
from hgap.model.rules.work import work_by_part
from hgap.model.spelling import name_streets

if TYPE_CHECKING:
    from hgap.model.instance import Instance
    from hgap.model.plan import Plan


class Unloading(Rule):
    heading = "Unloading"
    settings = (
        Setting(
            "unload_at",
            "junctions",
            noun="an unloading site",
            flag_help="sites to unload or refill, as --depots",
            metavar="T,U",
            label="Unloading sites",
            explanation="Tips or salt stores, where a vehicle empties or refills and then goes on. "
            "It also calls at one before it comes home. Pick them here, or click on the map.",
        ),
        Setting(
            "unload_cost",
            "cost",
            noun="the unloading cost",
            flag_help="for each unloading; seconds, with speeds",
            label="Each unloading",
            explanation="What one visit to a site adds. With no sites, vehicles unload at the "
            "depots.",
            timed_unit=("minutes", 60),
        ),
    )
    beyond_the_paper = "unloading"

    def summary(self, instance: Instance) -> str:
        return "unloading" * bool(instance.fleet.unload_at or instance.fleet.unload_cost)

    def require_fit(self, instance: Instance) -> None:
        instance.require_junctions("Unloading site", instance.fleet.unload_at)

    def require_plannable(self, instance: Instance) -> None:
        are_closed = all(own.end == own.depot for own in instance.vehicle_types)
        for part, indexes, *_ in work_by_part(instance) if instance.sites and are_closed else ():
            loaded = [index for index in indexes if instance.streets[index].demand]
            if loaded and all(instance.parts[site] != part for site in instance.sites):
                raise NoPlanError(
                    f"A route that serves {name_streets(instance, loaded)} can reach no unloading "
                    "site and come back. Add a site in that part of the network."
                )

    def step_violations(self, plan: Plan) -> Iterator[str]:
        for index, route in enumerate(plan.routes):
            if plan.instance.sites and route.steps and route.steps[-1].load:
                yield f"{plan.title(index)} comes home without unloading."
