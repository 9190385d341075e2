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
from hgap.solver.kernels.problem import Problem, best_site, has_sites, link
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import Changes, has_vehicle, open_route, touch
from hgap.solver.kernels.soft_constraints import NONE, Steering
from hgap.solver.rich.problem import (
    CAPACITY,
    CLOSES,
    DAY,
    NOT_THAT_DAY,
    PROFILE,
    WARP,
    RichProblem,
    kinds_on,
    trait,
    view,
    visit,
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
    steering: Steering,
    routes: RichRoutes,
    changes: Changes,
    stop: int,
    day: int,
    prices: RichPrices,
    bound: float,
    opens_route: bool,
    rng: Rng,
) -> Place:
    """Below the bound, on one day or on any. `opens_route` prefers a new one, of a random kind."""
    plain, pinned, entry = routes.plain, NONE, 0.0
    if is_steered(steering):
        pinned = pinned_route(steering, plain.ledger, plain.size, plain.rows[0], stop)
        entry = toll(steering, plain.ledger, signed(NEW_ROUTE), stop, pinned)
    best = Place(bound, NEW_ROUTE, NOWHERE, 0, False, 0)
    if opens_route:
        best = _try_new_routes(problem, routes, stop, day, entry, prices, best, 0.7, rng)
        if best.after != NOWHERE:
            return best
    demand, surcharge = problem.plain.demand[stop], problem.plain.surcharge[stop]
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
        kind = plain.stops[route, 0]
        price = _day_price(problem, stop, trait(problem, kind, DAY), day)
        if price == NOT_THAT_DAY:
            continue
        if not has_sites(problem.plain):
            over = plain.load[route] + demand - trait(problem, kind, CAPACITY)
            price += prices.plain.overload * min(demand, max(0, over))
        if is_steered(steering) and price + surcharge < best.price:
            price += toll(steering, plain.ledger, signed(route), stop, pinned)
        if price + surcharge < best.price:
            best = _try_route(problem, routes, route, stop, price, prices, best, rng)
    return _try_new_routes(problem, routes, stop, day, entry, prices, best, 0.0, rng)


@inline
def _day_price(problem: RichProblem, stop: int, day: int, wanted: int) -> float:
    is_wanted = wanted in (ANY_DAY, day)
    return float(
        problem.day_price[unsigned(stop >> 1), unsigned(day)] if is_wanted else NOT_THAT_DAY
    )


@inline
def _onward(own: Problem, stop: int, following: int, unloads: bool) -> int:
    return best_site(own, stop, following)[0] if unloads else link(own, stop, following)


@inline
def _try_new_routes(
    problem: RichProblem,
    routes: RichRoutes,
    stop: int,
    wanted: int,
    entry: float,
    prices: RichPrices,
    best: Place,
    blink: float,
    rng: Rng,
) -> Place:
    plain = problem.plain
    unloads = has_sites(plain) and plain.demand[stop] > 0
    for day in range(len(problem.fleet)):
        day_price = _day_price(problem, stop, day, wanted)
        if day_price == NOT_THAT_DAY or not has_room(problem, routes.plain, day):
            continue
        first, end = kinds_on(problem, day)
        for kind in range(first, end):
            own, price = view(problem, kind), entry + day_price
            price += prices.plain.overload * max(0, plain.demand[stop] - own.capacity)
            if price + own.service[kind] + plain.surcharge[stop] >= best.price:
                continue
            if not has_vehicle(plain, routes.plain, kind) or (blink and uniform(rng) < blink):
                continue
            timing = problem.timing[trait(problem, kind, PROFILE)]
            for option in (stop, stop ^ 1):
                out, home = link(own, kind, option), _onward(own, option, kind, unloads)
                cost = out + own.service[option] + home + own.service[kind]
                leaves, late = visit(timing, option, out)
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
    stop: int,
    entry: float,
    prices: RichPrices,
    best: Place,
    rng: Rng,
) -> Place:
    """Each trip of a route, and with sites a trip of its own before or after each."""
    stops, size = routes.plain.stops[route], routes.plain.size[route]
    own, start, end, price = view(problem, stops[0]), 0, size + 1, entry
    timing = problem.timing[trait(problem, stops[0], PROFILE)]
    if entry + prices.plain.overtime * min(timing[stop, WARP], timing[stop ^ 1, WARP]) > best.price:
        return best
    demand = own.demand[stop]
    while start <= size:
        if has_sites(own):
            price = entry + prices.plain.overload * max(0, demand - own.capacity)
            before, following = stops[start], stops[start + 1]
            for option in (stop, stop ^ 1):
                way, onward = link(own, before, option), _onward(own, option, following, demand > 0)
                cost = way + own.service[option] + onward - link(own, before, following)
                place = Place(price + cost, signed(route), start, option, True, cost)
                best = _better(problem, routes, timing, place, way, onward, prices, best, rng)
            if start == size:
                break
            end, load = trip_after(own, stops, start)
            price = entry + prices.plain.overload * min(
                demand, max(0, load + demand - own.capacity)
            )
        if price + own.surcharge[stop] < best.price:
            best = _scan(problem, routes, route, start, end, stop, price, prices, best, rng)
        start = end
    return best


