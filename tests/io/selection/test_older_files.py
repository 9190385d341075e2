"""Files whose columns have come to have a meaning, and what their notes must say."""

from dataclasses import replace

import pytest

import hgap
from hgap.editing.fleet import with_settings
from hgap.editing.rehoming import rehomed, uprooted
from hgap.io import write
from hgap.model import InputError, NoPlanError
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.stops import all_stops

STREETS = """from,to,name,length (m),from_lat,from_lon,to_lat,to_lon
A,B,High Street,1000,52.000,0.000,52.000,0.0146
B,C,Hill Road,1000,52.000,0.0146,52.009,0.0146
C,A,West Way,1400,52.009,0.0146,52.000,0.000
"""
SALT = "from,to,length (m),Demand: salt\nA,B,100,40\nB,C,200,50\nC,A,300,30\n"
PLACES = ("52.0001,0.003", "51.9999,0.006", "52.0001,0.009", "52.004,0.0147")
"""Three on High Street, and one on Hill Road."""
HOURS = ("earliest,latest", ",", ",", ",", "07:00,09:00")
DAYS = ("days", "Mon", "Monday", "Tue", "Sat")
CLOCK = {"drive_speed": 30, "start_time": "06:00"}


@pytest.fixture
def read(saved):
    def with_stops(header, *cells, onto=None, **arguments):
        rows = (f"{place},{more}" for place, more in zip(PLACES, cells, strict=False))
        stops = saved("\n".join([f"lat,lon,{header}", *rows]), "stops.csv")
        return hgap.read(onto or saved(STREETS), depots="A", stops=stops, **arguments)

    return with_stops


def notes(instance):
    return " ".join(instance.notes)


def test_a_plain_capacity_is_still_a_length_where_no_capacity_names_the_only_demand(saved):
    instance = hgap.read(saved(SALT), depots="A", capacity=350)
    assert [task.demand for task in instance.tasks] == [100, 200, 300]
    assert "--capacity salt=Q" in notes(instance)
    with pytest.raises(NoPlanError, match="--capacity salt=Q"):
        hgap.solve(replace(instance, capacity=60))


def test_a_named_capacity_leaves_the_first_load_empty(saved):
    instance = hgap.read(saved(SALT), depots="A", capacities={"salt": 60}, capacity=9)
    assert [(t.demand, *t.demands) for t in instance.tasks] == [(0, 40), (0, 50), (0, 30)]
    said = [note for rule in hgap.model.rules.RULES for note in rule.notes(instance)]
    assert any(note.startswith("The capacity limits nothing") for note in said)


def test_a_fleets_only_capacity_is_the_plain_one_unless_there_is_such_a_load(saved):
    fleet = saved("type,Capacity: salt (t)\nvan,2\n", "fleet.csv")
    plain = saved(SALT.replace("Demand: salt", "demand (kg)"))
    (van,) = hgap.read(plain, depots="A", fleet=fleet).fleet.types
    assert (van.capacity, van.capacities) == (2000, ())
    (van,) = hgap.read(saved(SALT), depots="A", fleet=fleet).fleet.types
    assert (van.capacity, van.capacities) == (None, (("salt", 2),))


def test_a_typed_capacity_that_every_type_replaces_is_noted(saved):
    fleet = saved("type,capacity,capacity:salt\nvan,5,70\n", "fleet.csv")
    said = notes(
        hgap.read(saved(SALT), depots="A", fleet=fleet, capacity=9, capacities={"salt": 60})
    )
    assert "The capacity (--capacity) limits nothing" in said
    assert "The capacity for salt (--capacity) limits nothing" in said


def test_a_bare_role_is_switched_off_in_the_stops_too_but_for_their_demand(read):
    off = dict.fromkeys(("earliest", "latest", "days", "demand"), "")
    rows = ("07:00,09:00,Mon,5", ",,Tue,6")
    instance = read("earliest,latest,days,demand", *rows, columns=off, fleet=CLOCK)
    assert (instance.points, instance.streets[0].days, instance.streets[0].demand) == ((), "", 11)


