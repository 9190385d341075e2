"""Problems for kernel tests, and costs recomputed without any kernel."""

import itertools
import random

import numba
import numpy as np

from hgap.model import Fleet, Instance, Street
from hgap.solver.encoding.encoding import Encoding


def town(seed, *, side=4, depots=2, capacity=12, one_way=0.0, fleet=None, required=0.8):
    """A grid with random costs. Its outer streets are two-way, so that all can be reached."""
    rng, streets = random.Random(seed), []
    for x, y in itertools.product(range(side), repeat=2):
        for u, v in ((x + 1, y), (x, y + 1)):
            if max(u, v) < side:
                cost = rng.randint(1, 20)
                streets.append(
                    Street(
                        f"{x}.{y}",
                        f"{u}.{v}",
                        cost,
                        rng.randint(1, 5),
                        required=rng.random() < required,
                        one_way=min(x, y) > 0 and max(x, y) < side - 1 and rng.random() < one_way,
                    )
                )
    yards = rng.sample(sorted({street.tail for street in streets}), depots)
    return Instance(streets, yards, capacity, fleet=fleet or Fleet())


def encoded(instance, preferences=None):
    encoding = Encoding(instance, preferences=preferences)
    encoding.prepare(1, np.zeros(1, bool))
    return encoding


def shuffled_tour(problem, seed):
    rng = np.random.default_rng(seed)
    return (2 * rng.permutation(problem.tasks) + rng.integers(2, size=problem.tasks)).astype("u4")


def route_cost(problem, depot, visits):
    path = [depot, *visits, depot]
    legs = (problem.matrix[problem.exit[a], problem.entry[b]] for a, b in itertools.pairwise(path))
    return sum(map(int, legs)) + sum(int(problem.service[visit]) for visit in visits)


def routes_of(problem, solution):
    """(depot, visits) for each route."""
    starts = np.flatnonzero(solution >= problem.first_depot)
    return [(int(part[0]), part[1:].tolist()) for part in np.split(solution, starts[1:])]


def callable_step(step):
    """Steps have no entry from Python, so compile the same function with one."""
    return numba.njit(step.py_func)
