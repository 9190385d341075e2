"""Simulated annealing, with broken rules allowed at penalties that adapt."""

import math
from typing import NamedTuple

import numpy as np

from hgap.jit import inline, kernel, step
from hgap.jit.arrays import UNLIMITED, Flags, Floats, Ints, signed
from hgap.solver.kernels.cuts import note_places
from hgap.solver.kernels.ledger import (
    copy_account,
    island_at_stake,
    may_pay,
    new_ledger,
    recount_islands,
)
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.omission import may_omit, offer, worth_served
from hgap.solver.kernels.patterns import Calendar, Patterns, has_groups, new_patterns
from hgap.solver.kernels.penalties import Penalties
from hgap.solver.kernels.problem import Problem, Visits, travel_cost
from hgap.solver.kernels.recreate import recreate
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import (
    ABSENT,
    Changes,
    Places,
    Routes,
    add_up,
    copy_route,
    new_routes,
    penalised_cost,
    read_routes,
    route_room,
    same_route,
    totals_of,
    touch,
    write_routes,
)
from hgap.solver.kernels.ruin import ruin
from hgap.solver.kernels.rules import Rules, day_count, day_of, has_timetable, view
from hgap.solver.kernels.segments import move_segment
from hgap.solver.kernels.soft_constraints import SoftConstraints, no_soft_constraints
from hgap.solver.kernels.timetables import copy_times, new_times, outdate
from hgap.solver.kernels.two_opt import two_opt
from hgap.solver.kernels.vehicles import orient

CUT_RATE, TIMED_CUT_RATE, WEEK_CUT_RATE = 0.82, 0.9, 0.5
"""The share of moves that rejoin routes at a few cuts. The rest ruin and recreate, which
alone changes a street's days or what is served, and is slow under a timetable."""
SEGMENT_RATE = 0.45
"""The share of those that move a segment. The rest are 2-opt or 2-opt*."""
TWO_DAYS_RATE = 0.3
"""How often a ruin takes from the routes of two days, and not of one."""
VALID_SHARE = 0.35
"""Each penalty drifts until the search keeps its rule this share of the time."""
PENALTY_STEP = 0.0005

VIOLATION, MAKESPAN, COST, LENGTH, LOSS = range(5)
OVERLOAD, OVERTIME, LEAST_OVERLOAD, LEAST_OVERTIME, MOST_OVERLOAD, MOST_OVERTIME = range(6)
PRIZE, SCORED_PRIZE = range(6, 8)
NO_MAKESPAN = -1
"""The floor where the total is all that counts."""


class SearchState(NamedTuple):
    routes: Routes
    """Being changed."""
    kept: Routes
    """As last accepted."""
    changes: Changes
    places: Places
    patterns: Patterns | None
    penalties: Floats
    """Those of OVERLOAD and OVERTIME, the least and the most that each may be, and the PRIZE for
    a unit of worth. A SCORED_PRIZE comes off the best solution's cost, which then has no loss."""
    best: Visits
    record: Ints
    """The VIOLATION, MAKESPAN, COST and LENGTH of the best solution, and its LOSS: the worth that
    it serves, negated."""
    came_turned: Flags
    spare: Visits
    """Working space for a route, or for a task's neighbours."""


class Makespan(NamedTuple):
    """How the longest route, or the last finish, counts before the total."""

    floor: int = NO_MAKESPAN
    """Nothing is gained below this."""
    threshold: int = 0
    per_duration: float = 0.0
    per_finish: float = 0.0


def new_state(
    problem: Problem,
    rules: Rules | None,
    soft: SoftConstraints | None,
    calendar: Calendar,
    penalties: Floats,
    is_directed: bool,
) -> SearchState:
    (rows, width), tasks = route_room(problem), problem.tasks
    soft = soft or (rules and no_soft_constraints())
    times = rules and new_times(rules, rows, width)
    kept_times = times and times._replace(totals=times.totals.copy())
    removed, touched, route, position = np.zeros((4, tasks + 16), np.uint32)
    reversal = np.empty((rows * is_directed, 2 * width), np.int64)
    return SearchState(
        new_routes(problem, soft and new_ledger(soft, rows), times),
        new_routes(problem, soft and new_ledger(soft, rows), kept_times),
        Changes(removed, touched, np.zeros(8, np.int64), np.zeros(tasks + 64, bool)),
        Places(route, position, np.zeros((tasks, 4), np.int64), reversal),
        rules and new_patterns(calendar),
        penalties,
        np.zeros(4 * tasks, np.uint32),
        np.zeros(8, np.int64),
        np.zeros(4 * tasks + 10, bool),
        np.zeros(width + 64, np.uint32),
    )


