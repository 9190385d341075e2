"""Which vehicle drives a route, in which directions it serves, and where it unloads."""

from hgap.jit import inline, step
from hgap.jit.arrays import Flags, signed
from hgap.solver.kernels.ledger import vehicle_penalty
from hgap.solver.kernels.loads import add_up_loads
from hgap.solver.kernels.orientation import choose_directions, first_task, home_cost, inner_costs
from hgap.solver.kernels.penalties import Penalties
from hgap.solver.kernels.problem import Problem, Visits, has_sites
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import (
    Changes,
    Routes,
    add_up,
    is_available,
    penalised_cost,
    set_vehicle,
    totals_of,
    touch,
    unload_first,
)
from hgap.solver.kernels.rules import (
    CLOSES,
    COST_OF_WAITING,
    OPENS,
    PACE,
    Rules,
    day_of,
    held_by,
    profile_of,
    vehicles_on,
    view,
)
from hgap.solver.kernels.timetables import LEAST_CYCLE

TRADE_RATE = 0.1
"""How often a ruin also changes a vehicle."""
NEIGHBOUR_RATE = 0.5
"""How often a route trades vehicles with another that was just ruined."""


@inline
def trade_vehicles(
    problem: Problem, rules: Rules | None, routes: Routes, changes: Changes, rng: Rng
) -> None:
    """Perhaps give a ruined route another vehicle: a spare one, or another route's in exchange.

    No single insertion pays for a larger vehicle, so this comes first and the tasks follow.
    """
    if rules is None or len(rules.traits) == len(rules.fleet) or uniform(rng) >= TRADE_RATE:
        return
    route, other = _any_touched(changes, rng), _any_touched(changes, rng)
    old, rows = signed(routes.visits[route, 0]), routes.rows[0]
    first, end = vehicles_on(problem, rules, day_of(problem, rules, old))
    new = signed(routes.visits[other, 0])
    if new == old or not first <= new < end or uniform(rng) >= NEIGHBOUR_RATE:
        new, other = first + below(rng, end - first), below(rng, rows)
        if is_available(problem, routes, new):
            set_vehicle(problem, routes, route, new)
            return
        for _ in range(rows):
            if routes.size[other] and routes.visits[other, 0] == new:
                break
            other = (other + 1) % rows
    if routes.visits[other, 0] == new and (routes.size[other] or changes.is_touched[other]):
        touch(changes, other)
        set_vehicle(problem, routes, route, new)
        set_vehicle(problem, routes, other, old)


@inline
def _any_touched(changes: Changes, rng: Rng) -> int:
    return signed(changes.touched[below(rng, changes.touched_count[0])])


@step
def orient(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    route: int,
    penalties: Penalties,
    came_turned: Flags,
    spare: Visits,
) -> None:
    """Give a route the cheapest vehicle, directions and sites for its order, and add it up.

    Under `Rules` the cheapest may be late, so each change stays only if it pays.
    """
    visits = routes.visits[route]
    if rules is None:
        if routes.size[route]:
            if len(problem.available) > 1:
                vehicle = _cheapest_vehicle(problem, rules, routes, route, penalties)
                set_vehicle(problem, routes, route, vehicle)
            choose_directions(problem, visits, routes.size[route], came_turned)
        add_up(problem, rules, routes, route)
        return
    add_up(problem, rules, routes, route)
    if held_by(problem, rules, visits[0]) and routes.size[route]:
        _try_other_start(problem, rules, routes, route, penalties, spare)
    if rules.sites_differ:
        _try_other_sites(problem, rules, routes, route, penalties)
    attempts = 2 if len(rules.traits) > len(rules.fleet) else 1
    for attempt in range(attempts if routes.size[route] else 0):
        size, old = routes.size[route], signed(visits[0])
        new = _cheapest_vehicle(problem, rules, routes, route, penalties) if attempt else old
        if attempt and new == old:
            return
        before = penalised_cost(problem, rules, routes, route, penalties)
        for p in range(size + 2):
            spare[p] = visits[p]
        set_vehicle(problem, routes, route, new)
        choose_directions(view(problem, rules, new), visits, size, came_turned)
        differences = 0
        for p in range(size + 1):
            differences |= spare[p] ^ visits[p]
        if differences:
            add_up(problem, rules, routes, route)
            if rules.sites_differ:
                _try_other_sites(problem, rules, routes, route, penalties)
            if penalised_cost(problem, rules, routes, route, penalties) > before:
                routes.size[route] = size
                set_vehicle(problem, routes, route, old)
                for p in range(size + 2):
                    visits[p] = spare[p]
                add_up(problem, rules, routes, route)


