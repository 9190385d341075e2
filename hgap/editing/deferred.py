"""Rules that would make a stop a point, kept aside while the fleet gives them no meaning.

Until then it is served by passing it. Hours wait for speeds and a start time, days and visits for a
week, and `only` for vehicle types.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from hgap.editing.stops import StopIndex, gathered, identity, indexed_stops, with_changes
from hgap.model import Instance
from hgap.model.roads.stop import Stop
from hgap.model.stops import NO_STREET
from hgap.text.days import UnclearDay, patterns_in
from hgap.text.phrases import count_text, list_some
from hgap.text.times import Time, UnclearTime, since_start

HOURS = ("earliest", "latest")
UNSET: Mapping[str, Any] = dict.fromkeys((*HOURS, "visits")) | {"days": "", "only": ()}
UNUSED_FOR_NOW = "Unused for now"
"""Marks the notes on such rules, which go once no stop waits."""
_ON_THE_CLOCK = re.compile(r"\s*(?!00)\d\d:\d\d")


def deferring(rules: Mapping[str, Any]) -> tuple[tuple[str, str], ...]:
    """`Stop.deferred`, for these values of its fields."""
    return tuple(
        (name, "|".join(value) if name == "only" else str(value))
        for name, value in rules.items()
        if value
    )


def can_keep(instance: Instance, hours: Iterable[Time | None]) -> bool:
    """Whether the fleet gives a meaning to the hours of one file, where "07:00" is on the clock."""
    if instance.start is not None:
        return instance.timed
    for text in {time for time in hours if isinstance(time, str)}:
        try:
            since_start(text, instance.timed, None)
        except UnclearTime:
            return False
        if _ON_THE_CLOCK.match(text):
            return False
    return True


@lru_cache(1024)
def days_meaning(days: str, visits: int | None) -> Hashable:
    """The same for "Mon" and "Monday"."""
    try:
        return frozenset(patterns_in(days)) or visits or 1
    except UnclearDay:
        return days.casefold()


def with_rules_in_force(instance: Instance) -> tuple[Instance, list[str]]:
    """Make a point of each stop whose deferred rules now have a meaning, and say so."""
    if not any(stop.deferred for street in instance.streets for stop in street.stops):
        return instance, []
    waiting: dict[Hashable, dict[StopIndex, Stop]] = defaultdict(dict)
    for index, stop in indexed_stops(instance):
        if stop.deferred:
            waiting[identity(stop)][index] = stop
    kinds = {stop.deferred for shares in waiting.values() for stop in shares.values()}
    has_hours = can_keep(instance, (t for kind in kinds for name, t in kind if name in HOURS))
    changed: dict[StopIndex, Stop | None] = {}
    points = []
    for shares in waiting.values():
        lead = min(shares, key=lambda index: shares[index].continued)
        stop = shares[lead]
        later = () if has_hours else HOURS
        rules = {name: text for name, text in stop.deferred if name not in later}
        if rules and lead.street != NO_STREET and _needs_a_visit(instance, rules, shares):
            fields = {n: _value(n, text) for n, text in rules.items() if not getattr(stop, n)}
            left = tuple(pair for pair in stop.deferred if pair[0] in later)
            is_chosen = stop.is_point or instance.streets[lead.street].required
            fields |= {"deferred": left, "required": stop.required and is_chosen}
            point = replace(gathered([*shares.values()]), **fields)
            changed |= dict.fromkeys(shares) | {lead: point}
            points += [] if stop.is_point else [point.label]
    if not changed:
        return instance, []
    instance = with_changes(instance, changed)
    if not any(stop.deferred for _, stop in indexed_stops(instance)):
        notes = tuple(note for note in instance.notes if UNUSED_FOR_NOW not in note)
        instance = replace(instance, notes=notes)
    said = (
        f"The hours, days or vehicles of {count_text(len(points), 'stop')} now count, so each is "
        f"visited as a point: {list_some(points)}."
    )
    return instance, [said] if points else []


def _needs_a_visit(
    instance: Instance, rules: Mapping[str, str], shares: Collection[StopIndex]
) -> bool:
    if rules.keys() & HOURS or ("only" in rules and instance.fleet.types):
        return True
    if not (instance.fleet.week and rules.keys() & {"days", "visits"}):
        return False
    own = days_meaning(rules.get("days", ""), int(rules.get("visits", 0)))
    streets = (instance.streets[index.street] for index in shares if index.street != NO_STREET)
    return any(days_meaning(street.days, street.visits) != own for street in streets)


def _value(name: str, text: str) -> Any:
    return int(text) if name == "visits" else text
