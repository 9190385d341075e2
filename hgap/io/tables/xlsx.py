"""The sheets of an xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime, time, timedelta
from typing import Any

from hgap.io.tables import grids
from hgap.io.tables.cells import cell_text
from hgap.io.tables.sheets import UNCALCULATED, Sheet, refuse_rows
from hgap.io.tables.stored_times import time_cell
from hgap.model import limits

# All tags but cells and their text stay in memory.
_OTHER_TAGS = 1_000_000
# openpyxl's fast reader says nothing of these.
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})""")
_HIDDEN = re.compile(rb"""row [^<>]{0,300}hidden=["'](?:1|true)""")
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?: s="\d+")?(?: t="n")?>'
    rb"<f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>"
)


def xlsx_sheets(data: bytes, most_rows: int) -> list[Sheet]:
    """The visible sheets. A formula gives the value that was saved with it."""
    import openpyxl

    # It warns of styles and extensions that it passes over, and none of them holds a street.
    warnings.filterwarnings("ignore", module=r"openpyxl\.")
    with grids.refusing_damage("xlsx"):
        _require_small(data, most_rows)
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return [_sheet(sheet, archive.read(sheet._worksheet_path)) for sheet in visible]


def _require_small(data: bytes, most_rows: int) -> None:
    """Count before parsing, which is a hundred times slower."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
            raise grids.too_large(
                f"unpacks to more than the limit of {limits.UNPACKED_BYTES / 1e6:g} MB"
            )
        tags = other_tags = sheets = 0
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(part) as stream:
                content = stream.read(part.file_size + 1)
            if b"<" not in content[:10]:
                continue
            # Rows that are only coloured hold no values.
            filled_rows = min(
                content.count(b"row>"), content.count(b"</v>") + content.count(b"</is>")
            )
            if filled_rows > most_rows + grids.TITLE_ROWS:
                raise refuse_rows(most_rows)
            count = content.count(b"<") - content.count(b"</")
            tags += count
            if not re.search(r"worksheets/|sharedStrings|calcChain|pivotCache", part.filename):
                other_tags += count
                sheets += content.count(b"<sheet ")
        if tags > grids.TAGS or other_tags > _OTHER_TAGS or sheets > grids.SHEETS:
            raise grids.too_large()


def _sheet(sheet: Any, xml: bytes) -> Sheet:
    from openpyxl.utils import column_index_from_string

    def place(letters: bytes) -> int:
        return column_index_from_string(letters.decode()) - 1

    merged: dict[int, dict[int, int]] = defaultdict(dict)
    uncalculated = defaultdict(list)
    for letters, first, last in _MERGED.findall(xml):
        merged[int(first)][place(letters)] = int(last)
    for letters, row in _UNCALCULATED.findall(xml):
        uncalculated[int(row)].append(place(letters))

    def rows() -> Iterator[list[str]]:
        return grids.fill_merged(_rows(sheet, uncalculated), merged)

    return Sheet(sheet.title, rows, notes=grids.sheet_notes(len(_HIDDEN.findall(xml)), merged))


def _rows(sheet: Any, uncalculated: Mapping[int, list[int]]) -> Iterator[list[str]]:
    # Some programs declare a smaller sheet than they write.
    sheet.reset_dimensions()
    with grids.refusing_damage("xlsx"):
        for number, cells in enumerate(sheet.iter_rows(), 1):
            row = [_shown(cell) for cell in cells]
            for place in uncalculated.get(number, ()):
                row[place] = UNCALCULATED
            yield row


def _shown(cell: Any) -> str:
    if isinstance(cell.value, datetime | time | timedelta):
        return time_cell(cell.value)
    text = cell_text(cell.value)
    return grids.padded(text, cell.number_format) if cell.data_type == "n" and text else text
