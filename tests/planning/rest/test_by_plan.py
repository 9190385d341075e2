"""The rest of a night on the ring, by the plan's word. Every answer is worked out by hand."""

import math
from dataclasses import replace

import pytest

import hgap
from hgap.editing.items import with_item_fields
from hgap.model import InputError, NoPlanError, Plan, Stop, VehicleType
from hgap.model.fleet.sites import Site
from hgap.model.roads.street import with_stops
from hgap.planning.rest import replan_of
from hgap.planning.rest.changes import change_lines, changes, moved_share
from tests.planning.rest.joining import require_each_once, require_sound_joins
from tests.planning.rest.ring import HALVES, QUICK, drives, night, rest, ring, ruled

ALONE = "B+C+D+E+F-A"
"""Route 1 from B, with what route 2 has not done of its first street."""


def closed(instance, *streets):
    return with_item_fields(instance, {street: {"closed": True} for street in streets})


def ends(plan, index=0):
    return [span.end for span in plan.timetables[index]]


def test_with_no_change_each_goes_on_from_where_its_last_step_ends():
    plan = rest(night(ring()), 150).plan
    assert [route.steps[0].start for route in plan.routes] == ["B", "F"]
    assert [route.streets for route in plan.routes] == [[1, 2], [4, 3]]
    assert ends(plan) == [200, 300, 400, 500, 600]
    assert plan.routes[0].steps[0].load == 2


def test_the_other_takes_over_what_the_lost_one_had_not_finished():
    earlier = night(ring())
    plan = rest(earlier, 150, without=2).plan
    assert drives(plan) == {1: ALONE}
    assert list(change_lines(earlier, plan)) == [
        "Route 1 keeps 2.0 km and takes 2.0 km; home after 10 min.",
        "Route 2 ends here and hands on 2.0 km.",
        "The drivers who go on keep all of their own work.",
    ]
    assert moved_share(plan.instance, changes(earlier, plan)) == 0


def test_routes_keep_their_numbers_and_names():
    earlier = night(ring(), name=("West", "East"), number=(4, 9))
    plan = rest(earlier, 150, without="west").plan
    assert (plan.numbers, plan.names) == ((9,), ("East",))
    with pytest.raises(InputError, match=r'no route "2"\. Its routes are West, East'):
        rest(earlier, 150, without=2)


def test_a_step_that_is_under_way_is_finished_first():
    # From B it would rather go back by A to take F-A, but it is already on its way to C.
    earlier = night(
        ring(streets={i: {"required": False} for i in (1, 3, 4)}),
        ["s0 d1 s2 d2' d1' d0'", "s5' d5"],
    )
    assert drives(rest(earlier, 50, without=2).plan) == {1: "A+B-C+D-E-F+A"}


def test_a_vehicle_with_no_more_work_unloads_and_drives_home():
    instance = ring(unload_at=("D",), unload_cost=50)
    earlier = night(instance, ["s0 s1 s2 u d2' d1' d0'", "s5' s4' s3' u d3 d4 d5"])
    assert drives(rest(earlier, 320).plan) == {1: "D u -C-B-A", 2: "D u -E-F-A"}
    assert drives(rest(earlier, 300, closed(instance, 1)).plan)[1] == "D u -E-F-A"


def test_a_load_leaves_less_room():
    earlier = night(ring(capacity=4))
    with pytest.raises(NoPlanError, match="no plan for the rest from 2 min"):
        rest(earlier, 150, without=2)
    plan = rest(earlier, 150, ruled(earlier.instance, best_effort=True), without=2).plan
    assert (plan.value, len(plan.unserved)) == (3000, 1)


def test_a_shift_goes_on_from_when_it_began():
    routes = ["s0 s1 d1' d0'", "s5' s4' s3' s2' d1' d0'"]
    earlier = night(ring(shift=600), routes)
    assert drives(rest(earlier, 200, without=2).plan) == {1: "C+D+E-F-A"}
    with pytest.raises(NoPlanError):
        rest(earlier, 300, without=2)  # Route 1 is back at B, and C-D is 400 s there and back.


def test_an_unlimited_fleet_adds_a_vehicle_only_if_it_must_and_a_counted_one_has_its_spare():
    earlier = night(ring(shift=600, vehicles=None), ["s0 d0'", "s5' s4' s3' s2' s1' d0'"])
    result = rest(earlier, 350, without=2)
    assert result.plan.numbers[-1] == 3
    assert "sends out more" in " ".join(result.notes)
    assert rest(night(ring(vehicles=None)), 150, without=2).plan.numbers == (1,)
    plan = rest(earlier, 350, ruled(earlier.instance, vehicles=(3,)), without=2).plan
    assert plan.numbers[-1] == 3
    assert plan.instance.departure_of(plan.routes[-1]).time == 350


