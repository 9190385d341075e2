"""The local search ends where no move improves, with M1 to M6 written out anew on plain lists."""

import itertools

import numpy as np
import pytest

from hgap.solver.kernels.rng import new_rng
from hgap.solver.kernels.split import new_cuts
from hgap.solver.paper.moves import new_layout
from hgap.solver.paper.population import evolve, fill_at_random, new_population
from tests.solver.making import encoded, route_cost, town


def turned(tasks):
    return map(list, itertools.product(*((task, task ^ 1) for task in tasks)))


def inverse(tasks):
    return [task ^ 1 for task in reversed(tasks)]


def within(route):
    for i, j in itertools.combinations(range(len(route) + 1), 2):
        yield [route[:i] + inverse(route[i:j]) + route[j:]]
    for i, j, k, m in itertools.combinations_with_replacement(range(len(route) + 1), 4):
        if 0 < max(j - i, m - k) <= 2:
            for one, other in itertools.product(turned(route[i:j]), turned(route[k:m])):
                yield [route[:i] + other + route[j:k] + one + route[m:]]


def between(a, b):
    for i, j in itertools.product(range(len(a) + 1), range(len(b) + 1)):
        if i and j:
            yield [a[:i] + b[j:], b[:j] + a[i:]]
            yield [a[:i] + inverse(b[:j]), inverse(a[i:]) + b[j:]]
        for m, n in itertools.product(range(3), repeat=2):
            for one, other in itertools.product(turned(a[i : i + m]), turned(b[j : j + n])):
                yield [a[:i] + other + a[i + m :], b[:j] + one + b[j + n :]]


@pytest.mark.parametrize("seed", range(4))
def test_no_move_improves_what_the_search_leaves(seed):
    problem, go = encoded(town(seed, capacity=15)).problem, np.zeros(1, bool)
    population, cuts, layout = new_population(problem, 4), new_cuts(problem), new_layout(problem)
    fill_at_random(problem, population, cuts, new_rng(seed), go)
    evolve(problem, population, cuts, layout, 1.0, 1, new_rng(seed), go)
    visits = layout.visits[: layout.size[0]]
    ends = np.flatnonzero(visits >= problem.first_depot).reshape(-1, 2)
    routes = [(visits[a], visits[a + 1 : b].tolist()) for a, b in ends if b > a + 1]
    assert len(routes) > 2
    for group in [*itertools.combinations(routes, 1), *itertools.combinations(routes, 2)]:
        depots, old = zip(*group, strict=True)
        cost = sum(map(route_cost, [problem] * 2, depots, old))
        for new in within(*old) if len(old) == 1 else between(*old):
            if all(problem.demand[route].sum() <= problem.capacity for route in new):
                assert sum(map(route_cost, [problem] * 2, depots, new)) >= cost, (old, new)
