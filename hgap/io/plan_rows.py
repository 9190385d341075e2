"""The rows of a solution table, as text."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, repeat
from typing import NamedTuple

from hgap.io.quoting import quoted
from hgap.io.tables.headers import find_headers
from hgap.io.tables.sheets import ROWS, Sheet
from hgap.io.tables.table import read_table
from hgap.model import InputError, InvalidPlanError
from hgap.text.numerals import readings

_AMOUNTS = ("cost", "demand", "load")
HEADER = ("route", "depot", "step", "street", "from", "to", "action", *_AMOUNTS, "name")
LOAD = "load:"
"""How the header of a further load begins."""
_OPTIONAL = ("route_name", "vehicle", "day", "distance", "point", "side", "part", "time")
_NEEDED = ("route", "depot", "street", "from", "to", "action")


class Row(NamedTuple):
    place: str
    route: str
    depot: str
    street: str
    start: str
    end: str
    action: str
    amounts: dict[str, str]
    loads: dict[str, str]
    """The further ones, by name."""
    name: str
    route_name: str
    vehicle: str
    day: str
    distance: str
    point: str
    side: str
    part: str
    time: str

    def violation(self, rule: str) -> InvalidPlanError:
        return InvalidPlanError(f"Route {self.route}, {self.place} of the plan: {rule}.")


def route_rows(sheets: Sequence[Sheet]) -> list[list[Row]]:
    """Read the rows of a solution table, route by route."""
    headers = find_headers(sheets, {n: [n.replace("_", "")] for n in (*HEADER, *_OPTIONAL)})
    if missing := [name for name in _NEEDED if not headers or name not in headers[0].roles]:
        raise InputError(
            f"The plan has no column {quoted(missing[0])}. "
            f"A solution CSV has the columns {','.join(HEADER)}."
        )
    # "load:kg" is no first load in kg.
    roles = {role: name for role, name in headers[0].roles.items() if not _is_a_load(name)}
    table = read_table(headers[0]._replace(roles=roles), ["action"], ROWS, [])
    count = len(table.rows)
    amounts = _by_row({name: table[name].cells for name in _AMOUNTS if name in table}, count)
    loads = {
        header[len(LOAD) :].strip(): [row[place] for row in table.rows]
        for place, header in enumerate(table.header.cells)
        if _is_a_load(header)
    }
    needed = (table[name].cells for name in _NEEDED)
    further = (table[name].cells if name in table else repeat("") for name in ("name", *_OPTIONAL))
    rows = map(Row, table.places, *needed, amounts, _by_row(loads, count), *further)
    return [list(steps) for _, steps in groupby(rows, key=lambda row: row.route)]


def _is_a_load(header: str) -> bool:
    return header.casefold().startswith(LOAD) and len(header) > len(LOAD)


def _by_row(columns: Mapping[str, Sequence[str]], count: int) -> Iterator[dict[str, str]]:
    return ({name: cells[i] for name, cells in columns.items()} for i in range(count))


def index_in(cell: str, count: int) -> int | None:
    """The index that a number from 1 stands for, unless there are fewer."""
    # Of the two readings of "1,000", the larger is the one that a spreadsheet writes.
    numbers = [number for number in readings(cell).values() if number % 1 == 0]
    return int(max(numbers)) - 1 if numbers and 1 <= max(numbers) <= count else None
