"""A week as one network for each day, for rounds that go out on several days under one name."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from hgap.editing.items import with_item_fields
from hgap.editing.layout import positions
from hgap.editing.marking import without_pins
from hgap.editing.todays_work import round_days
from hgap.model import Instance, Street
from hgap.model.roads.stop import Stop
from hgap.model.rules.priorities import priorities
from hgap.model.rules.week import days_of_demand
from hgap.text.days import Pattern
from hgap.text.numbers import tidy


def each_day(pinned: Instance) -> dict[str, Instance]:
    """Each day that has work, with only that work. Its pins say the day too, where that varies."""
    days = round_days(pinned)
    outings = {(pinned.items[item].route, day) for item in days for day in days[item]}
    counts = Counter(name for name, _ in outings)
    days |= _nearest_days(pinned, days)
    gaps = {item: days_of_demand(pinned, pattern) for item, pattern in days.items()}

    def fields(item: int, day: str) -> dict[str, Any]:
        if day not in days[item]:
            return {"required": False}
        place = pinned.items[item]
        name = f"{place.route} {day}" if counts[place.route] > 1 else place.route
        return {"route": name} | _built_up(place, gaps[item][day])

    one_day = replace(pinned, fleet=replace(pinned.fleet, week=(), demand_per_day=False))
    worked = {day for pattern in days.values() for day in pattern}
    return {
        day: _rankable(with_item_fields(one_day, {item: fields(item, day) for item in days}))
        for day in pinned.fleet.week
        if day in worked
    }


def _rankable(day: Instance) -> Instance:
    """A day may have none of the week's priorities."""
    if day.fleet.objective == "priority" and not priorities(day):
        return replace(day, fleet=replace(day.fleet, objective="total"))
    return day


def _nearest_days(pinned: Instance, known: Mapping[int, Pattern]) -> dict[int, Pattern]:
    """Each item with no round takes the days on which some round comes nearest."""
    choices = without_pins(pinned).patterns
    if not (items := sorted(choices.keys() - known.keys())):
        return {}
    spots = positions(pinned)
    places = [spots[pinned.junction_of(item)] for item in items]
    gaps = {}
    for day in pinned.fleet.week:
        served = [spots[pinned.junction_of(item)] for item in known if day in known[item]]
        gaps[day] = KDTree(served).query(places)[0] if served else np.full(len(items), np.inf)
    return {
        item: min(choices[item], key=lambda pattern: sum(gaps[day][row] for day in pattern))
        for row, item in enumerate(items)
    }


def _built_up(place: Street | Stop, days: int) -> dict[str, Any]:
    """Its fields with so many days' demand."""
    if days == 1:
        return {}
    demands = tuple((name, tidy(amount * days)) for name, amount in place.demands)
    fields: dict[str, Any] = {"demand": tidy(place.demand * days), "demands": demands}
    if isinstance(place, Street):
        fields["demand_left"] = tidy(place.demand_left * days)
        fields["demand_right"] = tidy(place.demand_right * days)
        stops = (s if s.is_point else replace(s, **_built_up(s, days)) for s in place.stops)
        fields["stops"] = tuple(stops)
    return fields
