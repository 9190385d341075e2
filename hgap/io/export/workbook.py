"""Sheets of plain rows as an Excel file.

XlsxWriter makes the file and the headers. The rows are set in afterwards, since it takes several
times as long over a city's millions of cells.
"""

import html
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from hgap.io.export.markup import printable
from hgap.model import InputError

Row = Sequence[str | float | None]
_MOST_ROWS, _LONGEST_TEXT = 1_048_576, 32_767
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9a-fA-F]{4}_)")


class Sheet(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Iterable[Row]


def workbook(sheets: Sequence[Sheet], widths: Mapping[str, int]) -> bytes:
    """Text is stored as text, so a name such as =1+1 is no formula. `widths` go by header."""
    parts = {f"xl/worksheets/sheet{number}.xml": one for number, one in enumerate(sheets, 1)}
    file = io.BytesIO()
    with (
        zipfile.ZipFile(_without_rows(sheets, widths)) as bare,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as full,
    ):
        for name in bare.namelist():
            data = bare.read(name)
            full.writestr(name, _filled(data, parts[name]) if name in parts else data)
    return file.getvalue()


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Put text into one of XlsxWriter's sheets, and never as a formula or a link."""
    text = printable(text[:_LONGEST_TEXT])
    # XlsxWriter would take this for its own markup, and write it out unescaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _without_rows(sheets: Sequence[Sheet], widths: Mapping[str, int]) -> io.BytesIO:
    from xlsxwriter import Workbook

    book = Workbook(file := io.BytesIO(), {"constant_memory": True})
    bold = book.add_format({"bold": True})
    for title, header, _ in sheets:
        sheet = book.add_worksheet(title)
        sheet.freeze_panes(1, 0)
        for column, name in enumerate(header):
            sheet.set_column(column, column, widths.get(name, 14))
            write_text(sheet, 0, column, name, bold)
    book.close()
    return file


def _filled(xml: bytes, sheet: Sheet) -> bytes:
    from xlsxwriter.utility import xl_col_to_name

    letters = [xl_col_to_name(column) for column in range(len(sheet.header))]
    rows = list(_rows(sheet.rows, letters))
    head, end, tail = xml.partition(b"</sheetData>")
    size = f'<dimension ref="A1:{letters[-1]}{len(rows) + 1}"/>'.encode()
    return b"".join([re.sub(rb"<dimension [^>]*>", size, head), *rows, end, tail])


def _rows(rows: Iterable[Row], letters: Sequence[str]) -> Iterator[bytes]:
    rest_of = lru_cache(4096)(_cell)
    for number, row in enumerate(rows, 2):
        if number > _MOST_ROWS:
            raise InputError(
                f"The plan has more rows than a workbook holds, {_MOST_ROWS:,}. Use .csv."
            )
        at = str(number)
        cells = [
            f'<c r="{letter}{at}"{rest_of(value)}'
            for letter, value in zip(letters, row, strict=False)
            if value is not None and value != ""
        ]
        yield f'<row r="{at}">{"".join(cells)}</row>'.encode()


def _cell(value: str | float) -> str:
    """All that follows a cell's place."""
    if not isinstance(value, str):
        return f"><v>{value:.16G}</v></c>"
    text = _LIKE_AN_ESCAPE.sub("_x005F_", printable(value[:_LONGEST_TEXT]))
    text = html.escape(text, quote=False).replace("\r", "&#13;")
    space = ' xml:space="preserve"' if value != value.strip() else ""
    return f' t="inlineStr"><is><t{space}>{text}</t></is></c>'
