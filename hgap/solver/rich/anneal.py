"""Simulated annealing of a rich problem. Overload and lateness are allowed at prices that adapt."""

import math
from typing import NamedTuple

import numpy as np

from hgap.jit import inline, kernel, step
from hgap.jit.arrays import UNLIMITED, Flags, Floats, Ints, signed
from hgap.solver.kernels.anneal import (
    COST,
    EXCESS,
    LEAST_OVERLOAD,
    LEAST_OVERTIME,
    LENGTH,
    LONGEST,
    OVERLOAD,
    OVERTIME,
    TAIL_RATE,
    Walk,
    accept,
    adapted,
    new_walk,
    undo,
)
from hgap.solver.kernels.ledger import copy_account, keeps_pins, paid_by
from hgap.solver.kernels.neighbours import Geography
from hgap.solver.kernels.problem import Stops
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import Changes, Prices, read_routes, same_route, touch, write_routes
from hgap.solver.kernels.ruin import remove_strings
from hgap.solver.kernels.soft_constraints import Steering
from hgap.solver.rich.problem import DAY, NO_GROUP, Calendar, RichProblem, trait
from hgap.solver.rich.recreate import ABSENT, Visits, hold_days, loosen, new_visits, recreate
from hgap.solver.rich.routes import (
    DAY_PRICE,
    LATE,
    RichPrices,
    RichRoutes,
    copy_marks,
    is_steered,
    price_of,
    recount,
    span_of,
)
from hgap.solver.rich.tails import swap_tails
from hgap.solver.rich.vehicles import settle, trade_vehicles

TRADE_RATE = 0.1
"""How often a ruin also changes a vehicle."""
TWO_DAYS_RATE = 0.3
"""How often a ruin takes from the routes of two days, and not of one."""
LOOSEN_RATE = 0.9
"""How often a ruin at a street with a choice of patterns takes all visits of a few streets."""
MOST_LOOSENED = 6


class RichWalk(NamedTuple):
    """The annealer's state."""

    plain: Walk
    marks: Ints
    kept_marks: Ints
    timetable: Ints
    is_fresh: Flags
    visits: Visits
    spare: Stops
    """Working space for a route, or for a task's neighbours."""


def new_rich_walk(
    problem: RichProblem, steering: Steering, calendar: Calendar, prices: Floats
) -> RichWalk:
    plain = new_walk(problem.plain._replace(steering=steering), prices)
    rows, width = plain.routes.stops.shape
    marks, kept_marks = np.zeros((2, rows, 4), np.int64)
    # Most of the table is never touched, and so takes no memory.
    timetable = np.empty((rows, width, 8) if problem.is_timed else (1, 1, 8), np.int64)
    is_fresh, spare = np.zeros(rows + 64, bool), np.zeros(width + 64, np.uint32)
    return RichWalk(plain, marks, kept_marks, timetable, is_fresh, new_visits(calendar), spare)


@kernel
def begin(problem: RichProblem, walk: Walk, schedule: Stops) -> None:
    """Start from a schedule, and forget the best so far. `anneal` takes in the new routes."""
    walk.kept.size.fill(0)
    walk.kept.used.fill(0)
    walk.places.route.fill(ABSENT)
    walk.record[EXCESS] = UNLIMITED
    read_routes(problem.plain, walk.routes, schedule)
    for route in range(walk.routes.rows[0]):
        touch(walk.changes, route)


