"""Places at which the accepted routes may be cut, and what is known of the stretches between them.

Moves that rejoin routes at a few cuts are chosen by these estimates, and then judged in full.
"""

from typing import NamedTuple

from hgap.jit import inline
from hgap.jit.arrays import Ints, narrow, signed, unsigned
from hgap.solver.kernels.penalties import Penalties, duration_penalty
from hgap.solver.kernels.problem import Problem, Visits, has_sites, travel_cost
from hgap.solver.kernels.routes import Places, Routes, totals_of
from hgap.solver.kernels.rules import Rules, held_by, view
from hgap.solver.kernels.timetables import LEAST_CYCLE

LOAD, COST, TRIP, TRIP_LOAD = range(4)
NEIGHBOURS = 8
"""Of a task, beside which a second cut is tried."""
BLINK = 0.2
"""How often the best move so far is overlooked."""


class Cut(NamedTuple):
    """Just after a position of a route."""

    route: int
    position: int
    load: int
    """Of the route up to there, as is its cost."""
    cost: int


class Strain(NamedTuple):
    """How near a route, and one of its trips, are to their limits."""

    overload: int
    """Negative where there is room."""
    duration: int
    limit: int
    pace: float
    """The duration of a unit of its cost."""


@inline
def note_places(
    problem: Problem, rules: Rules | None, routes: Routes, places: Places, route: int
) -> None:
    """For a route that is accepted."""
    visits, legs = routes.visits[route], routes.legs[route]
    seen, load, cost, start = view(problem, rules, visits[0]), 0, 0, unsigned(1)
    loaded = -held_by(problem, rules, visits[0])
    for p in range(unsigned(1), unsigned(routes.size[route] + 2)):
        visit = visits[p]
        load, cost = (
            load + problem.demand[visit],
            cost + legs[p - unsigned(1)] + seen.service[visit],
        )
        if visit < problem.first_site:
            task = visit >> 1
            places.route[task], places.position[task] = route, p
            places.sums[task, LOAD], places.sums[task, COST] = load, cost
        elif has_sites(problem):
            for served in visits[start:p]:
                sums = places.sums[served >> 1]
                sums[TRIP], sums[TRIP_LOAD] = signed(visits[start]), load - loaded
            start, loaded = p + unsigned(1), load
    if len(places.reversal):
        _add_up_reversal(seen, visits, legs, routes.size[route], places.reversal[route])


@inline
def _add_up_reversal(problem: Problem, visits: Visits, legs: Ints, size: int, sums: Ints) -> None:
    extra = 0
    for p in range(unsigned(1), unsigned(size + 2)):
        before, visit = visits[p - unsigned(1)], visits[p]
        extra += travel_cost(problem, inverse_of(problem, visit), inverse_of(problem, before))
        sums[p + p] = extra = extra - legs[p - unsigned(1)]
        extra += problem.service[inverse_of(problem, visit)] - problem.service[visit]
        sums[p + p + unsigned(1)] = extra


@inline
def cut_at(problem: Problem, routes: Routes, places: Places, task: int, before: int) -> Cut:
    route, position, sums = places.route[task], places.position[task], places.sums[task]
    if not before:
        return Cut(route, position, sums[LOAD], sums[COST])
    visit, position = routes.visits[route, position], narrow(position - 1)
    cost = sums[COST] - problem.service[visit] - routes.legs[route, position]
    return Cut(route, position, sums[LOAD] - problem.demand[visit], cost)


@inline
def leg_at(routes: Routes, cut: Cut) -> int:
    return signed(routes.legs[cut.route, cut.position])


@inline
def ends_at(problem: Problem, routes: Routes, cut: Cut, inverts: bool) -> tuple[int, int]:
    """The visits before and after a cut, on its route as it is or turned round."""
    visits = routes.visits[cut.route]
    before, after = visits[cut.position], visits[unsigned(cut.position + 1)]
    if inverts:
        return inverse_of(problem, after), inverse_of(problem, before)
    return before, after


@inline
def reversal(places: Places, route: int, start: int, end: int) -> int:
    """How much more the visits after a start, up to an end, cost when they are turned round."""
    if end <= start or not len(places.reversal):
        return 0
    sums = places.reversal[route]
    return signed(sums[unsigned(2 * end + 1)] - sums[unsigned(2 * start + 2)])


@inline
def strain_at(
    problem: Problem, rules: Rules | None, routes: Routes, places: Places, task: int
) -> Strain:
    """Of a task's route and trip."""
    route = places.route[task]
    vehicle = routes.visits[route, 0]
    seen, has_trips = view(problem, rules, vehicle), has_sites(problem)
    overload = (places.sums[task, TRIP_LOAD] if has_trips else routes.load[route]) - seen.capacity
    if rules is None:
        return Strain(overload, routes.cost[route], seen.shift, 1.0)
    duration = totals_of(problem, rules, routes, route).duration
    limit = min(seen.shift, routes.times.totals[route, LEAST_CYCLE])
    return Strain(
        overload, duration, limit, duration / max(1, routes.cost[route] - seen.service[vehicle])
    )


@inline
def strain_penalty(strain: Strain, load: int, cost: int, penalties: Penalties) -> float:
    """About what a route would pay with this much more load and cost."""
    duration = strain.duration + int(cost * strain.pace)
    overload = penalties.overload * max(0, strain.overload + load)
    return overload + duration_penalty(penalties, strain.limit, duration)


@inline
def inverse_of(problem: Problem, visit: int) -> int:
    return narrow(visit ^ (visit < problem.first_site))


@inline
def reverse(problem: Problem, visits: Visits, start: int, end: int) -> None:
    """Turn round the visits after a start, up to an end."""
    i, j = unsigned(start + 1), unsigned(end)
    while i <= j:
        visits[i], visits[j] = inverse_of(problem, visits[j]), inverse_of(problem, visits[i])
        i, j = i + unsigned(1), j - unsigned(1)


@inline
def swap_tails(routes: Routes, route: int, i: int, other: int, j: int) -> None:
    """Two routes trade all that follows these positions."""
    visits, size = routes.visits[route], routes.size[route]
    others, other_size = routes.visits[other], routes.size[other]
    for k in range(1, max(size - i, other_size - j) + 1):
        p, q = unsigned(i + k), unsigned(j + k)
        visits[p], others[q] = others[q], visits[p]
    size, other_size = i + other_size - j, j + size - i
    routes.size[route], visits[size + 1] = size, visits[0]
    routes.size[other], others[other_size + 1] = other_size, others[0]
