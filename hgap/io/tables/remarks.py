"""The rows of a table that are no records: comments, units, subheadings, totals and footers."""

import math
import operator
import re
from collections.abc import Sequence

from hgap.io.tables.cells import DASHES, split_unit
from hgap.text.amounts import split_currency
from hgap.text.numerals import MARKS, readings
from hgap.text.units import UNITS, unit_named

_WORDS = (
    "(?:sub[- ]?|sous[- ]|zwischen|gesamt|end|eind)?(?:tota(?:l|ls|al|le|les|lt|ux)|tot|sum|sums"
    "|summe|summa|suma|somme|soma|gesamt|ergebnis|insgesamt|i alt|yhteensä|razem|ogółem|celkem"
    "|spolu|összesen|toplam|итого|всего|σύνολο|合計|合计|总计)"
)
_TOTAL = re.compile(rf"(.{{1,40}} )?{_WORDS}\W*", re.I)
_ONLY_TOTAL = re.compile(rf"\W*(grand |overall )?{_WORDS}( g[eé]n[eé]ral)?\W*", re.I)
_MAY_BE_TOTAL = re.compile(
    rf"\b{_WORDS}\b|[Σ∑]|^(all|alle|overall|whole|entire)\b"
    r"|^(fleet|combined|together|ensemble)\W*$",
    re.I,
)
_FOOTER = re.compile(
    r"(# ?|\*+)[^\W\d].*|(sources?|notes?|n\.?b\.?|quelle|stand|hinweis|fuente|bron)\s*:.*"
    r"|((last )?(updated|revised|printed|exported|generated|prepared)|page|as of)\b.*[\d:].*",
    re.I | re.S,
)
_MOST_DOUBTS = 20
"""After so many rows that only looked like totals, no more sums are worked out."""
_BLANK = ("", *DASHES)
_FENCE = re.compile(r"```\w*")
_HOUSE = re.compile(r"[0-9]{1,6}[A-Za-z]? [^\W\d]+ [^\W\d]")
"""An address such as "12 Somme Road" is a place, even as a row's first cell."""
_MEASURE = re.compile(r"[0-9][0-9.,]* ?[a-z]{1,3}")
_TOTAL_OF = re.compile(r"(grand |sub)?(total|sum)s?\b", re.I)


def is_remark(cells: list[str], keys: Sequence[str]) -> bool:
    """Whether to pass over a row. `keys` are its cells in the columns that every record fills.

    A record that merely lacks a cell is no remark, since it must be refused and not lost.
    """
    named = [key for key in keys if key and key not in DASHES]
    if _FENCE.fullmatch("".join(cells)):
        return True
    if not keys:
        is_footer = not any(cells[1:]) and _FOOTER.fullmatch(cells[0][:300])
        return bool(is_footer) or all(cell in _BLANK for cell in cells)
    is_label = cells[0].startswith("# ") or cells[0].endswith(":")
    if len(named) == len(keys) and (not is_label or any(map(_MEASURE.fullmatch, cells))):
        return not cells[0] and len(keys) == 1 and bool(_TOTAL.fullmatch(keys[0]))
    filled = [cell for cell in cells if cell and cell not in DASHES]
    if not any(map(readings, filled)):
        heading = len(filled) == 1 and (" " in cells[0] or re.match(r"[^\W\d]{3}", cells[0]))
        return cells[0] not in filled or cells[0][0] == "#" or cells[0][-1] == ":" or bool(heading)
    label = filled[0]
    return set(named) <= {label} and bool(_TOTAL.fullmatch(label) or _TOTAL_OF.match(label))