@kernel
def begin(problem: Problem, state: SearchState, solution: Visits) -> None:
    """Start from a solution, and forget the best so far. `anneal` takes in the new routes."""
    state.kept.size.fill(0)
    state.kept.used.fill(0)
    state.kept.rows[0] = 1
    state.places.route.fill(ABSENT)
    state.record[VIOLATION] = UNLIMITED
    read_routes(problem, state.routes, solution)
    for route in range(state.routes.rows[0]):
        if state.routes.size[route]:
            touch(state.changes, route)


@kernel
def anneal(
    problem: Problem,
    rules: Rules | None,
    neighbours: Neighbours,
    state: SearchState,
    moves: int,
    temperature: float,
    makespan: Makespan,
    rng: Rng,
) -> None:
    """Try some moves at one temperature."""
    routes, kept, changes, places, patterns = state[:5]
    overload = overtime = 0
    # The first turn makes no move. It accepts what `begin` read, and takes stock.
    for move in range(moves + 1):
        _, threshold, per_duration, per_finish = makespan
        rates = state.penalties
        penalties = Penalties(
            rates[OVERLOAD], rates[OVERTIME], threshold, per_duration, per_finish, rates[PRIZE]
        )
        allowed = -temperature * math.log(1 - uniform(rng)) if move else np.inf
        cuts = uniform(rng) < _cut_rate(rules, penalties)
        is_segment = cuts and uniform(rng) < SEGMENT_RATE
        count, slack, bound = 0, np.inf, allowed + temperature
        near = around = neighbours.near[below(rng, problem.tasks)]
        if day_count(rules) > 1 or has_groups(patterns) or may_omit(rules):
            near = state.spare[: _copy_on_days(problem, rules, state, near, cuts, rng)]
        if move and len(near) and is_segment:
            slack = move_segment(
                problem, rules, neighbours, routes, changes, places, near, penalties, bound, rng
            )
        elif move and len(near) and cuts:
            slack = two_opt(problem, rules, routes, changes, places, near, penalties, bound, rng)
        elif move and len(near):
            count = ruin(problem, rules, patterns, neighbours, routes, changes, places, near, rng)
        if may_omit(rules) and move and penalties.per_worth and not cuts:
            count = offer(problem, rules, patterns, changes, places, around, count, rng)
        _add_up_touched(problem, rules, routes, changes)
        touched = changes.touched[: changes.touched_count[0]]
        hope = island_at_stake(kept.ledger, touched)
        if count:
            left = allowed + hope - _change(problem, rules, routes, kept, changes, penalties)
            is_whole = recreate(
                problem, rules, patterns, neighbours, routes, changes, count, penalties, left, rng
            )
        else:
            is_whole = move == 0 or may_pay(routes.ledger, kept.ledger, touched, slack + hope)
        if move and cuts and (is_segment or changes.touched_count[0] < 2):
            # Its estimate knew the directions, and the routes keep their ends.
            is_new = is_whole and changes.touched_count[0] > 0
        else:
            is_new = is_whole and _orient_touched(problem, rules, state, penalties)
        change = _change(problem, rules, routes, kept, changes, penalties) if is_new else np.inf
        if not move or change < allowed + hope:
            touched = changes.touched[: changes.touched_count[0]]
            change += recount_islands(routes.ledger, touched, routes.visits, routes.size)
        if not move or change < allowed:
            _accept(problem, rules, state, count)
            overload, overtime = _take_stock(
                problem, rules, kept, state.record, state.best, makespan.floor, rates[SCORED_PRIZE]
            )
        else:
            _undo(problem, routes, kept, changes)
        if move:
            _adapt(rates, overload > 0, overtime > 0)


@inline
def _cut_rate(rules: Rules | None, penalties: Penalties) -> float:
    if day_count(rules) > 1 or (may_omit(rules) and penalties.per_worth):
        return WEEK_CUT_RATE
    return TIMED_CUT_RATE if has_timetable(rules) else CUT_RATE


@inline
def _copy_on_days(
    problem: Problem, rules: Rules | None, state: SearchState, near: Visits, one: bool, rng: Rng
) -> int:
    """Keep the neighbours that are served on the first one's day, or unless `one` on another."""
    if rules is None:
        return 0
    days, has_two, wanted, count = len(rules.fleet), not one and uniform(rng) < TWO_DAYS_RATE, 0, 0
    for task in near:
        route = state.places.route[task]
        if route != ABSENT:
            day = day_of(problem, rules, state.kept.visits[route, 0])
            if not wanted:
                wanted = 1 << day | has_two << (day + 1 + below(rng, days - 1)) % days
            state.spare[count] = task
            count += wanted >> day & 1
    return count


