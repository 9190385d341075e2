"""What a task's insertion does to a route's times, and what that adds to its penalised cost."""

from typing import NamedTuple

from hgap.jit import inline
from hgap.jit.arrays import UNLIMITED, Ints, signed, unsigned
from hgap.solver.kernels.breaks import still_to_rest
from hgap.solver.kernels.penalties import (
    Penalties,
    duration_penalty,
    lengthening_penalty,
    timetable_penalty,
)
from hgap.solver.kernels.problem import Problem, best_site
from hgap.solver.kernels.routes import Routes, freshen
from hgap.solver.kernels.rules import (
    BUSY,
    CLOSES,
    COST_OF_WAITING,
    CYCLE,
    OPENS,
    WARP,
    Rules,
    profile_of,
    rested_by,
    serve_at,
    share_penalty,
    travel_time,
    view,
    waiting_cost,
)
from hgap.solver.kernels.timetables import (
    BREAKS,
    FINISH,
    LAST_TARGET,
    LATE,
    LATE_AFTER,
    LATE_BEFORE,
    LATEST,
    LEAST_CYCLE,
    LEAVES,
    OUT,
    WORKED,
    join,
    over_cycle,
)


class Detour(NamedTuple):
    """A task's visit between two others, and its costs."""

    visit: int
    unloads: bool
    there: int
    onward: int
    """With the unloading."""
    cost: int
    """What it adds in all."""
    unloads_first: bool
    """The vehicle sets off too full for it."""


@inline
def time_follows_cost(rules: Rules | None) -> bool:
    """Whether a cheaper insertion is never worse for a route's times."""
    if rules is None:
        return True
    return rules.cost_is_duration and not rules.is_timetabled


@inline
def waiting_of(problem: Problem, rules: Rules | None, routes: Routes, route: int) -> int:
    """What a route pays for waiting. An insertion might save it all, so it is taken off first."""
    if rules is None:
        return 0
    profile = profile_of(problem, rules, routes.visits[route, 0])
    if not (rules.may_wait and rules.rates[profile, COST_OF_WAITING]):
        return 0
    freshen(problem, rules, routes, route)
    totals = routes.times.totals[route]
    return waiting_cost(rules, profile, totals[OUT], totals[WORKED])


@inline
def least_warp(problem: Problem, rules: Rules | None, vehicle: int, visit: int) -> int:
    """How late a task makes a vehicle, wherever and whichever way it is served."""
    if rules is None:
        return 0
    timing = rules.timing[profile_of(problem, rules, vehicle)]
    return min(timing[unsigned(visit), WARP], timing[unsigned(visit ^ 1), WARP])


@inline
def least_lateness(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    route: int,
    after: int,
    visit: int,
    cost: int,
) -> int:
    """How much later a route is at least, for a task that adds so much cost after a position."""
    if rules is None or not rules.is_timetabled:
        return 0
    freshen(problem, rules, routes, route)
    sides = routes.times.timetable[route, after]
    timing = rules.timing[profile_of(problem, rules, routes.visits[route, 0])]
    turned = visit ^ unsigned(1)
    closes = max(timing[visit, CLOSES], timing[turned, CLOSES])
    opens = min(timing[visit, OPENS], timing[turned, OPENS])
    late = max(sides[LEAVES] - closes, opens - sides[LATEST] + sides[LATE_AFTER])
    late += sides[LATE_BEFORE] - routes.times.totals[route, LATE]
    if rules.cost_is_duration:
        room = max(0, sides[LATEST] - sides[LEAVES] - routes.legs[route, after])
        late = max(late, cost - room)
    return max(0, signed(late))


@inline
def cycle_penalty(
    rules: Rules | None, routes: Routes, route: int, visit: int, longer: int, penalties: Penalties
) -> float:
    """What a route pays for its cycle, with a task and that much more work, if it never waits."""
    if rules is None or not rules.has_cycles:
        return 0.0
    worked, cycle = routes.times.totals[route, WORKED], routes.times.totals[route, LEAST_CYCLE]
    tighter = min(cycle, rules.timing[0, unsigned(visit), CYCLE])
    share = share_penalty(rules, worked + longer, tighter) - share_penalty(rules, worked, cycle)
    return share + penalties.overtime * (max(0, worked + longer - tighter) - max(0, worked - cycle))


@inline
def _at_home(
    rules: Rules, timing: Ints, vehicle: int, breaks: int, cycle: int, end: int
) -> tuple[int, int]:
    """How long a timetable is out with the breaks that it lacks, and what those and the cycle add
    to its lateness.
    """
    rested = end + still_to_rest(rules, breaks, end)
    end = min(rested, max(end, timing[unsigned(vehicle), CLOSES]))
    out = end - timing[unsigned(vehicle), OPENS]
    return out, rested - end + max(0, out - cycle)


@inline
def delay_rate(
    problem: Problem, rules: Rules | None, routes: Routes, route: int, penalties: Penalties
) -> tuple[float, int]:
    """The least that a unit of cost adds to the penalised cost, and up to which position it does.

    Waiting could take up a delay, so then nothing is sure.
    """
    if rules is None or rules.may_wait or not (penalties.per_finish and rules.cost_is_duration):
        return 1.0, unsigned(0)
    freshen(problem, rules, routes, route)
    totals = routes.times.totals[route]
    over = max(0, totals[FINISH] - penalties.threshold)
    return 1 + 2 * penalties.per_finish * over, unsigned(totals[LAST_TARGET])