@step
def _try_other_start(
    problem: Problem, rules: Rules, routes: Routes, route: int, penalties: Penalties, spare: Visits
) -> None:
    """A vehicle that sets off loaded may unload first, or not. The route stays added up."""
    visits, size = routes.visits[route], routes.size[route]
    before = penalised_cost(problem, rules, routes, route, penalties)
    for p in range(size + 2):
        spare[p] = visits[p]
    if visits[1] < problem.first_site:
        unload_first(view(problem, rules, visits[0]), visits, size)
        routes.size[route] = size + 1
    else:
        for p in range(1, size + 1):
            visits[p] = visits[p + 1]
        routes.size[route] = size - 1
    add_up(problem, rules, routes, route)
    if penalised_cost(problem, rules, routes, route, penalties) >= before:
        routes.size[route] = size
        for p in range(size + 2):
            visits[p] = spare[p]
        add_up(problem, rules, routes, route)


@step
def _try_other_sites(
    problem: Problem, rules: Rules, routes: Routes, route: int, penalties: Penalties
) -> None:
    """Where time presses, a dearer site may be open, or quicker. The route stays added up."""
    visits, totals = routes.visits[route], totals_of(problem, rules, routes, route)
    is_paid = rules.rates[profile_of(problem, rules, visits[0]), COST_OF_WAITING] > 0
    is_late = totals.late > 0 or totals.duration > view(problem, rules, visits[0]).shift
    if not (is_late or is_paid or penalties.per_duration or penalties.per_finish):
        return
    least, is_stale = penalised_cost(problem, rules, routes, route, penalties), False
    for p in range(1, routes.size[route] + 1):
        first = best = signed(visits[p])
        for site in range(
            problem.first_site, problem.first_depot if first >= problem.first_site else 0
        ):
            if site != first:
                visits[p] = site
                add_up(problem, rules, routes, route)
                cost = penalised_cost(problem, rules, routes, route, penalties)
                is_stale = cost >= least
                if not is_stale:
                    least, best = cost, site
        visits[p] = best
    if is_stale:
        add_up(problem, rules, routes, route)


@inline
def _cheapest_vehicle(
    problem: Problem, rules: Rules | None, routes: Routes, route: int, penalties: Penalties
) -> int:
    """By cost, load, shift and cycle. What it does to the windows shows only once it is tried."""
    visits, size = routes.visits[route], routes.size[route]
    best, least = signed(visits[0]), 1e300
    first, end = vehicles_on(problem, rules, day_of(problem, rules, best))
    inner, profile = ((0, 0, 0, 0), visits[0], False), -1
    for vehicle in range(first, end):
        if vehicle != visits[0] and not is_available(problem, routes, vehicle):
            continue
        seen = view(problem, rules, vehicle)
        if signed(profile_of(problem, rules, vehicle)) != profile:
            profile = signed(profile_of(problem, rules, vehicle))
            inner = inner_costs(seen, visits, size)
        cost = home_cost(seen, vehicle, visits[first_task(problem, visits)], inner)
        score = cost + _misfit(problem, rules, routes, route, vehicle, cost, penalties)
        score += vehicle_penalty(routes.ledger, route, vehicle - problem.first_depot)
        if score < least:
            best, least = vehicle, score
    return best


@inline
def _misfit(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    route: int,
    vehicle: int,
    cost: int,
    penalties: Penalties,
) -> float:
    """About what a route of this cost pays for a vehicle of a mixed fleet."""
    if rules is None:
        return 0.0
    seen, profile = view(problem, rules, vehicle), profile_of(problem, rules, vehicle)
    overload = max(0, routes.load[route] - seen.capacity)
    if has_sites(problem):
        overload, trip = 0, held_by(problem, rules, vehicle)
        for visit in routes.visits[route, 1 : routes.size[route] + 2]:
            trip += problem.demand[visit]
            if visit >= problem.first_site:
                overload, trip = overload + max(0, trip - seen.capacity), 0
    visits = routes.visits[route, : routes.size[route] + 2]
    overload += add_up_loads(rules, routes.times, problem.first_site, route, visits, vehicle)
    hours = rules.timing[profile, vehicle]
    shift = min(seen.shift, hours[CLOSES] - hours[OPENS])
    shift = min(shift, routes.times.totals[route, LEAST_CYCLE])
    overtime = max(0.0, cost * rules.rates[profile, PACE] - shift)
    return seen.service[vehicle] + penalties.overload * overload + penalties.overtime * overtime
