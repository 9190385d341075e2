"""Turn a giant tour of a basic problem into routes that the fleet has vehicles for."""

import numpy as np

from hgap.jit.arrays import UNLIMITED
from hgap.solver.kernels.problem import (
    Problem,
    Visits,
    route_bounds,
    route_numbers,
    successors,
    travel_costs,
)
from hgap.solver.kernels.soft_constraints import SoftConstraints
from hgap.solver.kernels.split import Cuts, partition
from hgap.solver.search.drafts import drafts_of, gathered, has_pins, solution_from

_HALVINGS = 8


def split_for_fleet(
    problem: Problem, soft: SoftConstraints | None, tour: Visits, cuts: Cuts, *, evenly: bool
) -> Visits:
    """MD-Partition within the vehicle counts, and with each pin's tasks brought together.

    If the tour needs more vehicles than there are, the routes share the overload and overtime
    evenly, for the search to work off.
    """
    solution = partition(problem, tour, cuts, 0)
    if _too_many(problem, solution):
        solution = _stretched(problem, tour, cuts)
    if evenly:
        solution = _evened(problem, tour, cuts, solution)
    if soft and has_pins(soft):
        drafts = gathered(soft, drafts_of(problem, solution), problem.available.sum())
        return _share_depots(problem, solution_from(problem, None, drafts))
    return (
        solution if problem.available.min() >= problem.tasks else _share_depots(problem, solution)
    )


def _too_many(problem: Problem, solution: Visits) -> bool:
    return bool(np.count_nonzero(solution >= problem.first_depot) > problem.available.sum())


def _stretched(problem: Problem, tour: Visits, cuts: Cuts) -> Visits:
    """The fewest routes, with capacity and shift stretched until they are few enough."""
    stretch = 0.0
    while True:
        capacity, shift = (
            min(UNLIMITED, limit + int((limit + 1) * stretch))
            for limit in (problem.capacity, problem.shift)
        )
        if problem.first_site < problem.first_depot:
            capacity = problem.capacity
        looser = problem._replace(capacity=capacity, shift=shift)
        solution = partition(looser, tour, cuts, 4 * problem.no_path)
        if not _too_many(problem, solution):
            return solution
        if stretch > 1e6:
            return np.insert(solution[solution < problem.first_depot], 0, solution[0])
        stretch = 2 * stretch + 0.01


def _evened(problem: Problem, tour: Visits, cuts: Cuts, solution: Visits) -> Visits:
    """Find, by halving, the shortest shift that the vehicles suffice for."""
    costs = (
        travel_costs(problem, solution, successors(problem, solution)) + problem.service[solution]
    )
    low, high = (
        0,
        min(problem.shift, int(np.bincount(route_numbers(problem, solution), costs).max())),
    )
    for _ in range(_HALVINGS):
        shift = (low + high) // 2
        shorter = partition(problem._replace(shift=shift), tour, cuts, 0)
        if _too_many(problem, shorter):
            low = shift
        else:
            high, solution = shift, shorter
    return solution


def _share_depots(problem: Problem, solution: Visits) -> Visits:
    """Give each route the nearest depot with a vehicle left. Those with most to lose go first."""
    bounds = route_bounds(problem, solution)
    starts, depots = bounds[:-1], np.arange(problem.first_depot, len(problem.entry))
    outward = travel_costs(problem, depots, solution[starts + 1, None])
    costs = outward + travel_costs(problem, solution[bounds[1:] - 1, None], depots)
    left, solution = problem.available.copy(), solution.copy()
    for route in np.argsort(-np.ptp(costs, axis=1), kind="stable"):
        depot = np.where(left > 0, costs[route], UNLIMITED).argmin()
        solution[starts[route]] = depots[depot]
        left[depot] -= 1
    return solution
