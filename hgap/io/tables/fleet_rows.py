"""Vehicle types as rows of text, as a planner would type them, and back."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hgap.io.tables.fleet_table import with_fleet_text
from hgap.model import Instance
from hgap.text.numbers import plain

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


def fleet_rows(instance: Instance) -> list[dict[str, str]]:
    rows = []
    for own in instance.fleet.types:
        row = {
            "type": own.name,
            "depot": _place(instance, own.depot),
            "end": _place(instance, own.end),
        }
        for column in COLUMNS:
            if column not in row:
                amount = getattr(own, column)
                is_off = amount is None or (column == "fixed_cost" and not amount)
                row[column] = "" if is_off else str(plain(amount))
        if instance.timed and own.shift:
            hours, minutes = divmod(own.shift / 60, 60)
            is_round = not own.shift % 60
            row["shift"] = f"{hours:.0f}:{minutes:02.0f}" if is_round else f"{row['shift']} s"
        rows.append(row)
    return rows


def with_fleet_rows(instance: Instance, rows: Sequence[Mapping[str, Any]]) -> Instance:
    """A first row that was pasted with its headers says which column is which."""
    cells = [[str(row.get(column) or "").strip() for column in COLUMNS] for row in rows]
    cells = [line for row in cells for line in _unfolded(row) if any(line)]
    if not cells:
        return replace(instance, fleet=replace(instance.fleet, types=()))
    words = {cell.casefold().partition(" ")[0] for cell in cells[0]}
    has_header = len(words.intersection(COLUMNS)) > 1
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(cells if has_header else [COLUMNS, *cells])
    return with_fleet_text(instance, text.getvalue())


def _unfolded(row: list[str]) -> list[list[str]]:
    """A spreadsheet's cells that were pasted while the first cell was open all land in that."""
    if "\t" not in row[0] or any(row[1:]):
        return [row]
    return list(csv.reader(io.StringIO(row[0]), delimiter="\t"))


def _place(instance: Instance, junction: str) -> str:
    """Its name, unless that would be read as another junction."""
    name, names = instance.place(junction), [n.casefold() for n in instance.place_names.values()]
    return (
        name if name not in instance.junctions and names.count(name.casefold()) == 1 else junction
    )
