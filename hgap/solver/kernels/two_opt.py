"""Cut routes beside two neighbouring tasks, and join the ends the other way (2-opt and 2-opt*).

Removing strings cannot move a long stretch. This can, and where routes cross it costs nothing.
"""

from hgap.jit import inline, step
from hgap.jit.arrays import signed, unsigned
from hgap.solver.kernels.cuts import (
    BLINK,
    NEIGHBOURS,
    Cut,
    Strain,
    cut_at,
    ends_at,
    inverse_of,
    leg_at,
    reversal,
    reverse,
    strain_at,
    strain_penalty,
    swap_tails,
)
from hgap.solver.kernels.loads import has_loads, overload_after_swap
from hgap.solver.kernels.penalties import Penalties, timetable_penalty
from hgap.solver.kernels.problem import Problem, Visits, has_sites, travel_cost
from hgap.solver.kernels.retiming import Span, reorder_penalty, timetable_paid
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import Changes, Places, Routes, freshen, touch
from hgap.solver.kernels.rules import Rules, has_timetable, profile_of, travel_time, view
from hgap.solver.kernels.timetables import FINISH, LATE, LEAVES, join

INVERT_RATE = 0.3
"""How often two routes with timetables may swap a head for a tail. No estimate sees what that does
to the time, so such swaps would otherwise crowd out the rest."""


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
    cut = best = cut_at(problem, routes, places, near[0], below(rng, 2))
    strain = strain_at(problem, rules, routes, places, near[0])
    least, best_inverts = bound, False
    may_invert = not has_timetable(rules) or uniform(rng) < INVERT_RATE
    paid = timetable_paid(problem, rules, routes, cut.route, penalties)
    # Four choices a neighbour: cut before or after it, and invert or not.
    for choice in range(4, 4 * min(len(near), NEIGHBOURS)):
        task, inverts = near[unsigned(choice >> 2)], choice & 2 > 0
        other = cut_at(problem, routes, places, task, choice & 1)
        is_within = cut.route == other.route
        if (may_invert or is_within or not inverts) and changes_something(
            routes, cut, other, inverts
        ):
            change = estimate(problem, rules, routes, cut, other, inverts, penalties)
            if change - paid < least and inverts:
                change += _turning(routes, places, cut, other)
            if is_within and has_timetable(rules) and change - paid < least:
                longer = int(change * strain.pace)
                change += _inverted(problem, rules, routes, cut, other, longer, penalties) - paid
            if change < least and not is_within:
                strains = strain, strain_at(problem, rules, routes, places, task)
                change += _longer(routes, cut, other, inverts, strains, penalties)
                change += further_penalty(problem, rules, routes, cut, other, inverts, penalties)
            if change < least and uniform(rng) >= BLINK:
                least, best, best_inverts = change, other, inverts
    if least < bound:
        touch(changes, cut.route)
        touch(changes, best.route)
        exchange(problem, routes, cut, best, best_inverts)
    return bound - least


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

    It only chooses a swap. The routes' vehicles may add to it.
    """
    one = view(problem, rules, routes.visits[cut.route, 0])
    two = view(problem, rules, routes.visits[other.route, 0])
    (a, b), (c, d) = ends_at(one, routes, cut, False), ends_at(two, routes, other, False)
    if inverts:
        new = travel_cost(one, a, inverse_of(one, c)) + travel_cost(two, inverse_of(one, b), d)
    else:
        new = travel_cost(one, a, d) + travel_cost(two, c, b)
    change = float(new - leg_at(routes, cut) - leg_at(routes, other))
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
def _turning(routes: Routes, places: Places, cut: Cut, other: Cut) -> int:
    """The reversal of all that a swap turns round."""
    i, j = signed(cut.position), signed(other.position)
    if cut.route == other.route:
        return reversal(places, cut.route, min(i, j), max(i, j))
    tail = reversal(places, cut.route, i, routes.size[cut.route])
    return tail + reversal(places, other.route, 0, j)


@inline
def _inverted(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    cut: Cut,
    other: Cut,
    longer: int,
    penalties: Penalties,
) -> float:
    """What a route would pay for its timetable, with the visits between two cuts turned round."""
    visits, i, j = routes.visits[cut.route], signed(cut.position), signed(other.position)
    span = Span(signed(cut.route), min(i, j), max(i, j))
    ends = inverse_of(problem, visits[span.end]), inverse_of(problem, visits[span.start + 1])
    return reorder_penalty(problem, rules, routes, span, ends, longer, penalties)


@inline
def _longer(
    routes: Routes,
    cut: Cut,
    other: Cut,
    inverts: bool,
    strains: tuple[Strain, Strain],
    penalties: Penalties,
) -> float:
    """What two routes would pay more for their durations, if anything."""
    taken = other.cost if inverts else routes.cost[other.route] - other.cost
    gained, (one, two) = cut.cost + taken - routes.cost[cut.route], strains
    after = strain_penalty(one, 0, gained, penalties) + strain_penalty(two, 0, -gained, penalties)
    before = strain_penalty(one, 0, 0, penalties) + strain_penalty(two, 0, 0, penalties)
    return max(0.0, after - before)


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
def exchange(problem: Problem, routes: Routes, cut: Cut, other: Cut, inverts: bool) -> None:
    i, j = signed(cut.position), signed(other.position)
    if cut.route == other.route:
        reverse(problem, routes.visits[cut.route], min(i, j), max(i, j))
        return
    if inverts:
        reverse(problem, routes.visits[other.route], 0, routes.size[other.route])
        j = routes.size[other.route] - j
    swap_tails(routes, cut.route, i, other.route, j)
