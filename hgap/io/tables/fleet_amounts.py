"""The fleet table's columns of amounts, each brought into the unit that it is stored in."""

import math
from dataclasses import replace

from hgap.io.attributes.columns import load_unit, metres_in_unit, time_unit, unit_of
from hgap.io.attributes.load_names import load_factor
from hgap.io.quoting import quoted
from hgap.io.tables.cells import NO_VALUE, Column
from hgap.io.tables.rate_headers import STORED_UNITS, header_unit
from hgap.io.tables.table import Table
from hgap.model import InputError
from hgap.text.amounts import (
    UnclearAmount,
    converted,
    factor,
    one_currency,
    split_amount,
    split_currency,
)
from hgap.text.formats import Formats
from hgap.text.numbers import LARGEST_AMOUNT, tidy
from hgap.text.times import UnclearTime, duration
from hgap.text.units import UNITS, Unit, known_unit

AMOUNTS = ("count", "capacity", "shift", "fixed_cost", "weight", "height", "width", *STORED_UNITS)
_NO_LIMIT = {*NO_VALUE, "unlimited", "no limit", "any", "inf", "∞"}

_SIZE_UNITS = {"weight": UNITS["t"], "height": UNITS["m"], "width": UNITS["m"]}
_LARGEST_SIZES = {"weight": 200, "height": 10, "width": 10}
_MOST_CO2 = 20
"""Kg a km. No lorry comes near it, so a larger number is in grams."""
_MONEY_ROLES = ("cost_per_km", "cost_per_hour", "cost_per_day")


def read_amounts(table: Table, role: str, formats: Formats) -> list[float | None]:
    """A column's amounts, in the units that `formats` says are stored. None is an empty cell."""
    column = table[role]
    if role in STORED_UNITS:
        return _rates(table, role, formats)
    column = _without_words(column, role)
    if role == "shift" and formats.timed:
        return [_seconds(column, cell) if cell else None for cell in column.cells]
    if role == "fixed_cost":
        column = _without_currency(column, formats)
    column = column.without_unit()
    amounts, size = table.numbers_in(column), _factor(role, column.header, formats, table.notes)
    for cell, amount in zip(column.cells, amounts, strict=True):
        if not 0 <= (amount or 0) <= LARGEST_AMOUNT or (role == "count" and (amount or 0) % 1):
            kind = "whole number" if role == "count" else "number"
            column.refuse(cell, f"but must be a {kind}, 0 or more")
        if (amount or 0) * size > _LARGEST_SIZES.get(role, math.inf):
            column.refuse(cell, f"but must be in {'tonnes' if role == 'weight' else 'metres'}")
    if role == "count":
        return [amount if amount is None else int(amount) for amount in amounts]
    return [amount and tidy(amount * size) for amount in amounts]


def read_capacities(
    table: Table, role: str, name: str, units: dict[str, str], *, miles: bool
) -> list[float | None]:
    """Those for a further load, in its unit among `units`. If it has none, it takes theirs."""
    column, doubts = _without_words(table[role], role).without_unit(), list[str]()
    amounts = table.numbers_in(column)
    named = unit_of(column.header) if load_unit(column.header) else None
    for cell, amount in zip(column.cells, amounts, strict=True):
        if not 0 <= (amount or 0) <= LARGEST_AMOUNT:
            column.refuse(cell, "but must be a number, 0 or more")
    try:
        size = load_factor(named, name, units, miles=miles, notes=doubts)
    except UnclearAmount as error:
        raise InputError(f"The column {quoted(column.header)} has a unit {error}.") from None
    _note_doubts(column.header, doubts, table.notes)
    return [amount and tidy(amount * size) for amount in amounts]


def _without_words(column: Column, role: str) -> Column:
    """A limit may be lifted in words, but a load is no limit."""
    if role.partition(":")[0] == "load":
        return column
    return replace(column, cells=["" if c.casefold() in _NO_LIMIT else c for c in column.cells])


def currency_of(table: Table) -> str:
    """The one currency that the rates' headers and cells name, or "" if they name none."""
    columns = [table[role] for role in _MONEY_ROLES if role in table]
    return one_currency(text for column in columns for text in (column.header, *column.cells))


