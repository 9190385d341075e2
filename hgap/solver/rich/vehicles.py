"""Which vehicle drives a route, and in which directions it serves."""

from hgap.jit import inline, step
from hgap.jit.arrays import Flags, signed
from hgap.solver.kernels.ledger import depot_toll
from hgap.solver.kernels.orientation import choose_directions, home_cost, inner_costs
from hgap.solver.kernels.problem import Problem, Visits, has_sites
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import Changes, Routes, has_vehicle, touch
from hgap.solver.kernels.soft_constraints import SoftConstraints
from hgap.solver.rich.problem import (
    CLOSES,
    DAY,
    PROFILE,
    WARP,
    RichProblem,
    kinds_on,
    trait,
    view,
)
from hgap.solver.rich.routes import (
    RichPrices,
    RichRoutes,
    is_steered,
    price_of,
    recount,
    set_kind,
)

NEIGHBOUR_RATE = 0.5
"""How often a route trades vehicles with another that was just ruined."""


@step
def trade_vehicles(problem: RichProblem, routes: Routes, changes: Changes, rng: Rng) -> None:
    """Give a ruined route another kind: a spare one, or another route's in exchange.

    No single insertion pays for a larger vehicle, so this comes first and the tasks follow.
    """
    route, other = _any_touched(changes, rng), _any_touched(changes, rng)
    own, rows = signed(routes.visits[route, 0]), routes.rows[0]
    first, end = kinds_on(problem, trait(problem, own, DAY))
    kind = signed(routes.visits[other, 0])
    if kind == own or not first <= kind < end or uniform(rng) >= NEIGHBOUR_RATE:
        kind, other = first + below(rng, end - first), below(rng, rows)
        if has_vehicle(problem.plain, routes, kind):
            set_kind(problem, routes, route, kind)
            return
        for _ in range(rows):
            if routes.size[other] and routes.visits[other, 0] == kind:
                break
            other = (other + 1) % rows
    if routes.visits[other, 0] == kind and (routes.size[other] or changes.is_touched[other]):
        touch(changes, other)
        set_kind(problem, routes, route, kind)
        set_kind(problem, routes, other, own)


@inline
def _any_touched(changes: Changes, rng: Rng) -> int:
    return signed(changes.touched[below(rng, changes.touched_count[0])])


@step
def orient(
    problem: RichProblem,
    soft: SoftConstraints,
    routes: RichRoutes,
    route: int,
    prices: RichPrices,
    came_turned: Flags,
    spare: Visits,
) -> None:
    """Try the cheapest directions, and then the cheapest kind. Each stays only if it pays."""
    plain, visits = routes.plain, routes.plain.visits[route]
    recount(problem, soft, routes, route)
    first, end = kinds_on(problem, trait(problem, visits[0], DAY))
    for attempt in range((1 + (end - first > 1)) * (plain.size[route] > 0)):
        size, own = plain.size[route], signed(visits[0])
        kind = _cheapest_kind(problem, soft, plain, route, prices) if attempt else own
        if attempt and kind == own:
            return
        for p in range(size + 2):
            spare[p] = visits[p]
        set_kind(problem, plain, route, kind)
        choose_directions(view(problem, kind), visits, size, came_turned)
        differences = 0
        for p in range(size + 1):
            differences |= spare[p] ^ visits[p]
        if differences:
            before = price_of(problem, routes, route, prices)
            recount(problem, soft, routes, route)
            if price_of(problem, routes, route, prices) > before:
                set_kind(problem, plain, route, own)
                for p in range(size + 2):
                    visits[p] = spare[p]
                recount(problem, soft, routes, route)


@inline
def _cheapest_kind(
    problem: RichProblem, soft: SoftConstraints, routes: Routes, route: int, prices: RichPrices
) -> int:
    """By cost, load and shift. What a kind does to the windows shows only once it is tried."""
    visits, size, plain = routes.visits[route], routes.size[route], problem.plain
    best, least, profile = signed(visits[0]), 1e300, -1
    first, end = kinds_on(problem, trait(problem, best, DAY))
    inner, warp = ((0, 0, 0, 0), visits[0], False), 0
    for kind in range(first, end):
        if kind != visits[0] and not has_vehicle(plain, routes, kind):
            continue
        own, timing = view(problem, kind), problem.timing[trait(problem, kind, PROFILE)]
        if trait(problem, kind, PROFILE) != profile:
            profile, inner, warp = trait(problem, kind, PROFILE), inner_costs(own, visits, size), 0
            for p in range(1, size + 1):
                warp += timing[visits[p], WARP]
        cost = home_cost(own, kind, visits[1], inner)
        price = cost + own.service[kind] + prices.plain.overload * _overload(own, routes, route)
        price += prices.plain.overtime * (warp + max(0, cost - timing[kind, CLOSES]))
        if is_steered(soft):
            price += depot_toll(soft, routes.ledger, route, kind - plain.first_depot)
        if price < least:
            best, least = kind, price
    return best


@inline
def _overload(own: Problem, routes: Routes, route: int) -> int:
    if not has_sites(own):
        return max(0, routes.load[route] - own.capacity)
    overload = trip = 0
    for visit in routes.visits[route, 1 : routes.size[route] + 2]:
        trip += own.demand[visit]
        if visit >= own.first_site:
            overload, trip = overload + max(0, trip - own.capacity), 0
    return overload
