"""The fleet table: a row for each type of vehicle at each depot."""

import math
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hgap.io import files
from hgap.io.attributes.columns import Synonyms, header_words, load_unit, metres_in_unit, unit_of
from hgap.io.overrides import junction_named
from hgap.io.quoting import quoted
from hgap.io.selection.asked import Asked
from hgap.io.tables.cells import NO_VALUE, Column
from hgap.io.tables.headers import find_headers, require_roles
from hgap.io.tables.sheets import Sheet, csv_sheets
from hgap.io.tables.table import Table, read_table
from hgap.model import InputError, Instance
from hgap.model.fleet.vehicle_type import ANYWHERE, VehicleType
from hgap.model.loads import loads_are_lengths
from hgap.text.numbers import LARGEST_AMOUNT, tidy
from hgap.text.phrases import list_some
from hgap.text.times import UnclearTime, duration
from hgap.text.units import TONS, UNITS, Unit, size_of, tons_text

_NAMES = {
    "type": "type vehicletype typeofvehicle vehicle trucktype truck name kind model vehicleclass "
    "vehiclename typ fahrzeugtyp fahrzeug tipo véhicule",
    "depot": "depot yard base garage start homedepot depotname depotid startdepot dépôt",
    "count": "count number vehicles numberofvehicles noofvehicles numvehicles nvehicles "
    "vehiclecount numberoftrucks nooftrucks trucks quantity qty available numberavailable "
    "noavailable vehiclesavailable howmany units fleetsize anzahl aantal cantidad",
    "capacity": "capacity payload maxload load vehiclecapacity loadcapacity maxcapacity maxpayload "
    "payloadcapacity hoppercapacity saltcapacity cap kapazität nutzlast capacité capacidad",
    "shift": "shift shiftlength maxshift longestshift hours shifthours maxhours",
    "fixed_cost": "fixedcost fixed",
    "end": "end endsat enddepot endat finish",
    "weight": "grossweight gvw gvwr grossvehicleweight maxweight vehicleweight weight gewicht",
    "height": "height vehicleheight overallheight maxheight höhe hauteur altura",
    "width": "width vehiclewidth overallwidth maxwidth breite largeur anchura",
}
_ROLES: Synonyms = {role: names.split() for role, names in _NAMES.items()}
_WORDED = {
    "capacity": re.compile(r"(?i)capaci|kapa[cz]it|payload|nutzlast|charge utile|laadvermogen"),
    "count": re.compile(
        r"(?i)\b(qty|quantity|count|anzahl|a[an]n?tal)\b|^nombre( de .*)?$|^(#|n[or]\.?|number) of "
    ),
    "weight": re.compile(
        r"(?i)^weight|gross.* (weight|mass)|gesamtgewicht|^poids|\b(ptac|gvwr?)\b"
    ),
    "height": re.compile(r"(?i)\bheight\b|höhe"),
    "width": re.compile(r"(?i)\bwidth\b"),
}
"""For headers with more words than the usual ones."""
_OF_SOMETHING_ELSE = re.compile(
    r"(?i)fuel|batter|engine|seat|crew|driver|axle|wheel|shift|trip|blade|plo(w|ugh)|spread|sweep"
    r"|work|empty|unladen|tare"
)
_NO_LIMIT = {*NO_VALUE, "unlimited", "no limit", "any", "inf", "∞"}
_USUAL_UNITS = {"weight": UNITS["t"], "height": UNITS["m"], "width": UNITS["m"]}
_MOST_ROWS = 1000


def with_fleet_table(
    instance: Instance, path: str | os.PathLike[str], asked: Asked | None = None
) -> Instance:
    """Give an instance the types in a file. With no depots of its own, it takes the table's."""
    notes: list[str] = []
    try:
        sheets = files.read_sheets(Path(path), _MOST_ROWS, notes)
        table = _table(sheets, len(instance.depots) == 1, asked or Asked(), notes)
        _note_bare_names(table)
        return _with_types(instance, table)
    except InputError as error:
        raise InputError(f"Fleet table: {error}") from None


def with_fleet_text(instance: Instance, text: str) -> Instance:
    """The same, for rows that were pasted from a spreadsheet with their header."""
    return _with_types(instance, _table(csv_sheets(text), len(instance.depots) == 1, Asked(), []))


def _with_types(instance: Instance, table: Table) -> Instance:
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
    said = (f"Fleet table: {note}" for note in dict.fromkeys(table.notes))
    return replace(
        instance,
        depots=instance.depots or tuple(columns["depot"]),
        fleet=replace(instance.fleet, types=types, vehicles=None),
        notes=(*instance.notes, *(note for note in said if note not in instance.notes)),
    )


