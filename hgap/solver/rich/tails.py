"""Swap the tails of two routes of one day, with each vehicle's limits and the time priced in."""

from hgap.jit import inline, step
from hgap.solver.kernels.problem import Visits, has_sites, travel_cost
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import Changes, Places, touch
from hgap.solver.kernels.two_opt import (
    BLINK,
    NEIGHBOURS,
    Cut,
    changes_something,
    cut_at,
    exchange,
    inverse_of,
    more_overload,
)
from hgap.solver.rich.problem import RichProblem, view
from hgap.solver.rich.routes import LEAVES, RichPrices, RichRoutes, freshen, joined, time_price

INVERT_RATE = 0.3
"""How often a timed problem considers swaps that turn a stretch round. No estimate sees what that
does to the time, so they would otherwise crowd out the rest."""


@step
def two_opt(
    problem: RichProblem,
    routes: RichRoutes,
    changes: Changes,
    places: Places,
    near: Visits,
    prices: RichPrices,
    bound: float,
    rng: Rng,
) -> None:
    """Make the most promising swap at a task. Its neighbours are of one day.

    The routes' sums are still to be done.
    """
    plain = routes.plain
    cut = best = cut_at(problem.plain, places, near[0], below(rng, 2))
    may_invert = not problem.is_timed or uniform(rng) < INVERT_RATE
    found = best_inverts = False
    for choice in range(4, 4 * min(len(near), NEIGHBOURS)):
        other, inverts = (
            cut_at(problem.plain, places, near[choice >> 2], choice & 1),
            choice & 2 > 0,
        )
        if (may_invert or not inverts) and changes_something(plain, cut, other, inverts):
            price = _estimate(problem, routes, cut, other, inverts, prices)
            if price < bound and uniform(rng) >= BLINK:
                bound, best, best_inverts, found = price, other, inverts, True
    if found:
        touch(changes, cut.route)
        touch(changes, best.route)
        exchange(problem.plain, plain, cut, best, best_inverts)


@inline
def _estimate(
    problem: RichProblem,
    routes: RichRoutes,
    cut: Cut,
    other: Cut,
    inverts: bool,
    prices: RichPrices,
) -> float:
    """The change at the two cuts, in load and in time. The routes' ends may add to it."""
    plain = routes.plain
    visits, others = plain.visits[cut.route], plain.visits[other.route]
    one, two = view(problem, visits[0]), view(problem, others[0])
    a, b = visits[cut.position], visits[cut.position + 1]
    c, d = others[other.position], others[other.position + 1]
    if inverts:
        first, second = (
            travel_cost(one, a, inverse_of(one, c)),
            travel_cost(two, inverse_of(one, b), d),
        )
    else:
        first, second = travel_cost(one, a, d), travel_cost(two, c, b)
    price = float(first + second - travel_cost(one, a, b) - travel_cost(two, c, d))
    if cut.route == other.route:
        return price
    if not has_sites(one):
        overload = more_overload(plain, cut, other, inverts, one.capacity, two.capacity)
        price += prices.plain.overload * overload
    if problem.is_timed and not inverts:
        freshen(problem, routes, cut.route)
        freshen(problem, routes, other.route)
        here = routes.timetable[cut.route, cut.position]
        there = routes.timetable[other.route, other.position]
        late, finish = joined(here, there, here[LEAVES] + first)
        price += time_price(problem, routes, cut.route, late, finish, prices)
        late, finish = joined(there, here, there[LEAVES] + second)
        price += time_price(problem, routes, other.route, late, finish, prices)
    return price
