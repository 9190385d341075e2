"""The solution CSV, out and in."""

import csv
import json
import subprocess
import sys
from dataclasses import replace
from itertools import pairwise

import pytest

from hgap.io import read, read_plan, to_bytes, write
from hgap.io.earlier_plan import read_earlier
from hgap.model import (
    Fleet,
    InputError,
    Instance,
    InvalidPlanError,
    Move,
    Plan,
    Street,
    VehicleType,
    check,
    drive,
)
from tests.io.saving import saved
from tests.support import ROOT, outside

INSTANCE = Instance(
    (
        Street("007", "7", 1200.5, 0.1, name="=1+1"),
        Street("7", "9876543210123", 2, 0.2, name="Étoile, Nord"),
        Street("-5", "9876543210123", 3000000000001, required=False),
        Street("-5", "@yard", 4, required=False),
        Street("@yard", "1-2", 5, required=False, one_way=True),
        Street("1-2", "007", 6, required=False),
    ),
    ("7", "007"),
    0.3,
    fleet=Fleet(unload_at=("-5",), unload_cost=9),
)
MOVES = [Move("serve", 0), Move("serve", 1), Move("deadhead", 2, False), Move("unload")]
MOVES += [Move("deadhead", street) for street in (3, 4, 5)]
PLAN = Plan(INSTANCE, (drive(INSTANCE, "007", MOVES),))
CSV = """route,depot,step,street,from,to,action,cost,demand,load,name
1,007,1,1,007,7,serve,1200.5,0.1,0.1,'=1+1
1,007,2,2,7,9876543210123,serve,2,0.2,0.3,"Étoile, Nord"
1,007,3,3,9876543210123,-5,deadhead,3000000000001,0,0.3,
1,007,4,,-5,-5,unload,9,0,0,
1,007,5,4,-5,'@yard,deadhead,4,0,0,
1,007,6,5,'@yard,1-2,deadhead,5,0,0,
1,007,7,6,1-2,007,deadhead,6,0,0,
"""


def test_ids_are_written_as_typed_and_no_text_is_a_formula():
    assert to_bytes(PLAN, ".csv").decode("utf-8-sig") == CSV.replace("\n", "\r\n")


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json"])
def test_a_written_plan_reads_back(tmp_path, name):
    write(PLAN, tmp_path / name)
    assert read_plan(INSTANCE, tmp_path / name) == PLAN


@pytest.mark.parametrize("german", [False, True])
def test_a_plan_that_a_spreadsheet_saved_again_reads_back(tmp_path, german):
    text = CSV.replace("007", "7").replace("9876543210123", "9.87654E+12")
    text = text.replace("3000000000001", "3E+12").replace("1-2", "02-Jan").replace("'", "")
    if german:
        text = text.replace(",", ";").replace(".", ",").replace("02-Jan", "01. Feb")
    assert read_plan(INSTANCE, saved(tmp_path, text.encode("cp1252"))) == PLAN


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ("1,007,5,4,-5,'@yard,deadhead,4,0,0,\n", "", "row 6 of the plan: it jumps from -5"),
        ("1,007,", "1,-5,", '"-5" is not a depot'),
        ("1,007,6,", "1,-5,6,", "the depot changes"),
        (",6,5,", ",6,99,", 'there is no street "99"'),
        (",6,5,", ",6,1,", "does not run from @yard"),
        ("unload", "rest", 'the action "rest"'),
        ("1200.5", "1200.49", "its cost is 1200.49, but should be 1200.5"),
        ("3000000000001", "3000000000000", "its cost is"),
        ("0.2,0.3", "0.2,0.2", "its load is 0.2, but should be 0.3"),
        ("1,007,7,6,1-2,007,deadhead,6,0,0,\n", "", "ends at 1-2"),
    ],
)
def test_a_broken_rule_is_named(tmp_path, old, new, rule):
    with pytest.raises(InvalidPlanError, match=rule):
        check(read_plan(INSTANCE, saved(tmp_path, CSV.replace(old, new))))


def test_another_table_is_no_plan(tmp_path):
    with pytest.raises(InputError, match='no column "route"'):
        read_plan(INSTANCE, saved(tmp_path, "from,to,cost\nA,B,1\n"))


