"""`--candidates` and `--open`.

The streets A-B-C-D-E lie in a row, 1 km each, and a vehicle serves two. From A, the routes are 4
and 8 km. From C they are 4 and 4, and with A and B they are 4 and 6.
"""

from dataclasses import replace
from pathlib import Path

import pytest

import hgap as api

STREETS = "from,to,length (km),demand,route\nA,B,1,1,1\nB,C,1,1,1\nC,D,1,1,2\nD,E,1,1,2\n"
NETWORK = "streets.csv --capacity 2 --candidates c.csv"
SOLVE = f"solve {NETWORK} --ni 20 --threads 1"
MONEY = "--depots A --cost-per-km 1 --minimise money"


@pytest.fixture(autouse=True)
def _tables(hgap):
    Path("streets.csv").write_text(STREETS)
    Path("c.csv").write_text("site,name,cost_per_day\nB,Barn,$1\nC,Mill,$2\nA,Old yard,$10\n")


def test_the_best_is_opened_and_every_output_has_it(hgap):
    found = hgap(SOLVE, "--depots A --json --out plan.csv --out plan.json").json
    assert (found["opened"], found["closed"], found["cost"]) == (["C"], [], 8)
    assert api.read("plan.json").depots == ("A", "C")
    assert hgap("check streets.csv plan.csv --capacity 2 --depots A,C").out == "8\n"
    assert hgap("check", NETWORK, "plan.csv --depots A").out == "8\n"
    assert (
        "uses 1 candidate, but --open is 0"
        in hgap("check", NETWORK, "plan.csv --depots A --open 0").err
    )
    assert "opened" not in hgap("solve plan.json --json").json


def test_with_money_a_dear_depot_closes_and_the_cost_includes_the_others(hgap):
    found = hgap(SOLVE, MONEY, "--json --out plan.csv").json
    assert (found["opened"], found["closed"]) == (["C"], ["A"])
    assert (found["cost"], found["money"], found["site_cost"]) == (10, 10, 2)
    assert hgap("check", NETWORK, "plan.csv", MONEY).out == "10\n"
    said = hgap(SOLVE, MONEY, "--vehicles 2").out
    assert "The routes cost $8.00, and the depots $2.00." in said
    assert "Opened Mill (C): 2 routes, with 2 vehicles there.\nClosed Old yard (A)" in said


def test_the_bound_of_a_choice_includes_its_places_as_its_cost_does(hgap):
    cost = hgap(SOLVE, MONEY, "--json --out chosen.json").json["cost"]
    assert hgap("bound chosen.json --json").json["lower_bound"] == cost == 8 + 2


def test_costs_that_do_not_count_are_pointed_out(hgap):
    assert "played no part in the choice" in hgap(SOLVE, "--depots A").out
    assert "played no part" not in hgap(SOLVE, MONEY).out


def test_a_locked_route_keeps_its_dear_depot_open(hgap):
    fleet = {"cost_per_km": 1, "minimise": "money"}
    instance = api.read("streets.csv", depots="A", capacity=2, fleet=fleet, candidates="c.csv")
    plan = api.solve(instance, api.Params(ni=20), threads=1).plan
    routes = tuple(replace(route, locked=route.cost == 4) for route in plan.routes)
    api.write(replace(plan, routes=routes), "locked.json")
    found = hgap("solve locked.json --open 1 --ni 20 --json").json
    assert (found["opened"], found["closed"], found["cost"]) == (["C"], [], 8 + 10 + 2)


def test_progress_stays_within_bounds_with_no_time():
    instance, seen = api.read("streets.csv", depots="A", candidates=["B", "C"]), []
    api.solve(instance, open=1, time_limit=0, on_progress=seen.append)
    assert seen
    assert all(0 <= progress.fraction <= 1 for progress in seen)


def test_there_need_be_no_depot_today(hgap):
    assert hgap(SOLVE, "--open 1 --vehicles 2 --json").json["opened"] == ["C"]
    Path("fleet.csv").write_text("type,count\nvan,2\n")
    assert hgap(SOLVE, "--fleet fleet.csv --json").json["opened"] == ["C"]


def test_a_site_to_unload_at(hgap):
    """One vehicle serves A to C, unloads, serves C to E, and unloads again on its way home."""
    found = hgap(SOLVE, "--depots A --open-as site --json --out plan.csv").json
    assert (found["opened"], found["cost"]) == (["C"], 8)
    assert hgap("check", NETWORK, "plan.csv --depots A --open-as site").out == "8\n"


def test_todays_routes_keep_todays_depots(hgap):
    found = hgap(SOLVE, MONEY, "--column route=route --baseline compare --json").json
    assert (found["baseline"]["cost"], found["cost"]) == (12 + 10, 8 + 2)


def test_a_project_is_asked_again_and_python_does_the_same(hgap):
    instance = api.read("streets.csv", depots="A", capacity=2, candidates=["B", "C", "E"])
    result = api.solve(instance, api.Params(ni=20), open=1, threads=1)
    assert result.plan.instance.depots == ("A", *result.opened)
    assert result.plan.cost == 8
    api.write(instance, "saved.json")
    assert hgap("solve saved.json --open 3 --ni 20 --json").json["opened"] == ["B", "C", "E"]
    with pytest.raises(api.InputError, match="no earlier plan"):
        api.solve(instance, open=1, like=result.plan)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"{SOLVE} --depots A --open 3", "Cannot open 3 of 2 candidates"),
        (f"{SOLVE} --open -1", "--open is -1, but must be 0 or more"),
        (f"{SOLVE} --open-as site", "No depot is set"),
        ("solve streets.csv --depots A --open 1", "List them with --candidates"),
        ("solve streets.csv --depots A --open-as site", "goes with --candidates"),
        (f"{SOLVE} --like old.csv", "not with --like. Choose them first"),
        (f"{SOLVE} --baseline improve", "not with --baseline improve"),
        (f"{SOLVE} --out c.csv", "would overwrite an input"),
        (f"bound {NETWORK}", "hgap bound chooses no sites"),
        (f"bench {NETWORK} --out runs.csv", "hgap bench chooses no sites"),
    ],
)
def test_refusals(hgap, command, words):
    assert words in hgap(command).refusal


def test_a_fleet_table_with_no_depots_serves_whichever_candidate_opens(hgap):
    Path("fleet.csv").write_text("type,count\nvan,2\n")
    found = hgap(SOLVE, "--fleet fleet.csv --json").json
    assert (found["opened"], found["cost"]) == (["C"], 8)
    assert not any("has vehicles there" in note for note in found["notes"])
