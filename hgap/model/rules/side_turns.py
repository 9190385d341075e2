"""Costs for turning left and right, by more than 45°, where there is a choice of ways."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from hgap.errors import InputError
from hgap.model.rules.rule import Rule, Setting, TurnCost

if TYPE_CHECKING:
    from hgap.model.instance import Instance
    from hgap.model.roads.turning import Approach, Turning


_LEAST_DEGREES = 45


def _setting(side: str) -> Setting:
    return Setting(
        f"{side}_turn_cost",
        "cost",
        noun=f"the {side}-turn cost",
        flag_help=f"for each {side} turn of over 45° at a choice of ways; seconds, with speeds",
        label=f"Each {side} turn",
        explanation=f"Added for a turn to the {side} of over 45°, at a junction with a choice of "
        "ways. A bend in the road is free.",
        project_format=2,
        needs_coordinates=True,
    )


class SideTurns(Rule):
    heading = "Turns and sides"
    settings = (_setting("left"), _setting("right"))

    def summary(self, instance: Instance) -> str:
        costs = {"left": instance.fleet.left_turn_cost, "right": instance.fleet.right_turn_cost}
        return ", ".join(f"{side}-turn cost" for side, cost in costs.items() if cost)

    def require_fit(self, instance: Instance) -> None:
        if self.summary(instance) and len(instance.coordinates) < len(instance.junctions):
            raise InputError(
                "Left and right turns need coordinates for every junction. Open a map, add "
                "coordinates to the table, or list the turns (--turns on the command line)."
            )

    def turn_cost(self, instance: Instance, turning: Turning) -> TurnCost | None:
        from hgap.model.roads.geometry import heading, leftward

        left, right = instance.fleet.left_turn_cost, instance.fleet.right_turn_cost

        @cache
        def setting_off(arc: int) -> float | None:
            # A solution file cannot say which way a loop was driven, so turns at one are free.
            tail, head = turning.ends(arc)
            return None if tail == head else heading(instance, arc >> 1, not arc & 1)

        def price(approach: Approach, arc: int) -> float:
            back, ahead = setting_off(approach.arc ^ 1), setting_off(arc)
            if back is None or ahead is None or approach.is_reversed_by(arc):
                return 0
            degrees = round(leftward(back, ahead), 6)
            cost = left if degrees > _LEAST_DEGREES else right if degrees < -_LEAST_DEGREES else 0
            return cost if cost and len(turning.ways_on(approach)) > 1 else 0

        return TurnCost(price, {left, right} - {0}) if left or right else None
