"""The cheapest place for a task, with all its penalties."""

from typing import NamedTuple

from hgap.jit import inline
from hgap.jit.arrays import UNLIMITED, signed, unsigned
from hgap.solver.kernels.ledger import enter, joining_penalty, pinned_route
from hgap.solver.kernels.loads import (
    gain_loads,
    must_unload_first,
    overload_alone,
    overload_on_route,
    overload_on_trip,
)
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.penalties import Penalties, lengthening_penalty, overload_penalty
from hgap.solver.kernels.problem import (
    Problem,
    Visits,
    best_site,
    has_sites,
    onward_cost,
    travel_cost,
)
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import (
    Changes,
    Routes,
    add_up,
    has_room,
    is_available,
    open_route,
    totals_of,
    touch,
)
from hgap.solver.kernels.rules import (
    NOT_THAT_DAY,
    Rules,
    day_count,
    day_of,
    day_penalty,
    held_by,
    profile_of,
    vehicles_on,
    view,
)
from hgap.solver.kernels.time_effects import (
    Detour,
    cycle_penalty,
    delay_rate,
    detour_effect,
    least_lateness,
    least_warp,
    lone_route_effect,
    time_follows_cost,
    waiting_of,
)
from hgap.solver.kernels.timetables import lengthen

BLINK = 0.01
"""How often the best place so far is overlooked."""
TYPE_BLINK = 0.7
"""How often a vehicle of a mixed fleet is overlooked for a route that is opened regardless."""
NEW_ROUTE = NOWHERE = -1


class Insertion(NamedTuple):
    """Where a task could go: after a position of a route, or after the vehicle of a new one."""

    change: float
    """In penalised cost."""
    route: int
    after: int
    visit: int
    unloads: bool
    """It makes a trip of its own."""
    cost: int
    duration: int


class Request(NamedTuple):
    visit: int
    day: int
    """It may be ANY_DAY."""
    penalties: Penalties


@inline
def best_insertion(
    problem: Problem,
    rules: Rules | None,
    neighbours: Neighbours,
    routes: Routes,
    changes: Changes,
    request: Request,
    bound: float,
    opens_route: bool,
    rng: Rng,
) -> Insertion:
    """The best below the bound, or one that is after NOWHERE. `opens_route` prefers a new route."""
    visit, wanted, penalties = request
    pinned = pinned_route(routes.ledger, routes.size, routes.rows[0], visit)
    alone = joining_penalty(routes.ledger, NEW_ROUTE, visit, pinned)
    best = Insertion(bound, NEW_ROUTE, NOWHERE, 0, False, 0, 0)
    if opens_route:
        blink = 0.0 if rules is None else TYPE_BLINK
        best = _try_new_routes(problem, rules, routes, request, alone, blink, best, rng)
        if best.after != NOWHERE:
            return best
    demand, surcharge = problem.demand[visit], problem.surcharge[visit]
    # The routes just touched have room, so trying them first rules out most of the others.
    touched, rows = changes.touched_count[0], routes.rows[0]
    offset = below(rng, rows) - touched
    for k in range(touched + rows):
        if k < touched:
            route = unsigned(changes.touched[k])
        else:
            route = unsigned(k + offset - rows if k + offset >= rows else k + offset)
        if routes.size[route] == 0 or (k >= touched and changes.is_touched[route]):
            continue
        vehicle = routes.visits[route, 0]
        base = float(day_penalty(rules, visit, day_of(problem, rules, vehicle), wanted))
        if base == NOT_THAT_DAY:
            continue
        if not has_sites(problem):
            capacity = view(problem, rules, vehicle).capacity
            base += overload_penalty(penalties, capacity, routes.load[route], demand)
            base += penalties.overload * overload_on_route(
                rules, routes.times, route, vehicle, visit
            )
        base -= waiting_of(problem, rules, routes, route)
        least = surcharge + penalties.overtime * least_warp(problem, rules, vehicle, visit)
        least += cycle_penalty(rules, routes, signed(route), visit, 0, penalties)
        if base + least < best.change:
            base += joining_penalty(routes.ledger, signed(route), visit, pinned)
        if base + least < best.change:
            best = _try_route(problem, rules, neighbours, routes, route, request, base, best, rng)
    return _try_new_routes(problem, rules, routes, request, alone, 0.0, best, rng)


