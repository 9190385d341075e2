"""The arrays that every kernel works on.

A *visit* is anything that a route calls at, by number. With n tasks:

- 2t and 2t + 1 are the two directions of task t, so `visit ^ 1` is the inverse. A task that has
  only one direction has it twice, which spares the kernels a special case.
- The unloading sites follow from `first_site` = 2n.
- From `first_depot` on, each stands for a *vehicle*: one type, from one depot, on one day. It is
  left at the depot and entered at the route's end, and its service is what a route costs to use.

A visit is entered at one *location* and left at another. Locations index the matrix of travel
costs: they are junctions, or directed streets where turns have costs or bans. A *leg* leads from
one visit to the next.

A *giant tour* is an array of task visits. A *solution* is a whole plan in one array: each route's
vehicle, and then its other visits.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit import inline, kernel
from hgap.jit.arrays import UNLIMITED, Ints, signed

Visits = NDArray[np.uint32]


class Problem(NamedTuple):
    """The multi-depot capacitated arc routing problem, in integers. `Rules` holds all the rest."""

    matrix: NDArray[Any]
    """The travel cost, [from location, to location]; int32 where that is safe.

    On a network that is too large for that, there is a row of the costs from each site and depot,
    and then a row of the costs to each.
    """
    ahead: Ints | None
    """Only on such a network: the cost from each task visit to the task that follows it in the
    solution at hand, or would if its route were turned round. No other such leg is known."""
    entry: Visits
    exit: Visits
    service: Ints
    """The cost of each visit."""
    surcharge: Ints
    """How much more each visit costs than driving by. No insertion is cheaper."""
    demand: Ints
    """The load of each visit."""
    available: Ints
    """How many routes each vehicle may have, counting vehicles from 0."""
    tasks: int
    first_site: int
    first_depot: int
    capacity: int
    shift: int
    """The longest that a route may last, apart from waiting. Without `Rules`, that is its cost."""
    no_path: int
    """The travel cost where there is no path. It is above any detour."""


@inline
def travel_cost(problem: Problem, visit: int, following: int) -> int:
    return _travel_cost(problem, problem.ahead, visit, following)


@inline
def _travel_cost(problem: Problem, ahead: Ints | None, visit: int, following: int) -> int:
    # numba drops the other branch, so a whole matrix pays nothing for this.
    if ahead is None:
        return signed(problem.matrix[problem.exit[visit], problem.entry[following]])
    if visit >= problem.first_site:
        return signed(problem.matrix[signed(visit) - problem.first_site, problem.entry[following]])
    if following >= problem.first_site:
        # The rows of the costs home are the last.
        return signed(problem.matrix[signed(following) - len(problem.entry), problem.exit[visit]])
    return signed(ahead[visit])


def travel_costs(problem: Problem, visits: NDArray[Any], following: NDArray[Any]) -> Ints:
    """`travel_cost` for arrays of visits, which are broadcast together."""
    legs = np.empty((2, *np.broadcast(visits, following).shape), np.uint32)
    legs[0], legs[1] = visits, following
    return _travel_costs(problem, legs.reshape(2, -1)).reshape(legs.shape[1:])


@kernel
def _travel_costs(problem: Problem, legs: Visits) -> Ints:
    costs = np.empty(legs.shape[1], np.int64)
    for leg in range(len(costs)):
        costs[leg] = travel_cost(problem, legs[0, leg], legs[1, leg])
    return costs


@inline
def has_sites(problem: Problem) -> bool:
    return problem.first_site < problem.first_depot


@inline
def best_site(problem: Problem, visit: int, following: int) -> tuple[int, int]:
    """The cheapest way to unload between two visits: its cost and its site."""
    least, best = UNLIMITED, problem.first_site
    for site in range(problem.first_site, problem.first_depot):
        cost = travel_cost(problem, visit, site) + problem.service[site]
        cost += travel_cost(problem, site, following)
        if cost < least:
            least, best = cost, site
    return least, best


@inline
def onward_cost(problem: Problem, visit: int, following: int, unloads: bool) -> int:
    """The cost of going on to a visit, directly or by the best site."""
    if unloads:
        return best_site(problem, visit, following)[0]
    return travel_cost(problem, visit, following)


def giant_tour(problem: Problem, solution: Visits) -> Visits:
    return solution[solution < problem.first_site]


def route_numbers(problem: Problem, solution: Visits) -> Ints:
    """The index of the route that each position belongs to."""
    sizes = np.diff(route_bounds(problem, solution))
    return np.repeat(np.arange(len(sizes)), sizes)


def route_bounds(problem: Problem, solution: Visits) -> Ints:
    """Where each route starts in a solution, and where the last one ends."""
    return np.append(np.flatnonzero(solution >= problem.first_depot), len(solution))


def vehicles_along(problem: Problem, solution: Visits) -> Ints:
    """The vehicle, counted from 0, of the route that each position belongs to."""
    bounds = route_bounds(problem, solution)
    return np.repeat(solution[bounds[:-1]].astype(np.int64) - problem.first_depot, np.diff(bounds))


def successors(problem: Problem, solution: Visits) -> Visits:
    """The visit after each position. A route's last is followed by its vehicle's."""
    bounds, following = route_bounds(problem, solution), np.append(solution[1:], solution[:1])
    following[bounds[1:] - 1] = solution[bounds[:-1]]
    return following
