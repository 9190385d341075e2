"""Keep the soft's ledger up as the annealer moves tasks.

Without soft, the arguments are None, and numba drops the whole body of each function.
"""

from hgap.jit import inline
from hgap.jit.arrays import Ints
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.soft_constraints import (
    LEAD,
    LEAD_WEIGHT,
    NONE,
    PENALTY,
    PIN,
    TWO_PINS,
    Ledger,
    SoftConstraints,
    depot_penalty,
    likeness,
    tally,
)

BARRED = 1e30
"""The toll of a route that a task may not join."""


@inline
def retally(
    soft: SoftConstraints | None,
    ledger: Ledger | None,
    route: int,
    depot: int,
    visits: Visits,
    size: int,
) -> None:
    if soft is None or ledger is None:
        return
    tally(soft, ledger, route, depot, visits, size)


@inline
def paid_by(ledger: Ledger | None, route: int) -> int:
    if ledger is None:
        return 0
    return ledger.by_route[route, PENALTY]


@inline
def copy_account(
    source: Ledger | None, target: Ledger | None, route: int, visits: Visits, size: int
) -> None:
    if source is None or target is None:
        return
    for column in range(4):
        target.by_route[route, column] = source.by_route[route, column]
    for p in range(1, size + 1):
        if visits[p] >> 1 < len(target.route_of):
            target.route_of[visits[p] >> 1] = route


@inline
def strike_out(ledger: Ledger | None, removed: Visits, count: int) -> None:
    if ledger is None:
        return
    for i in range(count):
        ledger.route_of[removed[i] >> 1] = NONE


@inline
def pinned_route(
    soft: SoftConstraints | None, ledger: Ledger | None, sizes: Ints, rows: int, visit: int
) -> int:
    """The route with the other tasks of this one's pin, or NONE."""
    if soft is None or ledger is None:
        return NONE
    pin = soft.pin[visit >> 1]
    for route in range(rows if pin != NONE else 0):
        if sizes[route] and ledger.by_route[route, PIN] == pin:
            return route
    return NONE


@inline
def toll(
    soft: SoftConstraints | None, ledger: Ledger | None, route: int, visit: int, pinned: int
) -> float:
    """About what a route would pay to take a task. A route of NONE is a new one."""
    if soft is None or ledger is None:
        return 0.0
    task, junctions, tasks_at = visit >> 1, soft.junctions, soft.tasks_at
    if soft.pin[task] != NONE and route != pinned:  # noqa: SIM102
        if pinned != NONE or ledger.by_route[route, PIN] != NONE:
            return BARRED
    penalty = 0
    for i in range(junctions.first[task], junctions.first[task + 1]):
        junction, is_there = junctions.items[i], False
        for j in range(tasks_at.first[junction], tasks_at.first[junction + 1]):
            is_there |= ledger.route_of[tasks_at.items[j]] == route
        penalty += 0 if is_there and route != NONE else soft.junction_penalty
    for i in range(soft.homes.first[task], soft.homes.first[task + 1]):
        home, weight = soft.homes.items[i], soft.weight[i]
        penalty += 2 * weight
        if route != NONE and ledger.by_route[route, LEAD] == home:
            held = ledger.by_route[route, LEAD_WEIGHT]
            penalty -= likeness(soft, home, held + weight) - likeness(soft, home, held)
    return float(penalty)


@inline
def enter(
    soft: SoftConstraints | None, ledger: Ledger | None, route: int, visit: int, is_new: bool
) -> None:
    """Note what later tolls depend on. The route's penalty waits for its next tally."""
    if soft is None or ledger is None:
        return
    task, row = visit >> 1, ledger.by_route[route]
    if is_new:
        row[PIN] = row[LEAD] = NONE
    ledger.route_of[task], row[PIN] = route, max(row[PIN], soft.pin[task])
    for i in range(soft.homes.first[task], soft.homes.first[task + 1]):
        if row[LEAD] == NONE:
            row[LEAD], row[LEAD_WEIGHT] = soft.homes.items[i], 0
        row[LEAD_WEIGHT] += soft.weight[i] * (row[LEAD] == soft.homes.items[i])


@inline
def keeps_pins(ledger: Ledger | None, touched: Visits, count: int) -> bool:
    """After a swap of tails between the touched routes."""
    if ledger is None:
        return True
    if count < 2:
        return True
    one, other = ledger.by_route[touched[0], PIN], ledger.by_route[touched[1], PIN]
    return min(one, other) != TWO_PINS and (one != other or one == NONE)


@inline
def is_worth_settling(
    ledger: Ledger | None, kept: Ledger | None, touched: Visits, count: int, slack: float
) -> bool:
    """After a swap of tails, which was chosen with no regard to pins or penalties."""
    if ledger is None or kept is None:
        return True
    for route in touched[:count]:
        slack -= ledger.by_route[route, PENALTY] - kept.by_route[route, PENALTY]
    return slack > 0 and keeps_pins(ledger, touched, count)


@inline
def depot_toll(soft: SoftConstraints | None, ledger: Ledger | None, route: int, depot: int) -> int:
    if soft is None or ledger is None:
        return 0
    row = ledger.by_route[route]
    return depot_penalty(soft, row[LEAD], row[LEAD_WEIGHT], depot)