@inline
def _try_new_routes(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    request: Request,
    alone: float,
    blink: float,
    best: Insertion,
    rng: Rng,
) -> Insertion:
    visit, wanted, penalties = request
    demand = problem.demand[visit]
    for day in range(day_count(rules)):
        on_day = day_penalty(rules, visit, day, wanted)
        if on_day == NOT_THAT_DAY or not has_room(problem, rules, routes, day):
            continue
        first, end = vehicles_on(problem, rules, day)
        for vehicle in range(first, end):
            seen = view(problem, rules, vehicle)
            base = alone + on_day + seen.service[vehicle]
            over = max(0, demand - seen.capacity) + overload_alone(rules, vehicle, visit)
            base += penalties.overload * over
            if base + problem.surcharge[visit] >= best.change:
                continue
            if not is_available(problem, routes, vehicle) or (blink and uniform(rng) < blink):
                continue
            first = must_unload_first(problem, rules, vehicle, visit)
            unloads = has_sites(problem) and demand + held_by(problem, rules, vehicle) > 0
            for option in (visit, visit ^ 1):
                detour = _detour(seen, vehicle, option, vehicle, (first, unloads), 0)
                change = base + detour.cost
                change += lone_route_effect(problem, rules, vehicle, detour, penalties)
                if change < best.change and not _doubts(problem, rules, rng):
                    best = Insertion(change, NEW_ROUTE, vehicle, option, False, 0, 0)
    return best


@inline
def _doubts(problem: Problem, rules: Rules | None, rng: Rng) -> bool:
    """A wait for a break is not predicted, so a small problem must try its other places too."""
    if rules is None or not len(rules.breaks):
        return False
    return uniform(rng) * (problem.tasks + 1) < 1


@inline
def _detour(
    problem: Problem,
    before: int,
    visit: int,
    following: int,
    unloads: tuple[bool, bool],
    saved: int,
) -> Detour:
    """`unloads` is for before the visit, and for after it."""
    there = onward_cost(problem, before, visit, unloads[0])
    onward = onward_cost(problem, visit, following, unloads[1])
    cost = there + problem.service[visit] + onward - saved
    return Detour(visit, unloads[1], there, onward, cost, unloads[0])


@inline
def _try_route(
    problem: Problem,
    rules: Rules | None,
    neighbours: Neighbours,
    routes: Routes,
    route: int,
    request: Request,
    base: float,
    best: Insertion,
    rng: Rng,
) -> Insertion:
    """Each trip of a route, and with sites a trip of its own before or after each."""
    visits, size, penalties = routes.visits[route], routes.size[route], request.penalties
    seen, demand = view(problem, rules, visits[0]), problem.demand[request.visit]
    start, end, on_trip = 0, size + 1, base
    while start <= size:
        if has_sites(problem):
            over = max(0, demand - seen.capacity) + overload_alone(rules, visits[0], request.visit)
            apart = base + penalties.overload * over
            before, following = signed(visits[start]), signed(visits[start + 1])
            saved = routes.legs[route, start]
            first = start == 0 and must_unload_first(problem, rules, before, request.visit)
            for option in (request.visit, request.visit ^ 1):
                detour = _detour(seen, before, option, following, (first, demand > 0), saved)
                best = _better(
                    problem, rules, routes, route, start, detour, apart, penalties, best, rng
                )
            if start == size:
                break
            end, load = _trip_after(problem, visits, start)
            load += 0 if start else held_by(problem, rules, visits[0])
            on_trip = base + overload_penalty(penalties, seen.capacity, load, demand)
            on_trip += penalties.overload * overload_on_trip(
                rules, visits, start, end, request.visit
            )
        if on_trip + problem.surcharge[request.visit] < best.change:
            trip = route, start, end
            best = _scan(problem, rules, neighbours, routes, trip, request, on_trip, best, rng)
        start = end
    return best


@inline
def _trip_after(problem: Problem, visits: Visits, start: int) -> tuple[int, int]:
    """The position of the next site or depot after a position, and the load up to there."""
    end, load = start + 1, 0
    while visits[end] < problem.first_site:
        load += problem.demand[visits[end]]
        end += 1
    return end, load


