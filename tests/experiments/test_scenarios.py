"""Scenarios are laid over the network as it is now, said in words, and kept in a project."""

from dataclasses import replace

import pytest

from hgap.editing.fleet import with_settings
from hgap.experiments.change_words import changes_text, setting_text
from hgap.experiments.scenarios import applied, scenario_of
from hgap.io import read_project, to_bytes
from hgap.io.project import parse_project
from hgap.model import InputError, Project, VehicleType
from hgap.model.fleet.candidates import Candidate
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.scenario import Count, Scenario, Year
from tests.experiments.far_yard import far_yard
from tests.support import ROOT
from tests.waste_town import TOWN

FIXTURES = ROOT / "tests" / "fixtures"
MIXED = [VehicleType("van", "A", 1), VehicleType("lorry", "B", 3), VehicleType("van", "C", 2)]


def after(instance, **changes):
    return applied(instance, Scenario("It", **changes)).instance


def test_a_closed_depot_takes_or_shares_its_vehicles():
    plain = far_yard("A,B,C", vehicles=(1, 3, 0))
    assert after(plain, close_depots="B").fleet.vehicles == (1, 0)
    assert after(plain, close_depots="B", share_vehicles=True).fleet.vehicles == (3, 1)
    shared = after(far_yard("A,B,C", types=MIXED), close_depots="B", share_vehicles=True)
    counts = {(one.name, one.depot): one.count for one in shared.fleet.types}
    assert counts == {("van", "A"): 1, ("van", "C"): 2, ("lorry", "A"): 2, ("lorry", "C"): 1}


def test_counts_follow_their_depots_through_an_edit():
    scenario = scenario_of("It", far_yard("A,C", vehicles=(1, 2)), far_yard("A,C", vehicles=(1, 5)))
    edited = far_yard("C,B,A", vehicles=(2, 7, 1))
    assert applied(edited, scenario).instance.fleet.vehicles == (5, 7, 1)
    assert after(edited, vehicles=4).fleet.vehicles == (4, 4, 4)


def test_a_types_count_leaves_its_other_fields_to_the_network():
    more = [*MIXED[:2], replace(MIXED[2], count=9)]
    scenario = scenario_of("It", far_yard("A,B,C", types=MIXED), far_yard("A,B,C", types=more))
    assert (scenario.vehicles, scenario.fleet) == ((Count(9, "C", "van"),), {})


def test_a_candidate_that_is_given_a_name_keeps_its_row():
    today = far_yard(vehicles=[1], candidates=[Candidate("C", "Lot 7", 20, vehicles=4)])
    named = after(today, add_depots=[Candidate("C", "East Yard")])
    assert (named.place_names, named.fleet.vehicles) == ({"C": "East Yard"}, (1, 4))
    assert applied(today, scenario_of("It", today, named)).instance == named


def test_a_new_speed_converts_the_shift_as_it_is_now():
    today = far_yard(shift=30)
    scenario = scenario_of("It", today, with_settings(today, drive_speed=30).instance)
    assert scenario.fleet == {"drive_speed": 30}
    assert applied(far_yard(shift=60), scenario).instance.fleet.shift == 7200


def test_an_amount_is_never_read_in_another_unit():
    scenario = scenario_of("It", far_yard(), far_yard(shift=30))
    with pytest.raises(InputError, match="was in km, and that is now in s"):
        applied(far_yard(drive_speed=30), scenario)


def test_a_junction_that_lies_elsewhere_now_is_not_taken_for_it():
    today = read_project(FIXTURES / "format-1.json").instance
    scenario = scenario_of("It", today, after(today, add_depots="T"))
    moved = replace(today, coordinates={**today.coordinates, "T": (10.1, 50.1)})
    with pytest.raises(InputError, match="now lies elsewhere"):
        applied(moved, scenario)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"add_depots": "Q"}, "junction Q is not in the network"),
        ({"close_depots": "D"}, "D, which is no depot now"),
        ({"close_depots": ("A", "B", "C")}, "close every depot"),
        ({"vehicles": 2}, "vehicle types"),
        ({"vehicles": [Count(2, "A", "lorry")]}, "lorry at A, but the fleet has none"),
        ({"capacities": {"": 9}}, "own capacity"),
        ({"open": 1}, "has none"),
    ],
)
def test_one_that_does_not_fit_says_why(changes, reason):
    today = far_yard("A,B,C", types=[replace(one, capacity=1) for one in MIXED])
    with pytest.raises(InputError, match=reason):
        after(today, **changes)


