"""Cross two plans by the paper's order crossover, and measure how alike two plans are."""

import numpy as np

from hgap.jit import kernel
from hgap.jit.arrays import Ints
from hgap.solver.kernels.chromosomes import cross, order_crossover
from hgap.solver.kernels.problem import Problem, Visits, travel_cost
from hgap.solver.kernels.rng import Rng, below

_FEW_ROUTES = 4


@kernel
def crossover(problem: Problem, first: Visits, second: Visits, rng: Rng) -> Visits:
    """A giant tour with the first solution's routes round some task, and the second's elsewhere.

    The order of routes in a giant tour is free. Both parents list theirs outward from that task,
    so that the crossover mixes districts and leaves most routes whole.
    """
    child, taken = np.empty(problem.tasks, np.uint32), np.empty(problem.tasks, np.bool_)
    centre = below(rng, problem.first_site)
    one, ends = _outward(problem, first, centre)
    other, _ = _outward(problem, second, centre)
    if len(ends) < _FEW_ROUTES:
        cross(rng, one, other, child, taken)
        return child
    cut = ends[below(rng, len(ends) // 2)]
    # The crossover reads the second parent from the cut onwards.
    rolled = np.empty_like(other)
    for position in range(problem.tasks):
        rolled[(position + cut) % problem.tasks] = other[position]
    order_crossover(one, rolled, 0, cut - 1, child, taken)
    return child


@kernel
def _outward(problem: Problem, solution: Visits, centre: int) -> tuple[Visits, Ints]:
    """The giant tour with routes in order of their mean distance from a task, and their ends."""
    starts, away = np.empty(len(solution), np.int64), np.empty(len(solution))
    routes = 0
    for start in range(len(solution)):
        if solution[start] < problem.first_depot:
            continue
        end, total = start + 1, 0
        while end < len(solution) and solution[end] < problem.first_depot:
            total += travel_cost(problem, centre, solution[end])
            end += 1
        place, mean = routes, total / (end - start - 1)
        while place and away[place - 1] > mean:
            starts[place], away[place] = starts[place - 1], away[place - 1]
            place -= 1
        starts[place], away[place] = start, mean
        routes += 1
    tour, size = np.empty(problem.tasks, np.uint32), 0
    for route in range(routes):
        for visit in solution[starts[route] + 1 :]:
            if visit >= problem.first_depot:
                break
            if visit < problem.first_site:
                tour[size] = visit
                size += 1
        starts[route] = size
    return tour, starts[:routes]


@kernel
def difference(problem: Problem, one: Visits, other: Visits) -> float:
    """The share of tasks that the other solution parts from the task that follows them."""
    route_of = np.zeros(problem.tasks, np.int64)
    route = 0
    for visit in other:
        if visit < problem.first_site:
            route_of[visit >> 1] = route
        else:
            route += 1
    parted = 0
    for p in range(1, len(one)):
        if max(one[p - 1], one[p]) < problem.first_site:
            parted += route_of[one[p - 1] >> 1] != route_of[one[p] >> 1]
    return parted / problem.tasks
