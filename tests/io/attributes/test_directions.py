"""The columns and values that publishers use, by their own dictionaries."""

import pytest

from hgap.io import read
from hgap.io.attributes.directions import DirectionsNeeded
from hgap.model import InputError
from tests.io.attributes import networks
from tests.io.attributes.networks import arrows, point, read_columns
from tests.maps import noted, save

both_kinds = pytest.mark.parametrize("write", [networks.geojson, networks.street_table])


@both_kinds
@pytest.mark.parametrize(
    ("header", "values", "expected"),
    [
        ("Direction", "1|-1|0|", "><=="),
        ("DIR", "+1|-1.0|0.0", "><="),
        ("flow", "+|-|", "><="),
        ("oneway_dir_code", "1|-1|0", "><="),
        ("SENS_CIR", "1|-1|0", "><="),
        ("TRAFDIR", "FT|TF|TW|NV", "><=x"),
        ("TrafDir", "W|A|T|P|", "><=xx"),
        ("TRAFDIR", "With|Against|Two-Way|Pedestrian", "><=x"),
        ("anything", "with|AGAINST|both", "><="),
        ("anything", "ft|tf|", "><="),
        ("DIR_TRAVEL", "F|T|B|B|N", "><==x"),
        ("ONEWAY", "FT|TF|||N", "><==x"),
        ("ONEWAY", "FT|TF|N|N", "><=="),
        ("ONE_WAY", "From-To|To-From|Both", "><="),
        ("Traffic flow", "Forward|Reverse|Bi-directional", "><="),
        ("TravelDirection", "F|R|B", "><="),
        ("RIJRICHTNG", "H|T|B", "><="),
        ("sens", "Direct|Inverse|Double", "><="),
        ("DIRECTION", "Positive|Negative|Both", "><="),
        ("directionality", "inDirection|inOppositeDirection|bothDirections", "><="),
        (
            "DIRECTIONALITY",
            "One Way (Digitizing direction)|One way (Against digitizing direction)|Two way",
            "><=",
        ),
        ("SUUNTA", "Digitointisuuntaan|Molempiin suuntiin", ">="),
        ("operation", "One-way|Two-way", ">="),
        ("two_way", "no|yes|", ">=="),
        ("oneway", "T|F|F", ">=="),
        ("ONEWAY_DIR", "E|W|", "><="),
        ("DIR", "N|S|E|W|", "====="),
        ("DIRECTION", "North|West", "=="),
        ("PRE_DIR", "N|S", "=="),
        ("direction", "90.5|270|12", "==="),
        ("oneway_bike", "1|2", "=="),
        ("unit", "FT|FT", "=="),
    ],
)
def test_what_is_understood(tmp_path, write, header, values, expected):
    assert arrows(read_columns(tmp_path, {header: values.split("|")}, write)) == expected


@both_kinds
@pytest.mark.parametrize(
    ("header", "values", "codes"),
    [
        ("ONEWAY", "1|2|0", "1,2"),
        ("ONEWAY", "F|T|", "f,t"),
        ("Direction", "F|T|N", "F,T"),
        ("TRAFFICDIR", "2|3|1", "2.0,3"),
        ("AJOSUUNTA", "4|3|2", (4, 3)),
        ("dir_code", "up|down|flat", "up|in,down"),
        ("Direction", "NB|SB|", "NB,SB"),
    ],
)
def test_what_is_not_certain_is_asked_and_codes_settle_it(tmp_path, write, header, values, codes):
    table = {header: values.split("|")}
    with pytest.raises(DirectionsNeeded, match=f"{header}.*--one-way-codes"):
        read_columns(tmp_path, table, write)
    assert arrows(read_columns(tmp_path, table, write, one_way_codes=codes)) == "><="
    assert arrows(read_columns(tmp_path, table, write, columns={"one_way": ""})) == "==="
    assert arrows(read_columns(tmp_path, table, write, on_foot=True)) == "==="


