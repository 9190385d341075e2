"""Put removed tasks back, each at its cheapest place and direction."""

from typing import NamedTuple

from hgap.jit import inline, step
from hgap.jit.arrays import UNLIMITED, signed, unsigned
from hgap.solver.kernels.ledger import enter, pinned_route, strike_out, toll
from hgap.solver.kernels.neighbours import Geography
from hgap.solver.kernels.problem import Problem, Stops, best_site, has_sites, link
from hgap.solver.kernels.rng import Rng, below, shuffle, uniform
from hgap.solver.kernels.routes import (
    Changes,
    Prices,
    Routes,
    add_up,
    has_vehicle,
    open_route,
    touch,
)

BLINK = 0.01
"""How often the best place so far is overlooked."""
NEW_ROUTE_RATE = 0.04
"""How often the first task opens a route regardless: one task alone rarely pays for that."""
NEW_ROUTE = NOWHERE = -1


class Place(NamedTuple):
    """Where a task could go: after a position of a route, or in a new route from a depot."""

    price: float
    route: int
    after: int
    stop: int
    unloads: bool
    """It makes a trip of its own."""
    cost: int


@step
def recreate(
    problem: Problem,
    geography: Geography,
    routes: Routes,
    changes: Changes,
    count: int,
    prices: Prices,
    allowance: float,
    rng: Rng,
) -> bool:
    """Reinsert the removed tasks. Give up once they must cost more than the allowance."""
    put_in_order(problem, geography, changes.removed, count, rng)
    strike_out(routes.ledger, changes.removed, count)
    for stop in changes.removed[:count]:
        allowance -= problem.surcharge[stop]
    for i in range(count):
        stop = changes.removed[i]
        allowance += problem.surcharge[stop]
        pinned = pinned_route(problem.steering, routes.ledger, routes.size, routes.rows[0], stop)
        best = _try_new_route(problem, routes, stop, pinned, prices, allowance)
        if i or best.after == NOWHERE or uniform(rng) >= NEW_ROUTE_RATE:
            best = _try_routes(problem, geography, routes, changes, stop, pinned, prices, best, rng)
        if best.after == NOWHERE:
            return False
        _insert(problem, routes, changes, best)
        allowance -= best.price
    return True


@inline
def put_in_order(
    problem: Problem, geography: Geography, removed: Stops, count: int, rng: Rng
) -> None:
    """Heaviest first, at random, or farthest first, in the odds 6:2:1."""
    shuffle(rng, removed, count)
    rule = below(rng, 9)
    if rule < 2:
        return
    key = geography.remoteness if rule == 2 else problem.demand
    for i in range(1, count):
        stop, place = removed[i], i
        while place and key[removed[place - 1]] < key[stop]:
            removed[place] = removed[place - 1]
            place -= 1
        removed[place] = stop


@inline
def _try_new_route(
    problem: Problem, routes: Routes, stop: int, pinned: int, prices: Prices, bound: float
) -> Place:
    best = Place(bound, NEW_ROUTE, NOWHERE, 0, False, 0)
    entry = toll(problem.steering, routes.ledger, signed(NEW_ROUTE), stop, pinned)
    for depot in range(problem.first_depot, len(problem.entry)):
        if has_vehicle(problem, routes, depot):
            cost, chosen = _own_trip(problem, depot, stop, depot)
            price = entry + cost + overtime_price(prices, 0, cost)
            if price < best.price:
                best = Place(price, NEW_ROUTE, depot, chosen, False, cost)
    return best


@inline
def _try_routes(
    problem: Problem,
    geography: Geography,
    routes: Routes,
    changes: Changes,
    stop: int,
    pinned: int,
    prices: Prices,
    best: Place,
    rng: Rng,
) -> Place:
    # The routes just touched have room, so trying them first rules out most of the others.
    touched, rows = changes.touched_count[0], routes.rows[0]
    offset = below(rng, rows) - touched
    demand, surcharge = problem.demand[stop], problem.surcharge[stop]
    for k in range(touched + rows):
        if k < touched:
            route = unsigned(changes.touched[k])
        else:
            route = unsigned(k + offset - rows if k + offset >= rows else k + offset)
        size = routes.size[route]
        if size == 0 or (k >= touched and changes.is_touched[route]):
            continue
        entry = toll(problem.steering, routes.ledger, signed(route), stop, pinned)
        start, end, load = 0, size + 1, routes.load[route]
        while start <= size:
            if has_sites(problem):
                best = _try_new_trip(problem, routes, route, start, stop, entry, prices, best, rng)
                end, load = trip_after(problem, routes.stops[route], start)
                if start == size:
                    break
            price = entry + prices.overload * min(demand, max(0, load + demand - problem.capacity))
            if price + surcharge < best.price:
                bound = int(min(best.price - price + 0.999, UNLIMITED))
                stops = routes.stops[route]
                cost, after, chosen = _scan(problem, geography, stops, start, end, stop, bound, rng)
                price += cost + overtime_price(prices, routes.cost[route], cost)
                if after != NOWHERE and price < best.price:
                    best = Place(price, signed(route), after, chosen, False, cost)
            start = end
    return best


