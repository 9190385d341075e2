"""The cheapest place for a task, with its lateness and its vehicle's limits priced in."""

from hgap.jit import inline, step
from hgap.jit.arrays import Ints, signed, unsigned
from hgap.solver.kernels.insertion import (
    BLINK,
    NEW_ROUTE,
    NOWHERE,
    Place,
    overtime_price,
    trip_after,
)
from hgap.solver.kernels.ledger import enter, pinned_route, toll
from hgap.solver.kernels.problem import Problem, best_site, has_sites, travel_cost
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import Changes, has_vehicle, open_route, touch
from hgap.solver.kernels.soft_constraints import NONE, SoftConstraints
from hgap.solver.rich.problem import (
    CAPACITY,
    CLOSES,
    DAY,
    NOT_THAT_DAY,
    PROFILE,
    WARP,
    RichProblem,
    kinds_on,
    serve_at,
    trait,
    view,
)
from hgap.solver.rich.routes import (
    LAST_WATCHED,
    LEAVES,
    RichPrices,
    RichRoutes,
    add_up,
    freshen,
    has_room,
    is_steered,
    joined,
    span_of,
    span_price,
    time_price,
)

ANY_DAY = -1


@step
def best_place(
    problem: RichProblem,
    soft: SoftConstraints,
    routes: RichRoutes,
    changes: Changes,
    visit: int,
    day: int,
    prices: RichPrices,
    bound: float,
    opens_route: bool,
    rng: Rng,
) -> Place:
    """Below the bound, on one day or on any. `opens_route` prefers a new one, of a random kind."""
    plain, pinned, entry = routes.plain, NONE, 0.0
    if is_steered(soft):
        pinned = pinned_route(soft, plain.ledger, plain.size, plain.rows[0], visit)
        entry = toll(soft, plain.ledger, signed(NEW_ROUTE), visit, pinned)
    best = Place(bound, NEW_ROUTE, NOWHERE, 0, False, 0)
    if opens_route:
        best = _try_new_routes(problem, routes, visit, day, entry, prices, best, 0.7, rng)
        if best.after != NOWHERE:
            return best
    demand, surcharge = problem.plain.demand[visit], problem.plain.surcharge[visit]
    # The routes just touched have room, so trying them first rules out most of the others.
    touched, rows = changes.touched_count[0], plain.rows[0]
    offset = below(rng, rows) - touched
    for k in range(touched + rows):
        if k < touched:
            route = unsigned(changes.touched[k])
        else:
            route = unsigned(k + offset - rows if k + offset >= rows else k + offset)
        if plain.size[route] == 0 or (k >= touched and changes.is_touched[route]):
            continue
        kind = plain.visits[route, 0]
        price = _day_price(problem, visit, trait(problem, kind, DAY), day)
        if price == NOT_THAT_DAY:
            continue
        if not has_sites(problem.plain):
            over = plain.load[route] + demand - trait(problem, kind, CAPACITY)
            price += prices.plain.overload * min(demand, max(0, over))
        if is_steered(soft) and price + surcharge < best.price:
            price += toll(soft, plain.ledger, signed(route), visit, pinned)
        if price + surcharge < best.price:
            best = _try_route(problem, routes, route, visit, price, prices, best, rng)
    return _try_new_routes(problem, routes, visit, day, entry, prices, best, 0.0, rng)


@inline
def _day_price(problem: RichProblem, visit: int, day: int, wanted: int) -> float:
    is_wanted = wanted in (ANY_DAY, day)
    return float(
        problem.day_price[unsigned(visit >> 1), unsigned(day)] if is_wanted else NOT_THAT_DAY
    )


@inline
def _onward(own: Problem, visit: int, following: int, unloads: bool) -> int:
    return best_site(own, visit, following)[0] if unloads else travel_cost(own, visit, following)


