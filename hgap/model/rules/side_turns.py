"""Costs for turning left and right, by more than 45°, where there is a choice of ways."""

from functools import cache

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.roads.geometry import heading, leftward
from hgap.model.roads.turning import Approach, TurnCost, Turning
from hgap.model.rules.rule import Rule

_LEAST_DEGREES = 45


class SideTurns(Rule):
    def summary(self, instance: BaseInstance) -> str:
        costs = {"left": instance.fleet.left_turn_cost, "right": instance.fleet.right_turn_cost}
        return ", ".join(f"{side}-turn cost" for side, cost in costs.items() if cost)

    def require_fit(self, instance: BaseInstance) -> None:
        if self.summary(instance) and len(instance.coordinates) < len(instance.junctions):
            raise InputError(
                "Left and right turns need coordinates for every junction. Open a map, add "
                "coordinates to the table, or list the turns (--turns on the command line)."
            )

    def turn_cost(self, instance: BaseInstance, turning: Turning) -> TurnCost | None:
        left, right = instance.fleet.left_turn_cost, instance.fleet.right_turn_cost

        @cache
        def setting_off(arc: int) -> float | None:
            # A solution file cannot say which way a loop was driven, so turns at one are free.
            tail, head = turning.ends(arc)
            return None if tail == head else heading(instance, arc >> 1, not arc & 1)

        def cost_of(approach: Approach, arc: int) -> float:
            back, ahead = setting_off(approach.arc ^ 1), setting_off(arc)
            if back is None or ahead is None or approach.is_reversed_by(arc):
                return 0
            degrees = round(leftward(back, ahead), 6)
            cost = left if degrees > _LEAST_DEGREES else right if degrees < -_LEAST_DEGREES else 0
            return cost if cost and len(turning.ways_on(approach)) > 1 else 0

        return TurnCost(cost_of, {left, right} - {0}) if left or right else None
