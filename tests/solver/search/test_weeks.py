import csv
import io
import zipfile
from dataclasses import replace

import pytest

from hgap import Fleet, InputError, Instance, Params, Plan, Street, bound, check, solve
from hgap.editing.weekdays import pinned_to_days
from hgap.io import read_project, to_bytes
from hgap.model import InvalidPlanError, NoPlanError, Route, Settings
from hgap.model.plan import objective_value
from hgap.model.rules.week import street_days
from hgap.planning.by_hand import moved, repaired
from hgap.plotting.week import day_map
from tests.random_rules import with_a_week
from tests.rich_oracle import best_objective_value
from tests.solver.making import town
from tests.solver.search.test_rules import BRIEF, tiny
from tests.support import ROOT


@pytest.mark.slow
def test_tiny_weeks_with_every_other_rule_match_brute_force():
    refused = 0
    for seed in range(40):
        instance = with_a_week(tiny(seed), seed)
        if (best := best_objective_value(instance)) is None:
            refused += 1
            with pytest.raises(NoPlanError):
                solve(instance, BRIEF, threads=1)
            continue
        assert objective_value(solve(instance, BRIEF, threads=1).plan)[: len(best)] == best, seed
        assert bound(instance) <= best[-1], seed
    assert 0 < refused < 25


@pytest.mark.parametrize("passes", [1, 2])
def test_each_loop_gathers_on_its_own_days_and_needs_no_deadhead(passes):
    """A vehicle carries one loop of six streets, and the three loops take all six days."""
    loops = [["yard", *(f"{loop}.{n}" for n in range(5)), "yard"] for loop in range(3)]
    streets = [
        Street(loop[n], loop[n + 1], 1 + n, 1, visits=2, passes=passes)
        for n in range(6)
        for loop in loops
    ]
    fleet = Fleet(week="Mon-Sat", vehicles=(1,))
    plan = solve(Instance(streets, ["yard"], 6 * passes, fleet=fleet), BRIEF, threads=1).plan
    assert plan.cost == 3 * 2 * passes * 21


def lane(fleet=(), **street):
    rules = Fleet(**{"week": "Mon-Fri", **dict(fleet)})
    return Instance([Street("A", "B", 1, 10, name="Mill Lane", **street)], ["A"], 50, fleet=rules)


@pytest.mark.parametrize(
    ("street", "patterns"),
    [
        ({"visits": 2}, ["Mon+Thu", "Mon+Fri", "Tue+Fri"]),
        ({"visits": 3}, ["Mon+Wed+Fri"]),
        ({"days": "THURSDAY, mon. or Tues & fri"}, ["Mon+Thu", "Tue+Fri"]),
        ({"days": "3.0"}, ["Tue"]),
        ({"days": "0", "visits": 5}, ["Mon+Tue+Wed+Thu+Fri"]),
    ],
)
def test_the_patterns_of_a_street(street, patterns):
    assert [*map("+".join, lane({"day_one": "sunday"}, **street).patterns[0])] == patterns


@pytest.mark.parametrize(
    ("fleet", "street", "message"),
    [
        ({}, {"visits": 6}, "Mill Lane needs 6 visits a week, but there are only 5 working days"),
        ({}, {"days": "Sat"}, "Sat is not among the working days, Mon-Fri. Add it"),
        ({}, {"days": "2"}, "Say which day is 1"),
        ({}, {"days": "T"}, '"t" is no day'),
        ({"demand_per_day": True}, {}, "builds up 70 in the 7 days .* carries 50. Give it more"),
        ({}, {"visits": 2, "route": "North"}, "North is one route, on one day"),
        ({"week": (), "demand_per_day": True}, {}, "needs a week"),
    ],
)
def test_a_week_that_cannot_be_is_named(fleet, street, message):
    with pytest.raises(InputError, match=message):
        solve(lane(fleet, **street), BRIEF)


def test_a_stored_week_opens_whole_and_the_check_holds_it_to_its_days():
    plan = read_project(ROOT / "tests" / "fixtures" / "format-2-week.json").plan
    monday, thursday = plan.routes
    assert [(route.day, route.demand) for route in plan.routes] == [("Mon", 40), ("Thu", 30)]
    for routes, fault in (
        ((monday,), "is served on Mon, but its days are"),
        ((monday, replace(thursday, day="Sat")), "runs on Sat, but the working days"),
        ((monday, replace(thursday, day="Fri")), "its demand is 40, but 30 has built up"),
    ):
        with pytest.raises(InvalidPlanError, match=fault):
            check(Plan(plan.instance, routes))