@inline
def _try_new_routes(
    problem: RichProblem,
    routes: RichRoutes,
    visit: int,
    wanted: int,
    entry: float,
    prices: RichPrices,
    best: Place,
    blink: float,
    rng: Rng,
) -> Place:
    plain = problem.plain
    unloads = has_sites(plain) and plain.demand[visit] > 0
    for day in range(len(problem.fleet)):
        day_price = _day_price(problem, visit, day, wanted)
        if day_price == NOT_THAT_DAY or not has_room(problem, routes.plain, day):
            continue
        first, end = kinds_on(problem, day)
        for kind in range(first, end):
            own, price = view(problem, kind), entry + day_price
            price += prices.plain.overload * max(0, plain.demand[visit] - own.capacity)
            if price + own.service[kind] + plain.surcharge[visit] >= best.price:
                continue
            if not has_vehicle(plain, routes.plain, kind) or (blink and uniform(rng) < blink):
                continue
            timing = problem.timing[trait(problem, kind, PROFILE)]
            for option in (visit, visit ^ 1):
                out, home = travel_cost(own, kind, option), _onward(own, option, kind, unloads)
                cost = out + own.service[option] + home + own.service[kind]
                leaves, late = serve_at(timing, option, out)
                late += max(0, leaves + home - timing[kind, CLOSES]) + max(0, cost - plain.shift)
                span = cost if plain.balance else leaves * problem.is_watched[option]
                whole = price + cost + prices.plain.overtime * late + span_price(prices, span)
                if whole < best.price:
                    best = Place(whole, NEW_ROUTE, kind, option, False, cost)
    return best


@inline
def _try_route(
    problem: RichProblem,
    routes: RichRoutes,
    route: int,
    visit: int,
    entry: float,
    prices: RichPrices,
    best: Place,
    rng: Rng,
) -> Place:
    """Each trip of a route, and with sites a trip of its own before or after each."""
    visits, size = routes.plain.visits[route], routes.plain.size[route]
    own, start, end, price = view(problem, visits[0]), 0, size + 1, entry
    timing = problem.timing[trait(problem, visits[0], PROFILE)]
    if (
        entry + prices.plain.overtime * min(timing[visit, WARP], timing[visit ^ 1, WARP])
        > best.price
    ):
        return best
    demand = own.demand[visit]
    while start <= size:
        if has_sites(own):
            price = entry + prices.plain.overload * max(0, demand - own.capacity)
            before, following = visits[start], visits[start + 1]
            for option in (visit, visit ^ 1):
                way, onward = (
                    travel_cost(own, before, option),
                    _onward(own, option, following, demand > 0),
                )
                cost = way + own.service[option] + onward - travel_cost(own, before, following)
                place = Place(price + cost, signed(route), start, option, True, cost)
                best = _better(problem, routes, timing, place, way, onward, prices, best, rng)
            if start == size:
                break
            end, load = trip_after(own, visits, start)
            price = entry + prices.plain.overload * min(
                demand, max(0, load + demand - own.capacity)
            )
        if price + own.surcharge[visit] < best.price:
            best = _scan(problem, routes, route, start, end, visit, price, prices, best, rng)
        start = end
    return best


@inline
def _scan(
    problem: RichProblem,
    routes: RichRoutes,
    route: int,
    start: int,
    end: int,
    visit: int,
    price: float,
    prices: RichPrices,
    best: Place,
    rng: Rng,
) -> Place:
    """The places after the positions in [start, end). Only one that is cheap enough is timed."""
    plain, visits = problem.plain, routes.plain.visits[route]
    profile = unsigned(trait(problem, visits[0], PROFILE))
    toward, matrix = problem.toward[profile], problem.matrix[profile]
    same, turned = unsigned(visit), unsigned(visit ^ 1)
    to_same, from_same = toward[plain.entry[same]], matrix[plain.exit[same]]
    to_turned, from_turned = toward[plain.entry[turned]], matrix[plain.exit[turned]]
    serve_same, serve_turned = problem.service[profile, same], problem.service[profile, turned]
    rate, last = _delay_rate(problem, routes, route, prices)
    before, bound = plain.exit[visits[start]], _whole(best.price - price)
    early_bound = _whole(bound / rate)
    for p in range(unsigned(start + 1), unsigned(end + 1)):
        location = plain.entry[visits[p]]
        as_it_is = serve_same + to_same[before] + from_same[location] - matrix[before, location]
        inverse = (
            serve_turned + to_turned[before] + from_turned[location] - matrix[before, location]
        )
        if min(as_it_is, inverse) < (early_bound if p <= last else bound):
            timing = problem.timing[profile]
            for turn in range(2):
                cost = inverse if turn else as_it_is
                way = signed(to_turned[before] if turn else to_same[before])
                onward = signed(from_turned[location] if turn else from_same[location])
                place = Place(price + cost, signed(route), signed(p) - 1, visit ^ turn, False, cost)
                best = _better(problem, routes, timing, place, way, onward, prices, best, rng)
            bound = _whole(best.price - price)
            early_bound = _whole(bound / rate)
        before = plain.exit[visits[p]]
    return best


