"""The rows of a table that are no records: comments, units, subheadings, totals and footers."""

import math
import re
from collections.abc import Sequence

from hgap.io.cells import DASHES
from hgap.io.numerals import readings

_TOTAL = re.compile(r"(.{1,40} )?(sub|zwischen)?(total|totaal|totale|sum|summe|gesamt)s?\W*", re.I)
_TOTAL_OF = re.compile(r"(grand |sub)?(total|sum)s?\b", re.I)


def is_remark(cells: list[str], keys: Sequence[str]) -> bool:
    """Whether to pass over a row. `keys` are its cells in the columns that every record fills.

    A record that merely lacks a cell is no remark, since it must be refused and not lost.
    """
    named = [key for key in keys if key and key not in DASHES]
    if len(named) == len(keys) and not cells[0].startswith("# ") and not cells[0].endswith(":"):
        return not cells[0] and len(keys) == 1 and bool(_TOTAL.fullmatch(keys[0]))
    filled = [cell for cell in cells if cell and cell not in DASHES]
    if not any(map(readings, filled)):
        heading = len(filled) == 1 and (" " in cells[0] or re.match(r"[^\W\d]{3}", cells[0]))
        return cells[0] not in filled or cells[0][0] == "#" or cells[0][-1] == ":" or bool(heading)
    label = filled[0]
    return set(named) <= {label} and bool(_TOTAL.fullmatch(label) or _TOTAL_OF.match(label))


def ends_in_sum(rows: Sequence[Sequence[str]]) -> bool:
    """Whether a cell of the last row is the sum of the two or more above it."""
    return len(rows) > 2 and any(
        value and math.isclose(value, sum(readings(row[place]).get(mark, 0) for row in rows[:-1]))
        for place, cell in enumerate(rows[-1])
        for mark, value in readings(cell).items()
    )
