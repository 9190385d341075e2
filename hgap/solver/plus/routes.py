"""Routes in the form that the annealer edits."""

from typing import NamedTuple

import numpy as np

from hgap.model.jit import inline, step
from hgap.solver.problem import Flags, Ints, Problem, Stops, best_site, has_sites, link


class Routes(NamedTuple):
    """A row for each route: its depot, `size` stops, and its depot again. Empty rows are free."""

    stops: Stops
    size: Ints
    cost: Ints
    load: Ints
    overload: Ints
    """Summed over the route's trips."""
    used: Ints
    """By depot: its routes."""
    rows: Ints
    """No row from this one on is in use."""


class Changes(NamedTuple):
    """What one move has done so far."""

    removed: Stops
    touched: Stops
    touched_count: Ints
    is_touched: Flags


def new_routes(problem: Problem) -> Routes:
    rows = problem.tasks + 1
    width = problem.tasks * (2 if problem.first_site < problem.first_depot else 1) + 5
    size, cost, load, overload = np.zeros((4, rows), np.int64)
    used = np.zeros(len(problem.vehicles) + 8, np.int64)
    stops = np.zeros((rows, width), np.uint32)
    return Routes(stops, size, cost, load, overload, used, np.zeros(8, np.int64))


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
def copy_route(problem: Problem, source: Routes, target: Routes, route: int) -> None:
    if target.size[route]:
        target.used[target.stops[route, 0] - problem.first_depot] -= 1
    if source.size[route]:
        target.used[source.stops[route, 0] - problem.first_depot] += 1
    for p in range(np.uint64(source.size[route] + 2)):
        target.stops[route, p] = source.stops[route, p]
    target.size[route], target.cost[route] = source.size[route], source.cost[route]
    target.load[route], target.overload[route] = source.load[route], source.overload[route]
    target.rows[0] = source.rows[0]


@inline
def add_up(problem: Problem, routes: Routes, route: int) -> None:
    """Recompute a route's cost and load. With sites, first make it unload just where it must."""
    stops = routes.stops[route]
    if has_sites(problem):
        routes.size[route] = _mend_unloads(problem, stops, routes.size[route])
    cost = load = trip = overload = 0
    for p in range(np.uint64(routes.size[route] + 1)):
        stop = stops[p + np.uint64(1)]
        cost += link(problem, stops[p], stop) + problem.service[stop]
        trip += problem.demand[stop]
        if stop >= problem.first_site:
            load, overload, trip = load + trip, overload + max(0, trip - problem.capacity), 0
    routes.cost[route], routes.load[route], routes.overload[route] = cost, load, overload


@inline
def _mend_unloads(problem: Problem, stops: Stops, size: int) -> int:
    """Drop the unloadings of an empty vehicle, and unload before coming home."""
    kept = load = 0
    for p in range(1, size + 1):
        stop = stops[p]
        if stop < problem.first_site or load:
            kept += 1
            stops[kept] = stop
            load = load + problem.demand[stop] if stop < problem.first_site else 0
    if load:
        stops[kept + 1] = best_site(problem, stops[kept], stops[0])[1]
        kept += 1
    stops[kept + 1] = stops[0]
    return kept


@inline
def open_route(problem: Problem, routes: Routes, depot: int) -> int:
    """Give the first free row to a route from a depot."""
    route = 0
    while routes.size[route]:
        route += 1
    routes.rows[0] = max(routes.rows[0], route + 1)
    routes.stops[route, 0] = routes.stops[route, 1] = depot
    routes.cost[route] = routes.load[route] = routes.overload[route] = 0
    routes.used[depot - problem.first_depot] += 1
    return route


@inline
def has_vehicle(problem: Problem, routes: Routes, depot: int) -> bool:
    return routes.used[depot - problem.first_depot] < problem.vehicles[depot - problem.first_depot]


@step
def read_routes(problem: Problem, routes: Routes, schedule: Stops) -> None:
    """Replace the routes with a schedule's. `add_up` is still to be done."""
    routes.size.fill(0)
    routes.used.fill(0)
    routes.rows[0] = route = 0
    for stop in schedule:
        if stop >= problem.first_depot:
            route = open_route(problem, routes, stop)
        elif (
            stop < problem.first_site
            or routes.stops[route, routes.size[route]] < problem.first_site
        ):
            size = routes.size[route] = routes.size[route] + 1
            routes.stops[route, size], routes.stops[route, size + 1] = stop, routes.stops[route, 0]


@inline
def write_routes(routes: Routes, schedule: Stops) -> int:
    """Write the routes as a schedule, and give its length."""
    length = 0
    for route in range(routes.rows[0]):
        if routes.size[route]:
            for p in range(routes.size[route] + 1):
                schedule[length + p] = routes.stops[route, p]
            length += routes.size[route] + 1
    return length