@inline
def _delay_rate(
    problem: RichProblem, routes: RichRoutes, route: int, prices: RichPrices
) -> tuple[float, int]:
    """The least that a unit of cost adds to a route's price, and the position up to which it does.

    Waiting could take up a delay, so then nothing is sure.
    """
    if not prices.pressure or (problem.may_wait and not problem.plain.balance):
        return 1.0, unsigned(0)
    last = routes.plain.size[route] + 1
    if not problem.plain.balance:
        freshen(problem, routes, route)
        last = routes.marks[route, LAST_WATCHED]
    over = max(0, span_of(problem, routes, route) - prices.knee)
    return 1 + 2 * prices.pressure * over, unsigned(last)


@inline
def _whole(bound: float) -> int:
    return int(min(bound + 0.999, 2.0**61))


@inline
def _better(
    problem: RichProblem,
    routes: RichRoutes,
    timing: Ints,
    place: Place,
    way: int,
    onward: int,
    prices: RichPrices,
    best: Place,
    rng: Rng,
) -> Place:
    """The better of two places, of which the first is not yet priced for its time."""
    if place.price >= best.price:
        return best
    route, visit = unsigned(place.route), unsigned(place.visit)
    cost = routes.plain.cost[route]
    price = place.price + overtime_price(prices.plain, cost, place.cost)
    if problem.plain.balance:
        price += span_price(prices, cost + place.cost) - span_price(prices, cost)
    if problem.is_timed:
        freshen(problem, routes, route)
        sides = routes.timetable[route, unsigned(place.after)]
        leaves, warp = serve_at(timing, visit, sides[LEAVES] + way)
        late, finish = joined(sides, sides, leaves + onward)
        finish = max(finish, leaves * problem.is_watched[visit])
        price += time_price(problem, routes, route, late + warp, finish, prices)
    if price < best.price and uniform(rng) >= BLINK:
        return Place(price, place.route, place.after, place.visit, place.unloads, place.cost)
    return best


@inline
def insert(
    problem: RichProblem, soft: SoftConstraints, routes: RichRoutes, changes: Changes, place: Place
) -> None:
    """The route's lateness waits for its next timetable, and its prices for its next `recount`."""
    plain, route, after = routes.plain, place.route, place.after
    if route == NEW_ROUTE:
        route, after = open_route(problem.plain, plain, place.after), 0
    touch(changes, route)
    if is_steered(soft):
        enter(soft, plain.ledger, route, place.visit, place.route == NEW_ROUTE)
    visits, extra = plain.visits[route], 1 + place.unloads
    for p in range(plain.size[route] + 1, after, -1):
        visits[unsigned(p + extra)] = visits[unsigned(p)]
    visits[after + 1] = place.visit
    plain.size[route] += extra
    routes.is_fresh[route] = False
    own = view(problem, visits[0])
    if place.unloads:
        visits[after + 2] = best_site(own, place.visit, visits[after + 3])[1]
    if has_sites(own):
        add_up(problem, routes, route)
    else:
        plain.cost[route] += place.cost
        plain.load[route] += own.demand[place.visit]
        plain.overload[route] = max(0, plain.load[route] - own.capacity)
