"""Addresses and bins."""

from dataclasses import replace

import pytest

from hgap.editing import changes
from hgap.io.selection.stops import streets_with_stops
from hgap.model import Fleet, InputError, Instance, Street
from hgap.model.instance import total_demand
from tests.io.selection.towns import GRID, along, degrees, geojson, road, town

CORNER = town(along("Ash St", 0, 1000), road("Birch St", (0, 0), (0, 200)))


def demands(found):
    return {index: found.instance.streets[index].demand for index in found.streets}


@pytest.fixture
def placed(saved):
    """Each stop is an address and its place in metres."""

    def place(network, *stops):
        rows = ['"{}",{:.7f},{:.7f}'.format(address, *degrees(x, y)) for address, x, y in stops]
        return streets_with_stops(network, saved("\n".join(["Address,Longitude,Lat", *rows])))

    return place


@pytest.mark.parametrize(
    ("text", "crs"),
    [
        ("Bins\n\nLAT;LNG;Qty\n0,00005;0,005;2\n0,00005;0,006;", None),
        ("X,Y,bins\n0.005,0.00005,2\n0.006,0.00005,1", "EPSG:3857"),
        ("Easting,Northing,Demand\n500,5,2\n600,5,1", "EPSG:3857"),
        ("x,y,epsg,Demand\n500,5,3857,2\n600,5,3857,1", None),
        ("WKT,demand\nPOINT (0.005 0.00005),2\nPoint Z(0.006 0.00005 9),1", None),
        ("geom,demand\nSRID=3857;POINT(500 5),3", None),
        ('Location,demand\n"(0.00005, 0.005)",3', None),
        ("Location,demand\n7 Ash Street,3", None),
        ("No,Street,demand\n7,Ash Street,3", None),
    ],
)
def test_a_table_in_each_spelling(saved, text, crs):
    assert demands(streets_with_stops(CORNER, saved(text), crs)) == {0: 3}


def test_a_total_is_no_stop_but_a_stop_may_equal_the_sum_of_the_others(saved):
    rows = "id,lat,lon,demand,round\n1,0,0.001,1,1\n2,0,0.002,1,1\n3,0,0.003,2,1"
    found = streets_with_stops(CORNER, saved(rows))
    assert (demands(found), found.notes[1:]) == (
        {0: 4},
        ['table.csv: Not used in planning: "round".'],
    )
    found = streets_with_stops(CORNER, saved(f"{rows}\nTotal:,0,0.006,4,"))
    assert demands(found) == {0: 4}
    assert found.notes[1].endswith("Not read, as a title, a remark or a total: row 5.")


def test_an_address_that_sounds_like_a_total_is_a_stop(saved):
    rows = "address,demand\n1 Somme Rd,1\n3 Somme Rd,2\n5 Somme Rd,3\nTotal,6"
    assert demands(streets_with_stops(town(along("Somme Rd", 0, 200)), saved(rows))) == {0: 6}


def test_a_layer_keeps_its_own_system(tmp_path):
    features = ("Point", [500, 5], {"Bins": 2}), ("MultiPoint", [[5, 99], [400, 5]], {"Bins": 6})
    path = geojson(tmp_path / "bins.geojson", *features, crs="EPSG:3857")
    assert demands(streets_with_stops(CORNER, path, "EPSG:27700")) == {0: 5, 1: 3}


def test_nearness_is_to_the_line_with_its_bends(placed):
    bent = replace(CORNER.streets[0], shape=(degrees(60, 150),))
    network = replace(CORNER, streets=(bent, CORNER.streets[1]))
    assert demands(placed(network, ("", 45, 150))) == {0: 1}


@pytest.mark.parametrize(
    "address",
    [
        "2 Ash Street",
        "2a ASH ST, Birch",
        "Flat 1, 2-4 Ash St",
        "Ash St 2",
        "2 Ash St Apt 3",
        "2 Ash St Springfield MA 01101",
    ],
)
def test_a_corner_house_goes_to_the_street_of_its_address(placed, address):
    assert demands(placed(CORNER, (address, 8, 25))) == {0: 1}
    assert demands(placed(CORNER, (address, 8, 90))) == {1: 1}


def test_never_on_a_closed_street(placed):
    network = changes.change_streets(CORNER, [1], closed=True)
    assert demands(placed(network, ("1 Birch St", 5, 50))) == {0: 1}


