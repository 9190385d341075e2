"""hgap+ has a stage for each thing that comes before the total, and then one for that."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from hgap.solver.encoding.encoding import Encoding, due_by
from hgap.solver.kernels.problem import Visits
from hgap.solver.search.best_effort import losses_of, serve_most
from hgap.solver.search.fewest import sparing_vehicles, vehicles_of, with_fewest
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual
from hgap.solver.search.run import Run
from hgap.solver.search.stages import Stages

TOTAL_SHARE = 0.15
"""Of the budget, the least that is left for the total once every priority has had its stage."""
GROWTH = 1.1
BALANCING_SHARE = 0.7
_MOST_STAGES = 12
"""Further priorities are planned together with the last that has a stage."""


def improve(goal: Goal, run: Run, *, fresh: bool) -> None:
    """Improve on the run's best solution. `fresh` says that it is not worth preserving."""
    before_total = {"priority": _by_priority, "longest": _balanced, "vehicles": with_fewest}
    with ThreadPoolExecutor(run.threads, "hgap-anneal") as executor:
        stages = Stages(goal, run, executor, fresh=fresh)
        if goal.rules.may_omit:
            serve_most(goal, stages)
            if not len(stages.best.solution):
                return
        # In a city, the stage that spares vehicles is the better way to keep cycles.
        if not (stages.is_large and goal.rules.has_cycles):
            stages.find_valid(goal)
        goal = before_total.get(_objective(goal.encoding), sparing_vehicles)(goal, stages)
        stages.find_valid(goal)
        stages.improve(goal, stages.left)


def judge_of(goal: Goal) -> Callable[[Individual], Individual] | None:
    """What scores by the whole objective, where a stage's own score is not that."""
    is_one_stage = _objective(goal.encoding) == "total" and not goal.rules.has_cycles
    return None if is_one_stage and not goal.rules.may_omit else partial(_judged, goal)


def _objective(encoding: Encoding) -> str:
    objective = encoding.instance.fleet.objective
    return "total" if encoding.preferences.alone and objective != "priority" else objective


def _judged(goal: Goal, individual: Individual) -> Individual:
    objective, solution = _objective(goal.encoding), individual.solution
    score = (_balancing(goal) if objective == "longest" else goal).scored(solution).score
    if objective == "priority":
        score = score._replace(finishes=(*_finishes(goal, solution).values(),))
    elif objective == "vehicles":
        score = score._replace(vehicles=vehicles_of(goal, solution))
    if goal.rules.may_omit:
        score = score._replace(losses=losses_of(goal, solution))
    return Individual(score, solution)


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