def test_clock_hours_wait_for_a_speed_and_a_start_time(read):
    instance = read(*HOURS)
    assert not instance.points
    assert "--drive-speed and --start-time" in notes(instance)
    assert "(--start-time" in notes(read(*HOURS, fleet={"drive_speed": 30}))
    instance = with_settings(instance, drive_speed=30).instance
    assert not instance.points
    instance, said = with_settings(instance, start_time="06:00")
    assert [*instance.windows.values()] == [(3600, 3 * 3600)]
    assert "visited as a point: Stop 4 (row 5)" in said[-1]
    assert instance == read(*HOURS, fleet=CLOCK)
    assert "Unused for now" not in notes(instance)


def test_rules_that_wait_are_saved_with_the_project(read, tmp_path):
    write(read(*HOURS), tmp_path / "project.json")
    assert hgap.read(tmp_path / "project.json", fleet=CLOCK) == read(*HOURS, fleet=CLOCK)


def test_days_make_points_only_in_a_week(read):
    instance = read(*DAYS)
    assert not instance.points
    assert not any(rule.is_beyond_the_paper(instance) for rule in hgap.model.rules.RULES)
    weekly = read(*DAYS, fleet={"week": "Mon-Sat"})
    assert [(point.number, point.days) for point in weekly.points] == [(3, "Tue")]
    assert with_settings(instance, week="Mon-Sat").instance == weekly
    assert "Placed 4 of 4 stops (1 as a point)" in notes(weekly)
    assert "--column stops.days=" in notes(weekly)


def test_a_week_makes_no_point_of_a_stop_whose_hours_still_wait(read):
    instance = read("days,earliest", "Mon,07:00", "Mon,07:00", "Tue,07:00")
    weekly = with_settings(instance, week="Mon-Sat").instance
    assert [(point.number, point.earliest) for point in weekly.points] == [(3, None)]
    timed = with_settings(weekly, **CLOCK).instance
    assert [(p.days, p.earliest) for p in timed.points] == [
        (day, "07:00") for day in ("Mon", "Mon", "Tue")
    ]


def test_only_makes_a_point_once_there_are_types(read):
    instance = read("only", "", "van")
    assert not instance.points
    typed = with_settings(instance, types=(VehicleType("van", "A"),)).instance
    assert [point.only for point in typed.points] == [("van",)]


def test_a_day_outside_the_week_is_laid_at_the_stop_that_gave_it(read):
    with pytest.raises(InputError, match=r"Stop 4 \(row 5\) in the stops' file are \"Sat\""):
        hgap.solve(read(*DAYS, fleet={"week": "Mon-Fri"}))


def test_a_weight_with_a_unit_is_only_offered_as_the_demand(read):
    assert read("Weight", "400").streets[0].demand == 400
    assert read("Weight (kg)", "400").streets[0].demand == 1


def test_the_notes_give_the_unit_and_name_an_unused_time_once(read):
    said = notes(read("demand (kg),hours", "400,9-17"))
    assert "with a demand of 400 kg" in said
    assert said.count('"hours"') == 1


@pytest.mark.parametrize("kind", ["stops", "points"])
def test_repeated_rows_and_ids_are_named(saved, kind):
    rows = (f"{id_},{PLACES[place]}" for id_, place in [(7, 0), (8, 1), (8, 2), (7, 0), (9, 0)])
    file = saved("\n".join(["id,lat,lon", *rows]), "work.csv")
    said = notes(hgap.read(saved(STREETS), **{kind: file}))
    assert "The same as an earlier row: row 5." in said
    assert 'With the id of an earlier row ("8"): row 4.' in said


def test_new_stops_tell_of_the_days_that_the_old_ones_left(read, tmp_path):
    write(read(*DAYS), tmp_path / "project.json")
    said = notes(read("demand", "1", onto=tmp_path / "project.json"))
    assert "priorities of 2 streets may have come from the earlier stops" in said


@pytest.mark.parametrize(
    ("attributes", "street"), [({}, 0), ({"tunnel": "yes"}, -1), ({"highway": "motorway"}, -1)]
)
def test_a_stop_that_lost_its_street_keeps_out_of_tunnels_and_motorways(read, attributes, street):
    instance = read("demand", "1")
    homeless = uprooted(instance, list(all_stops(instance)))
    only = replace(instance.streets[0], stops=(), attributes=attributes)
    moved = rehomed(replace(instance, streets=(only,)), homeless)
    assert [index for index, _ in all_stops(moved)] == [street]