def test_far_stops_are_reported(placed):
    found = placed(CORNER, ("", 500, 5), ("", 500, 300), ("", 500, 900))
    assert demands(found) == {0: 2}
    assert "Left out, as over 500 m from any open street: row 4." in found.notes[1]
    assert "Served, though over 100 m from any open street: row 3." in found.notes[2]


def test_swapped_positions_are_caught(placed):
    with pytest.raises(InputError, match="latitude and longitude look swapped"):
        placed(CORNER, ("", 5, 900))
    found = placed(CORNER, ("", 5, 900), ("", 900, 5), ("", 800, 5))
    assert "look swapped in row 2." in found.notes[2]


@pytest.mark.parametrize(
    "headers", ["L_F_ADD L_T_ADD R_F_ADD R_T_ADD", "FromAddr_L ToAddr_L FROMRIGHT TORIGHT"]
)
def test_an_address_alone_goes_by_the_ranges_of_house_numbers(saved, headers):
    network = GRID
    for index, ends in enumerate(["1 21 2 10", "23 99 98 12"]):
        ranges = dict(zip(headers.split(), ends.split(), strict=True))
        network = changes.change_streets(network, [index], attributes=ranges)
    path = saved("address,demand\n15 Elm St,1\n14 Elm St,2\n9 Elm Grove Rd,4")
    found = streets_with_stops(network, path)
    assert demands(found) == {0: 1, 1: 2}
    assert 'on no street of the network: row 4. The first is "9 Elm Grove Rd"' in found.notes[1]


def test_with_no_ranges_the_whole_street_shares_it(saved):
    found = streets_with_stops(GRID, saved("address,demand\n15 Elm St,8"))
    assert demands(found) == {0: 2, 1: 1, 2: 3, 3: 2}
    assert "the whole street is served" in found.notes[1]


def test_a_drawing_takes_its_own_x_and_y(saved):
    streets = [Street("A", "B", 4), Street("B", "C", 3)]
    drawing = Instance(streets, coordinates={"A": (0, 0), "B": (4, 0), "C": (4, 3)})
    assert demands(streets_with_stops(drawing, saved("x,y\n3.5,2\n4.5,1"))) == {1: 2}
    with pytest.raises(InputError, match="network has no coordinates"):
        streets_with_stops(Instance(streets), saved("x,y\n3.5,2"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,colour\n1,red", "No column says where the stops are"),
        ("lat,lon\n", "no stops"),
        ("lat,lon\n50.5,10.5", "No stop lies on the network"),
        ("x,y\n530000,180000", "--crs"),
        ("lat,lon\n0.0001,east", 'In row 2, the column "lon" is "east"'),
    ],
)
def test_refusals(saved, text, message):
    with pytest.raises(InputError, match=message):
        streets_with_stops(CORNER, saved(text))


@pytest.mark.parametrize(
    "tags",
    [
        {"tunnel": "yes"},
        {"highway": "motorway"},
        {"BRIDGE": "T"},
        {"STRUCTURE": "Tunnel"},
        {"MTFCC": "S1100"},
    ],
)
def test_a_stop_keeps_off_a_road_with_no_kerb(tags, placed):
    network = town(along("Bypass", 0, 200, attributes=tags), along("Ash St", 0, 200, y=25))
    assert demands(placed(network, ("", 100, 1))) == {1: 1}


def test_a_stop_on_a_lane_out_of_reach_is_moved_or_reported(placed):
    roads = along("Ash St", 0, 900), along("Near", 0, 90, y=40), along("Far", 0, 90, y=300)
    found = placed(replace(town(*roads), depots=("0,0",)), ("", 50, 39), ("", 50, 301))
    assert demands(found) == {0: 1, 2: 1}
    assert "Placed 1 of 2 stops, with a demand of 1, on 1 street" in found.notes[0]
    assert "no depot can reach and return from, with a demand of 1: row 3" in found.notes[1]
    assert "as their own cannot be reached: row 2" in found.notes[2]


def test_stops_weigh_no_more_if_both_sides_are_served(placed):
    found = placed(CORNER, ("", 50, 5), ("", 60, -5), ("", 70, 5)).instance
    assert total_demand(replace(found, fleet=Fleet(both_sides=True))) == 3