@inline
def _scan(
    problem: RichProblem,
    routes: RichRoutes,
    route: int,
    start: int,
    end: int,
    stop: int,
    price: float,
    prices: RichPrices,
    best: Place,
    rng: Rng,
) -> Place:
    """The places after the positions in [start, end). Only one that is cheap enough is timed."""
    plain, stops = problem.plain, routes.plain.stops[route]
    profile = unsigned(trait(problem, stops[0], PROFILE))
    toward, deadhead = problem.toward[profile], problem.deadhead[profile]
    same, turned = unsigned(stop), unsigned(stop ^ 1)
    to_same, from_same = toward[plain.entry[same]], deadhead[plain.exit[same]]
    to_turned, from_turned = toward[plain.entry[turned]], deadhead[plain.exit[turned]]
    serve_same, serve_turned = problem.service[profile, same], problem.service[profile, turned]
    rate, last = _delay_rate(problem, routes, route, prices)
    before, bound = plain.exit[stops[start]], _whole(best.price - price)
    early_bound = _whole(bound / rate)
    for p in range(unsigned(start + 1), unsigned(end + 1)):
        point = plain.entry[stops[p]]
        as_it_is = serve_same + to_same[before] + from_same[point] - deadhead[before, point]
        inverse = serve_turned + to_turned[before] + from_turned[point] - deadhead[before, point]
        if min(as_it_is, inverse) < (early_bound if p <= last else bound):
            timing = problem.timing[profile]
            for turn in range(2):
                cost = inverse if turn else as_it_is
                way = signed(to_turned[before] if turn else to_same[before])
                onward = signed(from_turned[point] if turn else from_same[point])
                place = Place(price + cost, signed(route), signed(p) - 1, stop ^ turn, False, cost)
                best = _better(problem, routes, timing, place, way, onward, prices, best, rng)
            bound = _whole(best.price - price)
            early_bound = _whole(bound / rate)
        before = plain.exit[stops[p]]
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
    route, stop = unsigned(place.route), unsigned(place.stop)
    cost = routes.plain.cost[route]
    price = place.price + overtime_price(prices.plain, cost, place.cost)
    if problem.plain.balance:
        price += span_price(prices, cost + place.cost) - span_price(prices, cost)
    if problem.is_timed:
        freshen(problem, routes, route)
        sides = routes.timetable[route, unsigned(place.after)]
        leaves, warp = visit(timing, stop, sides[LEAVES] + way)
        late, finish = joined(sides, sides, leaves + onward)
        finish = max(finish, leaves * problem.is_watched[stop])
        price += time_price(problem, routes, route, late + warp, finish, prices)
    if price < best.price and uniform(rng) >= BLINK:
        return Place(price, place.route, place.after, place.stop, place.unloads, place.cost)
    return best


@inline
def insert(
    problem: RichProblem, steering: Steering, routes: RichRoutes, changes: Changes, place: Place
) -> None:
    """The route's lateness waits for its next timetable, and its prices for its next `recount`."""
    plain, route, after = routes.plain, place.route, place.after
    if route == NEW_ROUTE:
        route, after = open_route(problem.plain, plain, place.after), 0
    touch(changes, route)
    if is_steered(steering):
        enter(steering, plain.ledger, route, place.stop, place.route == NEW_ROUTE)
    stops, extra = plain.stops[route], 1 + place.unloads
    for p in range(plain.size[route] + 1, after, -1):
        stops[unsigned(p + extra)] = stops[unsigned(p)]
    stops[after + 1] = place.stop
    plain.size[route] += extra
    routes.is_fresh[route] = False
    own = view(problem, stops[0])
    if place.unloads:
        stops[after + 2] = best_site(own, place.stop, stops[after + 3])[1]
    if has_sites(own):
        add_up(problem, routes, route)
    else:
        plain.cost[route] += place.cost
        plain.load[route] += own.demand[place.stop]
        plain.overload[route] = max(0, plain.load[route] - own.capacity)
