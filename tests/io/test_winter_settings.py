"""Passes, the rate, cycles, breaks and the job as they are typed, and breaks in a plan's table."""

from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace

import pytest

import hgap
from hgap import Fleet, Instance, Street
from hgap.cli import main
from hgap.io import read_plan, read_project, to_bytes
from hgap.io.earlier_plan import read_earlier
from hgap.model import InvalidPlanError, Move, Plan, drive
from tests.io.saving import read_text, saved
from tests.support import ROOT

MILE = "from,to,length (mi)\nA,B,1"
WINTER = ROOT / "tests" / "fixtures" / "format-5.json"


@pytest.mark.parametrize(
    ("rate", "capacity", "unit", "load", "carried"),
    [
        ("300 lb/mi", "10 tons", "lb", 300, 20_000),
        ("300 lbs per lane-mile", 900, "lb", 300, 900),
        ("0.15 tons/mi", "10 tons", "tons", 0.15, 10),
        ("40 gal/ln mi", "800 gal", "gal", 40, 800),
        ("20 g/m", "2 t", "kg", 32.18688, 2000),
        ("20 kg/lane-km", "8 t", "kg", 32.18688, 8000),
        (20, "8000 kg", "kg", 32.18688, 8000),
        ("300/mi", "900 lb", "lb", 300, 900),
        ("20", 500, "", 32.18688, 500),
    ],
)
def test_with_no_demands_the_rate_or_the_capacity_names_the_unit(
    tmp_path, rate, capacity, unit, load, carried
):
    instance = read_text(tmp_path, MILE, capacity=capacity, fleet={"rate": rate})
    assert (instance.load_unit, instance.capacity) == (unit, pytest.approx(carried))
    assert instance.pass_demands == pytest.approx((load,))
    assert not any("demand column" in note for note in instance.notes)


def test_a_fleet_table_is_converted_to_the_rates_unit_or_gives_it(tmp_path):
    types = saved(tmp_path, "type,capacity (t)\nlorry,8", "fleet.csv")
    for rate, unit, capacity in ("20 kg/km", "kg", 8000), (0.02, "t", 8):
        instance = read_text(tmp_path, MILE, depots="A", fleet={"types": types, "rate": rate})
        assert (instance.load_unit, instance.fleet.types[0].capacity) == (unit, capacity)


def test_a_rate_is_converted_to_the_demands_unit_and_adds_to_them(tmp_path):
    text = "from,to,length (km),demand (t)\nA,B,2,1"
    assert read_text(tmp_path, text, fleet={"rate": "50 kg/km"}).pass_demands == (1.1,)
    with pytest.raises(hgap.InputError, match="a volume, but the demands are in t"):
        read_text(tmp_path, text, fleet={"rate": "50 l/km"})
    with pytest.raises(hgap.InputError, match="the demands name no unit"):
        read_text(tmp_path, text.replace(" (t)", ""), fleet={"rate": "50 kg/km"})


@pytest.mark.parametrize(
    ("rules", "capacity", "cause"),
    [
        ({"rate": "20 g/m²"}, None, "no widths. Multiply it by the width"),
        ({"rate": "5 lb/1000 sq ft"}, None, "no widths"),
        ({"rate": "20 kg"}, None, "for what length"),
        ({"rate": "20 km/h"}, None, "an amount for a length of one pass"),
        ({"rate": "-3"}, None, "a number from 0"),
        ({"rate": 20}, "8 t", "20 t for each km. Write it with its unit"),
        ({"rate": 20}, "5 km", "what a vehicle carries"),
        ({"passes": "lanes"}, None, "--column passes=HEADER"),
        ({"passes": 1.5}, None, "a whole number from 1 to 20"),
        ({"passes": "1=2,1=4"}, None, "Priority 1 has two"),
        ({"cycle": 2}, None, "PRIORITY=TIME"),
        ({"cycle": "1=7am"}, None, "a length of time above 0"),
        ({"cycle": "1=2h,2=0"}, None, "priority 2 is '0'"),
        ({"breaks": "15min@2h-3h,30min"}, None, "The break is '30min'. Write each"),
        ({"breaks": 30}, None, "LENGTH@FROM-TO"),
        ({"breaks": "lunch@4h-5h"}, None, "The length of a break is 'lunch'"),
        ({"job": "grit"}, None, "plough, salt, sweep, collect, inspect or none"),
    ],
)
def test_a_refusal_names_the_way_out(tmp_path, rules, capacity, cause):
    with pytest.raises(hgap.InputError, match=cause):
        read_text(tmp_path, MILE, capacity=capacity, fleet=rules)


