"""The stage that takes vehicles away, for as long as the routes can be repaired."""

import math
from dataclasses import replace

import numpy as np

from hgap.jit.arrays import Floats
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rules import CLOSES, CYCLE, DAY, DURATION, PACE
from hgap.solver.kernels.soft_constraints import NONE
from hgap.solver.search.annealer import Cooling
from hgap.solver.search.construction import first_solution
from hgap.solver.search.drafts import capacities_of, demands_of, drafts_of
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual
from hgap.solver.search.stages import Stages
from hgap.solver.search.warm_start import fitted

SHARES = 0.2, 0.4
"""Of the budget: for a good plan to start from, and at most for the tries with fewer vehicles."""
CITY_SHARES = (0.25, 0.15), (0.2, 0.25)
"""The same, twice over, where time limits a large plan. Only a cheaper one frees a vehicle."""
SHARE_WEIGHT = 2
"""On a route with the shortest cycle, time pays this many times its cost again."""
CITY_COOLING = Cooling(0.06, 0.03)
"""Heat makes every route a little longer, which would use up the room that a repair needs."""


def with_fewest(goal: Goal, stages: Stages) -> Goal:
    """The goal that has only as many vehicles as the best solution then needs."""
    least, is_city = _fewest_possible(goal), stages.is_large and is_timed(goal)
    if stages.fresh and not is_timed(goal):
        stages.run.report(first_solution(_with_at_most(goal, least)))
    lean = _lean(goal)
    for number, (to_improve, to_thin) in enumerate(CITY_SHARES if is_city else [SHARES]):
        count, is_broken = vehicles_of(goal, stages.best.solution), stages.best.score.violation
        if is_broken or count > least:
            # More routes would not be kept, however much cheaper. They are the last way to repair.
            may_grow = is_broken and (number > 0 or not is_city)
            stages.improve(lean if may_grow else _with_at_most(lean, count), to_improve)
            stages.fresh &= not is_city
        _take_away(lean, stages, least, to_thin, is_city)
    score, solution = stages.best
    return goal if score.violation else _with_at_most(goal, vehicles_of(goal, solution))


def sparing_vehicles(goal: Goal, stages: Stages) -> Goal:
    """Where only the total counts, a large plan with cycles may yet lack vehicles, or pay for each.

    No small move gives up a long route, or makes a short one long.
    """
    if not (stages.is_large and goal.rules.has_cycles):
        return goal
    if goal.rules.service[0, goal.encoding.problem.first_depot :].all():
        with_fewest(goal, stages)
    elif stages.best.score.violation:
        stages.improve(_lean(goal), SHARES[1])
        stages.fresh = False
    return goal


def vehicles_of(goal: Goal, solution: Visits) -> int:
    """The routes on its busiest day, with the locked ones."""
    encoding, first_depot = goal.encoding, goal.encoding.problem.first_depot
    days = goal.rules.traits[solution[solution >= first_depot] - first_depot, DAY]
    return int((np.bincount(days, minlength=len(goal.fleet)) + encoding.locked_by_day).max())


def _lean(goal: Goal) -> Goal:
    """By cost alone, a few urgent tasks would stray onto every long route, and make it short."""
    if not goal.rules.has_cycles:
        return goal
    shortest = float(goal.timing[0, :, CYCLE].min())
    return replace(goal, per_cycle=SHARE_WEIGHT * shortest / float(goal.rules.rates[0, PACE]))


