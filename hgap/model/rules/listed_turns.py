"""Turns that are banned or have a cost one by one: OpenStreetMap's, a table's, or the planner's."""

from hgap.model.base import BaseInstance
from hgap.model.roads.turn import BANNED
from hgap.model.roads.turning import Approach, TurnCost, Turning
from hgap.model.rules.rule import Rule
from hgap.text.phrases import count_text


class ListedTurns(Rule):
    def summary(self, instance: BaseInstance) -> str:
        bans = sum(turn.cost == BANNED for turn in instance.turns)
        counts = {"banned turn": bans, "turn cost": len(instance.turns) - bans}
        return ", ".join(count_text(count, noun) for noun, count in counts.items() if count)

    def turn_cost(self, instance: BaseInstance, turning: Turning) -> TurnCost | None:
        costs: dict[tuple[str, ...], float] = {}
        for path, cost in instance.turns:
            if cost:
                costs[path] = costs.get(path, 0) + cost

        def cost_of(approach: Approach, arc: int) -> float:
            path = (*approach.trail, turning.ends(arc)[1])
            if len(path) == 3:
                return costs.get(path, 0)
            return sum(costs.get(path[start:], 0) for start in range(len(path) - 2))

        junctions = {junction for path in costs for junction in path[1:-1]}
        trails = {path[:end] for path in costs for end in range(3, len(path))}
        amounts = {turn.cost for turn in instance.turns} - {0}
        if not costs:
            return None
        return TurnCost(cost_of, amounts, junctions, trails, "is not allowed", is_in_the_road=True)
