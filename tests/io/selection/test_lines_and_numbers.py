"""The work as a layer of lines, or by house numbers, and the rules that a list may set."""

from dataclasses import replace

import pytest

from hgap.io.selection.listed import listed_streets
from hgap.model import InputError
from tests.io.selection.towns import GRID, along, degrees, geojson, spans, town


@pytest.fixture
def drawn(tmp_path):
    """Each line is its points in metres, and then its properties."""

    def match(network, *lines):
        features = [
            ("LineString", [degrees(*p) for p in points], properties)
            for *points, properties in lines
        ]
        return listed_streets(network, geojson(tmp_path / "work.geojson", *features))

    return match


def test_a_line_takes_the_streets_that_it_runs_along_and_none_that_it_crosses(drawn):
    found = drawn(GRID, [(310, 8), (-10, 6), {"demand": 30, "Priority": "2"}])
    assert spans(found) == ["0,0 200,0", "200,0 300,0"]
    chosen = [found.instance.streets[index] for index in sorted(found.streets)]
    assert [(street.demand, street.priority) for street in chosen] == [(20, 2), (10, 2)]


def test_a_street_beside_it_is_left_alone_but_a_divided_road_is_taken_whole(drawn):
    beside = town(along("Elm St", 0, 200), along("Back Lane", 0, 200, y=14))
    assert spans(drawn(beside, [(0, 2), (200, 2), {}])) == ["0,0 200,0"]
    divided = town(
        along("Elm St", 0, 200, one_way=True), along("Elm St", 200, 0, y=14, one_way=True)
    )
    assert len(drawn(divided, [(0, 5), (200, 5), {}]).streets) == 2
    assert len(drawn(divided, [(0, 0), (200, 0), {}]).streets) == 1


def test_short_lines_add_up_and_what_is_missed_is_named(drawn):
    halves = [[(x, 1), (x + 50, 1), {}] for x in range(0, 200, 50)]
    found = drawn(GRID, *halves, [(50, 100), (150, 100), {}], [(600, 0), (900, 0), {}])
    assert spans(found) == ["0,0 200,0", "600,0 800,0"]
    assert "of no street: feature 5." in found.notes[1]
    assert "m in all along no chosen street: feature 6." in found.notes[2]
    with pytest.raises(InputError, match="No line runs along a street"):
        drawn(GRID, [(0, 900), (90, 900), {}])


NUMBERED = town(
    [
        replace(
            street,
            attributes={
                "L_F_ADD": f"{n + 1}",
                "L_T_ADD": f"{n + 99}",
                "R_F_ADD": f"{n}",
                "R_T_ADD": f"{n + 98}",
            },
        )
        for n, street in zip((100, 200, 300), along("Elm St", 0, 100, 200, 300), strict=True)
    ]
)


@pytest.mark.parametrize(
    ("text", "blocks"),
    [
        ("Elm St 101-199", {0}),
        ("Elm Street, nos. 150 to 210 (even)", {0, 1}),
        ("201–399 Elm St", {1, 2}),
        ("Elm St from 300 to 250", {1, 2}),
        ("200 block of Elm St", {1}),
        ("Street,From,To\nElm St,210,220", {1}),
        ("Street,From,To\nElm St,210.0,220.0", {1}),
        ("Street,From No,To No\nElm St,110,220", {0, 1}),
        ("Street,House numbers\nElm St,301-311", {2}),
    ],
)
def test_house_numbers_pick_their_blocks(text, blocks, saved):
    assert listed_streets(NUMBERED, saved(text)).streets == blocks


def test_house_numbers_that_cannot_be_found_are_not_taken_for_the_whole_street(saved):
    with pytest.raises(InputError, match="no block of"):
        listed_streets(NUMBERED, saved("Elm St 1-21"))
    with pytest.raises(InputError, match="no ranges of house numbers"):
        listed_streets(GRID, saved("Elm St 1-21"))


def test_a_list_sets_days_only_where_they_are_days_of_a_week(saved):
    found = listed_streets(GRID, saved("Street,Days\nElm St,Mon\nElm St,Thu"))
    assert {found.instance.streets[index].days for index in found.streets} == {"Mon+Thu"}
    found = listed_streets(GRID, saved("Street,Days\nElm St,First Monday of the month"))
    assert not any(street.days for street in found.instance.streets)
    assert 'table.csv: Not used in planning: "Days".' in found.notes
