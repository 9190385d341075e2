"""Areas, and how choices go together."""

from collections import Counter
from dataclasses import replace

import pytest

import hgap
from hgap.io.selection.areas import streets_within
from hgap.model import InputError
from hgap.model.roads.street import ends_of
from tests.io.selection.towns import GRID, degrees, geojson, spans
from tests.support import CASES, DATA, needs_data

SQUARE = CASES / "maps" / "stray-depot.geojson"


def served(instance):
    return {street.name: street.demand for street in instance.streets if street.needs_service}


def box(west, south, east, north, place=degrees):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return [place(*corner) for corner in corners]


@pytest.mark.parametrize(("crs", "place"), [(None, degrees), ("EPSG:3857", lambda *xy: xy)])
def test_middles_in_any_polygon_but_not_in_a_hole(tmp_path, crs, place):
    holed = [box(90, -20, 460, 20, place), box(240, -5, 260, 5, place)]
    features = ("Polygon", holed, {}), ("MultiPolygon", [[box(590, 90, 610, 110, place)]], {})
    found = streets_within(GRID, geojson(tmp_path / "area.geojson", *features, crs=crs))
    assert spans(found) == ["0,0 200,0", "300,0 600,0", "600,0 600,200"]


def test_the_middle_is_half_way_by_length(tmp_path):
    bends = tuple(degrees(x, 0) for x in (10, 20, 30))
    network = replace(GRID, streets=(replace(GRID.streets[0], shape=bends),))
    area = geojson(tmp_path / "area.geojson", ("Polygon", [box(95, -5, 105, 5)], {}))
    assert streets_within(network, area).streets == {0}


def test_an_area_elsewhere_is_refused_with_both_places(tmp_path):
    area = geojson(tmp_path / "area.geojson", ("Polygon", [box(9000, 0, 9100, 99)], {}))
    with pytest.raises(InputError, match=r"area.geojson: No street's middle.* at @0.00000,0.08085"):
        hgap.read(SQUARE, within=area)


def test_each_choice_narrows_the_others_and_sees_the_list_s_columns(saved, tmp_path):
    rounds = saved("Street,Day\nAsh St,Mon\nBirch St,Mon\nCedar St,Tue\nDale St,Wed")
    south = geojson(tmp_path / "south.geojson", ("Polygon", [box(-50, -50, 100, 80)], {}))
    instance = hgap.read(SQUARE, list=rounds, serve="day=mon,wed", close="Day=Wed", within=south)
    assert served(instance) == {"Ash St": 111.32}
    assert [street.name for street in instance.streets if street.closed] == ["Dale St"]
    assert instance.notes[-1] == (
        "Chosen to serve: 1 street (111 m), of 5 streets (455 m) in the network."
    )


@pytest.mark.parametrize(
    "choices",
    [{"serve": ["name=Ash St", "name=Yard"]}, {"serve": "name=Yard", "close": "name=Yard"}],
)
def test_a_choice_that_leaves_nothing_is_refused(choices):
    with pytest.raises(InputError, match="Nothing is left to serve"):
        hgap.read(SQUARE, **choices)


def test_a_street_with_no_demand_can_be_asked_for_but_not_one_that_is_ruled_out(saved):
    stops = saved("address\n1 Ash St\n1 Oak St", "stops.csv")
    table = "from,to,cost,name,{}\nA,B,1,Ash St,0\nB,C,1,Oak St,1\nC,D,1,Elm St,1"
    network = saved(table.format("demand"))
    assert served(hgap.read(network, stops=stops)) == {"Ash St": 1, "Oak St": 1}
    assert served(hgap.read(network, list=saved("Ash St", "list.txt"))) == {"Ash St": 0}
    assert served(hgap.read(network, serve="name!=Elm St")) == {"Oak St": 1}
    instance = hgap.read(saved(table.format("required")), stops=stops)
    assert served(instance) == {"Oak St": 1}
    assert "With stops, but not served" in instance.notes[-2]


@needs_data
def test_a_real_stretch_is_one_chain_between_its_cross_streets(saved):
    rows = saved("Cambridge Street from Prospect Street to Columbia Street")
    streets = hgap.read(DATA / "streets" / "cambridge.geojson", list=rows).streets
    chain = [street for street in streets if street.required]
    tips = {end for end, count in Counter(ends_of(chain)).items() if count == 1}
    met = {street.name for street in streets if tips & {street.tail, street.head}}
    assert {street.name for street in chain} == {"Cambridge St"}
    assert (len(tips), met) == (2, {"Cambridge St", "Prospect St", "Columbia St"})
