"""Passes that were made earlier in the shift."""

from dataclasses import replace

import pytest

import hgap
from hgap.io import read_project
from hgap.model import Fleet, Instance, InvalidPlanError, Move, Plan, Stop, Street, check, drive
from hgap.model.roads.street import with_stops
from hgap.model.stops import unserved

THERE, BACK = (0, True), (0, False)


def lane(**fields):
    return Instance([Street("A", "B", 10, 1, **fields)], ["A"])


def plan_of(instance, there, back):
    return Plan(instance, (drive(instance, "A", [Move(there, *THERE), Move(back, *BACK)]),))


@pytest.mark.parametrize(
    ("fields", "arcs"),
    [
        ({"both_sides": True, "done": (0,)}, [(1,)]),
        ({"passes": 4, "done": (0, 2)}, [(1,), (1,)]),
        ({"passes": 3, "done": (0, 1)}, [(0, 1)]),
        ({"passes": 3, "done": (2,)}, [(0,), (1,)]),
        ({"passes": 2, "done": (0, 1), "required": False}, []),
        ({"passes": 2, "done": (0, 1)}, [(0,), (1,)]),
    ],
)
def test_the_passes_that_are_left(fields, arcs):
    instance = lane(**fields)
    assert [task.arcs for task in instance.tasks] == arcs
    assert instance.passes == (len(arcs),)


def test_the_side_that_is_done_does_not_count_again():
    instance = lane(both_sides=True, done=(0,))
    assert check(plan_of(instance, "deadhead", "serve")) == 20
    with pytest.raises(InvalidPlanError, match="direction that was done"):
        check(plan_of(instance, "serve", "deadhead"))


def test_a_kerb_that_is_done_takes_its_demand_with_it():
    street = Street("A", "B", 10, demand_left=3, demand_right=5, done=(0,))
    instance = Instance([street], ["A"], fleet=Fleet(one_side=True))
    assert [(task.arcs, task.demand) for task in instance.tasks] == [((1,), 3)]


def test_stops_that_are_done_are_not_said_to_be_left_out():
    stops = Stop(demand=1, required=False, done=True), Stop(demand=2), Stop(required=False)
    begun = with_stops(Street("A", "B", 10), stops)
    finished = with_stops(Street("B", "C", 10, required=False, done=(0,)), [Stop(demand=1)])
    assert [one.stop for one in unserved(Instance([begun, finished], ["A"]))] == [stops[2]]


def test_a_project_keeps_what_is_done(tmp_path):
    point = Stop(at="B", listed=True, required=False, done=True)
    instance = replace(lane(passes=4, done=(0, 2)), stops=(point,))
    hgap.write(instance, tmp_path / "rest.json")
    assert '"format":7' in (tmp_path / "rest.json").read_text()
    assert read_project(tmp_path / "rest.json").instance == instance
