"""Solutions made from given routes, which need not fit today's streets, rules or fleet."""

import math
from collections import Counter

import numpy as np
from scipy.sparse import csgraph

from hgap.jit.arrays import Flags, Ints
from hgap.model.graph.reach import link_matrix
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.week import ABSENT
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rules import CYCLE, DAY
from hgap.solver.kernels.soft_constraints import NONE
from hgap.solver.search.drafts import (
    Draft,
    drafts_of,
    gathered,
    has_pins,
    most_like,
    seated,
    solution_from,
    with_guests,
    within_fleet,
)
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual

_GIVEN_UP = 0.1, 0.25, 0.5, 0.75, 1
"""The shares of a full route's tasks that are tried on a new route."""


def resumed(goal: Goal) -> Individual:
    """The earlier routes in their order. The lightest are given up, first at a full depot."""
    encoding, soft, sure, unsure = goal.encoding, goal.encoding.soft, list[Draft](), list[Draft]()
    assert soft is not None
    used = Counter[int]()
    for route in np.argsort(-soft.home_weight, kind="stable")[: np.count_nonzero(soft.home_weight)]:
        vehicle, visits = int(soft.home_vehicle[route]), encoding.earlier[route]
        used[vehicle] += 1
        if vehicle == NONE:
            day = encoding.rules.traits[
                encoding.days.index(encoding.earlier_routes[route].day), DAY
            ]
            unsure.append(_from_nearest(goal, day, visits))
        else:
            is_sure = used[vehicle] <= encoding.problem.available[vehicle]
            (sure if is_sure else unsure).append(Draft(vehicle, visits))
    return fitted(goal, _completed(goal, sure + unsure, encoding.first_days))


def taken_over(goal: Goal, solution: Visits) -> Individual:
    """The solution as it is, unless it has more routes than there are vehicles."""
    problem = goal.encoding.problem
    vehicles = solution[solution >= problem.first_depot] - problem.first_depot
    if (np.bincount(vehicles, minlength=len(problem.available)) <= problem.available).all():
        return goal.scored(solution)
    return fitted(goal, drafts_of(problem, solution))


def relieved(goal: Goal, broken: Visits) -> Individual | None:
    """A valid plan to fall back on: new routes take the ends of those that break a rule."""
    problem, soft = goal.encoding.problem, goal.encoding.soft
    assert soft is not None
    goal.encoding.find_legs(broken)
    is_broken = goal.evaluate(broken).violation > 0
    if len(is_broken) + is_broken.sum() > problem.available.sum():
        return None
    # When to unload depends on the vehicle, so `fitted` says it again.
    drafts = drafts_of(
        problem, broken[(broken < problem.first_site) | (broken >= problem.first_depot)]
    )
    for share in _GIVEN_UP:
        kept, new = [], []
        for (vehicle, visits), breaks in zip(drafts, is_broken, strict=True):
            free = [visit for visit in visits if breaks and soft.pin[visit >> 1] == NONE]
            given = dict.fromkeys(free[len(free) - math.ceil(share * len(free)) :])
            kept.append(Draft(vehicle, [visit for visit in visits if visit not in given]))
            new.append(Draft(vehicle, [*given]))
        if not (individual := fitted(goal, kept + new)).score.violation:
            return individual
    return None


def fitted(goal: Goal, drafts: list[Draft]) -> Individual:
    """Tasks on a route that gets no vehicle follow the nearest of the others."""
    encoding, problem, soft = goal.encoding, goal.encoding.problem, goal.encoding.soft
    drafts = _completed(goal, drafts)
    if soft and has_pins(soft):
        # A route for each pin, however few the vehicles.
        drafts = gathered(soft, drafts, len(drafts) + problem.tasks)
        drafts = _completed(goal, seated(problem, goal.rules, soft, drafts))
    encoding.find_legs(solution := solution_from(problem, goal.rules, drafts))
    return goal.scored(solution)


def _completed(goal: Goal, drafts: list[Draft], days: Ints | None = None) -> list[Draft]:
    """`days` is by task. By default, the tasks are those of the drafts, each on its draft's day."""
    encoding, problem, day_of = goal.encoding, goal.encoding.problem, goal.rules.traits[:, DAY]
    if days is None:
        days = np.full(problem.tasks, ABSENT)
        for vehicle, visits in drafts:
            days[[visit >> 1 for visit in visits if visit < problem.first_site]] = day_of[vehicle]
    kept, _ = within_fleet(problem, goal.rules, encoding.soft, drafts)
    guests: list[tuple[int, int]] = []
    for day in np.unique(days[days != ABSENT]).tolist():
        routes = [draft for draft in kept if day_of[draft.vehicle] == day]
        tour = np.array([v for d in routes for v in d.visits if v < problem.first_site], np.uint32)
        others = (2 * np.setdiff1d(np.flatnonzero(days == day), tour >> 1)).astype(np.uint32)
        hosts = _hosts_within_cycles(goal, routes, tour, others)
        # Tasks with no path to any of those make a route of their own, if there is a vehicle.
        most = min(goal.fleet[day], problem.available[day_of == day].sum())
        if (hosts == NONE).any() and len(routes) < max(1, most):
            kept.append(_from_nearest(goal, day, others[hosts == NONE].tolist()))
            others, hosts = others[hosts != NONE], hosts[hosts != NONE]
        guests += zip(others.tolist(), (tour[hosts] >> 1).tolist(), strict=True)
    return with_guests(kept, guests)


def _from_nearest(goal: Goal, day: int, visits: list[int]) -> Draft:
    problem, is_its_day = goal.encoding.problem, goal.rules.traits[:, DAY] == day
    vehicles = np.flatnonzero(is_its_day & (problem.available > 0)).tolist() or [
        is_its_day.argmax()
    ]
    return Draft(most_like(problem, goal.rules, Draft(vehicles[0], visits), vehicles), visits)


def _hosts_within_cycles(goal: Goal, routes: list[Draft], tour: Visits, guests: Visits) -> Ints:
    """A guest joins a route that is no longer than its cycle, wherever there is one."""
    hosts, cycles = np.full(len(guests), NONE), goal.timing[0, :, CYCLE]
    if goal.rules.has_cycles and len(guests):
        sizes = [sum(v < goal.encoding.problem.first_site for v in d.visits) for d in routes]
        tightest = np.repeat([cycles[draft.visits].min() for draft in routes], sizes)
        for cycle in np.unique(cycles[guests]):
            are_due = cycles[guests] == cycle
            hosts[are_due] = _hosts_of(goal.encoding, tour, tightest <= cycle, guests[are_due])
    left = hosts == NONE
    hosts[left] = _hosts_of(goal.encoding, tour, np.ones(len(tour), bool), guests[left])
    return hosts


def _hosts_of(encoding: Encoding, tour: Visits, may_host: Flags, guests: Visits) -> Ints:
    """The position in a tour of the task that is fewest streets before each guest, or NONE."""
    if not (len(guests) and may_host.any()):
        return np.full(len(guests), NONE)
    arcs, task_arcs, size = encoding.arcs, encoding.tasks.arcs, len(encoding.instance.junctions)
    host = np.full(size, NONE)
    host[arcs.head[task_arcs[tour[may_host]]]] = np.flatnonzero(may_host)
    links, starts = link_matrix(arcs.tail, arcs.head, size), np.flatnonzero(host != NONE)
    search = {"unweighted": True, "min_only": True, "return_predecessors": True}
    nearest = csgraph.dijkstra(links, indices=starts, **search)[2][arcs.tail[task_arcs[guests]]]
    return np.where(nearest < 0, NONE, host[np.maximum(0, nearest)])
