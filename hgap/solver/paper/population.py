"""The paper's population, and one iteration of its main loop."""

from typing import NamedTuple

import numpy as np

from hgap.jit import inline, kernel, step
from hgap.jit.arrays import Flags, Ints
from hgap.solver.kernels.chromosomes import cross, double_swap, random_tour, two_different
from hgap.solver.kernels.problem import Problem, Visits
from hgap.solver.kernels.rng import Rng, uniform
from hgap.solver.kernels.split import Cuts, md_partition
from hgap.solver.paper.local_search import local_search
from hgap.solver.paper.moves import Layout

TRY_MAX = 10
NOBODY = -1


class Population(NamedTuple):
    """Chromosomes in order of increasing cost. A clone is one of equal cost, and there are none."""

    tours: Visits
    costs: Ints
    size: Ints
    child: Visits
    taken: Flags


def new_population(problem: Problem, ps: int) -> Population:
    return Population(
        np.zeros((ps, problem.tasks), np.uint32),
        np.zeros(ps, np.int64),
        np.zeros(1, np.int64),
        np.zeros(problem.tasks, np.uint32),
        np.zeros(problem.tasks, bool),
    )


@kernel
def evolve(
    problem: Problem,
    population: Population,
    cuts: Cuts,
    layout: Layout,
    rate: float,
    iterations: int,
    rng: Rng,
    halt: Flags,
) -> None:
    """Breed children one by one, and give each a place in the population."""
    child = population.child
    for _ in range(iterations):
        if halt[0]:
            return
        first, second = two_different(rng, population.size[0])
        cross(rng, population.tours[first], population.tours[second], child, population.taken)
        cost = md_partition(problem, child, cuts, 0)
        if uniform(rng) < rate:
            cost = local_search(problem, child, cuts, layout, halt)
        loser = max(two_different(rng, population.size[0]))
        if _clone_of(population, cost) not in (NOBODY, loser):
            double_swap(rng, child)
            md_partition(problem, child, cuts, 0)
            cost = local_search(problem, child, cuts, layout, halt)
        clone = _clone_of(population, cost)
        # A population of one has no tournament, and must not lose its best.
        if population.size[0] > 1 or cost <= population.costs[0]:
            _replace(population, loser if clone == NOBODY else clone, cost)


@kernel
def admit(problem: Problem, population: Population, cuts: Cuts) -> bool:
    """Add the child, unless it is a clone."""
    cost = md_partition(problem, population.child, cuts, 0)
    if _clone_of(population, cost) != NOBODY:
        return False
    population.size[0] += 1
    _replace(population, population.size[0] - 1, cost)
    return True


@kernel
def fill_at_random(
    problem: Problem, population: Population, cuts: Cuts, rng: Rng, halt: Flags
) -> None:
    """Try to fill each free place with a random chromosome."""
    for _ in range(len(population.costs) - population.size[0]):
        for _ in range(TRY_MAX):
            random_tour(rng, population.child)
            if halt[0] or admit(problem, population, cuts):
                break


def keep_every_other(population: Population) -> None:
    """Keep the first, the third, and so on."""
    size = population.size[0]
    kept = population.size[0] = (size + 1) // 2
    population.tours[:kept] = population.tours[:size:2]
    population.costs[:kept] = population.costs[:size:2]


@inline
def _clone_of(population: Population, cost: int) -> int:
    for rank in range(population.size[0]):
        if population.costs[rank] == cost:
            return rank
    return NOBODY


@inline
def _put(population: Population, rank: int, tour: Visits, cost: int) -> None:
    for position in range(len(tour)):
        population.tours[rank, position] = tour[position]
    population.costs[rank] = cost


@step
def _replace(population: Population, rank: int, cost: int) -> None:
    """Put the child in a chromosome's place, and restore the order."""
    tours, costs = population.tours, population.costs
    while rank > 0 and costs[rank - 1] > cost:
        _put(population, rank, tours[rank - 1], costs[rank - 1])
        rank -= 1
    while rank + 1 < population.size[0] and costs[rank + 1] < cost:
        _put(population, rank, tours[rank + 1], costs[rank + 1])
        rank += 1
    _put(population, rank, population.child, cost)
