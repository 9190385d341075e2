"""On the ring, each street takes 100 s, and two routes serve three each: A-B-C-D and A-F-E-D."""

from dataclasses import replace
from datetime import UTC

import pytest

from hgap.editing.items import with_item_fields
from hgap.model import Fleet, Settings
from hgap.planning.rest import replan_of, solve_rest
from hgap.tracking.driven import Driven, Pass
from hgap.tracking.example import example_of
from hgap.tracking.schedule import schedule_of
from hgap.tracking.sources import are_of_one_shift, keeps_to, merged
from hgap.tracking.tally import tally_of
from tests.planning.rest.ring import HALVES, QUICK, drives, night, rest, ring
from tests.trucks import EPOCH, passes, town

NIGHT = night(ring(streets={0: {"priority": 1}, 5: {"priority": 1}}, start_time="04:00"))


def drove(vehicle, moves, start=0, each=100):
    """From words such as s0 and d1', so many seconds after 04:00."""
    actions = {"s": "serve", "d": "deadhead"}
    return tuple(
        Pass(vehicle, int(word[1]), "'" not in word, actions[word[0]], at, at + each)
        for n, word in enumerate(moves.split())
        for at in [EPOCH + start + n * each]
    )


def tallied(made, plan=NIGHT, rests=(), **routes):
    return tally_of(plan.instance, Driven(made, routes), schedule_of(plan, rests))


def standings(tally):
    return [tally.standing_of(street) for street in range(6)]


def test_each_priority_and_truck_is_set_against_the_plans_times():
    tally = tallied(drove("a", "s0 s1") + drove("b", "s5'", each=250), a=1, b=2)
    first, others = tally.by_priority.values()
    assert (first.served.length, first.due.length, first.whole.length) == (2000, 2000, 2000)
    assert (others.served.length, others.due.length, others.to_come.length) == (1000, 2000, 3000)
    assert [(t.vehicle, t.late, t.distance) for t in tally.trucks] == [
        ("a", 0, 2000),
        ("b", 150, 1000),
    ]


def test_a_late_start_is_late_unless_the_shift_is_at_other_hours():
    assert tallied(drove("a", "s0", start=300), a=1).trucks[0].late == 300
    assert tallied(drove("a", "s0", start=10 * 3600), a=1).trucks[0].late == 0


def test_a_street_that_was_passed_over_is_missed_and_a_silent_route_is_to_come():
    tally = tallied(drove("a", "s0 d1 s2"), a=1)
    assert standings(tally) == ["served", "missed", "served", *["to come"] * 3]
    assert [(truck.vehicle, truck.route, truck.seen) for truck in tally.trucks] == [
        ("a", 0, EPOCH + 300),
        ("", 1, None),
    ]


def test_without_speeds_nothing_is_due_and_without_a_depot_all_work_counts():
    plain = night(ring(drive_speed=None))
    assert tallied(drove("a", "s0"), plain, a=1).totals.due is None
    homeless = replace(town(skip_unreachable=True), depots=())
    assert tally_of(homeless, Driven(passes("A0 B0"))).totals.whole.length == 3480


def test_in_a_week_the_earlier_days_are_due_and_today_goes_by_its_own_clock():
    week = night(ring(week=("Thu", "Fri"), start_time="04:00"), day=("Thu", "Fri"))
    made = drove("a", "s0 s1") + drove("b", "s5'", start=86_400 + 50)
    tally = tallied(made, week, a=1, b=2)
    assert (tally.totals.due.length, [truck.late for truck in tally.trucks]) == (4000, [None, 50])


@pytest.fixture(scope="module")
def replanned():
    """Route 2 is lost at E, after two streets."""
    return rest(NIGHT, "04:03:20", without=2).plan


def test_after_a_replan_a_route_has_what_it_did_and_what_it_takes_on(replanned):
    schedule = schedule_of(NIGHT, [replanned])
    assert drives(schedule.plan) == {1: "A+B+C+D+E-F-A", 2: "A+F+E"}
    assert schedule.ends == ((100, 200, 300, 400, 500, 600), (100, 200))
    before = drove("a", "s0 s1") + drove("b", "s5' s4'")
    tally = tallied(before, rests=[replanned], a=1, b=2)
    assert standings(tally) == ["served", "served", "to come", "to come", "served", "served"]
    assert [tally.has_ended(route) for route in (0, 1)] == [False, True]
    later = tallied(before + drove("a", "s2 d3 d4", start=200), rests=[replanned], a=1, b=2)
    assert standings(later)[2:4] == ["served", "missed"]


def test_what_a_replan_took_as_done_is_not_called_served(replanned):
    tally = tallied(drove("a", "s0 s1"), rests=[replanned], a=1)
    assert standings(tally)[3:] == ["to come", "no record", "no record"]


def test_a_missed_street_that_is_planned_again_is_to_come():
    made = drove("a", "s0 d1 s2") + drove("b", "s5' s4' s3'")
    replan = replan_of(NIGHT.instance, NIGHT, None, driven=Driven(made, {"a": 1, "b": 2}))
    again = solve_rest(replan, Settings(params=QUICK, threads=1)).plan
    assert standings(tallied(made, a=1, b=2))[1] == "missed"
    assert standings(tallied(made, rests=[again], a=1, b=2)) == [
        "served",
        "to come",
        *["served"] * 4,
    ]


def test_in_a_week_work_that_a_replan_gave_up_is_missed():
    instance = ring(streets={street: {"visits": 2} for street in range(6)}, week=("Thu", "Fri"))
    week = night(instance, HALVES * 2, [""] * 4, day=("Thu", "Thu", "Fri", "Fri"))
    closed = with_item_fields(instance, {2: {"closed": True}})
    again = rest(week, "Thu 100 s", closed).plan
    tally = tallied(drove("a", "s0"), week, [again], a=1)
    assert (tally.totals.whole.tasks, tally.standing_of(2)) == (6, "missed")


def test_a_phone_goes_on_where_its_routes_log_ends_and_no_pass_counts_twice():
    logged = Driven(drove("Truck 7", "s0 s1"), {"Truck 7": 1})
    phones = drove("Route 1", "s0 s1 s2", start=5) + drove("Route 2", "s5'")
    evidence = merged(logged, Driven(phones, {"Route 1": 1, "Route 2": 2}, UTC))
    assert [(p.vehicle, p.street, evidence.source_of(p)) for p in evidence.driven.passes] == [
        ("Truck 7", 0, "log"),
        ("Truck 7", 1, "log"),
        ("Truck 7", 2, "phone"),
        ("Route 2", 5, "phone"),
    ]
    assert are_of_one_shift(logged, Driven(phones))
    assert not are_of_one_shift(logged, Driven(drove("Route 1", "s0", start=86_400)))


def test_reports_of_other_routes_with_the_same_numbers_are_told_apart():
    assert keeps_to(NIGHT, Driven(drove("Route 1", "s0 s1"), {"Route 1": 1}))
    assert not keeps_to(NIGHT, Driven(drove("Route 1", "s5' s4'"), {"Route 1": 1}))


@pytest.mark.parametrize("fleet", [Fleet(), Fleet(drive_speed=36, start_time="23:55")])
def test_the_example_is_part_of_the_way_along_the_plan(fleet):
    plan = night(replace(ring(), fleet=fleet))
    example = example_of(plan)
    assert {example.source_of(one) for one in example.driven.passes} == {"example"}
    assert keeps_to(plan, example.driven)
    assert 0 < len(example.driven.passes) < 12
