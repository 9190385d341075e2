"""The days, the route, the priority and the value that a street takes from its stops.

A town's households all have a day, and must not all become points for that.
"""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from hgap.editing.deferred import HOURS, UNSET, UNUSED_FOR_NOW, can_keep, days_meaning
from hgap.io.selection.sides import Spot
from hgap.io.selection.stop_file import StopFile
from hgap.model import Fleet, InputError, Instance, Street
from hgap.text.numbers import total
from hgap.text.phrases import count_text, list_some
from hgap.text.times import Time

_MOST_NAMED = 20
Placed = Mapping[int, Sequence[Spot]]
_Days = tuple[str, int | None]
"""The days as typed, and the number of visits."""


class Settled(NamedTuple):
    points: set[int]
    """The stops, by index, that are visited by themselves."""
    waiting: set[int]
    """Those that have rules to defer. A point may, if they are its hours."""
    deferred: Collection[str]
    """The fields that even a point must defer."""
    streets: dict[int, dict[str, Any]]
    """New values for the fields of some streets."""


def settle(
    instance: Instance,
    stops: StopFile,
    placed: Placed,
    with_fleet: Callable[[Instance], Instance],
    notes: list[str],
) -> Settled:
    """Stops with hours or a vehicle are points, and so are those whose days are not the usual.

    They wait to become so while the fleet gives that rule no meaning.
    """
    fields, streets = stops.columns.fields, instance.streets
    if fields.keys() & UNSET:
        with suppress(InputError):
            instance = with_fleet(instance)
    points, waiting = set[int](), set[int]()

    def sort_out(some: set[int], what: str, roles: Sequence[str], lack: str) -> None:
        (waiting if lack else points).update(some)
        rows = stops.rows_text(sorted(some), _MOST_NAMED) if some else ""
        if some and lack:
            notes.append(
                f"{UNUSED_FOR_NOW} are the {what} of {rows}. To visit such stops as points, {lack} "
                "on the command line)."
            )
        elif some:
            off = " ".join(f"--column stops.{role}=" for role in roles if role in fields)
            notes.append(
                f"Visited as points, for their {what}: {rows}. To serve them with their streets, "
                f"read no such column ({off} on the command line)."
            )

    def having(roles: Sequence[str]) -> set[int]:
        return {stop for role in roles if role in fields for stop in placed if fields[role][stop]}

    hours = [fields[role][stop] for role in HOURS if role in fields for stop in placed]
    lack = "" if can_keep(instance, hours) else _lack_for_hours(instance, hours)
    sort_out(having(HOURS), "hours", HOURS, lack)
    no_types = "" if instance.fleet.types else "list the vehicle types (--fleet"
    sort_out(having(["only"]), "vehicle types", ["only"], no_types)
    changes: dict[int, dict[str, Any]] = {}
    if fields.keys() & {"days", "visits"}:
        usual, odd = _days(streets, stops, _passed(placed, points))
        no_week = "" if instance.fleet.week else "give the working days (--week"
        kept = _passed(placed, points if no_week else points | odd)
        changes = {i: {"days": d, "visits": n} for i, (d, n) in usual.items() if i in kept}
        notes += _notes_on_days(streets, changes)
        sort_out(odd, "differing days or visits", ["days", "visits"], no_week)
    passed = _passed(placed, points) if fields.keys() & {"route", "priority"} else {}
    if "route" in fields:
        for index, route in _routes(stops, passed, notes).items():
            changes.setdefault(index, {})["route"] = route
    for index, some in passed.items() if "priority" in fields else ():
        if ranks := [rank for stop in some if (rank := fields["priority"][stop])]:
            changes.setdefault(index, {})["priority"] = min(ranks)
    if ranked := sum("priority" in change for change in changes.values()):
        notes.append(f"The priority of {count_text(ranked, 'street')} is the most urgent stop's.")
    for index, value in _values(stops, placed, points).items() if "value" in fields else ():
        changes.setdefault(index, {})["value"] = value
    return Settled(points, waiting, HOURS if lack else (), changes)


def _values(stops: StopFile, placed: Placed, points: set[int]) -> dict[int, float]:
    """A street is worth its stops together. One that lies on several is shared among them."""
    given = stops.columns.fields["value"]
    return {
        index: round(total((given[stop] or 0) / len(placed[stop]) for stop in some), 6)
        for index, some in _passed(placed, points).items()
        if any(given[stop] is not None for stop in some)
    }


def _lack_for_hours(instance: Instance, hours: Sequence[Time | None]) -> str:
    if instance.timed:
        return "say when the routes leave (--start-time"
    if can_keep(replace(instance, fleet=Fleet(drive_speed=1)), hours):
        return "set a driving speed (--drive-speed"
    return "set a driving speed and a start time (--drive-speed and --start-time"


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
        present = days_meaning(streets[index].days, streets[index].visits)
        said = {stop: days_meaning(*given[stop]) for stop in some if any(given[stop])}
        votes = Counter({present: len(some) - len(said)})
        votes.update(said.values())
        commonest = max(votes, key=votes.__getitem__)
        if commonest != present:
            usual[index] = next(given[stop] for stop in said if said[stop] == commonest)
        odd.update(stop for stop, meaning in said.items() if meaning != commonest)
    return usual, odd


def _notes_on_days(streets: Sequence[Street], changed: Collection[int]) -> list[str]:
    had = sum(bool(streets[index].days or streets[index].visits) for index in changed)
    note = (
        f"The days or visits of {count_text(len(changed), 'street')} are those of most of the "
        f"stops there{f', in place of their own on {had:,}' if had else ''}."
    )
    return [note] if changed else []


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
