"""The arrays that every kernel works on.

A *visit* is anything that a route visits, by number. With n tasks:

- 2t and 2t + 1 are the two directions of task t, so `visit ^ 1` is the inverse. A task that has
  only one direction has it twice, which spares the kernels a special case.
- the unloading sites follow from `first_site` = 2n, and the depots from `first_depot`.

A visit is entered at one *location* and left at another. Points index the table of deadhead costs:
they are junctions, or directed streets where turns have costs or bans.

A *giant tour* is an array of task visits. A *solution* is a whole plan in one array: each route's
depot, and then its other visits.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit import inline, kernel
from hgap.jit.arrays import UNLIMITED, Ints, signed
from hgap.solver.kernels.soft_constraints import SoftConstraints, steering_penalty

Visits = NDArray[np.uint32]


class Problem(NamedTuple):
    """An instance in integers."""

    matrix: NDArray[Any]
    """[from location, to location]; int32 where that is safe.

    On a network that is too large for that, there is a row of the ways from each site and depot,
    and then a row of the ways to each.
    """
    ahead: Ints | None
    """Only on such a network. By task visit: the way to the task that follows it in the solution
    at hand, or would if its route were turned round. No other leg between tasks is known."""
    entry: Visits
    exit: Visits
    service: Ints
    """By visit: the cost of serving, or of unloading."""
    surcharge: Ints
    """By visit: how much more serving costs than driving by. No insertion is cheaper."""
    demand: Ints
    """By visit."""
    vehicles: Ints
    """By depot, from 0."""
    tasks: int
    first_site: int
    first_depot: int
    capacity: int
    shift: int
    no_path: int
    """The deadhead cost where there is no way; above any detour."""
    balance: bool
    """The longest route counts before the total."""
    soft: SoftConstraints | None = None


class Score(NamedTuple):
    """Orders solutions, best first."""

    violation: int
    """By how much it breaks the rules. A valid plan has 0."""
    longest: int
    """0 unless routes are balanced."""
    cost: int
    """With the prices that only steer."""


class Individual(NamedTuple):
    score: Score
    solution: Visits


@inline
def travel_cost(problem: Problem, visit: int, following: int) -> int:
    """The deadhead cost between two visits."""
    return _travel_cost(problem, problem.ahead, visit, following)


@inline
def _travel_cost(problem: Problem, ahead: Ints | None, visit: int, following: int) -> int:
    # numba drops the other branch, so a whole table pays nothing for this.
    if ahead is None:
        return signed(problem.matrix[problem.exit[visit], problem.entry[following]])
    if visit >= problem.first_site:
        return signed(problem.matrix[signed(visit) - problem.first_site, problem.entry[following]])
    if following >= problem.first_site:
        # The rows of the ways home are the last.
        return signed(problem.matrix[signed(following) - len(problem.entry), problem.exit[visit]])
    return signed(ahead[visit])


def travel_costs(problem: Problem, visits: NDArray[Any], following: NDArray[Any]) -> Ints:
    """`travel_cost` for arrays of visits, which are broadcast together."""
    table, costs = problem.matrix, problem.ahead
    if costs is None:
        costs = table[problem.exit[visits], problem.entry[following]]
    else:
        visits, following = np.broadcast_arrays(visits.astype(np.int64), following.astype(np.int64))
        leaves, comes = visits >= problem.first_site, following >= problem.first_site
        costs = costs[np.where(leaves, 0, visits)]
        costs[comes] = table[following[comes] - len(problem.entry), problem.exit[visits[comes]]]
        costs[leaves] = table[visits[leaves] - problem.first_site, problem.entry[following[leaves]]]
    return costs.astype(np.int64, copy=False)


@inline
def has_sites(problem: Problem) -> bool:
    return problem.first_site < problem.first_depot


@inline
def best_site(problem: Problem, visit: int, following: int) -> tuple[int, int]:
    """The cheapest way between two visits that unloads on the way: its cost and its site."""
    least, best = UNLIMITED, problem.first_site
    for site in range(problem.first_site, problem.first_depot):
        cost = (
            travel_cost(problem, visit, site)
            + problem.service[site]
            + travel_cost(problem, site, following)
        )
        if cost < least:
            least, best = cost, site
    return least, best


def scored(problem: Problem, solution: Visits, floor: int = 0) -> Individual:
    """Recompute a solution's score from nothing."""
    violation, costs = measure(problem, solution)
    longest = int(costs.max(initial=floor)) if problem.balance else 0
    cost = int(costs.sum()) + steered(problem, solution)
    return Individual(Score(sum(violation.tolist()), longest, cost), solution)


def steered(problem: Problem, solution: Visits) -> int:
    """The part of a solution's score that its soft adds."""
    if problem.soft is None:
        return 0
    return steering_penalty(problem.soft, solution, problem.first_depot)


def giant_tour(problem: Problem, solution: Visits) -> Visits:
    return solution[solution < problem.first_site]


def route_numbers(problem: Problem, solution: Visits) -> Ints:
    """By position: its route, from 0."""
    return np.cumsum(solution >= problem.first_depot) - 1


def route_bounds(problem: Problem, solution: Visits) -> Ints:
    """Where each route starts in a solution, and where the last one ends."""
    return np.append(np.flatnonzero(solution >= problem.first_depot), len(solution))


@kernel
def measure(problem: Problem, solution: Visits) -> tuple[Ints, Ints]:
    """The violation and the cost of each route."""
    excesses, costs = np.empty(len(solution), np.int64), np.empty(len(solution), np.int64)
    used = np.zeros(len(problem.vehicles), np.int64)
    routes = position = 0
    while position < len(solution):
        depot = last = solution[position]
        position += 1
        violation = cost = load = 0
        home = False
        while not home:
            home = position == len(solution) or solution[position] >= problem.first_depot
            visit = depot if home else solution[position]
            position += not home
            deadhead = travel_cost(problem, last, visit)
            if deadhead >= problem.no_path:
                violation += problem.no_path
            cost += deadhead + problem.service[visit]
            load += problem.demand[visit]
            if visit >= problem.first_site:
                violation += max(0, load - problem.capacity)
                load = 0
            last = visit
        used[depot - problem.first_depot] += 1
        if used[depot - problem.first_depot] > problem.vehicles[depot - problem.first_depot]:
            violation += problem.no_path
        excesses[routes], costs[routes] = violation + max(0, cost - problem.shift), cost
        routes += 1
    return excesses[:routes], costs[:routes]
