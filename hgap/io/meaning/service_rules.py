"""The columns that say when a street is served, how fast it is driven, and by whom."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from hgap.io.meaning.columns import ROAD_ROLES, fitting_headers, passed_over
from hgap.io.meaning.records import Records
from hgap.io.quoting import quoted
from hgap.io.tables.cells import NO_VALUE, Column, holds_flags
from hgap.io.tables.numerals import is_ambiguous
from hgap.model.posted_limits import speed_in
from hgap.model.times import is_a_time
from hgap.model.wording import count_text, list_some

ROLES = ("earliest", "latest", "priority", "speed", "only", "visits", "days")

_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d{1,2}[./]\d{1,2}[./]\d{2,4}.*|(19|20)\d\d[01]\d[0-3]\d")
_PRIORITY = re.compile(
    r"(?:p|pri|prio|priority|priorität|priorité|prioridad|level|tier)?[ .:#_-]*"
    r"(\d{1,6})(?:[.,]0+|st|nd|rd|th)?(?: priority| ?[-–:(] ?\D.*)?"
)
_SCALES = (
    ("first", "second", "third", "fourth", "fifth"),
    ("primary", "secondary", "tertiary"),
    ("high", "medium", "low"),
    ("i", "ii", "iii", "iv", "v"),
)
_RANKS = {word: rank for scale in _SCALES for rank, word in enumerate(scale, 1)}


def read_service_rules(
    records: Records, roles: dict[str, str], chosen: Mapping[str, str], notes: list[str]
) -> dict[str, Sequence[Any]]:
    """The fields of `Road` that such columns give. Adds the columns that it finds to `roles`."""
    for role in ROLES if records.origin != "osm" else ():
        spare = [header for header in records.headers if header not in roles.values()]
        headers = [] if role in chosen else fitting_headers(spare, ROAD_ROLES[role])
        if fitting := [header for header in headers if _fits(role, records[header])]:
            roles[role] = fitting[0]
            notes += passed_over(role, fitting)
    readers: dict[str, Callable[[Column], Sequence[Any]]] = {
        "earliest": lambda column: _times(records, column),
        "latest": lambda column: _times(records, column),
        "priority": lambda column: read_priorities(column, notes),
        "speed": _speeds,
        "only": lambda column: [type_names(cell) for cell in column.cells],
        "visits": lambda column: _visits(records, column),
        "days": lambda column: [cell * _is_filled(cell) for cell in column.cells],
    }
    return {role: readers[role](records[roles[role]]) for role in ROLES if role in roles}


def priority_in(cell: str) -> int | None:
    """The priority in "2", "P2", "Priority 2" or "Secondary". GIS layers write 0 for none."""
    text = " ".join(cell[:100].casefold().split())
    if found := _PRIORITY.fullmatch(text):
        return int(found[1]) or None
    return _RANKS.get(text.removesuffix(" priority").removeprefix("priority "))


def read_priorities(column: Column, notes: list[str]) -> list[int | None]:
    """A label that names no priority comes last, with a note."""
    ranks = {cell: priority_in(cell) for cell in dict.fromkeys(column.cells)}
    if odd := [cell for cell, rank in ranks.items() if not rank and _is_filled(cell)]:
        count = count_text(sum(cell in odd for cell in column.cells), "street")
        notes.append(
            f"In the column {quoted(column.header)}, no priority is named by "
            f"{list_some([*map(quoted, odd)])}, so that comes last ({count})."
        )
    return [ranks[cell] for cell in column.cells]


def type_names(cell: str) -> tuple[str, ...]:
    """The names in "van|sweeper"."""
    if not _is_filled(cell) or cell.casefold() in ("all", "any"):
        return ()
    return tuple(filter(None, map(str.strip, re.split(r"[|;,]", cell))))


def _fits(role: str, column: Column) -> bool:
    """Other columns have these names too: the date of the latest survey, or a priority road."""
    cells = [cell for cell in set(column.cells) if _is_filled(cell)]
    if role in ("earliest", "latest"):
        return not holds_flags(cells) and any(
            is_a_time(cell) or not _DATE.fullmatch(cell) for cell in cells
        )
    if role == "priority":
        return any(map(priority_in, cells))
    if role in ("speed", "visits"):
        return any(cell[0].isdigit() for cell in cells)
    return bool(cells) and not holds_flags(cells)


def _times(records: Records, column: Column) -> list[str | None]:
    """As typed, but with the unit of the header, and without doubt about a decimal mark."""
    unit = re.search(r"(?i)[ _(\[](h|hours|min|minutes|s|sec|seconds)[)\]]?$", column.header)
    doubtful = [cell if is_ambiguous(cell) else "" for cell in column.cells]
    numbers = records.numbers(Column(column.header, doubtful, column.places))
    times: dict[str, str | None] = {}
    for cell, number in dict(zip(column.cells, numbers, strict=True)).items():
        text = cell if number is None else f"{number:.15g}"
        if unit and re.fullmatch(r"[\d.,]+", text):
            text += f" {unit[1].lower()}"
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


def _speeds(column: Column) -> list[float | None]:
    speeds = {}
    for cell in dict.fromkeys(column.cells):
        try:
            speeds[cell] = speed_in(cell, column.header) if _is_filled(cell) else None
        except ValueError:
            column.refuse(cell, "but must be a speed such as 30 or 20 mph, or be empty")
    return [speeds[cell] for cell in column.cells]


def _is_filled(cell: str) -> bool:
    return cell.casefold() not in NO_VALUE
