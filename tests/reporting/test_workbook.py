import io
import re

import pytest
from openpyxl import load_workbook

from hgap.reporting import Report, report_html, report_workbook
from tests.reporting.lane import RATES, comparison, lane, text_of

REFERENCE = re.compile(r"(?:(\w+)!)?\$?([A-Z])\$?(\d+)(?::([A-Z]\d+))?")


def books(report):
    """With its formulas, and with the values that are stored beside them."""
    data = report_workbook(report)
    return [load_workbook(io.BytesIO(data), data_only=is_stored) for is_stored in (False, True)]


def calculated(cell):
    if cell.data_type != "f":
        return cell.value or 0

    def value(found):
        sheet = cell.parent.parent[found[1]] if found[1] else cell.parent
        cells = sheet[f"{found[2]}{found[3]}:{found[4] or found[2] + found[3]}"]
        return repr(sum(calculated(one) for (one,) in cells))

    return eval(REFERENCE.sub(value, cell.value[1:]), {"SUM": float})


def lines(sheet, title):
    return [row for row in sheet.iter_rows() if row[0].value == title]


@pytest.mark.parametrize("town", [lane(), lane(10 / 3, shown_in_miles=True), lane(rates={})])
def test_formulas_give_the_stored_values_and_those_are_the_page_s(town):
    report = Report.of(comparison(town))
    live, stored = books(report)
    formulas = [c for sheet in live for row in sheet.iter_rows() for c in row if c.data_type == "f"]
    assert len(formulas) > 30
    for cell in formulas:
        value = stored[cell.parent.title][cell.coordinate].value
        assert calculated(cell) == pytest.approx(value, abs=1e-3), cell.value
    page = text_of(report_html(report))
    run, year, less, yearly_less, *_ = lines(stored["Comparison"], "Distance driven")
    cells = run[2], run[4], less[4], year[2], year[4], yearly_less[4]
    printed = re.search(r"Distance driven \(\w+\)\|(.*)\|", page)[1].replace("−", "-")
    shown = (f"{cell.value:,.{len(cell.number_format.partition('.')[2])}f}" for cell in cells)
    assert "|".join(shown) == printed


def test_the_year_follows_the_assumptions():
    live, stored = books(Report.of(comparison()))
    _, year, _, saving, _, beyond = lines(stored["Comparison"], "Cost in all")
    assert [round(cell.value) for cell in year[2:]] == [59_659, 31_755, 26_218]
    assert (round(saving[4].value), round(beyond[4].value)) == (-33_441, -5_537)
    inputs = live["Assumptions"]
    inputs["B2"], inputs["B3"] = 100, 200
    lines(inputs, "Every option")[0][4].value = 0
    lines(inputs, "Mill Yard")[0][1].value = 5
    # Today 100 x 138.636, and the yard 100 x 25.673 + 200 x 5.
    assert round(calculated(lines(live["Comparison"], "Cost in all")[3][4]), 1) == -10_296.3


def test_every_shaded_cell_is_read_by_a_formula():
    for compared, count in (
        (comparison(), 8),
        (comparison(lane(None, rates={"cost_per_km": 2}), runs=None), 2),
    ):
        live, _ = books(Report.of(compared))
        cells = [cell for sheet in live for row in sheet.iter_rows() for cell in row]
        formulas = " ".join(cell.value for cell in cells if cell.data_type == "f")
        shaded = [cell for cell in cells if cell.fill.fgColor.rgb == "FFFFF9E5"]
        assert len(shaded) == count
        assert all(f"Assumptions!${c.column_letter}${c.row}" in formulas for c in shaded)


def test_wrapped_text_has_room_and_headings_stand_over_their_numbers():
    live, _ = books(Report.of(comparison()))
    (depots,) = lines(live["Notes"], "Depots")
    assert depots[1].value.count("\n") == 1
    assert live["Notes"].row_dimensions[depots[1].row].height == 30
    (head,) = lines(live["Comparison"], "For a year")
    assert [cell.alignment.horizontal for cell in head] == [None, None, "right", "right", "right"]


def test_users_text_is_never_a_formula():
    town = lane(yard="=1+1", rates=RATES | {"currency": "=2+2"})
    live, _ = books(Report.of(comparison(town, name="{=3+3}"), question="=4+4"))
    cells = [cell for sheet in live for row in sheet.iter_rows() for cell in row]
    typed = [cell for cell in cells if cell.value in ("=1+1", "=2+2", "{=3+3}", "=4+4")]
    assert len({cell.value for cell in typed}) == 4
    assert {cell.data_type for cell in typed} == {"s"}
