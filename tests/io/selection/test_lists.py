"""Lists of streets: how they are written, what they match, and what is reported."""

from dataclasses import replace

import pytest
from openpyxl import Workbook

from hgap.io.selection.listed import listed_streets
from hgap.model import InputError
from tests.io.selection.towns import GRID, along, avenues, road, spans, town

FIRST_TO_THIRD = ["0,0 200,0", "200,0 300,0"]


@pytest.fixture
def listed(saved):
    return lambda network, text: listed_streets(network, saved(text))


def told(found):
    return "\n".join(found.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Street,From,To\nElm St,1st Ave,3rd Ave",
        "Sweeping, 2026\n\nTO_STREET;ON_STREET;FROM_STREET\nFirst Avenue;ELM STREET;Third",
        "Road name\tCross Street 1\tCross Street 2\nElm\t3rd\t1st",
        "Street,Between,And\nElm St,1st Ave,3rd Ave",
        "Street,Limits\nElm St,from 1st Ave to 3rd Ave",
        "Street Name,Suffix,Start,End\nElm,St,1st Ave,3rd Ave",
        "Name,Route,From,To\nJ. Smith,Elm St,1st Ave,3rd Ave",
        "Katu,Alku,Loppu\nElm St,1st Ave,3rd Ave",
        "Street,From,To\nElm St (1st Ave - 3rd Ave),8:00,10 AM",
        "Street,From,To\nElm St,1st Ave,2nd Ave\n,2nd Ave,3rd Ave",
        "Location,Day\nElm St from 1st Ave to 3rd Ave,Mon",
        "Elm St,1st Ave,3rd Ave",
        "Elm St from 1st Ave to 3rd Ave",
        "Winter list\nStreets\n1. Elm St (1st Ave–3rd Ave)",
        "Elm St, between 1st Ave. and 3rd Ave.",
        "Elm St: 1st Ave & 3rd Ave",
        "Elm St - 1st Ave to 3rd Ave",
    ],
)
def test_one_stretch_as_towns_write_it(listed, text):
    found = listed(GRID, text)
    assert spans(found) == FIRST_TO_THIRD
    assert "not matched" not in told(found)


def test_a_workbook_is_read_from_its_sheet_of_streets(tmp_path):
    book = Workbook()
    book.active.append(["Read me first"])
    for title, row in (("Mon", ["Elm St", "1st Ave", "3rd Ave"]), ("Tue", ["4th Ave"])):
        sheet = book.create_sheet(title)
        for cells in (["Sweeping"], [], ["Street", "From", "To"], row):
            sheet.append(cells)
    book.save(tmp_path / "list.xlsx")
    found = listed_streets(GRID, tmp_path / "list.xlsx")
    assert spans(found) == FIRST_TO_THIRD
    assert 'Only the sheet "Mon" was read, not "Tue"' in told(found)


@pytest.mark.parametrize("end", ["dead end", "End", "cul-de-sac", "east end", ""])
def test_up_to_the_end(listed, end):
    found = listed(GRID, f"Street,From,To\nElm St,3rd Ave,{end}")
    assert spans(found) == ["300,0 600,0", "600,0 800,0"]


def test_the_end_at_a_compass_point_and_the_entire_length(listed):
    assert spans(listed(GRID, "Elm St from west end to 3rd Ave")) == FIRST_TO_THIRD
    assert len(listed(GRID, "Elm St (entire length)").streets) == 4


def test_names_may_hold_the_words_that_part_a_line(listed):
    network = town(along("Hope and Anchor Ln", 0, 200, 300), avenues(0, 200))
    found = listed(network, "Hope & Anchor Lane between 1st Ave and 2nd Ave")
    assert spans(found) == ["0,0 200,0"]


def divided(side_street_crosses):
    return town(
        along("Elm St", 0, 200, 400, 600, one_way=True),
        along("Elm St", 600, 400, 200, 0, y=20, one_way=True),
        road("1st Ave", (0, 0), (0, 20)),
        road("2nd Ave", (200, -99), (200, 0), *[(200, 20)] * side_street_crosses),
        road("3rd Ave", (400, 0), (400, 20)),
        road("4th Ave", (600, 0), (600, 20)),
    )


@pytest.mark.parametrize(
    "network", [divided(True), divided(False), replace(divided(True), coordinates={})]
)
def test_both_carriageways(listed, network):
    found = listed(network, "Elm St from 2nd Ave to 3rd Ave")
    assert spans(found) == ["200,0 400,0", "400,20 200,20"]
    assert len(found.notes) == 1
    assert len(listed(network, "Elm St").notes) == 1


def test_rows_that_meet_at_a_divided_cross_street_leave_no_hole(listed):
    twin = road("2nd Ave", (220, -200), (220, 0), (220, 200))
    network = town(along("Elm St", 0, 200, 220, 400), avenues(0, 200, 400), twin)
    assert spans(listed(network, "Elm St (1st - 2nd)")) == ["0,0 200,0"]
    found = listed(network, "Elm St (1st - 2nd)\nElm St (2nd - 3rd)")
    assert (len(found.streets), len(found.notes)) == (3, 1)


