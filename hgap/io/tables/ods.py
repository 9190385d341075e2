"""The sheets of an OpenDocument spreadsheet, zipped or flat."""

import re
from pathlib import PurePosixPath
from xml.etree.ElementTree import Element

from hgap.io import archives, safe_xml
from hgap.io.tables import grids
from hgap.io.tables.cells import cell_text
from hgap.io.tables.sheets import UNCALCULATED, Sheet
from hgap.io.tables.stored_times import span_cell
from hgap.text.times import DAY
from hgap.text.units import SECONDS_PER_HOUR

_MANIFEST = PurePosixPath("META-INF/manifest.xml")
_DURATION = re.compile(r"(-?)P(?:0+Y)?(?:0+M)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_BREAKS = {"s": " ", "tab": "\t", "line-break": "\n"}


def ods_sheets(data: bytes, most_rows: int) -> list[Sheet]:
    """The visible sheets."""
    budget, sheets, hidden_styles = grids.Budget(most_rows), [], set()
    grid, notes = budget.new_grid(), list[str]()

    def on_end(element: Element, parents: list[Element]) -> bool:
        nonlocal grid
        if element.tag == "table-properties" and element.get("display") == "false":
            hidden_styles.add(parents[-1].get("name", ""))
        elif element.tag == "table-row":
            for cell in element:
                times = _count(cell, "number-columns-repeated")
                text = _shown(cell) if cell.tag == "table-cell" else ""
                grid.add_cell(text, times, _count(cell, "number-rows-spanned"))
            is_hidden = element.get("visibility", "visible") != "visible"
            grid.end_row(_count(element, "number-rows-repeated"), is_hidden)
        elif element.tag == "table":
            if parents[-1].tag == "spreadsheet" and element.get("style-name") not in hidden_styles:
                sheets.append(grid.sheet(element.get("name", "")))
            grid = budget.new_grid()
        return element.tag in ("table-row", "table", "style", "shapes", "annotation", "frame")

    with grids.refusing_damage(".ods"):
        content = _content(data) if data.startswith(archives.ZIP_MAGIC) else data
        filled_rows = min(content.count(b"table-row>"), content.count(b"value-type="))
        grids.require_small(content, filled_rows, most_rows)
        safe_xml.walk(safe_xml.repair_encoding(content, notes), on_end)
    return [sheet._replace(notes=(*notes, *sheet.notes)) for sheet in sheets]


def _content(data: bytes) -> bytes:
    archive = archives.Archive(data)
    if _MANIFEST in archive.paths and b"encryption-data" in archive.read(_MANIFEST):
        raise grids.has_password()
    return archive.read(PurePosixPath("content.xml"))


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(attribute, 1)), 1)


def _shown(cell: Element) -> str:
    """A number is its stored value, not the rounded one that is shown. 007 stays an id."""
    kind = cell.get("value-type")
    shown = "\n".join(_text(child) for child in cell if child.tag in ("p", "h")).strip()
    if kind in ("float", "percentage", "currency"):
        text = cell_text(float(cell.attrib["value"]))
        return shown if shown.isdigit() and shown.lstrip("0") == text.lstrip("0") else text
    if kind == "boolean":
        return cell_text(cell.attrib["boolean-value"].lower() in ("true", "1"))
    if kind == "date":
        return cell.get("date-value", shown)
    if kind == "time" and (span := _DURATION.fullmatch(cell.get("time-value", ""))):
        parts = zip(span.groups("0")[1:], (DAY, SECONDS_PER_HOUR, 60, 1), strict=True)
        return span[1] + span_cell(sum(float(part) * seconds for part, seconds in parts))
    if kind is None and "formula" in cell.attrib and not len(cell):
        return UNCALCULATED
    return cell.get("string-value", "").strip() or shown


def _text(element: Element) -> str:
    if element.tag in _BREAKS:
        return _BREAKS[element.tag] * min(_count(element, "c"), 100)
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
