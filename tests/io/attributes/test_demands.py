"""Demands by kerb and of further loads, in every format."""

import networkx as nx
import pytest

from hgap.io import read, write
from hgap.model import InputError
from tests.io.attributes import networks
from tests.io.attributes.networks import LAYERS, WITH_COLUMNS, in_a_row, point
from tests.maps import noted, osm_xml, save

CHOSEN = {"demand_left": "west", "demand_right": "east", "demand:Volume": "bulk (m3)"}


def loads(instance):
    return [(s.demand, s.demand_left, s.demand_right, dict(s.demands)) for s in instance.streets]


def table(folder, text, **options):
    return read(save(folder, "streets.csv", text), **options)


@pytest.mark.parametrize("as_file", WITH_COLUMNS)
def test_kerbs_swap_where_a_line_is_turned_round(tmp_path, as_file):
    rows = [
        {"oneway": way, "demand_left": left, "demand_right": right}
        for way, left, right in (("1", "3", "4"), ("-1", "3", "4"), ("0", "0", "0"), ("0", "", "2"))
    ]
    if as_file is networks.shapefile:
        rows = [{header[:10]: cell for header, cell in row.items()} for row in rows]
    instance = read(as_file(tmp_path, in_a_row(rows)))
    assert loads(instance) == [(0, 3, 4, {}), (0, 4, 3, {}), (0, 0, 0, {}), (0, 0, 2, {})]
    assert [street.required for street in instance.streets] == [True, True, False, True]
    assert not noted(instance, "demand is its cost")


@pytest.mark.parametrize("as_file", [*WITH_COLUMNS, networks.osm, networks.pbf])
def test_the_columns_can_be_chosen_with_a_unit(tmp_path, as_file):
    row = {"highway": "residential", "oneway": "-1", "west": "1", "east": "2", "bulk": "0.5"}
    instance = read(as_file(tmp_path, in_a_row([row])), columns=CHOSEN)
    assert loads(instance) == [(0, 2, 1, {"volume": 0.5})]
    assert instance.load_units == {"volume": "m3"}


@pytest.mark.parametrize("as_file", LAYERS)
def test_the_pieces_of_a_line_share_its_loads_by_length(tmp_path, as_file):
    row = {"oneway": "-1", "west": "8", "east": "4", "bulk": "2"}
    lines = [
        ([point(0, 0), point(100, 0), point(400, 0)], row),
        ([point(100, 0), point(100, 100)], {"oneway": "0"}),
    ]
    long, short, side = read(as_file(tmp_path, lines), columns=CHOSEN).streets
    for street, expected in ((long, (3, 6, 1.5)), (short, (1, 2, 0.5))):
        found = street.demand_left, street.demand_right, dict(street.demands)["volume"]
        assert found == pytest.approx(expected, abs=0.002)
    assert not side.required


def test_a_way_that_is_drawn_twice_keeps_the_kerbs_of_both(tmp_path):
    text = osm_xml(([1, 2], {"west": "3"}), ([2, 1], {"west": "5", "east": "3", "bulk": "1"}))
    assert loads(read(save(tmp_path, "a.osm", text), columns=CHOSEN)) == [(0, 3, 5, {"volume": 1})]


def test_a_further_load_alone_makes_a_street_required_and_no_length_stands_in(tmp_path):
    instance = table(tmp_path, "from,to,cost,Demand: Green  Waste [kg]\nA,B,7,2\nB,C,5,\n")
    assert loads(instance) == [(0, 0, 0, {"green waste": 2}), (0, 0, 0, {})]
    assert [street.required for street in instance.streets] == [True, False]
    assert (instance.load_unit, instance.load_units) == ("", {"green waste": "kg"})
    assert noted(instance, "No demand is given for row 3,")


def test_a_load_that_is_missing_beside_another_is_noted_and_an_empty_kerb_is_not(tmp_path):
    text = "from,to,cost,demand_left,demand_right,demand:glass\nA,B,7,1,,n/a\nB,C,5,0,0,\n"
    assert table(tmp_path, text).notes == ("No demand of glass is given for row 2, so it is 0.",)


