"""The arrays that every kernel works on.

A *stop* is anything that a route visits, by number. With n tasks:

- 2t and 2t + 1 are the two directions of task t, so `stop ^ 1` is the inverse. A task that has
  only one direction has it twice, which spares the kernels a special case.
- the unloading sites follow from `first_site` = 2n, and the depots from `first_depot`.

A stop is entered at one *point* and left at another. Points index the table of deadhead costs:
they are junctions, or directed streets where turns have costs or bans.

A *giant tour* is an array of task stops. A *schedule* is a whole plan in one array: each route's
depot, and then its other stops.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit import inline, kernel
from hgap.jit.arrays import UNLIMITED, Ints, signed
from hgap.solver.kernels.soft_constraints import Steering, steering_price

Stops = NDArray[np.uint32]


class Problem(NamedTuple):
    """An instance in integers."""

    deadhead: NDArray[Any]
    """[from point, to point]; int32 where that is safe.

    On a network that is too large for that, there is a row of the ways from each site and depot,
    and then a row of the ways to each.
    """
    ahead: Ints | None
    """Only on such a network. By task stop: the way to the task that follows it in the schedule
    at hand, or would if its route were turned round. No other link between tasks is known."""
    entry: Stops
    exit: Stops
    service: Ints
    """By stop: the cost of serving, or of unloading."""
    surcharge: Ints
    """By stop: how much more serving costs than driving by. No insertion is cheaper."""
    demand: Ints
    """By stop."""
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
    steering: Steering | None = None


class Score(NamedTuple):
    """Orders schedules, best first."""

    excess: int
    """By how much it breaks the rules. A valid plan has 0."""
    longest: int
    """0 unless routes are balanced."""
    cost: int
    """With the prices that only steer."""


class Solution(NamedTuple):
    score: Score
    schedule: Stops


@inline
def link(problem: Problem, stop: int, following: int) -> int:
    """The deadhead cost between two stops."""
    return _link(problem, problem.ahead, stop, following)


@inline
def _link(problem: Problem, ahead: Ints | None, stop: int, following: int) -> int:
    # numba drops the other branch, so a whole table pays nothing for this.
    if ahead is None:
        return signed(problem.deadhead[problem.exit[stop], problem.entry[following]])
    if stop >= problem.first_site:
        return signed(problem.deadhead[signed(stop) - problem.first_site, problem.entry[following]])
    if following >= problem.first_site:
        # The rows of the ways home are the last.
        return signed(problem.deadhead[signed(following) - len(problem.entry), problem.exit[stop]])
    return signed(ahead[stop])


def links(problem: Problem, stops: NDArray[Any], following: NDArray[Any]) -> Ints:
    """`link` for arrays of stops, which are broadcast together."""
    table, costs = problem.deadhead, problem.ahead
    if costs is None:
        costs = table[problem.exit[stops], problem.entry[following]]
    else:
        stops, following = np.broadcast_arrays(stops.astype(np.int64), following.astype(np.int64))
        leaves, comes = stops >= problem.first_site, following >= problem.first_site
        costs = costs[np.where(leaves, 0, stops)]
        costs[comes] = table[following[comes] - len(problem.entry), problem.exit[stops[comes]]]
        costs[leaves] = table[stops[leaves] - problem.first_site, problem.entry[following[leaves]]]
    return costs.astype(np.int64, copy=False)


@inline
def has_sites(problem: Problem) -> bool:
    return problem.first_site < problem.first_depot


@inline
def best_site(problem: Problem, stop: int, following: int) -> tuple[int, int]:
    """The cheapest way between two stops that unloads on the way: its cost and its site."""
    least, best = UNLIMITED, problem.first_site
    for site in range(problem.first_site, problem.first_depot):
        cost = link(problem, stop, site) + problem.service[site] + link(problem, site, following)
        if cost < least:
            least, best = cost, site
    return least, best


def scored(problem: Problem, schedule: Stops, floor: int = 0) -> Solution:
    """Recompute a schedule's score from nothing."""
    excess, costs = measure(problem, schedule)
    longest = int(costs.max(initial=floor)) if problem.balance else 0
    cost = int(costs.sum()) + steered(problem, schedule)
    return Solution(Score(sum(excess.tolist()), longest, cost), schedule)


def steered(problem: Problem, schedule: Stops) -> int:
    """The part of a schedule's score that its steering adds."""
    if problem.steering is None:
        return 0
    return steering_price(problem.steering, schedule, problem.first_depot)


def giant_tour(problem: Problem, schedule: Stops) -> Stops:
    return schedule[schedule < problem.first_site]


def route_numbers(problem: Problem, schedule: Stops) -> Ints:
    """By position: its route, from 0."""
    return np.cumsum(schedule >= problem.first_depot) - 1


def route_bounds(problem: Problem, schedule: Stops) -> Ints:
    """Where each route starts in a schedule, and where the last one ends."""
    return np.append(np.flatnonzero(schedule >= problem.first_depot), len(schedule))


@kernel
def measure(problem: Problem, schedule: Stops) -> tuple[Ints, Ints]:
    """The excess and the cost of each route."""
    excesses, costs = np.empty(len(schedule), np.int64), np.empty(len(schedule), np.int64)
    used = np.zeros(len(problem.vehicles), np.int64)
    routes = position = 0
    while position < len(schedule):
        depot = last = schedule[position]
        position += 1
        excess = cost = load = 0
        home = False
        while not home:
            home = position == len(schedule) or schedule[position] >= problem.first_depot
            stop = depot if home else schedule[position]
            position += not home
            deadhead = link(problem, last, stop)
            if deadhead >= problem.no_path:
                excess += problem.no_path
            cost += deadhead + problem.service[stop]
            load += problem.demand[stop]
            if stop >= problem.first_site:
                excess += max(0, load - problem.capacity)
                load = 0
            last = stop
        used[depot - problem.first_depot] += 1
        if used[depot - problem.first_depot] > problem.vehicles[depot - problem.first_depot]:
            excess += problem.no_path
        excesses[routes], costs[routes] = excess + max(0, cost - problem.shift), cost
        routes += 1
    return excesses[:routes], costs[:routes]
