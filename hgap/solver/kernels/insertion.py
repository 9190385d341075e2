"""Put removed tasks back, each at its cheapest place and direction."""

from typing import NamedTuple

from hgap.jit import inline, step
from hgap.jit.arrays import UNLIMITED, signed, unsigned
from hgap.solver.kernels.ledger import enter, pinned_route, strike_out, toll
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.problem import Problem, Visits, best_site, has_sites, travel_cost
from hgap.solver.kernels.rng import Rng, below, shuffle, uniform
from hgap.solver.kernels.routes import (
    Changes,
    Penalties,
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
    visit: int
    unloads: bool
    """It makes a trip of its own."""
    cost: int


@step
def recreate(
    problem: Problem,
    neighbours: Neighbours,
    routes: Routes,
    changes: Changes,
    count: int,
    prices: Penalties,
    allowance: float,
    rng: Rng,
) -> bool:
    """Reinsert the removed tasks. Give up once they must cost more than the allowance."""
    put_in_order(problem, neighbours, changes.removed, count, rng)
    strike_out(routes.ledger, changes.removed, count)
    for visit in changes.removed[:count]:
        allowance -= problem.surcharge[visit]
    for i in range(count):
        visit = changes.removed[i]
        allowance += problem.surcharge[visit]
        pinned = pinned_route(problem.soft, routes.ledger, routes.size, routes.rows[0], visit)
        best = _try_new_route(problem, routes, visit, pinned, prices, allowance)
        if i or best.after == NOWHERE or uniform(rng) >= NEW_ROUTE_RATE:
            best = _try_routes(
                problem, neighbours, routes, changes, visit, pinned, prices, best, rng
            )
        if best.after == NOWHERE:
            return False
        _insert(problem, routes, changes, best)
        allowance -= best.price
    return True


@inline
def put_in_order(
    problem: Problem, neighbours: Neighbours, removed: Visits, count: int, rng: Rng
) -> None:
    """Heaviest first, at random, or farthest first, in the odds 6:2:1."""
    shuffle(rng, removed, count)
    rule = below(rng, 9)
    if rule < 2:
        return
    key = neighbours.remoteness if rule == 2 else problem.demand
    for i in range(1, count):
        visit, place = removed[i], i
        while place and key[removed[place - 1]] < key[visit]:
            removed[place] = removed[place - 1]
            place -= 1
        removed[place] = visit


@inline
def _try_new_route(
    problem: Problem, routes: Routes, visit: int, pinned: int, prices: Penalties, bound: float
) -> Place:
    best = Place(bound, NEW_ROUTE, NOWHERE, 0, False, 0)
    entry = toll(problem.soft, routes.ledger, signed(NEW_ROUTE), visit, pinned)
    for depot in range(problem.first_depot, len(problem.entry)):
        if has_vehicle(problem, routes, depot):
            cost, chosen = _own_trip(problem, depot, visit, depot)
            price = entry + cost + overtime_price(prices, 0, cost)
            if price < best.price:
                best = Place(price, NEW_ROUTE, depot, chosen, False, cost)
    return best


@inline
def _try_routes(
    problem: Problem,
    neighbours: Neighbours,
    routes: Routes,
    changes: Changes,
    visit: int,
    pinned: int,
    prices: Penalties,
    best: Place,
    rng: Rng,
) -> Place:
    # The routes just touched have room, so trying them first rules out most of the others.
    touched, rows = changes.touched_count[0], routes.rows[0]
    offset = below(rng, rows) - touched
    demand, surcharge = problem.demand[visit], problem.surcharge[visit]
    for k in range(touched + rows):
        if k < touched:
            route = unsigned(changes.touched[k])
        else:
            route = unsigned(k + offset - rows if k + offset >= rows else k + offset)
        size = routes.size[route]
        if size == 0 or (k >= touched and changes.is_touched[route]):
            continue
        entry = toll(problem.soft, routes.ledger, signed(route), visit, pinned)
        start, end, load = 0, size + 1, routes.load[route]
        while start <= size:
            if has_sites(problem):
                best = _try_new_trip(problem, routes, route, start, visit, entry, prices, best, rng)
                end, load = trip_after(problem, routes.visits[route], start)
                if start == size:
                    break
            price = entry + prices.overload * min(demand, max(0, load + demand - problem.capacity))
            if price + surcharge < best.price:
                bound = int(min(best.price - price + 0.999, UNLIMITED))
                visits = routes.visits[route]
                cost, after, chosen = _scan(
                    problem, neighbours, visits, start, end, visit, bound, rng
                )
                price += cost + overtime_price(prices, routes.cost[route], cost)
                if after != NOWHERE and price < best.price:
                    best = Place(price, signed(route), after, chosen, False, cost)
            start = end
    return best


@inline
def _scan(
    problem: Problem,
    neighbours: Neighbours,
    visits: Visits,
    start: int,
    end: int,
    visit: int,
    bound: int,
    rng: Rng,
) -> tuple[int, int, int]:
    """The cheapest insertion after a position in [start, end): its cost, position and direction."""
    toward, matrix = neighbours.toward, problem.matrix
    to_same, from_same = toward[problem.entry[visit]], matrix[problem.exit[visit]]
    to_turned, from_turned = toward[problem.entry[visit ^ 1]], matrix[problem.exit[visit ^ 1]]
    serve_same, serve_turned = problem.service[visit], problem.service[visit ^ 1]
    after, chosen, before = NOWHERE, visit, problem.exit[visits[start]]
    for p in range(unsigned(start + 1), unsigned(end + 1)):
        location = problem.entry[visits[p]]
        same = serve_same + to_same[before] + from_same[location]
        turned = serve_turned + to_turned[before] + from_turned[location]
        cost = min(same, turned) - matrix[before, location]
        if cost < bound and uniform(rng) >= BLINK:
            bound, after, chosen = cost, signed(p) - 1, visit ^ (turned < same)
        before = problem.exit[visits[p]]
    return bound, after, chosen


@inline
def overtime_price(prices: Penalties, route_cost: int, extra: int) -> float:
    over = route_cost - prices.shift
    return prices.overtime * (max(0, over + extra) - max(0, over))


@inline
def trip_after(problem: Problem, visits: Visits, start: int) -> tuple[int, int]:
    """The position of the next site or depot after a position, and the load up to there."""
    end, load = start + 1, 0
    while visits[end] < problem.first_site:
        load += problem.demand[visits[end]]
        end += 1
    return end, load


@inline
def _own_trip(problem: Problem, before: int, visit: int, following: int) -> tuple[int, int]:
    """The cost of serving a task between two visits, empty at both, and its best direction."""
    least, chosen = UNLIMITED, visit
    for turn in range(2):
        option = visit ^ turn
        cost = travel_cost(problem, before, option) + problem.service[option]
        if has_sites(problem) and problem.demand[visit]:
            cost += best_site(problem, option, following)[0]
        else:
            cost += travel_cost(problem, option, following)
        if cost < least:
            least, chosen = cost, option
    return least, chosen


@inline
def _try_new_trip(
    problem: Problem,
    routes: Routes,
    route: int,
    after: int,
    visit: int,
    entry: float,
    prices: Penalties,
    best: Place,
    rng: Rng,
) -> Place:
    before, following = routes.visits[route, after], routes.visits[route, after + 1]
    cost, chosen = _own_trip(problem, before, visit, following)
    cost -= travel_cost(problem, before, following)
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
    enter(problem.soft, routes.ledger, route, place.visit, place.route == NEW_ROUTE)
    visits, extra = routes.visits[route], 1 + place.unloads
    for p in range(routes.size[route] + 1, after, -1):
        visits[unsigned(p + extra)] = visits[unsigned(p)]
    visits[after + 1] = place.visit
    routes.size[route] += extra
    if place.unloads:
        visits[after + 2] = best_site(problem, place.visit, visits[after + 3])[1]
    if has_sites(problem):
        add_up(problem, routes, route)
    else:
        routes.cost[route] += place.cost
        routes.load[route] += problem.demand[place.visit]
        routes.overload[route] = max(0, routes.load[route] - problem.capacity)
