"""Limits a little above what a known plan needs."""

import math
import random
from dataclasses import replace

import pytest

from hgap.model import Fleet, Params, check
from hgap.solver import solve
from hgap.solver.search.construction import first_solution
from hgap.solver.search.goals import Goal
from tests.solver.making import encoded, town


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_deadlines_and_a_shift_just_above_a_known_plan_are_met(seed):
    grid, rng = town(seed, side=7, capacity=None), random.Random(seed)
    streets = [replace(street, priority=rng.choice([1, 2, 2, 3, 3])) for street in grid.streets]
    loose = replace(grid, streets=streets, fleet=Fleet(vehicles=(2, 2), objective="priority"))
    known = solve(loose, Params(ni=300, nr=0), threads=1).plan
    deadlines = {priority: math.ceil(1.02 * time) for priority, time in known.finished.items()}
    fleet = Fleet(vehicles=(2, 2), deadline=deadlines, shift=math.ceil(1.02 * known.makespan))
    tight = replace(loose, fleet=fleet)
    assert first_solution(Goal.total(encoded(tight))).score.violation

    plan = solve(tight, Params(ni=1000, nr=0), seed=9, threads=1).plan
    check(plan)
    assert all(plan.finished[priority] <= due for priority, due in deadlines.items())
