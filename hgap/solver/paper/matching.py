"""Pair up locations at least cost: exactly for a few, and among near neighbours for many."""

import numpy as np

from hgap.jit import inline, kernel, step
from hgap.jit.arrays import UNLIMITED, Ints, signed
from hgap.solver.kernels.problem import Problem

_MOST_FOR_EXACT = 20
_NEIGHBOURS = 10


@inline
def gap(problem: Problem, location: int, other: int) -> int:
    return signed(problem.matrix[location, other])


def match(problem: Problem, locations: Ints) -> Ints:
    """For each of an even number of locations, the index of its partner."""
    if len(locations) <= _MOST_FOR_EXACT:
        return match_exactly(problem, locations)
    return match_neighbours(problem, locations)


@kernel
def match_exactly(problem: Problem, locations: Ints) -> Ints:
    """Dynamic programming over the subsets that are still to be paired."""
    everyone = (1 << len(locations)) - 1
    cost = np.full(everyone + 1, UNLIMITED)
    pair = np.empty(everyone + 1, np.int64)
    cost[0] = 0
    for paired in range(everyone):
        if cost[paired] == UNLIMITED:
            continue
        i = 0
        while paired >> i & 1:
            i += 1
        for j in range(i + 1, len(locations)):
            more = paired | 1 << i | 1 << j
            dearer = cost[paired] + gap(problem, locations[i], locations[j])
            if not paired >> j & 1 and dearer < cost[more]:
                cost[more], pair[more] = dearer, i * len(locations) + j
    partner = np.empty(len(locations), np.int64)
    while everyone:
        i, j = divmod(pair[everyone], len(locations))
        partner[i], partner[j] = j, i
        everyone ^= 1 << i | 1 << j
    return partner


@kernel
def match_neighbours(problem: Problem, locations: Ints) -> Ints:
    """Pair each location with the nearest free one, then swap partners while that pays."""
    partner = np.full(len(locations), -1)
    near = np.zeros((len(locations), _NEIGHBOURS), np.int64)
    costs = np.empty(_NEIGHBOURS, np.int64)
    for i in range(len(locations)):
        costs.fill(UNLIMITED)
        least, nearest = UNLIMITED, -1
        for j in range(len(locations)):
            cost = gap(problem, locations[i], locations[j])
            if j != i and cost < costs[-1]:
                keep_least(costs, near[i], cost, j)
            if j != i and partner[j] < 0 and cost < least:
                least, nearest = cost, j
        if partner[i] < 0:
            partner[i], partner[nearest] = nearest, i
    improved = True
    while improved:
        improved = False
        for i in range(len(locations)):
            for j in near[i]:
                k, m = partner[i], partner[j]
                a, b, c, d = locations[i], locations[k], locations[j], locations[m]
                old = _both_ways(problem, a, b) + _both_ways(problem, c, d)
                new = _both_ways(problem, a, c) + _both_ways(problem, b, d)
                if new < old:
                    partner[i], partner[j], partner[k], partner[m] = j, i, m, k
                    improved = True
    return partner


@inline
def _both_ways(problem: Problem, location: int, other: int) -> int:
    """One-way streets make gaps uneven, and swaps judged by one way could go round for ever."""
    return gap(problem, location, other) + gap(problem, other, location)


@step
def keep_least(costs: Ints, items: Ints, cost: int, item: int) -> None:
    """Put an item into a short list that is sorted by cost, and drop the dearest."""
    place = len(costs) - 1
    while place and costs[place - 1] > cost:
        costs[place], items[place] = costs[place - 1], items[place - 1]
        place -= 1
    costs[place], items[place] = cost, item
