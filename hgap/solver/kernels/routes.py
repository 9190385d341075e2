"""Routes in the form that the annealer edits, and the one score of a route."""

from typing import Any, NamedTuple

import numpy as np

from hgap.jit import inline, step
from hgap.jit.arrays import Flags, Ints, signed, unsigned
from hgap.solver.kernels.ledger import Ledger, copy_account, paid_by, retally
from hgap.solver.kernels.loads import add_up_loads, must_unload_first
from hgap.solver.kernels.penalties import Penalties, duration_penalty, timetable_penalty
from hgap.solver.kernels.problem import Problem, Visits, best_site, has_sites, travel_cost
from hgap.solver.kernels.rules import (
    Rules,
    held_by,
    profile_of,
    share_penalty,
    vehicles_on,
    view,
    waiting_cost,
)
from hgap.solver.kernels.timetables import (
    DAY_PENALTY,
    FINISH,
    LATE,
    LEAST_CYCLE,
    OUT,
    WORKED,
    Times,
    add_up_times,
    copy_times,
    over_cycle,
    work_out_timetable,
)


class Routes(NamedTuple):
    """A row for each route: its vehicle, `size` visits, and its vehicle again."""

    visits: Visits
    legs: Ints
    """The travel cost after each of those."""
    size: Ints
    """A row of size 0 is free."""
    cost: Ints
    """Apart from waiting."""
    load: Ints
    overload: Ints
    """Summed over the route's trips, and over its loads."""
    used: Ints
    """How many routes each vehicle has."""
    rows: Ints
    """No row from this one on is in use."""
    ledger: Ledger | None
    times: Times
    """None without `Rules`, when nothing reads it."""


class Totals(NamedTuple):
    """All that a route is judged by, beside its overload."""

    cost: int
    """With its waiting, and the penalties of soft constraints."""
    duration: int
    """Apart from waiting."""
    late: int
    """With the time past its cycle."""
    finish: int


class Changes(NamedTuple):
    """What one move has done so far."""

    removed: Visits
    touched: Visits
    touched_count: Ints
    is_touched: Flags


class Places(NamedTuple):
    """Where each task is in the accepted routes."""

    route: Visits
    """ABSENT for a task that is left out, or that its street's pattern of days lacks."""
    position: Visits
    sums: Ints
    """[task]: the LOAD and the COST of its route, up to and with it. With sites, also the visit
    that starts its TRIP, and the TRIP_LOAD."""
    reversal: Ints
    """[route, 2 * position]: how much more the route up to a visit costs when it is turned round,
    and next the same with that visit. It has no rows unless the problem is directed."""


ABSENT = 2**32 - 1


def route_room(problem: Problem) -> tuple[int, int]:
    """The most rows and columns that routes can need."""
    unloads = problem.first_site < problem.first_depot
    return problem.tasks + 1, problem.tasks * (2 if unloads else 1) + 5


def new_routes(problem: Problem, ledger: Ledger | None, times: Any) -> Routes:
    visits = np.zeros(route_room(problem), np.uint32)
    size, cost, load, overload = np.zeros((4, len(visits)), np.int64)
    # Spare words keep the small arrays of two threads off one cache line.
    used = np.zeros(len(problem.available) + 8, np.int64)
    legs, rows = np.empty(visits.shape, np.int64), np.zeros(8, np.int64)
    return Routes(visits, legs, size, cost, load, overload, used, rows, ledger, times)


@inline
def totals_of(problem: Problem, rules: Rules | None, routes: Routes, route: int) -> Totals:
    cost = routes.cost[route] + paid_by(routes.ledger, route)
    if rules is None:
        return Totals(cost, routes.cost[route], 0, 0)
    times, profile = routes.times.totals[route], profile_of(problem, rules, routes.visits[route, 0])
    cost += times[DAY_PENALTY] + waiting_cost(rules, profile, times[OUT], times[WORKED])
    if not rules.has_cycles:
        return Totals(cost, times[WORKED], times[LATE], times[FINISH])
    cost += share_penalty(rules, times[WORKED], times[LEAST_CYCLE])
    return Totals(cost, times[WORKED], times[LATE] + over_cycle(rules, times), times[FINISH])


@inline
def penalised_cost(
    problem: Problem, rules: Rules | None, routes: Routes, route: int, penalties: Penalties
) -> float:
    """The score of a route, by which every move is accepted or undone."""
    if routes.size[route] == 0:
        return 0.0
    cost, duration, late, finish = totals_of(problem, rules, routes, route)
    shift = view(problem, rules, routes.visits[route, 0]).shift
    penalty = penalties.overload * routes.overload[route]
    penalty += duration_penalty(penalties, shift, duration)
    if rules is None:
        return cost + penalty
    return cost + penalty + timetable_penalty(penalties, late, finish)


