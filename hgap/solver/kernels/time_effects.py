"""What a task's insertion does to a route's times, and what that adds to its penalised cost."""

from typing import NamedTuple

from hgap.jit import inline
from hgap.jit.arrays import signed, unsigned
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
    COST_OF_WAITING,
    WARP,
    Rules,
    profile_of,
    serve_at,
    travel_time,
    view,
    waiting_cost,
)
from hgap.solver.kernels.timetables import END, FINISH, LAST_TARGET, LATE, LEAVES, WORKED, join


class Detour(NamedTuple):
    """A task's visit between two others, and its costs."""

    visit: int
    unloads: bool
    there: int
    onward: int
    """With the unloading."""
    cost: int
    """What it adds in all."""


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
    return waiting_cost(rules, profile, totals[END], totals[WORKED])


@inline
def least_warp(problem: Problem, rules: Rules | None, vehicle: int, visit: int) -> int:
    """How late a task makes a vehicle, wherever and whichever way it is served."""
    if rules is None:
        return 0
    timing = rules.timing[profile_of(problem, rules, vehicle)]
    return min(timing[unsigned(visit), WARP], timing[unsigned(visit ^ 1), WARP])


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
    return travel_time(problem, rules, profile, before, detour.visit), onward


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
        return longer, effect + penalties.overtime * rules.timing[profile, visit, WARP]
    freshen(problem, rules, routes, route)
    sides = routes.times.timetable[route, unsigned(after)]
    leaves, warp = serve_at(rules.timing[profile], visit, sides[LEAVES] + there)
    late, finish, end = join(sides, sides, leaves + onward)
    finish = max(finish, leaves * rules.is_target[visit])
    effect += timetable_penalty(penalties, late + warp, finish)
    effect -= timetable_penalty(penalties, totals[LATE], totals[FINISH])
    return longer, effect + waiting_cost(rules, profile, end, worked + longer)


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
    if not rules.is_timetabled:
        return effect + penalties.overtime * timing[visit, WARP]
    leaves, warp = serve_at(timing, visit, there)
    end, late = serve_at(timing, unsigned(vehicle), leaves + home)
    effect += timetable_penalty(penalties, warp + late, leaves * rules.is_target[visit])
    return effect + waiting_cost(rules, profile, end, worked)
