"""Vehicle types as rows of text in the units that a planner has chosen, and back."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hgap.editing.fleet import Converted, with_edited_types, with_settings
from hgap.editing.hours import require_readable
from hgap.editing.typed_times import time_as_typed
from hgap.io.tables.cells import cell_text
from hgap.io.tables.fleet_table import NOTE_OPENING, with_fleet_text
from hgap.model import InputError, Instance
from hgap.model.fleet.vehicle_type import Rates, Speeds, VehicleType
from hgap.model.formatting import formats_of
from hgap.model.place_titles import street_and_id
from hgap.text.formats import ShownUnit
from hgap.text.numbers import plain
from hgap.text.phrases import titled
from hgap.text.times import DAY, Time, clock_text

COLUMNS = (
    "type",
    "depot",
    "count",
    "capacity",
    "shift",
    "fixed_cost",
    "end",
    "weight",
    "height",
    "width",
)
"""Those of a fleet with no speeds and no rates."""
_DEPARTURE = {"start": "starts at", "available": "available from", "load": "load at start"}
"""With headers that can mean nothing else."""
_ALL = (*COLUMNS, *Speeds._fields, *Rates._fields, *_DEPARTURE)
_BY_NAME = {"capacity": "capacities", "load": "loads"}
"""The fields behind the columns of further loads."""
_CONVERTIBLE = ("shift", "fixed_cost", "available")
"""Their unit may change in the very edit that is being read, if that gives or takes speeds."""
_SOURCE = "vehicle"
"""The key under which a row keeps the type that it was made from."""

Row = Mapping[str, Any]


def load_headers(instance: Instance, kind: str = "capacity") -> list[str]:
    """The columns for further loads, such as "capacity:volume" or "load:volume"."""
    return [f"{kind}:{name}" for name in instance.load_names]


def column_units(instance: Instance) -> dict[str, ShownUnit]:
    """The unit of each column of amounts."""
    formats = formats_of(instance)
    fixed = {"distance": formats.long_distance_unit, "time": ShownUnit(1, "s")}
    return {
        "count": ShownUnit(1, ""),
        **dict.fromkeys(("capacity", "load"), formats.capacity_unit),
        "shift": formats.duration_unit if formats.timed else formats.long_distance_unit,
        "fixed_cost": fixed.get(formats.minimised, formats.cost_unit),
        "weight": formats.weight_unit,
        **dict.fromkeys(("height", "width"), formats.height_unit),
        **dict.fromkeys(Speeds._fields, formats.speed_unit),
        "cost_per_km": formats.cost_per_distance_unit,
        **dict.fromkeys(("cost_per_hour", "cost_per_day"), ShownUnit(1, formats.currency)),
        "fuel_per_km": formats.fuel_per_distance_unit,
        "co2_per_km": formats.co2_per_distance_unit,
        **{
            f"{kind}:{name}": ShownUnit(1, instance.load_units.get(name, ""))
            for kind in _BY_NAME
            for name in instance.load_names
        },
    }


def fleet_rows(instance: Instance) -> list[Row]:
    """A row for each type, with a cell for every column, whether that is on show or not."""
    return [_cells(instance, vehicle) | {_SOURCE: vehicle} for vehicle in instance.fleet.types]


def with_fleet_rows(
    instance: Instance, rows: Sequence[Row], shown: Sequence[str] = COLUMNS
) -> Converted:
    """Take edited rows. A cell that is as it was keeps its amount, with every digit.

    A first row that was pasted with its headers says which column is which.
    """
    rows = [line for row in rows for line in _unfolded(row, shown) if any(_texts(line, shown))]
    if not rows:
        return with_settings(instance, types=())
    first = _texts(rows[0], shown)
    if len({cell.casefold().partition(" ")[0] for cell in first}.intersection(_ALL)) > 1:
        return with_types_of(instance, _read(instance, [_texts(row, shown) for row in rows]))

    kept = [_untouched(instance, row) for row in rows]
    columns = (*_ALL, *load_headers(instance), *load_headers(instance, "load"))
    cells = [
        _texts({**row, **{name: "" for name in _CONVERTIBLE if name in amounts}}, columns)
        for row, amounts in zip(rows, kept, strict=True)
    ]
    read = _read(instance, [_headers(instance, columns, cells), *cells])
    types = [
        _with_amounts(one, amounts) for one, amounts in zip(read.fleet.types, kept, strict=True)
    ]
    typed = [{name for name in _CONVERTIBLE if name not in amounts} for amounts in kept]
    fleet = replace(instance.fleet, vehicles=None, currency=read.fleet.currency)
    edited, said = with_edited_types(
        replace(instance, depots=read.depots, fleet=fleet, load_units=read.load_units), types, typed
    )
    require_readable(instance, edited)
    return Converted(edited, [*_warnings(read), *said])


def with_types_of(instance: Instance, read: Instance) -> Converted:
    """Take the types that a whole table gave, and convert what their speeds give a new unit."""
    before, fleet = replace(read, fleet=replace(instance.fleet, vehicles=None)), read.fleet
    edited, said = with_settings(before, types=fleet.types, currency=fleet.currency)
    require_readable(instance, edited)
    return Converted(edited, [*_warnings(read), *said])


def _warnings(read: Instance) -> list[str]:
    """The notes on what the table does not show as it was given. How it was read is no news."""
    notes = (note for note in read.notes if note.startswith(NOTE_OPENING))
    return [note for note in notes if "not converted" in note or "not read" in note]


def _cells(instance: Instance, vehicle: VehicleType) -> dict[str, Any]:
    cells = {"type": vehicle.name}
    cells |= {"depot": _place(instance, vehicle.depot), "end": _place(instance, vehicle.end)}
    cells["start"] = _place(instance, vehicle.start)
    cells["available"] = _available_text(instance, vehicle.available)
    for column, unit in column_units(instance).items():
        amount = _amount(vehicle, column)
        is_off = amount is None or (column in ("fixed_cost", "load") and not amount)
        cells[column] = "" if is_off else str(plain(unit.number(amount)))
    if instance.timed and (shift := vehicle.shift):
        hours, minutes = divmod(shift / 60, 60)
        cells["shift"] = f"{plain(shift)} s" if shift % 60 else f"{hours:.0f}:{minutes:02.0f}"
    return cells


def _available_text(instance: Instance, time: Time | None) -> str:
    """A moment of a replanned night is in seconds, and is known to the planner by the clock."""
    if time and not isinstance(time, str) and instance.timed and instance.start is not None:
        return clock_text(instance.start + time) if time < DAY else time_as_typed(instance, time)
    return time_as_typed(instance, time) if instance.timed else cell_text(time)


def _amount(vehicle: VehicleType, column: str) -> Any:
    kind, _, load = column.partition(":")
    return dict(getattr(vehicle, _BY_NAME[kind])).get(load) if load else getattr(vehicle, column)


def _with_amounts(vehicle: VehicleType, amounts: Mapping[str, Any]) -> VehicleType:
    fields: dict[str, Any] = {name: dict(getattr(vehicle, name)) for name in _BY_NAME.values()}
    for column, amount in amounts.items():
        kind, _, load = column.partition(":")
        if not load:
            fields[column] = amount
        elif amount is not None:
            fields[_BY_NAME[kind]][load] = amount
    return replace(vehicle, **fields)


def _untouched(instance: Instance, row: Row) -> dict[str, Any]:
    """The stored amount of each cell that is as it was shown, or as it has been taken since.

    What has no column stays too.
    """
    place = _texts(row, ("type", "depot"))
    namesakes = (
        vehicle
        for vehicle in instance.fleet.types
        if place in ([vehicle.name, _place(instance, vehicle.depot)], [vehicle.name, ""])
    )
    amounts: dict[str, Any] = {}
    for vehicle in filter(None, (*namesakes, row.get(_SOURCE))):
        shown = _cells(instance, vehicle)
        same = {name for name in shown if _texts(row, [name]) == [shown[name]]}
        names = same & {*column_units(instance), "available"} | {"kind", "breaks_taken"}
        names |= {"came_by"} if "start" in same else set()
        amounts |= {name: _amount(vehicle, name) for name in names}
    return amounts


def _headers(instance: Instance, names: Sequence[str], cells: Sequence[Sequence[str]]) -> list[str]:
    """They name the units, for the reader to convert from. An empty column needs none."""
    units = {name: unit.symbol for name, unit in column_units(instance).items()}
    units |= {"cost_per_km": "", "cost_per_hour": "", "cost_per_day": ""}
    if instance.minimised == "money":
        units["fixed_cost"] = ""
    headers = {name: titled(_DEPARTURE.get(name, name), units.get(name, "")) for name in names}
    if instance.shown_in_miles:
        headers |= {"cost_per_km": "cost per mile", "co2_per_km": "co2 (lb/mi)"}
    return [headers[name] if any(row[i] for row in cells) else name for i, name in enumerate(names)]


def _read(instance: Instance, lines: Sequence[Sequence[str]]) -> Instance:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(lines)
    return with_fleet_text(instance, text.getvalue())


def _texts(row: Row, columns: Sequence[str]) -> list[str]:
    return [str(row.get(column) or "").strip() for column in columns]


def _unfolded(row: Row, shown: Sequence[str]) -> list[Row]:
    """A spreadsheet's cells that were pasted while the first cell was open all land in that."""
    first, *others = _texts(row, shown)
    if "\t" not in first or any(others):
        return [row]
    lines = list(csv.reader(io.StringIO(first), delimiter="\t"))
    if max(map(len, lines)) > len(shown):
        raise InputError(
            f"The paste has more columns than the table's {len(shown)}. Load it under From a file."
        )
    return [dict(zip(shown, line, strict=False)) for line in lines]


def _place(instance: Instance, junction: str) -> str:
    """Its name, or else its street and id, unless that would be read as another junction."""
    names = [name.casefold() for place, name in instance.place_names.items() if place != junction]
    name = instance.place_names.get(junction) or street_and_id(instance, junction)
    return junction if name in instance.junctions or name.casefold() in names else name
