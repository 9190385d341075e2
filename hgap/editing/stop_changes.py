"""The stops that change their route or their day between two plans."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from hgap.editing.stops import identity
from hgap.model import Plan
from hgap.model.roads.stop import Stop
from hgap.model.stop_totals import Counts, calls_in
from hgap.model.stops import counts_stops, stops_of


class StopChanges(NamedTuple):
    """Points count among the stops here."""

    common: int = 0
    """Those that both plans serve."""
    rerouted: int = 0
    redated: int = 0
    is_same_work: bool = False
    """Both plans serve the same stops, and each as often."""
    points: int = 0
    """How many of the common ones are points in the later plan."""


def stop_changes(before: Plan, after: Plan, successors: Mapping[int, int]) -> StopChanges:
    """A stop is known by its row, so it may be a point in one plan and not in the other."""
    if not (counts_stops(before.instance) and counts_stops(after.instance)):
        return StopChanges()
    then, now = _routes_by_stop(before), _routes_by_stop(after)
    common = then.keys() & now.keys()
    pairs = [(tuple(then[stop]), tuple(now[stop])) for stop in common]
    # Most stops have the same routes as many others.
    verdicts = {
        (old, new): (
            not {successors.get(route) for route in old} >= set(new),
            {before.routes[i].day for i in old} != {after.routes[i].day for i in new},
        )
        for old, new in set(pairs)
    }
    has_weeks = bool(before.instance.fleet.week and after.instance.fleet.week)
    return StopChanges(
        len(common),
        sum(verdicts[pair][0] for pair in pairs),
        sum(verdicts[pair][1] for pair in pairs) if has_weeks else 0,
        len(then) == len(now) == len(common) > 0 and all(len(a) == len(b) for a, b in pairs),
        sum(_identity(point) in common for point in after.instance.points if not point.continued),
    )


def stops_by_route(plan: Plan) -> dict[str, Counts]:
    """The stops and points on each route, by its title."""
    counts = (calls_in(plan.instance, route.steps) for route in plan.routes)
    return {plan.title(index): count for index, count in enumerate(counts)}


def _routes_by_stop(plan: Plan) -> dict[Hashable, list[int]]:
    routes = defaultdict[Hashable, list[int]](list)
    for index, route in enumerate(plan.routes):
        for step in route.steps:
            for stop in stops_of(plan.instance, step):
                if not stop.continued:
                    routes[_identity(stop)].append(index)
    return routes


def _identity(stop: Stop) -> Hashable:
    """One that comes from no file is known only within its own network."""
    return identity(stop) if stop.number or stop.id else id(stop)