def test_a_unit_after_a_colon_is_still_the_demand(tmp_path):
    instance = table(tmp_path, "from,to,cost,demand: kg\nA,B,7,2\n")
    assert (loads(instance), instance.load_unit) == ([(2, 0, 0, {})], "kg")
    instance = table(tmp_path, "from,to,cost,demand:m3,demand\nA,B,7,2,9\n")
    assert loads(instance) == [(9, 0, 0, {"m3": 2})]


def test_l_beside_r_is_a_kerb_and_no_litre(tmp_path):
    instance = table(tmp_path, "from,to,cost,demand_l,demand_r\nA,B,7,2,3\n")
    assert (loads(instance), instance.load_unit) == ([(0, 2, 3, {})], "")
    instance = table(tmp_path, "from,to,cost,demand_l\nA,B,7,2\n")
    assert (loads(instance), instance.load_unit) == ([(2, 0, 0, {})], "l")


def test_the_kerbs_are_converted_to_one_unit(tmp_path):
    instance = table(tmp_path, "from,to,cost,demand_left (kg),demand_right\nA,B,7,20,0.5 t\n")
    assert (loads(instance), instance.load_unit) == ([(0, 20, 500, {})], "kg")


@pytest.mark.parametrize(
    ("columns", "cells", "message"),
    [
        ("demand (kg),demand_left (m3)", "1,2", "add up, so give both in one unit"),
        ("demand:glass,demand:GLASS", "1,2", "are both the demand of glass"),
        ("demand:glass", "lots", 'row 2, the column "demand:glass" is "lots"'),
        ("demand:glass", "-1", r"row 2\): the demand of glass"),
        ("demand_left", "-1", r"row 2\): the demand on the left"),
    ],
)
def test_refusals(tmp_path, columns, cells, message):
    with pytest.raises(InputError, match=message):
        table(tmp_path, f"from,to,cost,{columns}\nA,B,7,{cells}\n")


def test_a_load_can_be_switched_off(tmp_path):
    text = "from,to,cost,demand,demand:glass,demand:paper\nA,B,7,1,2,3\n"
    assert loads(table(tmp_path, text, columns={"demand:Glass": ""})) == [(1, 0, 0, {"paper": 3})]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("A,B,1,3,4,False", "B,A,1,4,3,True"),
        ("A,B,1,3,4,False", "B,A,1,3,4,True"),
        ("B,A,1,3,4,True", "A,B,1,3,4,False"),
    ],
)
def test_both_arcs_of_a_street_give_its_kerbs_once(tmp_path, first, second):
    instance = table(
        tmp_path, f"from,to,cost,demand_left,demand_right,reversed\n{first}\n{second}\n"
    )
    (street,) = instance.streets
    assert (street.demand_left, street.demand_right) == ((3, 4) if street.tail == "A" else (4, 3))


def test_a_graph_whose_direction_is_in_doubt_gets_a_note():
    graph = nx.Graph([("A", "B", {"cost": 1, "demand_left": 3})])
    assert noted(read(graph), "left and right may be swapped")
    assert noted(read(graph.to_directed()), "taken as seen along the first")


def test_a_project_is_read_again_with_other_columns(tmp_path):
    text = "from,to,cost,way,west,east,bulk,litres\nA,B,7,-1,1,2,3,4000\nB,C,5,0,,,,\n"
    path = tmp_path / "saved.json"
    write(table(tmp_path, text, columns={"one_way": ""}), path)
    instance = read(path, columns=CHOSEN | {"one_way": "way"}, capacities={"volume": 22})
    assert loads(instance) == [(0, 2, 1, {"volume": 3}), (0, 0, 0, {})]
    assert [street.required for street in instance.streets] == [True, False]

    write(instance, path)
    instance = read(path, columns={"demand:VOLUME": "litres (l)", "demand_left": ""})
    assert loads(instance)[0] == (0, 0, 1, {"volume": 4000})
    assert (instance.capacities, instance.load_units) == ((("volume", 22_000),), {"volume": "l"})
    assert loads(read(path, columns={"demand:volume": "", "demand": ""}))[0] == (0, 2, 1, {})
