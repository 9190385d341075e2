"""What best effort leaves undone is said everywhere, and never passes for a saving."""

import csv
import io
import json
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace

import openpyxl
import pytest

import hgap
from hgap.cli import main
from hgap.editing.comparing import figures_text
from hgap.editing.drawing import split_street
from hgap.io import to_bytes
from hgap.model import Fleet, Instance, Move, Plan, Stop, Street, VehicleType, drive
from hgap.model.rules import rule_notes
from hgap.model.summary import of_day, plan_lines
from hgap.model.undone import undone, undone_lines
from hgap.plotting.routes import plan_figure
from hgap.plotting.schedule import progress_figure
from hgap.ui.compare.pair import figures_table

STREETS = """from,to,length (km),demand,name,priority,from_lon,from_lat,to_lon,to_lat
A,B,1,2,High Street,1,0,52,0.01,52
B,C,2,2,Hill Road,1,0.01,52,0.01,52.02
C,A,3,2,Long Lane,2,0.01,52.02,0,52
A,D,1,9,Quarry Road,2,0,52,-0.01,52
X,Y,1,1,Island Way,,0.05,52,0.06,52
"""
FLAGS = ["--depots", "A", "--capacity", "4", "--vehicles", "1"]
BRIEF = ["--ni", "50"]
SAID = (
    "Left undone: 5.0 km in 3 streets, 62% of the work.",
    "Left of priority 1, nothing; of priority 2, 4.0 km in 2 streets; of the rest, 1.0 km in 1 "
    "street.",
    "It includes 1.0 km in 1 street too heavy for any vehicle and 1.0 km in 1 street out of reach.",
)


@pytest.fixture
def streets(tmp_path):
    (path := tmp_path / "streets.csv").write_text(STREETS)
    return str(path)


@pytest.fixture
def plan(streets):
    """The one vehicle has room for two streets, and takes those of priority 1."""
    fleet = {"vehicles": [1], "best_effort": True, "drive_speed": 30}
    instance = hgap.read(streets, depots="A", capacity=4, fleet=fleet)
    moves = Move("serve", 0), Move("serve", 1), Move("deadhead", 2)
    return Plan(instance, (drive(instance, "A", moves),))


def test_the_refusal_names_the_flag_and_the_flag_says_what_is_left(streets, tmp_path, capsys):
    assert main(["solve", streets, *FLAGS, "--skip-unreachable"]) == 2
    assert "--best-effort plans what can be done" in capsys.readouterr().err
    out = str(tmp_path / "plan.csv")
    assert main(["solve", streets, *FLAGS, *BRIEF, "--best-effort", "--out", out]) == 0
    said = capsys.readouterr().out
    assert all(line in said for line in SAID)
    assert "as too heavy for any vehicle: 1.0 km in 1 street: Quarry Road (row 5)." in said
    assert "2 not at all" in said
    assert main(["check", streets, out, *FLAGS, "--best-effort"]) == 0
    assert SAID[0] in capsys.readouterr().err
    assert main(["check", streets, out, *FLAGS, "--skip-unreachable"]) == 1


