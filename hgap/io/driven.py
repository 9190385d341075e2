"""The driven CSV, out and in: one row for each pass, by vehicle and in order."""

import math
from datetime import UTC, datetime, tzinfo
from functools import cache, partial
from operator import itemgetter

import numpy as np

from hgap.io.logs.rows import columns_of, headers_in
from hgap.io.logs.times import fixed_zone, read_times
from hgap.io.plan_rows import index_in
from hgap.io.quoting import quoted
from hgap.io.tables.cells import loose_id
from hgap.io.tables.csv_text import csv_bytes
from hgap.model import InputError, Instance
from hgap.text.numerals import readings
from hgap.tracking.driven import Driven, Pass

FORMAT = 1
_NEEDED = ("vehicle", "street", "from", "to", "action", "start", "end")
HEADER = (*_NEEDED[:5], "length", *_NEEDED[5:], "name", "route", "direction", "format")


def moment_text(time: float, zone: tzinfo | None) -> str:
    """ISO 8601, to the second, with the zone's offset if there is a zone."""
    moment = datetime.fromtimestamp(round(time), zone or UTC)
    return (moment if zone else moment.replace(tzinfo=None)).isoformat()


def driven_csv(instance: Instance, driven: Driven) -> bytes:
    """Write the driven CSV. Passes repeat their streets and minutes, so each is spelt once."""

    @cache
    def cells(*values: str | float | None) -> str:
        return csv_bytes([(*values, "")]).decode("utf-8-sig").removesuffix("\r\n")

    @cache
    def minute(number: int) -> tuple[str, str]:
        text = moment_text(60 * number, driven.zone)
        return text[:17], text[19:]

    def moment(time: float) -> str:
        number, seconds = divmod(round(time), 60)
        return f"{seconds:02}".join(minute(number))

    lines = [",".join(HEADER) + "\r\n"]
    for vehicle, index, forward, action, start, end in driven.passes:
        street = instance.streets[index]
        ends = (street.tail, street.head) if forward else (street.head, street.tail)
        lines.append(
            f"{cells(vehicle)}{cells(index + 1, *ends, action, street.cost_of(forward))}"
            f"{moment(start)},{moment(end)},{cells(street.name, driven.routes.get(vehicle))}"
            f"{'forward' if forward else 'backward'},{FORMAT}\r\n"
        )
    text = "".join(lines)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def read_driven(instance: Instance, data: bytes) -> Driven:
    """Read a driven CSV, or the same table in a workbook. Each pass must fit the network."""
    headers = headers_in(data, {name: [name] for name in HEADER}, {}, [])
    roles = headers[0].header.roles if headers else {}
    if missing := [name for name in _NEEDED if name not in roles]:
        raise InputError(
            f"What was driven has no column {quoted(missing[0])}. Give the CSV that hgap match "
            f"writes, with the columns {','.join(HEADER[:8])}."
        )
    numbers, read = columns_of(headers[0], list(roles.values()))
    cells = {role: read[header].cells() for role, header in roles.items()}
    if any(
        version > FORMAT
        for cell in cells.get("format", ())[:1]
        for version in readings(cell).values()
    ):
        raise InputError("What was driven was written by a newer HGAP. Update this one.")
    times, offsets = read_times(cells["start"] + cells["end"], "", [])
    starts, ends = times.reshape(2, -1).tolist()
    blanks = [""] * len(numbers)
    columns = [cells.get(name, blanks) for name in (*_NEEDED[:5], "direction", "route")]
    street_of = cache(partial(_street, instance))
    by_vehicle: dict[str, list[Pass]] = {}
    routes = {}
    for number, start, end, *row in zip(numbers.tolist(), starts, ends, *columns, strict=True):
        vehicle, street, tail, head, action, direction, route = row
        try:
            index, forward = street_of(street, tail, head, direction)
            if (action := action.lower()) not in ("serve", "deadhead"):
                raise InputError(f"the action is {quoted(action)}, but must be serve or deadhead")
            if math.isnan(start + end):
                raise InputError("the start and the end must be times such as 2026-01-15T04:30:00")
            if route and vehicle not in routes:
                if (place := index_in(route, 10**9)) is None:
                    raise InputError(f"the route is {quoted(route)}, but must be its number")
                routes[vehicle] = place + 1
        except InputError as error:
            raise InputError(f"In row {number} of what was driven, {error}.") from None
        by_vehicle.setdefault(vehicle, []).append(Pass(vehicle, index, forward, action, start, end))
    passes = (one for each in by_vehicle.values() for one in sorted(each, key=itemgetter(4, 5)))
    stated = offsets[~np.isnan(offsets)]
    return Driven(tuple(passes), routes, fixed_zone(stated[0]) if len(stated) else None)


def _street(instance: Instance, cell: str, tail: str, head: str, way: str) -> tuple[int, bool]:
    """Its index, and whether it was driven forward. Only `way` can tell that of a loop."""
    index = index_in(cell, len(instance.streets))
    if index is not None:
        street = instance.streets[index]
        if street.tail == street.head and loose_id(tail) == loose_id(head) == loose_id(street.tail):
            return index, way.lower() != "backward"
        for alike in (str, loose_id):
            said, ends = (alike(tail), alike(head)), (alike(street.tail), alike(street.head))
            if said in (ends, ends[::-1]):
                return index, said == ends
    raise InputError(
        f"this network has no street {quoted(cell)} from {quoted(tail)} to {quoted(head)}. "
        "Match the logs again, with this network and its flags"
    )