def _rates(table: Table, role: str, formats: Formats) -> list[float | None]:
    """Speeds too. A cell's unit goes before its header's."""
    column, stored = table[role], known_unit(STORED_UNITS[role])
    usual, doubts = header_unit(column.header) or stored, list[str]()
    amounts = [split_amount(cell) for cell in column.cells]
    for cell, amount in zip(column.cells, amounts, strict=True):
        if cell.casefold() not in NO_VALUE and (
            amount is None or (amount.currency and role not in _MONEY_ROLES)
        ):
            column.refuse(cell, f"but must be a {stored.quantity}, or be empty")
    rates = table.numbers_in(replace(column, cells=[one.digits if one else "" for one in amounts]))
    for row, (amount, number) in enumerate(zip(amounts, rates, strict=True)):
        if amount and number is not None:
            unit = amount.unit or usual
            try:
                rates[row] = converted(number, unit, stored, miles=formats.miles, notes=doubts)
            except UnclearAmount as error:
                column.refuse(column.cells[row], str(error))
    _note_doubts(column.header, doubts, table.notes)
    for cell, rate in zip(column.cells, rates, strict=True):
        if not 0 <= (rate or 0) <= LARGEST_AMOUNT:
            column.refuse(cell, "but must be a number, 0 or more")
        if rate == 0 and stored.quantity == "speed":
            column.refuse(cell, "but must be above 0, or be empty")
        if role == "co2_per_km" and (rate or 0) > _MOST_CO2:
            column.refuse(cell, 'which is too much for kg. If it is grams, write "g/km" after it')
    return rates


def _without_currency(column: Column, formats: Formats) -> Column:
    for cell in column.cells:
        if split_currency(cell)[1] and formats.minimised != "money":
            column.refuse(
                cell,
                f"but a fixed cost is in the unit of what is minimised, which is "
                f"{formats.minimised}. For money, call the column cost_per_day",
            )
    return replace(column, cells=[split_currency(cell)[0] for cell in column.cells])


def _factor(role: str, header: str, formats: Formats, notes: list[str]) -> float:
    """What turns the unit that a header names into the one that is stored."""
    named, role = unit_of(header), "capacity" if role == "load" else role
    if named is None or role == "count":
        return 1
    if role in ("shift", "fixed_cost") and named.quantity == "time" and not formats.timed:
        raise InputError(
            f"The column {quoted(header)} is a time, which needs a driving speed "
            "(--drive-speed on the command line)."
        )
    if role == "fixed_cost" and formats.minimised == "money":
        raise InputError(f"The column {quoted(header)} must be money, since that is minimised.")
    stored = _stored_unit(role, formats)
    if role == "capacity" and not (stored and _is_load(header, formats)):
        what = "lengths" if formats.loads_are_lengths else "in another unit, or in none"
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
                f"are in {formats.demand_unit}. Give it in that unit."
            )
        raise InputError(f"The column {quoted(header)} must be a {stored.quantity}.")
    doubts: list[str] = []
    size = factor(named, stored, miles=formats.miles, notes=doubts)
    _note_doubts(header, doubts, notes)
    return size


def _note_doubts(header: str, doubts: list[str], notes: list[str]) -> None:
    notes += [f"For the column {quoted(header)}, {doubt}." for doubt in dict.fromkeys(doubts)]


def _stored_unit(role: str, formats: Formats) -> Unit | None:
    symbols = {
        "capacity": formats.stored_load_unit,
        "shift": formats.stored_duration_unit,
        "fixed_cost": formats.stored_cost_unit,
    }
    return UNITS.get(symbols[role].casefold()) if role in symbols else _SIZE_UNITS[role]


def _is_load(header: str, formats: Formats) -> bool:
    """Whether a capacity's unit can be set against that of the demands."""
    return bool(metres_in_unit(header) if formats.loads_are_lengths else load_unit(header))


def _seconds(column: Column, cell: str) -> float:
    unit, named = time_unit(column.header), unit_of(column.header)
    is_bare = cell[-1].isdigit() and ":" not in cell
    if is_bare and named and named.quantity == "length":
        column.refuse(cell, "but with speeds a shift is a time, such as 7:30 or 450 min")
    try:
        return duration(
            f"{cell} {unit.symbol}" if is_bare and unit and unit != UNITS["h"] else cell
        )
    except UnclearTime as error:
        column.refuse(cell, str(error))