def test_stops_and_sites_stay_when_a_depot_closes():
    town = after(replace(TOWN, depots=("A", "C")), add_sites=[Candidate("C", unload_time=5)])
    assert after(town, close_depots="C") == replace(town, depots=("A",))
    assert town.fleet.sites[-1][:2] == ("C", 5)


def test_the_changes_in_words():
    today = far_yard("A,B", vehicles=(2, 1), drive_speed=30, unload_at=["D"], job="salt")
    scenario = Scenario(
        "It",
        add_depots=[Candidate("C", "East Yard", vehicles=4)],
        close_depots="B",
        add_sites="E",
        vehicles=[Count(1, "A")],
        capacities={"": 2},
        fleet={"shift": 27000, "no_u_turns": True},
    )
    assert changes_text(today, applied(today, scenario).instance) == (
        "Open a depot at East Yard, with 4 vehicles.",
        "Close depot B.",
        "Open a refill site at junction E.",
        "Vehicles at depot A: 1 (today 2).",
        "Vehicles in all: 5 (today 3).",
        "Capacity: 2 (today 1).",
        "Longest shift: 7 h 30 min (today none).",
        "No U-turns: yes (today no).",
    )


def test_a_types_changes_in_words():
    today = far_yard(types=[VehicleType("van", "A", 2)], drive_speed=30, shift=7200)
    van = VehicleType("van", "A", 2, capacity=3, shift=3600, drive_speed=40, weight=7)
    assert changes_text(today, after(today, fleet={"types": [van]})) == (
        "Capacity of van: 3 (today 1).",
        "Longest shift of van: 1 h 00 min (today 2 h 00 min).",
        "Driving speed of van: 40 km/h (today 30 km/h).",
        "Van has another weight.",
    )


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("format-*.json")), ids=lambda path: path.stem)
def test_any_stored_fleet_can_be_a_scenario_and_be_saved(path):
    changed = read_project(path).instance
    bare = {"vehicles": None, "types": (), "unload_at": (), "sites": (), "shift": None}
    bare |= {"breaks": (), "passes": (), "cost_per_day": None, "u_turn_cost": 0}
    bare |= {"drive_speed": changed.fleet.speeds_of(VehicleType("", "")).drive_speed}
    today = replace(changed, capacity=None, fleet=replace(changed.fleet, **bare))
    project = Project(today, scenarios=(scenario_of("It", today, changed),))
    (scenario,) = parse_project(to_bytes(project, ".json").decode()).scenarios
    assert applied(today, scenario).instance == changed
    assert ("Nothing differs from today." in changes_text(today, changed)) == (today == changed)
    assert all(setting_text(changed, setting) for setting in SETTINGS)


def test_the_fixture_opens_whole():
    project = read_project(FIXTURES / "format-8-scenarios.json")
    assert project.year == Year(26, 180)
    assert project.scenarios == (
        Scenario(
            "East: a yard",
            add_depots=[Candidate("C", "East Yard", 20, 2)],
            close_depots="A",
            share_vehicles=True,
            positions={"C": (10.5, 50)},
        ),
        Scenario(
            "Another tip",
            add_sites=[Candidate("E", unload_time="5 min")],
            close_sites="D",
            vehicles=[Count(4), Count(None, "A", "van")],
            capacities={"": None, "volume": 2.5},
            fleet={"shift": 27000, "breaks": "30min@4h-5h"},
            units={"duration": "s"},
        ),
        Scenario("The best", open=1, fleet={"candidates": ["B", "C"]}),
    )
    assert parse_project(to_bytes(project, ".json").decode()) == project


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"Another tip"', '"the BEST"', 'already a case called "The best"'),
        ('"name":"Another tip",', "", 'scenario 2 lacks "name"'),
        ('"open":1', '"open":-1', "sites to open"),
        ('"runs":26', '"runs":0', "above 0"),
        ('"shift":27000', '"shift":"long"', "should be a number"),
    ],
)
def test_a_damaged_scenario_is_named(old, new, reason):
    text = (FIXTURES / "format-8-scenarios.json").read_text("utf-8")
    with pytest.raises(InputError, match=reason):
        parse_project(text.replace(old, new))
