"""A vehicle that sets off elsewhere, late and loaded, in edits, pictures and what drivers get."""

import io
from dataclasses import replace

import openpyxl
import pytest

import hgap
from hgap.editing.carrying import carry_over
from hgap.editing.changes import place_depots
from hgap.editing.fleet import with_meaning_kept, with_settings
from hgap.experiments.trials import rules_of
from hgap.io import to_bytes
from hgap.io.export import directions, phone_page
from hgap.io.tables.fleet_rows import fleet_rows, with_fleet_rows
from hgap.model import Fleet, Instance, Move, Plan, Route, Stop, Street, VehicleType, drive
from hgap.model.stops import calls
from hgap.model.summary import plan_lines
from hgap.planning.by_hand import moved
from hgap.plotting.routes import plan_figure
from hgap.plotting.schedule import timeline_figure

VAN = VehicleType("van", "A", 1, capacity=900, start="C", available="07:30", load=400, came_by=1)
TOWN = Instance(
    [
        Street("A", "B", 1000, required=False, name="High Street"),
        Street("B", "C", 1000, 100, name="Hill Road", stops=[Stop(number=1, demand=100)]),
    ],
    "A",
    fleet=Fleet(types=[VAN], drive_speed=36, start_time="06:00"),
    coordinates={"A": (0, 52), "B": (0.0146, 52), "C": (0.0292, 52)},
    geographic=True,
    load_unit="kg",
)
HOME = Move("serve", 1, False), Move("deadhead", 0, False)


def planned(moves=HOME, **rules):
    instance = replace(TOWN, fleet=replace(TOWN.fleet, **rules))
    return Plan(instance, (drive(instance, "A", moves, "van"),))


def test_the_driver_is_told_where_when_and_with_what():
    plan = planned(job="salt")
    assert directions(plan, 0)[0].text.startswith("Make a U-turn on Hill Road")
    sheet = to_bytes(plan, ".html").decode()
    assert "Start at C (Hill Road), and end at depot A (High Street)" in sheet
    assert "<dd>07:30 to 07:33</dd>" in sheet
    assert "<dt>Leave with</dt><dd>at least 100 kg</dd>" in sheet
    assert "from junction C, 07:30" in sheet
    assert "Hill Road" in phone_page(plan, 0)
    routes = openpyxl.load_workbook(io.BytesIO(to_bytes(plan, ".xlsx")))["Routes"]
    assert [cell.value for cell in routes[2][-3:]] == ["C (Hill Road)", "07:30", 400]


def test_tracks_stops_and_charts_begin_there_and_then():
    plan = planned()
    track = to_bytes(plan, ".gpx").decode().partition("<trkseg>")[2]
    assert track.startswith('\n<trkpt lat="52.0000000" lon="0.0292000"')
    assert [call.time for call in calls(plan)] == [5400 + 50]
    chart = timeline_figure(plan)
    assert (chart["data"][0]["base"], chart["layout"]["xaxis"]["range"][1] > 5600) == ([5400], True)
    texts = [text for trace in plan_figure(plan)["data"] for text in trace.get("hovertext", ())]
    assert "van starts at junction C, available from 07:30, load 400 kg" in texts


def test_the_break_and_the_load_are_those_still_to_come():
    moves = Move("unload"), Move("break"), *HOME[::-1][1:], Move("deadhead", 0, False)
    breaks = ["10 min@06:30-07:00", "20 min@07:00-08:00"]
    said = [
        one.text
        for one in directions(planned(moves, job="collect", unload_at="C", breaks=breaks), 0)
    ]
    assert said[:2] == [
        "Tip at C (Hill Road), about 400 kg.",
        "Break for 20 min at C (Hill Road), from 07:30 to 07:50.",
    ]


def test_a_route_may_only_drive_home_and_a_vehicle_with_none_is_named():
    plan = planned([move._replace(action="deadhead") for move in HOME], best_effort=True)
    assert (hgap.check(plan), bool(to_bytes(plan, ".zip"))) == (200, True)
    assert "van at junction C" in " ".join(plan_lines(replace(plan, routes=())))


def test_a_vehicle_that_is_out_drives_home_once_its_work_is_given_away():
    plan = moved(planned(types=[VAN, VehicleType("spare", "A")]), [1], Route("A", ()))
    van, spare = plan.routes
    assert ([step.end for step in van.steps], van.has_work) == (["B", "A"], False)
    assert (spare.streets, hgap.check(plan)) == ([1], 200 + 400)


def test_the_bound_allows_for_the_way_out_that_is_spared():
    assert hgap.bound(TOWN) == hgap.check(planned()) == 200


def test_its_time_and_its_load_keep_their_meaning():
    later = with_settings(TOWN, start_time="07:00").instance
    assert later.departure(later.fleet.types[0]).time == 1800
    with pytest.raises(hgap.InputError, match='"07:30" in the row of van'):
        with_settings(TOWN, drive_speed=None)
    unclocked = with_settings(TOWN, start_time=None).instance
    by_distance, notes = with_settings(unclocked, drive_speed=None)
    assert (unclocked.fleet.types[0].available, by_distance.fleet.types[0].available) == (
        5400,
        54000,
    )
    assert "the start of van at depot A" in notes[0]
    in_tonnes = with_meaning_kept(TOWN, replace(TOWN, load_unit="t")).instance
    assert in_tonnes.fleet.types[0].load == 0.4


def test_the_table_shows_them_and_keeps_what_it_does_not_show():
    night = replace(
        TOWN, fleet=replace(TOWN.fleet, types=[replace(VAN, available=5412.5, kind="v")])
    )
    (row,) = fleet_rows(night)
    assert (row["start"], row["available"], row["load"]) == ("C", "07:30", "400")
    assert with_fleet_rows(night, [row]).instance == night
    typed = {**row, "start": "B", "available": "8 am", "load": "0.25 t"}
    edited = replace(VAN, start="B", available="8 am", load=250, came_by=None, kind="v")
    assert with_fleet_rows(night, [typed]).instance.fleet.types == (edited,)
    for cell, message in (("soon", "must be a time"), ("8", "Write it as 08:00")):
        with pytest.raises(hgap.InputError, match=message):
            with_fleet_rows(night, [{**row, "available": cell}])


def test_its_start_follows_a_new_reading_and_is_not_given_to_a_new_depot():
    read = replace(TOWN, fleet=Fleet())
    streets = [TOWN.streets[0], replace(TOWN.streets[1], head="9")]
    points = dict(zip("AB9", TOWN.coordinates.values(), strict=True))
    carried = carry_over(read, TOWN, replace(read, streets=streets, coordinates=points))
    assert carried.fleet.types[0].start == "9"
    added = place_depots(TOWN, "AB").fleet.types[1]
    assert (added.origin, added.load) == ("B", 0)


def test_a_fleet_without_them_is_described_as_it_was_so_that_batches_resume():
    rules = rules_of(replace(TOWN, fleet=Fleet(types=[VehicleType("van", "A")])))["rules"]
    assert rules.endswith("'end': '', 'weight': None, 'height': None, 'width': None}")
