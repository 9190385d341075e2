"""The rest of a night on the ring, by what was really driven."""

from datetime import UTC, datetime

import pytest

from hgap.model import InputError, Settings, check
from hgap.planning.rest import replan_of, solve_rest
from hgap.tracking.driven import Driven, Pass
from tests.planning.rest.ring import QUICK, drives, night, ring

TEN = datetime(2026, 1, 15, 22, tzinfo=UTC).timestamp()


def driven(routes=None, **vehicles):
    """Each pass takes 100 s from 22:00 on, and a number is a halt of so many seconds."""
    passes = []
    for vehicle, words in vehicles.items():
        now = TEN
        for word in words.split():
            if word.isdigit():
                now += int(word)
                continue
            action = "serve" if word[0] == "s" else "deadhead"
            passes.append(Pass(vehicle, int(word[1]), word[-1] != "'", action, now, now + 100))
            now += 100
    return Driven(tuple(passes), routes or {}, UTC)


def rest(plan, log, at=None, **options):
    replan = replan_of(plan.instance, plan, at, driven=log, **options)
    result = solve_rest(replan, Settings(params=QUICK, threads=1))
    check(result.plan)
    return result


def departure(plan, log, at=None):
    instance = replan_of(plan.instance, plan, at, driven=log).instance
    return instance.departure(instance.vehicle_types[0])


def test_a_missed_street_is_planned_again():
    result = rest(night(ring()), driven(x="s0 d1", y="s5' s4'"), without=2)
    assert sorted(result.plan.routes[0].streets) == [1, 2, 3]
    assert result.plan.routes[0].steps[0].start == "C"
    assert result.plan.timetables[0][0].end == 300


def test_only_what_had_ended_by_the_time_counts():
    log = driven(x="s0 s1 s2", y="s5' s4' s3'")
    plan = rest(night(ring(start_time="22:00")), log, "22:02", without=2).plan
    assert drives(plan) == {1: "B+C+D+E+F-A"}
    assert plan.timetables[0][0].end == 220
    assert drives(rest(night(ring()), log, "22:02", without=2).plan) == drives(plan)


def test_a_vehicle_is_where_the_log_has_it_though_that_is_off_its_route():
    plan = rest(night(ring()), driven({"x": 1, "y": 2}, x="d5' d4'", y="s5'"), without=2).plan
    assert drives(plan)[1].startswith("E")
    assert sorted(plan.routes[0].streets) == [0, 1, 2, 3, 4]


def test_a_route_of_which_nothing_tells_has_not_left_unless_it_is_trusted():
    earlier, log = night(ring()), driven(x="s0 s1")
    result = rest(earlier, log)
    assert sum(len(route.streets) for route in result.plan.routes) == 4
    assert "Nothing tells of Route 2, so all of that work is planned again." in result.notes
    assert sum(len(r.streets) for r in rest(earlier, log, trusts_silent=True).plan.routes) == 2


def test_a_shift_runs_from_when_the_vehicle_really_left():
    earlier = night(ring(start_time="22:00", shift=600))
    result = rest(earlier, driven(x="900 s0", y="900 s5'"))
    assert (max(spans[-1].end for spans in result.plan.timetables), result.notes) == (1500, ())


@pytest.mark.parametrize(
    ("words", "load"),
    [
        ("s0 s1 s2", 3),  # It passes the site, and does not stop.
        ("s0 s1 300 s2", 1),
        ("s0 s1 s2 d2' d1'", 0),  # As its route does.
        ("s0 s1 s2 s3", 2),  # It would else hold more than it can.
    ],
)
def test_the_load_is_what_was_served_since_the_last_call_at_a_site(words, load):
    instance = ring(capacity=3, unload_at=("C",))
    earlier = night(instance, ["s0 s1 s2 d2' u d1' d0'", "s5' s4' s3' d2' u d1' d0'"])
    assert departure(earlier, driven({"x": 1}, x=words)).load == load


def test_a_standstill_in_the_span_of_a_break_is_that_break():
    routes = ["s0 b s1 s2 d2' d1' d0'", "s5' b s4' s3' d3 d4 d5"]
    earlier = night(ring(breaks=[(200, 100, 900)]), routes)
    assert departure(earlier, driven(x="s0 190 s1")).breaks_taken == 1
    assert departure(earlier, driven(x="s0 30 s1")).breaks_taken == 0


def test_without_speeds_each_vehicle_has_spent_what_it_drove():
    earlier = night(ring(drive_speed=None, shift=6000))
    assert departure(earlier, driven(x="s0 s1", y="s5'"))[:2] == ("C", 2000)


def test_a_second_replan_counts_no_pass_twice():
    routes = ["s0 s0' s0 s0'", "s5' s4' s3' s2' s1' d0'"]
    earlier = night(ring(streets={0: {"passes": 4}}), routes)
    first = rest(earlier, driven(x="s0 s0'", y="s5' s4'")).plan
    later = driven({"x": 1, "y": 2}, x="s0 s0' s0", y="s5' s4' s3'")
    for today in (earlier.instance, first.instance):
        left = replan_of(today, first, None, driven=later).instance
        assert [task.arcs for task in left.tasks if task.item == 0] == [(1,)]


def test_an_empty_log_is_refused():
    with pytest.raises(InputError, match="Nothing was driven"):
        rest(night(ring()), Driven())


def test_a_vehicle_whose_route_is_gone_drives_no_other():
    result = rest(night(ring()), driven({"x": 1, "lost": 7}, x="s0", lost="s5'"))
    assert "No route is known for lost" in " ".join(result.notes)
    assert "Nothing tells of Route 2" in " ".join(result.notes)
