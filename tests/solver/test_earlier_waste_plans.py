"""Starting from, staying like and locking a plan with parts and visits."""

from dataclasses import replace

import pytest

from hgap import solve
from hgap.io import read_plan
from hgap.io.earlier_plan import read_earlier
from hgap.model import Fleet, Instance, Move, Params, Plan, Stop, Street, drive
from hgap.model.roads.street import turned, with_stops
from hgap.model.stops import stops_of
from tests.io.test_waste_solution import TABLE
from tests.waste_town import TOWN

QUICK = {"params": Params(ps=2, ni=20, nr=0), "threads": 1}


def two_rounds():
    """North serves the right kerb and a skip. South serves the left kerb and a school."""
    stops = [Stop(id="right", side="right", demand=1), Stop(id="left", side="left", demand=1)]
    stops.append(Stop(id="school", side="left", latest=900))
    skip = Stop(id="skip", at="B", listed=True, number=1)
    town = Instance(
        [with_stops(Street("A", "B", 100), stops)], ["A"], fleet=Fleet(one_side=True), stops=[skip]
    )
    north = drive(town, "A", [Move("serve", 0), Move.visit(0), Move("deadhead", 0, False)])
    south = drive(town, "A", [Move("deadhead", 0), Move("serve", 0, False, 1), Move.visit(1)])
    routes = replace(north, name="North", locked=True), replace(south, name="South", locked=True)
    return Plan(town, routes)


def rounds(plan):
    return {
        route.name: {stop.id for step in route.steps for stop in stops_of(plan.instance, step)}
        for route in plan.routes
    }


def test_a_search_starts_from_a_table_and_is_no_worse():
    assert solve(TOWN, start=read_plan(TOWN, TABLE), **QUICK).plan.cost <= 340


def test_a_search_stays_like_a_table_whose_parts_are_now_others():
    town = replace(TOWN, capacity=4)
    assert len(solve(town, like=read_earlier(town, TABLE), **QUICK).plan.routes) == 1


def test_locked_routes_keep_their_work_beside_a_new_point_on_a_street_that_was_turned():
    town = (plan := two_rounds()).instance
    crate = Stop(id="crate", at="B", listed=True)
    town = replace(town, streets=[turned(town.streets[0])], stops=[crate, *town.stops])
    found = rounds(solve(town, like=plan, **QUICK).plan)
    assert found == {"North": {"right", "skip"}, "South": {"left", "school"}, "": {"crate"}}


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_locked_route_finds_its_way_to_a_point_that_has_crossed_the_street(side):
    town = (plan := two_rounds()).instance
    *passed, school = town.streets[0].stops
    town = replace(
        town, streets=[with_stops(town.streets[0], [*passed, replace(school, side=side)])]
    )
    assert rounds(solve(town, like=plan, **QUICK).plan) == rounds(plan)
