"""`--at`, `--without` and `--done`, on the ring of `tests/planning/rest/ring.py`."""

import csv
import subprocess
import sys
from pathlib import Path

import pytest

from hgap import write
from hgap.io.driven import driven_csv
from tests.planning.rest.ring import night, ring
from tests.planning.rest.test_by_logs import driven
from tests.support import outside

STREETS = "from,to,length_m,demand,required,name\n" + "".join(
    f"{a},{b},1000,1,yes,{a}{b}\n" for a, b in zip("ABCDEF", "BCDEFA", strict=True)
)
FLAGS = "streets.csv --depots A --drive-speed 36 --vehicles 2 --start-time 22:00"
LOST = "--like night.csv --at 22:02 --without 2"


@pytest.fixture(autouse=True)
def files(hgap):
    Path("streets.csv").write_text(STREETS)
    for name in ("night.csv", "night.json"):
        write(night(ring(start_time="22:00")), name)


def rows(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


def test_the_rest_joins_the_done_rows_and_can_be_checked(hgap):
    found = hgap("solve", FLAGS, LOST, "--ni 20 --out rest.csv --out rest.xlsx --json").json
    assert (found["cost"], found["routes"], found["at"], found["moved"]) == (500, 1, 120, 0)
    assert [(row["route"], row["to"], row["time"]) for row in rows("rest.csv")] == [
        ("1", to, str(time)) for to, time in zip("CDEFA", range(200, 700, 100), strict=True)
    ]
    assert list(rows("rest.csv")[0]) == list(rows("night.csv")[0])
    assert hgap("check", FLAGS, "rest.csv", LOST).out == "500\n"
    assert hgap("check", FLAGS, "rest.csv").code == 1
    other = hgap("check", FLAGS, "rest.csv --like night.csv --at 22:02")
    assert (other.code, "vehicle 2 is still out" in other.err) == (1, True)


def test_the_outside_checker_takes_the_joined_night(hgap):
    checker = outside("check_work.py")
    hgap("solve", FLAGS, LOST, "--ni 20 --out rest.csv")
    done = [row for row in rows("night.csv") if float(row["time"]) <= 120]
    joined = [done[0], *rows("rest.csv"), done[1]]
    with Path("joined.csv").open("w", newline="") as file:
        table = csv.DictWriter(file, [*done[0], "vehicle"])
        table.writeheader()
        table.writerows(row | {"vehicle": row["route"]} for row in joined)
    Path("fleet.csv").write_text("type,depot,count,end\n1,A,1,\n2,A,1,F\n")
    words = ["streets.csv", "joined.csv", "--fleet", "fleet.csv", "--drive-speed", "36"]
    assert '"cost": 700' in subprocess.check_output([sys.executable, checker, *words], text=True)


def test_the_report_says_what_changes_for_whom(hgap):
    said = hgap("solve night.json --at 22:02 --without 2 --close name=CD --ni 20").out
    assert "Closed, and so left undone: 1.0 km, at CD." in said
    assert "Route 1 keeps 1.0 km and takes 2.0 km; home at 22:17, not 22:10." in said
    assert "Route 2 ends here and hands on 2.0 km." in said


def test_a_refusal_offers_a_vehicle_and_best_effort_and_both_work(hgap):
    tight = f"solve {FLAGS} {LOST} --ni 20 --capacity 4 --json"
    code, _, said = hgap(tight)
    assert (code, "--fleet adds vehicles" in said, "--best-effort plans" in said) == (2, True, True)
    assert hgap(tight, "--best-effort").json["value"] == 3000
    assert hgap(tight, "--vehicles 3").json["routes"] == 2
    Path("fleet.csv").write_text("type,depot,count\ntruck,A,2\nloan,A,1\n")
    hgap(tight.replace("--vehicles 2", "--fleet fleet.csv"), "--out rest.csv")
    assert {row["vehicle"] for row in rows("rest.csv")} == {"truck", "loan"}
    assert (
        hgap(
            "check",
            FLAGS.replace("--vehicles 2", "--fleet fleet.csv --capacity 4"),
            "rest.csv",
            LOST,
        ).code
        == 0
    )


def test_what_was_really_driven_takes_the_place_of_the_plans_word(hgap):
    Path("driven.csv").write_bytes(driven_csv(ring(), driven(x="s0 d1", y="s5' s4'")))
    hgap("solve", FLAGS, "--like night.csv --done driven.csv --without 2 --ni 20 --out rest.csv")
    assert {row["name"] for row in rows("rest.csv") if row["action"] == "serve"} == {
        "BC",
        "CD",
        "DE",
    }


def test_a_second_replan_needs_the_first_as_a_project(hgap):
    hgap("solve", FLAGS, LOST, "--ni 20 --out rest.csv --out rest.json")
    assert "give that as a project" in hgap("solve", FLAGS, "--like rest.csv --at 22:05").refusal
    for words in ("rest.json", "rest.json --like rest.csv", f"{FLAGS} --like rest.json"):
        found = hgap("solve", words, "--at 22:05 --without 1 --vehicles 3 --ni 20 --json").json
        assert (found["served"], found["cost"]) == (2000, 600)


def test_a_rest_that_starts_at_the_depot_does_not_pass_for_the_night(hgap):
    hgap("solve", FLAGS, LOST, "--without 1 --vehicles 3 --ni 20 --out rest.csv")
    assert (
        "its time is 220, but should be 100"
        in hgap("solve", FLAGS, "--like rest.csv --at 22:05").refusal
    )


def test_other_flags_than_the_plans_are_noted(hgap):
    found = hgap("solve", FLAGS, LOST, "--drive-speed 18 --ni 20 --json").json
    assert any("not those that these flags give" in note for note in found["notes"])


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--at 22:02", "Give that plan with --like"),
        ("--like night.csv --without 2", "--without goes with --at"),
        ("--like night.csv --at soon", "must be a time such as"),
        ("--like night.csv --at 22:02 --without 1,7", 'no route "7". Its routes are 1, 2.'),
        ("--like night.csv --at 22:02 --without 1,2", "No vehicle is left"),
        ("--start night.csv --at 22:02", "not with --start"),
        ("--like night.csv --at 22:02 --out night.csv", "would overwrite what the rest is"),
        ("--like night.csv --done streets.csv", "Give the CSV that hgap match writes"),
    ],
)
def test_refusals(hgap, words, said):
    assert said in hgap("solve", FLAGS, words).refusal


def test_the_rest_does_not_take_the_place_of_its_project(hgap):
    assert "would overwrite" in hgap("solve night.json --at 22:02 --out night.json").refusal


def test_a_fleet_with_no_count_sends_one_more_and_that_is_saved_and_checked(hgap):
    flags = "streets.csv --depots A --drive-speed 36 --start-time 22:00 --shift 600s --capacity 3"
    late = "--like night.csv --at 22:04 --without 2"
    found = hgap("solve", flags, late, "--ni 20 --out rest.csv --out rest.json --json").json
    assert found["routes"] == 2
    assert float(hgap("check", flags, "rest.csv", late).out) == found["cost"]
    again = hgap("solve rest.json --ni 20 --out again.csv")
    assert (again.code, rows("again.csv")[-1]["route"]) == (0, "3")
