"""Each move's predicted change in cost equals a full recomputation."""

import itertools
from copy import deepcopy

import numpy as np
import pytest

from hgap.jit.arrays import UNLIMITED
from hgap.solver.kernels.split import new_cuts, partition
from hgap.solver.paper import moves
from hgap.solver.paper.local_search import EXCHANGES, lay_out
from tests.solver.making import callable_step, encoded, route_cost, shuffled_tour, town

LAY_OUT = callable_step(lay_out)
EXCHANGE = callable_step(moves.exchange_change), callable_step(moves.exchange)
REVERSAL = callable_step(moves.reversal_change), callable_step(moves.reverse)
CROSSING = callable_step(moves.crossing_change), callable_step(moves.cross_routes)


@pytest.fixture(params=[0, 0.8], ids=["two-way", "one-way"])
def setting(request):
    problem = encoded(town(5, capacity=16, one_way=request.param)).problem
    layout = moves.new_layout(problem)
    LAY_OUT(problem, partition(problem, shuffled_tour(problem, 2), new_cuts(problem), 0), layout)
    return problem, layout, np.flatnonzero(layout.visits[: layout.size[0]] < problem.first_depot)


def full_cost(problem, layout):
    visits = layout.visits[: layout.size[0]]
    assert sorted(visits[visits < problem.first_depot] // 2) == [*range(problem.tasks)]
    total = 0
    for start, end in np.flatnonzero(visits >= problem.first_depot).reshape(-1, 2):
        assert visits[start] == visits[end]
        assert problem.demand[visits[start:end]].sum() <= problem.capacity
        total += route_cost(problem, visits[start], visits[start + 1 : end])
    return total


def verify(problem, layout, move, all_arguments):
    (predict, make), before, made = move, full_cost(problem, layout), 0
    for arguments in all_arguments:
        change = predict(problem, layout, *arguments)
        if change != UNLIMITED:
            after = deepcopy(layout)
            make(problem, after, *arguments)
            assert full_cost(problem, after) - before == change, arguments
            made += 1
    assert made > 15


@pytest.mark.parametrize(("a", "b"), EXCHANGES, ids=["M1", "M2", "M3", "M4", "M5"])
@pytest.mark.slow
def test_exchanges(setting, a, b):
    problem, layout, tasks = setting
    places = tasks if b else np.union1d(tasks, tasks + 1)
    verify(problem, layout, EXCHANGE, ((f, a, g, b) for f in tasks for g in places))


def test_two_opt_within_a_route(setting):
    problem, layout, tasks = setting
    pairs = itertools.combinations_with_replacement(tasks, 2)
    verify(
        problem, layout, REVERSAL, (p for p in pairs if layout.first[p[0]] == layout.first[p[1]])
    )


@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.slow
def test_two_opt_between_routes(setting, inverse):
    problem, layout, tasks = setting
    pairs = itertools.combinations(tasks, 2)
    apart = ((f, g, inverse) for f, g in pairs if layout.first[f] != layout.first[g])
    verify(problem, layout, CROSSING, apart)
