"""hgap+ has a stage for each thing that comes before the total, and then one for that."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from hgap.solver.encoding.encoding import Encoding, due_by
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rules import CAPACITY, CLOSES, CYCLE, DAY, DURATION
from hgap.solver.kernels.soft_constraints import NONE
from hgap.solver.search.construction import first_solution
from hgap.solver.search.drafts import drafts_of
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual
from hgap.solver.search.run import Run
from hgap.solver.search.stages import Stages
from hgap.solver.search.warm_start import fitted

TOTAL_SHARE = 0.15
"""Of the budget, the least that is left for the total once every priority has had its stage."""
GROWTH = 1.1
BALANCING_SHARE = 0.7
FLEET_SHARES = 0.2, 0.4
"""For a good plan to start from, and at most for the tries with fewer vehicles."""
_MOST_STAGES = 12
"""Further priorities are planned together with the last that has a stage."""


def improve(goal: Goal, run: Run, *, fresh: bool) -> None:
    """Improve on the run's best solution. `fresh` says that it is not worth preserving."""
    before_total = {"priority": _by_priority, "longest": _balanced, "vehicles": _with_fewest}
    with ThreadPoolExecutor(run.threads, "hgap-anneal") as executor:
        stages = Stages(goal, run, executor, fresh=fresh)
        if first := before_total.get(_objective(goal.encoding)):
            goal = first(goal, stages)
        stages.improve(goal, stages.left)


def judge_of(goal: Goal) -> Callable[[Individual], Individual] | None:
    """What scores by the whole objective, where a stage's own score is not that."""
    return None if _objective(goal.encoding) == "total" else partial(_judged, goal)


def _objective(encoding: Encoding) -> str:
    objective = encoding.instance.fleet.objective
    return "total" if encoding.preferences.alone and objective != "priority" else objective


def _judged(goal: Goal, individual: Individual) -> Individual:
    encoding, solution = goal.encoding, individual.solution
    if _objective(encoding) == "longest":
        return _balancing(goal).scored(solution)
    score, first_depot = goal.scored(solution).score, encoding.problem.first_depot
    if _objective(encoding) == "priority":
        return Individual(score._replace(finishes=(*_finishes(goal, solution).values(),)), solution)
    days = goal.rules.traits[solution[solution >= first_depot] - first_depot, DAY]
    routes = np.bincount(days, minlength=len(goal.fleet)) + encoding.locked_by_day
    return Individual(score._replace(vehicles=int(routes.max())), solution)


def _by_priority(goal: Goal, stages: Stages) -> Goal:
    """Each priority in turn is finished as soon as may be, and that becomes its deadline."""
    priority, locked = goal.encoding.priority, _locked_finishes(goal)
    ranks, visits = np.unique(priority[priority > 0]).tolist(), goal.encoding.problem.first_site
    groups = [[rank] for rank in ranks[: _MOST_STAGES - 1]] + [ranks[_MOST_STAGES - 1 :]]
    groups, ranked = [group for group in groups if group], np.count_nonzero(priority) / visits
    roomy = _with_room_for_later(goal, stages.best) if stages.is_large else goal
    for group in groups:
        is_target, floor = np.isin(priority, group), max(locked.get(rank, 0) for rank in group)
        share = (ranked / len(groups) + is_target.sum() / visits) / 2
        stage = replace(_kept(roomy, stages, group[0]), is_target=is_target, floor=floor)
        stages.improve(stage, (1 - TOTAL_SHARE) * share)
    stages.fresh &= bool(ranked < 0.9)
    return _kept(goal, stages, 2**31)


def _with_room_for_later(goal: Goal, first: Individual) -> Goal:
    """No route may grow much, or a stage would heap the later work on a few, to save driving."""
    if first.score.violation:
        return goal
    problem, onward = goal.encoding.problem, goal.encoding.onward(first.solution)
    ends = goal.evaluate(first.solution).ends[first.solution < problem.first_depot]
    last = int(GROWTH * ends.max() + onward.duration.max())
    vehicles = np.arange(problem.first_depot, len(problem.entry))
    return replace(goal, timing=due_by(goal.timing, vehicles, last))