@inline
def _leg_times(
    problem: Problem, rules: Rules, vehicle: int, before: int, detour: Detour, following: int
) -> tuple[int, int]:
    """How long it takes to get to a detour's visit, and to go on."""
    profile, last, onward = profile_of(problem, rules, vehicle), detour.visit, 0
    if detour.unloads:
        last = best_site(view(problem, rules, vehicle), detour.visit, following)[1]
        onward = travel_time(problem, rules, profile, detour.visit, last)
        onward += rules.timing[profile, last, BUSY]
    onward += travel_time(problem, rules, profile, last, following)
    there = travel_time(problem, rules, profile, before, detour.visit)
    if detour.unloads_first:
        site = best_site(view(problem, rules, vehicle), before, detour.visit)[1]
        there = (
            travel_time(problem, rules, profile, before, site) + rules.timing[profile, site, BUSY]
        )
        there += travel_time(problem, rules, profile, site, detour.visit)
    return there, onward


@inline
def _after_closing(
    problem: Problem, rules: Rules, vehicle: int, detour: Detour, leaves: int
) -> int:
    """How late a trip of its own comes to unload, at the site where it is least so."""
    profile, least = profile_of(problem, rules, vehicle), UNLIMITED if detour.unloads else 0
    for site in range(problem.first_site, problem.first_depot if detour.unloads else 0):
        arrival = leaves + travel_time(problem, rules, profile, detour.visit, site)
        least = min(least, arrival - signed(rules.timing[profile, site, CLOSES]))
    return max(0, least)


@inline
def detour_effect(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    route: int,
    after: int,
    detour: Detour,
    penalties: Penalties,
) -> tuple[int, float]:
    """How much longer a route lasts, and what it pays for that, for being later, and to wait."""
    if rules is None:
        lasts = routes.cost[route]
        return detour.cost, lengthening_penalty(penalties, problem.shift, lasts, detour.cost)
    visits, totals, visit = routes.visits[route], routes.times.totals[route], unsigned(detour.visit)
    vehicle, before, following = signed(visits[0]), signed(visits[after]), signed(visits[after + 1])
    profile, longer = profile_of(problem, rules, vehicle), detour.cost
    there, onward = detour.there, detour.onward
    if not rules.cost_is_duration:
        there, onward = _leg_times(problem, rules, vehicle, before, detour, following)
        longer = there + rules.timing[profile, visit, BUSY] + onward
        longer -= travel_time(problem, rules, profile, before, following)
    shift, worked, effect = view(problem, rules, vehicle).shift, totals[WORKED], 0.0
    if penalties.per_duration or max(worked, worked + longer) > shift:
        effect = lengthening_penalty(penalties, shift, worked, longer)
    if not rules.is_timetabled:
        effect += cycle_penalty(rules, routes, route, detour.visit, longer, penalties)
        return longer, effect + penalties.overtime * rules.timing[profile, visit, WARP]
    freshen(problem, rules, routes, route)
    sides = routes.times.timetable[route, unsigned(after)]
    leaves, warp = serve_at(rules.timing[profile], visit, sides[LEAVES] + there)
    closed = _after_closing(problem, rules, vehicle, detour, leaves)
    (late, finish, end), warp = join(sides, sides, leaves + onward - closed), warp + closed
    finish = max(finish, leaves * rules.is_target[visit])
    was_late, out = totals[LATE], end - rules.timing[profile, unsigned(vehicle), OPENS]
    if rules.has_cycles or len(rules.breaks):
        cycle = min(totals[LEAST_CYCLE], rules.timing[profile, visit, CYCLE])
        out, over = _at_home(rules, rules.timing[profile], vehicle, totals[BREAKS], cycle, end)
        late, was_late = late + over, was_late + over_cycle(rules, totals)
        effect += share_penalty(rules, worked + longer, cycle)
        effect -= share_penalty(rules, worked, totals[LEAST_CYCLE])
    effect += timetable_penalty(penalties, late + warp, finish)
    effect -= timetable_penalty(penalties, was_late, totals[FINISH])
    return longer, effect + waiting_cost(rules, profile, out, worked + longer)


@inline
def lone_route_effect(
    problem: Problem, rules: Rules | None, vehicle: int, detour: Detour, penalties: Penalties
) -> float:
    """The same for a route that serves nothing else."""
    if rules is None:
        return duration_penalty(penalties, problem.shift, detour.cost)
    profile, visit = profile_of(problem, rules, vehicle), unsigned(detour.visit)
    timing = rules.timing[profile]
    there, home = _leg_times(problem, rules, vehicle, vehicle, detour, vehicle)
    worked = there + timing[visit, BUSY] + home
    effect = duration_penalty(penalties, view(problem, rules, vehicle).shift, worked)
    effect += share_penalty(rules, worked, timing[visit, CYCLE])
    if not rules.is_timetabled:
        over = max(0, worked - timing[visit, CYCLE])
        return effect + penalties.overtime * (timing[visit, WARP] + over)
    leaves, warp = serve_at(timing, visit, timing[unsigned(vehicle), OPENS] + there)
    closed = _after_closing(problem, rules, vehicle, detour, leaves)
    (end, late), warp = serve_at(timing, unsigned(vehicle), leaves + home - closed), warp + closed
    rested = rested_by(rules, vehicle)
    out, over = _at_home(rules, timing, vehicle, rested, timing[visit, CYCLE], end)
    effect += timetable_penalty(penalties, warp + late + over, leaves * rules.is_target[visit])
    return effect + waiting_cost(rules, profile, out, worked)