def test_with_no_count_and_no_site_a_full_vehicle_makes_a_second_trip():
    plan = rest(night(ring(capacity=3, vehicles=None)), 150, without=2).plan
    assert sorted(street for route in plan.routes for street in route.streets) == [1, 2, 3, 4]
    assert plan.numbers == (1, 3)
    assert plan.instance.departure_of(plan.routes[1]).time == 600
    with pytest.raises(NoPlanError, match="No vehicle is left"):
        rest(plan, 180, plan.instance, without=1)


def test_a_vehicle_that_is_home_sets_off_again_at_the_time_and_pays_no_second_day():
    instance = ring(minimise="money", cost_per_km=1, cost_per_day=100)
    plan = rest(night(instance, ["s0 d0'", "s5' s4' s3' s2' s1' d0'"]), 420, without=2).plan
    assert (plan.numbers, plan.routes[0].streets, plan.cost) == ((1,), [1], 4)
    assert ends(plan)[0] == 520


def test_a_break_in_progress_is_finished_and_one_that_is_over_is_not_taken_again():
    routes = ["s0 b s1 s2 d2' d1' d0'", "s5' b s4' s3' d3 d4 d5"]
    earlier = night(ring(breaks=[(60, 100, 300)]), routes)
    assert drives(rest(earlier, 130, without=2).plan) == {1: "B b +C+D+E+F-A"}
    assert drives(rest(earlier, 160, without=2).plan) == {1: ALONE}


def test_a_vehicle_that_waits_is_free_from_the_time_and_no_sooner():
    earlier = night(ring(streets={1: {"earliest": 2000}}))
    plan = rest(earlier, 250, without=2).plan
    assert plan.instance.departure_of(plan.routes[0])[:2] == ("B", 250)


def test_setting_off_is_a_turn():
    # The only work left lies behind it, and it may not turn round.
    streets = {i: {"required": False} for i in (1, 2, 3, 4)}
    earlier = night(
        ring(streets=streets, no_u_turns=True), ["s0 d1 d2 d3 d4 d5", "d0 d1 d2 d3 d4 s5"]
    )
    assert drives(rest(earlier, 100, without=2).plan) == {1: "B-C-D-E-F+A"}


def test_only_the_other_side_of_a_street_is_left():
    routes = ["s0 s1 s2 s2' s1' s0'", "s5' s4' s3' s3 s4 s5"]
    earlier = night(ring(both_sides=True), routes)
    plan = rest(earlier, 200, without=2).plan
    assert sum(len(route.streets) for route in plan.routes) == 8
    require_each_once(earlier, 200, plan)
    require_sound_joins(earlier, 200, plan, [2])


def test_the_stops_that_are_left_are_parted_anew_for_a_smaller_vehicle():
    types = VehicleType("van", "A", 1, capacity=2), VehicleType("truck", "A", 1, capacity=4)
    instance = ring(
        types=types, unload_at=("A",), streets={i: {"required": False} for i in range(1, 6)}
    )
    stops = [Stop(number=n, along=n / 10, demand=1) for n in range(1, 9)]
    instance = replace(
        instance, streets=(with_stops(instance.streets[0], stops), *instance.streets[1:])
    )
    earlier = hgap.solve(ruled(instance, types=(replace(types[0], count=0), types[1]))).plan
    plan = rest(earlier, 200, instance, without=1).plan
    assert [step.demand for step in plan.routes[0].steps if step.action == "serve"] == [2, 2]
    require_each_once(earlier, 200, plan)


def test_a_closed_street_is_not_finished_even_if_a_vehicle_is_on_it():
    earlier = night(ring())
    result = rest(earlier, 150, closed(earlier.instance, 1))
    assert (drives(result.plan)[1], sorted(result.plan.routes[1].streets)) == ("B-A", [2, 3, 4])
    assert ends(result.plan) == [250]
    assert "Closed, and so left undone: 1.0 km, at BC." in result.notes