def _kept(goal: Goal, stages: Stages, rank: int) -> Goal:
    """The goal in which the priorities before this one are done no later than they now are."""
    if stages.best.score.violation:
        return goal
    goal.encoding.find_legs(stages.best.solution)
    timing = goal.timing
    for earlier, finish in _finishes(goal, stages.best.solution).items():
        if earlier < rank:
            timing = due_by(timing, np.flatnonzero(goal.encoding.priority == earlier), finish)
    return replace(goal, timing=timing)


def _finishes(goal: Goal, solution: Visits) -> dict[int, int]:
    """When each priority is done, in order."""
    ends, priority = goal.evaluate(solution).ends, goal.encoding.priority[solution]
    locked, ranks = _locked_finishes(goal), np.unique(priority[priority > 0]).tolist()
    return {rank: int(ends[priority == rank].max(initial=locked.get(rank, 0))) for rank in ranks}


def _locked_finishes(goal: Goal) -> dict[int, int]:
    locked, durations = goal.encoding.locked, goal.encoding.weights.durations
    finished = locked.finished if locked.routes else {}
    return {rank: durations.limit(time) for rank, time in finished.items()}


def _balancing(goal: Goal) -> Goal:
    return replace(goal, floor=goal.encoding.weights.durations.limit(goal.encoding.locked.makespan))


def _balanced(goal: Goal, stages: Stages) -> Goal:
    stages.improve(_balancing(goal), BALANCING_SHARE)
    if stages.best.score.violation:
        return _balancing(goal)
    stages.fresh = False
    return replace(goal, most_duration=stages.best.score.makespan)


def _with_fewest(goal: Goal, stages: Stages) -> Goal:
    """Take vehicles away for as long as the routes can be repaired."""
    least, locked = _fewest_possible(goal), goal.encoding.locked_by_day

    def with_at_most(count: int) -> Goal:
        return replace(goal, fleet=np.maximum(1, count - locked))

    if stages.fresh and not _is_timed(goal):
        stages.run.report(first_solution(with_at_most(least)))
    if stages.best.score.violation or stages.best.score.vehicles > least:
        stages.improve(goal, FLEET_SHARES[0])
    end = stages.left - FLEET_SHARES[1]
    stride = max(1, (stages.best.score.vehicles - least) // 3)
    while not stages.best.score.violation and not stages.run.halted and stages.left > end + 0.01:
        if (count := stages.best.score.vehicles - stride) < least:
            if stride == 1:
                break
            stride = 1
            continue
        smaller, left = with_at_most(count), stages.left
        if stages.repair(smaller, _thinned(smaller, stages.best.solution), (left - end) / 2):
            stages.left = left - 0.02
        else:
            stride = max(1, stride // 2)
    return goal if stages.best.score.violation else with_at_most(stages.best.score.vehicles)


def _is_timed(goal: Goal) -> bool:
    return goal.rules.may_wait or goal.rules.has_cycles or bool(goal.is_due.any())


def _thinned(goal: Goal, solution: Visits) -> Individual:
    """Give up the routes with the least work."""
    problem = goal.encoding.problem
    work = goal.timing[0, :, DURATION] if _is_timed(goal) else problem.demand
    return fitted(goal, sorted(drafts_of(problem, solution), key=lambda d: -work[d.visits].sum()))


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
        needs.append((problem.demand[visits].sum(), goal.rules.traits[:, CAPACITY]))
    least = len({*encoding.soft.pin.tolist()} - {NONE}) if encoding.soft else 0
    for need, limits in needs:
        largest = np.sort(np.repeat(limits, problem.available).astype(float))[::-1]
        least = max(least, 1 + int(np.searchsorted(np.cumsum(largest), need)))
    locked = encoding.locked_by_day
    return max(int(locked.max()), math.ceil((least + locked.sum()) / days))