def test_a_fleet_takes_text_numbers_and_collections():
    assert Fleet(passes="2, P1=4") == Fleet(passes={1: 4.0, 0: 2}) == Fleet(passes=[(0, 2), (1, 4)])
    assert Fleet(cycle="1=1,5h,2=4h").cycle == ((1, "1,5h"), (2, "4h"))
    assert Fleet(cycle=["2=4h", "1=2h"]) == Fleet(cycle={1: "2h", 2: "4h"})
    assert Fleet(breaks="0,5h@4,5h-5h,1@2-3,4@5-6").breaks == (
        ("0,5h", "4,5h", "5h"),
        ("1", "2", "3"),
        ("4", "5", "6"),
    )
    assert Fleet(breaks=(1800, "4h", "5h")).breaks == ((1800, "4h", "5h"),)
    assert Fleet(job=" PLOW").job == "plough"
    with pytest.raises(hgap.InputError, match=r"hgap\.read"):
        Fleet(rate="20 kg/km")


def test_flags_are_repeated_and_a_rules_notes_come_before_the_search(tmp_path, capsys):
    streets = saved(tmp_path, "from,to,length (mi),priority\nA,B,1,1\nB,C,1,2")
    flags = (
        "--depots A --miles --drive-speed 60mph --start-time 7:00 --ni 1 --passes 2 --passes 1=4 "
        "--cycle 1=2h --cycle 2=4h --break 5min@07:01-07:02 --break 10min@2h-3h --job Plow "
        "--rate 300lb/mi --capacity 10tons"
    )
    assert main(["solve", str(streets), *flags.split(), "--out", str(tmp_path / "a.json")]) == 0
    out, err = capsys.readouterr()
    assert "the spread rate of 300 lb/lane-mile" in err
    assert "Plowed 6.0 lane-miles" in out
    assert "Salt 1,800 lb" in out
    fleet = hgap.read(tmp_path / "a.json").fleet
    assert (fleet.cycle, len(fleet.breaks)) == (((1, "2h"), (2, "4h")), 2)


def test_a_log_of_both_streams_has_each_note_once(tmp_path):
    with (
        (tmp_path / "log").open("w", encoding="utf-8") as log,
        redirect_stdout(log),
        redirect_stderr(log),
    ):
        assert main(["solve", str(WINTER), "--ni", "1", "--cycle", "1=9h,7=9h"]) == 0
    assert (tmp_path / "log").read_text("utf-8").count("Priority 7 has a cycle") == 1


def test_salt_that_fits_no_truck_is_told_without_its_many_decimals(tmp_path, capsys):
    """A kilometre is 0.621371 miles."""
    streets = saved(tmp_path, "from,to,length (km)\nA,B,1")
    flags = "--depots A --miles --rate 300lb/mi --capacity 10"
    assert main(["solve", str(streets), *flags.split()]) == 2
    assert "needs 186.41 lb on each pass, but a vehicle carries 10 lb" in capsys.readouterr().err


def test_a_refusal_stays_one_line_and_the_check_tells_the_salt(capsys):
    assert main(["solve", str(WINTER), "--method", "hgap"]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert main(["check", str(WINTER), str(WINTER)]) == 0
    assert "Salted 3.0 lane-km, on 1.5 km of streets. Salt 60 kg" in capsys.readouterr().err


def test_a_word_switches_each_rule_of_a_project_off():
    rules = dict.fromkeys(("passes", "rate", "cycle", "breaks", "job"), "None")
    instance = hgap.read(WINTER, fleet=rules)
    assert (instance.fleet, instance.fleet.job) == (Fleet(drive_speed=36, start_time="7:00"), None)
    # 100 kg lasted for 5 km.
    assert (instance.load_unit, instance.capacity) == ("", 5000)
    assert hgap.read(WINTER, fleet={"rate": "0"}, capacity="2 km").capacity == 2000


def test_a_break_is_a_row_that_reads_back(tmp_path):
    plan = read_project(WINTER).plan
    text = to_bytes(plan, ".csv").decode()
    assert text.splitlines()[2] == "1,A,2,,B,B,break,0,0,20,,400"
    path = saved(tmp_path, text)
    assert read_plan(plan.instance, path) == read_earlier(plan.instance, path) == plan
    with pytest.raises(InvalidPlanError, match="a break must start and end at one junction"):
        read_plan(plan.instance, saved(tmp_path, text.replace("B,B,break", "B,C,break")))


@pytest.mark.parametrize("passes", [3, 4, 14])
def test_the_passes_round_a_loop_are_read_as_half_each_way(tmp_path, passes):
    loop = Street("A", "A", 10, 1, passes=passes)
    instance = Instance([loop], ["A"], fleet=Fleet(breaks="5@10-10", u_turn_cost=3))
    moves = [Move("serve", 0, 2 * turn < passes) for turn in range(passes)]
    moves.insert(1, Move("break"))
    plan = Plan(instance, (drive(instance, "A", moves),))
    path = saved(tmp_path, to_bytes(plan, ".csv"))
    assert hgap.check(read_plan(instance, path)) == 10 * passes + 3
    free = replace(instance, fleet=Fleet(breaks="5@10-10"))
    assert hgap.check(read_earlier(free, path)) == 10 * passes
