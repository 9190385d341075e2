"""Simulated annealing over ruin-and-recreate moves."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.model.jit import inline, kernel, step
from hgap.solver.plus.recreate import Prices, order_removed, reinsert
from hgap.solver.plus.routes import (
    Changes,
    Routes,
    add_up,
    copy_route,
    new_changes,
    new_routes,
    read_routes,
    touch,
    write_routes,
)
from hgap.solver.plus.geography import Geography
from hgap.solver.plus.ruin import ruin
from hgap.solver.plus.settle import settle
from hgap.solver.plus.tails import swap_tails
from hgap.solver.plus.pool import Pool, remember
from hgap.solver.problem import UNLIMITED, Flags, Floats, Ints, Problem, Stops, link
from hgap.solver.rng import Rng, below, uniform


class Walk(NamedTuple):
    """The annealer's state."""

    routes: Routes
    """Being changed."""
    kept: Routes
    """As last accepted."""
    changes: Changes
    route_of: Stops
    prices: Floats
    """Of overload and of overtime."""
    best: Stops
    record: Ints
    """The best schedule's excess, longest route, cost and length."""
    keys: Ints
    came_turned: Flags
    K: Floats


def new_walk(problem: Problem, prices: Floats, K) -> Walk:
    return Walk(
        new_routes(problem),
        new_routes(problem),
        new_changes(problem),
        np.zeros(problem.tasks, np.uint32),
        prices,
        np.zeros(3 * problem.tasks, np.uint32),
        np.zeros(8, np.int64),
        np.zeros(problem.tasks, np.int64),
        np.zeros(4 * problem.tasks + 10, bool),
        K,
    )


@kernel
def begin(problem: Problem, walk: Walk, schedule: Stops) -> None:
    """Start from a schedule, and forget the best so far."""
    routes = walk.routes
    read_routes(problem, routes, schedule)
    walk.kept.size.fill(0)
    walk.kept.used.fill(0)
    for route in range(routes.rows[0]):
        add_up(problem, routes, route)
        settle(problem, routes, route, walk.came_turned)
        _keep(problem, walk, route)
    walk.record[0] = UNLIMITED
    _note(problem, walk, 0)


@inline
def _keep(problem: Problem, walk: Walk, route: int) -> None:
    copy_route(problem, walk.routes, walk.kept, route)
    for p in range(1, walk.kept.size[route] + 1):
        stop = walk.kept.stops[route, p]
        if stop < problem.first_site:
            walk.route_of[stop >> 1] = route


@inline
def _price(routes: Routes, route: int, prices: Prices) -> float:
    if routes.size[route] == 0:
        return 0.0
    overtime = max(0, routes.cost[route] - prices.shift)
    return (
        routes.cost[route] + prices.overload * routes.overload[route] + prices.overtime * overtime
    )


@step
def _note(problem: Problem, walk: Walk, floor: int) -> tuple[int, int, int]:
    """Record the kept routes if they are the best yet. Give their overload, longest and cost."""
    routes, record = walk.kept, walk.record
    overload = overtime = longest = cost = 0
    for route in range(routes.rows[0]):
        if routes.size[route]:
            overload += routes.overload[route]
            overtime += max(0, routes.cost[route] - problem.shift)
            longest, cost = max(longest, routes.cost[route]), cost + routes.cost[route]
            if routes.cost[route] >= problem.no_path:
                for p in range(routes.size[route] + 1):
                    if (
                        link(problem, routes.stops[route, p], routes.stops[route, p + 1])
                        >= problem.no_path
                    ):
                        overtime += problem.no_path
    score = (overload + overtime, max(longest, floor) if problem.balance else 0, cost)
    if score < (record[0], record[1], record[2]):
        record[0], record[1], record[2] = score
        record[3] = write_routes(routes, walk.best)
    return overload, longest, cost


@kernel
def anneal(
    problem: Problem,
    geography: Geography,
    walk: Walk,
    pool: Pool,
    moves: int,
    hot: float,
    cold: float,
    shift: int,
    floor: int,
    rng: Rng,
    halt: Flags,
) -> int:
    """Try some moves while the temperature falls. Give the cost that the walk stands at."""
    routes, kept, changes, K = walk.routes, walk.kept, walk.changes, walk.K
    overload, longest, cost = _note(problem, walk, floor)
    temperature, cooling = hot, (cold / hot) ** (1 / max(1, moves))
    for _ in range(moves):
        if halt[0]:
            break
        prices = Prices(walk.prices[0], walk.prices[1], shift)
        near = geography.near[below(rng, problem.tasks)]
        count = 0
        swapped = uniform(rng) < K[13] and swap_tails(
            problem, routes, changes, near, walk.route_of, prices, rng, K
        )
        if swapped:
            for k in range(changes.touched_count[0]):
                route = changes.touched[k]
                for p in range(1, routes.size[route] + 1):
                    if routes.stops[route, p] < problem.first_site:
                        walk.route_of[routes.stops[route, p] >> 1] = route
        if not swapped or uniform(rng) < K[14]:
            count = ruin(problem, routes, changes, near, walk.route_of, rng, K)
        order_removed(problem, changes.removed, count, walk.keys, geography.remoteness, rng, K)
        placed, alone = True, uniform(rng) < K[9]
        for i in range(count):
            placed &= reinsert(
                problem,
                geography.toward,
                routes,
                changes,
                changes.removed[i],
                prices,
                alone and i == 0,
                rng,
            )
        change = 0.0
        for k in range(changes.touched_count[0]):
            route = changes.touched[k]
            settle(problem, routes, route, walk.came_turned)
            change += _price(routes, route, prices) - _price(kept, route, prices)
        accepted = placed and change < -temperature * math.log(1 - uniform(rng))
        for k in range(changes.touched_count[0]):
            route = changes.touched[k]
            changes.is_touched[route] = False
            if accepted:
                _keep(problem, walk, route)
            else:
                copy_route(problem, kept, routes, route)
                if swapped:
                    _keep(problem, walk, route)
        if accepted and change != 0:
            while kept.size[kept.rows[0] - 1] == 0:
                routes.rows[0] = kept.rows[0] = kept.rows[0] - 1
            overload, longest, cost = _note(problem, walk, floor)
            if len(pool.cost) > 1:
                value = cost + prices.overload * overload
                if value <= pool.ceiling[0]:
                    for k in range(changes.touched_count[0]):
                        remember(problem, pool, kept, changes.touched[k], value)
        changes.touched_count[0] = 0
        up, down = 1 + K[11] * K[10], 1 - K[11] * (1 - K[10])
        walk.prices[0] = min(
            max(walk.prices[0] * (up if overload else down), walk.prices[2]), walk.prices[3]
        )
        walk.prices[1] = min(max(walk.prices[1] * (up if longest > shift else down), 0.05), 1e4)
        temperature *= cooling
    return cost
