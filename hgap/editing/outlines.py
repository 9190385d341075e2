"""An earlier plan on today's network, as far as it still fits."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from hgap.editing.matching import match_streets, moves_across, renumbering
from hgap.editing.parts import is_its_way
from hgap.model import Instance, Move, Plan, Route
from hgap.model.plan import built_up, redriven
from hgap.model.resting import with_fitting_breaks


def outline(plan: Plan, instance: Instance) -> Plan:
    """Each route with those of its steps that are left, so that it may have gaps.

    It serves nothing more often than a day now needs, and takes today's breaks. Every route has
    its number written out. Work that now lies across the street is done the other way, which
    leaves a gap too.
    """
    days = [route.day if route.day in instance.fleet.week else "" for route in plan.routes]
    drives = moves_across(plan, instance, match_streets(plan.instance, instance), days)
    ids, routes = renumbering(plan.instance, instance), list[Route]()
    done = {day: Counter[Move]() for day in days}
    for route, number, day, moves in zip(plan.routes, plan.numbers, days, drives, strict=True):
        needed = [
            kept for move in moves if move and (kept := _if_needed(instance, move, done[day]))
        ]
        route = replace(route, number=number, day=day, depot=ids.get(route.depot, route.depot))
        route = redriven(instance, route, _from_their_kerbs(instance, needed))
        routes.append(with_fitting_breaks(instance, route))
    return built_up(Plan(instance, tuple(routes)))


def _if_needed(instance: Instance, move: Move, done: Counter[Move]) -> Move | None:
    """A pass too many only drives, and a visit too many is left out. The others join `done`."""
    if move.point is not None:
        if done[move] >= instance.item_passes[len(instance.streets) + move.point]:
            return None
    elif move.action == "serve" and move.street is not None:
        made = done[move], done[move._replace(forward=not move.forward)]
        if not _needs_another(instance, move.street, *made):
            return Move("deadhead", move.street, move.forward)
    done[move] += 1
    return move


def _needs_another(instance: Instance, index: int, this_way: int, other_way: int) -> bool:
    """Whether a street needs a further pass in a direction, after so many in each."""
    street, passes = instance.streets[index], instance.passes[index]
    is_either_way = street.one_way or street.tail == street.head
    is_either_way = is_either_way or bool(street.done)
    return this_way + other_way < passes and (is_either_way or this_way < (passes + 1) // 2)


def _from_their_kerbs(instance: Instance, moves: list[Move]) -> Iterator[Move]:
    """The moves, with each workload done in a direction that it has."""
    came = None
    for move in moves:
        if move.action == "serve" and move.arc is not None and move.street in instance.workloads:
            if not is_its_way(instance, instance.workload(move.arc >> 1, move.part), move.arc):
                move = move._replace(forward=not move.forward)
        elif move.point is not None:
            visit = instance.point_workloads[move.point]
            if visit.arcs and (came is None or not is_its_way(instance, visit, came)):
                came = visit.arcs[0]
                yield Move("deadhead", came >> 1, came % 2 == 0)
        came = came if move.action in ("visit", "break") else move.arc
        yield move