def test_an_invalid_plan_is_never_written(tmp_path):
    with pytest.raises(InvalidPlanError, match="served 0 time"):
        write(replace(PLAN, routes=()), tmp_path / "plan.csv")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("cost", "saved_as"), [(1.125, "1125"), (0.00001234, "1.23E-05")])
def test_an_amount_that_a_spreadsheet_misread_or_rounded_reads_back(tmp_path, cost, saved_as):
    loop = Instance((Street("A", "A", cost),), ("A",))
    text = "route,depot,street,from,to,action,cost\n1,A,1,A,A,serve,"
    assert check(read_plan(loop, saved(tmp_path, text + saved_as))) == cost
    with pytest.raises(InvalidPlanError, match="its cost is"):
        check(read_plan(loop, saved(tmp_path, text + saved_as.replace("2", "3"))))


def test_a_tiny_amount_is_written_with_no_exponent():
    loop = Instance((Street("A", "A", 1.234e-05),), ("A",))
    assert b",0.00001234," in to_bytes(Plan(loop, (drive(loop, "A", [Move("serve", 0)]),)), ".csv")


def test_names_and_numbers_of_routes_come_back(tmp_path):
    instance = Instance([Street("A", "B", 1), Street("A", "C", 2)], ["A"])
    there_and_back = ([Move("serve", i), Move("deadhead", i, False)] for i in (0, 1))
    first, second = (drive(instance, "A", moves) for moves in there_and_back)
    plan = Plan(instance, (replace(first, name="=Hill", number=2), replace(second, number=5)))
    for name in ("plan.csv", "plan.xlsx", "plan.json"):
        write(plan, tmp_path / name)
        assert read_plan(instance, tmp_path / name) == plan
    header, row, *_ = (tmp_path / "plan.csv").read_text().splitlines()
    assert header.endswith(",name,route_name")
    assert row == "2,A,1,1,A,B,serve,1,0,0,,'=Hill"
    assert [plan.title(0), plan.title(1)] == ["=Hill", "Route 5"]


def ways_round(plan):
    return [step.forward for route in plan.routes for step in route.steps if step.action == "serve"]


@pytest.mark.parametrize("reader", [read_plan, read_earlier])
@pytest.mark.parametrize("routes", [[[True, False]], [[False], [True]]])
def test_a_loop_that_is_served_on_both_sides_reads_back_once_each_way(tmp_path, reader, routes):
    loop = Instance((Street("A", "A", 5, both_sides=True),), ("A",))
    drives = (drive(loop, "A", [Move("serve", 0, way) for way in ways]) for ways in routes)
    write(Plan(loop, tuple(drives)), tmp_path / "plan.csv")
    assert ways_round(reader(loop, tmp_path / "plan.csv")) == [True, False]


@pytest.mark.parametrize("both_sides", [False, True])
def test_each_days_visit_to_a_loop_is_read_by_itself(tmp_path, both_sides):
    street = Street("A", "A", 5, visits=2, both_sides=both_sides)
    loop = Instance((street,), ("A",), fleet=Fleet(week=("Mon", "Tue")))
    ways = [True, False] if both_sides else [True]
    route = drive(loop, "A", [Move("serve", 0, way) for way in ways])
    plan = Plan(loop, (replace(route, day="Mon"), replace(route, day="Tue")))
    write(plan, tmp_path / "plan.csv")
    assert read_plan(loop, tmp_path / "plan.csv") == plan


def test_only_a_project_keeps_the_way_round_a_loop(tmp_path):
    loop = Instance((Street("A", "A", 5),), ("A",))
    plan = Plan(loop, (drive(loop, "A", [Move("serve", 0, False)]),))
    for name, forward in (("plan.json", False), ("plan.csv", True)):
        write(plan, tmp_path / name)
        assert ways_round(read_plan(loop, tmp_path / name)) == [forward]


def test_a_loops_stated_money_tells_its_way_round_where_a_wait_would_be_paid(tmp_path):
    streets = [Street(a, b, 100) for a, b in pairwise("ABCDE")]
    streets.append(Street("E", "E", 50, earliest=45))
    fleet = Fleet(drive_speed=36, u_turn_cost=3, minimise="money", cost_per_hour=36)
    lane = Instance(streets, ("A",), fleet=fleet, length_unit="m")
    moves = [*(Move("serve", n) for n in range(4)), Move("deadhead", 4), Move("serve", 4, False)]
    moves += [Move("deadhead", n, False) for n in (3, 2, 1, 0)]
    write(plan := Plan(lane, (drive(lane, "A", moves),)), tmp_path / "plan.csv")
    assert read_plan(lane, tmp_path / "plan.csv") == plan


