"""The fleet table: a row for each type of vehicle at each depot."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hgap.io import files
from hgap.io.meaning.columns import Synonyms, header_words, load_unit, metres_in_unit
from hgap.io.overrides import junction_named
from hgap.io.quoting import quoted
from hgap.io.tables.cells import NO_VALUE, Column
from hgap.io.tables.table import Sheet, Table, csv_sheets, find_headers, read_table, require_roles
from hgap.model import InputError, Instance
from hgap.model.loads import loads_are_lengths
from hgap.model.numbers import LARGEST_AMOUNT, tidy
from hgap.model.times import UnclearTime, duration
from hgap.model.units import METRES_IN, UNITS
from hgap.model.vehicle_type import ANYWHERE, VehicleType
from hgap.model.wording import list_some

_NAMES = {
    "type": "type vehicletype vehicle trucktype truck name kind",
    "depot": "depot yard base garage start",
    "count": "count number vehicles numberofvehicles quantity qty available",
    "capacity": "capacity payload maxload load",
    "shift": "shift shiftlength maxshift longestshift hours",
    "fixed_cost": "fixedcost fixed",
    "end": "end endsat enddepot endat finish",
    "weight": "grossweight gvw weight",
    "height": "height",
    "width": "width",
}
_ROLES: Synonyms = {role: names.split() for role, names in _NAMES.items()}
_NO_LIMIT = {*NO_VALUE, "unlimited", "no limit", "any", "inf", "∞"}
TONNES_IN = {w: u.size for w, u in UNITS.items() if u.quantity == "mass"}
_LITRES_IN = {"l": 1, "litres": 1, "m3": 1000}
_MOST_ROWS = 1000


def with_fleet_table(instance: Instance, path: str | os.PathLike[str]) -> Instance:
    """Give an instance the types in a file. With no depots of its own, it takes the table's."""
    notes: list[str] = []
    try:
        return _with_types(instance, files.read_sheets(Path(path), _MOST_ROWS, notes), notes)
    except InputError as error:
        raise InputError(f"Fleet table: {error}") from None


def with_fleet_text(instance: Instance, text: str) -> Instance:
    """The same, for rows that were pasted from a spreadsheet with their header."""
    return _with_types(instance, csv_sheets(text), [])


def _with_types(instance: Instance, sheets: Sequence[Sheet], notes: list[str]) -> Instance:
    table = _table(sheets, len(instance.depots) == 1, notes)
    if "" in table["type"].cells:
        table["type"].refuse("", "but each row needs the name of its type")
    columns: dict[str, Sequence[Any]] = {"name": table["type"].cells}
    columns["depot"] = _depots(table, instance)
    if "end" in table:
        columns["end"] = [_end(table["end"], cell, instance) for cell in table["end"].cells]
    for role in ("count", "capacity", "shift", "fixed_cost", "weight", "height", "width"):
        if role in table:
            columns[role] = _amounts(table, role, instance)
    rows = (zip(columns, row, strict=True) for row in zip(*columns.values(), strict=True))
    types = tuple(VehicleType(**{k: v for k, v in row if v is not None}) for row in rows)
    if spare := [quoted(column.header) for column in table.spare if any(column.cells)]:
        notes.append(f"Not used in planning: {list_some(spare)}.")
    said = (f"Fleet table: {note}" for note in notes)
    return replace(
        instance,
        depots=instance.depots or tuple(columns["depot"]),
        fleet=replace(instance.fleet, types=types, vehicles=None),
        notes=(*instance.notes, *(note for note in said if note not in instance.notes)),
    )


def _table(sheets: Sequence[Sheet], has_one_depot: bool, notes: list[str]) -> Table:
    headers = find_headers(sheets, _ROLES)
    if not headers:
        raise InputError("It is empty. It needs the columns type and depot.")
    header = headers[0]
    # A street table takes "Weight (t)" for no cost, so it is found apart.
    if weights := [cell for cell in header.cells if header_words(cell)[:1] == ["weight"]]:
        header.roles.setdefault("weight", weights[0])
    needed = ["type"] if has_one_depot else ["type", "depot"]
    require_roles(header, needed, "type, depot, count, capacity")
    table = read_table(header, (), _MOST_ROWS, notes)
    if not table.rows:
        raise InputError("It has a header but no vehicles. Add a row for each type at each depot.")
    return table


