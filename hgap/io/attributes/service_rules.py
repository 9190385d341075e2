"""The columns that say when and how long a street is served, how fast it is driven, and by whom."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from hgap.io.attributes.columns import ROAD_ROLES, fitting_headers, passed_over, time_unit
from hgap.io.attributes.passes import read_passes
from hgap.io.attributes.priorities import holds_classes, read_priorities, unranked_note
from hgap.io.attributes.priorities import priority_in as priority_in
from hgap.io.attributes.records import Records
from hgap.io.attributes.service_times import holds_service_times, read_service_times
from hgap.io.attributes.values import holds_values, read_values
from hgap.io.quoting import quoted
from hgap.io.tables.cells import NO_VALUE, Column, holds_flags
from hgap.model import InputError
from hgap.model.roads.posted_limits import speed_in
from hgap.text.days import UnclearDay, self_contained, vocabulary_of
from hgap.text.numerals import is_ambiguous
from hgap.text.phrases import list_some
from hgap.text.times import in_one_notation, is_a_time
from hgap.text.units import UNITS

ROLES = (
    *("earliest", "latest", "priority", "speed", "only", "visits", "days"),
    *("service_time", "passes", "value"),
)

_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d{1,2}[./]\d{1,2}[./]\d{2,4}.*|(19|20)\d\d[01]\d[0-3]\d")


def read_service_rules(
    records: Records,
    roles: dict[str, str],
    chosen: Mapping[str, str],
    notes: list[str],
    *,
    priority_order: Sequence[str] = (),
) -> dict[str, Sequence[Any]]:
    """The fields of `Road` that such columns give. Adds the columns that it finds to `roles`.

    `priority_order` ranks the classes of the priority column, the highest first.
    """
    for role in ROLES if records.origin != "osm" else ():
        headers = [] if role in chosen else fitting_headers(records.spare(roles), ROAD_ROLES[role])
        if fitting := [one for one in headers if fits(role, records, records[one], notes)]:
            roles[role] = fitting[0]
            notes += passed_over(role, fitting)
    if "priority" not in roles:
        roles |= _classes(records, roles, "priority" not in chosen, priority_order, notes)
    readers: dict[str, Callable[[Column], Sequence[Any]]] = {
        "earliest": lambda column: read_times(records, column),
        "latest": lambda column: read_times(records, column),
        "priority": lambda column: read_priorities(column, notes, priority_order),
        "speed": lambda column: _speeds(column, notes),
        "only": lambda column: [type_names(cell) for cell in column.cells],
        "visits": lambda column: _visits(records, column),
        "days": lambda column: read_days(column, notes),
        "service_time": lambda column: read_service_times(records, column, notes),
        "passes": lambda column: read_passes(records, column, notes),
        "value": lambda column: read_values(records, column),
    }
    fields = {role: readers[role](records[roles[role]]) for role in ROLES if role in roles}
    ends = [end for end in ("earliest", "latest") if end in fields]
    if rewritten := in_one_notation({time for end in ends for time in fields[end] if time}):
        fields |= {end: [rewritten.get(time, time) for time in fields[end]] for end in ends}
    return fields


def read_days(column: Column, notes: list[str]) -> list[str]:
    """Short forms go by the whole column: "Ma" is Tuesday beside "Lu", and Monday beside "Wo"."""
    days = {cell: cell for cell in dict.fromkeys(column.cells) if _is_filled(cell)}
    vocabulary = vocabulary_of(days)
    for cell in days:
        try:
            days[cell] = self_contained(cell, vocabulary)
        except UnclearDay as error:
            column.refuse(cell, str(error))
    if changed := [f"{quoted(cell)} as {text}" for cell, text in days.items() if cell != text]:
        notes.append(f"In the column {quoted(column.header)}, read {list_some(changed, 7)}.")
    return [days.get(cell, "") for cell in column.cells]


def _classes(
    records: Records,
    roles: Mapping[str, str],
    may_guess: bool,
    order: Sequence[str],
    notes: list[str],
) -> dict[str, str]:
    """The role of a column of classes, if there is an order to rank them by."""
    spare = records.spare(roles) if may_guess else []
    named = fitting_headers(spare if records.origin != "osm" else [], ROAD_ROLES["priority"])
    named = [header for header in named if _holds_words(records[header])]
    if not order:
        notes += [unranked_note(records[header]) for header in named[:1]]
        return {}
    if found := named or [header for header in spare if holds_classes(records[header], order)]:
        notes += passed_over("priority", found)
        return {"priority": found[0]}
    raise InputError(
        f"The order of priorities starts with {quoted(order[0])}, but no column has such classes. "
        "Write them as the file does, or name the column (--column priority=HEADER on the command "
        "line)."
    )


def type_names(cell: str) -> tuple[str, ...]:
    """The names in "van|sweeper"."""
    if not _is_filled(cell) or cell.casefold() in ("all", "any"):
        return ()
    return tuple(filter(None, map(str.strip, re.split(r"[|;,]", cell))))


def fits(role: str, records: Records, column: Column, notes: list[str]) -> bool:
    """Other columns have these names too: the date of the latest survey, or a priority road."""
    cells = [cell for cell in set(column.cells) if _is_filled(cell)]
    if role in ("earliest", "latest"):
        return not holds_flags(cells) and any(
            is_a_time(cell) or not _DATE.fullmatch(cell) for cell in cells
        )
    if role == "service_time":
        return holds_service_times(records, column, notes)
    if role == "value":
        return holds_values(records, column, notes)
    if role == "priority":
        return any(map(priority_in, cells))
    if role in ("speed", "visits", "passes"):
        return any(cell[0].isdigit() for cell in cells)
    return bool(cells) and not holds_flags(cells)


def _holds_words(column: Column) -> bool:
    """Not yes and no, which mark a priority road, and not the 0 that layers write for none."""
    cells = [cell for cell in set(column.cells) if _is_filled(cell) and cell.strip("0.")]
    return bool(cells) and not holds_flags(cells)


def read_times(records: Records, column: Column) -> list[str | None]:
    """As typed, but with the unit of the header, and without doubt about a decimal mark."""
    unit = time_unit(column.header)
    doubtful = [cell if is_ambiguous(cell) else "" for cell in column.cells]
    numbers = records.numbers(Column(column.header, doubtful, column.places))
    times: dict[str, str | None] = {}
    for cell, number in dict(zip(column.cells, numbers, strict=True)).items():
        text = cell if number is None else f"{number:.15g}"
        is_military = unit == UNITS["h"] and re.fullmatch(r"\d{4}", text)
        if unit and re.fullmatch(r"[\d.,]+", text) and not is_military:
            text += f" {unit.symbol}"
        if _is_filled(cell) and not is_a_time(text):
            column.refuse(cell, "but must be a time such as 90, 1:30 or 7:30 am, or be empty")
        times[cell] = text if _is_filled(cell) else None
    return [times[cell] for cell in column.cells]


def _visits(records: Records, column: Column) -> list[int | None]:
    visits = records.numbers(column)
    for cell, count in zip(column.cells, visits, strict=True):
        if count and (count % 1 or not 0 < count < 1000):
            column.refuse(cell, "but must be the whole number of visits in a week")
    return [int(count) if count else None for count in visits]


def _speeds(column: Column, notes: list[str]) -> list[float | None]:
    speeds = {}
    for cell in dict.fromkeys(column.cells):
        try:
            speeds[cell] = speed_in(cell, column.header) if _is_filled(cell) else None
        except ValueError:
            column.refuse(cell, "but must be a speed such as 30 or 20 mph, or be empty")
    is_bare = any(speed and cell[-1].isdigit() for cell, speed in speeds.items())
    if is_bare and not re.search(r"(?i)mph|kph|km", column.header):
        notes.append(
            f"The column {quoted(column.header)} names no unit, so its speeds are km/h. If not, "
            f'say so (--column "speed={column.header[:40]} (mph)" on the command line).'
        )
    return [speeds[cell] for cell in column.cells]


def _is_filled(cell: str) -> bool:
    return cell.casefold() not in NO_VALUE
