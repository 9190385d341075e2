"""Put removed tasks back, each at its cheapest place and direction."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.model.jit import inline, step
from hgap.solver.plus.routes import Changes, Routes, add_up, has_vehicle, open_route, touch
from hgap.solver.problem import UNLIMITED, Floats, Ints, Problem, Stops, best_site, has_sites, link
from hgap.solver.rng import Rng, below, shuffle, uniform

BLINK = 0.01
NEW_ROUTE = -1


class Prices(NamedTuple):
    """What it costs to break a rule, for each unit."""

    overload: float
    overtime: float
    shift: int


class Place(NamedTuple):
    """Where a task could go: after a position of a route, or in a new route from a depot."""

    price: float
    route: int
    after: int
    stop: int
    unloads: bool
    """It makes a trip of its own."""
    cost: int


@inline
def order_removed(
    problem: Problem, removed: Stops, count: int, keys: Ints, remoteness: Ints, rng: Rng, K
) -> None:
    """At random, heaviest first, farthest first or nearest first, in the odds 4:4:2:1."""
    shuffle(rng, removed, count)
    rule = uniform(rng) * (K[5] + K[6] + K[7] + K[8])
    if rule < K[5]:
        return
    for i in range(count):
        stop = removed[i]
        if rule < K[5] + K[6]:
            key = -problem.demand[stop]
        else:
            key = -remoteness[stop >> 1] if rule < K[5] + K[6] + K[7] else remoteness[stop >> 1]
        place = i
        while place and keys[place - 1] > key:
            keys[place], removed[place] = keys[place - 1], removed[place - 1]
            place -= 1
        keys[place], removed[place] = key, stop


@inline
def _cheapest_between(
    problem: Problem,
    toward: NDArray[Any],
    stops: Stops,
    start: int,
    end: int,
    stop: int,
    bound: int,
    rng: Rng,
) -> tuple[int, int, int]:
    """The cheapest insertion after a position in [start, end), if below the bound: cost, position, stop."""
    inverse = np.uint32(stop ^ 1)
    to_same, from_same = toward[problem.entry[stop]], problem.deadhead[problem.exit[stop]]
    to_turned, from_turned = toward[problem.entry[inverse]], problem.deadhead[problem.exit[inverse]]
    serve_same, serve_turned = problem.service[stop], problem.service[inverse]
    after, chosen = -1, np.int64(stop)
    before = problem.exit[stops[start]]
    for p in range(np.uint64(start + 1), np.uint64(end + 1)):
        following = stops[p]
        point = problem.entry[following]
        same = serve_same + to_same[before] + from_same[point]
        turned = serve_turned + to_turned[before] + from_turned[point]
        cost = min(same, turned) - problem.deadhead[before, point]
        if cost < bound and uniform(rng) >= BLINK:
            bound, after, chosen = cost, np.int64(p) - 1, stop ^ (turned < same)
        before = problem.exit[following]
    return bound, after, chosen


@inline
def _overtime_price(prices: Prices, route_cost: int, extra: int) -> float:
    return prices.overtime * (
        max(0, route_cost + extra - prices.shift) - max(0, route_cost - prices.shift)
    )


@inline
def _try_trip(
    problem: Problem,
    toward: NDArray[Any],
    routes: Routes,
    route: int,
    start: int,
    end: int,
    load: int,
    stop: int,
    prices: Prices,
    best: Place,
    rng: Rng,
) -> Place:
    demand = problem.demand[stop]
    price = prices.overload * min(demand, max(0, load + demand - problem.capacity))
    # Only the service itself is sure to be paid, and it is paid anywhere.
    if price + problem.service[stop] >= best.price:
        return best
    bound = int(min(best.price - price + 0.999, UNLIMITED))
    cost, after, chosen = _cheapest_between(
        problem, toward, routes.stops[route], start, end, stop, bound, rng
    )
    price += cost + _overtime_price(prices, routes.cost[route], cost)
    if after < 0 or price >= best.price:
        return best
    return Place(price, np.int64(route), after, chosen, False, cost)


@inline
def _own_trip(problem: Problem, before: int, stop: int, following: int) -> tuple[int, int]:
    """The cost of serving a task between two stops with an empty vehicle at both, and its direction."""
    least, chosen = UNLIMITED, np.int64(stop)
    for option in (np.int64(stop), stop ^ 1):
        cost = link(problem, before, option) + problem.service[option]
        if has_sites(problem) and problem.demand[stop]:
            cost += best_site(problem, option, following)[0]
        else:
            cost += link(problem, option, following)
        if cost < least:
            least, chosen = cost, option
    return least, chosen


@step
def _try_trips(
    problem: Problem,
    toward: NDArray[Any],
    routes: Routes,
    route: int,
    stop: int,
    prices: Prices,
    best: Place,
    rng: Rng,
) -> Place:
    """In a route that unloads: within each trip, or as a new trip before one or after the last."""
    stops, size, start = routes.stops[route], routes.size[route], 0
    while start <= size:
        end, load = start + 1, 0
        while stops[end] < problem.first_site:
            load += problem.demand[stops[end]]
            end += 1
        if end <= size or end > start + 1:
            best = _try_trip(
                problem, toward, routes, route, start, end, load, stop, prices, best, rng
            )
        cost, chosen = _own_trip(problem, stops[start], stop, stops[start + 1])
        cost -= link(problem, stops[start], stops[start + 1])
        price = cost + _overtime_price(prices, routes.cost[route], cost)
        if price < best.price and uniform(rng) >= BLINK:
            best = Place(price, np.int64(route), start, chosen, True, cost)
        start = end
    return best


@inline
def _try_new_route(
    problem: Problem, routes: Routes, stop: int, prices: Prices, best: Place
) -> Place:
    for depot in range(problem.first_depot, len(problem.entry)):
        if has_vehicle(problem, routes, depot):
            cost, chosen = _own_trip(problem, depot, stop, depot)
            price = cost + _overtime_price(prices, 0, cost)
            if price < best.price:
                best = Place(price, NEW_ROUTE, depot, chosen, False, cost)
    return best


@inline
def reinsert(
    problem: Problem,
    toward: NDArray[Any],
    routes: Routes,
    changes: Changes,
    stop: int,
    prices: Prices,
    alone: bool,
    rng: Rng,
) -> bool:
    """Insert a task. Say whether there was any place for it."""
    best = _try_new_route(problem, routes, stop, prices, Place(np.inf, NEW_ROUTE, -1, 0, False, 0))
    # The routes just touched have room, so trying them first rules out most of the others.
    touched, rows = changes.touched_count[0], routes.rows[0]
    offset = below(rng, rows)
    for k in range(0 if alone and best.after >= 0 else touched + rows):
        if k < touched:
            route = np.uint64(changes.touched[k])
        else:
            row = k - touched + offset
            route = np.uint64(row - rows if row >= rows else row)
            if changes.is_touched[route]:
                continue
        size = routes.size[route]
        if size == 0:
            continue
        if has_sites(problem):
            best = _try_trips(problem, toward, routes, route, stop, prices, best, rng)
        else:
            best = _try_trip(
                problem,
                toward,
                routes,
                route,
                0,
                size + 1,
                routes.load[route],
                stop,
                prices,
                best,
                rng,
            )
    if best.after < 0:
        return False
    _insert(problem, routes, changes, best)
    return True


@inline
def _insert(problem: Problem, routes: Routes, changes: Changes, place: Place) -> None:
    route, after = place.route, place.after
    if route == NEW_ROUTE:
        route, after = open_route(problem, routes, place.after), 0
    touch(changes, route)
    stops, extra = routes.stops[route], 1 + place.unloads
    for p in range(routes.size[route] + 1, after, -1):
        stops[np.uint64(p + extra)] = stops[np.uint64(p)]
    stops[after + 1] = place.stop
    routes.size[route] += extra
    if place.unloads:
        stops[after + 2] = best_site(problem, place.stop, stops[after + 3])[1]
    if has_sites(problem):
        add_up(problem, routes, route)
    else:
        routes.cost[route] += place.cost
        routes.load[route] += problem.demand[place.stop]
