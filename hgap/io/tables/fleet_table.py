"""The fleet table: a row for each type of vehicle at each depot."""

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from hgap.editing.opening import new_depots
from hgap.io import files
from hgap.io.attributes.columns import (
    FURTHER_CAPACITY,
    Synonyms,
    bare,
    header_words,
    load_unit,
    match_columns,
    names_a_load,
)
from hgap.io.attributes.load_names import load_columns, load_name
from hgap.io.junction_names import junction_named
from hgap.io.quoting import quoted
from hgap.io.selection.asked import Asked
from hgap.io.tables import fleet_departures, fleet_rates
from hgap.io.tables.cells import Column
from hgap.io.tables.fleet_amounts import AMOUNTS, currency_of, read_amounts, read_capacities
from hgap.io.tables.headers import Header, find_headers, require_roles
from hgap.io.tables.rate_headers import STORED_UNITS
from hgap.io.tables.sheets import Sheet, csv_sheets
from hgap.io.tables.table import Table, read_table
from hgap.io.tables.table_notes import naming_the_table
from hgap.model import InputError, Instance
from hgap.model.fleet.vehicle_type import ANYWHERE, VehicleType
from hgap.model.formatting import formats_of, with_measure
from hgap.model.place_titles import street_and_id
from hgap.text.formats import Formats
from hgap.text.phrases import list_some

NOTE_OPENING = "Fleet table: "

_NAMES = {
    "type": "type vehicletype typeofvehicle vehicle trucktype truck name kind model vehicleclass "
    "vehiclename typ fahrzeugtyp fahrzeug tipo véhicule",
    "depot": "depot yard base garage homedepot depotname depotid startdepot dépôt",
    "count": "count number vehicles numberofvehicles noofvehicles numvehicles nvehicles "
    "vehiclecount numberoftrucks nooftrucks trucks quantity qty numberavailable "
    "noavailable vehiclesavailable howmany units fleetsize anzahl aantal cantidad",
    "capacity": "capacity payload maxload vehiclecapacity loadcapacity maxcapacity maxpayload "
    "payloadcapacity hoppercapacity saltcapacity cap kapazität nutzlast capacité capacidad",
    "shift": "shift shiftlength maxshift longestshift hours shifthours maxhours",
    "fixed_cost": "fixedcost fixed",
    "end": "end endsat enddepot endat finish",
    "weight": "grossweight gvw gvwr grossvehicleweight maxweight vehicleweight weight gewicht",
    "height": "height vehicleheight overallheight maxheight höhe hauteur altura",
    "width": "width vehiclewidth overallwidth maxwidth breite largeur anchura",
}
_ROLES: Synonyms = {
    **{role: names.split() for role, names in _NAMES.items()},
    **{role: [] for role in (*STORED_UNITS, FURTHER_CAPACITY)},
    **fleet_departures.ROLES,
}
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
_MOST_ROWS = 1000
_EXAMPLE = "type, depot, count, capacity"


class FleetTable(NamedTuple):
    """A fleet table whose amounts are not read yet, since their units depend on other settings."""

    table: Table

    @property
    def has_speeds(self) -> bool:
        """Whether every type has a driving speed of its own."""
        return fleet_rates.has_speeds(self.table)

    @property
    def load_unit(self) -> str:
        """The unit of mass or volume that its capacities name, if any."""
        if "capacity" not in self.table:
            return ""
        with naming_the_table(NOTE_OPENING):
            return load_unit(self.table["capacity"].without_unit().header)

    def settings(
        self, instance: Instance, formats: Formats, units: dict[str, str], notes: list[str]
    ) -> dict[str, Any]:
        """The fields of `Fleet` that it sets, in the units that `formats` says are stored.

        `units` has those of the further loads, and gains any that only the table names.
        """
        with naming_the_table(NOTE_OPENING):
            return _settings(self.table, instance, formats, units, notes)


def read_fleet_table(
    path: str | os.PathLike[str],
    *,
    has_lengths: bool,
    has_speed: bool,
    loads: Collection[str] = (),
    asked: Asked | None = None,
) -> FleetTable:
    """`has_lengths` and `has_speed` say that the streets have a unit, and the fleet a speed.

    `loads` are the further loads that something else has named.
    """
    notes: list[str] = []
    with naming_the_table(NOTE_OPENING):
        sheets = files.read_sheets(Path(path), _MOST_ROWS, notes)
        table = _table(sheets, has_lengths, has_speed, loads, asked or Asked(), notes)
    _note_bare_names(table)
    fleet_rates.note_rates(table)
    return FleetTable(table)