def _table(sheets: Sequence[Sheet], has_one_depot: bool, asked: Asked, notes: list[str]) -> Table:
    headers = find_headers(sheets, _ROLES, asked.columns("fleet", _ROLES))
    if not headers:
        raise InputError("It is empty. It needs the columns type and depot.")
    header = headers[0]
    chosen = asked.take("fleet", header.cells, _ROLES)
    for role, pattern in _WORDED.items():
        spare = [cell for cell in header.cells if cell not in header.roles.values()]
        fitting = [
            cell for cell in spare if pattern.search(" ".join(cell[:100].replace("_", " ").split()))
        ]
        fitting = [cell for cell in fitting if not _OF_SOMETHING_ELSE.search(cell)]
        if fitting and role not in (*chosen, *header.roles):
            header.roles[role] = fitting[0]
            if header_words(fitting[0])[0] != role:
                notes.append(f"Read the {role} from {quoted(fitting[0])}.")
    needed = ["type"] if has_one_depot else ["type", "depot"]
    require_roles(header, needed, "type, depot, count, capacity", asked.columns("fleet", _ROLES))
    table = read_table(header, (), _MOST_ROWS, notes)
    if not table.rows:
        raise InputError("It has a header but no vehicles. Add a row for each type at each depot.")
    return asked.rows(table, "Fleet table")


def _note_bare_names(table: Table) -> None:
    """A subheading would be a vehicle with no limits."""
    filled = [sum(map(bool, row)) for row in table.rows]
    bare = [place for place, count in zip(table.places, filled, strict=True) if count == 1]
    if bare and max(filled) > 1:
        table.notes.append(
            f"With only a name, {list_some(bare)} is any number of vehicles of the usual capacity. "
            "Remove it if it is a heading."
        )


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
    amounts, unit = table.numbers_in(column), _factor(role, column.header, instance, table.notes)
    for cell, amount in zip(column.cells, amounts, strict=True):
        if not 0 <= (amount or 0) <= LARGEST_AMOUNT or (role == "count" and (amount or 0) % 1):
            column.refuse(cell, f"but must be a {'whole ' * (role == 'count')}number, 0 or more")
        if (amount or 0) * unit > {"weight": 200, "height": 10, "width": 10}.get(role, math.inf):
            column.refuse(cell, f"but must be in {'tonnes' if role == 'weight' else 'metres'}")
    if role == "count":
        return [amount if amount is None else int(amount) for amount in amounts]
    return [amount and tidy(amount * unit) for amount in amounts]


def _factor(role: str, header: str, instance: Instance, notes: list[str]) -> float:
    """What turns the unit that a header names into the one that is stored."""
    named, miles = unit_of(header), instance.shown_in_miles
    if named is None or role == "count":
        return 1
    if role in ("shift", "fixed_cost") and named.quantity == "time" and not instance.timed:
        raise InputError(
            f"The column {quoted(header)} is a time, which needs a driving speed "
            "(--drive-speed on the command line)."
        )
    stored = _stored_unit(role, instance)
    if role == "capacity" and not (stored and _is_load(header, instance)):
        what = "lengths" if loads_are_lengths(instance) else "in another unit, or in none"
        notes.append(
            f"The numbers of {quoted(header)} were not converted, as the demands are {what}."
        )
        return 1
    if stored is None or stored == named:
        return 1
    if stored.quantity != named.quantity:
        if role == "capacity":
            raise InputError(
                f"The column {quoted(header)} is in {load_unit(header)}, but the streets' demands "
                f"are in {instance.load_unit}. Give the capacity in that unit."
            )
        raise InputError(f"The column {quoted(header)} must be a {stored.quantity}.")
    miles = miles or UNITS["lb"] in (named, stored)
    if TONS in (named, stored):
        notes.append(f"For the column {quoted(header)}, tons are {tons_text(miles=miles)}.")
    return size_of(named, miles=miles) / size_of(stored, miles=miles)


def _stored_unit(role: str, instance: Instance) -> Unit | None:
    if role == "capacity" and not loads_are_lengths(instance):
        return UNITS.get(instance.load_unit.casefold())
    if role in _USUAL_UNITS:
        return _USUAL_UNITS[role]
    return UNITS.get("s" if instance.timed and role != "capacity" else instance.length_unit)


def _is_load(header: str, instance: Instance) -> bool:
    """Whether a capacity's unit can be set against that of the demands."""
    return bool(metres_in_unit(header) if loads_are_lengths(instance) else load_unit(header))


def _seconds(column: Column, cell: str) -> float:
    last = header_words(column.header)[-1]
    is_bare = last in ("min", "minutes", "s", "seconds") and cell[-1].isdigit() and ":" not in cell
    try:
        return duration(f"{cell} {last}" if is_bare else cell)
    except UnclearTime as error:
        column.refuse(cell, str(error))