def test_a_vehicle_that_closures_shut_in_is_out_and_what_they_cut_off_is_named():
    earlier = night(
        ring(streets={5: {"required": False}}),
        ["s0 s1 s2 d2' d1' d0'", "d5' d5 d5' s4' s3' d3 d4 d5"],
    )
    result = rest(earlier, 200, closed(earlier.instance, 1, 3))
    assert list(drives(result.plan)) == [2]
    assert "Route 1 has no way home from where it is" in " ".join(result.notes)
    assert "Cut off by closed streets, and so left undone: 1.0 km, at CD." in result.notes


def test_a_street_for_the_lost_vehicle_alone_is_not_just_skipped():
    types = VehicleType("van", "A", 1), VehicleType("truck", "A", 1)
    instance = replace(ring(types=types, streets={3: {"only": "van"}}), skip_unreachable=True)
    earlier = night(instance, vehicles=("truck", "van"))
    with pytest.raises(NoPlanError, match="No vehicle that is left can serve DE"):
        rest(earlier, 150, without=2)
    assert rest(earlier, 150, ruled(instance, best_effort=True), without=2).plan.unserved == {3: 1}
    assert rest(earlier, 150, without=1).plan.routes[0].vehicle == "van 2"


def test_the_lost_vehicles_pins_and_lock_are_freed():
    pins = {2: {"route": "West"}, 3: {"route": "East"}}
    earlier = night(ring(streets=pins), name=("West", "East"), locked=(False, True))
    plan = rest(earlier, 150, without="East").plan
    assert (drives(plan), plan.names) == ({1: ALONE}, ("West",))


def test_a_locked_route_goes_on_as_it_was():
    earlier = night(ring(vehicles=(3,)), locked=(True, False))
    plan = rest(earlier, 150, without=2).plan
    assert drives(plan)[1] == "B+C+D-C-B-A"
    assert (plan.numbers, plan.routes[0].locked) == ((1, 3), True)


@pytest.mark.parametrize(
    ("street", "rules", "said"),
    [
        ({"latest": 200}, {}, "No vehicle can still be in time for EF"),
        ({"priority": 1}, {"deadline": {1: 200}}, "Priority 1 can no longer be done by 3 min"),
    ],
)
def test_a_time_that_cannot_be_kept_is_given_up_with_a_note(street, rules, said):
    result = rest(night(ring(streets={4: street}, **rules)), 150, without=2)
    assert drives(result.plan) == {1: ALONE}
    assert said in " ".join(result.notes)


def test_a_deadline_that_can_be_kept_still_is():
    earlier = night(ring(streets={5: {"priority": 1}}, deadline={1: 300}))
    assert drives(rest(earlier, 50, without=2).plan)[1].startswith("A+B-A+F")


def test_a_site_that_shuts_too_soon_is_used_all_the_same():
    instance = ring(sites=[Site("A", 10, None, 620)])
    earlier = night(instance, [f"{moves} u" for moves in HALVES])
    result = rest(earlier, 450, closed(instance, 0))
    assert drives(result.plan)[1] == "C-B-C-D-E-F-A u"
    assert "no notice of when they close" in " ".join(result.notes)


def test_a_vehicle_that_cannot_be_home_in_time_still_comes_home():
    earlier = night(ring(shift=600))
    result = rest(earlier, 400, closed(earlier.instance, 0))
    assert drives(result.plan)[1] == "C-D-E-F-A"
    assert "Route 1 should be home by 10 min, but cannot be until 13 min" in " ".join(result.notes)


def test_a_route_keeps_the_cycle_that_it_had():
    routes = ["s0 d0'", "s5' s4' s3' s2' s1' d0'"]
    earlier = night(ring(streets={0: {"priority": 1}}, cycle={1: 300}), routes)
    with pytest.raises(NoPlanError):
        rest(earlier, 100, without=2)


def test_times_go_by_the_clock_over_midnight():
    earlier = night(ring(start_time="23:58"))
    assert drives(rest(earlier, "00:00", without=2).plan) == {1: ALONE}
    early = rest(earlier, "23:00", without=2)
    assert sorted(early.plan.routes[0].streets) == [0, 1, 2, 3, 4, 5]
    assert "At 23:00 no route has left" in " ".join(early.notes)
    late = rest(earlier, "01:00")
    assert late.plan.routes == ()
    assert "By 01:00 every route has ended. The last was to be home at 00:08." in late.notes


def test_without_speeds_the_time_is_a_distance():
    earlier = night(ring(drive_speed=None))
    assert drives(rest(earlier, "1500", without=2).plan) == {1: ALONE}
    with pytest.raises(InputError, match="without a speed, time is counted in the unit"):
        rest(earlier, "07:30")


