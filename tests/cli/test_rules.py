import subprocess
import sys

import pytest

from benchmarks.data import checker
from tests.support import CASES


@pytest.mark.parametrize(
    ("case", "cost", "finished", "columns"),
    [
        ("windows", 131, None, "name,time"),
        ("priority", 161, {"1": 51, "2": 21}, "name,time"),
        ("fleet", 123, None, "name,vehicle"),
        ("week", 171, None, "name,day"),
        ("all", 265, None, "name,vehicle,day,time"),
    ],
)
def test_a_case_gets_its_optimum_and_comes_back_from_each_file(
    hgap, tmp_path, monkeypatch, case, cost, finished, columns
):
    monkeypatch.chdir(folder := CASES / "rules" / case)
    flags = (folder / "flags").read_text()
    plan, project = tmp_path / "plan.csv", tmp_path / "project.json"
    found = hgap("solve streets.csv --json --ni 300", flags, "--out", plan, "--out", project).json
    assert (found["cost"], found.get("finished")) == (cost, finished)
    assert plan.read_text().splitlines()[0].endswith(columns)
    assert hgap("check streets.csv", plan, flags).out == f"{cost}\n"
    assert hgap("check", project, plan).out == f"{cost}\n"
    if outside := checker("check_rules.py"):
        subprocess.run([sys.executable, outside, "streets.csv", plan, *flags.split()], check=True)


def test_a_night_passes_midnight(hgap, tmp_path):
    (tmp_path / "night.csv").write_text(
        "from,to,length (km),earliest,latest,priority,speed\n"
        "A,B,10,,,P1,20\nB,C,10,12.30 am,0200,Priority 2,\n"
    )
    flags = "--depots A --drive-speed 40 --start-time 2300 --shift 7:30 --deadline 1=23:45"
    said = hgap("solve night.csv --ni 50 --out plan.csv", flags).out
    assert "1 at 23:30 (due 23:45), 2 at 00:45" in said
    assert "wait 1 h 00 min" in said
    rows = (tmp_path / "plan.csv").read_text().splitlines()[1:]
    assert [row.split(",")[-1] for row in rows] == ["1800", "6300", "7200", "9000"]
    late = hgap("check night.csv plan.csv", flags.replace("23:45", "23:20"))
    assert (late.code, "10 min late: it is due by 23:20" in late.err) == (1, True)
