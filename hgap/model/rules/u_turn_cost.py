"""A cost for driving straight back along the street just driven."""

from hgap.model.base import BaseInstance
from hgap.model.roads.turning import Approach, TurnCost, Turning
from hgap.model.rules.rule import Rule


class UTurnCost(Rule):
    def summary(self, instance: BaseInstance) -> str:
        return "U-turn cost" if instance.fleet.u_turn_cost else ""

    def turn_cost(self, instance: BaseInstance, turning: Turning) -> TurnCost | None:
        cost = instance.fleet.u_turn_cost

        def cost_of(approach: Approach, arc: int) -> float:
            return cost if approach.is_reversed_by(arc) else 0

        return TurnCost(cost_of, [cost]) if cost else None