def with_fleet_table(instance: Instance, path: str | os.PathLike[str]) -> Instance:
    """Give an instance the types in a file. With no depots of its own, it takes the table's.

    Where the types bring speeds or take them away, the caller must convert the other amounts.
    """
    has_speed = instance.fleet.drive_speed is not None
    read = read_fleet_table(
        path, has_lengths=bool(instance.length_unit), has_speed=has_speed, loads=instance.load_names
    )
    with naming_the_table(NOTE_OPENING):
        return _with_types(instance, read.table)


def with_fleet_text(instance: Instance, text: str) -> Instance:
    """The same, for rows that were pasted from a spreadsheet with their header."""
    has_speed = instance.fleet.drive_speed is not None
    has_lengths = bool(instance.length_unit)
    table = _table(
        csv_sheets(text), has_lengths, has_speed, instance.load_names, Asked(), [], is_typed=True
    )
    return _with_types(instance, table)


def _with_types(instance: Instance, table: Table) -> Instance:
    fleet, notes = instance.fleet, list(instance.notes)
    timed = fleet.drive_speed is not None or fleet_rates.has_speeds(table)
    formats = with_measure(formats_of(instance), timed, fleet.minimise)
    units = dict(instance.load_units)
    fleet = replace(fleet, **_settings(table, instance, formats, units, notes))
    yards = (vehicle.depot for vehicle in fleet.types if vehicle.depot not in new_depots(instance))
    depots = instance.depots or tuple(yards)
    return replace(instance, depots=depots, fleet=fleet, load_units=units, notes=tuple(notes))


def _settings(
    table: Table, instance: Instance, formats: Formats, units: dict[str, str], notes: list[str]
) -> dict[str, Any]:
    table = fleet_departures.with_start_settled(table, instance)
    if len(instance.depots or new_depots(instance)[:1]) != 1:
        require_roles(table.header, ["depot"], _EXAMPLE, {})
    if "" in table["type"].cells:
        table["type"].refuse("", "but each row needs the name of its type")
    columns: dict[str, Sequence[Any]] = {"name": table["type"].cells}
    columns["depot"] = _depots(table, instance)
    if "end" in table:
        columns["end"] = [_end(table["end"], cell, instance) for cell in table["end"].cells]
    columns |= {role: read_amounts(table, role, formats) for role in AMOUNTS if role in table}
    columns["capacities"] = _capacities(table, instance, formats, units)
    columns |= fleet_departures.read_departures(table, instance, columns["depot"], formats, units)
    rows = (zip(columns, row, strict=True) for row in zip(*columns.values(), strict=True))
    types = tuple(VehicleType(**{k: v for k, v in row if v is not None}) for row in rows)
    currency = currency_of(table)
    if formats.currency and currency not in ("", formats.currency):
        table.notes.append(
            f"Its rates are marked {quoted(currency)}, and are shown as {quoted(formats.currency)} "
            "without being converted."
        )
    # What was said of an earlier table no longer holds.
    notes[:] = [note for note in notes if not note.startswith(NOTE_OPENING)]
    notes += [f"{NOTE_OPENING}{note}" for note in dict.fromkeys(table.notes)]
    return {"types": types, "vehicles": None, "currency": formats.currency or currency}


def _capacities(
    table: Table, instance: Instance, formats: Formats, units: dict[str, str]
) -> list[dict[str, float]]:
    """Each row's capacities for further loads."""
    rows: list[dict[str, float]] = [{} for _ in table.rows]
    for role in (role for role in table.header.roles if names_a_load(role, "capacity")):
        name = load_name(role.partition(":")[2], instance.load_names)
        amounts = read_capacities(table, role, name, units, miles=formats.miles)
        for row, amount in zip(rows, amounts, strict=True):
            row.update({} if amount is None else {name: amount})
    return rows


def _with_further_loads(header: Header, chosen: Mapping[str, str]) -> Header:
    """Only a unit after the colon, as in "capacity: kg", is no name of a load."""
    roles = dict(header.roles)
    if "capacity" not in chosen and names_a_load(roles.get("capacity", ""), "capacity"):
        plain = [cell for cell in header.cells if not names_a_load(cell, "capacity")]
        roles |= match_columns(plain, {}, {"capacity": _ROLES["capacity"]})
    spare = [cell for cell in header.cells if cell not in roles.values()]
    further = load_columns(spare, "capacity", chosen, roles)
    if "load" not in chosen and names_a_load(roles.get("load", ""), "load"):
        del roles["load"]
    held = load_columns(
        [cell for cell in header.cells if cell not in roles.values()], "load", chosen, roles
    )
    roles = {role: cell for role, cell in roles.items() if ":" not in role}
    roles |= {f"capacity:{name}": cell for name, cell in further.items()}
    return header._replace(roles=roles | {f"load:{name}": cell for name, cell in held.items()})


