"""Baselines, moves by hand and advice, with stops, kerbs, points, further loads and sites."""

from dataclasses import replace

import pytest

from hgap.editing import marking, todays_work
from hgap.editing.comparing import change_text, compared
from hgap.editing.stop_changes import stops_by_route
from hgap.model import (
    Fleet,
    InputError,
    Instance,
    Move,
    Params,
    Plan,
    Route,
    Settings,
    Street,
    VehicleType,
)
from hgap.model.check import check, violations
from hgap.model.plan import drive
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import with_stops
from hgap.planning.advice import remedies
from hgap.planning.baseline import baseline
from hgap.planning.by_hand import moved, repaired
from hgap.solver import solve_with
from hgap.ui.routes.differences import difference_table

BRIEF = Settings(params=Params(ps=4, ni=20, nr=0), threads=1)
WEEK = Fleet(week="Mon-Fri")
EAST, WEST, SCHOOL, SHOP = range(4)


def spur(end, length, *stops, **fields):
    """A street from the depot O, whose stops are numbered after its end."""
    numbered = (replace(stop, id=f"{end}{n}") for n, stop in enumerate(stops))
    return with_stops(Street("O", end, length, **fields), numbered)


def bins(count, **fields):
    return [Stop(**{"demand": 1} | fields) for _ in range(count)]


@pytest.fixture
def plan():
    """One route has both kerbs of East and its school, and another has West and the shop."""
    school = Stop(listed=True, number=1, name="School", side="right", demands={"glass": 3})
    shop = Stop(listed=True, number=2, name="Shop", at="W", demands={"glass": 2})
    east = spur("E", 2, *bins(2, side="right"), *bins(3, side="left"), school)
    streets = [east, spur("W", 3, *bins(4, side="right"))]
    town = Instance(
        streets, ["O"], stops=[shop], capacities={"glass": 4}, fleet=Fleet(one_side=True)
    )
    first = [Move("serve", EAST), Move.visit(0), Move("serve", EAST, False, 1)]
    second = [Move("serve", WEST), Move.visit(1), Move("deadhead", WEST, False)]
    return Plan(town, tuple(drive(town, "O", moves) for moves in (first, second)))


def test_a_street_takes_its_kerbs_along_and_a_route_with_only_a_point_stays(plan):
    after = moved(plan, [EAST], 1)
    assert check(after) == 4 + 10
    assert [(r.points, sorted(r.streets)) for r in after.routes] == [([0], []), ([1], [0, 0, 1])]
    assert stops_by_route(after) == {"Route 1": (0, 1), "Route 2": (9, 1)}
    assert change_text(plan, after).endswith("Of 9 stops and 2 points, 5 change route.")
    table = difference_table(plan, after)
    assert 'Glass</th><th scope="col">Stops<' in table
    assert "9<br><small>+5" in table


def test_a_point_moves_with_its_pin_and_a_further_load_shows_as_broken(plan):
    plan = marking.pinned(plan, [SHOP])
    assert plan.instance.pins == {"2": (SHOP,)}
    after = moved(marking.named(plan, 0, "East"), [SHOP], 0)
    assert after.instance.pins == {"East": (SHOP,)}
    assert compared(plan, after).moved == (SHOP,)
    assert violations(after) == ["East is 1 over the capacity for glass: 5 against 4."]
    assert not marking.without_pins(after.instance).pins
    mended = repaired(after, [SHOP], BRIEF).plan
    assert (violations(mended), mended.routes[0].points) == ([], [1])


def test_a_point_goes_to_a_new_route_unless_it_is_locked_or_for_another_type(plan):
    after = moved(plan, [SCHOOL], Route("O", ()))
    assert (check(after), after.routes[2].points) == (4 + 6 + 4, [0])
    with pytest.raises(InputError, match="Route 3 is locked"):
        moved(marking.with_lock(after, 2, True), [SCHOOL], 0)
    fleet = replace(plan.instance.fleet, types=[VehicleType(n, "O") for n in ("van", "truck")])
    shop = replace(plan.instance.stops[0], only="van")
    routes = (replace(r, vehicle=v) for r, v in zip(plan.routes, ("truck", "van"), strict=True))
    typed = Plan(replace(plan.instance, fleet=fleet, stops=[shop]), tuple(routes))
    with pytest.raises(InputError, match="truck may not visit Shop, which is only for van"):
        moved(typed, [SHOP], 0)


