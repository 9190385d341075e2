"""Vehicles that set off elsewhere, late and loaded, and the value of work, in files."""

import json
from dataclasses import replace

import pytest

from hgap import InputError, Plan, VehicleType, check, read, to_networkx
from hgap.io import read_plan, read_project, to_bytes
from hgap.io.tables.fleet_table import with_fleet_text
from hgap.model import InvalidPlanError
from hgap.model.feasibility import require_plannable
from hgap.model.summary import total_figures
from tests.io.saving import saved
from tests.support import ROOT

NIGHT = ROOT / "tests" / "fixtures" / "format-7.json"
STREETS = (
    "from,to,length (km),demand (kg),demand:volume (m3),from_lon,from_lat,to_lon,to_lat\n"
    "A,B,0.1,1,1,0,52,0.0015,52\nB,C,0.1,1,1,0.0015,52,0.003,52\n"
)


@pytest.fixture
def town(tmp_path):
    path = saved(tmp_path, STREETS, "streets.csv")
    return read(path, depots="A", fleet={"drive_speed": 30, "start_time": "22:00"})


def test_a_vehicle_sets_off_as_its_row_says(town):
    rows = (
        "type,depot,count,capacity,Start,Available,Load (t),load:Volume (l)\n"
        'van,A,1,900,"@52,0.0029",1:30 am,0.25,500\ntruck,A,1,,b,90 min,,\nspare,A,1,,depot,0,0,0\n'
    )
    instance = with_fleet_text(town, rows)
    assert [instance.departure(one)[:4] for one in instance.fleet.types] == [
        ("C", 3.5 * 3600, 250, (0.5,)),
        ("B", 5400, 0, (0,)),
        ("A", 0, 0, (0,)),
    ]
    assert not instance.fleet.types[2].has_own_departure


@pytest.mark.parametrize(
    ("rows", "fields"),
    [
        ("type,start,available,load\nvan,A,3,10", {"count": 3, "capacity": 10}),
        ("type,start\nvan,B", {"start": "B"}),
        ("type,available,load\nvan,23:00,4", {"available": "23:00", "load": 4}),
        ("type,load at start\nvan,4", {"load": 4}),
        ("type,depot,count,available,start,load\nvan,A,2,yes,06:00,9", {"count": 2, "capacity": 9}),
        ("type,count,capacity,available,load\nvan,2,5,Mon-Fri,salt", {"count": 2, "capacity": 5}),
    ],
)
def test_those_headers_keep_their_other_meanings(town, rows, fields):
    assert with_fleet_text(town, rows).fleet.types == (VehicleType("van", "A", **fields),)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("type,depot,start\nvan,A,Z", 'row 2, the column "start" is "Z", but must be a junction'),
        ('type,depot,start\nvan,A,"@0,52"', "row 2: @0,52 is far from the network"),
        ("type,count,available\nvan,1,2 min\ncar,1,soon", 'row 3.*"soon", but must be a time'),
        ("type,capacity,load\nvan,5,-1", "must be a number, 0 or more"),
        ("type,capacity,load at start\nvan,5,inf", "must be a number"),
        ("type,capacity,load\nvan,5,2 m3", "demands are in kg"),
    ],
)
def test_a_bad_cell_is_named(town, rows, message):
    with pytest.raises(InputError, match=message):
        with_fleet_text(town, rows)


def test_values_are_read_kept_and_written(tmp_path):
    path = saved(tmp_path, "from,to,cost,Value\nA,B,1,£7.50\nB,C,1,\nC,D,1,0\n", "streets.csv")
    instance = read(path)
    assert instance.streets[0].attributes == {"Value": "£7.50"}
    for suffix in (".csv", ".json"):
        again = read(saved(tmp_path, to_bytes(instance, suffix), f"again{suffix}"))
        assert [street.value for street in again.streets] == [7.5, None, 0]
    assert [street.value for street in read(to_networkx(instance)).streets] == [7.5, None, 0]
    assert not any(street.value for street in read(path, columns={"value": ""}).streets)


@pytest.mark.parametrize("cell", ["high", "-3", "12 acres"])
def test_a_value_that_is_none_stays_an_attribute_until_values_are_wanted(tmp_path, cell):
    path = saved(tmp_path, f"from,to,cost,value\nA,B,1,{cell}\nB,C,1,4\n", "streets.csv")
    instance = read(path)
    assert [(s.value, s.attributes["value"]) for s in instance.streets] == [
        (None, cell),
        (None, "4"),
    ]
    assert any("gives no values" in note and "row 2" in note for note in instance.notes)
    assert to_bytes(instance, ".csv").splitlines()[0].endswith(b",value")
    with pytest.raises(InputError, match="row 2"):
        read(path, columns={"value": "value"})
    project = saved(tmp_path, to_bytes(instance, ".json"), "project.json")
    rules = {"depots": "A", "fleet": {"best_effort": True}}
    with pytest.raises(InputError, match=r"row 2.*--column value="):
        require_plannable(read(project, **rules))
    require_plannable(read(project, columns={"value": ""}, **rules))


def test_a_point_has_a_value_and_a_street_that_of_its_stops(tmp_path):
    points = saved(tmp_path, "at,worth\nB,5\nC,\n", "points.csv")
    stops = saved(tmp_path, "lat,lon,value\n52.0001,0.0005,2\n52.0001,0.001,3\n", "stops.csv")
    streets = saved(tmp_path, STREETS, "streets.csv")
    instance = read(streets, points=points, stops=stops, columns={"points.value": "worth"})
    assert [item.value for item in instance.items] == [5, None, 5, None]


def test_format_7_opens_whole():
    plan = read_project(NIGHT).plan
    van, spare = plan.instance.fleet.types
    assert plan.instance.departure(van) == ("B", 5400, 4, (2,), 0, 1)
    assert (van.kind, spare.available) == ("van", 7200.5)
    assert (check(plan), plan.timetables[0][-1].end) == (300, 5700)
    figures = total_figures(plan)
    assert figures["value"] == 27.5
    assert figures["unserved"] == ["High Street (row 2)", "West Way (row 5)"]


def test_only_what_is_new_needs_format_7(town):
    valued = replace(town, streets=[replace(street, value=1) for street in town.streets])
    late = with_fleet_text(town, "type,count,available\nvan,1,23:00")
    formats = [json.loads(to_bytes(one, ".json"))["format"] for one in (town, valued, late)]
    assert formats == [6, 7, 7]


def test_the_solution_table_starts_where_and_as_the_vehicle_does(tmp_path):
    plan = read_project(NIGHT).plan
    written = to_bytes(plan, ".csv").decode("utf-8-sig")
    assert written.splitlines()[1] == "1,A,1,2,B,C,serve,100,3,7,Hill Road,van,5500,,3"
    assert read_plan(plan.instance, saved(tmp_path, written, "plan.csv")) == plan
    with pytest.raises(InvalidPlanError, match='sets off from "A", but its vehicle starts at B'):
        read_plan(plan.instance, saved(tmp_path, written.replace("2,B,C", "1,A,B"), "plan.csv"))


def test_a_plan_with_no_route_is_written_and_read(tmp_path):
    nothing = Plan(read(NIGHT), ())
    for suffix in (".csv", ".json"):
        path = saved(tmp_path, to_bytes(nothing, suffix), f"plan{suffix}")
        assert read_plan(nothing.instance, path) == nothing
