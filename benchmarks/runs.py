"""How a plan drives the streets that have several passes."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from hgap.model import Plan, Step


class Runs(NamedTuple):
    split: float
    """The share of those streets that two routes serve on one day."""
    u_turns: int
    """Where the plan itself shows another way on."""
    back_and_forth: int
    """Those of them from serving a street into serving it again."""
    run: float
    """The mean length served along one named road, without leaving it or turning round."""
    main_run: float
    """The same, on the streets with the most passes."""


def runs_of(plan: Plan) -> Runs:
    """From the steps and the streets' names alone, and so not by the finish's idea of a road."""
    streets, passes = plan.instance.streets, plan.instance.passes
    drives = [[step for step in route.steps if step.action != "break"] for route in plan.routes]
    exits: dict[str, set[int | None]] = defaultdict(set)
    servers = defaultdict(set)
    for number, route in enumerate(plan.routes):
        for step in route.steps:
            exits[step.start] |= {step.street} - {None}
        for street in route.streets:
            servers[street, route.day].add(number)
    shared = [len(routes) > 1 for (street, _), routes in servers.items() if passes[street] > 1]
    pairs = [pair for steps in drives for pair in pairwise(steps)]
    turns = [(a, b) for a, b in pairs if b.u_turn and len(exits[b.start]) > 1]

    def mean_run(least: int) -> float:
        def name(step: Step) -> str:
            is_lane = step.action == "serve" and passes[step.street or 0] >= least
            return streets[step.street or 0].name if is_lane else ""

        lengths = [streets[s.street or 0].cost for steps in drives for s in steps if name(s)]
        joined = sum(name(a) == name(b) != "" and not b.u_turn for a, b in pairs)
        return sum(lengths) / max(1, len(lengths) - joined)

    return Runs(
        sum(shared) / max(1, len(shared)),
        len(turns),
        sum(a.action == b.action == "serve" for a, b in turns),
        mean_run(2),
        mean_run(max(2, *passes)),
    )
