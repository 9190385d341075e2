"""The stages that choose what to serve, where the fleet may not manage everything.

Each rank in turn is served as far as may be, and what it then serves stays served.
"""

import math
from dataclasses import replace

import numpy as np

from hgap.jit.arrays import Flags, Ints
from hgap.solver.encoding.week import ABSENT
from hgap.solver.kernels.patterns import NO_GROUP
from hgap.solver.kernels.problem import Visits, giant_tour, route_numbers
from hgap.solver.search.annealer import Stakes
from hgap.solver.search.construction import first_solution, suitability
from hgap.solver.search.drafts import drafts_of, solution_from
from hgap.solver.search.fewest import is_timed
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual
from hgap.solver.search.stages import Stages

FILL_SHARE, REPAIR_SHARE, VALUE_SHARE, COST_SHARE = 0.08, 0.25, 0.7, 0.5
"""Each is of what is then left of the budget."""
NEARLY_ALL = 0.9
"""If so much of the work fits at once, the search for tight limits may fit the rest."""
BY_TIME, BY_LOAD = (4, 1), (400, 100)
"""The mean prize and the heat, as multiples of what a task typically costs. Where time is short,
cheaper routes serve more. Where only room is, their cost must not sway the choice."""
_STRICT_PRIZE = 100
"""For the task that is worth least, as a multiple of more than any detour costs."""
_GIVEN_UP = 0.03, 0.06, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7
"""The shares of what it still has that a broken route gives up in turn, before it goes whole."""


def losses_of(goal: Goal, solution: Visits) -> tuple[int, ...]:
    """The worth that a solution serves of each rank, negated. Last, whether it leaves any out."""
    (worth, ranks), tasks = goal.encoding.values, giant_tour(goal.encoding.problem, solution) >> 1
    losses = np.zeros(ranks.max() + 1, np.int64)
    np.subtract.at(losses, ranks[tasks], worth[tasks])
    return *losses.tolist(), bool(len(_all_at_stake(goal).left_out(solution)))


def trimmed(goal: Goal, solution: Visits) -> Individual:
    """A valid solution. Routes that break a rule give up their last tasks of the last rank."""
    encoding, problem, turn = goal.encoding, goal.encoding.problem, 0
    encoding.find_legs(solution)
    while (is_broken := goal.evaluate(solution).violation > 0).any():
        share, turn = _GIVEN_UP[turn] if turn < len(_GIVEN_UP) else 1, turn + 1
        route, goes = route_numbers(problem, solution), np.zeros(problem.tasks, bool)
        for number in np.flatnonzero(is_broken):
            tasks = giant_tour(problem, solution[route == number]) >> 1
            tasks = tasks[np.argsort(encoding.values.ranks[tasks], kind="stable")]
            goes[tasks[-math.ceil(share * len(tasks)) :]] = True
        encoding.find_legs(solution := _without(goal, solution, goes))
    return goal.scored(solution)


def serve_most(goal: Goal, stages: Stages) -> None:
    """Afterwards, the best solution serves all that later stages will."""
    (worth, ranks), everything = goal.encoding.values, _all_at_stake(goal)
    solution = stages.fill(everything, FILL_SHARE, stages.best.solution)
    if len(everything.left_out(solution)) and _may_all_fit(goal, solution):
        stages.repair(goal, first_solution(goal), REPAIR_SHARE, None)
    if len(everything.left_out(stages.best.solution)):
        for rank in np.unique(ranks[worth > 0]).tolist():
            start = _without(goal, stages.best.solution, (ranks > rank) | (worth == 0))
            _serve_most_of(goal, stages, worth * (ranks == rank), trimmed(goal, start).solution)
        if not worth.any():
            stages.run.report(goal.scored(solution[:0]))
        stages.fresh = False
    stages.go_on()


def _serve_most_of(goal: Goal, stages: Stages, by_task: Ints, solution: Visits) -> None:
    strict = _strict(goal, by_task)
    if len(np.unique(goal.encoding.values.ranks)) > 1:
        solution = stages.fill(strict, FILL_SHARE * stages.left, solution)
    if not len(strict.left_out(solution)):
        stages.run.report(goal.scored(solution))
        return
    worth, (prize, heat) = _by_visit(goal, by_task), BY_TIME if is_timed(goal) else BY_LOAD
    stakes = Stakes(worth, prize * _cost_of_a_task(goal, stages) / worth[worth > 0].mean(), heat)
    solution = stages.improve(replace(goal, stakes=stakes), VALUE_SHARE * stages.left, solution)
    if len(solution) and not is_timed(goal):
        solution = stages.improve(goal, COST_SHARE * stages.left, solution)
    stages.fill(strict, COST_SHARE * stages.left, solution)


def _cost_of_a_task(goal: Goal, stages: Stages) -> float:
    """With its share of the driving and of the vehicles, in the best solution so far."""
    score, solution = stages.best
    served = len(giant_tour(goal.encoding.problem, solution))
    return max(1, score.cost / served) if served else goal.encoding.no_path


def _by_visit(goal: Goal, by_task: Ints) -> Ints:
    problem = goal.encoding.problem
    return np.pad(np.repeat(by_task, 2), (0, len(problem.entry) - problem.first_site))


def _all_at_stake(goal: Goal) -> Goal:
    """Work of no value is done too, if everything else is."""
    worth = goal.encoding.values.worth
    return _strict(goal, np.where(worth, worth, worth[worth > 0].min(initial=worth.max() or 1)))


def _strict(goal: Goal, by_task: Ints) -> Goal:
    """Any task with a worth is served if it fits, whatever it costs."""
    worth = _by_visit(goal, by_task)
    prize = _STRICT_PRIZE * goal.encoding.no_path / worth[worth > 0].min()
    return replace(goal, stakes=Stakes(worth, prize, is_strict=True))


def _may_all_fit(goal: Goal, solution: Visits) -> bool:
    encoding, problem = goal.encoding, goal.encoding.problem
    needed = np.count_nonzero(encoding.first_days != ABSENT)
    if encoding.preferences.like or len(giant_tour(problem, solution)) < NEARLY_ALL * needed:
        return False
    return not encoding.tasks.lacking(suitability(goal)[1])


def _without(goal: Goal, solution: Visits, goes: Flags) -> Visits:
    """`goes` is by task, and takes its group along. Routes that lose any unload when they must."""
    problem, group = goal.encoding.problem, goal.encoding.calendar.group
    gone = set(np.flatnonzero(goes | np.isin(group, group[goes & (group != NO_GROUP)])).tolist())
    drafts = drafts_of(problem, solution)
    for _, visits in drafts:
        if any(visit >> 1 in gone for visit in visits):
            visits[:] = [v for v in visits if v < problem.first_site and v >> 1 not in gone]
    return solution_from(problem, goal.rules, drafts)
