"""Cut routes beside two neighbouring tasks, and join the ends the other way (2-opt and 2-opt*).

Removing strings cannot move a long stretch. This can, and where routes cross it costs nothing.
"""

from typing import NamedTuple

from hgap.jit import inline, step
from hgap.jit.arrays import signed
from hgap.solver.kernels.problem import Problem, Visits, has_sites, travel_cost
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import Changes, Penalties, Places, Routes, resize, touch

NEIGHBOURS = 10
BLINK = 0.2
"""How often the best swap so far is overlooked."""


class Cut(NamedTuple):
    """Just after a position of a route."""

    route: int
    position: int
    load: int


@step
def two_opt(
    problem: Problem,
    routes: Routes,
    changes: Changes,
    places: Places,
    near: Visits,
    prices: Penalties,
    bound: float,
    rng: Rng,
) -> float:
    """Make the most promising swap at a task, if its estimate is below the bound. Give that."""
    cut = best = cut_at(problem, places, near[0], below(rng, 2))
    found = best_inverts = False
    # Four choices a neighbour: cut before or after it, and invert or not.
    for choice in range(4, 4 * min(len(near), NEIGHBOURS)):
        other, inverts = cut_at(problem, places, near[choice >> 2], choice & 1), choice & 2 > 0
        if changes_something(routes, cut, other, inverts):
            price = _estimate(problem, routes, cut, other, inverts, prices)
            if price < bound and uniform(rng) >= BLINK:
                bound, best, best_inverts, found = price, other, inverts, True
    if found:
        touch(changes, cut.route)
        touch(changes, best.route)
        exchange(problem, routes, cut, best, best_inverts)
        for route in changes.touched[: changes.touched_count[0]]:
            resize(problem, routes, route, routes.size[route])
    return bound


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
def _estimate(
    problem: Problem, routes: Routes, cut: Cut, other: Cut, inverts: bool, prices: Penalties
) -> float:
    """The change at the two cuts and in load. One-way streets and depots may add to it."""
    a, b = routes.visits[cut.route, cut.position], routes.visits[cut.route, cut.position + 1]
    c, d = (
        routes.visits[other.route, other.position],
        routes.visits[other.route, other.position + 1],
    )
    old = travel_cost(problem, a, b) + travel_cost(problem, c, d)
    if inverts:
        new = travel_cost(problem, a, inverse_of(problem, c)) + travel_cost(
            problem, inverse_of(problem, b), d
        )
    else:
        new = travel_cost(problem, a, d) + travel_cost(problem, c, b)
    if cut.route == other.route or has_sites(problem):
        return float(new - old)
    more = more_overload(routes, cut, other, inverts, problem.capacity, problem.capacity)
    return new - old + prices.overload * more


@inline
def more_overload(
    routes: Routes, cut: Cut, other: Cut, inverts: bool, capacity: int, other_capacity: int
) -> int:
    load = cut.load + (other.load if inverts else routes.load[other.route] - other.load)
    rest = routes.load[cut.route] + routes.load[other.route] - load
    before = routes.overload[cut.route] + routes.overload[other.route]
    return signed(max(0, load - capacity) + max(0, rest - other_capacity) - before)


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
    """The swap itself. The routes' sums are still to be done."""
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
