"""Limits a little above what a known plan needs."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from hgap.model import Fleet, Params, check
from hgap.solver import solve
from hgap.solver.kernels.problem import vehicles_along
from hgap.solver.kernels.rules import DAY
from hgap.solver.search.construction import first_solution
from hgap.solver.search.goals import Goal
from hgap.solver.search.steps import steps_to
from tests.solver.every_rule import goal_under
from tests.solver.making import encoded, routes_of, town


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


@pytest.mark.parametrize("name", ["shift", "tips", "mixed fleet", "week", "points and turns"])
def test_a_step_leaves_out_what_may_wait_and_gives_it_back_last(name):
    instance = goal_under(name).encoding.instance
    streets = [replace(street, priority=1 + n % 3) for n, street in enumerate(instance.streets)]
    fleet = replace(instance.fleet, deadline={1: 120, 2: 200})
    goal = Goal.total(encoded(replace(instance, streets=streets, fleet=fleet)))
    problem, solution = goal.encoding.problem, first_solution(goal).solution
    step, priority = next(steps_to(goal)), goal.encoding.priority

    def days_of_tasks(visits):
        days = goal.rules.traits[vehicles_along(problem, visits), DAY]
        return {
            (v >> 1, day) for v, day in zip(visits, days, strict=True) if v < problem.first_site
        }

    part = step.part_of(solution)
    assert set(priority[part[part < problem.first_site]]) == {1}
    whole = step.completed(part, solution)
    assert days_of_tasks(whole) == days_of_tasks(solution)
    assert np.count_nonzero(whole < problem.first_site) == len(days_of_tasks(solution))
    for _, visits in routes_of(problem, whole):
        is_later = [priority[visit] != 1 for visit in visits if visit < problem.first_site]
        assert is_later == sorted(is_later)
