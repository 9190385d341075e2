"""The sheets of an .xls workbook, as Excel wrote them until 2003."""

import io
from typing import Any

from hgap.io.tables import grids
from hgap.io.tables.cells import cell_text
from hgap.io.tables.sheets import Sheet
from hgap.io.tables.stored_times import formatted_time, time_cell

_MOST_BYTES = 40_000_000
"""About as many cells as an xlsx workbook may have."""
_LAST_ROW = 65_536
_FULL = (
    f"The sheet is filled to row {_LAST_ROW:,}, the last that .xls has, so the table is probably "
    "cut short. Export it as xlsx or CSV."
)
_ENCRYPTED_XLSX = "EncryptedPackage"


def xls_sheets(data: bytes, most_rows: int) -> list[Sheet]:
    """The visible sheets."""
    import xlrd

    if len(data) > _MOST_BYTES:
        raise grids.too_large(f"is larger than the limit of {_MOST_BYTES / 1e6:g} MB for .xls")
    with grids.refusing_damage(".xls"):
        _require_plain(data)
        try:
            book = xlrd.open_workbook(
                file_contents=data,
                logfile=io.StringIO(),
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise grids.has_password() from None
            raise
        budget, sheets = grids.Budget(most_rows), []
        for index in range(book.nsheets):
            grid, sheet = budget.new_grid(), book.sheet_by_index(index)
            if not sheet.visibility:
                _fill(grid, book, sheet)
                found = grid.sheet(sheet.name)
                is_full = len(grid.rows) == _LAST_ROW
                sheets.append(found._replace(notes=(*found.notes, _FULL)) if is_full else found)
            book.unload_sheet(index)
        return sheets


def _require_plain(data: bytes) -> None:
    """An xlsx with a password comes in the same container as an .xls."""
    from xlrd.compdoc import CompDoc

    container = CompDoc(data, logfile=io.StringIO())
    for entry in container.dirlist:
        if entry.name == _ENCRYPTED_XLSX:
            raise grids.has_password()
        is_short = entry.tot_size < container.min_size_std_stream
        if is_short and entry.name.lower() in ("workbook", "book"):
            # xlrd would follow a ring of short sectors for ever.
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError
                seen.add(sector)
                sector = container.SSAT[sector]


def _fill(grid: grids.Grid, book: Any, sheet: Any) -> None:
    spans = {(top, left): bottom - top for top, bottom, left, _ in sheet.merged_cells}
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            grid.add_cell(_shown(book, cell), rows_spanned=spans.get((row, column), 1))
        grid.end_row(hidden=row in sheet.rowinfo_map and bool(sheet.rowinfo_map[row].hidden))


def _shown(book: Any, cell: Any) -> str:
    import xlrd

    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        stored = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        number_format = getattr(stored, "format_str", "") or ""
        if time := formatted_time(cell.value, number_format):
            return time
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return grids.padded(cell_text(cell.value), number_format)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return cell_text(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        except (OverflowError, ValueError):
            return "#VALUE!"
        return time_cell(moment.time() if 0 <= cell.value < 1 else moment)
    return cell_text(cell.value)
