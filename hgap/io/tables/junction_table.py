"""Coordinates for a street table: in its own columns, or in a table of junctions."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from hgap.io.attributes.columns import JUNCTION_ROLES, ColumnsNeeded, require_chosen, unused_note
from hgap.io.quoting import quoted
from hgap.io.tables.cells import loose_id
from hgap.io.tables.headers import Header, find_headers
from hgap.io.tables.sheets import Sheet
from hgap.io.tables.table import Table, read_table
from hgap.model import InputError, Point, limits
from hgap.text.numbers import LARGEST_AMOUNT
from hgap.text.phrases import count_text

Ends = Sequence[tuple[str, str]]
_DEGREES = ("lon", "lat")


class Positions(NamedTuple):
    """Where the junctions lie: all of them, or none."""

    points: dict[str, Point]
    geographic: bool = False


def axes(roles: Mapping[str, str], *prefixes: str) -> tuple[str, ...]:
    """The pair of coordinate roles that is there under every prefix, or ()."""
    for pair in (_DEGREES, ("x", "y")):
        if all(prefix + axis in roles for prefix in prefixes for axis in pair):
            return pair
    return ()


def find(sheets: Sequence[Sheet], columns: Mapping[str, str], *, needed: bool) -> Header | None:
    """The header of the junction table, if one of the sheets is that."""
    headers = find_headers(sheets, JUNCTION_ROLES, columns)
    for header in headers:
        if "id" in header.roles and axes(header.roles, ""):
            chosen_roles = {role: name for role, name in columns.items() if role in JUNCTION_ROLES}
            require_chosen(header.cells, chosen_roles, JUNCTION_ROLES)
            return header
    if not needed:
        return None
    if not headers:
        raise InputError("The junction table is empty. It needs the columns id, x and y.")
    roles = headers[0].roles
    wanted = ("id", *(_DEGREES if roles.keys() & set(_DEGREES) else ("x", "y")))
    raise ColumnsNeeded([role for role in wanted if role not in roles], headers[0].cells)


def from_table(header: Header, ends: Ends, crs: str | None, notes: list[str]) -> Positions:
    """Read a junction table. Junctions that no street touches are left out."""
    pair = axes(header.roles, "")
    try:
        table = read_table(header, pair[:1], limits.JUNCTIONS, notes)
        listed = _gather(zip(table["id"].cells, _points(table, "", pair), strict=True), notes)
    except InputError as error:
        raise InputError(f"Junction table: {error}") from None
    notes += [f"Junction table: {note}" for note in unused_note(table.unused)]
    used = {junction for both in ends for junction in both}
    spare = {loose_id(name): point for name, point in listed.items() if name not in used}
    matched = {name: spare[key] for name in used if (key := loose_id(name)) in spare}
    return _complete(matched | listed, ends, pair, crs, notes)


def from_columns(table: Table, ends: Ends, crs: str | None) -> Positions:
    """Read the coordinates that stand beside each street's ends."""
    pair = axes(table.header.roles, "from_", "to_")
    if not pair:
        return Positions({})
    points = zip(_points(table, "from_", pair), _points(table, "to_", pair), strict=True)
    placed = (
        end for ids, both in zip(ends, points, strict=True) for end in zip(ids, both, strict=True)
    )
    return _complete(_gather(placed, table.notes), ends, pair, crs, table.notes)


def number_ends(table: Table) -> list[tuple[str, str]]:
    """Make up ids for a table that gives only coordinates."""
    pair = axes(table.header.roles, "from_", "to_")
    ids: dict[Point | None, str] = {}
    ends = []
    tails, heads = _points(table, "from_", pair), _points(table, "to_", pair)
    for place, *points in zip(table.places, tails, heads, strict=True):
        if None in points:
            raise InputError(f"In {place}, a coordinate is missing. Fill it in.")
        tail, head = (ids.setdefault(point, str(len(ids) + 1)) for point in points)
        ends.append((tail, head))
    table.notes.append("There are no junction ids, so ends at the very same point were joined.")
    return ends


def _points(table: Table, prefix: str, pair: tuple[str, ...]) -> list[Point | None]:
    values = []
    for axis in pair:
        column = table[prefix + axis]
        if axis in _DEGREES:
            # Degrees never reach a thousand, so a mark in them is the decimal one.
            numbers = column.numbers("," if any("," in cell for cell in column.cells) else ".")
        else:
            numbers = table.numbers(prefix + axis)
        most = {"lon": 180, "lat": 90}.get(axis, LARGEST_AMOUNT)
        for cell, number in zip(column.cells, numbers, strict=True):
            if number and abs(number) > most:
                column.refuse(cell, f"but must be from -{most:g} to {most:g}")
        values.append(numbers)
    return [None if x is None or y is None else (x, y) for x, y in zip(*values, strict=True)]


def _gather(placed: Iterable[tuple[str, Point | None]], notes: list[str]) -> dict[str, Point]:
    points: dict[str, Point] = {}
    moved = {name: None for name, p in placed if p and points.setdefault(name, p) != p}
    if moved:
        notes.append(
            f"More than one position is given for {count_text(len(moved), 'junction')}, such as "
            f"{quoted(next(iter(moved)))}. The first is used."
        )
    return points


def _complete(
    listed: dict[str, Point], ends: Ends, pair: tuple[str, ...], crs: str | None, notes: list[str]
) -> Positions:
    junctions = dict.fromkeys(junction for both in ends for junction in both)
    if missing := [junction for junction in junctions if junction not in listed]:
        notes.append(
            f"There is no position for {count_text(len(missing), 'junction')}, such as "
            f"{quoted(missing[0])}, so no coordinates are used. Give every junction one."
        )
        return Positions({})
    points = {junction: listed[junction] for junction in junctions}
    if pair == _DEGREES or crs is None:
        return Positions(points, pair == _DEGREES)

    import numpy as np

    from hgap.io.maps.projection import is_geographic, to_degrees

    if not is_geographic(crs):
        return Positions(points)
    degrees, _ = to_degrees(np.array(list(points.values())), crs)
    return Positions({j: (x, y) for j, (x, y) in zip(points, degrees.tolist(), strict=True)}, True)
