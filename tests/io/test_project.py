"""The project file. The fixture of format 1 must never be edited, and must always open whole."""

import json
from dataclasses import replace

import pytest

from hgap.io import read, read_plan, read_project, to_bytes
from hgap.io.maps.graphs import to_networkx
from hgap.io.project_schema import PROJECT
from hgap.io.writing import export_notes
from hgap.model import (
    Fleet,
    InputError,
    Instance,
    Params,
    Project,
    Settings,
    Street,
    VehicleType,
    check,
)
from hgap.model.fleet.vehicle_type import Rates, Speeds
from tests.io.saving import saved
from tests.support import ROOT

FIXTURE = ROOT / "tests" / "fixtures" / "format-1.json"


def opened(folder, text):
    return read_project(saved(folder, text, "project.json"))


def test_format_1_opens_whole():
    project = read_project(FIXTURE)
    instance = project.instance
    first = Street("007", "-2", 100, 1.5, both_sides=True, service_cost=120, name="Rue Étoile")
    assert instance.streets == (
        replace(first, shape=((10.0005, 50.0002),), attributes={"class": "primary"}),
        Street("-2", "T", 50, required=False, one_way=True),
        Street("T", "007", 70, required=False, one_way=True),
        Street("X", "Y", 10, 1),
    )
    assert instance.streets[0].source == "row 2"
    assert (instance.depots, instance.capacity, instance.skipped) == (("007",), 4, (3,))
    assert instance.fleet == Fleet(
        shift=3600,
        vehicles=(2,),
        unload_at=("T",),
        unload_cost=60,
        u_turn_cost=20,
        objective="longest",
        both_sides=True,
        drive_speed=36,
        serve_speed=18,
    )
    assert (len(instance.coordinates), instance.coordinates["alone"]) == (6, (10.003, 50))
    assert (instance.name, instance.credit) == ("Old town", "Made for this test")
    assert (instance.notes, instance.joins) == (("A gap was closed.",), ((10.001, 50),))
    params = Params(method="hgap", ps=12, pm=0.5, pr=0.75, ni=300, nr=1)
    assert project.settings == Settings(params=params, seed=7, time_limit=2.5, threads=3)
    # Two passes of 24 s, two U-turns, 22 s of deadhead and an unloading.
    assert check(project.plan) == 48 + 40 + 22 + 60


def test_format_1_keeps_its_units():
    instance = read_project(FIXTURE.with_name("format-1-units.json")).instance
    assert (instance.length_unit, instance.load_unit) == ("mi", "kg")
    # 1.5 miles are 2,414.016 m, and 18 km/h are 5 m/s.
    assert instance.drive_costs == (482.8,)
    assert b'"length_unit":"mi","load_unit":"kg"' in to_bytes(instance, ".json")


def test_format_2_opens_whole():
    project = read_project(FIXTURE.with_name("format-2.json"))
    instance = project.instance
    assert (instance.streets[0].reverse_cost, instance.streets[4].closed) == (12, True)
    assert instance.turns == ((("A", "B", "C"), 2), (("D", "B", "C", "E"), float("inf")))
    assert instance.barriers == ("C",)
    assert instance.fleet == Fleet(left_turn_cost=4, right_turn_cost=1, no_u_turns=True)
    # East for 10. Left for 4 and 2, and north for 5. Back at the barrier. Right for 1, and 12 home.
    assert [step.cost for step in project.plan.routes[0].steps] == [10, 11, 5, 13]
    assert project.plan.cost == 39


def test_format_3_opens_whole():
    project = read_project(FIXTURE.with_name("format-3.json"))
    instance = project.instance
    assert instance.restricted_turns == ((("A", "B", "C"), (("hgv", "no"),)),)
    assert instance.pass_demands == (0, 4, 0)
    # The lorry may not go on at B, so it comes round by the long street, and serves both sides.
    assert check(project.plan) == 30 + 5 + 5 + 30