def test_the_json_has_the_value_and_only_the_priorities_that_are_done(streets, capsys):
    assert main(["solve", streets, *FLAGS, *BRIEF, "--best-effort", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["value"], list(found["finished"])) == (3000, ["1"])
    assert found["unserved"] == ["Long Lane (row 4)", "Quarry Road (row 5)", "Island Way (row 6)"]


def test_there_is_no_bound(plan):
    with pytest.raises(hgap.InputError, match="--no-best-effort"):
        hgap.bound(plan.instance)


def test_each_cause_that_is_certain_is_named():
    streets = [
        Street("A", "B", 30, 1),
        Street("A", "B", 5, 1, latest=10),
        Street("A", "B", 5, 1, value=0),
        Street("A", "B", 5, 1, passes=3),
    ]
    fleet = Fleet(types=[VehicleType("van", "A", 1, shift=20, available=8)], best_effort=True)
    instance = Instance(streets, "A", 5, fleet=fleet, stops=[Stop(at="B", demand=6, value=2)])
    served = drive(instance, "A", [Move("serve", 3), Move("serve", 3, False)], "van")
    assert {one.item: (one.value, one.cause) for one in undone(Plan(instance, (served,)))} == {
        0: (30, "too long for any shift or cycle"),
        1: (5, "due before any vehicle could be done"),
        2: (0, "of no value"),
        3: (5, "too much for the fleet"),
        4: (2, "too heavy for any vehicle"),
    }
    assert "No value is given for 3 streets" in " ".join(rule_notes(instance))


def test_the_supervisors_files_list_it(plan, tmp_path):
    archive = zipfile.ZipFile(io.BytesIO(to_bytes(plan, ".zip")))
    assert archive.read("undone.csv").decode().splitlines() == [
        "street,name,priority,passes,length (m),value,cause",
        "3,Long Lane,2,1,3000,3000,too much for the fleet",
        "4,Quarry Road,2,1,1000,1000,too heavy for any vehicle",
        "5,Island Way,,1,1000,1000,out of reach",
    ]
    sheets = archive.read("run-sheets.html").decode()
    assert SAID[0] in sheets
    assert "Priority 2, too heavy for any vehicle: Quarry Road (1.0 km)" in sheets
    assert openpyxl.load_workbook(io.BytesIO(archive.read("plan.xlsx")))["Left undone"].max_row == 4
    with closing(sqlite3.connect(archive.extract("plan.gpkg", tmp_path))) as layers:
        statuses = dict(layers.execute("select street, status from streets"))
    assert statuses == {1: "served", 2: "served", 3: "left undone", 4: "left undone", 5: "skipped"}


def test_a_plan_with_no_route_does_not_claim_that_all_is_served(plan):
    archive = zipfile.ZipFile(io.BytesIO(to_bytes(Plan(plan.instance, ()), ".zip")))
    sheets = archive.read("run-sheets.html").decode()
    assert "8.0 km in 5 streets, 100% of the work" in sheets
    assert "is on a route" not in sheets


def test_the_map_and_the_curve_of_progress_show_it(plan):
    (band,) = (trace for trace in plan_figure(plan)["data"] if trace.get("name") == "Left undone")
    assert (band["showlegend"], len(band["x"])) == (True, 3 * 3)
    half = replace(plan, routes=(drive(plan.instance, "A", [Move("serve", 0)]),))
    assert progress_figure(half)["data"][0]["y"][-1] == pytest.approx(100 / 3)


def test_doing_less_is_no_saving(plan):
    less = drive(plan.instance, "A", [Move("serve", 0), Move("deadhead", 0, False)])
    table = figures_table(["More", "Less"], [plan, replace(plan, routes=(less,))])
    assert "<td>2.00 km</td><td>not the same work</td>" in table
    assert figures_text(plan).endswith("leaving undone 5.0 km in 3 streets, 62% of the work")


def test_a_day_of_a_week_leaves_undone_only_what_the_week_does():
    fleet = Fleet(week="Mon,Tue", vehicles=[1], best_effort=True)
    instance = Instance([Street("A", "A", 1), Street("A", "A", 1)], "A", fleet=fleet)
    days = (
        replace(drive(instance, "A", [Move("serve", i)]), day=d) for i, d in enumerate(fleet.week)
    )
    monday = of_day(Plan(instance, tuple(days)), "Mon")
    assert list(undone_lines(monday)) == ["Nothing is left undone."]


def test_stops_that_are_left_are_counted_and_listed():
    stops = [Stop(number=number, demand=1) for number in (1, 2, 3)]
    streets = [Street("A", "A", 1, 1, stops=stops[:1]), Street("A", "A", 1, 2, stops=stops[1:])]
    instance = Instance(streets, "A", 2, fleet=Fleet(vehicles=[1], best_effort=True))
    plan = Plan(instance, (drive(instance, "A", [Move("serve", 1)]),))
    assert plan_lines(plan)[0] == "Served 2 of 3 stops."
    listed = zipfile.ZipFile(io.BytesIO(to_bytes(plan, ".zip"))).read("stops.csv").decode()
    causes = [row["cause"] for row in csv.DictReader(io.StringIO(listed))]
    assert causes == ["too much for the fleet", "", ""]


def test_the_pieces_of_a_street_share_its_value():
    instance = Instance([Street("A", "B", 4, value=8)], coordinates={"A": (0, 0), "B": (4, 0)})
    assert [street.value for street in split_street(instance, 0, (1, 0))[0].streets] == [2, 6]


@pytest.mark.slow
def test_a_batch_gains_the_column_of_values_and_keeps_its_earlier_runs(streets, tmp_path):
    command = ["bench", streets, "--jobs", "1", *BRIEF, "--out", str(out := tmp_path / "runs.csv")]
    assert main([*command, "--depots", "A", "--skip-unreachable"]) == 0
    for _ in range(2):
        assert main([*command, *FLAGS, "--best-effort"]) == 0
    rows = csv.DictReader(io.StringIO(out.read_text("utf-8-sig")))
    assert [(row["cost"], row["value"]) for row in rows] == [("8000", ""), ("6000", "3000")]
