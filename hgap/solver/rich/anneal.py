"""Simulated annealing of a rich problem. Overload and lateness are allowed at prices that adapt."""

import math
from typing import NamedTuple

import numpy as np

from hgap.jit import inline, kernel, step
from hgap.jit.arrays import UNLIMITED, Flags, Floats, Ints, signed
from hgap.solver.kernels.anneal import (
    COST,
    LEAST_OVERLOAD,
    LEAST_OVERTIME,
    LENGTH,
    LONGEST,
    OVERLOAD,
    OVERTIME,
    TAIL_RATE,
    VIOLATION,
    SearchState,
    accept,
    adapted,
    new_state,
    undo,
)
from hgap.solver.kernels.ledger import copy_account, keeps_pins, paid_by
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import (
    Changes,
    Penalties,
    read_routes,
    same_route,
    touch,
    write_routes,
)
from hgap.solver.kernels.ruin import remove_strings
from hgap.solver.kernels.soft_constraints import SoftConstraints
from hgap.solver.rich.problem import DAY, NO_GROUP, Calendar, RichProblem, trait
from hgap.solver.rich.recreate import ABSENT, Choices, hold_days, loosen, new_choices, recreate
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
from hgap.solver.rich.tails import two_opt
from hgap.solver.rich.vehicles import orient, trade_vehicles

TRADE_RATE = 0.1
"""How often a ruin also changes a vehicle."""
TWO_DAYS_RATE = 0.3
"""How often a ruin takes from the routes of two days, and not of one."""
LOOSEN_RATE = 0.9
"""How often a ruin at a street with a choice of patterns takes all visits of a few streets."""
MOST_LOOSENED = 6


class RichWalk(NamedTuple):
    """The annealer's state."""

    plain: SearchState
    marks: Ints
    kept_marks: Ints
    timetable: Ints
    is_fresh: Flags
    choices: Choices
    spare: Visits
    """Working space for a route, or for a task's neighbours."""


def new_rich_walk(
    problem: RichProblem, soft: SoftConstraints, calendar: Calendar, prices: Floats
) -> RichWalk:
    plain = new_state(problem.plain._replace(soft=soft), prices)
    rows, width = plain.routes.visits.shape
    marks, kept_marks = np.zeros((2, rows, 4), np.int64)
    # Most of the table is never touched, and so takes no memory.
    timetable = np.empty((rows, width, 8) if problem.is_timed else (1, 1, 8), np.int64)
    is_fresh, spare = np.zeros(rows + 64, bool), np.zeros(width + 64, np.uint32)
    return RichWalk(plain, marks, kept_marks, timetable, is_fresh, new_choices(calendar), spare)


@kernel
def begin(problem: RichProblem, walk: SearchState, solution: Visits) -> None:
    """Start from a solution, and forget the best so far. `anneal` takes in the new routes."""
    walk.kept.size.fill(0)
    walk.kept.used.fill(0)
    walk.places.route.fill(ABSENT)
    walk.record[VIOLATION] = UNLIMITED
    read_routes(problem.plain, walk.routes, solution)
    for route in range(walk.routes.rows[0]):
        touch(walk.changes, route)


@kernel
def anneal(
    problem: RichProblem,
    neighbours: Neighbours,
    soft: SoftConstraints,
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
    walk, plain, choices, spare = rich_walk.plain, problem.plain, rich_walk.choices, rich_walk.spare
    routes = RichRoutes(walk.routes, rich_walk.marks, rich_walk.timetable, rich_walk.is_fresh)
    kept = RichRoutes(walk.kept, rich_walk.kept_marks, rich_walk.timetable, rich_walk.is_fresh)
    changes, places, has_groups = walk.changes, walk.places, len(calendar.first_pattern) > 1
    overload = late = 0
    # The first turn makes no move. It accepts what `begin` read, and takes stock.
    for move in range(moves + 1):
        rates = Penalties(walk.prices[OVERLOAD], walk.prices[OVERTIME], plain.shift)
        prices = RichPrices(rates, knee, pressure)
        allowed = -temperature * math.log(1 - uniform(rng)) if move else np.inf
        near, whole, count = neighbours.near[below(rng, plain.tasks)], True, 0
        swaps = uniform(rng) < TAIL_RATE
        if len(problem.fleet) > 1:
            two_days = not swaps and uniform(rng) < TWO_DAYS_RATE
            near = spare[: _copy_on_days(problem, walk, near, two_days, spare, rng)]
        if move and len(near) and swaps:
            two_opt(problem, routes, changes, places, near, prices, allowed + temperature, rng)
        elif move and len(near):
            is_loose = has_groups and calendar.group[near[0]] != NO_GROUP
            is_loose = is_loose and uniform(rng) < LOOSEN_RATE
            if is_loose:
                few = near[: 1 + below(rng, MOST_LOOSENED)]
                count = loosen(calendar, walk.routes, changes, places, choices, few)
            else:
                count = remove_strings(plain, walk.routes, changes, places, near, rng)
                hold_days(
                    problem, calendar, walk.routes, changes, places, choices, count * has_groups
                )
            if len(problem.kinds) > len(problem.fleet) and uniform(rng) < TRADE_RATE:
                trade_vehicles(problem, walk.routes, changes, rng)
        for route in changes.touched[: changes.touched_count[0]]:
            _finish(problem, soft, routes, signed(route))
        if count:
            allowance = allowed - _change(problem, routes, kept, changes, prices)
            whole = recreate(
                problem,
                neighbours,
                soft,
                calendar,
                routes,
                changes,
                choices,
                count,
                prices,
                allowance,
                rng,
            )
        elif move and is_steered(soft):
            whole = keeps_pins(walk.routes.ledger, changes.touched, changes.touched_count[0])
        changed = move == 0
        for touched in changes.touched[: changes.touched_count[0] * whole]:
            route = signed(touched)
            if not same_route(walk.routes, walk.kept, touched):
                orient(problem, soft, routes, route, prices, walk.came_turned, spare)
                changed = True
            else:
                copy_marks(kept, routes, route)
                visits = walk.routes.visits[route]
                copy_account(walk.kept.ledger, walk.routes.ledger, route, visits, signed(0))
        if changed and _change(problem, routes, kept, changes, prices) < allowed:
            for visit in changes.removed[:count]:
                places.route[visit >> 1] = ABSENT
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
    problem: RichProblem, walk: SearchState, near: Visits, two_days: bool, spare: Visits, rng: Rng
) -> int:
    """Keep the neighbours that are served on the first one's day, or on one other."""
    wanted = count = 0
    for task in near:
        route = walk.places.route[task]
        if route != ABSENT:
            day = trait(problem, walk.kept.visits[route, 0], DAY)
            if not wanted:
                other = (day + 1 + below(rng, len(problem.fleet) - 1)) % len(problem.fleet)
                wanted = 1 << day | two_days << other
            spare[count] = task
            count += wanted >> day & 1
    return count


@inline
def _finish(problem: RichProblem, soft: SoftConstraints, routes: RichRoutes, route: int) -> None:
    """After a change that may have left a route empty."""
    recount(problem, soft, routes, route)
    if routes.plain.size[route] == 0:
        routes.plain.used[routes.plain.visits[route, 0] - problem.plain.first_depot] -= 1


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
    problem: RichProblem, routes: RichRoutes, record: Ints, best: Visits, floor: int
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
    if score < (record[VIOLATION], record[LONGEST], record[COST]):
        record[VIOLATION], record[LONGEST], record[COST] = score
        record[LENGTH] = write_routes(plain, best)
    return overload, late
