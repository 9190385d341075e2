"""The column of the time that serving each street takes, on top of driving it."""

import re
from contextlib import suppress

from hgap.io.attributes.columns import time_unit
from hgap.io.attributes.records import Records
from hgap.io.quoting import quoted
from hgap.io.tables.cells import NO_VALUE, Column
from hgap.model import InputError
from hgap.text.amounts import split_amount
from hgap.text.numbers import LARGEST_AMOUNT
from hgap.text.times import Time, UnclearTime, exact_duration_text, service_duration, span_as_typed
from hgap.text.units import SECONDS_PER_HOUR, UNITS, Unit

_TWO_PARTS = re.compile(r"\d{1,3}:[0-5]\d")


def holds_service_times(records: Records, column: Column, notes: list[str]) -> bool:
    """Whether a column that nobody chose can be read whole. If not, a note says why.

    A sweeping schedule has such a column too, with the hours at which the sweeper comes.
    """
    cells = [cell for cell in dict.fromkeys(column.cells) if cell.casefold() not in NO_VALUE]
    if any(_is_a_span(cell, column.header) for cell in cells):
        try:
            read_service_times(records, column, [])
        except InputError as error:
            notes.append(f"No service times are counted. {error}")
            return False
        return True
    if clock := next((cell for cell in cells if ":" in cell), None):
        notes.append(
            f"The column {quoted(column.header)} was not read, since {quoted(clock)} may be a time "
            "of day. If it is how long serving takes, write it with its unit, as in 90 s or 4 min."
        )
    elif cells:
        notes.append(
            f"The column {quoted(column.header)} was not read, since {quoted(cells[0])} is no "
            "length of time, such as 90 s or 4 min."
        )
    return False


def read_service_times(records: Records, column: Column, notes: list[str]) -> list[Time | None]:
    """Text where the cell or the header names a unit, and otherwise a number."""
    amounts = {cell: split_amount(cell) for cell in dict.fromkeys(column.cells)}
    digits = {cell: amount.digits if amount else "" for cell, amount in amounts.items()}
    numbers = records.numbers(
        Column(column.header, [digits[cell] for cell in column.cells], column.places)
    )
    times: dict[str, Time | None] = {}
    for cell, number in dict(zip(column.cells, numbers, strict=True)).items():
        try:
            times[cell] = _time(cell, number, column.header) or None
        except UnclearTime as error:
            column.refuse(cell, str(error))
    _note_reading(column, times, notes)
    return [times[cell] for cell in column.cells]


def _time(cell: str, number: float | None, header: str) -> Time | None:
    if cell.casefold() in NO_VALUE:
        return None
    amount = split_amount(cell)
    if amount is None or number is None:
        return _as_text(_seconds(cell, header))
    unit = UNITS["min"] if amount.word == "m" else amount.unit or time_unit(header)
    size = number * unit.size if unit else number
    if amount.currency or (unit and unit.quantity != "time") or not 0 <= size <= LARGEST_AMOUNT:
        raise UnclearTime("but must be a length of time, such as 90 s or 4 min")
    return _as_text(size) if unit else number


def _as_text(seconds: float) -> str | None:
    return span_as_typed(seconds) if seconds else None


def _seconds(cell: str, header: str) -> float:
    """The header says whether 4:30 is hours and minutes, or minutes and seconds."""
    if _TWO_PARTS.fullmatch(cell) and (unit := _unit_of_first_part(header)):
        first, second = map(int, cell.split(":"))
        return (first + second / 60) * unit.size
    return service_duration(cell, timed=True)


def _unit_of_first_part(header: str) -> Unit | None:
    if pattern := re.search(r"(?i)\b(?:(hh?):mm|mm?:ss)\b", header[:200]):
        return UNITS["h" if pattern[1] else "min"]
    unit = time_unit(header)
    return unit if unit != UNITS["s"] else None


def _is_a_span(cell: str, header: str) -> bool:
    if amount := split_amount(cell):
        return not re.fullmatch(r"0\d{3}", amount.digits)
    with suppress(UnclearTime):
        seconds = _seconds(cell, header)
        return ":" not in cell or seconds < SECONDS_PER_HOUR or bool(_unit_of_first_part(header))
    return False


def _note_reading(column: Column, times: dict[str, Time | None], notes: list[str]) -> None:
    """The column changes what a plan costs, so say how it was read, and how to do without it."""
    filled = [(cell, time) for cell, time in times.items() if time]
    if not filled:
        return
    cell, time = next((pair for pair in filled if not isinstance(pair[1], str)), filled[0])
    meaning = (
        exact_duration_text(service_duration(time, timed=True))
        if isinstance(time, str)
        else "seconds with speeds, and otherwise in the streets' own unit"
    )
    opening = "With speeds, the" if isinstance(time, str) else "The"
    notes.append(
        f"{opening} column {quoted(column.header)} adds time to each serving pass: {quoted(cell)} "
        f"is {meaning}. To plan without it, read no such column (--column service_time= on the "
        "command line)."
    )
