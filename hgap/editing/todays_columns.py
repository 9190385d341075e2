"""Today's routes or days, from a column of the streets or of the stops."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from hgap.editing.changes import column_values, set_each, streets_by_attribute
from hgap.editing.items import each_changed, with_each_stop
from hgap.editing.marking import without_pins
from hgap.editing.todays_work import with_streets_routes
from hgap.model import Instance, Street
from hgap.model.caching import per_instance
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import kerbside, with_stops
from hgap.model.stops import all_stops
from hgap.text.days import UnclearDay, patterns_in

Reader = Callable[[str], str]
"""Gives what a cell names, or nothing."""


class Column(NamedTuple):
    header: str
    of_stops: bool = False


@per_instance
def value_counts(instance: Instance) -> dict[Column, int]:
    """How many distinct values each column has."""
    values = defaultdict(set)
    for _, stop in all_stops(instance):
        for header, cell in stop.attributes.items():
            values[header].add(cell)
    counts = {Column(header, True): len(cells) for header, cells in values.items()}
    return counts | {Column(name): len(v) for name, v in streets_by_attribute(instance).items()}


def with_routes_from(instance: Instance, column: Column, read: Reader) -> Instance:
    """Pin each street and point to the route that a column names. Those with no value are free.

    A street takes the route of most of its stops.
    """
    if not column.of_stops:
        routes = column_values(instance, column.header, read)
        return with_streets_routes(set_each(without_pins(instance), "route", routes))
    read = cache(read)

    def route_of(stop: Stop) -> str:
        return read(stop.attributes.get(column.header, ""))

    votes = (Counter(filter(None, map(route_of, kerbside(street)))) for street in instance.streets)
    routes = {index: max(v, key=v.__getitem__, default="") for index, v in enumerate(votes)}
    pinned = with_each_stop(instance, lambda s: replace(s, route=route_of(s)) if s.is_point else s)
    return with_streets_routes(set_each(pinned, "route", routes))


def with_days_from(instance: Instance, column: Column, read: Reader) -> Instance:
    """Hold each street to the days that a column names. Those with no value stay as they are.

    A street takes the days of most of its stops, and a stop with others becomes a point.
    """
    if column.of_stops:
        read = cache(read)
        streets = each_changed(instance.streets, lambda s: _by_its_stops(s, column.header, read))
        held = replace(instance, streets=streets)
    else:
        days = column_values(instance, column.header, read)
        held = set_each(instance, "days", {index: text for index, text in days.items() if text})
    _ = without_pins(held).patterns  # It refuses days that cannot be read.
    return held


def with_days_of(instance: Instance, earlier: Instance) -> Instance:
    """Give back the days that streets and stops had before a column took their place."""

    def restored(new: Street, old: Street) -> Street:
        if any(stop.days for stop in old.stops):
            pairs = zip(new.stops, old.stops, strict=True)
            new = with_stops(
                new, (replace(a, days=b.days, visits=b.visits) if b.days else a for a, b in pairs)
            )
        return replace(new, days=old.days, visits=old.visits) if old.days else new

    return replace(instance, streets=tuple(map(restored, instance.streets, earlier.streets)))


def _by_its_stops(street: Street, header: str, read: Reader) -> Street:
    def days_of(stop: Stop) -> str:
        return "" if stop.listed else read(stop.attributes.get(header, ""))

    given = [*filter(None, map(days_of, kerbside(street)))]
    votes = Counter(map(_meaning, given))
    usual = max(given, key=lambda days: votes[_meaning(days)], default="")

    def held(stop: Stop) -> Stop:
        days = days_of(stop)
        is_own = days and (stop.is_point or _meaning(days) != _meaning(usual))
        return replace(stop, days=days) if is_own else stop

    stops = each_changed(street.stops, held)
    new = street if stops is street.stops else with_stops(street, stops)
    return replace(new, days=usual) if usual else new


@cache
def _meaning(days: str) -> Hashable:
    """The same for "Mon" and "Monday"."""
    try:
        return frozenset(patterns_in(days))
    except UnclearDay:
        return days.casefold()