@kernel
def anneal(
    problem: RichProblem,
    geography: Geography,
    steering: Steering,
    calendar: Calendar,
    rich_walk: RichWalk,
    moves: int,
    temperature: float,
    knee: int,
    pressure: float,
    floor: int,
    rng: Rng,
) -> None:
    """Try some moves at one temperature."""
    walk, plain, visits, spare = rich_walk.plain, problem.plain, rich_walk.visits, rich_walk.spare
    routes = RichRoutes(walk.routes, rich_walk.marks, rich_walk.timetable, rich_walk.is_fresh)
    kept = RichRoutes(walk.kept, rich_walk.kept_marks, rich_walk.timetable, rich_walk.is_fresh)
    changes, places, has_groups = walk.changes, walk.places, len(calendar.first_pattern) > 1
    overload = late = 0
    # The first turn makes no move. It accepts what `begin` read, and takes stock.
    for move in range(moves + 1):
        rates = Prices(walk.prices[OVERLOAD], walk.prices[OVERTIME], plain.shift)
        prices = RichPrices(rates, knee, pressure)
        allowed = -temperature * math.log(1 - uniform(rng)) if move else np.inf
        near, whole, count = geography.near[below(rng, plain.tasks)], True, 0
        swaps = uniform(rng) < TAIL_RATE
        if len(problem.fleet) > 1:
            two_days = not swaps and uniform(rng) < TWO_DAYS_RATE
            near = spare[: _copy_on_days(problem, walk, near, two_days, spare, rng)]
        if move and len(near) and swaps:
            swap_tails(problem, routes, changes, places, near, prices, allowed + temperature, rng)
        elif move and len(near):
            is_loose = has_groups and calendar.group[near[0]] != NO_GROUP
            is_loose = is_loose and uniform(rng) < LOOSEN_RATE
            if is_loose:
                few = near[: 1 + below(rng, MOST_LOOSENED)]
                count = loosen(calendar, walk.routes, changes, places, visits, few)
            else:
                count = remove_strings(plain, walk.routes, changes, places, near, rng)
                hold_days(
                    problem, calendar, walk.routes, changes, places, visits, count * has_groups
                )
            if len(problem.kinds) > len(problem.fleet) and uniform(rng) < TRADE_RATE:
                trade_vehicles(problem, walk.routes, changes, rng)
        for route in changes.touched[: changes.touched_count[0]]:
            _finish(problem, steering, routes, signed(route))
        if count:
            allowance = allowed - _change(problem, routes, kept, changes, prices)
            whole = recreate(
                problem,
                geography,
                steering,
                calendar,
                routes,
                changes,
                visits,
                count,
                prices,
                allowance,
                rng,
            )
        elif move and is_steered(steering):
            whole = keeps_pins(walk.routes.ledger, changes.touched, changes.touched_count[0])
        changed = move == 0
        for touched in changes.touched[: changes.touched_count[0] * whole]:
            route = signed(touched)
            if not same_route(walk.routes, walk.kept, touched):
                settle(problem, steering, routes, route, prices, walk.came_turned, spare)
                changed = True
            else:
                copy_marks(kept, routes, route)
                stops = walk.routes.stops[route]
                copy_account(walk.kept.ledger, walk.routes.ledger, route, stops, signed(0))
        if changed and _change(problem, routes, kept, changes, prices) < allowed:
            for stop in changes.removed[:count]:
                places.route[stop >> 1] = ABSENT
            for route in changes.touched[: changes.touched_count[0]]:
                copy_marks(routes, kept, route)
            accept(plain, walk.routes, walk.kept, changes, places)
            overload, late = _take_stock(problem, kept, walk.record, walk.best, floor)
        else:
            for route in changes.touched[: changes.touched_count[0]]:
                copy_marks(kept, routes, route)
                routes.is_fresh[route] = False
            undo(plain, walk.routes, walk.kept, changes)
        least = walk.prices[LEAST_OVERLOAD]
        walk.prices[OVERLOAD] = adapted(plain, rates.overload, overload > 0, least)
        walk.prices[OVERTIME] = adapted(plain, rates.overtime, late > 0, LEAST_OVERTIME)


@inline
def _copy_on_days(
    problem: RichProblem, walk: Walk, near: Stops, two_days: bool, spare: Stops, rng: Rng
) -> int:
    """Keep the neighbours that are served on the first one's day, or on one other."""
    wanted = count = 0
    for task in near:
        route = walk.places.route[task]
        if route != ABSENT:
            day = trait(problem, walk.kept.stops[route, 0], DAY)
            if not wanted:
                other = (day + 1 + below(rng, len(problem.fleet) - 1)) % len(problem.fleet)
                wanted = 1 << day | two_days << other
            spare[count] = task
            count += wanted >> day & 1
    return count


@inline
def _finish(problem: RichProblem, steering: Steering, routes: RichRoutes, route: int) -> None:
    """After a change that may have left a route empty."""
    recount(problem, steering, routes, route)
    if routes.plain.size[route] == 0:
        routes.plain.used[routes.plain.stops[route, 0] - problem.plain.first_depot] -= 1


@inline
def _change(
    problem: RichProblem, routes: RichRoutes, kept: RichRoutes, changes: Changes, prices: RichPrices
) -> float:
    change = 0.0
    for route in changes.touched[: changes.touched_count[0]]:
        change += price_of(problem, routes, route, prices) - price_of(problem, kept, route, prices)
    return change


@step
def _take_stock(
    problem: RichProblem, routes: RichRoutes, record: Ints, best: Stops, floor: int
) -> tuple[int, int]:
    """Record the routes if they are the best yet. Give their overload and their lateness."""
    plain, overload, late, longest, total = routes.plain, 0, 0, floor, 0
    for route in range(plain.rows[0]):
        if plain.size[route]:
            cost = plain.cost[route]
            overload += plain.overload[route]
            late += routes.marks[route, LATE] + max(0, cost - problem.plain.shift)
            longest = max(longest, span_of(problem, routes, route))
            total += cost + paid_by(plain.ledger, route) + routes.marks[route, DAY_PRICE]
    score = overload + late, longest, total
    if score < (record[EXCESS], record[LONGEST], record[COST]):
        record[EXCESS], record[LONGEST], record[COST] = score
        record[LENGTH] = write_routes(plain, best)
    return overload, late
