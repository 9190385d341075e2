"""An earlier plan on today's network, as far as it still fits."""

from collections import Counter
from dataclasses import replace

from hgap.editing.matching import match_streets, renumbering
from hgap.model import Instance, Move, Plan, Route
from hgap.model.plan import built_up, redriven
from hgap.model.resting import with_fitting_breaks


def outline(plan: Plan, instance: Instance) -> Plan:
    """Each route with those of its steps that are left, so that it may have gaps.

    It serves no street more often than a day now needs, and takes today's breaks. Every route has
    its number written out.
    """
    matches, served = match_streets(plan.instance, instance), Counter[tuple[int, str, bool]]()
    ids, routes = renumbering(plan.instance, instance), list[Route]()
    for route, number in zip(plan.routes, plan.numbers, strict=True):
        moves, day = [], route.day if route.day in instance.fleet.week else ""
        for action, street, forward, *_ in route.steps:
            if street is None:
                moves.append(Move(action))
            elif match := matches[street]:
                index, way = match[0], forward != match[1]
                made = served[index, day, way], served[index, day, not way]
                serves = action == "serve" and _needs_another(instance, index, *made)
                served[index, day, way] += serves
                moves.append(Move("serve" if serves else "deadhead", index, way))
        route = replace(route, number=number, day=day, depot=ids.get(route.depot, route.depot))
        routes.append(with_fitting_breaks(instance, redriven(instance, route, moves)))
    return built_up(Plan(instance, tuple(routes)))


def _needs_another(instance: Instance, index: int, this_way: int, other_way: int) -> bool:
    """Whether a street needs a further pass in a direction, after so many in each."""
    street, passes = instance.streets[index], instance.passes[index]
    is_either_way = street.one_way or street.tail == street.head
    return this_way + other_way < passes and (is_either_way or this_way < (passes + 1) // 2)
