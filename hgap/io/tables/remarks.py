"""The rows of a table that are no records: comments, units, subheadings, totals and footers."""

import math
import re
from collections.abc import Sequence

from hgap.io.tables.cells import DASHES
from hgap.io.tables.numerals import readings

_TOTAL = re.compile(r"(.{1,40} )?(sub|zwischen)?(total|totaal|totale|sum|summe|gesamt)s?\W*", re.I)
_FENCE = re.compile(r"```\w*")
_MEASURE = re.compile(r"[0-9][0-9.,]* ?[a-z]{1,3}")
_TOTAL_OF = re.compile(r"(grand |sub)?(total|sum)s?\b", re.I)


def is_remark(cells: list[str], keys: Sequence[str]) -> bool:
    """Whether to pass over a row. `keys` are its cells in the columns that every record fills.

    A record that merely lacks a cell is no remark, since it must be refused and not lost.
    """
    named = [key for key in keys if key and key not in DASHES]
    if _FENCE.fullmatch("".join(cells)):
        return True
    is_label = cells[0].startswith("# ") or cells[0].endswith(":")
    if len(named) == len(keys) and (not is_label or any(map(_MEASURE.fullmatch, cells))):
        return not cells[0] and len(keys) == 1 and bool(_TOTAL.fullmatch(keys[0]))
    filled = [cell for cell in cells if cell and cell not in DASHES]
    if not any(map(readings, filled)):
        heading = len(filled) == 1 and (" " in cells[0] or re.match(r"[^\W\d]{3}", cells[0]))
        return cells[0] not in filled or cells[0][0] == "#" or cells[0][-1] == ":" or bool(heading)
    label = filled[0]
    return set(named) <= {label} and bool(_TOTAL.fullmatch(label) or _TOTAL_OF.match(label))


def ends_in_sum(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the last row holds only numbers, and one is the sum of the two or more above it."""
    if len(rows) < 3 or not all(map(readings, filter(None, rows[-1]))):
        return False
    return any(
        value and math.isclose(value, sum(readings(row[place]).get(mark, 0) for row in rows[:-1]))
        for place, cell in enumerate(rows[-1])
        for mark, value in readings(cell).items()
    )
