"""A cost for driving straight back along the street just driven."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hgap.model.rules.rule import Rule, Setting, TurnCost

if TYPE_CHECKING:
    from hgap.model.instance import Instance
    from hgap.model.roads.turning import Approach, Turning


class UTurnCost(Rule):
    heading = "Turns and sides"
    settings = (
        Setting(
            "u_turn_cost",
            "cost",
            noun="the U-turn cost",
            flag_help="for each U-turn; seconds, with speeds",
            label="Each U-turn",
            explanation="Added whenever a vehicle drives straight back along the street it came "
            "by. The higher it is, the more often routes go round the block.",
        ),
    )

    def summary(self, instance: Instance) -> str:
        return "U-turn cost" * bool(instance.fleet.u_turn_cost)

    def turn_cost(self, instance: Instance, turning: Turning) -> TurnCost | None:
        cost = instance.fleet.u_turn_cost

        def price(approach: Approach, arc: int) -> float:
            return cost if approach.is_reversed_by(arc) else 0

        return TurnCost(price, [cost]) if cost else None
