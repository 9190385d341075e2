"""Routes with their lateness, and the timetables that price a change in constant time."""

from typing import NamedTuple

from hgap.jit import inline, step
from hgap.jit.arrays import UNLIMITED, Flags, Ints, signed, unsigned
from hgap.solver.kernels import routes as plain_routes
from hgap.solver.kernels.ledger import retally
from hgap.solver.kernels.problem import has_sites, travel_cost
from hgap.solver.kernels.routes import Penalties, Routes, mend_unloads
from hgap.solver.kernels.soft_constraints import SoftConstraints
from hgap.solver.rich.problem import (
    CLOSES,
    DAY,
    DURATION,
    NOT_THAT_DAY,
    OPENS,
    PROFILE,
    WARP,
    RichProblem,
    kinds_on,
    serve_at,
    trait,
    view,
)

LATE, FINISH, DAY_PRICE, LAST_WATCHED = range(4)
LEAVES, LATE_BEFORE, DONE, LATEST, LATE_AFTER, TO_FINISH, LEAST_FINISH = range(7)


class RichRoutes(NamedTuple):
    plain: Routes
    marks: Ints
    """[route]: how LATE it is, its FINISH, and the DAY_PRICE of its tasks. With its timetable
    comes the position of its LAST_WATCHED visit."""
    timetable: Ints
    """[route, position]: the two sides of the leg after it. The head LEAVES, is LATE_BEFORE, and
    has its watched visits DONE. The tail is LATE_AFTER, and more so if reached after its LATEST. It
    takes TO_FINISH, but cannot be sooner than LEAST_FINISH."""
    is_fresh: Flags
    """By route: whether its timetable holds. It is worked out only when a move needs it."""


class RichPrices(NamedTuple):
    plain: Penalties
    """Lateness has the price of overtime."""
    knee: int
    pressure: float
    """For the square of a route's *span* above the knee: its finish, or when balancing its cost."""


@inline
def is_steered(soft: SoftConstraints) -> bool:
    """An empty soft stands for none, so that one compilation serves both."""
    return len(soft.pin) > 0


@inline
def span_of(problem: RichProblem, routes: RichRoutes, route: int) -> int:
    return routes.plain.cost[route] if problem.plain.balance else routes.marks[route, FINISH]


@inline
def span_price(prices: RichPrices, span: int) -> float:
    over = float(max(0, span - prices.knee))
    return prices.pressure * over * over


@inline
def price_of(problem: RichProblem, routes: RichRoutes, route: int, prices: RichPrices) -> float:
    """A route's cost, with the rules that it breaks and all that steers it."""
    if routes.plain.size[route] == 0:
        return 0.0
    price = plain_routes.price_of(routes.plain, route, prices.plain)
    price += routes.marks[route, DAY_PRICE] + prices.plain.overtime * routes.marks[route, LATE]
    return price + span_price(prices, span_of(problem, routes, route))


@inline
def has_room(problem: RichProblem, routes: Routes, day: int) -> bool:
    """Whether the day may have another route."""
    if problem.fleet[day] > routes.rows[0]:
        return True
    used, (first, end) = 0, kinds_on(problem, day)
    for kind in range(first, end):
        used += routes.used[kind - problem.plain.first_depot]
    return used < problem.fleet[day]


@inline
def set_kind(problem: RichProblem, routes: Routes, route: int, kind: int) -> None:
    visits, first = routes.visits[route], problem.plain.first_depot
    routes.used[visits[0] - first] -= 1
    routes.used[kind - first] += 1
    visits[0] = visits[routes.size[route] + 1] = kind


@inline
def copy_marks(source: RichRoutes, target: RichRoutes, route: int) -> None:
    for column in range(3):
        target.marks[route, column] = source.marks[route, column]


@inline
def recount(problem: RichProblem, soft: SoftConstraints, routes: RichRoutes, route: int) -> None:
    """`add_up`, with the route's soft."""
    add_up(problem, routes, route)
    if is_steered(soft):
        plain = routes.plain
        kind = plain.visits[route, 0] - problem.plain.first_depot
        retally(soft, plain.ledger, route, kind, plain.visits[route], plain.size[route])


