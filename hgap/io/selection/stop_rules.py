"""The days, the route and the priority that a street takes from its stops.

A town's households all have a day, and must not all become points for that.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from hgap.io.selection.sides import Spot
from hgap.io.selection.stop_file import StopFile
from hgap.model import Street
from hgap.text.days import UnclearDay, patterns_in
from hgap.text.phrases import count_text, list_some

_MOST_NAMED = 20
Placed = Mapping[int, Sequence[Spot]]
_Days = tuple[str, int | None]
"""The days as typed, and the number of visits."""


class Settled(NamedTuple):
    points: set[int]
    """The stops, by index, that are visited by themselves."""
    streets: dict[int, dict[str, Any]]
    """New values for the fields of some streets."""


def settle(streets: Sequence[Street], stops: StopFile, placed: Placed, notes: list[str]) -> Settled:
    """Stops with hours or a vehicle are points, and so are those whose days are not the usual."""
    fields = stops.columns.fields
    own = [fields[name] for name in ("earliest", "latest", "only") if name in fields]
    points = {stop for stop in placed if any(values[stop] for values in own)}
    if points:
        notes.append(
            "Visited as points, with hours or a vehicle of their own: "
            f"{stops.rows_text(sorted(points), _MOST_NAMED)}."
        )
    changes: dict[int, dict[str, Any]] = {}
    if fields.keys() & {"days", "visits"}:
        usual, odd = _days(streets, stops, _passed(placed, points))
        points |= odd
        kept = _passed(placed, points)
        changes = {i: {"days": d, "visits": n} for i, (d, n) in usual.items() if i in kept}
        notes += _notes_on_days(streets, stops, changes, sorted(odd))
    passed = _passed(placed, points) if fields.keys() & {"route", "priority"} else {}
    if "route" in fields:
        for index, route in _routes(stops, passed, notes).items():
            changes.setdefault(index, {})["route"] = route
    for index, some in passed.items() if "priority" in fields else ():
        if ranks := [rank for stop in some if (rank := fields["priority"][stop])]:
            changes.setdefault(index, {})["priority"] = min(ranks)
    if ranked := sum("priority" in change for change in changes.values()):
        notes.append(f"The priority of {count_text(ranked, 'street')} is the most urgent stop's.")
    return Settled(points, changes)


def _passed(placed: Placed, points: set[int]) -> dict[int, list[int]]:
    """The other stops along each street."""
    passed: dict[int, list[int]] = {}
    for stop, spots in placed.items():
        for spot in () if stop in points else spots:
            passed.setdefault(spot.street, []).append(stop)
    return passed


def _days(
    streets: Sequence[Street], stops: StopFile, passed: Mapping[int, Sequence[int]]
) -> tuple[dict[int, _Days], set[int]]:
    """The streets' new days, and the stops that have others.

    A stop that gives none stands for its street's present days, which also win a tie. So one school
    does not change the days of forty houses.
    """
    fields, count = stops.columns.fields, len(stops.rows)
    given = list(
        zip(fields.get("days", [""] * count), fields.get("visits", [None] * count), strict=True)
    )
    usual, odd = {}, set[int]()
    for index, some in passed.items():
        present = _meaning(streets[index].days, streets[index].visits)
        said = {stop: _meaning(*given[stop]) for stop in some if any(given[stop])}
        votes = Counter({present: len(some) - len(said)})
        votes.update(said.values())
        commonest = max(votes, key=votes.__getitem__)
        if commonest != present:
            usual[index] = next(given[stop] for stop in said if said[stop] == commonest)
        odd.update(stop for stop, meaning in said.items() if meaning != commonest)
    return usual, odd


@lru_cache(1024)
def _meaning(days: str, visits: int | None) -> Hashable:
    """The same for "Mon" and "Monday"."""
    try:
        return frozenset(patterns_in(days)) or visits or 1
    except UnclearDay:
        return days.casefold()


def _notes_on_days(
    streets: Sequence[Street], stops: StopFile, changed: Mapping[int, Any], odd: Sequence[int]
) -> list[str]:
    notes = []
    if changed:
        had = sum(bool(streets[index].days or streets[index].visits) for index in changed)
        notes.append(
            f"The days or visits of {count_text(len(changed), 'street')} are those of most of the "
            f"stops there{f', in place of their own on {had:,}' if had else ''}."
        )
    if odd:
        notes.append(
            "Visited as points, as their days or visits are not their street's: "
            f"{stops.rows_text(odd, _MOST_NAMED)}."
        )
    return notes


def _routes(
    stops: StopFile, passed: Mapping[int, Sequence[int]], notes: list[str]
) -> dict[int, str]:
    given, routes, odd = stops.columns.fields["route"], {}, set[int]()
    places = stops.columns.fields["source"]
    for index, some in passed.items():
        if votes := Counter(given[stop] for stop in some if given[stop]):
            routes[index] = max(votes, key=votes.__getitem__)
            odd.update(stop for stop in some if given[stop] not in ("", routes[index]))
    if odd:
        notes.append(
            "A street has the route of most of its stops, which differs from that of "
            f"{count_text(len(odd), 'stop')}: "
            f"{list_some([places[stop] for stop in sorted(odd)], _MOST_NAMED)}."
        )
    return routes