def test_in_a_week_it_is_the_rest_of_one_day():
    days = {i: {"days": "Mon" if i < 3 else "Tue"} for i in range(6)}
    earlier = night(ring(streets=days, week="Mon-Tue"), day=("Mon", "Tue"))
    with pytest.raises(InputError, match='say which day it is, as in "Mon 150s"'):
        rest(earlier, "150s")
    assert rest(earlier, "Tue 150s").plan.routes[0].streets == [4, 3]
    plan = rest(earlier, 150, without=1).plan
    assert (plan.numbers, plan.routes[0].day, sorted(plan.routes[0].streets)) == (
        (3,),
        "Mon",
        [1, 2],
    )


@pytest.mark.parametrize("is_from_its_project", [False, True])
def test_a_second_replan_goes_on_from_the_first(is_from_its_project):
    first = rest(night(ring(vehicles=(3,), shift=600)), 150, without=2).plan
    assert drives(first) == {1: ALONE}
    today = first.instance if is_from_its_project else ring(vehicles=(3,), shift=600)
    plan = rest(first, 400, today, without=1).plan
    assert (plan.numbers, plan.routes[0].streets) == ((3,), [4])
    with pytest.raises(NoPlanError, match="No vehicle is left"):
        rest(plan, 450, plan.instance, without=3)


def test_what_cannot_say_where_the_vehicles_are_is_refused():
    earlier = night(ring())
    other = replace(earlier.instance, streets=earlier.instance.streets[::-1])
    for today, plan, words in [
        (other, earlier, "made for other streets"),
        (ring(drive_speed=None), earlier, "counts its times otherwise"),
        (earlier.instance, Plan(earlier.instance, ()), "no routes"),
    ]:
        with pytest.raises(InputError, match=words):
            replan_of(today, plan, 150)
    with pytest.raises(InputError, match="say from when"):
        hgap.solve(earlier.instance, like=earlier, without=1)
    with pytest.raises(InputError, match="give it as `like`"):
        hgap.solve(earlier.instance, at=150)


def test_a_vehicle_may_drive_out_of_the_zone_for_access_that_it_is_in():
    zone = {"attributes": {"motorcar": "destination"}}
    earlier = night(ring(streets={1: zone, 2: zone}), ["s0 s1 s2 d3 d4 d5", "s5' s4' s3' d3 d4 d5"])
    today = with_item_fields(earlier.instance, {2: {"required": False}})
    assert drives(rest(earlier, 200, closed(today, 0)).plan)[1] == "C-D-E-F-A"


def test_a_spare_is_to_take_over_the_work_of_the_lost_vehicle():
    earlier = night(ring(vehicles=(3,)))
    like = replan_of(earlier.instance, earlier, 150, without=2).like
    assert [(route.vehicle, route.streets) for route in like.routes] == [
        ("vehicle 1", [2]),
        ("vehicle", [4, 3]),
    ]


def test_what_the_night_could_not_reach_stays_undone_though_a_vehicle_now_stands_by_it():
    """Only a vehicle that sets off from B, as no route of the night could, may turn into it."""
    town = ring()
    spur = replace(town.streets[0], tail="B", head="G", name="BG")
    bans = [((before, "B", "G"), math.inf) for before in "AC"]
    town = replace(town, streets=(*town.streets, spur), turns=bans, skip_unreachable=True)
    from_b = ruled(town, vehicles=None, types=(VehicleType("van", "A", 1, start="B"),))
    assert (town.skipped, from_b.skipped) == ((6,), ())
    assert [route.streets for route in rest(night(town), 150).plan.routes] == [[1, 2], [4, 3]]


def test_a_spread_rate_with_demand_by_the_day_is_refused_and_not_understated():
    week = ring(week="Mon", demand_per_day=True, rate=2)
    earlier = hgap.solve(week, QUICK, threads=1).plan
    with pytest.raises(InputError, match="both a spread rate and demand by the day"):
        rest(earlier, 150)


def test_a_second_trip_is_to_take_over_the_work_of_the_lost_vehicle():
    earlier = night(ring(capacity=3, vehicles=None))
    like = replan_of(earlier.instance, earlier, 150, without=2).like
    assert [(route.vehicle, route.streets) for route in like.routes][1:] == [
        ("vehicle 3 (after 1)", [4, 3])
    ]
