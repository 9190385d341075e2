"""Streets by the values of a column: COLUMN=A,B and COLUMN!=A."""

import csv
import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from hgap.io.quoting import quoted
from hgap.model import InputError, Instance
from hgap.text.phrases import list_some

Conditions = str | Iterable[str] | Mapping[str, Any]

_CONDITION = re.compile(r"([^=]*?)(!=|==?)(.*)", re.S)
_NUMBER = re.compile(r"[-+]?[0-9]{1,30}(\.[0-9]{0,30})?")
# OSMnx joins the values of the ways that it merges, and OpenStreetMap lists with semicolons.
_JOINED = re.compile(r" / |;")
_TRUTHS = {"true": "yes", "false": "no"}
_MOST_SHOWN = 15


class Condition(NamedTuple):
    """A column, and the values that it must have, or must not."""

    column: str
    values: str
    """As typed, since only the network can tell whether a comma is part of a value."""
    negated: bool = False

    def __str__(self) -> str:
        return quoted(f"{self.column}{'!=' if self.negated else '='}{self.values}")


def parse_conditions(given: Conditions | None) -> tuple[Condition, ...]:
    """Read one text, several, or a mapping from columns to their values."""
    if isinstance(given, Mapping):
        return tuple(Condition(column, _joined(values)) for column, values in given.items())
    return tuple(map(_parse, [given] if isinstance(given, str) else given or ()))


def values_in(given: str | Iterable[object] | None) -> tuple[str, ...]:
    """Several values, or one text of them with commas between."""
    return tuple(filter(None, _split(given) if isinstance(given, str) else map(str, given or ())))


def _parse(text: str) -> Condition:
    found = _CONDITION.fullmatch(text)
    if not found or not found[1].strip() or found[1].rstrip().endswith(("<", ">")):
        raise InputError(
            f"{quoted(text)} is no condition. Write COLUMN=A,B or COLUMN!=A, "
            "as in highway=primary,secondary."
        )
    return Condition(found[1].strip().strip('"'), found[3].strip(), found[2] == "!=")


def _joined(values: object) -> str:
    several = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    texts = ("" if value is None else str(value).replace('"', '""') for value in several)
    return ",".join(f'"{text}"' for text in texts)


def meeting(instance: Instance, condition: Condition, notes: list[str]) -> set[int]:
    """Indexes of the streets that meet a condition. A value that no street has is noted."""
    return cells_meeting(_cells(instance, condition.column), condition, "street", notes)


def headers_for(column: str, headers: Sequence[str]) -> list[str]:
    """The headers that a condition's column stands for."""
    return [column] if column in headers else [h for h in headers if _bare(h) == _bare(column)]


def cells_meeting(
    cells: Sequence[str], condition: Condition, noun: str, notes: list[str]
) -> set[int]:
    """The same for any column. `noun` is what each cell belongs to."""
    by_cell: dict[str, list[int]] = {}
    for index, cell in enumerate(cells):
        by_cell.setdefault(cell, []).append(index)
    exact: dict[str, set[int]] = {}
    loose: dict[object, set[int]] = {}
    for cell, indexes in by_cell.items():
        for part in {cell, *filter(str.strip, _JOINED.split(cell))}:
            exact.setdefault(_folded(part), set()).update(indexes)
            loose.setdefault(_loose(part), set()).update(indexes)

    def having(value: str) -> set[int]:
        return exact.get(_folded(value)) or loose.get(_loose(value), set())

    values = _split(condition.values)
    if _folded(condition.values) in exact:
        if len(values) > 1 and all(map(having, values)):
            notes.append(
                f"{quoted(condition.values)} was taken as one value, since some {noun}s have it. "
                "To mean several, put quotation marks round each."
            )
        values = [condition.values]
    found = set().union(*map(having, values))
    if missing := [value for value in values if not having(value) and (value or not found)]:
        message = _absent(condition.column, missing, by_cell, noun)
        # "Not blank" is a fair thing to ask of a column that has no blanks.
        if found:
            notes.append(message)
        elif any(missing) or not condition.negated:
            raise InputError(message)
    return set(range(len(cells))) - found if condition.negated else found


def _cells(instance: Instance, column: str) -> list[str]:
    streets = instance.streets
    if _folded(column) == "name":
        return [street.name for street in streets]
    headers = list(dict.fromkeys(header for street in streets for header in street.attributes))
    if not (fitting := headers_for(column, headers)):
        known = ["name", *headers] if any(street.name for street in streets) else headers
        raise InputError(
            f"The streets have no column {quoted(column)}, or it is empty."
            + _suggestion(column, known)
            + (f" Their columns are {list_some(list(map(quoted, known)), 40)}." if known else "")
        )
    return [next(filter(None, map(street.attributes.get, fitting)), "") for street in streets]


def _split(text: str) -> list[str]:
    try:
        values = next(csv.reader([" ".join(text.split())], skipinitialspace=True))
    except csv.Error:
        values = [text]
    return [value.strip() for value in values] or [""]


def _absent(
    column: str, values: Sequence[str], by_cell: Mapping[str, Sequence[int]], noun: str
) -> str:
    commonest = sorted(by_cell, key=lambda cell: -len(by_cell[cell]))
    there = list_some([quoted(cell) if cell else "blank" for cell in commonest], _MOST_SHOWN)
    asked = " or ".join(quoted(value) if value else "a blank" for value in values)
    return (
        f"No {noun} has {asked} in the column {quoted(column)}."
        f"{_suggestion(values[0], commonest)} Its values are {there}."
    )


def _suggestion(text: str, known: Iterable[str]) -> str:
    written = {_folded(one)[:100]: one for one in known}
    nearest = difflib.get_close_matches(_folded(text)[:100], written, 1, 0.7)
    return f" The nearest is {quoted(written[nearest[0]])}." if nearest and text else ""


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _bare(header: str) -> str:
    return _folded(header.replace("_", " "))


def _loose(text: str) -> object:
    text = _folded(text).strip("'“”‘’")
    return Decimal(text) if _NUMBER.fullmatch(text) else _TRUTHS.get(text, text)