@pytest.mark.parametrize(
    ("kept", "number", "lost"),
    [("restricted_turns", 3, "turns"), ("passes_share_demand", 3, "one demand"), ("", 2, "")],
)
def test_what_format_3_added_is_written_only_if_set_and_never_lost_in_silence(kept, number, lost):
    whole = read_project(FIXTURE.with_name("format-3.json")).instance
    unset = {"restricted_turns": (), "passes_share_demand": False}
    instance = replace(whole, **{key: value for key, value in unset.items() if key != kept})
    assert json.loads(to_bytes(instance, ".json"))["format"] == number
    for suffix in (".csv", ".dat") if lost else ():
        assert lost in export_notes(instance, suffix)[0]
    again = read(to_networkx(instance))
    assert again.restricted_turns == instance.restricted_turns
    assert again.pass_demands == instance.pass_demands


def test_format_4_opens_whole():
    plan = read_project(FIXTURE.with_name("format-4.json")).plan
    assert (plan.instance.minimised, plan.instance.fleet.currency) == ("money", "€")
    # The van serves for 200 + 240 s and is back in 100. The lorry takes 100 + 30, and 100.
    assert [totals.duration for totals in plan.route_totals] == [540, 230]
    assert [route.cost for route in plan.routes] == [2 + 2.7, 10 + 2 + 2.3]
    assert (check(plan), plan.co2) == (19, 1.3)


@pytest.mark.parametrize(
    ("street", "rules", "vehicle", "number"),
    [
        ({}, {}, {}, 2),
        ({"service_time": 5}, {}, {}, 4),
        *(({}, {name: 0}, {}, 4) for name in Rates._fields[:4]),
        *(({}, {}, {name: 5}, 4) for name in (*Speeds._fields, *Rates._fields[:4])),
        ({}, {"fuel_per_km": 1}, {}, 8),
        ({}, {}, {"fuel_per_km": 1}, 8),
        ({}, {"minimise": "distance"}, {}, 4),
        ({}, {"currency": "£"}, {}, 4),
    ],
)
def test_only_what_format_4_added_needs_it(street, rules, vehicle, number, tmp_path):
    fleet = Fleet(drive_speed=9, types=[VehicleType("van", "A", **vehicle)], **rules)
    instance = Instance([Street("A", "B", 1, **street)], ["A"], fleet=fleet, length_unit="m")
    written = to_bytes(instance, ".json")
    assert json.loads(written)["format"] == number
    assert opened(tmp_path, written).instance == instance


def test_format_5_opens_whole():
    plan = read_project(FIXTURE.with_name("format-5.json")).plan
    # Three lane-km at 10 m/s and 20 kg/km, with a break of 5 min after the first.
    assert [span.end for span in plan.timetables[0]] == [100, 400, 450, 500, 600]
    assert [step.load for step in plan.routes[0].steps] == [20, 20, 30, 40, 60]
    assert (check(plan), plan.instance.fleet.job) == (300, "salt")


@pytest.mark.parametrize(
    ("street", "rules"),
    [
        ({"passes": 1}, {}),
        *(({}, rule) for rule in ({"passes": 2}, {"rate": 5}, {"cycle": "1=9"}, {"job": "salt"})),
        ({}, {"breaks": "1@2-3"}),
    ],
)
def test_each_winter_rule_needs_format_5(street, rules, tmp_path):
    instance = Instance([Street("A", "B", 1, **street)], fleet=Fleet(**rules), length_unit="m")
    written = to_bytes(instance, ".json")
    again = opened(tmp_path, written).instance
    assert (json.loads(written)["format"], again, again.fleet.job) == (
        5,
        instance,
        rules.get("job"),
    )


@pytest.mark.parametrize("name", [f"format-{name}.json" for name in (*range(1, 8), "7-begun")])
def test_saving_loses_nothing(name):
    written = to_bytes(read_project(FIXTURE.with_name(name)), ".json")
    assert json.loads(written) == json.loads(FIXTURE.with_name(name).read_bytes())


def test_an_empty_network_and_awkward_text_survive(tmp_path):
    awkward = Street('x,{"from":', "\\", 1, attributes={"features": "[", "from": "\n"})
    for instance in (Instance(()), Instance((awkward,))):
        assert opened(tmp_path, to_bytes(instance, ".json")) == Project(instance)