def total_rows(rows: Sequence[Sequence[str]], placing: Sequence[int]) -> set[int]:
    """The indexes of the rows that add others up. `placing` are the columns that locate a record.

    A fuel station may be called Total, so a row that has a place must also hold a sum.
    """
    totals: set[int] = set()
    records: list[Sequence[str]] = []
    start, doubts = 0, 0
    for index, row in enumerate(rows):
        label = next((cell for cell in row if cell not in _BLANK), "")
        is_placed = any(row[place] not in (label, *_BLANK) for place in placing)
        is_placed = is_placed or any(_HOUSE.match(row[place]) for place in placing)
        is_named = bool(_ONLY_TOTAL.fullmatch(label[:40]))
        is_total = is_named and not is_placed
        is_doubtful = not is_total and (is_named or (not is_placed and _has_loose_label(row)))
        doubts += is_doubtful
        if is_doubtful and doubts <= _MOST_DOUBTS:
            groups = records[start:], records
            is_total = any(_adds_up(row, group, is_named=is_named) for group in groups)
        elif index == len(rows) - 1 and not (is_total or is_placed):
            is_total = _is_closing_sum(row, records, placing)
        if is_total:
            totals.add(index)
            start, doubts = len(records), 0
        else:
            records.append(row)
    return totals


def units_in(row: Sequence[str], below: Sequence[str]) -> dict[int, str]:
    """Each column's unit, from a row that holds nothing else and stands above the amounts."""
    units = {place: cell.strip("()[] ") for place, cell in enumerate(row) if cell not in _BLANK}
    if not all(map(_is_a_unit, units.values())):
        return {}
    is_amount = [bool(_amounts(below[place])) for place in units if below[place]]
    return units if is_amount and all(is_amount) else {}


def _is_a_unit(text: str) -> bool:
    """Such as "kg", "mph", "£/km" or "€". A word such as "in" may as well be an id."""
    rest, currency = split_currency(text)
    unit = unit_named(rest)
    is_rate = unit is not None and (unit.quantity == "speed" or " per " in unit.quantity)
    return text.casefold() in UNITS or is_rate or bool(currency and not rest)


def _has_loose_label(row: Sequence[str]) -> bool:
    return any(_MAY_BE_TOTAL.search(cell[:60]) for cell in row[:3])


def _adds_up(row: Sequence[str], group: Sequence[Sequence[str]], *, is_named: bool) -> bool:
    """One sum bears out a row called Total, but a looser label needs them all."""
    if not any(map(_amounts, row)):
        return False
    sums = _sums(row, group)
    is_chance = len(sums) + len(group) <= 2
    return not is_chance and (any(sums) if is_named else all(sums))


def _is_closing_sum(
    row: Sequence[str], records: Sequence[Sequence[str]], placing: Sequence[int]
) -> bool:
    """A last row with no label and a sum, or one that counts a fleet's vehicles and capacity."""
    if len(records) < 2:
        return False
    sums = _sums(row, records)
    is_bare = all(map(_amounts, filter(None, row)))
    if is_bare and not any(row[place] for place in placing or [0]):
        return any(sums)
    return all(sums) and "counted" in sums and not any(row[place] for place in placing)


def _sums(row: Sequence[str], group: Sequence[Sequence[str]]) -> list[str]:
    """For each amount in a row: "plain" if it is its column's sum, "counted" if it is that with
    each cell taken as often as another column says, as with capacities, and else "".
    """
    kinds = []
    for mark in MARKS:
        amounts = {
            p: v for p, cell in enumerate(row) if (v := _amounts(cell).get(mark)) is not None
        }
        columns = {place: [_amounts(one[place]).get(mark, 0) for one in group] for place in amounts}
        counts = [[_amounts(one[p]).get(mark, 0) for one in group] for p in range(len(row))[:4]]
        kinds.append([_kind_of_sum(amounts[place], columns[place], counts) for place in amounts])
    return max(kinds, key=lambda found: sum(map(bool, found)))


def _kind_of_sum(value: float, column: Sequence[float], counts: Sequence[Sequence[float]]) -> str:
    if value and math.isclose(value, sum(column)):
        return "plain"
    products = (
        sum(map(operator.mul, column, multipliers))
        for multipliers in counts
        if multipliers != column
    )
    return "counted" if any(value and math.isclose(value, one) for one in products) else ""


def _amounts(cell: str) -> dict[str, float]:
    return readings(split_unit(split_currency(cell)[0])[0])
