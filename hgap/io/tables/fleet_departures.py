"""The fleet table's columns that say where a vehicle sets off, when, and with what.

"Start", "available" and "load" are also words for a depot, a count and a capacity. They are read
as those in a table that has no other such column.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import islice
from typing import Any

from hgap.io.attributes.columns import Synonyms, fitting_headers, names_a_load
from hgap.io.attributes.load_names import load_name
from hgap.io.attributes.records import Records
from hgap.io.attributes.service_rules import read_times
from hgap.io.junction_names import junction_named, site_named
from hgap.io.quoting import quoted
from hgap.io.tables.cells import NO_VALUE
from hgap.io.tables.fleet_amounts import read_amounts, read_capacities
from hgap.io.tables.headers import Header
from hgap.io.tables.sheets import filled_rows
from hgap.io.tables.table import Table
from hgap.model import InputError, Instance
from hgap.text.formats import Formats
from hgap.text.numerals import readings
from hgap.text.times import Time, is_a_time, is_bare_number

AT_HOME = (*NO_VALUE, "depot", "home")
ROLES: Synonyms = {
    "start": ["start", "startsat", "startjunction"],
    "available": ["available", "availablefrom"],
    "load": ["load", "startload", "loadatstart"],
    "load:NAME": [],
}
_ENOUGH_ROWS = 1000
_DATE = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}( .*)?")
_OF_THE_CLOCK = re.compile(r"(?i):|[ap]\.?m\.?$")


def with_headers_settled(header: Header, chosen: Mapping[str, str], notes: list[str]) -> Header:
    """Settle what those three mean. A longer header, such as "Available from", leaves no doubt."""
    roles = dict(header.roles)
    cells = {
        role: _cells(header, role)
        for role in ROLES
        if role not in chosen and fitting_headers([roles.get(role, "")], [role])
    }

    def may_stand_in(role: str, other: str) -> bool:
        return role in cells and other not in (*roles, *chosen)

    def drop(role: str, is_other: Callable[[str], bool]) -> None:
        if role in roles and cells.get(role) and all(map(is_other, cells[role])):
            del roles[role]

    if may_stand_in("available", "count") and not any(map(_is_clearly_a_time, cells["available"])):
        roles["count"] = roles.pop("available")
    # An export may say under such a header on which days, at what hour, or what is carried.
    drop("available", lambda cell: not is_a_time(cell))
    drop("start", lambda cell: "depot" in roles and _is_a_moment(cell))
    is_out = "available" in roles or {"start", "depot"} <= roles.keys()
    if may_stand_in("load", "capacity") and not is_out:
        roles["capacity"] = roles.pop("load")
        notes.append(
            f"Read the capacity from {quoted(roles['capacity'])}. If that is what a vehicle holds "
            'as it sets off, call the column "load at start".'
        )
    drop("load", lambda cell: not any(map(str.isdigit, cell)))
    return header._replace(roles=roles)


def _cells(header: Header, role: str) -> list[str]:
    """The filled ones among the first of a column, since the rows are not read yet."""
    place = header.cells.index(header.roles[role])
    below = (row for number, row in filled_rows(header.sheet) if number > header.row)
    cells = (row[place] for row in islice(below, _ENOUGH_ROWS) if place < len(row))
    return [cell for cell in cells if cell.casefold() not in NO_VALUE]


def _is_clearly_a_time(cell: str) -> bool:
    return is_a_time(cell) and not readings(cell)


def _is_a_moment(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell) or (_OF_THE_CLOCK.search(cell) and is_a_time(cell)))


def with_start_settled(table: Table, instance: Instance) -> Table:
    """With no column of depots, "start" is that, unless the one depot needs none."""
    if "depot" in table or "start" not in table:
        return table
    depots = instance.depots
    if len(depots) == 1:
        places = (cell for cell in table["start"].cells if cell)
        if any(junction_named(instance, cell, depots) not in depots for cell in places):
            return table
    roles = table.header.roles.items()
    return table.with_roles({"depot" if role == "start" else role: cell for role, cell in roles})


def read_departures(
    table: Table, instance: Instance, depots: Sequence[str], formats: Formats, units: dict[str, str]
) -> dict[str, Sequence[Any]]:
    """Each row's values for those fields of `VehicleType` that the table has."""
    columns: dict[str, Sequence[Any]] = {}
    if "start" in table:
        cells = zip(table["start"].cells, depots, strict=True)
        columns["start"] = [_start(table, cell, instance, depot) for cell, depot in cells]
    if "available" in table:
        columns["available"] = _times(table, formats)
    if "load" in table:
        columns["load"] = read_amounts(table, "load", formats)
    held: list[dict[str, float]] = [{} for _ in table.rows]
    for role in (role for role in table.header.roles if names_a_load(role, "load")):
        name = load_name(role.partition(":")[2], instance.load_names)
        amounts = read_capacities(table, role, name, units, miles=formats.miles)
        for row, amount in zip(held, amounts, strict=True):
            row.update({name: amount} if amount else {})
    return columns | {"loads": held}


def _start(table: Table, cell: str, instance: Instance, depot: str) -> str:
    if cell not in instance.junctions and cell.casefold() in AT_HOME:
        return ""
    try:
        start = site_named(instance, cell, [depot], table.notes, "start")
    except InputError as error:
        raise InputError(f"In {table.places[table['start'].cells.index(cell)]}: {error}") from None
    if start is None:
        how = ", a crossing, a position as @latitude,longitude" if instance.geographic else ""
        table["start"].refuse(cell, f"but must be a junction{how}, or empty for its depot")
    return start


def _times(table: Table, formats: Formats) -> list[Time | None]:
    column = table["available"]
    records = Records("table", table.records(()), table.places, [column.header], table.numbers_in)
    times = [
        None if time and readings(time).get(".") == 0 and time != "0000" else time
        for time in read_times(records, column)
    ]
    if example := next(filter(is_bare_number, times), None):
        unit = "hours" if formats.timed else "in the unit of the costs"
        table.notes.append(
            f"The column {quoted(column.header)} is when a vehicle sets off, and its {example} is "
            f"{unit}. If it is a number of vehicles, rename it."
        )
    return list(times)
