"""Turn a giant tour into routes that the fleet has vehicles for."""

import numpy as np

from hgap.jit.arrays import UNLIMITED
from hgap.solver.kernels.problem import (
    Problem,
    Solution,
    Stops,
    links,
    measure,
    route_bounds,
    scored,
)
from hgap.solver.kernels.split import Cuts, partition
from hgap.solver.search.regrouping import gathered, has_pins

_HALVINGS = 8


def fit(problem: Problem, tour: Stops, cuts: Cuts, floor: int = 0) -> Solution:
    """MD-Partition within the vehicle counts, and with each pin's tasks brought together.

    If the tour needs more vehicles than there are, the routes share the excess load and time
    evenly, for the search to work off.
    """
    schedule = partition(problem, tour, cuts, 0)
    if problem.vehicles.min() >= problem.tasks and not problem.balance and not has_pins(problem):
        return scored(problem, schedule)
    if _too_many(problem, schedule):
        schedule = _stretched(problem, tour, cuts)
    if problem.balance:
        schedule = _evened(problem, tour, cuts, schedule)
    if has_pins(problem):
        schedule = gathered(problem, schedule)
    return scored(problem, share_depots(problem, schedule), floor)


def _too_many(problem: Problem, schedule: Stops) -> bool:
    return bool(np.count_nonzero(schedule >= problem.first_depot) > problem.vehicles.sum())


def _stretched(problem: Problem, tour: Stops, cuts: Cuts) -> Stops:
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
        schedule = partition(looser, tour, cuts, 4 * problem.no_path)
        if not _too_many(problem, schedule):
            return schedule
        if stretch > 1e6:
            return np.insert(schedule[schedule < problem.first_depot], 0, schedule[0])
        stretch = 2 * stretch + 0.01


def _evened(problem: Problem, tour: Stops, cuts: Cuts, schedule: Stops) -> Stops:
    """Find, by halving, the shortest shift that the vehicles suffice for."""
    low, high = 0, min(problem.shift, int(measure(problem, schedule)[1].max()))
    for _ in range(_HALVINGS):
        shift = (low + high) // 2
        shorter = partition(problem._replace(shift=shift), tour, cuts, 0)
        if _too_many(problem, shorter):
            low = shift
        else:
            high, schedule = shift, shorter
    return schedule


def share_depots(problem: Problem, schedule: Stops) -> Stops:
    """Give each route the nearest depot with a vehicle left. Those with most to lose go first."""
    bounds = route_bounds(problem, schedule)
    starts, depots = bounds[:-1], np.arange(problem.first_depot, len(problem.entry))
    outward = links(problem, depots, schedule[starts + 1, None])
    costs = outward + links(problem, schedule[bounds[1:] - 1, None], depots)
    left, schedule = problem.vehicles.copy(), schedule.copy()
    for route in np.argsort(-np.ptp(costs, axis=1), kind="stable"):
        depot = np.where(left > 0, costs[route], UNLIMITED).argmin()
        schedule[starts[route]] = depots[depot]
        left[depot] -= 1
    return schedule
