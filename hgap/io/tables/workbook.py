"""Which reader a workbook goes to. Its content tells, since anything may be called .xls."""

import io
import zipfile

from hgap.io.archives import ZIP_MAGIC
from hgap.io.safe_xml import root_name
from hgap.io.tables import excel_xml, html_tables, ods, xls, xlsx
from hgap.io.tables.sheets import Sheet
from hgap.io.text import markup

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_XLSX_PARTS = (b"[Content_Types].xml", b"_rels/", b"docProps/", b"xl/")
_HTML_ROOTS = ("html", "head", "meta", "style", "body", "div", "table")


def is_workbook(data: bytes) -> bool:
    """Whether these bytes are a spreadsheet's, whole or not, rather than text or some other zip."""
    return _kind(data) is not None


def workbook_sheets(data: bytes, most_rows: int) -> list[Sheet]:
    """The visible sheets. A formula gives the value that was saved with it."""
    readers = {
        "xlsx": xlsx.xlsx_sheets,
        "xls": xls.xls_sheets,
        "ods": ods.ods_sheets,
        "xml": excel_xml.xml_sheets,
        "html": html_tables.html_sheets,
    }
    return readers[_kind(data) or "xlsx"](data, most_rows)


def _kind(data: bytes) -> str | None:
    if data.startswith(_OLD_OFFICE):
        return "xls"
    if data.startswith(ZIP_MAGIC):
        return _zipped_kind(data)
    root = root_name(data) or ""
    if root.lower() in _HTML_ROOTS:
        return "html"
    if root == "document" and b"opendocument.spreadsheet" in markup(data):
        return "ods"
    return "xml" if root == "Workbook" else None


def _zipped_kind(data: bytes) -> str | None:
    first_part = data[30:60]
    if first_part.startswith(_XLSX_PARTS):
        return "xlsx"
    if first_part.startswith(b"mimetype"):
        return "ods"
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return None
    if "xl/workbook.xml" in names:
        return "xlsx"
    return "ods" if "content.xml" in names and "META-INF/manifest.xml" in names else None