@inline
def _add_up_touched(
    problem: Problem, rules: Rules | None, routes: Routes, changes: Changes
) -> None:
    """A route that was left empty gives its vehicle back."""
    for route in changes.touched[: changes.touched_count[0]]:
        add_up(problem, rules, routes, signed(route))
        if routes.size[route] == 0:
            routes.used[routes.visits[route, 0] - problem.first_depot] -= 1


@inline
def _orient_touched(
    problem: Problem, rules: Rules | None, state: SearchState, penalties: Penalties
) -> bool:
    """Say whether any route has changed."""
    routes, kept, is_new = state.routes, state.kept, False
    for touched in state.changes.touched[: state.changes.touched_count[0]]:
        if not same_route(routes, kept, touched):
            orient(
                problem, rules, routes, signed(touched), penalties, state.came_turned, state.spare
            )
            is_new = True
        else:
            copy_times(kept.times, routes.times, touched)
            copy_account(kept.ledger, routes.ledger, touched, routes.visits[touched], 0)
    return is_new


@inline
def _change(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    kept: Routes,
    changes: Changes,
    penalties: Penalties,
) -> float:
    change, gained = 0.0, 0
    for route in changes.touched[: changes.touched_count[0]]:
        after = penalised_cost(problem, rules, routes, route, penalties)
        change += after - penalised_cost(problem, rules, kept, route, penalties)
        gained += worth_served(rules, routes, route) - worth_served(rules, kept, route)
    return change - penalties.per_worth * gained


@inline
def _accept(problem: Problem, rules: Rules | None, state: SearchState, removed: int) -> None:
    routes, kept, changes, places = state[:4]
    for visit in changes.removed[:removed]:
        places.route[visit >> 1] = ABSENT
    for route in changes.touched[: changes.touched_count[0]]:
        changes.is_touched[route] = False
        copy_route(problem, routes, kept, route)
        note_places(problem, rules, kept, places, route)
    changes.touched_count[0] = 0
    while kept.rows[0] > 1 and kept.size[kept.rows[0] - 1] == 0:
        routes.rows[0] = kept.rows[0] = kept.rows[0] - 1


@inline
def _undo(problem: Problem, routes: Routes, kept: Routes, changes: Changes) -> None:
    for route in changes.touched[: changes.touched_count[0]]:
        changes.is_touched[route] = False
        copy_route(problem, kept, routes, route)
        outdate(routes.times, route)
    changes.touched_count[0] = 0


@inline
def _adapt(penalties: Floats, is_overloaded: bool, is_late: bool) -> None:
    for rule, least, most, is_broken in (
        (signed(OVERLOAD), penalties[LEAST_OVERLOAD], penalties[MOST_OVERLOAD], is_overloaded),
        (signed(OVERTIME), penalties[LEAST_OVERTIME], penalties[MOST_OVERTIME], is_late),
    ):
        factor = 1 + PENALTY_STEP * (VALID_SHARE if is_broken else VALID_SHARE - 1)
        penalties[rule] = min(max(penalties[rule] * factor, least), most)


@step
def _take_stock(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    record: Ints,
    best: Visits,
    floor: int,
    prize: float,
) -> tuple[int, int]:
    """Record the routes if they are the best yet. Give their overload and their overtime."""
    overload = overtime = gaps = longest = last_finish = total = loss = 0
    for route in range(routes.rows[0]):
        if routes.size[route]:
            cost, duration, late, finish = totals_of(problem, rules, routes, route)
            visits = routes.visits[route]
            seen = view(problem, rules, visits[0])
            overload, total = overload + routes.overload[route], total + cost
            loss -= worth_served(rules, routes, route)
            overtime += late + max(0, duration - seen.shift)
            longest, last_finish = max(longest, duration), max(last_finish, finish)
            for p in range(routes.size[route] + 1 if cost >= problem.no_path else 0):
                gaps += travel_cost(seen, visits[p], visits[p + 1]) >= problem.no_path
    if rules is not None and rules.has_targets:
        longest = last_finish
    if may_omit(rules) and prize:
        total, loss = total + int(prize * loss), 0
    makespan = 0 if floor == NO_MAKESPAN else max(longest, floor)
    score = overload + overtime + gaps * problem.no_path, loss, makespan, total
    if score < (record[VIOLATION], record[LOSS], record[MAKESPAN], record[COST]):
        record[VIOLATION], record[LOSS], record[MAKESPAN], record[COST] = score
        record[LENGTH] = write_routes(routes, best)
    return overload, overtime
