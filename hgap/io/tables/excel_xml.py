"""The sheets of Excel 2003's XML, which web applications often serve as .xls."""

from datetime import datetime
from xml.etree.ElementTree import Element

from hgap.io import safe_xml
from hgap.io.tables import grids
from hgap.io.tables.cells import cell_text
from hgap.io.tables.sheets import UNCALCULATED, Sheet
from hgap.io.tables.stored_times import formatted_time, time_cell


def xml_sheets(data: bytes, most_rows: int) -> list[Sheet]:
    """The visible sheets."""
    budget, sheets, notes = grids.Budget(most_rows), [], list[str]()
    formats: dict[str, str] = {}
    grid = budget.new_grid()

    def on_end(element: Element, parents: list[Element]) -> bool:
        nonlocal grid
        if element.tag == "NumberFormat":
            formats[parents[-1].get("ID", "")] = element.get("Format", "")
        elif element.tag == "Row":
            if (skipped := int(element.get("Index", 0)) - grid.number) > 0:
                grid.end_row(skipped)
            for cell in element.iterfind("Cell"):
                grid.column = max(grid.column, int(cell.get("Index", 0)) - 1)
                text = _shown(cell, formats.get(cell.get("StyleID", ""), ""))
                grid.add_cell(text, rows_spanned=int(cell.get("MergeDown", 0)) + 1)
                grid.column += max(int(cell.get("MergeAcross", 0)), 0)
            grid.end_row(hidden=element.get("Hidden") == "1")
        elif element.tag == "Worksheet":
            if "Hidden" not in element.findtext("WorksheetOptions/Visible", ""):
                sheets.append(grid.sheet(element.get("Name", "")))
            grid = budget.new_grid()
        return element.tag in ("Row", "Worksheet")

    with grids.refusing_damage(".xls"):
        filled_rows = min(safe_xml.count_ends(data, "Row"), safe_xml.count_ends(data, "Data"))
        grids.require_small(data, filled_rows, most_rows)
        safe_xml.walk(safe_xml.repair_encoding(data, notes), on_end)
    return [sheet._replace(notes=(*notes, *sheet.notes)) for sheet in sheets]


def _shown(cell: Element, number_format: str) -> str:
    data = cell.find("Data")
    if data is None:
        return UNCALCULATED if "Formula" in cell.attrib else ""
    text = "".join(data.itertext()).strip()
    if text and data.get("Type") == "Number":
        number = float(text)
        return formatted_time(number, number_format) or grids.padded(
            cell_text(number), number_format
        )
    if data.get("Type") == "DateTime" and text.startswith(("1899-12-31T", "1900-01-")):
        return time_cell(datetime.fromisoformat(text))
    return text
