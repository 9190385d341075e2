"""Workbooks that are not xlsx: .xls, .ods, and what only calls itself .xls."""

import gzip
import io
import zipfile

import pytest
import xlwt

from hgap.io import read
from hgap.model import InputError
from tests.io.saving import saved


def cell(value, attributes=""):
    kind = "string" if isinstance(value, str) else "float"
    stored = f'office:value-type="{kind}"' + f' office:value="{value}"' * (kind == "float")
    return f"<table:table-cell {stored} {attributes}><text:p>{value}</text:p></table:table-cell>"


def row(*cells, attributes=""):
    content = "".join(c if str(c).startswith("<") else cell(c) for c in cells)
    filling = '<table:table-cell table:number-columns-repeated="16000"/>'
    return f"<table:table-row {attributes}>{content}{filling}</table:table-row>"


def ods(*rows, manifest=""):
    header = row("from", "to", "cost", "name")
    content = f"""<office:document-content><office:automatic-styles><style:style style:name="h">
      <style:table-properties table:display="false"/></style:style></office:automatic-styles>
      <office:body><office:spreadsheet>
      <table:table table:name="Old" table:style-name="h">{header}{row("X", "Y", 9)}</table:table>
      <table:table table:name="Streets">{row("Winter")}{header}{"".join(rows)}
      {row(attributes='table:number-rows-repeated="1048000"')}</table:table>
      </office:spreadsheet></office:body></office:document-content>"""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", content)
        archive.writestr("META-INF/manifest.xml", manifest)
    return file.getvalue()


def xls(last_row=None):
    book, file = xlwt.Workbook(), io.BytesIO()
    old, sheet = book.add_sheet("Old"), book.add_sheet("Streets")
    old.visibility = 1
    for column, (header, value) in enumerate(
        {"from": "X", "to": "Y", "cost": 9, "name": ""}.items()
    ):
        old.write(0, column, header)
        old.write(1, column, value)
        sheet.write(1, column, header)
    sheet.write_merge(0, 0, 0, 3, "Winter")
    sheet.write(2, 0, 7, xlwt.easyxf(num_format_str="000"))
    sheet.write(2, 2, 1.125, xlwt.easyxf(num_format_str="0.0"))
    for place, value in {(2, 1): 8, (3, 0): 8, (3, 1): 9, (3, 2): 4}.items():
        sheet.write(*place, value)
    sheet.write_merge(2, 3, 3, 3, "Große Straße")
    sheet.row(3).hidden = True
    for column, value in enumerate(last_row or ()):
        sheet.write(65_535, column, value)
    book.save(file)
    return file.getvalue()


def excel_row(*values):
    return "".join(
        f'<Cell><Data ss:Type="{"String" if isinstance(v, str) else "Number"}">{v}</Data></Cell>'
        for v in values
    )


ODS = ods(
    row(
        cell(7).replace(">7<", ">007<"),
        8,
        cell(1.125).replace(">1.125<", ">1,1<"),
        cell("Große<text:s/>Straße", 'table:number-rows-spanned="2"').replace(
            "<text:p>", "<office:annotation><text:p>Check</text:p></office:annotation><text:p>"
        ),
    ),
    row(8, 9, 4, "<table:covered-table-cell/>", attributes='table:visibility="collapse"'),
)
HTML = """<!DOCTYPE html><HTML><style>td {}</style><TABLE><tr><td colspan=4>Winter
  <tr><th>from<th>to<th>cost<th>name<!-- <tr><td>X<td>Y<td>9 -->
  <tr><td>007<td><b>8</b><td x:num="1.125">1.1<td rowspan="2">Gro&szlig;e<br>Straße
  <tr><td>8</td><td>&nbsp;9</td><td>4</td></tr></TABLE></HTML>"""
EXCEL_XML = f"""<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?><Workbook><Styles>
  <Style ss:ID="s"><NumberFormat ss:Format="000"/></Style></Styles><Worksheet ss:Name="A"><Table>
  <Row ss:Index="2">{excel_row("from", "to", "cost", "note", "name")}</Row>
  <Row><Cell ss:StyleID="s"><Data ss:Type="Number">7</Data></Cell>{excel_row(8, 1.125)}
  <Cell ss:Index="5" ss:MergeDown="1"><Data ss:Type="String">Große Straße</Data></Cell></Row>
  <Row>{excel_row(8, 9, 4)}</Row></Table></Worksheet></Workbook>"""
CSV = "from\tto\tcost\tname\n007\t8\t1.1250\tGroße Straße\n8\t9\t4\tGroße Straße\n"
FILES = {"xls": xls(), "ods": ODS, "html": HTML.encode("cp1252"), "xml": EXCEL_XML.encode()}


@pytest.mark.parametrize("data", [*FILES.values(), CSV.encode("utf-16")], ids=[*FILES, "text"])
def test_each_reads_the_same_under_any_name(tmp_path, data):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.xls", data)
    paths = [saved(tmp_path, data, name) for name in ("a.xls", "a.ods", "a")]
    for path in (*paths, tmp_path / "a.zip", saved(tmp_path, gzip.compress(data), "a.xls.gz")):
        assert [(s.tail, s.head, s.cost, s.name) for s in read(path).streets] == [
            ("007", "8", 1.125, "Große Straße"),
            ("8", "9", 4, "Große Straße"),
        ]


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_hidden_rows_and_merged_cells_are_noted(tmp_path, kind):
    notes = " ".join(read(saved(tmp_path, FILES[kind], f"a.{kind}")).notes)
    assert "1 hidden row" in notes
    assert "merged downwards from row 3" in notes


def test_a_full_xls_sheet_is_noted(tmp_path):
    assert "cut short" in " ".join(read(saved(tmp_path, xls([9, 10, 1]), "a.xls")).notes)
    assert "cut short" not in " ".join(read(saved(tmp_path, xls(), "a.xls")).notes)


def test_repeated_cells_and_rows_count(tmp_path):
    twice = row(
        "A",
        cell(5, 'table:number-columns-repeated="2"'),
        attributes='table:number-rows-repeated="2"',
    )
    streets = read(saved(tmp_path, ods(twice), "a.ods")).streets
    assert [(s.tail, s.head, s.cost) for s in streets] == [("A", "5", 5)] * 2


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (
            ods(row("A", "B", 1, attributes='table:number-rows-repeated="999999999"')),
            "200,000 rows",
        ),
        (ods(row(cell(1, 'table:number-columns-repeated="999999999"'))), "16,384 columns"),
        (ods(row(attributes='table:number-rows-repeated="999999999"'), row(1)), "1,048,576 rows"),
        (ods(row("A", "B", '<table:table-cell table:formula="of:=1+1"/>')), "no saved value"),
        (ods(manifest="<manifest:encryption-data/>"), "password"),
        (ODS[:-200], "damaged"),
        # A FILEPASS record in the place of the code page's.
        (xls().replace(b"\x42\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x01\x00"), "password"),
        (xls()[:2000], "damaged"),
        (HTML[:-30], "cut short"),
        ("<html><body>Please sign in</body></html>", "web page with no table"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_refusals(tmp_path, data, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(tmp_path, data, "a.xls"))
