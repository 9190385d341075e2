"""An earlier plan on today's network, as far as it still fits."""

from collections import Counter
from dataclasses import replace

from hgap.editing.matching import match_streets, renumbering
from hgap.model import Instance, Move, Plan, Route
from hgap.model.plan import redriven


def outline(plan: Plan, instance: Instance) -> Plan:
    """Each route with those of its steps that are left, so that it may have gaps.

    It serves no street more often than is now needed. Every route has its number written out.
    """
    matches, left = (
        match_streets(plan.instance, instance),
        Counter(dict(enumerate(instance.passes))),
    )
    ids, routes = renumbering(plan.instance, instance), list[Route]()
    for route, number in zip(plan.routes, plan.numbers, strict=True):
        moves = []
        for action, street, forward, *_ in route.steps:
            if street is None:
                moves.append(Move(action))
            elif match := matches[street]:
                serves = action == "serve" and left[match[0]] > 0
                left[match[0]] -= serves
                moves.append(Move("serve" if serves else "deadhead", match[0], forward != match[1]))
        route = replace(route, number=number, depot=ids.get(route.depot, route.depot))
        routes.append(redriven(instance, route, moves))
    return Plan(instance, tuple(routes))
