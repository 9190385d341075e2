"""Passes, spread rates, cycles and breaks, worked by hand. At 60 km/h, a km takes a minute."""

from dataclasses import replace

import pytest

from hgap.model import Fleet, InputError, Instance, Move, Plan, Street, VehicleType, drive
from hgap.model.check import violations
from hgap.model.feasibility import require_plannable
from hgap.model.rules import RULES
from hgap.model.rules.break_notes import break_notes
from hgap.model.rules.working_time import working_time
from hgap.solver.paper.algorithm import require_basic_problem

MAIN = Street("A", "B", 10, name="Main", priority=1)
OUT, BACK, REST = Move("serve", 0), Move("serve", 0, False), Move("break")
HOME = Move("deadhead", 0, False)


def town(*streets, capacity=None, **rules):
    fleet = Fleet(**{"drive_speed": 60} | rules)
    return Instance(streets or [MAIN], ["A"], capacity, fleet=fleet, length_unit="km")


def plan(instance, *moves):
    return Plan(instance, (drive(instance, "A", moves),))


@pytest.mark.parametrize(
    ("passes", "one_way", "arcs"),
    [
        (1, False, [(0, 1)]),
        (3, False, [(0,), (1,), (0, 1)]),
        (4, False, [(0,), (1,), (0,), (1,)]),
        (3, True, [(0,)] * 3),
    ],
)
def test_half_the_passes_go_each_way_and_an_odd_one_either(passes, one_way, arcs):
    street, back = (
        replace(MAIN, passes=passes, one_way=one_way),
        Street("B", "A", 1, required=False),
    )
    for rules in ({}, {"types": [VehicleType("van", "A")]}, {"no_u_turns": True}):
        instance = town(street, back, **rules)
        assert ([task.arcs for task in instance.tasks], instance.unreachable) == (arcs, ())


def test_passes_come_from_the_street_then_its_priority_then_the_fleet_then_both_sides():
    streets = replace(MAIN, passes=1), MAIN, replace(MAIN, priority=2)
    assert town(*streets, passes="3,1=4", both_sides=True).passes == (1, 4, 3)
    assert town(*streets, passes="1=4", both_sides=True).passes == (1, 4, 2)


def test_the_check_counts_the_passes_in_each_direction():
    four = town(passes=4)
    assert not violations(plan(four, OUT, BACK, OUT, BACK))
    assert violations(plan(four, OUT, BACK)) == ["Main is served 2 times, but needs 4."]
    lopsided = plan(four, OUT, HOME, OUT, HOME, OUT, BACK)
    assert violations(lopsided) == ["Main needs 2 passes in each direction."]


def test_a_rate_adds_to_a_demand_and_takes_the_place_of_a_length():
    assert town(replace(MAIN, demand=5), rate=20).pass_demands == (205,)
    assert town(replace(MAIN, demand=10), rate=20).pass_demands == (200,)
    in_miles = replace(town(rate=20), length_unit="mi")
    assert in_miles.pass_demands == (pytest.approx(321.8688),)
    over = plan(town(capacity=300, rate=20, passes=2), OUT, BACK)
    assert violations(over) == ["Route 1 is 100 over the capacity: 400 against 300."]


def test_a_cycle_holds_only_routes_with_its_priority_and_counts_their_breaks():
    assert not violations(plan(town(cycle="1=20min"), OUT, HOME))
    assert not violations(plan(town(cycle="2=5min"), OUT, HOME))
    assert violations(plan(town(cycle="1=20min", breaks="5min@0-10min"), OUT, REST, HOME)) == [
        "Route 1 is 5 min over the cycle of priority 1: 25 min against 20 min."
    ]


@pytest.mark.parametrize(
    ("breaks", "moves", "fault"),
    [
        ("5min@5min-20min", [OUT, HOME], None),
        ("5min@5min-10min", [OUT, REST, HOME], None),
        ("5min@5min-19min", [OUT, HOME], "is out until 20 min, but lacks the break"),
        ("5min@5min-7min", [OUT, REST, HOME], "starts a break 3 min late"),
        ("5min@0-5min,5min@10min-24min", [REST, OUT, HOME], "that must start by 24 min"),
        ((), [OUT, REST, HOME], "a break too many"),
    ],
)
def test_a_break_starts_in_its_span_unless_the_route_is_home_by_then(breaks, moves, fault):
    found = violations(plan(town(breaks=breaks), *moves))
    assert [fault in line for line in found] == ([True] if fault else [])


def test_a_break_and_the_wait_for_it_are_paid_and_excuse_no_u_turn():
    rules = {"breaks": "30min@15min-20min", "u_turn_cost": 120, "cost_per_hour": 60}
    by_time = plan(town(**rules), OUT, REST, HOME)
    assert by_time.timetables[0][1:] == ((300, 900, 2700), (0, 2820, 3420))
    assert (by_time.cost, by_time.duration, by_time.routes[0].u_turns) == (22 * 60, 57 * 60, 1)
    assert plan(town(**rules, minimise="money"), OUT, REST, HOME).cost == by_time.money == 57
    ring = town(MAIN, Street("B", "A", 1, required=False), **rules, no_u_turns=True)
    assert "a banned turn" in violations(plan(ring, OUT, REST, HOME))[0]


