"""Simulated annealing, with broken rules allowed at prices that adapt."""

import math
from typing import NamedTuple

import numpy as np

from hgap.jit import inline, kernel, step
from hgap.jit.arrays import UNLIMITED, Flags, Floats, Ints, signed
from hgap.solver.kernels.insertion import recreate
from hgap.solver.kernels.ledger import copy_account, is_worth_settling, paid_by
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.orientation import orient
from hgap.solver.kernels.problem import Problem, Visits, travel_cost
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import (
    Changes,
    Penalties,
    Places,
    Routes,
    add_up,
    copy_route,
    new_changes,
    new_places,
    new_routes,
    price_of,
    read_routes,
    same_route,
    touch,
    write_routes,
)
from hgap.solver.kernels.ruin import ruin
from hgap.solver.kernels.two_opt import two_opt

TAIL_RATE = 0.5
"""The share of moves that swap tails. The rest ruin and recreate."""
VALID_SHARE = 0.3
"""Each price drifts until the walk keeps its rule this share of the time."""
PRICE_STEP = 0.0005

VIOLATION, LONGEST, COST, LENGTH = range(4)
OVERLOAD, OVERTIME, LEAST_OVERLOAD = range(3)
LEAST_OVERTIME = 0.5


class SearchState(NamedTuple):
    """The annealer's state."""

    routes: Routes
    """Being changed."""
    kept: Routes
    """As last accepted."""
    changes: Changes
    places: Places
    prices: Floats
    """Of OVERLOAD and of OVERTIME, and the LEAST_OVERLOAD price."""
    best: Visits
    record: Ints
    """The VIOLATION, LONGEST, COST and LENGTH of the best solution."""
    came_turned: Flags


def new_state(problem: Problem, prices: Floats) -> SearchState:
    return SearchState(
        new_routes(problem),
        new_routes(problem),
        new_changes(problem),
        new_places(problem),
        prices,
        np.zeros(3 * problem.tasks, np.uint32),
        np.zeros(8, np.int64),
        np.zeros(4 * problem.tasks + 10, bool),
    )


@kernel
def begin(problem: Problem, walk: SearchState, solution: Visits) -> None:
    """Start from a solution, and forget the best so far. `anneal` takes in the new routes."""
    walk.kept.size.fill(0)
    walk.kept.used.fill(0)
    walk.record[VIOLATION] = UNLIMITED
    read_routes(problem, walk.routes, solution)
    for route in range(walk.routes.rows[0]):
        add_up(problem, walk.routes, route)
        touch(walk.changes, route)


@kernel
def anneal(
    problem: Problem,
    neighbours: Neighbours,
    walk: SearchState,
    moves: int,
    temperature: float,
    shift: int,
    floor: int,
    rng: Rng,
) -> None:
    """Try some moves at one temperature."""
    routes, kept, changes, places = walk.routes, walk.kept, walk.changes, walk.places
    overload = longest = 0
    # The first turn makes no move. It accepts what `begin` read, and takes stock.
    for move in range(moves + 1):
        prices = Penalties(walk.prices[OVERLOAD], walk.prices[OVERTIME], shift)
        allowed = -temperature * math.log(1 - uniform(rng)) if move else np.inf
        near, whole = neighbours.near[below(rng, problem.tasks)], True
        if move and uniform(rng) < TAIL_RATE:
            bound = allowed + temperature
            slack = bound - two_opt(problem, routes, changes, places, near, prices, bound, rng)
            count = changes.touched_count[0]
            whole = is_worth_settling(routes.ledger, kept.ledger, changes.touched, count, slack)
        elif move:
            count = ruin(problem, routes, changes, places, near, rng)
            allowance = allowed - _change(routes, kept, changes, prices)
            whole = recreate(problem, neighbours, routes, changes, count, prices, allowance, rng)
        changed = move == 0
        for route in changes.touched[: changes.touched_count[0] * whole]:
            if not same_route(routes, kept, route):
                orient(problem, routes, route, walk.came_turned)
                changed = True
            else:
                copy_account(
                    kept.ledger, routes.ledger, signed(route), routes.visits[route], signed(0)
                )
        if changed and _change(routes, kept, changes, prices) < allowed:
            accept(problem, routes, kept, changes, places)
            overload, longest = _take_stock(problem, kept, walk.record, walk.best, floor)
        else:
            undo(problem, routes, kept, changes)
        least = walk.prices[LEAST_OVERLOAD]
        walk.prices[OVERLOAD] = adapted(problem, prices.overload, overload > 0, least)
        walk.prices[OVERTIME] = adapted(problem, prices.overtime, longest > shift, LEAST_OVERTIME)


@inline
def _change(routes: Routes, kept: Routes, changes: Changes, prices: Penalties) -> float:
    change = 0.0
    for route in changes.touched[: changes.touched_count[0]]:
        change += price_of(routes, route, prices) - price_of(kept, route, prices)
    return change


@inline
def accept(
    problem: Problem, routes: Routes, kept: Routes, changes: Changes, places: Places
) -> None:
    for route in changes.touched[: changes.touched_count[0]]:
        changes.is_touched[route] = False
        copy_route(problem, routes, kept, route)
        load = 0
        for position in range(1, kept.size[route] + 1):
            visit = kept.visits[route, position]
            load += problem.demand[visit]
            if visit < problem.first_site:
                task = visit >> 1
                places.route[task], places.position[task], places.load[task] = route, position, load
    changes.touched_count[0] = 0
    while kept.size[kept.rows[0] - 1] == 0:
        routes.rows[0] = kept.rows[0] = kept.rows[0] - 1


@inline
def undo(problem: Problem, routes: Routes, kept: Routes, changes: Changes) -> None:
    for route in changes.touched[: changes.touched_count[0]]:
        changes.is_touched[route] = False
        copy_route(problem, kept, routes, route)
    changes.touched_count[0] = 0


@inline
def adapted(problem: Problem, price: float, broken: bool, least: float) -> float:
    factor = 1 + PRICE_STEP * (VALID_SHARE if broken else VALID_SHARE - 1)
    return min(max(price * factor, least), problem.no_path / 2)


@step
def _take_stock(
    problem: Problem, routes: Routes, record: Ints, best: Visits, floor: int
) -> tuple[int, int]:
    """Record the routes if they are the best yet. Give their overload and their longest."""
    overload = other_excess = longest = total = 0
    for route in range(routes.rows[0]):
        if routes.size[route]:
            cost, visits = routes.cost[route], routes.visits[route]
            overload += routes.overload[route]
            other_excess += max(0, cost - problem.shift)
            longest, total = max(longest, cost), total + cost + paid_by(routes.ledger, route)
            for p in range(routes.size[route] + 1 if cost >= problem.no_path else 0):
                if travel_cost(problem, visits[p], visits[p + 1]) >= problem.no_path:
                    other_excess += problem.no_path
    score = overload + other_excess, max(longest, floor) * problem.balance, total
    if score < (record[VIOLATION], record[LONGEST], record[COST]):
        record[VIOLATION], record[LONGEST], record[COST] = score
        record[LENGTH] = write_routes(routes, best)
    return overload, longest
