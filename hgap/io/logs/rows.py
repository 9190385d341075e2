"""Some columns of a long table. A `Table` of a million rows would not fit in memory."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count, islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.io import archives
from hgap.io.attributes.columns import Synonyms
from hgap.io.quoting import quoted
from hgap.io.tables.csv_text import restore_cell
from hgap.io.tables.headers import Header, find_headers
from hgap.io.tables.sheets import ROWS, UNCALCULATED, csv_sheets
from hgap.io.tables.workbook import is_workbook, workbook_sheets
from hgap.io.text import decode
from hgap.model import InputError

MOST_ROWS = 3_000_000
_HEAD_CHARACTERS = 200_000
_BLOCK_CHARACTERS = 1_000_000
_BLOCK_ROWS = 2_000
_SAMPLE_ROWS = 500


class Coded(NamedTuple):
    """A column, as its distinct cells and the index of each row's."""

    values: list[str]
    codes: NDArray[np.int32]

    def cells(self) -> list[str]:
        return [self.values[code] for code in self.codes.tolist()]


def stacked(columns: Sequence[Coded]) -> Coded:
    """Several columns, one below the other."""
    known = defaultdict[str, int](count().__next__)
    codes = [np.array([known[v] for v in values], np.int32)[codes] for values, codes in columns]
    return Coded(list(known), np.concatenate(codes))


class Source(NamedTuple):
    """A sheet with its header."""

    header: Header
    text: str = ""
    """All of a CSV file, of which the header's sheet has only the start."""

    def rows(self) -> Iterator[list[str]]:
        """Those below the header, with their cells not yet stripped."""
        sheet = self.header.sheet
        rows = _csv_rows(self.text, sheet.delimiter) if self.text else sheet.rows()
        return islice(rows, self.header.row, None)

    def sample(self) -> dict[str, list[str]]:
        """The first cells of each column that are not empty, by header."""
        rows = list(islice(self.rows(), _SAMPLE_ROWS))
        return {
            name: [cell for row in rows if place < len(row) and (cell := _clean(row[place]))]
            for place, name in enumerate(self.header.cells)
            if name
        }


def too_many_rows() -> InputError:
    """The refusal of logs that are too long."""
    return InputError(
        f"There are more than the limit of {MOST_ROWS:,} rows. Take a shift or a day at a time."
    )


def headers_in(
    data: bytes, roles: Synonyms, chosen: Mapping[str, str], notes: list[str]
) -> list[Source]:
    """Each sheet of a workbook, best first, or a CSV file under its likeliest delimiter."""
    data = archives.decompress(data) if archives.is_compressed(data) else data
    if is_workbook(data):
        try:
            sheets = workbook_sheets(data, ROWS)
        except InputError as error:
            # Its way out is for a table of streets.
            if "the limit" in str(error):
                raise InputError("The workbook is too large. Save it as CSV.") from None
            raise
        return list(map(Source, find_headers(sheets, roles, chosen)))
    text = decode(data, notes)
    if text.count("\n") > 2 * MOST_ROWS:
        raise too_many_rows()
    headers = find_headers(csv_sheets(text[:_HEAD_CHARACTERS]), roles, chosen)
    return [Source(header, text) for header in headers[:1]]


def columns_of(source: Source, names: Sequence[str]) -> tuple[NDArray[np.int64], dict[str, Coded]]:
    """The number of each row that has a cell in these columns, and the columns by header."""
    header = source.header
    for name in names:
        if header.cells.count(name) > 1:
            raise InputError(f"Two columns are called {quoted(name)}. Rename or remove one.")
    width, rows, total = len(header.cells), source.rows(), 0
    known = {name: defaultdict[str, int](count().__next__) for name in names}
    blocks: dict[str, list[NDArray[np.int32]]] = {name: [np.empty(0, np.int32)] for name in names}
    while block := list(islice(rows, _BLOCK_ROWS)):
        if set(map(len, block)) != {width}:
            block = [_fitted(row, width, header.row + total + n) for n, row in enumerate(block, 1)]
        for name, codes in known.items():
            cells = map(itemgetter(header.cells.index(name)), block)
            blocks[name].append(np.fromiter(map(codes.__getitem__, cells), np.int32, len(block)))
        if (total := total + len(block)) > MOST_ROWS:
            raise too_many_rows()
    columns, is_filled = {}, np.zeros(total, bool)
    for name in list(known):
        # A header comes again where files were pasted together.
        values = [cell if cell != name else "" for cell in map(_clean, known.pop(name))]
        columns[name] = Coded(values, np.concatenate(blocks.pop(name)))
        is_filled |= np.array(list(map(bool, values)), bool)[columns[name].codes]
    filled = {name: Coded(values, codes[is_filled]) for name, (values, codes) in columns.items()}
    return np.flatnonzero(is_filled) + header.row + 1, filled


def _clean(cell: str) -> str:
    return "" if cell == UNCALCULATED else restore_cell(cell.strip())


def _fitted(row: list[str], width: int, number: int) -> list[str]:
    if any(map(str.strip, row[width:])):
        raise InputError(
            f"Row {number} has {len(row)} cells, but the header has {width}. Give every column a "
            "header, and put quotation marks round a cell that holds the separator."
        )
    return row + [""] * (width - len(row))


def _csv_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    """A quotation mark that swallows whole rows is a stray one."""
    reader = csv.reader(
        chain.from_iterable(_lines(text)), delimiter=delimiter, skipinitialspace=True
    )
    number = lines = 0
    try:
        for number, row in enumerate(reader, 1):
            if reader.line_num > lines + 1 and "".join(row).count(delimiter) > 2 * len(row):
                number -= 1
                raise csv.Error
            lines = reader.line_num
            yield row
    except csv.Error:
        raise InputError(
            f"Row {number + 1} has a quotation mark that is never closed. Correct or remove it."
        ) from None


def _lines(text: str) -> Iterator[io.StringIO]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS)
        end = len(text) if end < 0 else end
        yield io.StringIO(text[start : end + 1])
        start = end + 1
