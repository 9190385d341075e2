"""What each route pays under soft constraints, kept up as the annealer moves tasks.

Without them the ledger is None, and numba drops the whole body of each function.
"""

from typing import NamedTuple

import numpy as np

from hgap.jit import inline, kernel, step
from hgap.jit.arrays import Ints, signed
from hgap.solver.kernels.disjoint_sets import root_of
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.soft_constraints import NONE, SoftConstraints

PENALTY, PIN, LEAD, LEAD_WEIGHT, ISLANDS = range(5)
TWO_PINS = -2
BARRED = 1e30
"""The penalty for joining a route that a task may not join."""


class Ledger(NamedTuple):
    soft: SoftConstraints
    is_used: bool
    """Under `Rules` there is always a ledger, so that one compilation serves with and without."""
    by_route: Ints
    """Its PENALTY and PIN, the earlier route that it is most like (LEAD), and its LEAD_WEIGHT.
    Its ISLANDS are counted only when a move is all but accepted, and are paid for apart."""
    route_of: Ints
    """The route of each task, or NONE while it is removed."""
    seen: Ints
    """Working space: the last tally that met each junction, and then the count of tallies."""
    root: Ints
    """Working space: a junction on the same island as each."""
    held: Ints
    """Working space, all 0 between tallies: the weight held of each earlier route."""


def new_ledger(soft: SoftConstraints, rows: int) -> Ledger:
    sizes = len(soft.pin), *[len(soft.tasks_at.first)] * 2, len(soft.home_weight) + 8
    spaces = (np.zeros(size, np.int64) for size in sizes)
    return Ledger(soft, len(soft.pin) > 0, np.zeros((rows, ISLANDS + 1), np.int64), *spaces)


def soft_penalty(soft: SoftConstraints | None, solution: Visits, first_depot: int) -> int:
    """What a whole solution pays."""
    return 0 if soft is None else _total(new_ledger(soft, 1), solution, first_depot)


@kernel
def _total(ledger: Ledger, solution: Visits, first_depot: int) -> int:
    total = start = 0
    for end in range(1, len(solution) + 1):
        if end == len(solution) or solution[end] >= first_depot:
            vehicle = solution[start] - first_depot
            _tally(ledger, 0, vehicle, solution[start:], end - start - 1)
            if ledger.soft.island_penalty:
                _count_islands(ledger, 0, solution[start + 1 : end])
            total, start = total + paid_by(ledger, 0), end
    return total


@inline
def retally(ledger: Ledger | None, route: int, vehicle: int, visits: Visits, size: int) -> None:
    """Work out a route's row. Its visits are at positions 1 to `size`. Vehicles count from 0."""
    if ledger is not None and ledger.is_used:
        _tally(ledger, route, vehicle, visits, size)


@step
def _tally(ledger: Ledger, route: int, vehicle: int, visits: Visits, size: int) -> None:
    soft, seen, held = ledger.soft, ledger.seen, ledger.held
    stamp = seen[-1] = seen[-1] + 1
    met = penalty = most = lead_weight = 0
    pin = lead = NONE
    for p in range(1, size + 1):
        task = visits[p] >> np.uint32(1)
        if task >= len(soft.pin):
            continue
        ledger.route_of[task] = route
        for i in range(soft.junctions.first[task], soft.junctions.first[task + 1]):
            met += seen[soft.junctions.items[i]] != stamp
            seen[soft.junctions.items[i]] = stamp
        for i in range(soft.homes.first[task], soft.homes.first[task + 1]):
            held[soft.homes.items[i]] += soft.weight[i]
        if soft.pin[task] != NONE and soft.pin[task] != pin:
            pin = soft.pin[task] if pin == NONE else TWO_PINS
    for home in range(len(soft.home_weight)):
        if held[home]:
            penalty += 2 * held[home]
            if _likeness(soft, home, held[home]) > most:
                most, lead, lead_weight = _likeness(soft, home, held[home]), home, held[home]
            held[home] = 0
    row = ledger.by_route[route]
    row[PIN], row[LEAD], row[LEAD_WEIGHT] = pin, lead, lead_weight
    penalty += met * soft.junction_penalty - most
    row[PENALTY] = penalty + vehicle_penalty(ledger, route, vehicle)


@inline
def recount_islands(ledger: Ledger | None, touched: Visits, visits: Visits, sizes: Ints) -> int:
    """Give what those routes now pay more. `visits` has a row for each route."""
    if ledger is None or not ledger.soft.island_penalty:
        return 0
    more = 0
    for route in touched:
        before = ledger.by_route[route, ISLANDS] * (sizes[route] > 0)
        _count_islands(ledger, signed(route), visits[route, 1 : sizes[route] + 1])
        more += ledger.by_route[route, ISLANDS] - before
    return more * ledger.soft.island_penalty


@step
def _count_islands(ledger: Ledger, route: int, visits: Visits) -> None:
    soft, seen, root, count = ledger.soft, ledger.seen, ledger.root, 0
    stamp = seen[-1] = seen[-1] + 1
    for visit in visits:
        task = visit >> np.uint32(1)
        if task >= len(soft.pin):
            continue
        for i in range(soft.junctions.first[task], soft.junctions.first[task + 1]):
            junction = signed(soft.junctions.items[i])
            if seen[junction] != stamp:
                seen[junction], root[junction], count = stamp, junction, count + 1
            one, other = root_of(root, junction), root_of(root, signed(soft.link[i]))
            root[one], count = other, count - (one != other)
    ledger.by_route[route, ISLANDS] = count


