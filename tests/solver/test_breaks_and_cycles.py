"""Cycles and breaks in the search, with answers worked out by hand. A metre takes a second."""

from dataclasses import replace

import pytest

from hgap import Fleet, Instance, Params, Street, solve
from hgap.model import NoPlanError
from hgap.model.preferences import Preferences
from hgap.model.rules.cycles import longest_cycles
from hgap.solver.encoding.encoding import needs_rules
from tests.solver.making import town

BRIEF = Params(ni=50, nr=0)
BY_THE_DAY = {"cost_per_km": 1000, "cost_per_day": 500}


def road(*lengths, marks=None, **rules):
    """From the depot, of which only the last street is required."""
    streets = [Street(str(n), str(n + 1), m, required=False) for n, m in enumerate(lengths)]
    streets[-1] = replace(streets[-1], required=True, **marks or {})
    return Instance(streets, ["0"], fleet=Fleet(drive_speed=3.6, **rules), length_unit="m")


def breaks_of(plan):
    pairs = zip(plan.routes[0].steps, plan.timetables[0], strict=True)
    return [(step.start, span.start) for step, span in pairs if step.action == "break"]


def test_a_wide_span_needs_only_the_plain_search_and_costs_what_a_shorter_shift_does():
    shorter = replace(town(3, side=5, capacity=None), fleet=Fleet(shift=300))
    resting = replace(shorter, fleet=Fleet(shift=330, breaks="30@100-200"))
    assert not needs_rules(resting, Preferences())
    plan = solve(resting, BRIEF, threads=1).plan
    assert plan.cost == solve(shorter, BRIEF, threads=1).plan.cost
    assert any(route.breaks for route in plan.routes)


def test_a_break_is_taken_while_waiting_for_a_window():
    instance = road(100, 50, marks={"earliest": 400}, shift=550, breaks=[(200, 0, 500)])
    plan = solve(instance, BRIEF).plan
    assert (plan.duration, len(breaks_of(plan))) == (550, 1)


def test_a_break_may_split_a_deadhead():
    plan = solve(road(*[100] * 6, shift=1260, breaks=[(60, 250, 350)]), BRIEF).plan
    assert (plan.duration, breaks_of(plan)) == (1260, [("3", 300)])


def test_a_vehicle_waits_for_a_span_that_holds_no_junction():
    plan = solve(road(100, 100, shift=480, breaks=[(60, 120, 130)]), BRIEF).plan
    assert (plan.duration, breaks_of(plan)) == (480, [("1", 120)])


def test_a_plan_that_only_the_real_junctions_allow_is_given():
    plan = solve(road(100, 100, 300, shift=1060, breaks=[(60, 100, 100)]), BRIEF).plan
    assert (plan.duration, breaks_of(plan)) == (1060, [("1", 100)])


@pytest.mark.parametrize(
    ("breaks", "needed"), [((), "10 min"), ("2 min@1 min-8 min", "12 min.*with its breaks")]
)
def test_a_cycle_that_the_way_there_and_back_breaks_is_refused_with_one_that_would_do(
    breaks, needed
):
    instance = road(200, 100, marks={"priority": 2}, cycle="2=9 min", breaks=breaks)
    with pytest.raises(NoPlanError, match=f"1-2 .* cycle of priority 2.* at least {needed}") as why:
        solve(instance, BRIEF)
    assert why.value.proved


@pytest.mark.parametrize("aim", [{"objective": "vehicles"}, {"minimise": "money", **BY_THE_DAY}])
def test_a_large_plan_keeps_its_cycles_with_few_vehicles(aim):
    grid = town(1, side=13, capacity=None, one_way=0)
    streets = [
        replace(street, required=True, priority=1 if index % 7 == 0 else 2)
        for index, street in enumerate(grid.streets)
    ]
    rules = Fleet(passes="2,1=4", cycle={1: 500, 2: 1000}, **aim)
    instance = replace(grid, streets=streets, fleet=rules, length_unit="m")
    assert len(instance.tasks) > 500
    first, plan = (solve(instance, Params(ni=60, nr=0), time_limit=t).plan for t in (0, None))
    assert plan.vehicles < first.vehicles
    assert longest_cycles(plan)[1] <= 500 < longest_cycles(plan)[2] <= 1000