@pytest.mark.parametrize(
    ("header", "values"),
    [("direction", "0|1"), ("oneway", "1|2"), ("oneway", "T|"), ("trafdir", "FT|TF|XX")],
)
def test_more_that_is_not_certain(tmp_path, header, values):
    with pytest.raises(DirectionsNeeded):
        read_columns(tmp_path, {header: values.split("|")})


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"ONEWAY": ["Y", "Y", "N"], "FLOW": ["FT", "TF", ""]}, "><="),
        ({"ONEWAY": ["Y", "Y", "N"], "Direction": ["1", "-1", "-1"]}, "><="),
        ({"ONEWAY": ["Y", "Y", "N"], "ONEWAY_DIR": ["E", "W", ""]}, "><="),
        ({"ONEWAY": ["", "", ""], "DIR_TRAVEL": ["F", "T", "B"]}, "><="),
        ({"ONEWAY": ["FT", "TF", "B"], "Direction": ["up", "down", ""]}, "><="),
        ({"ONEWAY": ["0", "1"], "ONEWAY_label": ["One-way", "Two-way"]}, ">="),
        ({"oneway": ["", ""], "one_way": ["Y", "U"]}, ">="),
    ],
)
def test_one_column_says_whether_and_another_which_way(tmp_path, table, expected):
    assert arrows(read_columns(tmp_path, table)) == expected


def test_a_second_column_that_may_hold_the_sense_is_asked_about(tmp_path):
    table = {"ONEWAY": ["Y", "Y", "N"], "DIR_CODE": ["1", "2", "0"]}
    with pytest.raises(DirectionsNeeded, match="DIR_CODE"):
        read_columns(tmp_path, table)
    assert arrows(read_columns(tmp_path, table, one_way_codes="1,2")) == "><="


def test_a_compass_across_the_lines_is_not_guessed_at(tmp_path):
    with pytest.raises(DirectionsNeeded):
        read_columns(tmp_path, {"ONEWAY": ["N", "S", ""]})


def test_a_yes_on_a_map_is_noted_as_saying_no_direction(tmp_path):
    assert noted(read_columns(tmp_path, {"oneway": ["Y", "N"]}), "does not say which way")


@pytest.mark.parametrize(
    ("table", "codes", "message"),
    [
        ({"ONEWAY": ["1", "2"]}, "1", "two different values"),
        ({"ONEWAY": ["1", "2"]}, "1,1.0", "two different values"),
        ({"ONEWAY": ["1", "2"]}, "F,T", "None of them is among the codes"),
        ({"OPS": ["1", "2"]}, "1,2", "--column one_way=HEADER"),
    ],
)
def test_codes_that_fit_nothing_are_refused(tmp_path, table, codes, message):
    with pytest.raises(InputError, match=message):
        read_columns(tmp_path, table, one_way_codes=codes)


def test_a_negative_cost_closes_its_direction(tmp_path):
    text = "source,target,cost,reverse_cost\n1,2,5,-1\n1,2,-1,7\n1,2,-1,-1\n1,2,4,9\n1,2,3,\n"
    streets = read(save(tmp_path, "a.csv", text)).streets
    assert [(s.tail, s.one_way, s.closed, s.cost, s.reverse_cost) for s in streets] == [
        ("1", True, False, 5, None),
        ("2", True, False, 7, None),
        ("1", False, True, 0, None),
        ("1", False, False, 4, 9),
        ("1", False, False, 3, None),
    ]


def test_on_a_map_only_the_signs_of_the_costs_count(tmp_path):
    table = {"cost": ["0.1", "-0.1", "0.1"], "reverse_cost": ["-0.1", "0.1", "0.1"]}
    instance = read_columns(tmp_path, table)
    assert arrows(instance) == "><="
    assert instance.streets[0].cost == pytest.approx(100, abs=0.02)


def test_levels_follow_a_line_that_is_turned_round(tmp_path):
    lines = [
        ([point(-100, 0), point(0, 0), point(100, 0)], {"F_ZLEV": "0", "T_ZLEV": "0"}),
        ([point(0, -100), point(0, 0)], {"F_ZLEV": "0", "T_ZLEV": "1", "oneway": "TF"}),
        ([point(0, 0), point(0, 100)], {"F_ZLEV": "1", "T_ZLEV": "0", "oneway": "TF"}),
    ]
    low, south, north = read(networks.geojson(tmp_path, lines)).streets
    assert north.head == south.tail not in (low.tail, low.head)