@inline
def island_at_stake(ledger: Ledger | None, touched: Visits) -> int:
    """What a move on these routes might save by ending an island."""
    if ledger is None:
        return 0
    for route in touched:
        if ledger.by_route[route, ISLANDS] > 1:
            return ledger.soft.island_penalty
    return 0


@inline
def _likeness(soft: SoftConstraints, home: int, weight: int) -> int:
    return int(weight * (weight / soft.home_weight[home]))


@inline
def vehicle_penalty(ledger: Ledger | None, route: int, vehicle: int) -> int:
    """What a route pays for a vehicle, from 0, other than that of the route it is most like."""
    if ledger is None or not ledger.is_used:
        return 0
    home = ledger.by_route[route, LEAD]
    if home == NONE or ledger.soft.home_vehicle[home] == vehicle:
        return 0
    return _likeness(ledger.soft, home, ledger.by_route[route, LEAD_WEIGHT]) // 2


@inline
def paid_by(ledger: Ledger | None, route: int) -> int:
    if ledger is None:
        return 0
    row = ledger.by_route[route]
    return row[PENALTY] + row[ISLANDS] * ledger.soft.island_penalty


@inline
def copy_account(
    source: Ledger | None, target: Ledger | None, route: int, visits: Visits, size: int
) -> None:
    if source is None or target is None or not source.is_used:
        return
    for column in range(ISLANDS + 1):
        target.by_route[route, column] = source.by_route[route, column]
    for p in range(1, size + 1):
        if visits[p] >> 1 < len(target.route_of):
            target.route_of[visits[p] >> 1] = route


@inline
def strike_out(ledger: Ledger | None, removed: Visits) -> None:
    if ledger is None or not ledger.is_used:
        return
    for visit in removed:
        ledger.route_of[visit >> 1] = NONE


@inline
def pinned_route(ledger: Ledger | None, sizes: Ints, rows: int, visit: int) -> int:
    """The route with the other tasks of this one's pin, or NONE."""
    if ledger is None or not ledger.is_used:
        return NONE
    pin = ledger.soft.pin[visit >> 1]
    for route in range(rows if pin != NONE else 0):
        if sizes[route] and ledger.by_route[route, PIN] == pin:
            return route
    return NONE


@inline
def joining_penalty(ledger: Ledger | None, route: int, visit: int, pinned: int) -> float:
    """About what a route would pay to take a task. A route of NONE is a new one."""
    if ledger is None or not ledger.is_used:
        return 0.0
    soft, task, penalty = ledger.soft, visit >> 1, 0
    if soft.pin[task] != NONE and route != pinned:  # noqa: SIM102
        if pinned != NONE or ledger.by_route[route, PIN] != NONE:
            return BARRED
    for i in range(soft.junctions.first[task], soft.junctions.first[task + 1]):
        junction, is_there = soft.junctions.items[i], False
        for j in range(soft.tasks_at.first[junction], soft.tasks_at.first[junction + 1]):
            is_there |= ledger.route_of[soft.tasks_at.items[j]] == route
        penalty += 0 if is_there and route != NONE else soft.junction_penalty
    for i in range(soft.homes.first[task], soft.homes.first[task + 1]):
        home, weight = signed(soft.homes.items[i]), soft.weight[i]
        penalty += 2 * weight
        if route != NONE and ledger.by_route[route, LEAD] == home:
            held = ledger.by_route[route, LEAD_WEIGHT]
            penalty -= _likeness(soft, home, held + weight) - _likeness(soft, home, held)
    return float(penalty)


@inline
def enter(ledger: Ledger | None, route: int, visit: int) -> None:
    """Note what later insertions depend on. The route's penalty waits for its next tally."""
    if ledger is None or not ledger.is_used:
        return
    soft, task, row = ledger.soft, visit >> 1, ledger.by_route[route]
    ledger.route_of[task], row[PIN] = route, max(row[PIN], soft.pin[task])
    for i in range(soft.homes.first[task], soft.homes.first[task + 1]):
        if row[LEAD] == NONE:
            row[LEAD], row[LEAD_WEIGHT] = soft.homes.items[i], 0
        row[LEAD_WEIGHT] += soft.weight[i] * (row[LEAD] == soft.homes.items[i])


@inline
def may_pay(ledger: Ledger | None, kept: Ledger | None, touched: Visits, slack: float) -> bool:
    """Whether a 2-opt move, which knew nothing of them, keeps the pins and can bear the penalty."""
    if ledger is None or kept is None or not ledger.is_used:
        return True
    for route in touched:
        slack -= ledger.by_route[route, PENALTY] - kept.by_route[route, PENALTY]
    if len(touched) < 2:
        return slack > 0
    one, other = ledger.by_route[touched[0], PIN], ledger.by_route[touched[1], PIN]
    return slack > 0 and min(one, other) != TWO_PINS and (one != other or one == NONE)
