"""A workbook's times by what is stored, and text that stays text in a CSV file."""

import io
import itertools
import re
from datetime import time, timedelta

import openpyxl
import pytest

from hgap.io.tables.csv_text import restore_cell, safe_cell
from hgap.io.tables.stored_times import formatted_time
from hgap.io.tables.workbook import workbook_sheets

TIMES = ["00:00:05", "21:30:00", "54:00:00"]


def first_row(data):
    return next(iter(workbook_sheets(data, 10)[0].rows()))


def test_opendocument_whatever_it_shows():
    cells = "".join(
        f'<table-cell value-type="time" time-value="{span}"><p>{shown}</p></table-cell>'
        for span, shown in (("PT00H00M05S", ""), ("PT21H30M00S", "09:30"), ("P2DT6H", "06:00"))
    )
    cells += '<table-cell value-type="percentage" value="0.255"><p>26%</p></table-cell>'
    data = (
        '<document mimetype="application/vnd.oasis.opendocument.spreadsheet"><spreadsheet>'
        f"<table><table-row>{cells}</table-row></table></spreadsheet></document>"
    )
    assert first_row(data.encode()) == [*TIMES, "0.255"]


def test_xlsx():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append([time(0, 0, 5), time(21, 30), timedelta(hours=54)])
    book.save(file)
    assert first_row(file.getvalue()) == TIMES


def test_excel_xml():
    data = (
        '<Workbook><Style ID="t"><NumberFormat Format="Short Time"/></Style><Worksheet><Row>'
        '<Cell><Data Type="DateTime">1899-12-31T00:00:05.000</Data></Cell>'
        '<Cell StyleID="t"><Data Type="Number">0.895833333333333</Data></Cell>'
        '<Cell><Data Type="DateTime">1900-01-02T06:00:00.000</Data></Cell>'
        "</Row></Worksheet></Workbook>"
    )
    assert first_row(data.encode()) == TIMES


@pytest.mark.parametrize(
    ("number_format", "text"),
    [("[h]:mm", "54:00:00"), ("[$-409]mm:ss", "54:00:00"), ('0.0 "h:m"', None), ("General", None)],
)
def test_a_number_is_a_time_by_its_format(number_format, text):
    assert formatted_time(2.25, number_format) == text


def test_no_split_of_a_cell_starts_a_formula_and_every_cell_comes_back():
    for letters in itertools.product("a;\t\n'\" =", repeat=5):
        safe = safe_cell(text := "".join(letters))
        assert not re.search(r'[;\t\n][" ]*=', safe)
        assert restore_cell(safe) == text
    assert safe_cell("Main St;=1+1;") == "Main St;'=1+1;"
