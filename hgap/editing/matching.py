"""Find the streets of one version of a network in another, and take a plan across."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import replace

from hgap.editing.hours import unreadable
from hgap.editing.vehicle_types import renamings
from hgap.model import InputError, Instance, InvalidPlanError, Move, Plan, Street, check
from hgap.model.plan import built_up, redriven
from hgap.model.resting import with_fitting_breaks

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
    for route in plan.routes:
        moves = []
        for action, street, forward, *_ in route.steps:
            if street is None:
                moves.append(Move(action))
            elif match := matches[street]:
                moves.append(Move(action, match[0], forward != match[1]))
            else:
                return None
        vehicle = names.get((route.vehicle, route.depot), route.vehicle)
        routes.append((replace(route, vehicle=vehicle), moves))
    try:
        driven = (with_fitting_breaks(instance, redriven(instance, *one)) for one in routes)
        carried = built_up(Plan(instance, tuple(driven)))
        check(carried)
    except (InputError, InvalidPlanError):
        return None
    return carried
