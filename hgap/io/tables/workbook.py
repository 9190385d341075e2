"""The sheets of an xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

from hgap.io.tables.cells import cell_text
from hgap.io.tables.table import UNCALCULATED, Sheet, refuse_rows
from hgap.model import InputError, limits
from hgap.model.wording import count_text, list_some

# openpyxl reads some 200,000 tags a second. All but cells and their text stay in memory.
_TAGS = 20 * limits.STREETS
_OTHER_TAGS = 1_000_000
_SHEETS = 1000
_TITLE_ROWS = 1000
# openpyxl's fast reader says nothing of these.
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})""")
_HIDDEN = re.compile(rb"""row [^<>]{0,300}hidden=["'](?:1|true)""")
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?: s="\d+")?(?: t="n")?>'
    rb"<f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>"
)


def is_workbook(data: bytes) -> bool:
    """Whether these bytes are an Office file, whole or not, rather than some other zip."""
    if not data.startswith(b"PK\x03\x04"):
        return False
    first_part = data[30:60]
    return first_part.startswith((b"[Content_Types].xml", b"_rels/", b"docProps/", b"xl/"))


def workbook_sheets(data: bytes, most_rows: int) -> list[Sheet]:
    """The visible sheets. A formula gives the value that was saved with it."""
    import openpyxl

    # It warns of styles and extensions that it passes over, and none of them holds a street.
    warnings.filterwarnings("ignore", module=r"openpyxl\.")
    with _refusing_damage():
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
            raise _too_large(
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
            if filled_rows > most_rows + _TITLE_ROWS:
                raise refuse_rows(most_rows)
            count = content.count(b"<") - content.count(b"</")
            tags += count
            if not re.search(r"worksheets/|sharedStrings|calcChain|pivotCache", part.filename):
                other_tags += count
                sheets += content.count(b"<sheet ")
        if tags > _TAGS or other_tags > _OTHER_TAGS or sheets > _SHEETS:
            raise _too_large("has more cells, sheets or formatting than the limit")


def _too_large(fault: str) -> InputError:
    return InputError(f"The workbook {fault}. Save the sheet of streets alone, as CSV.")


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
    notes = []
    if hidden := len(_HIDDEN.findall(xml)):
        notes.append(f"Read {count_text(hidden, 'hidden row')} too.")
    if tall := [str(first) for first in sorted(merged) if max(merged[first].values()) > first]:
        notes.append(
            f"Cells are merged downwards from row {list_some(tall)}. Each counts in full in every "
            "row that it covers, even a length or a demand."
        )
    return Sheet(sheet.title, partial(_rows, sheet, merged, uncalculated), notes=tuple(notes))


def _rows(
    sheet: Any, merged: Mapping[int, dict[int, int]], uncalculated: Mapping[int, list[int]]
) -> Iterator[list[str]]:
    """A cell that is merged downwards stands in each of its rows.

    By row, `merged` has the last row of each merge that starts there, by its column.
    """
    # Some programs declare a smaller sheet than they write.
    sheet.reset_dimensions()
    carried: dict[int, tuple[int, str]] = {}
    with _refusing_damage():
        for number, cells in enumerate(sheet.iter_rows(), 1):
            row = [_shown(cell) for cell in cells]
            for place in uncalculated.get(number, ()):
                row[place] = UNCALCULATED
            carried = {place: held for place, held in carried.items() if held[0] >= number}
            for place, (_, text) in carried.items() if any(row) else ():
                row += [""] * (place + 1 - len(row))
                row[place] = text
            for place, last in merged.get(number, {}).items():
                carried[place] = last, "".join(row[place : place + 1])
            yield row


def _shown(cell: Any) -> str:
    """A cell's text. The number 7 under the format 000 is the id 007."""
    text = cell_text(cell.value)
    if cell.data_type == "n" and text.isdigit() and set(cell.number_format) == {"0"}:
        return text.zfill(min(len(cell.number_format), 30))
    return text


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever a damaged part happens to cause.
        raise InputError(
            "The workbook is damaged, or is not an xlsx file. Save it again as xlsx or CSV."
        ) from None