@pytest.fixture(scope="module")
def zoned():
    """Over 500 tasks, so that it goes region by region."""
    grid = town(4, side=17, depots=1, capacity=200, required=1)
    streets = [
        replace(s, name=f"Row {s.tail.split('.')[0]}" * (i % 2), visits=1 + (i % 10 == 0))
        for i, s in enumerate(grid.streets)
    ]
    week = replace(grid, streets=streets, fleet=Fleet(week="Mon-Fri", objective="vehicles"))
    return solve(week, Params(ni=100), style="tidy", threads=2).plan


@pytest.mark.slow
def test_a_tidy_week_has_even_days_in_zones(zoned):
    loads = sum(route.demand for route in zoned.routes)
    assert zoned.vehicles == -(-loads // (5 * 200))
    days_at = {}
    for index, days in street_days(zoned).items():
        street = zoned.instance.streets[index]
        for end in (street.tail, street.head) if len(days) == 1 else ():
            days_at.setdefault(end, set()).add(days)
    assert sum(len(days) > 1 for days in days_at.values()) < 0.25 * len(days_at)
    assert {trace.get("name") for trace in day_map(zoned)["data"]} >= {"Mon", "Fri"}


def test_a_street_goes_to_its_new_day_and_few_others_change(zoned):
    before, streets = street_days(zoned), list(zoned.instance.streets)
    day = "Tue" if before[1] == ("Mon",) else "Mon"
    streets[1] = replace(streets[1], days=day)
    earlier = replace(zoned, routes=(replace(zoned.routes[0], locked=True), *zoned.routes[1:]))
    earlier = zoned if 1 in zoned.routes[0].streets else earlier
    plan = solve(replace(zoned.instance, streets=streets), Params(ni=40), like=earlier).plan
    after = street_days(plan)
    assert after[1] == (day,)
    assert sum(before[index] != days for index, days in after.items()) <= 0.02 * len(after)


def test_a_move_by_hand_takes_one_visit(zoned):
    giver = next(route for route in zoned.routes if 0 in route.streets)
    taker = next(i for i, r in enumerate(zoned.routes) if r.day == giver.day and r != giver)
    plan = moved(zoned, [0], taker)
    assert 0 in plan.routes[taker].streets
    assert street_days(plan) == street_days(zoned)


def twice_a_week(days):
    """Ash is served on these days. Every day has a route, for a street of its own."""
    week = "Mon", "Tue", "Wed", "Thu", "Fri"
    fixed = [Street("A", day, 1, 1, days=day) for day in week]
    pinned = Instance([Street("A", "B", 1, 1, name="Ash", days=days), *fixed], ["A"], 2)
    plan = solve(replace(pinned, fleet=Fleet(week=week)), BRIEF).plan
    free = replace(pinned.streets[0], days="", visits=2)
    return replace(plan, instance=replace(plan.instance, streets=[free, *fixed]))


@pytest.mark.parametrize(
    ("days", "to", "then"),
    [("Mon+Thu", "Tue", "Tue+Fri"), ("Mon+Fri", "Tue", "Tue+Fri"), ("Tue+Fri", "Thu", "Mon+Thu")],
)
def test_a_move_to_another_day_takes_the_nearest_pattern(days, to, then):
    before = twice_a_week(days)
    plan = moved(before, [0], [route.day for route in before.routes].index(to))
    assert "+".join(street_days(plan)[0]) == then
    assert (check(plan), plan.vehicles) == (14, 1)


def test_a_day_in_none_of_a_streets_patterns_needs_a_pin_and_no_mend():
    before = twice_a_week("Mon+Thu")
    plan = moved(before, [0], Route("A", (), day="Wed"))
    with pytest.raises(NoPlanError, match="not allowed for Ash"):
        repaired(plan, [0], Settings(params=BRIEF, threads=1))
    assert check(pinned_to_days(plan, [0])) == 14


def test_the_zip_has_each_day_and_the_list_to_publish():
    names = ("High St", "High St", "Ash Rd", "Elm Rd")
    ways = zip(("AB", "BC", "BD", "CE"), names, ("Mon", "Tue", "Mon+Tue", "Tue"), strict=True)
    streets = [Street(*ends, 1, name=name, days=days) for ends, name, days in ways]
    plan = solve(Instance(streets, ["A"], fleet=Fleet(week="Mon-Wed")), BRIEF).plan
    archive = zipfile.ZipFile(io.BytesIO(to_bytes(plan, ".zip")))
    assert [n for n in archive.namelist() if "days/" in n] == ["days/Mon.csv", "days/Tue.csv"]
    assert list(csv.reader(archive.read("street-days.csv").decode("utf-8-sig").splitlines()))[
        1:
    ] == [
        ["Ash Rd", "all", "Mon, Tue"],
        ["Elm Rd", "all", "Tue"],
        ["High St", "Ash Rd to the end", "Mon"],
        ["High St", "Ash Rd to Elm Rd", "Tue"],
    ]
