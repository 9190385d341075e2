"""Service times, speeds by type and money on one small town.

The best plans were found by trying every plan, and their figures come from an outside checker.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.support import outside

STREETS = [
    ("n0,n1,2000,0,no,no", ""),
    ("n1,n2,1800,1,yes,no", "4 min"),
    ("n2,n3,1800,1,yes,yes", "3 min"),
    ("n3,n4,700,0,no,no", ""),
    ("n4,n0,1000,5,yes,no", "5 min"),
    ("n3,n0,300,5,yes,no", "2 min"),
    ("n2,n3,2000,0,no,no", ""),
    ("n3,n2,900,5,yes,no", "5 min"),
]
FLAGS = "--depots n1,n0 --drive-speed 36 --serve-speed 18 --fleet fleet.csv"
SOLVE = "solve streets.csv --ni 300 --threads 1"


class Case(NamedTuple):
    columns: tuple[str, str, str]
    """What the fleet table adds to its header, to the van and to the truck."""
    routes: list[str]
    """Each has its type and depot, then for each step its street and where that leads."""
    figures: dict[str, float]
    flags: str = FLAGS


CASES = {
    "service": Case(
        ("", "", ""),
        ["van n1 S2:n2 D2:n1", "truck n0 S6:n3 S8:n2 S3:n3 D6:n0", "truck n0 S5:n4 D5:n0"],
        {"cost": 2610, "distance": 8900, "duration": 2610},
    ),
    "speeds": Case(
        (",drive_speed,serve_speed", ",36,9", ",18,9"),
        ["van n1 S2:n2 D2:n1", "truck n0 D6:n3 S8:n2 S3:n3 D6:n0", "truck n0 S5:n4 D4:n3 S6:n0"],
        {"cost": 2760, "distance": 8900, "duration": 2760},
    ),
    "money": Case(
        (",cost_per_km,cost_per_hour,cost_per_day", ",4,36,23", ",7,36,3"),
        ["van n1 S2:n2 S3:n3 S8:n2 D2:n1", "truck n0 S5:n4 D4:n3 S6:n0"],
        {"cost": 79.3, "distance": 8300, "duration": 1410, "money": 79.3},
        f"{FLAGS} --minimise money",
    ),
}


def write_case(name):
    case = CASES[name]
    streets = [f"{street},{time if name == 'service' else ''}" for street, time in STREETS]
    fleet = ("type,depot,count,capacity,shift", "van,n1,1,7,1236 s", "truck,n0,2,12,1686 s")
    plan = ["route,depot,step,street,from,to,action,vehicle"]
    for number, route in enumerate(case.routes, 1):
        vehicle, depot, *steps = route.split()
        start = depot
        for place, step in enumerate(steps, 1):
            street, end = step[1:].split(":")
            action = "serve" if step[0] == "S" else "deadhead"
            plan.append(f"{number},{depot},{place},{street},{start},{end},{action},{vehicle}")
            start = end
    tables = {
        "streets.csv": ["from,to,length_m,demand,required,one_way,service_time", *streets],
        "fleet.csv": [row + more for row, more in zip(fleet, case.columns, strict=True)],
        "best.csv": plan,
    }
    for file, rows in tables.items():
        Path(file).write_text("\n".join(rows) + "\n")
    return case


@pytest.mark.parametrize("name", CASES)
def test_the_best_plan_passes_the_check_at_its_cost(hgap, name):
    case = write_case(name)
    checked = hgap("check streets.csv best.csv", case.flags)
    assert (checked.code, float(checked.out)) == (0, pytest.approx(case.figures["cost"]))
    assert f"Its cost, in {'money' if name == 'money' else 'seconds'}:" in checked.err


@pytest.mark.parametrize("name", CASES)
def test_the_search_finds_the_best_cost(hgap, name):
    case = write_case(name)
    result = hgap(SOLVE, case.flags, "--json").json
    assert result["cost"] == pytest.approx(case.figures["cost"])
    assert result["money" if name == "money" else "duration"] == pytest.approx(result["cost"])


@pytest.mark.parametrize("name", CASES)
def test_the_outside_checker_agrees_on_every_figure(hgap, name):
    checker, case = outside("check_work.py"), write_case(name)

    def figures(plan):
        command = [sys.executable, checker, "streets.csv", plan, *case.flags.split()]
        found = json.loads(subprocess.check_output(command))
        return {key: found[key] for key in case.figures}

    assert figures("best.csv") == case.figures
    result = hgap(SOLVE, case.flags, "--json --out plan.csv").json
    assert {key: result[key] for key in case.figures} == pytest.approx(figures("plan.csv"))


@pytest.mark.parametrize("name", CASES)
def test_the_bound_is_on_what_is_minimised(hgap, name):
    case = write_case(name)
    found = hgap("bound streets.csv --time-limit 1 --json", case.flags).json["lower_bound"]
    assert case.figures["cost"] / 3 < found <= case.figures["cost"] + 1e-9


def test_the_totals_give_distance_time_money_and_co2(hgap):
    case = write_case("money")
    said = hgap("check streets.csv best.csv", case.flags, "--currency £ --co2-per-km 0.5").err
    for words in (
        "Distance 8.3 km, of which 5.8 km is served. Deadhead is 30%.",
        "Time 24 min",
        "Money £79.30",
        "CO2 4.15 kg",
        "Its cost, in £:",
    ):
        assert words in said


def test_a_fixed_cost_lengthens_no_route(hgap):
    """At 10 m/s, there and back takes 4 minutes. Half of it serves."""
    Path("streets.csv").write_text("from,to,length (m)\nA,B,1200\n")
    Path("fleet.csv").write_text("type,fixed_cost\nvan,7200\n")
    flags = "--depots A --drive-speed 36 --fleet fleet.csv"
    result = hgap(SOLVE, flags, "--json").json
    assert (result["cost"], result["longest"]) == (7440, 7440)
    assert (result["makespan"], result["duration"]) == (240, 240)
    said = hgap(SOLVE, flags).out
    for words in (
        "Cost 2.07 h",
        "fixed costs",
        "longest 4 min 00 s",
        "Deadhead is 50%",
        "Time 4 min",
    ):
        assert words in said
