"""From a solution to a plan, street by street, and back."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, repeat

import numpy as np

from hgap.model import Move, Plan, drive
from hgap.model.plan import built_up
from hgap.model.resting import rested
from hgap.network.graph import AFTER, NO_ARC
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.kernels.ledger import soft_penalty
from hgap.solver.kernels.problem import Visits, route_bounds, vehicles_along
from hgap.solver.kernels.rules import DAY
from hgap.solver.kernels.soft_constraints import NONE


def plan_of(encoding: Encoding, solution: Visits) -> Plan:
    """With the locked routes. It is not yet checked."""
    instance, problem, paths = encoding.instance, encoding.problem, _paths(encoding, solution)
    visits, work, routes = solution.tolist(), encoding.tasks.moves, []
    for start, end in pairwise(route_bounds(problem, solution).tolist()):
        moves = []
        for position, visit in enumerate(visits[start:end], start):
            if visit < problem.first_site:
                moves.append(work[visit])
            elif visit < problem.first_depot:
                moves.append(Move("unload"))
            moves += [Move("deadhead", arc // 2, not arc % 2) for arc in paths[position]]
        vehicle = encoding.types[number := visits[start] - problem.first_depot]
        route = drive(instance, vehicle.depot, moves, vehicle.name)
        routes.append(replace(route, day=encoding.days[number]))
    routes.sort(
        key=lambda r: (encoding.days.index(r.day), instance.depots.index(r.depot), r.vehicle)
    )
    locked = (replace(route, number=0) for route in encoding.preferences.locked)
    plan = built_up(Plan(instance, (*routes, *locked)))
    return rested(plan) if instance.rests else plan


def solution_of(encoding: Encoding, plan: Plan) -> Visits:
    """The visits of a valid plan for this instance. Their legs become known."""
    problem, visits = encoding.problem, []
    routes = [route for route in plan.routes if route.has_work and not route.locked]
    for route, served in zip(routes, map(iter, encoding.tasks.visits_of(routes)), strict=True):
        # A warm start may have a route from a depot that has no vehicle left.
        vehicle = encoding.vehicle_of(route)
        visits.append(
            problem.first_depot + (encoding.days.index(route.day) if vehicle == NONE else vehicle)
        )
        for step in route.steps:
            if step.action == "unload":
                visits.append(problem.first_site + encoding.instance.sites.index(step.start))
            elif step.action in ("serve", "visit"):
                visits.append(next(served))
    encoding.find_legs(solution := np.array(visits, np.uint32))
    return solution


def scores_its_cost(encoding: Encoding) -> bool:
    """Whether a solution's score is just its plan's cost."""
    has_penalties = any(encoding.turn_penalties) or encoding.rules.day_penalty.max() > 0
    return not (
        has_penalties or encoding.is_free.any() or encoding.soft or encoding.preferences.locked
    )


def above_cost(encoding: Encoding, solution: Visits) -> int:
    """How far a solution's score lies above its plan's cost."""
    problem, rules = encoding.problem, encoding.rules
    is_task = solution < problem.first_site
    days = rules.traits[vehicles_along(problem, solution)[is_task], DAY]
    extra = int(rules.day_penalty[solution[is_task] >> 1, days].sum())
    profiles = encoding.profiles_along(solution)
    if (is_free := encoding.is_free[profiles]).any():
        service = rules.service[profiles, solution] * (solution < problem.first_depot)
        driving = encoding.onward(solution).cost + service
        extra += int(driving[is_free].sum())
    if any(encoding.turn_penalties):
        tasks = encoding.tasks
        served = [[arc] for arc in np.where(tasks.is_street, tasks.arcs, NO_ARC).tolist()]
        for visit in np.flatnonzero(tasks.spots.kind == AFTER).tolist():
            served[visit] = []
        served += [[NO_ARC]] * len(encoding.instance.sites)
        came = (encoding.instance.departure(vehicle).arc for vehicle in encoding.types)
        served += ([NO_ARC] if arc is None else [NO_ARC, arc] for arc in came)
        driven: list[list[int]] = [[] for _ in encoding.travels]
        steps = zip(solution.tolist(), profiles.tolist(), _paths(encoding, solution), strict=True)
        for visit, profile, path in steps:
            driven[profile] += [*served[visit], *path]
        for profile in np.flatnonzero(~encoding.is_free):
            extra += sum(
                map(encoding.turn_penalties[profile].get, pairwise(driven[profile]), repeat(0))
            )
    locked = sum(encoding.weights.costs.amount(route.cost) for route in encoding.locked.routes)
    return extra + soft_penalty(encoding.soft, solution, problem.first_depot) - locked


def _paths(encoding: Encoding, solution: Visits) -> list[Sequence[int]]:
    """The arcs that a vehicle drives after each visit."""
    problem, profiles = encoding.problem, encoding.profiles_along(solution)
    found: list[Sequence[int]] = [()] * len(solution)
    for profile in np.unique(profiles).tolist():
        positions = np.flatnonzero(profiles == profile)
        paths = encoding.travels[profile].paths_after(solution[positions])
        for position, path in zip(positions.tolist(), paths, strict=True):
            found[position] = path
    lasts = route_bounds(problem, solution)[1:] - 1
    for position in lasts[
        encoding.ends_anywhere[vehicles_along(problem, solution)[lasts]]
    ].tolist():
        found[position] = ()
    return found
