"""Street tables that could be misread. Each is read rightly, or a note says what to check."""

import openpyxl
import pytest

from hgap.io import read, to_bytes
from hgap.io.export import run_sheet
from hgap.model import InputError
from tests.io.export.village import plan_of
from tests.io.saving import read_text, saved, workbook


@pytest.mark.parametrize(
    "column",
    [
        ("One way Y/N", "Y", "N"),
        ("Is one-way street?", "yes", ""),
        ("Einbahnstraße", "ja", "nein"),
        ("Direction", "One-way", "Two-way"),
        ("TRAF_DIR", "FT", "B"),
    ],
)
def test_one_way_rules_are_found_by_their_header_or_their_values(tmp_path, column):
    text = "from,to,cost,{}\nA,B,1,{}\nB,C,1,{}\n".format(*column)
    assert [street.one_way for street in read_text(tmp_path, text).streets] == [True, False]


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("from,to,Weight (t),Section length\nA,B,7.5,400\n", 400),
        ("from,to,weight\nA,B,7.5\n", 7.5),
        ("from,to,LengthKM\nA,B,0.4\n", 0.4),
        ("from\tto\tlength\tRate\nA\tB\t1.250\t0,02\n", 1250),
        ("from,to,cost\nA,B,1.234e-05\n", 0.00001234),
    ],
)
def test_the_cost(tmp_path, text, cost):
    assert read_text(tmp_path, text).streets[0].cost == cost


def test_a_weight_limit_is_never_the_cost(tmp_path):
    with pytest.raises(InputError, match='recognised as "cost"'):
        read_text(tmp_path, "from,to,Weight (t)\nA,B,7.5\n")


def test_a_node_column_goes_before_a_date_or_a_source(tmp_path):
    text = "From No,Source,Start,End,Node 1,Node 2,Length\n7,OS,1 May,9 May,A,B,4\n"
    assert list(read_text(tmp_path, text).junctions) == ["A", "B"]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Road ID,from,to,length,Salt (kg)\n17,A,B,4,30\n", 'If "Salt (kg)" is the demand'),
        ("from,to,cost,Ward,Gritted?\nA,B,4,East,N\n", 'Not used in planning: "Ward", "Gritted?"'),
        ("from,to,cost,Gritted?\nA,B,4,N\n", 'If "Gritted?" says what to serve'),
        ("from,to,Length\nA,B,4\n", 'Read costs from "Length"'),
        ("from\tto\tcost\nA\tB\t1.200\nB\tC\t850\n", "1.200 was read as 1.2"),
        ("from,to,cost,demand,notes\nA,B,1,200,30\nB,C,300,40\n", "Check row 2"),
        ("from,to,cost\nA,High  St,1\nHigh St,B,1\n", 'in row 2 and "High St" in row 3'),
        ("from,to,cost\nA,King’s,1\nKing's,B,1\n", "are different junctions"),
        ("from,to,cost\nA,Dead End,1\nB,Dead End,1\n", 'Every "Dead End" is taken as one'),
        ("from,to,cost\nA,2026-01-02 00:00:00,1\n", "in row 2 is a date"),
    ],
)
def test_a_doubt_is_noted(tmp_path, text, note):
    assert note in " ".join(read_text(tmp_path, text).notes)


def test_a_plain_table_has_no_notes(tmp_path):
    text = "From,To,Cost,Demand,One way\n1-1,11,4,3,no\n11,-11,1.5,0,yes\n"
    assert read_text(tmp_path, text).notes == ()


def test_merged_cells_count_in_each_row_and_hidden_rows_are_noted(tmp_path):
    rows = [["from", "to", "cost", "required"], ["A", "B", 1.234e-05, "yes"], ["B", "C", 2]]
    path = workbook(tmp_path / "a.xlsx", Streets=[*rows, ["C", "D", 3]])
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("D2:D3")
    book.active.row_dimensions[4].hidden = True
    book.save(path)
    instance = read(path)
    streets = [(street.cost, street.required) for street in instance.streets]
    assert streets == [(1.234e-05, True), (2, True), (3, False)]
    assert "Read 1 hidden row too." in instance.notes
    assert "merged downwards from row 2" in " ".join(instance.notes)


def test_a_formula_with_no_saved_value_is_refused_only_where_it_is_needed(tmp_path):
    rows = [["from", "to", "cost", "demand"], ["A", "B", 4, "=C2*2"], ["Total", None, "=SUM(C2)"]]
    path = workbook(tmp_path / "a.xlsx", Streets=rows)
    with pytest.raises(InputError, match=r'row 2, the column "demand" is a formula with no saved'):
        read(path)
    assert [(s.cost, s.attributes) for s in read(path, columns={"demand": ""}).streets] == [(4, {})]


def test_the_units_of_the_headers_reach_the_run_sheet_and_the_exported_table(tmp_path):
    text = "from,to,Length (miles),Demand [kg]\nA,B,1.5,30\n"
    instance = read_text(tmp_path, text, depots="A", capacity=60)
    sheet = run_sheet(plan_of(instance, "s0 d0'"))
    assert "<dd>3 mi</dd>" in sheet
    assert "<dd>30 kg (50%)</dd>" in sheet
    again = read_text(tmp_path, to_bytes(instance, ".csv"))
    assert (again.length_unit, again.load_unit, again.streets) == ("mi", "kg", instance.streets)


@pytest.mark.parametrize("header", ["Cost (£/km)", "Cost per mile", "Length (100 m)", "Time (m)"])
def test_a_rate_a_multiple_or_a_time_is_no_unit_of_length(tmp_path, header):
    instance = read_text(tmp_path, f"from,to,{header}\nA,B,4\n", columns={"cost": header})
    assert instance.length_unit == ""


def test_a_street_that_looks_like_a_remark_is_read_or_refused(tmp_path):
    text = "name,from,to,cost,priority\nElm,A,B,4 m,1\n# 4 Road,B,C,5 m,\n"
    assert len(read_text(tmp_path, text).streets) == 2
    with pytest.raises(InputError, match=r"row 4.*junction at each end"):
        read_text(tmp_path, text + "Mill Lane,,,77 m,1\n")
    path = workbook(tmp_path / "a.xlsx", S=[["from", "to", "cost"], ["A", "B", 1], ["=B2"] * 3])
    with pytest.raises(InputError, match=r"row 3.*no saved value"):
        read(path)


LINES = """from,to,cost,wkt
A,B,70,"LINESTRING (10 50, 10.001 50)"
B,C,110,"LINESTRING (10.001 50, 10.001 50.001)"
"""


def test_a_table_of_lines_in_a_code_fence_keeps_its_ids_and_costs(tmp_path):
    streets = read(saved(tmp_path, f"```csv\n{LINES}```\n", "lines.csv")).streets
    assert [(s.tail, s.head, s.cost) for s in streets] == [("A", "B", 70), ("B", "C", 110)]


@pytest.mark.parametrize(
    ("row", "why"),
    [
        ('C,,5,"LINESTRING (10.001 50.001, 10 50)"', "row 4 lacks an id or a line"),
        ('C,A,5,"LINESTRING (10.001 50.001, 10 50.002)"', "do not fit the lines"),
    ],
)
def test_junction_ids_are_never_dropped_silently(tmp_path, row, why):
    assert why in " ".join(read(saved(tmp_path, LINES + row, "lines.csv")).notes)