def _depots(table: Table, instance: Instance) -> list[str]:
    if "depot" not in table:
        return [*instance.depots] * len(table.rows)
    column, depots = table["depot"], []
    for cell in column.cells:
        if not cell and len(instance.depots) == 1:
            cell = instance.depots[0]
        depot = junction_named(instance, cell, instance.depots)
        if depot is None or (instance.depots and depot not in instance.depots):
            known = list_some([quoted(instance.place(depot)) for depot in instance.depots])
            column.refuse(
                cell, f"but must be a depot: {known}" if known else "which is no junction"
            )
        depots.append(depot)
    return depots


def _end(column: Column, cell: str, instance: Instance) -> str:
    if cell not in instance.junctions:
        if cell.casefold() in (ANYWHERE, "any", "open"):
            return ANYWHERE
        if cell.casefold() in (*NO_VALUE, "depot", "home"):
            return ""
    if (end := junction_named(instance, cell, (*instance.depots, *instance.sites))) is None:
        column.refuse(cell, f'but must be a junction, "{ANYWHERE}", or empty for its depot')
    return end


def _amounts(table: Table, role: str, instance: Instance) -> list[float | None]:
    column = table[role]
    column = replace(column, cells=["" if c.casefold() in _NO_LIMIT else c for c in column.cells])
    if role == "shift" and instance.timed:
        return [_seconds(column, cell) if cell else None for cell in column.cells]
    column = column.without_unit()
    amounts, unit = table.numbers_in(column), _unit(role, column.header, instance)
    for cell, amount in zip(column.cells, amounts, strict=True):
        if not 0 <= (amount or 0) <= LARGEST_AMOUNT or (role == "count" and (amount or 0) % 1):
            column.refuse(cell, f"but must be a {'whole ' * (role == 'count')}number, 0 or more")
        if (amount or 0) * unit > {"weight": 200, "height": 10, "width": 10}.get(role, math.inf):
            column.refuse(cell, f"but must be in {'tonnes' if role == 'weight' else 'metres'}")
    if role == "count":
        return [amount if amount is None else int(amount) for amount in amounts]
    return [amount and tidy(amount * unit) for amount in amounts]


def _unit(role: str, header: str, instance: Instance) -> float:
    """The size of the unit that a header names, in the unit that is stored."""
    last = header_words(header)[-1]
    if role == "weight":
        return TONNES_IN.get(last, 1)
    if role == "capacity":
        return _capacity_unit(header, instance)
    if role in ("height", "width"):
        return metres_in_unit(header) or 1
    if role in ("shift", "fixed_cost") and last in ("h", "hours", "min", "minutes"):
        if not instance.timed:
            raise InputError(
                f"The column {quoted(header)} is a time, which needs a driving speed "
                "(--drive-speed on the command line)."
            )
        return duration(f"1 {last}")
    own = metres_in_unit(instance.length_unit)
    is_length = role in ("shift", "fixed_cost") and not instance.timed
    return (metres_in_unit(header) or own) / own if is_length and own else 1


def _capacity_unit(header: str, instance: Instance) -> float:
    if loads_are_lengths(instance) and (metres := metres_in_unit(header)):
        return metres / METRES_IN[instance.length_unit]
    named, own = load_unit(header), instance.load_unit.casefold()
    if not named or not own or named == own:
        return 1
    for sizes in (TONNES_IN, _LITRES_IN):
        if named in sizes and own in sizes:
            return sizes[named] / sizes[own]
    raise InputError(
        f"The column {quoted(header)} is in {named}, but the streets' demands are in "
        f"{instance.load_unit}. Give the capacity in that unit."
    )


def _seconds(column: Column, cell: str) -> float:
    last = header_words(column.header)[-1]
    is_bare = last in ("min", "minutes", "s", "seconds") and cell[-1].isdigit() and ":" not in cell
    try:
        return duration(f"{cell} {last}" if is_bare else cell)
    except UnclearTime as error:
        column.refuse(cell, str(error))
