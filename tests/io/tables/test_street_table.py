"""The street table, as people really save it."""

import gzip
import pickle
import zipfile

import openpyxl
import pytest

from hgap.io import read
from hgap.io.attributes.columns import ColumnsNeeded
from hgap.io.maps import LayerNeeded
from hgap.model import InputError, Street
from tests.io.saving import read_text, saved, workbook

CLEAN = "from,to,cost,demand,name\nA,B,1250.5,1200,Rue Étoile\nB,C,2.25,0,Mill Lane\n"
STREETS = (
    Street("A", "B", 1250.5, 1200, name="Rue Étoile"),
    Street("B", "C", 2.25, 0, name="Mill Lane", required=False),
)
SEMICOLONS = CLEAN.replace(",", ";")
SPELLINGS = {
    "clean": CLEAN,
    **{e: CLEAN.encode(e) for e in ("utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be")},
    "mixed encodings": CLEAN.encode() + "# café\n".encode("cp1252"),
    **{f"ending {e!r}": CLEAN.replace("\n", e) for e in ("\r\n", "\r", "\r\r\n")},
    "no last newline": CLEAN.strip(),
    "semicolons": SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "sep line": "sep=;\n" + SEMICOLONS,
    "odd sep line": '"sep=^"\n' + CLEAN.replace(",", "^"),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "quoted decimal commas": CLEAN.replace("1250.5", '"1250,5"').replace("2.25", '"2,25"'),
    "quoted thousands": CLEAN.replace("1250.5", '"1,250.5"').replace("1200", '"1,200"'),
    "German thousands": SEMICOLONS.replace(".", ",")
    .replace("1250", "1.250")
    .replace("1200", "1.200"),
    "French thousands": SEMICOLONS.replace(".", ",").replace("1250", "1\u202f250"),
    "exponents": CLEAN.replace("1200", "1.2E+03"),
    "title": 'Gritting, "north"; winter\nNodes: 3\nCapacity: 9\n\n' + CLEAN,
    "empty rows": "\n,,,,\n" + CLEAN.replace("\n", "\n\n,,,,\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "spaces": CLEAN.replace(",", " ,\u00a0"),
    "case and units": CLEAN.replace("from,to,cost,demand", "FROM,To,Length (km),Demand [kg]"),
    "synonyms": CLEAN.replace(
        "from,to,cost,demand,name", "node1,node2,distance_m,load,Street Name"
    ),
    "row of units": CLEAN.replace("name\n", "name\n,,km,kg,\n"),
    "header twice": CLEAN.replace("B,C", "from,to,cost,demand,name\nB,C"),
    "total": CLEAN + "Total,,1252.75,1200,\nSource: the council\n",
    **{
        f"last row {row}": f"{CLEAN}{row}\n"
        for row in (",Total:,1252.75", "North total,-,1252.75", ",,1252.75", "Printed by:,me")
    },
    "subheadings": CLEAN.replace("A,B", "NORTH,,,,\nA,B").replace("B,C", "Ward 3\nB,C"),
    "units in the cells": CLEAN.replace("1250.5", "1250.5 m").replace("2.25", "2.25 m"),
    "wordy headers": CLEAN.replace(
        "from,to,cost,demand", "Start Node No,End Node No,Section Length (m),Total demand"
    ),
    "German headers": CLEAN.replace("from,to,cost,demand,name", "Von,Nach,Länge,Menge,Straße"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_streets(tmp_path, spelling):
    assert read_text(tmp_path, SPELLINGS[spelling]).streets == STREETS


def test_a_stray_byte_spoils_no_other_letter(tmp_path):
    instance = read_text(tmp_path, "from,to,cost,name\nA,B,1,Töölö".encode() + b"\x81")
    assert instance.streets[0].name == "Töölö\ufffd"
    assert "not UTF-8" in instance.notes[0]


def test_a_packed_table_is_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("work/streets.csv", CLEAN)
        archive.writestr("work/README.txt", "Our streets")
        archive.writestr("__MACOSX/work/._streets.csv", b"\0\5")
    assert read(tmp_path / "a.zip").streets == STREETS
    assert read_text(tmp_path, gzip.compress(CLEAN.encode()), "a.csv.gz").streets == STREETS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to,cost\nA,B,1\nB,C,ten\n", 'row 3, the column "cost" is "ten"'),
        ("from,to,cost\nA,B,\n", "row 2.*every street needs a cost"),
        ("from,to,cost\nA,B,nan\n", "row 2.*every street needs a cost"),
        ("from,to,cost\nA,B,1e999\n", "row 2.*must be a number"),
        ("from,to,cost\n\nA,B,-4\n", r"A-B \(row 3\).*-4"),
        ("from,to,cost\nA,,4\n", "row 2.*junction at each end"),
        ("from,to,cost\nA,B,4\nB", "row 3.*junction at each end"),
        ("from,to,cost\nA,B,4\nB,C,3\n,,8\n", "row 4.*junction at each end"),
        ("name,from,to,cost\nElm,A,B,4\nTotal Garage Road,B,,3\n", "row 3.*junction at each end"),
        ("from,to,cost\nA,B,4 m\nB,C,3 kg\n", 'row 3.*"3 kg", but the column is a length'),
        ("from,to,cost\nA,B,4,5\n", "Row 2 has 4 cells, but the header has 3"),
        ("from,to,cost,one_way\nA,B,4,maybe\n", 'row 2.*"maybe"'),
        ('from,to,cost,name\nA,B,4,"Elm\nB,C,5,Oak\n', "Row 2 has a quotation mark"),
        ('from,to,cost,name\nA,B,4,"Elm\nB,C,5,"Oak\n', "Row 2 has a quotation mark"),
        ("from;to;cost\nA;B;1.200\nB;C;950\n", "row 2.*could mean 1.2 or 1200"),
        ("from\tto\tcost\nA\tB\t1,200\n", "row 2.*could mean 1.2 or 1200"),
        ("from,to,cost,cost\nA,B,1,2\n", 'Two columns are called "cost"'),
        ("A,B,3,1\nB,C,4,1\n", "no header"),
        ("from,to,cost\n", "no streets"),
        ("Dear Sir\n", "no format that is known"),
        ("\n\n", "no table"),
        ("", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "not an .xls file"),
    ],
)
def test_a_refusal_names_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "cost"),
    [('from,to,cost\nA,B,"1,200"\n', 1200), ("from;to;cost\nA;B;1,200\n", 1.2)],
)
def test_a_comma_follows_the_delimiter_and_is_noted(tmp_path, text, cost):
    instance = read_text(tmp_path, text)
    assert instance.streets[0].cost == cost
    assert any(f"1,200 was read as {cost}" in note for note in instance.notes)


