"""No U-turn, except where there is no other legal way on."""

from hgap.model.base import BaseInstance
from hgap.model.roads.turn import BANNED
from hgap.model.roads.turning import Approach, TurnCost, Turning
from hgap.model.rules.access import leads_on
from hgap.model.rules.rule import Rule


class NoUTurns(Rule):
    def summary(self, instance: BaseInstance) -> str:
        return "no U-turns" if instance.fleet.no_u_turns else ""

    def turn_cost(self, instance: BaseInstance, turning: Turning) -> TurnCost | None:
        def cost_of(approach: Approach, arc: int) -> float:
            ways = turning.ways_on(approach) if approach.is_reversed_by(arc) else ()
            return BANNED if any(leads_on(instance, approach, way) for way in ways) else 0

        ban = "is a U-turn, where there is another way on"
        return TurnCost(cost_of, [BANNED], ban=ban) if instance.fleet.no_u_turns else None