def test_a_move_that_keeps_a_vehicle_from_the_tip_until_it_has_closed_says_so():
    streets = [spur("E", 2, *bins(1)), spur("W", 3, *bins(1))]
    town = Instance(streets, ["O"], fleet=Fleet(sites=[("O", 1, None, 8)]))
    plan = solve_with(town, BRIEF).plan
    index = next(i for i, route in enumerate(plan.routes) if EAST in route.streets)
    (line,) = violations(moved(plan, [WEST], index))
    assert "late: it closes at 8" in line


def test_advice_finds_the_vehicles_for_a_further_load_and_the_hours_for_a_tip():
    streets = [spur(end, 2, *bins(1, demands={"glass": 3}, service_time=1)) for end in "EW"]
    town = Instance(streets, ["O"], capacities={"glass": 4}, fleet=Fleet(vehicles=[1]))
    assert [remedy.text for remedy in remedies(town, BRIEF)] == [
        "The work needs at most 2 vehicles, 1 more than the fleet has."
    ]
    fleet = Fleet(vehicles=[1], drive_speed=60, start_time="06:00")
    fleet = replace(fleet, sites=[("O", "3 min", None, "06:10")])
    more, later = remedies(replace(town, fleet=fleet, length_unit="km"), BRIEF)
    # Each trip takes 4 min, 1 s and 3 min.
    assert more.text == "The work needs at most 2 vehicles, 1 more than the fleet has."
    assert "open until 06:15 at most." in later.text
    assert later.plan.instance.fleet.sites[0].latest == "06:15"
    assert check(later.plan) == check(more.plan) == 842


def test_an_overfull_round_keeps_every_part_and_point_and_says_by_how_much():
    late = Stop(name="Cafe", latest=1, demands={"glass": 5}, route="R")
    streets = [spur("E", 2, *bins(5), late, route="R"), spur("W", 3, *bins(1), route="S")]
    today = baseline(Instance(streets, ["O"], 3, capacities={"glass": 4}), BRIEF)
    assert stops_by_route(today.plan) == {"Route R": (5, 1), "Route S": (1, 0)}
    assert today.plan.cost == 4 + 6
    broken = " ".join(today.notes[2:])
    assert "2 over the capacity: 5 against 3" in broken
    assert "1 over the capacity for glass" in broken
    assert "Cafe" in broken
    assert "needs" not in broken


@pytest.mark.parametrize("by_day", [False, True])
def test_a_round_that_goes_out_on_several_days_has_a_route_on_each(by_day):
    streets = [
        spur("A", 1, *bins(2), route="North", days="Mon+Thu"),
        spur("B", 2, *bins(3), route="North", days="Mon", priority=1),
        spur("C", 4, *bins(1), route="South", days="Tue"),
        spur("D", 8, *bins(1), route="South"),
    ]
    town = Instance(streets, ["O"], fleet=replace(WEEK, demand_per_day=by_day))
    ranked = replace(town, fleet=replace(town.fleet, objective="priority", vehicles=[1]))
    today = baseline(ranked, BRIEF).plan
    assert stops_by_route(today) == {"North Mon": (5, 0), "South": (2, 0), "North Thu": (2, 0)}
    assert [route.day for route in today.routes] == ["Mon", "Tue", "Thu"]
    assert check(today) == 6 + 24 + 2
    assert [route.demand for route in today.routes] == ([29, 14, 6] if by_day else [5, 2, 2])
    assert todays_work.todays_capacity(town) == (None if by_day else 5)


def test_freed_days_make_an_odd_stop_ordinary_and_leave_other_points_as_they_must_be():
    odd, often, early = Stop(demand=1, days="Tue"), Stop(days="Tue+Fri"), Stop(days="Tue", latest=9)
    school = Stop(listed=True, days="Wed")
    town = Instance(
        [spur("E", 2, *bins(2), odd, often, early, school, days="Mon")], ["O"], fleet=WEEK
    )
    free = todays_work.without_days(town)
    assert (free.streets[0].days, free.streets[0].demand) == ("", 3)
    assert [(p.id, p.days, p.visits) for p in free.points] == [
        ("E5", "Wed", None),
        ("E3", "", 2),
        ("E4", "", 1),
    ]


def test_the_stops_that_change_day_are_counted_though_one_is_a_point_today():
    streets = [spur("E", 2, *bins(3), Stop(demand=1, days="Tue"), days="Mon")]
    town = Instance(streets, ["O"], fleet=WEEK)
    today = baseline(town, BRIEF).plan
    free = todays_work.without_days(town)
    route = drive(free, "O", [Move("serve", 0), Move("deadhead", 0, False)])
    monday = Plan(free, (replace(route, day="Mon"),))
    assert (check(today), check(monday)) == (8, 4)
    said = "No street changes route. Of 4 stops, 1 changes route, and 1 changes day."
    assert change_text(today, monday) == said
