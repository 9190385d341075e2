"""Grids of text, from a CSV file or a workbook, and how large one may be."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from hgap.io.tables.csv_text import restore_cell
from hgap.model import InputError, limits

CELLS = 50 * limits.STREETS
ROWS = 1_048_576
"""As in a spreadsheet, empty rows included."""
COLUMNS = 16_384
UNCALCULATED = "\0"
"""The cell of a formula whose value was never saved."""
_SEP_LINE = re.compile(r'\s*"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)


class Sheet(NamedTuple):
    """A grid of text: a sheet of a workbook, or a CSV file split at one delimiter."""

    name: str
    rows: Callable[[], Iterator[list[str]]]
    delimiter: str = ""
    notes: tuple[str, ...] = ()


def csv_sheets(text: str) -> list[Sheet]:
    """A CSV file under each delimiter that it may have."""
    delimiters = ",;\t|"
    if declared := _SEP_LINE.match(text[:200]):
        delimiters = declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    require_cells(max(map(text.count, delimiters)))
    usable = [mark for mark in delimiters if mark in text and mark not in '" '] or [","]
    return [Sheet("", partial(_csv_rows, text, mark), mark) for mark in usable]


def _csv_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    record: list[str] = []

    def lines() -> Iterator[str]:
        for line in re.finditer(r".*\n|.+", text):
            record.append(line[0])
            yield line[0]

    number = 1
    try:
        for row in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
            if len(record) > 1:
                # A stray quotation mark would swallow the rows after it.
                whole = io.StringIO("".join(record))
                next(csv.reader(whole, delimiter=delimiter, skipinitialspace=True, strict=True))
            yield [restore_cell(cell.strip()) for cell in row]
            record.clear()
            number += 1
    except csv.Error:
        raise InputError(
            f"Row {number} has a quotation mark that is never closed, or a cell of over "
            f"{csv.field_size_limit():,} characters. Correct or remove it."
        ) from None


def require_cells(count: int) -> None:
    """Refuse a table that would not fit in memory."""
    if count > CELLS:
        raise InputError(
            f"The table has more than the limit of {CELLS:,} cells. Remove the columns that are "
            "not needed, or split the network into districts."
        )


def refuse_rows(most: int) -> InputError:
    """The refusal of a table that is too long."""
    return InputError(
        f"The table has more than the limit of {most:,} rows. "
        "Split the network into districts and plan each one."
    )


def refuse_columns(row: int) -> InputError:
    """The refusal of a row that is too wide."""
    return InputError(f"Row {row} has more than the limit of {COLUMNS:,} columns.")


def filled_rows(sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
    """Each with its number."""
    cells = 0
    for number, row in enumerate(sheet.rows(), 1):
        cells += len(row)
        require_cells(cells)
        if number > ROWS:
            raise refuse_rows(ROWS)
        if len(row) > COLUMNS:
            raise refuse_columns(number)
        if any(row):
            yield number, row