@step
def add_up(problem: Problem, rules: Rules | None, routes: Routes, route: int) -> None:
    """Recompute a route's totals. With sites, first make it unload just where it must."""
    visits, legs = routes.visits[route], routes.legs[route]
    seen, trip = view(problem, rules, visits[0]), held_by(problem, rules, visits[0])
    if has_sites(problem):
        routes.size[route] = _repair_unloads(seen, visits, routes.size[route], trip)
        if trip:
            routes.size[route] = _repair_start(seen, rules, visits, routes.size[route])
    size, cost, load, overload = routes.size[route], 0, 0, 0
    for p in range(unsigned(size + 1)):
        visit = visits[p + unsigned(1)]
        legs[p] = leg = travel_cost(seen, visits[p], visit)
        cost += leg + seen.service[visit]
        trip += problem.demand[visit]
        if visit >= problem.first_site:
            load, overload, trip = load + trip, overload + max(0, trip - seen.capacity), 0
    whole = visits[: size + 2]
    overload += add_up_loads(
        rules, routes.times, problem.first_site, route, whole, signed(visits[0])
    )
    routes.cost[route], routes.load[route], routes.overload[route] = cost, load, overload
    add_up_times(problem, rules, routes.times, route, whole, cost)
    retally(routes.ledger, route, visits[0] - problem.first_depot, visits, size)


@step
def _repair_unloads(problem: Problem, visits: Visits, size: int, load: int) -> int:
    """Drop the unloadings of an empty vehicle, and unload before coming home."""
    kept = 0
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
def _repair_start(problem: Problem, rules: Rules | None, visits: Visits, size: int) -> int:
    """A vehicle that sets off loaded unloads first if it must. With no task, it has no route."""
    if rules is None:
        return size
    if size == 1:
        visits[1] = visits[0]
        return 0
    vehicle, first = signed(visits[0]), signed(visits[1])
    if first >= problem.first_site or not must_unload_first(problem, rules, vehicle, first):
        return size
    unload_first(problem, visits, size)
    return size + 1


@inline
def unload_first(problem: Problem, visits: Visits, size: int) -> None:
    """Put the best site before a route's first task."""
    for p in range(size + 1, 0, -1):
        visits[p + 1] = visits[p]
    visits[1] = best_site(problem, visits[0], visits[2])[1]


@inline
def freshen(problem: Problem, rules: Rules, routes: Routes, route: int) -> None:
    """Bring a route's timetable up to date, with its lateness, finish and end."""
    if not routes.times.is_fresh[route]:
        visits = routes.visits[route, : routes.size[route] + 2]
        work_out_timetable(problem, rules, routes.times, signed(route), visits)


@inline
def touch(changes: Changes, route: int) -> None:
    if not changes.is_touched[route]:
        changes.is_touched[route] = True
        changes.touched[changes.touched_count[0]] = route
        changes.touched_count[0] += 1


@inline
def same_route(one: Routes, other: Routes, route: int) -> bool:
    if one.size[route] != other.size[route]:
        return False
    differences = 0
    for p in range(unsigned(one.size[route] + 1)):
        differences |= one.visits[route, p] ^ other.visits[route, p]
    return differences == 0


@inline
def copy_route(problem: Problem, source: Routes, target: Routes, route: int) -> None:
    if target.size[route]:
        target.used[target.visits[route, 0] - problem.first_depot] -= 1
    if source.size[route]:
        target.used[source.visits[route, 0] - problem.first_depot] += 1
    for p in range(unsigned(source.size[route] + 2)):
        target.visits[route, p] = source.visits[route, p]
    for p in range(unsigned(source.size[route] + 1)):
        target.legs[route, p] = source.legs[route, p]
    target.size[route], target.cost[route] = source.size[route], source.cost[route]
    target.load[route], target.overload[route] = source.load[route], source.overload[route]
    target.rows[0] = source.rows[0]
    copy_times(source.times, target.times, route)
    copy_account(source.ledger, target.ledger, route, source.visits[route], source.size[route])


@inline
def open_route(problem: Problem, routes: Routes, vehicle: int) -> int:
    """Give the first free row to a vehicle. `add_up` is still to be done."""
    route = 0
    while routes.size[route]:
        route += 1
    routes.rows[0] = max(routes.rows[0], route + 1)
    routes.visits[route, 0] = routes.visits[route, 1] = vehicle
    routes.used[vehicle - problem.first_depot] += 1
    return route


@inline
def is_available(problem: Problem, routes: Routes, vehicle: int) -> bool:
    number = vehicle - problem.first_depot
    return routes.used[number] < problem.available[number]


@inline
def has_room(problem: Problem, rules: Rules | None, routes: Routes, day: int) -> bool:
    """Whether the day may have another route."""
    if rules is None:
        return True
    if rules.fleet[day] > routes.rows[0]:
        return True
    used, (first, end) = 0, vehicles_on(problem, rules, day)
    for vehicle in range(first, end):
        used += routes.used[vehicle - problem.first_depot]
    return used < rules.fleet[day]


@inline
def set_vehicle(problem: Problem, routes: Routes, route: int, vehicle: int) -> None:
    visits = routes.visits[route]
    routes.used[visits[0] - problem.first_depot] -= 1
    routes.used[vehicle - problem.first_depot] += 1
    visits[0] = visits[routes.size[route] + 1] = vehicle


@inline
def read_routes(problem: Problem, routes: Routes, solution: Visits) -> None:
    """Replace the routes with a solution's. `add_up` is still to be done."""
    routes.size.fill(0)
    routes.used.fill(0)
    # Even a solution that serves nothing has a row.
    routes.rows[0], route = 1, 0
    for visit in solution:
        visits, size = routes.visits[route], routes.size[route]
        if visit >= problem.first_depot:
            route = open_route(problem, routes, signed(visit))
        elif min(visit, visits[size]) < problem.first_site or size == 0:
            routes.size[route], visits[size + 1], visits[size + 2] = size + 1, visit, visits[0]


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