@step
def add_up(problem: RichProblem, routes: RichRoutes, route: int) -> None:
    """Recompute a route's sums. With sites, first make it unload just where it must."""
    plain, visits = routes.plain, routes.plain.visits[route]
    own, timing = view(problem, visits[0]), problem.timing[trait(problem, visits[0], PROFILE)]
    if has_sites(own):
        plain.size[route] = mend_unloads(own, visits, plain.size[route])
    cost = load = trip = overload = late = now = finish = day_price = 0
    for p in range(unsigned(plain.size[route] + 1)):
        visit = visits[p + unsigned(1)]
        way = travel_cost(own, visits[p], visit)
        cost += way + own.service[visit]
        warp = timing[visit, WARP]
        if problem.is_timed:
            now, warp = serve_at(timing, visit, now + way)
            finish = now if problem.is_watched[visit] else finish
        late += warp + own.no_path * (way >= own.no_path)
        trip += own.demand[visit]
        if visit >= own.first_site:
            load, overload, trip = load + trip, overload + max(0, trip - own.capacity), 0
    if len(problem.fleet) > 1:
        day = trait(problem, visits[0], DAY)
        for visit in visits[1 : plain.size[route] + 1]:
            price = problem.day_price[visit >> 1, day] if visit < own.first_site else 0
            day_price += max(0, price)
            late += own.no_path * (price == NOT_THAT_DAY)
    plain.cost[route], plain.load[route], plain.overload[route] = cost, load, overload
    marks = routes.marks[route]
    marks[LATE], marks[FINISH], marks[DAY_PRICE] = late, finish, day_price
    routes.is_fresh[route] = False


@inline
def freshen(problem: RichProblem, routes: RichRoutes, route: int) -> None:
    if not routes.is_fresh[route]:
        _work_out_timetable(problem, routes, signed(route))


@step
def _work_out_timetable(problem: RichProblem, routes: RichRoutes, route: int) -> None:
    visits, size, table = (
        routes.plain.visits[route],
        routes.plain.size[route],
        routes.timetable[route],
    )
    own, timing = view(problem, visits[0]), problem.timing[trait(problem, visits[0], PROFILE)]
    now = late = finish = last = 0
    for p in range(unsigned(size + 1)):
        table[p, LEAVES], table[p, LATE_BEFORE], table[p, DONE] = now, late, finish
        visit = visits[p + unsigned(1)]
        way = table[p, LATEST] = travel_cost(own, visits[p], visit)
        now, warp = serve_at(timing, visit, now + way)
        late += warp + own.no_path * (way >= own.no_path)
        if problem.is_watched[visit]:
            finish, last = now, signed(p) + 1
    marks = routes.marks[route]
    marks[LATE], marks[FINISH], marks[LAST_WATCHED] = late, finish, last
    latest, late, to_finish, least_finish, onward = UNLIMITED, 0, -UNLIMITED, 0, 0
    for position in range(size, -1, -1):
        p = unsigned(position)
        visit = visits[p + unsigned(1)]
        opens, taken = timing[visit, OPENS], timing[visit, DURATION]
        latest = min(timing[visit, CLOSES], latest - onward - taken)
        late += max(0, opens - latest) + timing[visit, WARP] + own.no_path * (onward >= own.no_path)
        latest = max(latest, opens)
        to_finish = taken + max(to_finish + onward, 0 if problem.is_watched[visit] else -UNLIMITED)
        least_finish = max(least_finish, opens + to_finish)
        # The forward pass left the travel_cost's cost here.
        onward, table[p, LATEST] = table[p, LATEST], latest
        table[p, LATE_AFTER], table[p, TO_FINISH] = late, to_finish
        table[p, LEAST_FINISH] = least_finish
    routes.is_fresh[route] = True


@inline
def joined(head: Ints, tail: Ints, arrival: int) -> tuple[int, int]:
    """The lateness and the finish of a head and a tail of timetables, by the time between."""
    late = head[LATE_BEFORE] + max(0, arrival - tail[LATEST]) + tail[LATE_AFTER]
    return late, max(head[DONE], min(arrival, tail[LATEST]) + tail[TO_FINISH], tail[LEAST_FINISH])


@inline
def time_price(
    problem: RichProblem, routes: RichRoutes, route: int, late: int, finish: int, prices: RichPrices
) -> float:
    """What it adds to a route's price to be so late, and to finish then."""
    price = prices.plain.overtime * (late - routes.marks[route, LATE])
    if problem.plain.balance:
        return price
    return price + span_price(prices, finish) - span_price(prices, routes.marks[route, FINISH])