class TestRates:
    """The van serves 1 km in 200 s and 60 s more, waits 140 s, serves 0.5 km, and drives home."""

    STREETS = "from,to,length_m,demand,required,service_time,earliest\n"
    STREETS += "A,B,1000,1,yes,60 s,\nB,C,500,2,yes,,400 s\nC,A,1200,0,no,,\n"
    FLAGS = "--depots A --drive-speed 36 --serve-speed 18 "
    FLAGS += "--cost-per-km 2 --cost-per-hour 36 --cost-per-day 50"

    def plan(self, tmp_path, **rules):
        (tmp_path / "streets.csv").write_text(self.STREETS)
        rates = {"cost_per_km": 2, "cost_per_hour": 36, "cost_per_day": 50}
        fleet = {"drive_speed": 36, "serve_speed": 18} | rates | rules
        town = read(tmp_path / "streets.csv", depots=["A"], fleet=fleet)
        moves = Move("serve", 0), Move("serve", 1), Move("deadhead", 2)
        write(plan := Plan(town, (drive(town, "A", moves),)), tmp_path / "plan.csv")
        return plan

    @pytest.mark.parametrize(
        ("minimise", "costs"),
        [(None, "260 100 120"), ("distance", "1000 500 1200"), ("money", "54.6 3.4 3.6")],
    )
    def test_each_row_gains_its_distance_and_its_money(self, tmp_path, minimise, costs):
        plan = self.plan(tmp_path, minimise=minimise)
        rows = csv.reader((tmp_path / "plan.csv").read_text().splitlines())
        columns = {header: " ".join(cells) for header, *cells in zip(*rows, strict=True)}
        assert list(columns)[-4:] == ["name", "time", "distance", "money"]
        assert (columns["cost"], columns["time"]) == (costs, "260 500 620")
        assert (columns["distance"], columns["money"]) == ("1000 500 1200", "54.6 3.4 3.6")
        assert read_plan(plan.instance, tmp_path / "plan.csv") == plan

    @pytest.mark.parametrize("minimise", ["time", "distance", "money"])
    def test_the_outside_checker_agrees_with_every_column(self, tmp_path, minimise):
        plan = self.plan(tmp_path, minimise=minimise)
        command = [sys.executable, "-B", outside("check_work.py"), "streets.csv", "plan.csv"]
        command += [*self.FLAGS.split(), "--minimise", minimise]
        found = json.loads(subprocess.check_output(command, cwd=tmp_path))
        assert (found["cost"], found["duration"], found["money"]) == (plan.cost, 620, 61.6)

    def test_a_stored_table_with_those_columns_reads_back(self, tmp_path):
        plan = self.plan(tmp_path, minimise="money")
        assert read_plan(plan.instance, ROOT / "tests" / "fixtures" / "plan-3.csv") == plan

    @pytest.mark.parametrize("rules", [{"minimise": "money", "cost_per_km": 9}, {}])
    def test_an_earlier_plan_is_found_on_a_map_with_new_ids_and_other_rules(self, tmp_path, rules):
        def lane(ids, lengths, **rules):
            pairs = zip(pairwise(ids), lengths, strict=True)
            streets = [Street(a, b, length, name="Lane") for (a, b), length in pairs]
            places = {junction: (0.001 * n, 0) for n, junction in enumerate(ids)}
            fleet = Fleet(types=[VehicleType("van", ids[0], end="anywhere")], **rules)
            return Instance(streets, ids[:1], fleet=fleet, coordinates=places, geographic=True)

        then = lane(list("123"), [100, 200], **rules)
        route = drive(then, "1", [Move("serve", 0), Move("serve", 1)], "van")
        write(Plan(then, (route,)), tmp_path / "plan.csv")
        today = lane(list("6789"), [50, 100, 200], drive_speed=30)
        assert read_earlier(today, tmp_path / "plan.csv").routes[0].streets == [1, 2]
