"""Small inputs that each stand for a kind of fault. `cases.csv` has their answers, by hand.

An answer is a key of `--json` with its value, or: `end`, the last time in the CSV; `avoids`, a
street in none of its rows; `says`, a pattern in a note; `refused`, a pattern in the refusal.
"""

import csv
import json
import re
import shlex
import shutil

import pytest

from hgap.cli import main
from tests.support import CASES

FAULTS = CASES / "faults"


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def holds(answer, code, out, error, plan):
    key, _, value = answer.partition("=")
    if key == "refused" or code:
        return key == "refused" and code == 2 and re.search(value, error)
    match key:
        case "says":
            return any(re.search(value, note) for note in json.loads(out)["notes"])
        case "avoids":
            return value not in {row["name"] for row in rows_of(plan)}
        case "end":
            return abs(float(rows_of(plan)[-1]["time"]) - float(value)) <= 1
    return abs(json.loads(out)[key] - float(value)) <= 1


@pytest.mark.parametrize("case", rows_of(FAULTS / "cases.csv"), ids=lambda case: case["arguments"])
def test_the_right_answer(case, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FAULTS, tmp_path / "cases"))
    plan = tmp_path / "plan.csv"
    flags = ["--json", "--ni", "20", "--out", str(plan)]
    outcome = main(["solve", *shlex.split(case["arguments"]), *flags]), *capsys.readouterr()
    assert any(holds(answer, *outcome, plan) for answer in case["right"].split(" or ")), outcome


def test_work_that_only_a_lorry_may_do_is_refused_without_one(hgap):
    outcome = hgap("solve", FAULTS / "hgv_designated.osm", "--depots 1 --serve name=Target")
    assert "Only goods vehicles may enter Target" in outcome.refusal
