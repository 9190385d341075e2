"""An earlier plan on today's network, as far as it still fits."""

from collections import Counter
from dataclasses import replace

from hgap.editing.matching import match_streets, renumbering
from hgap.model import Instance, Move, Plan, Route
from hgap.model.plan import built_up, redriven


def outline(plan: Plan, instance: Instance) -> Plan:
    """Each route with those of its steps that are left, so that it may have gaps.

    It serves no street more often than a day now needs. Every route has its number written out.
    """
    matches, served = match_streets(plan.instance, instance), Counter[tuple[int, str]]()
    ids, routes = renumbering(plan.instance, instance), list[Route]()
    for route, number in zip(plan.routes, plan.numbers, strict=True):
        moves, day = [], route.day if route.day in instance.fleet.week else ""
        for action, street, forward, *_ in route.steps:
            if street is None:
                moves.append(Move(action))
            elif match := matches[street]:
                serves = action == "serve" and served[match[0], day] < instance.passes[match[0]]
                served[match[0], day] += serves
                moves.append(Move("serve" if serves else "deadhead", match[0], forward != match[1]))
        route = replace(route, number=number, day=day, depot=ids.get(route.depot, route.depot))
        routes.append(redriven(instance, route, moves))
    return built_up(Plan(instance, tuple(routes)))
