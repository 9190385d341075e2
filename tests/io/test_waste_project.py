"""Stops, kerbs, points, further loads and sites in a project file."""

import json
from dataclasses import replace

import pytest

from hgap.io import read_project, to_bytes
from hgap.model import Fleet, InputError, Instance, Stop, Street, VehicleType, check
from tests.io.test_project import FIXTURE, opened
from tests.waste_town import COSTS, PLAN, TOWN, household, with_elm

WASTE = FIXTURE.with_name("format-6.json")


def test_a_stops_hours_that_wait_for_speeds_open_whole():
    instance = read_project(FIXTURE.with_name("format-6-deferred.json")).instance
    hours = (("earliest", "07:00"), ("latest", "09:00"))
    assert [stop.deferred for stop in instance.streets[0].stops] == [(), hours]


def test_format_6_opens_whole():
    project = read_project(WASTE)
    assert (project.instance, project.plan, check(project.plan)) == (TOWN, PLAN, sum(COSTS))
    assert project.instance.load_units == {"volume": "m3"}
    assert project.instance.points[1].label == "Hill School (row 6)"


@pytest.mark.parametrize(
    ("street", "rules", "network"),
    [
        ({"demand_left": 1}, {}, {}),
        ({"demand_right": 1}, {}, {}),
        ({"demands": {"glass": 0}}, {}, {}),
        ({"stops": [Stop()]}, {}, {}),
        ({}, {"one_side": True}, {}),
        ({}, {"drive_on": "left"}, {}),
        ({}, {"stop_time": 5}, {}),
        ({}, {"sites": [{"site": "B"}]}, {}),
        ({}, {"types": [VehicleType("van", "A", capacities={"glass": 1})]}, {}),
        ({}, {}, {"capacities": {"glass": 1}}),
        ({}, {}, {"stops": [Stop(at="B")]}),
    ],
)
def test_each_rule_of_waste_needs_format_6(street, rules, network, tmp_path):
    instance = Instance([Street("A", "B", 1, **street)], ["A"], fleet=Fleet(**rules), **network)
    written = to_bytes(instance, ".json")
    assert (json.loads(written)["format"], opened(tmp_path, written).instance) == (6, instance)


def many_stops():
    def attributes(n):
        return {"Collection crew": f"{n}"}

    stops = [household(n, 0.5, "left", 0.1, attributes=attributes(n)) for n in range(1, 100)]
    return with_elm([*stops, replace(stops[0], position=(1, 2), only=["van"])])


def test_a_header_of_the_stops_file_is_written_once(tmp_path):
    written = to_bytes(town := many_stops(), ".json")
    assert (written.count(b"Collection crew"), opened(tmp_path, written).instance) == (1, town)


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("street", 4, "stops.street should be null, or from 1 to 3"),
        ("street", True, r"stops.street\[7\] cannot be"),
        ("demand", "3", r"stops.demand\[7\] should be a number"),
        ("demand", float("nan"), r"stops.demand\[7\] should be a number"),
        ("demand", -1, r"Stop H8 \(row 9\): the demand"),
        ("side", "north", "must be left or right"),
        ("position", [1], "a pair of numbers"),
        ("only", [1], r"stops.only\[7\]\[0\] cannot be"),
        ("attributes", [9, "x"], "lists that do not fit"),
        ("attributes", [0], "lists that do not fit"),
        ("attributes", [], "lists that do not fit"),
        ("attributes", [0, 1], "should be text"),
        ("id", ..., "lists that do not fit"),
    ],
)
def test_a_damaged_stop_is_named(tmp_path, column, value, cause):
    document = json.loads(to_bytes(many_stops(), ".json"))
    document["network"]["stops"][column][7:8] = [] if value is ... else [value]
    with pytest.raises(InputError, match=cause):
        opened(tmp_path, json.dumps(document))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('["visit",1]', '["visit",3]', "no such step"),
        ('["serve",1,2]', '["serve",1,4]', "no such step"),
        ('["serve",1,2]', '["serve",1]', "over the capacity"),
        ('["serve",-1,3]', '["serve",-1,2]', "from across the street"),
    ],
)
def test_a_plan_with_a_wrong_part_or_point_is_left_out_with_a_note(tmp_path, old, new, cause):
    text = WASTE.read_text().replace(old, new)
    project = opened(tmp_path, text if "capacity" in cause else text.replace(":10,", ":11,"))
    assert project.plan is None
    assert cause in project.instance.notes[-1]
