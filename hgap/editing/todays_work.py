"""Make a network ask for what is done today, so that a saving is measured on the same work."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace

from hgap.editing.items import each_changed, with_item_fields
from hgap.editing.marking import without_pins
from hgap.model import Instance, NoPlanError, Street
from hgap.model.formatting import formats_of
from hgap.model.instance import total_demand
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import kerbside, with_stops
from hgap.model.skipping import length_of
from hgap.model.stops import count_of
from hgap.text.days import Pattern, patterns_in
from hgap.text.numbers import total
from hgap.text.phrases import count_text

DAYS_CHOSEN = "Today's days were not given, so a day was chosen for each round."
"""A baseline with this note has no days to set another plan's against."""


def unassigned(instance: Instance, assigned: Collection[int]) -> list[int]:
    """The items to serve that are not among those with a route, or a day, today."""
    items = enumerate(instance.items)
    return [index for index, item in items if item.needs_service and index not in assigned]


def routed(instance: Instance) -> set[int]:
    """The items that have a route today."""
    return {index for index, item in enumerate(instance.items) if item.route}


def dated(instance: Instance) -> set[int]:
    """The streets that have a day today, and all points, whose days may be their own affair."""
    count = len(instance.streets)
    return {index for index, item in enumerate(instance.items) if item.days or index >= count}


def has_todays_days(instance: Instance) -> bool:
    """Whether there is a week, and some work in it has days that `without_days` would free."""
    places = (one for one in instance.items if not (isinstance(one, Stop) and one.listed))
    return bool(instance.fleet.week) and any(one.days and one.needs_service for one in places)


def with_streets_routes(instance: Instance) -> Instance:
    """A stop that has no route is on its street's, also where its hours make it a point."""
    places = enumerate(instance.placed_points, len(instance.streets))
    routes = {
        item: {"route": instance.streets[street].route}
        for item, (street, point) in places
        if street >= 0 and not (point.listed or point.route)
    }
    return with_item_fields(instance, routes)


def without_work(instance: Instance, items: Collection[int]) -> Instance:
    """These streets may still be driven."""
    return with_item_fields(instance, {item: {"required": False} for item in items})


def without_days(instance: Instance) -> Instance:
    """Any day will do, for as many visits. The days of the table of points are rules, and stay.

    A stop that was a point only for its day is served with its street again.
    """

    def visits_of(place: Street | Stop) -> int:
        patterns = patterns_in(place.days, instance.fleet.day_one)
        return min(map(len, patterns), default=place.visits or 1)

    def freed(street: Street) -> Street:
        usual = visits_of(street)
        is_passed = street.needs_service and bool(street.stops and kerbside(street))

        def freed_stop(stop: Stop) -> Stop:
            if stop.listed or not stop.days:
                return stop
            is_usual = is_passed and visits_of(stop) == usual
            plain = replace(stop, days="", visits=None)
            return (
                plain if is_usual and not plain.is_point else replace(plain, visits=visits_of(stop))
            )

        stops = each_changed(street.stops, freed_stop)
        new = street if stops is street.stops else with_stops(street, stops)
        return replace(new, days="", visits=usual if usual > 1 else None) if street.days else new

    _ = without_pins(instance).patterns  # It refuses days that cannot be read.
    return replace(instance, streets=each_changed(instance.streets, freed))


def extent_text(instance: Instance, items: Collection[int]) -> str:
    """Give "31 streets (4.8 km)", or "31 streets (4.8 km, 620 stops) and 2 points"."""
    streets = [item for item in items if item < len(instance.streets)]
    amounts = formats_of(instance).distance(length_of(instance, streets))
    if stops := sum(count_of(kerbside(instance.streets[street])) for street in streets):
        amounts += f", {count_text(stops, 'stop')}"
    said = [f"{count_text(len(streets), 'street')} ({amounts})"] if streets or not items else []
    points = len(items) - len(streets)
    return " and ".join(said + ([count_text(points, "point")] if points else []))


def spans_days(pinned: Instance) -> bool:
    """Whether some round goes out on several days, which the one route of a pin cannot."""
    try:
        _ = pinned.patterns
    except NoPlanError:
        return True
    return False


def round_days(pinned: Instance) -> dict[int, Pattern]:
    """The days of each pinned item. One that has a choice takes those of most of its round.

    Where a whole round has a choice, it takes the days with the least work so far.
    """
    choices, days, taken = without_pins(pinned).patterns, dict[int, Pattern](), Counter[str]()
    for items in pinned.pins.values():
        usual = Counter[str]()
        for item in sorted(items, key=lambda item: len(choices[item])):
            days[item] = max(
                choices[item],
                key=lambda one: (sum(usual[day] for day in one), -sum(taken[day] for day in one)),
            )
            usual.update(days[item])
        taken += usual
    return days


def todays_capacity(pinned: Instance) -> float | None:
    """The load of the fullest of today's routes, which are the pins.

    None if some rule limits a route already. Otherwise a new plan would give one vehicle all the
    work, and call that a saving.
    """
    fleet, types = pinned.fleet, pinned.available_types
    is_limited = all(
        vehicle.shift or (min(pinned.limits_of(vehicle)) < math.inf and not pinned.sites)
        for vehicle in types
    )
    served = [item for item, passes in enumerate(pinned.item_passes) if passes]
    cycled = dict(fleet.cycle)
    is_limited = is_limited or all(pinned.items[item].priority in cycled for item in served)
    if is_limited or fleet.objective in ("longest", "priority"):
        return None
    # Here a capacity would not be that of a whole route.
    if pinned.sites or pinned.capacity is not None or fleet.demand_per_day:
        return None
    days = round_days(pinned) if spans_days(pinned) else {}
    rounds = defaultdict[tuple[str, str], list[float]](list)
    for name, items in pinned.pins.items():
        for item in items:
            for day in days.get(item, ("",)):
                rounds[name, day] += _pass_loads(pinned, item)
    if len(rounds) < 2:
        return None
    most = max(*map(total, rounds.values()), *(max(_pass_loads(pinned, item)) for item in served))
    if all(vehicle.count for vehicle in types):
        routes = sum(vehicle.count or 0 for vehicle in types) * max(1, len(fleet.week))
        if routes < len(rounds) or routes * most < total_demand(pinned):
            return None
    return most or None


def _pass_loads(instance: Instance, item: int) -> list[float]:
    return [instance.workload(item, part).demand for part in range(instance.item_passes[item])]


def with_capacity(instance: Instance, capacity: float | None) -> Instance:
    return instance if capacity is None else replace(instance, capacity=capacity)
