"""Find the streets and points of one version of a network in another, and take a plan across."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from hgap.editing.hours import unreadable
from hgap.editing.parts import Claim, Rank, allotted, is_its_way
from hgap.editing.vehicle_types import renamings
from hgap.model import InputError, Instance, InvalidPlanError, Move, Plan, Stop, Street, check
from hgap.model.plan import built_up, redriven
from hgap.model.resting import with_fitting_breaks
from hgap.model.roads.stop import OTHER_SIDE
from hgap.model.tasks import Workload

Match = tuple[int, bool]
"""A street's index, and whether its ends are swapped."""


def match_streets(old: Instance, new: Instance) -> list[Match | None]:
    """For each street of `old`, the same one in `new`, or None if it is gone."""
    if old.streets is new.streets:
        return [(index, False) for index in range(len(old.streets))]
    matches: list[Match | None] = [None] * len(old.streets)
    unclaimed = dict(enumerate(new.streets))
    streets = old.streets
    if ids := renumbering(old, new):
        streets = tuple(replace(s, tail=ids[s.tail], head=ids[s.head]) for s in streets)
    for likeness in _LIKENESSES:
        alike = defaultdict(list)
        for index, street in reversed(unclaimed.items()):
            alike[likeness(street)].append(index)
        for index, street in enumerate(streets):
            if matches[index] is None and (found := alike.get(likeness(street))):
                matches[index] = found[-1], unclaimed.pop(found.pop()).tail != street.tail
    return matches


def renumbering(old: Instance, new: Instance) -> dict[str, str]:
    """Each junction's new id, where two readings of a map number them differently. Else empty."""
    if not (old.geographic and new.geographic) or old.coordinates is new.coordinates:
        return {}
    at = defaultdict(list)
    for junction, point in new.coordinates.items():
        at[point].append(junction)
    ids = {
        junction: junction if junction in at[point] else at[point][0]
        for junction, point in old.coordinates.items()
        if at[point]
    }
    if all(junction == other for junction, other in ids.items()):
        return {}
    return {junction: ids.get(junction, f"was {junction}") for junction in old.junctions}


def _ends(street: Street) -> frozenset[str]:
    return frozenset((street.tail, street.head))


# Parallel streets are told apart by the most that is left of them, and at last by their order.
_LIKENESSES: tuple[Callable[[Street], Hashable], ...] = (
    id,
    lambda street: (_ends(street), frozenset(street.shape), street.name, street.cost),
    lambda street: (_ends(street), frozenset(street.shape)),
    _ends,
)


def match_points(old: Instance, new: Instance, streets: Sequence[Match | None]) -> list[int | None]:
    """For each point of `old`, the same one in `new`, or None if it is gone or lies elsewhere."""
    ids = renumbering(old, new) if old.points else {}
    places = [
        ids.get(point.at, point.at) or ((match := streets[index]) and match[0])
        for index, point in old.placed_points
    ]
    matches: list[int | None] = [None] * len(places)
    unclaimed = dict(enumerate(new.placed_points))
    for likeness in _POINT_LIKENESSES:
        alike = defaultdict[Hashable, list[int]](list)
        for number, (index, point) in reversed(unclaimed.items()):
            alike[point.at or index, likeness(point)].append(number)
        for number, (place, point) in enumerate(zip(places, old.points, strict=True)):
            if matches[number] is None and (found := alike.get((place, likeness(point)))):
                matches[number] = found[-1]
                del unclaimed[found.pop()]
    return matches


# A row that is added to their file numbers them afresh, so a number counts for least.
_POINT_LIKENESSES: tuple[Callable[[Stop], Hashable], ...] = (
    id,
    attrgetter("id", "name", "position", "demand"),
    attrgetter("id", "name", "position"),
    attrgetter("id", "name"),
    lambda point: point.id or (point.listed, point.number),
)


def moves_across(
    plan: Plan, instance: Instance, streets: Sequence[Match | None], days: Sequence[str]
) -> list[list[Move | None]]:
    """Each step of each route on another version of the network, or None where its place is gone.

    A pass takes the workload that is most like its own, but only drives if none is left for it on
    its route's day. It keeps its direction, though the workload may now need the other.
    """
    old = plan.instance
    points = dict(enumerate(match_points(old, instance, streets)))
    drives: list[list[Move | None]] = []
    claims, passes = [], []
    for route, day in zip(plan.routes, days, strict=True):
        drives.append(moves := list[Move | None]())
        for step in route.steps:
            if step.point is not None:
                point = points.get(step.point)
                moves.append(None if point is None else Move.visit(point))
            elif step.street is None:
                moves.append(Move(step.action))
            elif match := streets[step.street]:
                index, forward = match[0], step.forward != match[1]
                if step.action == "serve" and index in instance.workloads:
                    was = _pass_of(old, step.street, step.part, is_turned=match[1])
                    rank = partial(_rank, instance, 2 * index + (not forward), was)
                    claims.append(Claim(index, day, rank))
                    passes.append((moves, len(moves), index, forward))
                moves.append(Move(step.action, index, forward))
            else:
                moves.append(None)
    for (moves, at, index, forward), part in zip(passes, allotted(instance, claims), strict=True):
        moves[at] = Move("deadhead" if part is None else "serve", index, forward, part or 0)
    return drives


class _Pass(NamedTuple):
    """What an earlier pass did, as seen along today's street."""

    part: int
    side: str
    stops: set[Hashable]


def _pass_of(old: Instance, street: int, part: int, *, is_turned: bool) -> _Pass:
    *_, side, stops = old.workload(street, part)
    return _Pass(part, OTHER_SIDE[side] if is_turned else side, set(map(_key, stops)))


def _key(stop: Stop) -> Hashable:
    return stop.id or stop.position or (stop.number, stop.name)


def _rank(instance: Instance, arc: int, was: _Pass, part: int, workload: Workload) -> Rank:
    """Keeping the drive counts for most, and then keeping the stops."""
    shared = sum(_key(stop) in was.stops for stop in workload.stops)
    return is_its_way(instance, workload, arc), shared, workload.side == was.side, part == was.part


def carried_plan(plan: Plan, instance: Instance) -> Plan | None:
    """The same drive on another version of the network, if it keeps every rule there.

    Its breaks are placed again where they no longer fit.
    """
    if plan.instance == instance:
        return plan if plan.instance is instance else replace(plan, instance=instance)
    if unreadable(instance):
        return None
    matches = match_streets(plan.instance, instance)
    served = zip(matches, plan.instance.passes, strict=True)
    # Most edits that spoil a plan show here, before every step is costed again.
    if {match and match[0]: passes for match, passes in served if passes} != {
        index: passes for index, passes in enumerate(instance.passes) if passes
    }:
        return None
    routes, names = [], renamings(plan.instance, instance)
    drives = moves_across(plan, instance, matches, [route.day for route in plan.routes])
    for route, moves in zip(plan.routes, drives, strict=True):
        if None in moves:
            return None
        vehicle = names.get((route.vehicle, route.depot), route.vehicle)
        routes.append((replace(route, vehicle=vehicle), list(filter(None, moves))))
    try:
        driven = (with_fitting_breaks(instance, redriven(instance, *one)) for one in routes)
        carried = built_up(Plan(instance, tuple(driven)))
        check(carried)
    except (InputError, InvalidPlanError):
        return None
    return carried