@inline
def _scan(
    problem: Problem,
    geography: Geography,
    stops: Stops,
    start: int,
    end: int,
    stop: int,
    bound: int,
    rng: Rng,
) -> tuple[int, int, int]:
    """The cheapest insertion after a position in [start, end): its cost, position and direction."""
    toward, deadhead = geography.toward, problem.deadhead
    to_same, from_same = toward[problem.entry[stop]], deadhead[problem.exit[stop]]
    to_turned, from_turned = toward[problem.entry[stop ^ 1]], deadhead[problem.exit[stop ^ 1]]
    serve_same, serve_turned = problem.service[stop], problem.service[stop ^ 1]
    after, chosen, before = NOWHERE, stop, problem.exit[stops[start]]
    for p in range(unsigned(start + 1), unsigned(end + 1)):
        point = problem.entry[stops[p]]
        same = serve_same + to_same[before] + from_same[point]
        turned = serve_turned + to_turned[before] + from_turned[point]
        cost = min(same, turned) - deadhead[before, point]
        if cost < bound and uniform(rng) >= BLINK:
            bound, after, chosen = cost, signed(p) - 1, stop ^ (turned < same)
        before = problem.exit[stops[p]]
    return bound, after, chosen


@inline
def overtime_price(prices: Prices, route_cost: int, extra: int) -> float:
    over = route_cost - prices.shift
    return prices.overtime * (max(0, over + extra) - max(0, over))


@inline
def trip_after(problem: Problem, stops: Stops, start: int) -> tuple[int, int]:
    """The position of the next site or depot after a position, and the load up to there."""
    end, load = start + 1, 0
    while stops[end] < problem.first_site:
        load += problem.demand[stops[end]]
        end += 1
    return end, load


@inline
def _own_trip(problem: Problem, before: int, stop: int, following: int) -> tuple[int, int]:
    """The cost of serving a task between two stops, empty at both, and its best direction."""
    least, chosen = UNLIMITED, stop
    for turn in range(2):
        option = stop ^ turn
        cost = link(problem, before, option) + problem.service[option]
        if has_sites(problem) and problem.demand[stop]:
            cost += best_site(problem, option, following)[0]
        else:
            cost += link(problem, option, following)
        if cost < least:
            least, chosen = cost, option
    return least, chosen


@inline
def _try_new_trip(
    problem: Problem,
    routes: Routes,
    route: int,
    after: int,
    stop: int,
    entry: float,
    prices: Prices,
    best: Place,
    rng: Rng,
) -> Place:
    before, following = routes.stops[route, after], routes.stops[route, after + 1]
    cost, chosen = _own_trip(problem, before, stop, following)
    cost -= link(problem, before, following)
    price = entry + cost + overtime_price(prices, routes.cost[route], cost)
    if price < best.price and uniform(rng) >= BLINK:
        return Place(price, signed(route), after, chosen, True, cost)
    return best


@inline
def _insert(problem: Problem, routes: Routes, changes: Changes, place: Place) -> None:
    route, after = place.route, place.after
    if route == NEW_ROUTE:
        route, after = open_route(problem, routes, place.after), 0
    touch(changes, route)
    enter(problem.steering, routes.ledger, route, place.stop, place.route == NEW_ROUTE)
    stops, extra = routes.stops[route], 1 + place.unloads
    for p in range(routes.size[route] + 1, after, -1):
        stops[unsigned(p + extra)] = stops[unsigned(p)]
    stops[after + 1] = place.stop
    routes.size[route] += extra
    if place.unloads:
        stops[after + 2] = best_site(problem, place.stop, stops[after + 3])[1]
    if has_sites(problem):
        add_up(problem, routes, route)
    else:
        routes.cost[route] += place.cost
        routes.load[route] += problem.demand[place.stop]
        routes.overload[route] = max(0, routes.load[route] - problem.capacity)
