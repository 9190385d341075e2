"""Choose where streets and points go on another day, and hold them to their days."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from hgap.editing.items import with_item_fields
from hgap.editing.layout import positions
from hgap.model import Instance, Plan, Route, Street
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.rules.access import admits, why_barred
from hgap.model.rules.week import item_days


def taker_on(plan: Plan, items: Collection[int], day: str) -> int | Route:
    """The index of the day's unlocked route that serves nearest to these items, or a new one.

    A route whose vehicle may not serve them comes last.
    """
    instance, spots = plan.instance, positions(plan.instance)
    centre = np.mean([spots[instance.junction_of(item)] for item in items], axis=0)

    def gap(junctions: list[str]) -> float:
        return float(np.hypot(*(np.array([spots[j] for j in junctions]) - centre).T).min())

    def drawbacks(route: Route) -> tuple[bool, float]:
        vehicle = instance.vehicle_of(route)
        is_barred = any(_is_barred(instance, item, vehicle) for item in items)
        return is_barred, gap([*map(instance.junction_of, instance.items_on(route))])

    takers = {
        index: drawbacks(route)
        for index, route in enumerate(plan.routes)
        if route.day == day and route.has_work and not route.locked
    }
    if takers:
        return min(takers, key=takers.__getitem__)
    depot = min((vehicle.depot for vehicle in instance.vehicle_types), key=lambda yard: gap([yard]))
    return Route(depot, (), day=day)


def _is_barred(instance: Instance, item: int, vehicle: VehicleType) -> bool:
    place = instance.items[item]
    if isinstance(place, Street):
        return bool(why_barred(instance, place, vehicle))
    street, _ = instance.placed_points[item - len(instance.streets)]
    return not admits(place, vehicle) or (street >= 0 and _is_barred(instance, street, vehicle))


def visits_to_move(plan: Plan, items: Collection[int], day: str) -> dict[str, dict[int, str]]:
    """For items to be served on a day: by new day, each item and the day that it leaves.

    An item takes the pattern with that day which is most like its own. If there is none, only
    its last visit moves.
    """
    moves, days = defaultdict[str, dict[int, str]](dict), item_days(plan)
    for item in days.keys() & set(items):
        current = days[item]
        fitting = [p for p in plan.instance.patterns.get(item, ()) if day in p]
        fitting = [pattern for pattern in fitting if len(pattern) == len(current)]
        if day in current or not fitting:
            moves[day][item] = day if day in current else current[-1]
            continue
        pattern = max(fitting, key=lambda pattern: len(set(pattern) & set(current)))
        left, gained = (
            [d for d in a if d not in b] for a, b in ((current, pattern), (pattern, current))
        )
        for old, new in zip(left, gained, strict=False):
            moves[new][item] = old
    return dict(moves)


def pinned_to_days(plan: Plan, items: Collection[int]) -> Plan:
    """Every later search serves these items on the days that they have now."""
    days = item_days(plan)
    pins = {item: {"days": "+".join(days[item])} for item in items if item in days}
    return replace(plan, instance=with_item_fields(plan.instance, pins))


def freed_of_days(plan: Plan, items: Collection[int]) -> Plan:
    """They keep their number of visits. A point keeps even a single one, so that it stays one."""
    instance, days, freed = plan.instance, item_days(plan), {}
    for item in items:
        visits = len(days.get(item, ())) or instance.items[item].visits
        if item < len(instance.streets):
            freed[item] = {"days": "", "visits": None if visits == 1 else visits}
        else:
            freed[item] = {"days": "", "visits": visits or 1}
    return replace(plan, instance=with_item_fields(instance, freed))
