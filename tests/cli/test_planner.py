"""--like, --baseline, pins from a column, miles, and places by name."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest

import hgap
from hgap.cli import main
from hgap.editing.comparing import compared
from hgap.editing.marking import with_place_name
from hgap.io import read_project
from hgap.io.earlier_plan import read_earlier
from hgap.io.selection.finding import find_places
from hgap.model import Move, drive

STREETS = """from,to,length (km),demand,name,route
O,A,1,1,Ash Road,North
O,B,2,1,Beech Avenue,North
O,C,3,1,Cedar Lane,=South
C,D,4,1,Deal Street,North
"""
BRIEF = ["--ni", "100", "--threads", "1"]


@pytest.fixture
def solve(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "streets.csv").write_text(STREETS)

    def run(*flags, source="streets.csv", depots="O"):
        code = main(["solve", source, "--depots", depots, *BRIEF, *flags])
        return code, *capsys.readouterr()

    return run


def served(path):
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        return {row["name"]: row for row in csv.DictReader(file) if row["action"] == "serve"}


def test_a_route_column_pins_only_when_asked(solve):
    assert json.loads(solve("--json")[1])["cost"] == 20
    assert json.loads(solve("--json", "--column", "route=route", "--out", "a.csv")[1])["cost"] == 26
    names = {street: row["route_name"] for street, row in served("a.csv").items()}
    assert names["Cedar Lane"] == "'=South"
    assert names["Ash Road"] == names["Deal Street"] == "North"
    solve("--out", "free.csv")
    check = ["check", "streets.csv", "--depots", "O", "--column", "route=route"]
    assert (main([*check, "a.csv"]), main([*check, "free.csv"])) == (0, 1)


def test_the_baseline_is_set_beside_a_fresh_plan(solve):
    flags = "--column", "route=route", "--capacity", "2"
    assert "pinned to North need 3" in solve(*flags)[2]
    summary = json.loads(solve(*flags, "--baseline", "compare", "--json")[1])
    breaks = ["North is 1 over the capacity: 3 against 2."]
    assert summary["baseline"] == {
        "cost": 26,
        "longest": 20,
        "distance": 26,
        "vehicles": 2,
        "breaks": breaks,
    }
    assert summary["cost"] == 20
    assert "today's territories" in solve(*flags, "--baseline", "improve")[1]
    assert "--column route=" in solve("--baseline", "compare")[2]


@pytest.mark.parametrize("earlier", ["a.csv", "a.json", "a.xlsx"])
def test_an_earlier_plan_is_followed_through_rows_that_moved(solve, tmp_path, earlier):
    star = STREETS.replace("C,D", "O,D")
    (tmp_path / "streets.csv").write_text(star)
    solve("--column", "route=route", "--out", earlier, "--out", "a.csv")
    header, *rows = star.splitlines()
    (tmp_path / "new.csv").write_text("\n".join([header, "B,E,1,1,Elm Close,", *rows[:0:-1]]))
    assert solve("--like", earlier, "--capacity", "3", "--out", "b.csv", source="new.csv")[0] == 0
    before, after = served("a.csv"), served("b.csv")
    for street in ("Beech Avenue", "Cedar Lane", "Deal Street"):
        assert [after[street][key] for key in ("route", "route_name")] == [
            before[street][key] for key in ("route", "route_name")
        ]


def test_an_earlier_plan_is_followed_on_a_map_that_is_numbered_afresh(tmp_path):
    def line(name, *points):
        geometry = {"type": "LineString", "coordinates": [[x / 100, y / 100] for x, y in points]}
        return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}

    def read(*lines):
        path = tmp_path / "map.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": lines}))
        return hgap.read(path, depots="@0,0", capacity=3400)

    lines = [
        line("Ash", (0, 0), (2, 0)),
        line("Beech", (0, 0), (0, 3)),
        line("Cedar", (0, 0), (-2.5, 0)),
    ]
    plan = hgap.solve(read(*lines), hgap.Params(ni=50), threads=1).plan
    hgap.write(plan, tmp_path / "plan.csv")
    grown = read(line("Elm", (2.2, 0), (2, 0)), *lines[::-1])
    assert grown.depots != plan.instance.depots
    for earlier in (plan, read_earlier(grown, tmp_path / "plan.csv")):
        again = hgap.solve(grown, hgap.Params(ni=50), threads=1, like=earlier).plan
        names = [{grown.streets[s].name for s in r.streets} - {"Elm"} for r in again.routes]
        assert names == [{plan.instance.streets[s].name for s in r.streets} for r in plan.routes]
        assert compared(earlier, again).added == (0,)


def test_too_few_vehicles_are_told_how_many_would_do(solve):
    code, _, error = solve("--capacity", "1", "--vehicles", "2")
    assert code == 2
    assert "cannot be done" in error
    assert error.strip().endswith("The work needs at most 4 vehicles, 2 more than the fleet has.")


def test_a_plan_that_the_advice_finds_for_the_users_fleet_is_the_result(solve):
    """With no time, the nearest streets go together. Only 3 + 3 and 2 + 2 + 2 fit."""
    rows = (
        f"O,{end},{cost},{demand}"
        for cost, (end, demand) in enumerate(zip("ABCDE", "32322", strict=True), 1)
    )
    Path("tight.csv").write_text("\n".join(["from,to,cost,demand", *rows]))
    flags = "--capacity 6 --vehicles 2 --time-limit 0 --json --out plan.csv"
    code, out, _ = solve(*flags.split(), source="tight.csv")
    result = json.loads(out)
    assert (code, result["cost"], result["routes"], Path("plan.csv").exists()) == (0, 30, 2, True)
    assert "but a further one did" in result["notes"][-1]


def test_miles_are_only_how_lengths_are_formatted(solve):
    assert "Cost 12.4 mi in 1 route" in solve("--miles", "--out", "a.json")[1]
    assert "12.4 mi" in solve(source="a.json")[1]
    assert "20 km" in solve("--no-miles", source="a.json")[1]
    assert json.loads(solve("--miles", "--json")[1])["distance"] == 20


def test_a_place_is_found_by_its_streets_and_by_its_name(solve):
    instance = with_place_name(hgap.read("streets.csv"), "D", " North  Yard ")
    assert find_places(instance, "cedar ln & deal st") == [("Cedar Lane / Deal Street", "C")]
    for typed in ("Deal Street", "dea", "Dael Street"):
        assert [place.junction for place in find_places(instance, typed)] == ["C", "D"]
    assert find_places(instance, "north yard")[0].junction == "D"
    assert find_places(instance, "") == find_places(instance, "Zzz") == []
    hgap.write(replace(instance, depots=["O"]), "a.json")
    solve("--out", "b.json", source="a.json", depots="North Yard,Ash Rd & Beech Ave")
    saved = hgap.read("b.json")
    assert [saved.place(depot) for depot in saved.depots] == ["North Yard", "O"]
    assert "do not meet" in solve(depots="Ash Road & Deal Street")[2]


@pytest.fixture
def locked(solve):
    """Cedar Lane alone, in a locked route that costs 6. Deal Street's route drives it again."""
    instance = hgap.read("streets.csv", depots="O")
    out = [
        Move("serve", 0),
        Move("deadhead", 0, False),
        Move("serve", 1),
        Move("deadhead", 1, False),
    ]
    out += [Move("deadhead", 2), Move("serve", 3), *(Move("deadhead", i, False) for i in (3, 2))]
    cedar = drive(instance, "O", [Move("serve", 2), Move("deadhead", 2, False)])
    routes = drive(instance, "O", out), replace(cedar, name="Cedar", locked=True)
    hgap.write(hgap.Plan(instance, routes), "town.json")
    return routes[1]


@pytest.mark.parametrize("flags", [[], ["--capacity", "3"], ["--on-foot"]])
def test_a_projects_locked_route_is_kept_and_stays_locked(solve, locked, flags):
    summary = json.loads(solve(*flags, "--json", "--out", "town.json", source="town.json")[1])
    assert (summary["cost"], "Kept 1 locked route" in summary["notes"][-1]) == (20 + 6, True)
    assert locked.steps in [r.steps for r in read_project("town.json").plan.routes if r.locked]


def test_locks_that_are_in_the_way_can_be_ignored(solve, locked):
    code, _, error = solve("--vehicles", "1", source="town.json")
    assert (code, "needs at most 2 vehicles" in error, "--ignore-locks" in error) == (2, True, True)
    said = solve("--vehicles", "1", "--ignore-locks", "--json", source="town.json")[1]
    assert json.loads(said)["cost"] == 20