@inline
def _scan(
    problem: Problem,
    rules: Rules | None,
    neighbours: Neighbours,
    routes: Routes,
    trip: tuple[int, int, int],
    request: Request,
    base: float,
    best: Insertion,
    rng: Rng,
) -> Insertion:
    """The places after a route's positions from a start to an end.

    This is the search's innermost loop. Where time follows cost, the cheapest place is the best,
    and only that is given its penalty. Elsewhere each place that is cheap enough is timed.
    """
    (route, start, end), (visit, _, penalties) = trip, request
    visits, legs = routes.visits[route], routes.legs[route]
    seen, same, turned = view(problem, rules, visits[0]), unsigned(visit), unsigned(visit ^ 1)
    matrix, inbound = seen.matrix, neighbours.inbound[profile_of(problem, rules, visits[0])]
    to_same, from_same = inbound[problem.entry[same]], matrix[problem.exit[same]]
    to_turned, from_turned = inbound[problem.entry[turned]], matrix[problem.exit[turned]]
    serve_same, serve_turned = seen.service[same], seen.service[turned]
    is_simple, after, chosen = time_follows_cost(rules), NOWHERE, visit
    rate, last = delay_rate(problem, rules, routes, route, penalties)
    bound, serve = _whole(best.change - base), min(serve_same, serve_turned)
    for p in range(unsigned(start), unsigned(end)):
        before, saved = problem.exit[visits[p]], legs[p]
        # Most places lie too far off for the way onward to matter.
        if min(to_same[before], to_turned[before]) - saved >= bound - serve:
            continue
        location = problem.entry[visits[p + unsigned(1)]]
        as_it_is = serve_same + to_same[before] + from_same[location]
        inverse = serve_turned + to_turned[before] + from_turned[location]
        cost = min(as_it_is, inverse) - saved
        if cost < bound:
            if is_simple:
                if uniform(rng) >= BLINK:
                    bound, after, chosen = cost, signed(p), visit ^ (inverse < as_it_is)
            elif signed(p) >= last or cost * rate < bound:
                late = least_lateness(problem, rules, routes, route, p, same, cost)
                if cost + penalties.overtime * late >= bound:
                    continue
                for turn in range(2):
                    there = signed(to_turned[before] if turn else to_same[before])
                    onward = signed(from_turned[location] if turn else from_same[location])
                    cost = (inverse if turn else as_it_is) - saved
                    detour, at = Detour(visit ^ turn, False, there, onward, cost, False), signed(p)
                    best = _better(
                        problem, rules, routes, route, at, detour, base, penalties, best, rng
                    )
                bound = _whole(best.change - base)
    if after != NOWHERE:
        duration = totals_of(problem, rules, routes, route).duration
        change = base + bound + lengthening_penalty(penalties, seen.shift, duration, bound)
        change += cycle_penalty(rules, routes, signed(route), visit, bound, penalties)
        if change < best.change:
            return Insertion(change, signed(route), after, chosen, False, bound, bound)
    return best


@inline
def _whole(bound: float) -> int:
    return int(min(bound + 0.999, UNLIMITED))


@inline
def _better(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    route: int,
    after: int,
    detour: Detour,
    base: float,
    penalties: Penalties,
    best: Insertion,
    rng: Rng,
) -> Insertion:
    """The better of the best so far and a detour, which is timed only if it may win."""
    change = base + detour.cost
    if change >= best.change:
        return best
    duration, effect = detour_effect(problem, rules, routes, route, after, detour, penalties)
    change += effect
    if change < best.change and uniform(rng) >= BLINK and not _doubts(problem, rules, rng):
        visit, unloads = detour.visit, detour.unloads
        return Insertion(change, signed(route), after, visit, unloads, detour.cost, duration)
    return best


@inline
def insert(
    problem: Problem, rules: Rules | None, routes: Routes, changes: Changes, place: Insertion
) -> None:
    route, after = place.route, place.after
    if route == NEW_ROUTE:
        route, after = open_route(problem, routes, place.after), 0
    touch(changes, route)
    visits, extra = routes.visits[route], 1 + place.unloads
    for p in range(routes.size[route] + 1, after, -1):
        visits[unsigned(p + extra)] = visits[unsigned(p)]
    visits[after + 1] = place.visit
    routes.size[route] += extra
    seen = view(problem, rules, visits[0])
    if place.unloads:
        visits[after + 2] = best_site(seen, place.visit, signed(visits[after + 3]))[1]
    if has_sites(problem) or place.route == NEW_ROUTE:
        add_up(problem, rules, routes, route)
        return
    legs = routes.legs[route]
    for p in range(routes.size[route], after + 1, -1):
        legs[unsigned(p)] = legs[unsigned(p - 1)]
    for p in (after, after + 1):
        legs[unsigned(p)] = travel_cost(seen, visits[unsigned(p)], visits[unsigned(p + 1)])
    routes.cost[route] += place.cost
    routes.load[route] += problem.demand[place.visit]
    routes.overload[route] = max(0, routes.load[route] - seen.capacity)
    routes.overload[route] += gain_loads(rules, routes.times, route, visits[0], place.visit)
    lengthen(rules, routes.times, route, place.visit, place.duration)
    enter(routes.ledger, route, place.visit)
