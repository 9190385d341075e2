"""No U-turn, except where there is no other legal way on."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hgap.model.rules.access import leads_on
from hgap.model.rules.rule import BANNED, Rule, Setting, TurnCost

if TYPE_CHECKING:
    from hgap.model.instance import Instance
    from hgap.model.roads.turning import Approach, Turning


class NoUTurns(Rule):
    heading = "Turns and sides"
    settings = (
        Setting(
            "no_u_turns",
            "switch",
            noun="the ban on U-turns",
            flag_help="turn round only where there is no other legal way on",
            label="No U-turns",
            explanation="Vehicles turn round only where there is no other legal way on, as in a "
            "dead end.",
            project_format=2,
        ),
    )
    ban = "is a U-turn, where there is another way on"

    def summary(self, instance: Instance) -> str:
        return "no U-turns" * instance.fleet.no_u_turns

    def turn_cost(self, instance: Instance, turning: Turning) -> TurnCost | None:
        def price(approach: Approach, arc: int) -> float:
            ways = turning.ways_on(approach) if approach.is_reversed_by(arc) else ()
            return BANNED if any(leads_on(instance, approach, way) for way in ways) else 0

        return TurnCost(price, [BANNED]) if instance.fleet.no_u_turns else None
