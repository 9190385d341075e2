"""Earlier plans, moves by hand, the baseline and advice, under passes, cycles and breaks."""

from dataclasses import replace

import pytest

from hgap.editing.matching import carried_plan
from hgap.editing.outlines import outline
from hgap.editing.todays_work import todays_capacity
from hgap.editing.waiting import with_less_waiting
from hgap.model import Fleet, Instance, Move, Params, Plan, Route, Settings, Street, drive
from hgap.model.check import violations
from hgap.model.plan import recost
from hgap.model.resting import rested
from hgap.planning.advice import remedies
from hgap.planning.baseline import baseline
from hgap.planning.by_hand import moved
from hgap.solver import solve

BRIEF = Settings(params=Params(ni=20, nr=0), threads=1)
SPOKES = tuple(Street("A", end, 10, 1, name=end, priority=1) for end in "BC")
"""At 60 km/h, each pass takes 10 minutes."""
EARLY, LATE = "5min@10min-15min", "5min@30min-35min"


def town(streets=SPOKES, **rules):
    fleet = Fleet(**{"drive_speed": 60, "passes": 4} | rules)
    return Instance(streets, ["A"], fleet=fleet, length_unit="km")


def a_route_each(instance):
    moves = ([Move("serve", i), Move("serve", i, False)] * 2 for i in range(2))
    return rested(Plan(instance, tuple(drive(instance, "A", each) for each in moves)))


def break_starts(plan, index=0):
    steps = zip(plan.routes[index].steps, plan.timetables[index], strict=True)
    return [span.start / 60 for step, span in steps if step.action == "break"]


@pytest.mark.parametrize(
    ("before", "now", "starts"), [((), EARLY, [10]), (EARLY, LATE, [30]), (EARLY, (), [])]
)
def test_an_earlier_plan_takes_todays_breaks(before, now, starts):
    paid = {"cost_per_hour": 60, "minimise": "money", "vehicles": [2]}
    old, today = a_route_each(town(breaks=before, **paid)), town(breaks=now, **paid)
    assert break_starts(carried_plan(old, today)) == starts
    old = replace(old, routes=(replace(old.routes[0], locked=True), old.routes[1]))
    for earlier in ({"start": old}, {"like": old}):
        plan = solve(today, BRIEF.params, threads=1, **earlier).plan
        assert (plan.routes[0].locked, break_starts(plan)) == (True, starts)
        assert plan.cost == 2 * (40 + 5 * len(starts))


def test_a_plan_that_is_only_costed_again_gains_no_break():
    plan = recost(a_route_each(town()), town(breaks=EARLY))
    assert ["lacks the break" in line for line in violations(plan)] == [True, True]


def test_with_fewer_passes_an_outline_keeps_one_in_each_direction():
    out, back, home = Move("serve", 0), Move("serve", 0, False), Move("deadhead", 0, False)
    three = town(SPOKES[:1], passes=3)
    old = Plan(three, (drive(three, "A", [out, home, out, back]),))
    assert not violations(outline(old, town(SPOKES[:1], passes=2)))


def test_a_street_moved_by_hand_takes_all_its_passes_and_may_break_a_cycle():
    plan = moved(a_route_each(town(cycle="1=1h", breaks=LATE)), [0], 1)
    assert (sorted(plan.routes[0].streets), break_starts(plan)) == ([0] * 4 + [1] * 4, [30])
    assert violations(plan) == [
        "Route 2 is 25 min over the cycle of priority 1: 1 h 25 min against 1 h 00 min."
    ]


def test_a_baseline_over_its_cycle_still_takes_its_breaks():
    pinned = town([replace(s, route=s.name) for s in SPOKES], cycle="1=30min", breaks=EARLY)
    result = baseline(pinned, BRIEF)
    assert break_starts(result.plan) == [10]
    assert sorted(result.notes[2:]) == [
        f"Route {name} is 15 min over the cycle of priority 1: 45 min against 30 min."
        for name in "BC"
    ]
    assert todays_capacity(pinned) is None


def test_advice_gives_the_vehicles_or_the_cycle_that_would_do():
    more, longer = remedies(town(cycle="1=45min", breaks=EARLY, vehicles=[1]), BRIEF)
    assert more.text == "The work needs at most 2 vehicles, 1 more than the fleet has."
    assert longer.text.endswith("needs a cycle of at most 1 h 25 min for priority 1.")
    assert not violations(more.plan) + violations(longer.plan)


def test_a_route_is_turned_round_if_it_then_need_not_wait_for_its_break():
    ring = town([Street("A", "B", 30), Street("B", "A", 12)], passes=1, breaks=EARLY)
    plan = rested(Plan(ring, (drive(ring, "A", [Move("serve", 0), Move("serve", 1)]),)))
    assert (plan.duration, with_less_waiting(plan).duration) == (57 * 60, 47 * 60)


def test_a_compact_route_that_gives_a_street_away_does_not_outgrow_its_cycle():
    """It is home in 8 minutes, with U-turns at C and D. The loops there would spare them."""
    work = (Street(*ends, 1, 1, priority=1) for ends in ("AB", "BC", "BD", "AE"))
    loops = (Street(end, end, 1.5, required=False) for end in "CD")
    instance = town((*work, *loops), passes=2, cycle="1=8min")
    ways = [(0, True), (1, True), (1, False), (2, True), (2, False), (0, False)]
    moves = [Move("serve", *way) for way in (*ways, (3, True), (3, False))]
    plan = Plan(instance, (drive(instance, "A", moves),))
    after = moved(plan, [3], Route("A", ()), compact=True)
    assert violations(after) == []
    assert [totals.duration / 60 for totals in after.route_totals] == [6, 2]
