"""Bollards and locked gates. A vehicle may drive up to one, and must go back the way it came."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hgap.model.rules.rule import BANNED, Rule, TurnCost
from hgap.text.phrases import count_text

if TYPE_CHECKING:
    from hgap.model.instance import Instance
    from hgap.model.roads.turning import Approach, Turning


class Barriers(Rule):
    ban = "passes a barrier"
    is_in_the_road = True

    def summary(self, instance: Instance) -> str:
        return count_text(len(instance.barriers), "barrier") if instance.barriers else ""

    def require_fit(self, instance: Instance) -> None:
        instance.require_junctions("Barrier", instance.barriers)

    def turn_cost(self, instance: Instance, turning: Turning) -> TurnCost | None:
        barriers = set(instance.barriers)

        def price(approach: Approach, arc: int) -> float:
            is_through = approach.trail[-1] in barriers and not approach.is_reversed_by(arc)
            return BANNED if is_through else 0

        return TurnCost(price, [BANNED], barriers) if barriers else None
