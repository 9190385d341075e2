"""The check turns down a plan for each rule, with costs worked out by hand."""

from dataclasses import replace

import pytest

from hgap.model import Fleet, Instance, InvalidPlanError, Move, Plan, Street, check, drive

LANE = Instance(
    [Street("A", "B", 0.1, 0.1, name="Mill Lane"), Street("B", "C", 0.2, 0.2)], ["A"], 0.3
)
OUT = [Move("serve", 0), Move("serve", 1)]
BACK = [Move("deadhead", 1, False), Move("deadhead", 0, False)]


def plan(moves=OUT + BACK, instance=LANE, depot="A", **rules):
    instance = replace(instance, fleet=Fleet(**rules))
    return Plan(instance, (drive(instance, depot, moves),))


def test_decimals_add_up_as_typed():
    assert check(plan(shift=0.6)) == 0.6


def test_a_u_turn_is_charged_unless_the_vehicle_has_just_unloaded():
    assert check(plan(u_turn_cost=5)) == 5.6
    unloading = plan([*OUT, Move("unload"), *BACK], u_turn_cost=5, unload_at=("C",), unload_cost=1)
    assert check(unloading) == 1.6


def test_speeds_make_costs_seconds():
    road = Instance([Street("A", "B", 1000)], ["A"], geographic=True)
    moves = [Move("serve", 0), Move("deadhead", 0, False)]
    assert check(plan(moves, road, drive_speed=60, serve_speed=10)) == 360 + 60


ONE_WAY = replace(LANE, streets=[replace(LANE.streets[0], one_way=True), LANE.streets[1]])
ROOMY = replace(LANE, capacity=None)


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        (plan(depot="B"), "not a depot"),
        (plan(OUT[::-1]), "jumps from A to B"),
        (plan(OUT), "ends at C"),
        (plan(instance=ONE_WAY), "wrong way along one-way Mill Lane"),
        (plan(instance=replace(LANE, capacity=0.29)), "load 0.3 is over the capacity 0.29"),
        (plan([OUT[0], BACK[1]]), "B-C is served 0 time"),
        (plan((OUT + BACK) * 2, ROOMY), "Mill Lane is served 2 time"),
        (plan((OUT + BACK) * 2, ROOMY, both_sides=True), "one pass in each direction"),
        (plan(shift=0.59), "over the shift"),
        (plan(vehicles=(0,)), "has 0 vehicle"),
        (plan(unload_at=("C",)), "without unloading"),
        (plan([*OUT, *BACK, Move("unload")], unload_at=("C",)), "A is not an unloading site"),
        (replace(plan(u_turn_cost=1), instance=LANE), "cost is 1.2, but should be 0.2"),
    ],
)
def test_a_broken_rule_is_named(broken, message):
    with pytest.raises(InvalidPlanError, match=message):
        check(broken)


@pytest.mark.parametrize(
    "broken",
    [plan(instance=replace(LANE, capacity=0.29)), plan(unload_at=("C",)), plan(shift=0.59)],
)
@pytest.mark.parametrize(
    ("marks", "title"), [({"number": 7}, "Route 7"), ({"name": "Hill"}, "Hill")]
)
def test_a_fault_calls_its_route_what_the_planner_does(broken, marks, title):
    with pytest.raises(InvalidPlanError, match=f"^{title}"):
        check(replace(broken, routes=(replace(broken.routes[0], **marks),)))