def _with_a_first_capacity(
    header: Header, chosen: Mapping[str, str], loads: Collection[str], notes: list[str]
) -> Header:
    """With no plain capacity, "Capacity: salt" is that one, unless there is such a further load."""
    further = [role for role in header.roles if names_a_load(role, "capacity")]
    known = {bare(load_name(name)) for name in loads}
    is_named = any(bare(role.partition(":")[2]) in known for role in further)
    is_chosen = any(role.partition(":")[0] == "capacity" for role in chosen)
    if is_named or is_chosen or not further or "capacity" in header.roles:
        return header
    notes.append(
        f"Read the capacity from {quoted(header.roles[further[0]])}, as no further load has that "
        "name."
    )
    roles = {"capacity" if role == further[0] else role: h for role, h in header.roles.items()}
    return header._replace(roles=roles)


def _table(
    sheets: Sequence[Sheet],
    has_lengths: bool,
    has_speed: bool,
    loads: Collection[str],
    asked: Asked,
    notes: list[str],
    *,
    is_typed: bool = False,
) -> Table:
    headers = find_headers(sheets, _ROLES, asked.columns("fleet", _ROLES))
    if not headers:
        raise InputError("It is empty. It needs the columns type and depot.")
    chosen = asked.take("fleet", headers[0].cells, _ROLES)
    header = _with_further_loads(headers[0], chosen)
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
    header = fleet_departures.with_headers_settled(header, chosen, notes)
    header = _with_a_first_capacity(header, chosen, loads, notes)
    require_roles(header, ["type"], _EXAMPLE, asked.columns("fleet", _ROLES))
    spare = [cell for cell in header.cells if cell not in header.roles.values()]
    rates = fleet_rates.rate_roles(spare, chosen, [])
    header.roles.update({role: cell for role, cell in rates.items() if spare.count(cell) == 1})
    table = read_table(header, (), _MOST_ROWS, notes)
    if not table.rows:
        raise InputError("It has a header but no vehicles. Add a row for each type at each depot.")
    table = fleet_rates.with_usable_rates(
        table, chosen, has_lengths=has_lengths, has_speed=has_speed, is_typed=is_typed
    )
    return asked.rows(table, "Fleet table")


def _note_bare_names(table: Table) -> None:
    """A subheading would be a vehicle with no limits."""
    filled = [sum(map(bool, row)) for row in table.rows]
    lone = [place for place, count in zip(table.places, filled, strict=True) if count == 1]
    if lone and max(filled) > 1:
        table.notes.append(
            f"With only a name, {list_some(lone)} is any number of vehicles of the usual capacity. "
            "Remove it if it is a heading."
        )


def _depots(table: Table, instance: Instance) -> list[str]:
    if "depot" not in table:
        return [*(instance.depots or new_depots(instance)[:1])] * len(table.rows)
    column, depots, yards = table["depot"], [], (*instance.depots, *new_depots(instance))
    named = {row.name.casefold(): row.site for row in instance.fleet.candidates if row.name}
    for cell in column.cells:
        if not cell and len(instance.depots) == 1:
            cell = instance.depots[0]
        depot = junction_named(instance, cell, yards) or named.get(cell.casefold())
        if depot is None or (instance.depots and depot not in yards):
            known = list_some([quoted(_as_typed(instance, depot)) for depot in instance.depots])
            column.refuse(
                cell, f"but must be a depot: {known}" if known else "which is no junction"
            )
        depots.append(depot)
    return depots


def _as_typed(instance: Instance, depot: str) -> str:
    return instance.place_names.get(depot) or street_and_id(instance, depot)


def _end(column: Column, cell: str, instance: Instance) -> str:
    if cell not in instance.junctions:
        if cell.casefold() in (ANYWHERE, "any", "open"):
            return ANYWHERE
        if cell.casefold() in fleet_departures.AT_HOME:
            return ""
    if (end := junction_named(instance, cell, (*instance.depots, *instance.sites))) is None:
        column.refuse(cell, f'but must be a junction, "{ANYWHERE}", or empty for its depot')
    return end
