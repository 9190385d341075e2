"""Cut routes beside two neighbouring tasks, and join the ends the other way (2-opt and 2-opt*).

Removing strings cannot move a long stretch. This can, and where routes cross it costs nothing.
"""

from typing import NamedTuple

from hgap.jit import inline, step
from hgap.jit.arrays import signed
from hgap.solver.kernels.loads import has_loads, overload_after_swap
from hgap.solver.kernels.penalties import Penalties, timetable_penalty
from hgap.solver.kernels.problem import Problem, Visits, has_sites, travel_cost
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import Changes, Places, Routes, freshen, touch
from hgap.solver.kernels.rules import Rules, profile_of, travel_time, view
from hgap.solver.kernels.timetables import FINISH, LATE, LEAVES, join

NEIGHBOURS = 10
BLINK = 0.2
"""How often the best swap so far is overlooked."""
INVERT_RATE = 0.3
"""How often swaps that turn a stretch round are considered where there is a timetable. No estimate
sees what that does to the time, so they would otherwise crowd out the rest."""


class Cut(NamedTuple):
    """Just after a position of a route."""

    route: int
    position: int
    load: int


@step
def two_opt(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    changes: Changes,
    places: Places,
    near: Visits,
    penalties: Penalties,
    bound: float,
    rng: Rng,
) -> float:
    """Make the most promising swap at a task, and give how far its estimate is below the bound.

    The task's neighbours are of one day. `add_up` is still to be done.
    """
    cut = best = cut_at(problem, places, near[0], below(rng, 2))
    least, best_inverts, may_invert = bound, False, True
    if rules is not None and rules.is_timetabled:
        may_invert = uniform(rng) < INVERT_RATE
    # Four choices a neighbour: cut before or after it, and invert or not.
    for choice in range(4, 4 * min(len(near), NEIGHBOURS)):
        other, inverts = cut_at(problem, places, near[choice >> 2], choice & 1), choice & 2 > 0
        if (may_invert or not inverts) and changes_something(routes, cut, other, inverts):
            change = estimate(problem, rules, routes, cut, other, inverts, penalties)
            if change < least:
                change += further_penalty(problem, rules, routes, cut, other, inverts, penalties)
            if change < least and uniform(rng) >= BLINK:
                least, best, best_inverts = change, other, inverts
    if least < bound:
        touch(changes, cut.route)
        touch(changes, best.route)
        exchange(problem, routes, cut, best, best_inverts)
    return bound - least


@inline
def cut_at(problem: Problem, places: Places, task: int, before: int) -> Cut:
    load = places.load[task] - before * problem.demand[2 * task]
    return Cut(places.route[task], places.position[task] - before, load)


@inline
def changes_something(routes: Routes, cut: Cut, other: Cut, inverts: bool) -> bool:
    if cut.route == other.route:
        return inverts and abs(cut.position - other.position) > 1
    size, other_size = routes.size[cut.route], routes.size[other.route]
    moved = size - cut.position + (other.position if inverts else other_size - other.position)
    return 0 < moved < size + other_size


@inline
def estimate(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    cut: Cut,
    other: Cut,
    inverts: bool,
    penalties: Penalties,
) -> float:
    """The change at the two cuts, in load and in lateness.

    It only chooses a swap. One-way streets, shifts and the routes' vehicles may add to it.
    """
    visits, others = routes.visits[cut.route], routes.visits[other.route]
    one, two = view(problem, rules, visits[0]), view(problem, rules, others[0])
    a, b = visits[cut.position], visits[cut.position + 1]
    c, d = others[other.position], others[other.position + 1]
    if inverts:
        new = travel_cost(one, a, inverse_of(one, c)) + travel_cost(two, inverse_of(one, b), d)
    else:
        new = travel_cost(one, a, d) + travel_cost(two, c, b)
    change = float(new - travel_cost(one, a, b) - travel_cost(two, c, d))
    if cut.route == other.route:
        return change
    if not has_sites(problem):
        load = cut.load + (other.load if inverts else routes.load[other.route] - other.load)
        rest = routes.load[cut.route] + routes.load[other.route] - load
        overload = max(0, load - one.capacity) + max(0, rest - two.capacity)
        overload -= routes.overload[cut.route] + routes.overload[other.route]
        change += penalties.overload * overload
    if rules is not None and rules.is_timetabled and not inverts:
        freshen(problem, rules, routes, cut.route)
        freshen(problem, rules, routes, other.route)
        change += _later(problem, rules, routes, cut, other, penalties)
        change += _later(problem, rules, routes, other, cut, penalties)
    return change


@inline
def further_penalty(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    cut: Cut,
    other: Cut,
    inverts: bool,
    penalties: Penalties,
) -> float:
    """What `estimate` leaves out, since it takes a walk along both routes: the further loads."""
    if rules is None or not has_loads(rules) or has_sites(problem) or cut.route == other.route:
        return 0.0
    one = routes.visits[cut.route, : routes.size[cut.route] + 1]
    two = routes.visits[other.route, : routes.size[other.route] + 1]
    positions = signed(cut.position), signed(other.position)
    return penalties.overload * overload_after_swap(
        rules.loads, one, positions[0], two, positions[1], inverts
    )


@inline
def _later(
    problem: Problem, rules: Rules, routes: Routes, cut: Cut, other: Cut, penalties: Penalties
) -> float:
    """What a route pays in lateness and finish for taking another's tail."""
    head = routes.times.timetable[cut.route, cut.position]
    tail = routes.times.timetable[other.route, other.position]
    visits, first = routes.visits[cut.route], routes.visits[other.route, other.position + 1]
    profile, totals = profile_of(problem, rules, visits[0]), routes.times.totals[cut.route]
    leg = travel_time(problem, rules, profile, visits[cut.position], first)
    late, finish, _ = join(head, tail, head[LEAVES] + leg)
    before = timetable_penalty(penalties, totals[LATE], totals[FINISH])
    return timetable_penalty(penalties, late, finish) - before


@inline
def inverse_of(problem: Problem, visit: int) -> int:
    return visit ^ (visit < problem.first_site)


@inline
def _reverse(problem: Problem, visits: Visits, i: int, j: int) -> None:
    while i <= j:
        visits[i], visits[j] = inverse_of(problem, visits[j]), inverse_of(problem, visits[i])
        i, j = i + 1, j - 1


@inline
def exchange(problem: Problem, routes: Routes, cut: Cut, other: Cut, inverts: bool) -> None:
    visits, size, i = routes.visits[cut.route], routes.size[cut.route], cut.position
    others, other_size, j = routes.visits[other.route], routes.size[other.route], other.position
    if cut.route == other.route:
        _reverse(problem, visits, min(i, j) + 1, max(i, j))
        return
    if inverts:
        _reverse(problem, others, 1, other_size)
        j = other_size - j
    for k in range(1, max(size - i, other_size - j) + 1):
        visits[i + k], others[j + k] = others[j + k], visits[i + k]
    size, other_size = i + other_size - j, j + size - i
    routes.size[cut.route], visits[size + 1] = size, visits[0]
    routes.size[other.route], others[other_size + 1] = other_size, others[0]