def _take_away(goal: Goal, stages: Stages, least: int, share: float, is_city: bool) -> None:
    """Several at a time, and fewer after each failure."""
    end = stages.left - share
    stride = max(1, (vehicles_of(goal, stages.best.solution) - least) // 3)
    while not stages.best.score.violation and not stages.run.halted and stages.left > end + 0.01:
        solution, left = stages.best.solution, stages.left
        goal.encoding.find_legs(solution)
        count = vehicles_of(goal, solution)
        spare = count - max(least, _fewest_likely(goal, solution) if is_city else 0)
        if spare < 1:
            break
        if is_city:
            stride = min(stride, (spare + 1) // 2)
        elif stride > spare:
            stride = 1
        smaller = _with_at_most(goal, count - stride)
        part = (left - end) / (1 if is_city and stride == 1 else 2)
        cooling = CITY_COOLING if is_city else None
        if stages.repair(smaller, _thinned(smaller, solution), part, cooling):
            stages.left = left - 0.02
        else:
            stride = max(1, stride // 2)


def _with_at_most(goal: Goal, count: int) -> Goal:
    return replace(goal, fleet=np.maximum(1, count - goal.encoding.locked_by_day))


def is_timed(goal: Goal) -> bool:
    return goal.rules.may_wait or goal.rules.has_cycles or bool(goal.is_due.any())


def _durations_and_limits(goal: Goal, solution: Visits) -> tuple[Floats, Floats]:
    """Of each route: how long it is busy, and the least of its shift and its cycles."""
    return goal.evaluate(solution).duration.astype(float), np.maximum(1.0, goal.limits(solution))


def _fewest_likely(goal: Goal, solution: Visits) -> int:
    """The routes that it would take if each were full."""
    durations, limits = _durations_and_limits(goal, solution)
    return math.ceil((durations / limits).sum() / len(goal.fleet))


def _thinned(goal: Goal, solution: Visits) -> Individual:
    """Give up the routes with the least work, or under cycles those that others have room for."""
    problem = goal.encoding.problem
    drafts = drafts_of(problem, solution)
    if goal.rules.has_cycles:
        order = _by_room(*_durations_and_limits(goal, solution))
        return fitted(goal, [drafts[route] for route in reversed(order)])
    work = goal.timing[0, :, DURATION] if is_timed(goal) else problem.demand
    return fitted(goal, sorted(drafts, key=lambda draft: -work[draft.visits].sum()))


def _by_room(durations: Floats, limits: Floats) -> list[int]:
    """The routes in the order to give them up. Work can go only to a route with no longer limit."""
    slack = np.clip(limits - durations, 1, durations.sum() + 1)
    ranks = np.unique(limits, return_inverse=True)[1]
    order: list[int] = []
    for _ in durations:
        strain = durations / (np.cumsum(np.bincount(ranks, slack))[ranks] - slack + 1)
        strain[order] = np.inf
        order.append(route := int(strain.argmin()))
        slack[ranks <= ranks[route]] *= max(0.01, 1 - strain[route])
        slack[route] = 0
    return order


def _fewest_possible(goal: Goal) -> int:
    """By the loads, the serving time and the pins, if the largest vehicles were used."""
    encoding, problem, days = goal.encoding, goal.encoding.problem, len(goal.fleet)
    visits, week = 2 * np.arange(problem.tasks), encoding.tasks.week
    if week:
        fewest = (min(patterns, key=len) for patterns in week.patterns.values())
        visits = np.array([2 * task for pattern in fewest for task, _ in pattern])
    durations = goal.timing[:, [visits, visits + 1], DURATION].min(axis=(0, 1))
    needs = [(durations.sum(), goal.timing[0, problem.first_depot :, CLOSES])]
    if goal.rules.has_cycles:
        # A task takes its share of a route that lasts as long as its cycle and any shift allow.
        limits = np.minimum(goal.timing[0, visits, CYCLE], needs[0][1].max())
        needs.append(((durations / np.maximum(1, limits)).sum() - 1e-9, np.ones_like(needs[0][1])))
    if not encoding.instance.sites:
        demands = demands_of(problem, goal.rules, visits.astype(np.uint32)).sum(axis=0)
        needs += zip(demands, capacities_of(problem, goal.rules).T, strict=True)
    least = len({*encoding.soft.pin.tolist()} - {NONE}) if encoding.soft else 0
    for need, limits in needs:
        largest = np.sort(np.repeat(limits, problem.available).astype(float))[::-1]
        least = max(least, 1 + int(np.searchsorted(np.cumsum(largest), need)))
    locked = encoding.locked_by_day
    return max(int(locked.max()), math.ceil((least + locked.sum()) / days))
