"""Bollards and locked gates. A vehicle may drive up to one, and must go back the way it came."""

from hgap.model.base import BaseInstance
from hgap.model.roads.turn import BANNED
from hgap.model.roads.turning import Approach, TurnCost, Turning
from hgap.model.rules.rule import Rule
from hgap.text.phrases import count_text


class Barriers(Rule):
    def summary(self, instance: BaseInstance) -> str:
        return count_text(len(instance.barriers), "barrier") if instance.barriers else ""

    def require_fit(self, instance: BaseInstance) -> None:
        instance.require_junctions("Barrier", instance.barriers)

    def turn_cost(self, instance: BaseInstance, turning: Turning) -> TurnCost | None:
        barriers = set(instance.barriers)

        def cost_of(approach: Approach, arc: int) -> float:
            is_through = approach.trail[-1] in barriers and not approach.is_reversed_by(arc)
            return BANNED if is_through else 0

        if not barriers:
            return None
        return TurnCost(cost_of, [BANNED], barriers, ban="passes a barrier", is_in_the_road=True)