def test_with_no_demand_column_demand_is_cost_and_all_is_required(tmp_path):
    instance = read_text(tmp_path, "source,target,length\nA,B,4\nB,C,0\n")
    assert instance.streets == (Street("A", "B", 4, 4), Street("B", "C", 0, 0))


@pytest.mark.parametrize(
    "values", [("no", "Yes", "reverse"), ("0", "1.0", "-1"), ("B", "FT", "TF"), ("B", "F", "T")]
)
def test_one_way_values(tmp_path, values):
    text = "from,to,cost,oneway\n" + "".join(f"A,B,1,{value}\n" for value in values)
    ways = [(s.tail, s.head, s.one_way) for s in read_text(tmp_path, text).streets]
    assert ways == [("A", "B", False), ("A", "B", True), ("B", "A", True)]


def test_unknown_columns_are_asked_for_and_others_are_kept(tmp_path):
    path = saved(tmp_path, "Winterdienst\nAnfang;Ende;Meter;Klasse\nA;B;1,5;2\n")
    with pytest.raises(ColumnsNeeded) as refusal:
        read(path)
    question = pickle.loads(pickle.dumps(refusal.value))
    assert question.missing == ("from", "to", "cost")
    assert question.headers == ("Anfang", "Ende", "Meter", "Klasse")
    columns = {"from": "anfang", "to": "Ende", "cost": "Meter"}
    assert read(path, columns=columns).streets == (
        Street("A", "B", 1.5, 1.5, attributes={"Klasse": "2"}),
    )
    with pytest.raises(InputError, match='no column "Last"'):
        read(path, columns=columns | {"demand": "Last"})