def test_across_and_up_to_a_roundabout(listed):
    ring = road("", (180, 0), (200, -20), (220, 0), (200, 20), (180, 0), one_way=True)
    pieces = along("Elm St", 0, 180), along("Elm St", 220, 400, 600)
    network = town(*pieces, ring, avenues(0, 400), road("Oak Rd", (200, 20), (200, 300)))
    assert spans(listed(network, "Elm St from 1st Ave to 2nd Ave")) == ["0,0 180,0", "220,0 400,0"]
    assert spans(listed(network, "Elm St from Oak Rd to 2nd Ave")) == ["220,0 400,0"]
    assert "twice" not in told(listed(network, "Elm St"))


def test_a_crescent_without_its_spur(listed):
    crescent = (
        road("Bow Cres", (0, 0), (100, 150), (200, 0)),
        road("Bow Cres", (100, 150), (99, 250)),
    )
    found = listed(town(along("Elm St", 0, 200), *crescent), "Bow Crescent from Elm St to Elm St")
    assert spans(found) == ["0,0 100,150", "100,150 200,0"]


def test_a_cross_street_that_passes_overhead(listed):
    network = town(along("Elm St", 0, 200, 600), avenues(0), road("I-95", (230, -99), (230, 99)))
    found = listed(network, "Elm St from 1st Ave to I-95")
    assert spans(found) == ["0,0 200,0"]
    assert 'no junction with "I-95"' in told(found)


def test_a_street_that_stops_just_short_of_its_cross_street(listed):
    network = town(along("Elm St", 0, 200), along("Market Sq", 200, 270), avenues(0, 270))
    found = listed(network, "Elm St from 1st Ave to 2nd Ave")
    assert spans(found) == ["0,0 200,0"]
    assert 'no junction with "2nd Ave"' in told(found)


def test_cross_streets_settle_a_missing_suffix_or_side(listed):
    halves = along("W Main St", 0, 200), along("E Main St", 200, 400)
    network = town(*halves, avenues(0, 200, 400), along("Main Ct", 0, 200, y=900))
    assert spans(listed(network, "Main from 1st to 2nd")) == ["0,0 200,0"]
    assert spans(listed(network, "Main St from 1st to 3rd")) == ["0,0 200,0", "200,0 400,0"]
    with pytest.raises(InputError, match='could be "W Main St" or "E Main St"'):
        listed(network, "Main St")


def test_every_lost_or_doubtful_row_is_reported_by_number(listed):
    network = town(GRID.streets, along("Oak Rd", 0, 99, y=900), along("Oak Rd", 700, 800, y=900))
    rows = ["Elm St,1st Ave,3rd Ave", "Elm Street,Third Ave,First Ave", "Elm St,2nd Ave,4th Ave"]
    rows += ["Oak Rd,,", "Elmm St,,", "Elm St,1st Ave,Oak Rd", "Elm St,1st Ave,1st Ave", ",,"]
    rows += [f"Nowhere {n} Rd,," for n in range(40)]
    notes = listed(network, "\n".join(["Street,From,To", *rows])).notes
    by_row = {int(note.split()[2]): note for note in notes if note.startswith("table.csv: Row ")}
    assert sorted(by_row) == [3, 4, 5, 6, 7, 8, *range(10, 50)]
    for row, words in {
        3: "repeats row 2",
        4: "overlaps row 2",
        5: "was found twice",
        6: 'The nearest name is "Elm St"',
        7: '"Oak Rd" does not meet "Elm St"',
        8: "at one place",
    }.items():
        assert words in by_row[row]
    assert "table.csv: Matched 4 of 47 rows, to 5 streets (799 m)." in notes


def test_columns_pass_on_and_demand_is_shared_by_length(listed):
    rows = "Elm St,1st Ave,3rd Ave,Mon,30\n" * 2 + "Elm St,2nd Ave,4th Ave,Thu,8\n4th Ave,,,Fri,"
    found = listed(GRID, f"Street,From,To,Day,Load (kg)\n{rows}")
    streets = [found.instance.streets[index] for index in sorted(found.streets)]
    assert [(s.demand, s.attributes["Day"]) for s in streets] == [
        *[(20, "Mon"), (10 + 2, "Mon / Thu"), (6, "Thu")],
        *[(0, "Fri")] * 2,
    ]
    assert found.instance.load_unit == "kg"
    assert "No demand is given in row 5" in told(found)


def test_shares_add_up_to_their_demand(listed):
    found = listed(town(along("Elm St", 0, 100, 200, 300)), "Street,Demand\nElm St,2")
    assert sorted(street.demand for street in found.instance.streets) == [0.6666, 0.6667, 0.6667]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Street,From,To\n", "no streets in it"),
        ("Street\nElmm St", 'No row matches.* Row 2 .* nearest name is "Elm St"'),
        ("From,To,Day\n1st Ave,2nd Ave,Mon", "None of its columns"),
        ("Street,Demand\nElm St,-1", 'table.csv: In row 2, the column "Demand"'),
    ],
)
def test_refusals(listed, text, message):
    with pytest.raises(InputError, match=message):
        listed(GRID, text)
