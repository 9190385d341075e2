"""Choosing what to serve, in ways that brute force on tiny cases does not reach."""

from dataclasses import replace

import pytest

import hgap
from hgap.editing.marking import with_lock
from hgap.model import Fleet, Instance, NoPlanError, Street
from hgap.solver.encoding import encoding
from hgap.solver.search import decomposition
from tests.solver.making import town

BRIEF = hgap.Params(ni=100, nr=0)


def star(*spokes, capacity, **rules):
    """Dead ends round one depot with one vehicle, each as its length, its demand and more."""
    streets = [Street("hub", str(n), *s[:2], **dict(*s[2:])) for n, s in enumerate(spokes)]
    return Instance(
        streets, ["hub"], capacity, fleet=Fleet(vehicles=[1], best_effort=True, **rules)
    )


def served(instance, **options):
    plan = hgap.solve(instance, BRIEF, threads=1, **options).plan
    return sorted(street for route in plan.routes for street in route.streets)


def test_a_fleet_that_suffices_gets_the_usual_plan():
    usual = town(3, fleet=Fleet(vehicles=(4, 4)))
    plan = hgap.solve(replace(usual, fleet=replace(usual.fleet, best_effort=True)), threads=1).plan
    assert (plan.unserved, plan.cost) == ({}, hgap.solve(usual, threads=1).plan.cost)


def test_a_street_too_heavy_for_any_vehicle_is_left_and_nothing_may_be_served():
    assert served(star((9, 11), (1, 3), capacity=10)) == [1]
    assert served(star((9, 11), capacity=10)) == []


def test_no_length_of_a_later_priority_makes_up_for_the_first_but_a_value_does():
    first, second = (1, 6, {"priority": 1}), (900, 6, {"priority": 2})
    assert served(star(first, second, capacity=10)) == [0]
    assert served(star(first, (900, 6, {"priority": 2, "value": 2}), capacity=10)) == [1]


def test_work_of_no_value_is_done_only_if_all_else_is():
    spokes = (5, 1, {"value": 0}), (5, 6), (4, 6)
    assert served(star(*spokes, capacity=13)) == [0, 1, 2]
    assert served(star(*spokes, capacity=12)) == [1, 2]
    assert served(star(*spokes, capacity=11)) == [1]


def test_a_street_of_a_week_has_all_its_visits_or_none():
    spokes = (4, 6, {"visits": 2}), (9, 6, {"days": "Mon"})
    assert served(star(*spokes, capacity=10, week="Mon,Thu")) == [1]


def test_any_time_limit_ends_with_a_valid_plan():
    instance = town(5, side=8, capacity=40, fleet=Fleet(vehicles=(1, 1), best_effort=True))
    plan = hgap.solve(instance, time_limit=0.001, threads=1).plan
    assert hgap.check(plan) > 0
    assert plan.unserved


@pytest.mark.parametrize("has_matrix", [True, False])
def test_regions_bring_in_what_is_left_out_however_far_off(has_matrix, monkeypatch):
    monkeypatch.setattr(encoding, "MOST_TASKS_WHOLE", 5)
    monkeypatch.setattr(encoding, "MOST_LOCATIONS_WHOLE", 4000 if has_matrix else 5)
    monkeypatch.setattr(decomposition, "REGION_TASKS", 10)
    monkeypatch.setattr(decomposition, "REGION_LEFT_OUT", 10)
    grid = town(5, side=7, capacity=6, required=1, fleet=Fleet(vehicles=(1, 1), best_effort=True))
    streets = [replace(s, demand=1, value=9 if n % 7 else 10) for n, s in enumerate(grid.streets)]
    assert served(replace(grid, streets=streets)) == list(range(0, 84, 7))


def test_a_lock_on_the_only_vehicle_leaves_the_rest():
    instance = star((9, 6), (1, 6), capacity=10)
    locked = with_lock(hgap.solve(instance, BRIEF, threads=1).plan, 0, True)
    assert served(instance, start=locked) == [0]


def test_the_other_visit_of_a_locked_street_comes_first_or_is_asked_for():
    week = star((1, 6, {"visits": 2}), capacity=10, week="Mon,Thu")
    locked = with_lock(hgap.solve(week, BRIEF, threads=1).plan, 0, True)
    rival = Street("hub", "far", 900, 6, days="Thu")
    assert served(replace(week, streets=(*week.streets, rival)), like=locked) == [0, 0]
    pinned = replace(rival, route="East", days="Thu")
    both = replace(week, streets=(*week.streets, pinned))
    east = hgap.solve(both, BRIEF, threads=1).plan.routes[0]
    monday = replace(locked.routes[0], number=2)
    with pytest.raises(NoPlanError, match="no room was found for the others"):
        served(both, like=hgap.Plan(both, (replace(east, locked=True), monday)))
