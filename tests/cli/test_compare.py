"""`hgap compare`, on the town whose figures `far_yard.py` works out by hand."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from hgap.cli import main
from hgap.experiments import comparing
from hgap.io import read_project
from hgap.solver import solve_with
from tests.cli.conftest import Outcome
from tests.experiments.far_yard import STREETS
from tests.support import outside

QUICK = "--ps 4 --ni 5 --nr 0 --threads 1"
RATES = "--drive-speed 30 --serve-speed 10 --cost-per-km 2 --cost-per-hour 30 --cost-per-day 10"
YARD = "One more yard: --add-depot 'East Yard=C' --yard-cost 20"


@pytest.fixture
def compare(hgap, capsys):
    def run(flags="", *scenarios, file=STREETS):
        today = "--depots A --capacity 1" if file is STREETS else ""
        words = [str(file), *f"{today} {QUICK} --seeds 1 {flags}".split()]
        words += [f"--scenario={scenario}" for scenario in scenarios]
        return Outcome(main(["compare", *words]), *capsys.readouterr())

    return run


def distances(outcome):
    return [case["run"]["distance"] for case in outcome.json["cases"]]


def test_the_table(compare):
    lines = compare(f"{RATES} --currency £ --runs-a-year 26 --seeds 3", YARD).out.splitlines()
    for line in (
        "Money                 £206.00          £82.00",
        "Hours              2 h 08 min          32 min",
        "Money for yards             £0          £7,300",
        "  Open a depot at East Yard.",
        "  Against today. Money: £3,556 more a year (66.4%).",
    ):
        assert line.split() in map(str.split, lines)


def test_each_figure_can_be_traced_to_a_stored_plan(compare, hgap):
    flags = f"{RATES} --fuel-per-km 50l/100km --runs-a-year 26 --yard-days 100 --json"
    found = compare(f"{flags} --report council.html --report council.xlsx", YARD).json
    case = found["cases"][1]
    assert (case["year"]["money"], case["year"]["fuel"]) == (62 * 26 + 2000, 4 * 26)
    assert case["against_today"]["year"]["money"]["amount"] == 3612 - 206 * 26
    assert case["plan"] == "council-plans/2-one-more-yard.csv"
    assert case["plan"] in Path("council.html").read_text("utf-8")
    assert Path("council.xlsx").read_bytes().startswith(b"PK")
    checked = hgap("check", Path(case["plan"]).with_suffix(".json"), Path(case["plan"]))
    assert (checked.out, "Money 62.00" in checked.err) == ("1920\n", True)


def test_the_outside_checker_agrees(compare):
    rows = "A,B,2000,1,yes\nB,C,10000,0,no\nC,D,1000,1,yes\nC,E,1000,1,yes\n"
    (streets := Path("streets.csv")).write_text(f"from,to,length_m,demand,required\n{rows}")
    today = f"--depots A --capacity 1 {RATES} --plans p --json"
    case = compare(today, YARD, file=streets).json["cases"][1]
    flags = f"--depots A,C --capacity 1 {RATES}".split()
    command = [sys.executable, outside("check_work.py"), streets, case["plan"], *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    checked = json.loads(done.stdout)
    assert (checked["money"], checked["distance"]) == (case["run"]["route_money"], 8000)


def test_a_kept_project_runs_its_own_scenarios(compare):
    first = compare("--plans p --runs-a-year 26 --json", YARD, "Big: --capacity 2")
    project = Path("p/1-today.json")
    assert [one.name for one in read_project(project).scenarios] == ["One more yard", "Big"]
    again = compare("--json", file=project)
    assert distances(again) == distances(first) == [56, 8, 32]
    assert again.json["runs_a_year"] == 26
    assert distances(compare("--json", "big", file=project)) == [56, 32]
    assert "is an input" in compare("--plans p", file=project).refusal


def test_a_scenario_is_read_as_hgap_solve_reads_it(compare):
    Path("my sites.csv").write_text("Lot,name\nB,Near\nC,Far\n")
    Path("fleet.csv").write_text("type,depot,count,capacity\nlorry,A,1,3\n")
    found = compare(
        "--vehicles 3 --json",
        "Best: --candidates 'my sites.csv' --column site=Lot",
        "Moved: --depots C",
        "Ordered: --depots C,A --vehicles 2,1",
        "Lorry: --fleet fleet.csv",
        "At 7:30: --drive-speed '18 mph' --shift 7:30",
        "--capacity 2",
    )
    assert distances(found) == [56, 8, 24 + 2 + 2, 8, 28, 56, 32]
    changes = {case["name"]: case["changes"] for case in found.json["cases"]}
    assert changes["Best"][0] == "Open a depot at Far, with 3 vehicles."
    assert "Longest shift: 7 h 30 min (today none)." in changes["At 7:30"]


def test_candidates_alone_ask_for_one_more_depot(compare):
    Path("c.csv").write_text("site\nB\nC\n")
    assert distances(compare("--candidates c.csv --json")) == [56, 8]


def test_closing_a_depot_saves_what_it_costs(compare):
    found = compare(f"--depots C {RATES} --json", "Close: --close-depot C --yard-cost 500").json
    assert [case["run"]["money"] for case in found["cases"]] == [62 + 500, 206]


@pytest.mark.parametrize(
    ("typed", "days", "yearly"),
    [
        ("£20", 100, 2000),
        ("'£50,000 a year'", 365, 50000),
        ("70/wk", 365, 3650),
        ("1,234,567/yr", 365, 1234567),
    ],
)
def test_a_yards_cost_may_name_its_period(compare, typed, days, yearly):
    flags = f"{RATES} --currency £ --runs-a-year 26 --yard-days {days} --json"
    found = compare(flags, f"Yard: --add-depot C --yard-cost {typed}").json
    assert found["cases"][1]["year"]["yard_money"] == yearly
    assert f"which is £{yearly:,}.00 a year" in found["notes"][-1]


def test_the_bottom_line_follows_what_the_objective_puts_first(compare):
    said = compare("--objective vehicles --runs-a-year 10", YARD).out
    assert "Vehicles: the same." in said
    assert "Distance: 480 km less a year" in said


def test_todays_routes_set_the_capacity_if_nothing_does(compare):
    found = compare("--capacity none --column route=round --baseline --json", YARD)
    assert distances(found) == [52, 32, 8]
    assert found.json["cases"][2]["against_new_routes"]["run"]["distance"]["amount"] == -24
    assert any("today's fullest" in note for note in found.json["notes"])


@pytest.mark.parametrize(
    ("flags", "scenario", "reason"),
    [
        ("", "Bigger", "needs a name, a colon"),
        ("", "X: --time-limit 9", "--time-limit is no change"),
        ("", "X: --serve class=A", "--serve is no change"),
        ("", "X: --capacty 2", "Is it --capacity?"),
        ("", "X: --add-depot C --yard-cost -5", "must be an amount for a day"),
        ("--yard-days 90", "X: --add-depot C --yard-cost 5k/yr", "spread over 365 days"),
        ("--currency £", "X: --add-depot C --yard-cost $5", "both £ and $"),
        ("--currency £", "X: --cost-per-km €2", "both £ and €"),
        ("", "X: --close A", "use --close-depot"),
        ("", "X: --drive-speed 25 mph", '"mph" belongs to no flag'),
        ("", "X: --add-depot King's", "quotation mark"),
        ("", "X: --capacity lots", 'In the scenario "X": argument --capacity'),
        ("", "X: --add-depot Q", "no junction"),
        ("", "X: --add-depot A", "a depot already"),
        ("", "X: --close-depot B", "Today has A"),
        ("", "X: --vehicles 1,2", "depot"),
        ("", "X: --open 1", "--candidates"),
        ("", "X: --yard-cost 5", "that it adds or closes"),
        ("", "Today: --capacity 2", "already a case"),
        ("--baseline", YARD, "--column route=HEADER"),
        ("--seeds 0", YARD, "number of seeds"),
        ("--runs-a-year 0", YARD, "above 0"),
        ("--report r.pdf", YARD, ".html or .xlsx"),
        ("--report no/r.html", YARD, "cannot be written"),
        ("--plans no/such", YARD, "cannot be written"),
        ("--report r.html --proposal Other", YARD, '"One more yard"'),
    ],
)
def test_a_mistake_is_refused_before_any_search(compare, monkeypatch, flags, scenario, reason):
    monkeypatch.delattr(comparing.Comparing, "conduct")
    assert reason in compare(flags, scenario).refusal
    assert not list(Path().iterdir())


def test_with_no_plan_at_all_the_reason_is_given(compare):
    assert "No case has a plan. Today: " in compare("--shift 3", "X: --capacity 2").refusal


def test_ctrl_c_keeps_what_is_finished(compare, monkeypatch):
    def interrupted(instance, settings, *, stop, **options):
        if instance.capacity == 2:
            os.kill(os.getpid(), signal.SIGINT)
            stop.wait()
        return solve_with(instance, settings, stop=stop, **options)

    monkeypatch.setattr(comparing, "solve_with", interrupted)
    found = compare("--json --report r.html --seeds 3", YARD, "Big: --capacity 2").json
    assert [len(case.get("searches", ())) for case in found["cases"]] == [1, 1, 0]
    assert "interrupted" in found["notes"][-1]
    assert Path("r.html").exists()


@pytest.mark.parametrize("change", ["--add-depot C", "--yard-cost 20", "--share-vehicles"])
def test_a_change_outside_a_scenario_is_shown_its_place(compare, change):
    assert f'--scenario "NAME: {change.split()[0]} ..."' in compare(change).refusal


@pytest.mark.parametrize(("days", "counted"), [(365, 3650), (73, 730)])
def test_a_yearly_cost_that_counts_only_in_part_is_owned_up_to(compare, days, counted):
    Path("c.csv").write_text("site,cost per year\nC,3650\n")
    found = compare(f"{RATES} --candidates c.csv --runs-a-year 26 --yard-days {days} --json").json
    assert found["cases"][1]["year"]["yard_money"] == counted
    assert any("only 20% of it" in line for line in found["assumptions"]) == (days == 73)