def test_of_two_fitting_columns_the_choice_is_noted(tmp_path):
    instance = read_text(tmp_path, "from,to,length,cost\nA,B,5,7\n")
    assert instance.streets[0].cost == 7
    assert 'For "cost", the column "cost" is read, not "length".' in instance.notes


def test_ids_stay_as_typed_unless_a_whole_column_was_stored_as_decimals(tmp_path):
    typed = read_text(tmp_path, "from,to,cost\n1.0,1,1\n1.10,1.1,1\n")
    assert list(typed.junctions) == ["1.0", "1", "1.10", "1.1"]
    stored = read_text(tmp_path, "from,to,cost\n1.0,10,1\n10.0,2,1\n", depots=[1])
    assert (list(stored.junctions), stored.depots) == (["1", "10", "2"], ("1",))


def test_a_workbook_with_the_table_on_a_later_sheet(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx",
        Cover=[["Prepared", "in May"]],
        Roads=[["Title"], [], ["From", "To", "Cost", "One way"], [7, 12.0, 1.234, True]],
        Points=[["id", "x", "y"], [7, 0, 0], [12, 3, 4], [99, 5, 5]],
    )
    book = openpyxl.load_workbook(path)
    book["Roads"]["A4"].number_format = "000"
    book.save(path)
    instance = read(path)
    assert instance.streets == (Street("007", "12", 1.234, 1.234, one_way=True),)
    assert instance.streets[0].source == "row 4"
    assert instance.coordinates == {"007": (0, 0), "12": (3, 4)}


def test_two_sheets_of_streets_are_a_question(tmp_path):
    header = ["from", "to", "cost"]
    path = workbook(
        tmp_path / "a.xlsx", North=[header, ["A", "B", 1]], South=[header, ["C", "D", 2]]
    )
    with pytest.raises(LayerNeeded, match=r"sheets of streets.*North, South"):
        read(path)
    assert read(path, layer="south").streets == (Street("C", "D", 2, 2),)


def test_a_junction_table_gives_coordinates_and_missing_costs(tmp_path):
    junctions = saved(tmp_path, "Node;X;Y\nA;0;0\nB;1,5;2\n", "junctions.csv")
    instance = read_text(tmp_path, "from,to\nA,B\n", junctions=junctions)
    assert (instance.streets[0].cost, instance.geographic) == (2.5, False)
    partial = read_text(tmp_path, "from,to,cost\nA,C,1\n", junctions=junctions)
    assert not partial.coordinates
    assert any('no position for 1 junction, such as "C"' in note for note in partial.notes)


def test_degrees_in_columns_make_a_map_measured_in_metres(tmp_path):
    text = "from,to,Length (km),lat1,lon1,lat2,lon2\nA,B,0.12,50,10.001,50.001,10.001\n"
    instance = read_text(tmp_path, text, depots="@50.0009,10.001")
    assert instance.coordinates == {"A": (10.001, 50), "B": (10.001, 50.001)}
    assert (instance.geographic, instance.streets[0].cost, instance.depots) == (True, 120, ("B",))
    assert any("off" in note for note in read_text(tmp_path, text.replace(" (km)", "")).notes)
    with pytest.raises(InputError, match="latitude comes first"):
        read_text(tmp_path, text, depots="@10,50")


def test_coordinates_alone_are_enough_and_crs_places_them(tmp_path):
    # On the central meridian of UTM zone 32, a grid metre is 1 / 0.9996 ground metres.
    text = "x1,y1,x2,y2\n500000,0,500000,999.6\n500000,999.6,500000,1999.2\n"
    instance = read_text(tmp_path, text, crs="EPSG:32632")
    assert [(s.tail, s.head) for s in instance.streets] == [("1", "2"), ("2", "3")]
    assert instance.coordinates["1"] == pytest.approx((9, 0))
    assert instance.streets[1].cost == pytest.approx(1000, abs=0.05)
