"""The record of who served each street and when, as a claim calls for it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import tzinfo
from typing import NamedTuple

from hgap.io.driven import moment_text
from hgap.io.export.landmarks import Landmarks
from hgap.io.export.turn_by_turn import compass_point, is_mapped
from hgap.io.tables.csv_text import csv_bytes
from hgap.model import Instance
from hgap.model.caching import per_network
from hgap.model.roads.geometry import offset
from hgap.text.phrases import list_some
from hgap.tracking.driven import Pass
from hgap.tracking.sources import Evidence, Source, span_of
from hgap.tracking.tally import Tally

HEADER = (
    *("street", "point", "name", "between", "priority", "state", "action", "vehicle", "route"),
    *("direction", "start", "end", "time_zone", "source", "basis"),
)
NO_ZONE = "as in the log, which names none"
SOURCES: dict[Source, tuple[str, str]] = {
    "log": ("GPS log", "The fixes give the street and the time, and the log says if it served."),
    "log without states": (
        "GPS log",
        "The fixes give the street and the time. The log does not say if it served, so that is "
        "assumed.",
    ),
    "phone": (
        "driver's phone",
        "The driver's page marked this line of the route as done. It served as planned, and the "
        "line's time is shared out among its streets.",
    ),
    "example": ("made-up example", "This is simulated. No vehicle drove it."),
}
"""The name of each, and what it proves."""


class Record(NamedTuple):
    tally: Tally
    evidence: Evidence
    logs: Sequence[str]
    """The names of the files."""


def zone_text(zone: tzinfo | None) -> str:
    """Give "America/New_York", "UTC" or "UTC+01:00", each of which reads back as that zone."""
    return str(zone) if zone else NO_ZONE


def record_csv(record: Record, items: Iterable[int] | None = None) -> bytes:
    """A row for each pass, and one for each street or point with none. Or of these items alone."""
    tally = record.tally
    if items is None:
        instance = tally.account.instance
        due = {*tally.account.by_item, *instance.skipped}
        items = [i for i in range(len(instance.items)) if i in due or tally.passes_at(i)]
    return csv_bytes([HEADER, *_rows(record, items)])


def _rows(record: Record, items: Iterable[int]) -> Iterator[Sequence[str | float | None]]:
    tally, evidence, logs = record
    instance, driven, zone = tally.account.instance, evidence.driven, evidence.driven.zone
    plan = tally.schedule and tally.schedule.plan
    titles = {number: plan.title(i) for i, number in enumerate(plan.numbers)} if plan else {}
    names = {source: name for source, (name, _) in SOURCES.items()}
    names |= {s: f"{name}: {list_some(logs)}" for s, name in names.items() if s.startswith("log")}
    every = "; ".join(sorted({names[evidence.source_of(one)] for one in driven.passes}))
    first, last = (moment_text(time, zone) for time in span_of(driven))
    silence = f"No pass from end to end is known between {first} and {last}."
    skipped = set(instance.skipped)
    for item in items:
        place, point = instance.items[item], item - len(instance.streets)
        street = item if point < 0 else instance.placed_points[point][0]
        about = (
            *(street + 1 or None, point + 1 if point >= 0 else None, place.name),
            between_text(instance, street) if street >= 0 else "",
            *(
                place.priority,
                tally.standing_of(item) or ("skipped" if item in skipped else "no work"),
            ),
        )
        if not (passes := tally.passes_at(item)):
            yield *about, "none", *[None] * 5, zone_text(zone), every, silence
        for one in passes:
            source, route = evidence.source_of(one), titles.get(driven.routes.get(one.vehicle, 0))
            yield (
                *(*about, one.action if point < 0 else "visit", one.vehicle, route),
                direction_text(instance, one),
                *(moment_text(time, zone) for time in (one.start, one.end)),
                *(zone_text(zone), names[source], SOURCES[source][1]),
            )


def between_text(instance: Instance, index: int) -> str:
    """Give "Ash Road to Oak Close", or where streets have no names, the junctions."""
    street, landmarks = instance.streets[index], _landmarks(instance)
    return landmarks.stretch([index]) if landmarks else f"{street.tail} to {street.head}"


def direction_text(instance: Instance, one: Pass) -> str:
    """Give "north-east", or off the map "towards B"."""
    street = instance.streets[one.street]
    start, end = (street.tail, street.head) if one.forward else (street.head, street.tail)
    if start == end:
        return "round the loop"
    if not (instance.geographic and _is_mapped(instance)):
        return f"towards {end}"
    east, north = offset(instance.coordinates[start], instance.coordinates[end], True)
    return compass_point(math.degrees(math.atan2(north, east)))


_is_mapped = per_network(is_mapped)


@per_network
def _landmarks(instance: Instance) -> Landmarks | None:
    """With few names, the search for each street's nearest would cross the whole network."""
    named = [street.name for street in instance.streets if street.name]
    is_named = len(set(named)) > 1 and 10 * len(named) > len(instance.streets)
    return Landmarks(instance) if is_named else None
