"""Service times, speeds by type, rates and what is minimised, against brute force.

The cases of `cases/work` add the rules of winter, of waste and of a shift under way.
"""

import json
import subprocess
import sys
from dataclasses import replace

import pytest

import hgap
from hgap.cli import build_parser, main
from hgap.cli.loading import load_project
from hgap.io import read_plan
from hgap.model import NoPlanError
from hgap.model.plan import objective_value
from tests.oracle import random_instance, with_turns
from tests.random_rules import with_a_week, with_distance_time_money, with_rich_rules
from tests.rich_oracle import best_objective_value
from tests.support import CASES, outside

BRIEF = hgap.Params(ni=200)
OPTIMA = {
    "service": 2610,
    "speeds": 2760,
    "money": 79.3,
    "passes": 680,
    "cycle": 1270,
    "breaks": 1470,
    "sides": 680,
    "loads": 1470,
    "points": 860,
    "sites": 960,
    "start": 1550,
    "effort": 1060,
    "all": 187.85,
}
"""The cost of each case's optimum.csv."""
VALUES = {"effort": 15}
"""What it serves, under best effort."""
IN_SECONDS = {"cycle": {"cycle": {1: 540, 2: 2400}}, "breaks": {"breaks": [(480, 180, 600)]}}
IN_SECONDS["sites"] = {"sites": [("n2", 60, 540, 660), ("n0", 60, 120, 1320)]}
IN_SECONDS["all"] = {
    "breaks": [(240, 180, 600)],
    "sites": [("n0", 120, 480, 1500), ("n2", 120, 240, 720)],
}
"""Their flags as the brute force takes them."""


def tiny(seed):
    """Half have only a plain fleet's rules. The rest add windows, types, priorities or a week."""
    instance = random_instance(seed, rules=True)
    instance = with_turns(instance, seed) if seed % 3 == 0 else instance
    instance = with_rich_rules(instance, seed) if seed % 2 else instance
    instance = with_a_week(instance, seed) if seed % 20 == 19 else instance
    return with_distance_time_money(instance, seed)


@pytest.mark.parametrize("name", OPTIMA)
def test_the_brute_force_and_the_check_agree_with_a_cases_optimum(name, monkeypatch):
    monkeypatch.chdir(folder := CASES / "work" / name)
    flags = (folder / "flags").read_text().split()
    instance = load_project(build_parser().parse_args(["solve", "streets.csv", *flags])).instance
    types = [replace(t, available=instance.departure(t).time) for t in instance.fleet.types]
    fleet = replace(instance.fleet, types=types, **IN_SECONDS.get(name, {}))
    in_seconds = replace(instance, fleet=fleet)
    value = [-VALUES[name]] if name in VALUES else []
    assert best_objective_value(in_seconds) == pytest.approx((*value, OPTIMA[name]))
    assert hgap.check(read_plan(instance, folder / "optimum.csv")) == OPTIMA[name]
    assert value or hgap.bound(instance) <= OPTIMA[name]


@pytest.mark.parametrize("name", OPTIMA)
def test_a_case_gets_its_optimum(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(folder := CASES / "work" / name)
    flags, plan = (folder / "flags").read_text().split(), str(tmp_path / "plan.csv")
    assert main(["solve", "streets.csv", *flags, "--json", "--ni", "300", "--out", plan]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["cost"], found.get("value")) == (OPTIMA[name], VALUES.get(name))
    command = [sys.executable, outside("check_work.py"), "streets.csv", plan, *flags]
    checked = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    for figure in ("cost", "duration", "money", *found.keys() & {"value"}):
        assert found.get(figure, 0) == pytest.approx(checked[figure])


@pytest.mark.parametrize("seeds", [range(start, start + 30) for start in (0, 30, 60)], ids=str)
def test_tiny_cases_match_brute_force(seeds):
    solved = set()
    for seed in seeds:
        instance = tiny(seed)
        if (best := best_objective_value(instance)) is None:
            with pytest.raises(NoPlanError):
                hgap.solve(instance, BRIEF, threads=1)
            continue
        found = objective_value(hgap.solve(instance, BRIEF, threads=1).plan)
        assert found[: len(best)] == pytest.approx(best, abs=1e-4), seed
        solved.add(instance.minimised)
    assert solved == {"distance", "time", "money"}


@pytest.mark.slow
def test_no_bound_passes_the_optimum():
    bounded = reached = 0
    for seed in range(120):
        instance = tiny(seed)
        instance = replace(instance, fleet=replace(instance.fleet, objective="total"))
        if best := best_objective_value(instance):
            value = hgap.bound(instance, time_limit=600)
            assert value <= best[0] + 1e-5, seed
            bounded, reached = bounded + 1, reached + (value > best[0] - 1e-4)
    assert reached > bounded / 4 > 15


@pytest.mark.parametrize(("limits", "routes"), [({"capacity": 1}, 3), ({"shift": 200}, 2), ({}, 1)])
def test_the_bound_pays_a_day_for_each_route_that_loads_or_shifts_need(limits, routes):
    loops = [hgap.Street("A", "A", 1000, 1)] * 3
    rules = {"drive_speed": 36, "cost_per_km": 0.1, "cost_per_day": 7.25, "minimise": "money"}
    fleet = hgap.Fleet(**rules, shift=limits.get("shift"))
    instance = hgap.Instance(loops, ["A"], limits.get("capacity"), fleet=fleet, length_unit="m")
    assert hgap.bound(instance) == pytest.approx(0.3 + 7.25 * routes)


@pytest.mark.parametrize(
    ("rules", "cost"),
    [({}, 200 + 30 + 20 + 100), ({"minimise": "distance"}, 2000), ({"minimise": "money"}, 7.5)],
)
def test_the_papers_method_takes_any_cost_by_arc_but_no_cost_per_day(rules, cost):
    rates = {"cost_per_km": 2, "cost_per_hour": 36}
    fleet = hgap.Fleet(drive_speed=36, serve_speed=18, u_turn_cost=20, **rates, **rules)
    street = hgap.Street("A", "B", 1000, service_time="30 s")
    instance = hgap.Instance([street], ["A"], fleet=fleet, length_unit="m")
    paper = hgap.Params(method="hgap", ni=1)
    assert hgap.solve(instance, paper).plan.cost == cost
    by_day = replace(instance, fleet=replace(fleet, cost_per_day=5, minimise="money"))
    with pytest.raises(hgap.InputError, match="cannot plan with a cost per day"):
        hgap.solve(by_day, paper)
