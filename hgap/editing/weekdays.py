"""Choose where streets go on another day, and hold them to their days."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from hgap.editing.changes import set_each
from hgap.editing.layout import positions
from hgap.model import Plan, Route
from hgap.model.rules.access import why_barred
from hgap.model.rules.week import street_days


def taker_on(plan: Plan, streets: Collection[int], day: str) -> int | Route:
    """The index of the day's unlocked route that serves nearest to these streets, or a new one.

    A route whose vehicle may not enter them comes last.
    """
    instance, spots = plan.instance, positions(plan.instance)
    centre = np.mean([spots[instance.streets[street].tail] for street in streets], axis=0)

    def gap(junctions: list[str]) -> float:
        return float(np.hypot(*(np.array([spots[j] for j in junctions]) - centre).T).min())

    def drawbacks(route: Route) -> tuple[bool, float]:
        vehicle = instance.vehicle_of(route)
        is_barred = any(
            why_barred(instance, instance.streets[street], vehicle) for street in streets
        )
        return is_barred, gap([instance.streets[street].tail for street in route.streets])

    takers = {
        index: drawbacks(route)
        for index, route in enumerate(plan.routes)
        if route.day == day and route.streets and not route.locked
    }
    if takers:
        return min(takers, key=takers.__getitem__)
    depot = min((vehicle.depot for vehicle in instance.vehicle_types), key=lambda yard: gap([yard]))
    return Route(depot, (), day=day)


def visits_to_move(plan: Plan, streets: Collection[int], day: str) -> dict[str, dict[int, str]]:
    """For streets to be served on a day: by new day, each street and the day that it leaves.

    A street takes the pattern with that day which is most like its own. If there is none, only
    its last visit moves.
    """
    moves, days = defaultdict[str, dict[int, str]](dict), street_days(plan)
    for street in days.keys() & set(streets):
        current = days[street]
        fitting = [p for p in plan.instance.patterns.get(street, ()) if day in p]
        fitting = [pattern for pattern in fitting if len(pattern) == len(current)]
        if day in current or not fitting:
            moves[day][street] = day if day in current else current[-1]
            continue
        pattern = max(fitting, key=lambda pattern: len(set(pattern) & set(current)))
        left, gained = (
            [d for d in a if d not in b] for a, b in ((current, pattern), (pattern, current))
        )
        for old, new in zip(left, gained, strict=False):
            moves[new][street] = old
    return dict(moves)


def pinned_to_days(plan: Plan, streets: Collection[int]) -> Plan:
    """Every later search serves these streets on the days that they have now."""
    days = street_days(plan)
    pins = {street: "+".join(days[street]) for street in streets if street in days}
    return replace(plan, instance=set_each(plan.instance, "days", pins))


def freed_of_days(plan: Plan, streets: Collection[int]) -> Plan:
    """They keep their number of visits."""
    days, edited = street_days(plan), list(plan.instance.streets)
    for index in streets:
        visits = len(days.get(index, ())) or edited[index].visits
        edited[index] = replace(edited[index], days="", visits=None if visits == 1 else visits)
    return replace(plan, instance=replace(plan.instance, streets=tuple(edited)))
