"""MD-Partition: cut a giant tour into routes, each from its best depot."""

from typing import NamedTuple

import numpy as np

from hgap.jit import inline, kernel, step
from hgap.jit.arrays import UNLIMITED, Ints, signed
from hgap.solver.kernels.problem import Problem, Visits, best_site, has_sites, travel_cost


class Cuts(NamedTuple):
    """The labels of the auxiliary graph: the cheapest way to serve each prefix of the tour."""

    cost: Ints
    start: Ints
    """Where the last route of that prefix starts."""
    depot: Ints
    along: Ints
    """The cost of the tour itself, up to and with each task."""
    to_beat: Ints
    """By depot: the best start so far from which one route can finish the tour."""


def new_cuts(problem: Problem) -> Cuts:
    cost, start, depot, along = np.zeros((4, problem.tasks + 1), np.int64)
    return Cuts(cost, start, depot, along, np.zeros(len(problem.available), np.int64))


@step
def md_partition(problem: Problem, tour: Visits, cuts: Cuts, route_charge: int) -> int:
    """Label the auxiliary graph by Bellman's algorithm, and give the least cost.

    It is optimal under capacity and shift. With sites, a route unloads when the next task does not
    fit. Vehicle counts are ignored, but a charge on each route makes them fewer.
    """
    along = 0
    for position in range(len(tour)):
        along += problem.service[tour[position]]
        if position:
            along += travel_cost(problem, tour[position - 1], tour[position])
        cuts.along[position], cuts.cost[position + 1] = along, UNLIMITED
    for depot in range(len(problem.available)):
        cuts.to_beat[depot] = UNLIMITED
    for start in range(len(tour)):
        for depot in range(len(problem.available)):
            visit = problem.first_depot + depot
            lead = (
                travel_cost(problem, visit, tour[start])
                + problem.service[tour[start]]
                - cuts.along[start]
            )
            if problem.available[depot] and cuts.cost[start] + lead < cuts.to_beat[depot]:
                finished = _extend(problem, tour, cuts, start, visit, lead, route_charge)
                if finished and problem.shift == UNLIMITED:
                    cuts.to_beat[depot] = cuts.cost[start] + lead
    return cuts.cost[len(tour)]


@inline
def _extend(
    problem: Problem, tour: Visits, cuts: Cuts, start: int, depot: int, lead: int, route_charge: int
) -> bool:
    """Relax every route from one start and depot. Say whether one reaches the tour's end."""
    load = 0
    for end in range(start, len(tour)):
        visit = tour[end]
        load += problem.demand[visit]
        if load > problem.capacity and end > start:
            if not has_sites(problem):
                return False
            last = tour[end - 1]
            lead += best_site(problem, last, visit)[0] - travel_cost(problem, last, visit)
            load = problem.demand[visit]
        cost = lead + cuts.along[end]
        if cost > problem.shift and end > start:
            return False
        unloads = has_sites(problem) and load > 0
        cost += (
            best_site(problem, visit, depot)[0] if unloads else travel_cost(problem, visit, depot)
        )
        label = cuts.cost[start] + cost + route_charge
        if cost > problem.shift:
            # Only a lone task may break the shift, and only if nothing else serves it.
            label = label + problem.no_path if end == start else UNLIMITED
        if label < cuts.cost[end + 1]:
            cuts.cost[end + 1], cuts.start[end + 1], cuts.depot[end + 1] = label, start, depot
    return True


@step
def write_solution(problem: Problem, tour: Visits, cuts: Cuts, solution: Visits) -> int:
    """Write the routes that `md_partition` chose, and give the solution's length."""
    # The labels lead backwards, so first note at each route's start where it ends.
    end = len(tour)
    while end:
        cuts.along[cuts.start[end]] = end
        end = cuts.start[end]
    size = start = 0
    while start < len(tour):
        end = cuts.along[start]
        depot = solution[size] = cuts.depot[end]
        size, load = size + 1, 0
        for position in range(start, end):
            visit = solution[size] = tour[position]
            size, load = size + 1, load + problem.demand[visit]
            last = position + 1 == end
            following = depot if last else signed(tour[position + 1])
            full = last or load + problem.demand[following] > problem.capacity
            if has_sites(problem) and load and full:
                solution[size] = best_site(problem, visit, following)[1]
                size, load = size + 1, 0
        start = end
    return size


@kernel
def partition(problem: Problem, tour: Visits, cuts: Cuts, route_charge: int) -> Visits:
    """The solution of a giant tour."""
    solution = np.empty(3 * len(tour), np.uint32)
    md_partition(problem, tour, cuts, route_charge)
    return solution[: write_solution(problem, tour, cuts, solution)]