def test_a_break_keeps_the_load():
    full = plan(town(rate=1, passes=2, breaks="5min@0-15min"), OUT, REST, BACK)
    assert [step.load for step in full.routes[0].steps] == [10, 10, 20]


@pytest.mark.parametrize(
    ("breaks", "limit", "work"),
    [
        ("30@240-300", 480, 450),
        ("30@240-300", 310, 300),
        ("30@240-300", 200, 200),
        ("30@120-180,15@300-360", 480, 435),
        ("60@100-110,5@120-150", 480, 110),
    ],
)
def test_what_breaks_leave_for_work(breaks, limit, work):
    assert working_time(town(drive_speed=None, breaks=breaks), limit) == work


LATE, PINNED = replace(MAIN, earliest="1 h"), replace(MAIN, route="North", passes=4)
DUE, UNRANKED = replace(MAIN, latest="30 min"), replace(MAIN, priority=None)


@pytest.mark.parametrize(
    ("street", "rules", "words"),
    [
        (UNRANKED, {"cycle": "2=1h"}, "Priority 2 has a cycle, but no street .* a priority column"),
        (UNRANKED, {"passes": "2,3=4"}, "Priority 3 has a number of passes, but no street"),
        (MAIN, {"cycle": "1=0"}, "must be a length of time above 0"),
        (MAIN, {"cycle": "1=9min"}, "priority 1, 9 min 00 s, on Main: .* takes 10 min"),
        (LATE, {"cycle": "1=65min"}, "from 1 h 00 min on. Lengthen that cycle to 1.17 h"),
        (MAIN, {"cycle": "1=30min", "breaks": "25min@0-5min"}, "must wait for a break"),
        (MAIN, {"cycle": "1=25min", "passes": 6, "vehicles": [2]}, "at least 3 vehicles, but"),
        (MAIN, {"cycle": "1=25min", "passes": 6, "vehicles": [1], "week": "Mon,Tue"}, "least 2"),
        (MAIN, {"shift": 3600, "passes": 6, "vehicles": [1], "breaks": "5min@0-30min"}, "least 2"),
        (MAIN, {"shift": 1800, "breaks": "1h@0-5min"}, "A break fits no shift"),
        (MAIN, {"breaks": "9min@0-1min,5min@2min-3min"}, "Move the two apart"),
        (DUE, {"breaks": "25min@0-5min"}, "ends at 35 min at the soonest, but it is due by 30"),
        (PINNED, {"cycle": "1=30min"}, "take 40 min 00 s to serve, but the cycle of priority 1"),
        (PINNED, {"shift": 2400, "breaks": "5min@0-20min"}, "the breaks leave 35 min"),
        (MAIN, {"rate": 20, "capacity": 100}, "needs 200 on each pass.* lower the spread rate"),
        (
            MAIN,
            {"rate": 20, "passes": 2, "capacity": 300, "vehicles": [1], "job": "salt"},
            "carries 300, but the streets need 400.* add a refill site",
        ),
    ],
)
def test_what_cannot_be_done_is_named_before_the_search(street, rules, words):
    with pytest.raises(InputError, match=words):
        require_plannable(town(street, **rules))


@pytest.mark.parametrize("rules", [{"cycle": "1=1h,2=2h"}, {"passes": "1=2,2=4"}])
def test_a_priority_that_these_streets_lack_is_named_and_stops_nothing(rules):
    require_plannable(instance := town(**rules))
    (note,) = (note for rule in RULES for note in rule.notes(instance))
    assert note.startswith("Priority 2 has a")
    assert note.endswith("The priorities are 1.")


TYPES = [VehicleType("van", "A", shift=3000), VehicleType("truck", "A")]


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"shift": 7200}, ""),
        ({"shift": 1800}, "No route needs the break of 30 min between 30 min and 40 min, since"),
        ({"shift": 3000}, "ends at 1 h 00 min at the soonest. So every route must be home by 40"),
        ({"breaks": "30min@11:30-13:00"}, "read as ending 13 h 00 min after the routes leave"),
        ({"breaks": "30min@11:30-13:00", "start_time": "06:00"}, ""),
        ({"breaks": "30min@12:00-1:00", "start_time": "06:00"}, "ends 19 h 00 min after"),
        ({"types": TYPES}, "The shift of van cannot hold"),
        ({"cycle": "1=45min"}, "The cycle of priority 1, 45 min, cannot hold"),
        ({"breaks": "30min@30min-40min,5min@45min-50min"}, "every route must be home by 50 min"),
    ],
)
def test_a_break_that_a_route_can_avoid_is_a_note_and_no_refusal(rules, words):
    instance = town(**{"breaks": "30min@30min-40min"} | rules)
    require_plannable(instance)
    assert [words in note for note in break_notes(instance)] == ([True] if words else [])


def test_the_papers_method_keeps_passes_and_a_rate_and_names_the_rest():
    require_basic_problem(town(passes=3, rate=20, job="salt"))
    with pytest.raises(InputError, match="cannot plan with cycle times or breaks"):
        require_basic_problem(town(cycle="1=1h", breaks="5min@0-20min"))
