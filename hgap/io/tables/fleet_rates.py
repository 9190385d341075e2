"""Which of a fleet table's speeds and rates are planned with.

A fleet list has many columns that were never meant for planning. One that nobody chose is left
alone where it could not be read or used, and a note says why.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from hgap.io.attributes.columns import bare, passed_over, time_unit, unit_of
from hgap.io.quoting import quoted
from hgap.io.tables.cells import NO_VALUE, Column
from hgap.io.tables.fleet_amounts import currency_of, read_amounts
from hgap.io.tables.rate_headers import STORED_UNITS, header_unit, role_of
from hgap.io.tables.table import Table
from hgap.model import InputError
from hgap.text.amounts import split_amount
from hgap.text.formats import Formats
from hgap.text.phrases import either

_MEANINGS = {
    "drive_speed": "driving speeds",
    "serve_speed": "serving speeds",
    "cost_per_km": "costs by distance",
    "cost_per_hour": "costs by time",
    "cost_per_day": "costs a day",
    "co2_per_km": "CO2",
    "fuel_per_km": "fuel",
}
_HOURS_IN_A_WEEK = 168


def rate_roles(headers: Sequence[str], chosen: Collection[str], notes: list[str]) -> dict[str, str]:
    """The header of each speed and rate that is not `chosen`. A role's exact name goes first."""
    roles = {}
    for role in (role for role in STORED_UNITS if role not in chosen):
        fitting = [header for header in headers if role_of(header) == role]
        fitting.sort(key=lambda header: not _is_named_for(role, header))
        if fitting:
            roles[role] = fitting[0]
            notes += passed_over(role, fitting)
    return roles


def with_usable_rates(
    table: Table, chosen: Collection[str], *, has_lengths: bool, has_speed: bool, is_typed: bool
) -> Table:
    """Give roles to the columns of speeds and rates. `has_speed` says that the fleet has one.

    In a table that `is_typed` on the page, a role's exact name chooses its column.
    """
    roles = {r: h for r, h in table.header.roles.items() if r in chosen or r not in STORED_UNITS}
    table = table.with_roles(roles)
    for role, header in rate_roles(table.unused, chosen, table.notes).items():
        wider = table.with_roles(table.header.roles | {role: header})
        is_named, cells = _is_named_for(role, header), wider[role].cells
        if is_named and (is_typed or all(cell.casefold() in NO_VALUE for cell in cells)):
            table = wider
        elif is_named or any(map(split_amount, cells)):
            if error := _misreading(wider, role):
                table.notes.append(f"The column {quoted(header)} was not read. {error}")
            elif why := _obstacle(wider, role, has_lengths, has_speed):
                table.notes.append(f"The column {quoted(header)} was not read, since {why}.")
            else:
                table = wider
    return table


def has_speeds(table: Table) -> bool:
    """Whether every row has a driving speed."""
    cells = table["drive_speed"].cells if "drive_speed" in table else [""]
    return all(cell.casefold() not in NO_VALUE for cell in cells)


def note_rates(table: Table) -> None:
    """Say which columns were read as speeds and rates, since they change what a plan costs."""
    read = {role: table[role] for role in STORED_UNITS if role in table and any(table[role].cells)}
    if not read:
        return
    listed = [f"{_MEANINGS[role]} from {quoted(column.header)}" for role, column in read.items()]
    speeds = [column for role, column in read.items() if role.endswith("speed")]
    cells = (cell for one in speeds if not header_unit(one.header) for cell in one.cells)
    is_bare = any((amount := split_amount(cell)) and not amount.unit for cell in cells)
    sentences = (
        f"Read {either(listed, 'and')}.",
        "A speed with no unit is in km/h." if is_bare else "",
        f"To plan without one, read no such column (--column {next(iter(read))}= on the command "
        "line).",
    )
    table.notes.append(" ".join(filter(None, sentences)))


def _is_named_for(role: str, header: str) -> bool:
    return bare(header.partition("(")[0]) == bare(role)


def _misreading(table: Table, role: str) -> InputError | None:
    trial = replace(table, notes=[])
    try:
        read_amounts(trial, role, Formats())
        currency_of(trial)
    except InputError as error:
        return error
    return None


def _obstacle(table: Table, role: str, has_lengths: bool, has_speed: bool) -> str:
    if not has_lengths and role not in ("cost_per_hour", "cost_per_day"):
        return "the streets' lengths have no unit"
    if has_speed or role in ("cost_per_km", "cost_per_day", "co2_per_km", "fuel_per_km"):
        return ""
    if not has_speeds(table):
        return "not every type has a driving speed (--drive-speed on the command line)"
    if role == "drive_speed" and "fixed_cost" in table and _is_in_a_length(table["fixed_cost"]):
        return "the fixed costs are lengths. To plan by time, write them in seconds"
    if role == "drive_speed" and _shifts_are_lengths(table):
        return "the shifts are lengths. To plan by time, write them as times"
    return ""


def _is_in_a_length(column: Column) -> bool:
    units = unit_of(column.header), *(a.unit for a in map(split_amount, column.cells) if a)
    return any(unit and unit.quantity == "length" for unit in units)


def _shifts_are_lengths(table: Table) -> bool:
    if "shift" not in table or time_unit((column := table["shift"]).header):
        return False
    amounts = [amount for amount in map(split_amount, column.cells) if amount]
    wholes = (amount.digits for amount in amounts if not amount.unit and amount.digits.isdigit())
    is_long = any(int(digits) > _HOURS_IN_A_WEEK for digits in wholes)
    return is_long or _is_in_a_length(column)
