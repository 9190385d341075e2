"""Routes in the form that the annealer edits."""

from typing import NamedTuple

import numpy as np

from hgap.jit import inline, step
from hgap.jit.arrays import Flags, Ints, signed, unsigned
from hgap.solver.kernels.ledger import copy_account, paid_by, retally
from hgap.solver.kernels.problem import Problem, Visits, best_site, has_sites, travel_cost
from hgap.solver.kernels.soft_constraints import Ledger, new_ledger


class Routes(NamedTuple):
    """A row for each route: its depot, `size` visits, and its depot again. Empty rows are free."""

    visits: Visits
    size: Ints
    cost: Ints
    load: Ints
    overload: Ints
    """Summed over the route's trips."""
    used: Ints
    """By depot: its routes."""
    rows: Ints
    """No row from this one on is in use."""
    ledger: Ledger | None


class Changes(NamedTuple):
    """What one move has done so far."""

    removed: Visits
    touched: Visits
    touched_count: Ints
    is_touched: Flags


class Places(NamedTuple):
    """By task: where it is in the accepted routes."""

    route: Visits
    position: Visits
    load: Ints
    """On its route, up to and with it."""


class Penalties(NamedTuple):
    """What it costs to break a rule, for each unit."""

    overload: float
    overtime: float
    shift: int
    """Overtime starts here. When balancing, that is below the real shift."""


def new_places(problem: Problem) -> Places:
    route, position = np.zeros((2, problem.tasks), np.uint32)
    return Places(route, position, np.zeros(problem.tasks, np.int64))


def new_routes(problem: Problem) -> Routes:
    rows = problem.tasks + 1
    width = problem.tasks * (2 if problem.first_site < problem.first_depot else 1) + 5
    size, cost, load, overload = np.zeros((4, rows), np.int64)
    # Spare words keep the small arrays of two threads off one cache line.
    used = np.zeros(len(problem.vehicles) + 8, np.int64)
    visits = np.zeros((rows, width), np.uint32)
    ledger = None if problem.soft is None else new_ledger(problem.soft, rows)
    return Routes(visits, size, cost, load, overload, used, np.zeros(8, np.int64), ledger)


def new_changes(problem: Problem) -> Changes:
    removed, touched = np.zeros((2, problem.tasks + 16), np.uint32)
    return Changes(removed, touched, np.zeros(8, np.int64), np.zeros(problem.tasks + 64, bool))


@inline
def touch(changes: Changes, route: int) -> None:
    if not changes.is_touched[route]:
        changes.is_touched[route] = True
        changes.touched[changes.touched_count[0]] = route
        changes.touched_count[0] += 1


@inline
def price_of(routes: Routes, route: int, prices: Penalties) -> float:
    """A route's cost, with the rules that it breaks and its soft."""
    if routes.size[route] == 0:
        return 0.0
    cost = routes.cost[route]
    overtime = max(0, cost - prices.shift)
    cost += paid_by(routes.ledger, signed(route))
    return cost + prices.overload * routes.overload[route] + prices.overtime * overtime


@inline
def same_route(one: Routes, other: Routes, route: int) -> bool:
    if one.size[route] != other.size[route]:
        return False
    differences = 0
    for p in range(unsigned(one.size[route] + 1)):
        differences |= one.visits[route, p] ^ other.visits[route, p]
    return differences == 0


@inline
def resize(problem: Problem, routes: Routes, route: int, size: int) -> None:
    """Finish a change that may have left a route empty."""
    routes.size[route], routes.visits[route, size + 1] = size, routes.visits[route, 0]
    add_up(problem, routes, route)
    if routes.size[route] == 0:
        routes.used[routes.visits[route, 0] - problem.first_depot] -= 1


@inline
def copy_route(problem: Problem, source: Routes, target: Routes, route: int) -> None:
    if target.size[route]:
        target.used[target.visits[route, 0] - problem.first_depot] -= 1
    if source.size[route]:
        target.used[source.visits[route, 0] - problem.first_depot] += 1
    for p in range(unsigned(source.size[route] + 2)):
        target.visits[route, p] = source.visits[route, p]
    target.size[route], target.cost[route] = source.size[route], source.cost[route]
    target.load[route], target.overload[route] = source.load[route], source.overload[route]
    target.rows[0] = source.rows[0]
    copy_account(
        source.ledger, target.ledger, signed(route), source.visits[route], source.size[route]
    )


@step
def add_up(problem: Problem, routes: Routes, route: int) -> None:
    """Recompute a route's cost and load. With sites, first make it unload just where it must."""
    visits = routes.visits[route]
    if has_sites(problem):
        routes.size[route] = mend_unloads(problem, visits, routes.size[route])
    cost = load = trip = overload = 0
    for p in range(unsigned(routes.size[route] + 1)):
        visit = visits[p + unsigned(1)]
        cost += travel_cost(problem, visits[p], visit) + problem.service[visit]
        trip += problem.demand[visit]
        if visit >= problem.first_site:
            load, overload, trip = load + trip, overload + max(0, trip - problem.capacity), 0
    routes.cost[route], routes.load[route], routes.overload[route] = cost, load, overload
    depot = visits[0] - problem.first_depot
    retally(problem.soft, routes.ledger, signed(route), depot, visits, routes.size[route])


@step
def mend_unloads(problem: Problem, visits: Visits, size: int) -> int:
    """Drop the unloadings of an empty vehicle, and unload before coming home."""
    kept = load = 0
    for p in range(1, size + 1):
        visit = visits[p]
        if visit < problem.first_site or load:
            kept += 1
            visits[kept] = visit
            load = load + problem.demand[visit] if visit < problem.first_site else 0
    if load:
        visits[kept + 1] = best_site(problem, visits[kept], visits[0])[1]
        kept += 1
    visits[kept + 1] = visits[0]
    return kept


@inline
def open_route(problem: Problem, routes: Routes, depot: int) -> int:
    """Give the first free row to a route from a depot."""
    route = 0
    while routes.size[route]:
        route += 1
    routes.rows[0] = max(routes.rows[0], route + 1)
    routes.visits[route, 0] = routes.visits[route, 1] = depot
    routes.cost[route] = routes.load[route] = routes.overload[route] = 0
    routes.used[depot - problem.first_depot] += 1
    return route


@inline
def has_vehicle(problem: Problem, routes: Routes, depot: int) -> bool:
    return routes.used[depot - problem.first_depot] < problem.vehicles[depot - problem.first_depot]


@step
def read_routes(problem: Problem, routes: Routes, solution: Visits) -> None:
    """Replace the routes with a solution's. `add_up` is still to be done."""
    routes.size.fill(0)
    routes.used.fill(0)
    routes.rows[0] = route = 0
    for visit in solution:
        if visit >= problem.first_depot:
            route = open_route(problem, routes, visit)
        elif (
            visit < problem.first_site
            or routes.visits[route, routes.size[route]] < problem.first_site
        ):
            size = routes.size[route] = routes.size[route] + 1
            routes.visits[route, size], routes.visits[route, size + 1] = (
                visit,
                routes.visits[route, 0],
            )


@inline
def write_routes(routes: Routes, solution: Visits) -> int:
    """Write the routes as a solution, and give its length."""
    length = 0
    for route in range(routes.rows[0]):
        if routes.size[route]:
            for p in range(routes.size[route] + 1):
                solution[length + p] = routes.visits[route, p]
            length += routes.size[route] + 1
    return length