def test_a_plan_that_no_longer_fits_is_left_out_with_a_note(tmp_path):
    project = opened(tmp_path, FIXTURE.read_text("utf-8").replace('"capacity":4', '"capacity":2'))
    assert (project.plan, len(project.instance.streets)) == (None, 4)
    assert "over the capacity" in project.instance.notes[-1]


def test_a_saved_plan_is_costed_under_new_rules():
    instance = read_project(FIXTURE).instance
    free_turns = replace(instance, fleet=replace(instance.fleet, u_turn_cost=0))
    assert check(read_plan(free_turns, FIXTURE)) == 130


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format":1', '"format":9,"novelty":[]', "format 9, from a newer version.*Upgrade"),
        ('"cost":50', '"cost":"50"', r"streets\[1\].cost should be a number"),
        ('"cost":50,', "", 'street 2 lacks "cost"'),
        ('"one_way"', '"oneway"', 'unknown key "oneway"'),
        ('"seed":7', '"seed":true', "seed cannot be"),
        ("[10,50]", "[10,500]", "longitude and latitude"),
        ("Old town", "\\ud800", "broken character"),
        ('"app":"hgap",', "", "not a project"),
        ("]}}", "", "cut short at line 7"),
    ],
)
def test_a_refusal_names_the_cause(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        opened(tmp_path, FIXTURE.read_text("utf-8").replace(old, new))


def test_the_planners_marks_open_whole_and_are_written_again():
    path = FIXTURE.with_name("format-2-planner.json")
    project = read_project(path)
    instance, plan = project.instance, project.plan
    assert (project.settings.style, instance.pins) == ("tidy", {"Riverside": (0,)})
    assert (instance.place("A"), instance.spell_length(plan.distance)) == ("North Yard", "8.7 mi")
    assert [plan.title(0), plan.title(1)] == ["Riverside", "Route 5"]
    assert [route.locked for route in plan.routes] == [True, False]
    assert json.loads(to_bytes(project, ".json")) == json.loads(path.read_bytes())


def test_a_plan_with_every_further_column_opens_whole_and_is_written_again():
    project, table = (
        read_project(FIXTURE.with_name("format-2-sizes.json")),
        FIXTURE.with_name("plan-2.csv"),
    )
    van = VehicleType("van", "A", capacity=20, weight=3.5, height=2.4, width=2)
    assert project.instance.fleet.types == (van,)
    (route,) = read_plan(project.instance, table).routes
    assert (route.name, route.number, route.vehicle, route.day) == ("North", 3, "van", "Tue")
    assert project.plan.routes == (route,)
    assert to_bytes(project.plan, ".csv").splitlines() == table.read_bytes().splitlines()


def test_every_key_of_the_format_is_in_a_fixture():
    """A part that the format has in several places, as it has a fleet, is needed in only one."""

    def paths(value, above=()):
        if isinstance(value, dict):
            for key in value.keys() - {str}:
                yield (*above, key), (id(value), key)
                yield from paths(value[key], (*above, key))
        elif isinstance(value, list | tuple):
            for item in value:
                yield from paths(item, above)

    stored = [json.loads(path.read_bytes()) for path in FIXTURE.parent.glob("format-*.json")]
    keys, found = dict(paths(PROJECT)), dict(paths(stored))
    known = {key for path, key in keys.items() if path in found}
    assert {path for path, key in keys.items() if key not in known} == set()


def test_format_8_opens_whole():
    path = FIXTURE.with_name("format-8.json")
    project = read_project(path)
    instance, (scenario,) = project.instance, project.scenarios
    yard, mill = instance.fleet.candidates
    assert (yard.cost_per_day, instance.site_cost, instance.fleet.open_as) == (30, 30, "site")
    assert mill[:7] == ("C", "Mill", 20, 2, "5 min", "1:00", "6:00")
    assert mill.types == (VehicleType("lorry", "C", 1),)
    # The van drives 2 km at half a litre each.
    assert (check(project.plan), project.plan.fuel) == (200, 1)
    assert (scenario.open, scenario.close_depots, project.year.runs) == (1, ("A",), 26)
    assert json.loads(to_bytes(project, ".json")) == json.loads(path.read_bytes())
