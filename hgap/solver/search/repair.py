"""From a solution that breaks rules to one that keeps them, however tight the limits are.

A route that is late pays only once for all the deadlines that it misses, so one penalty on lateness
is a poor guide. Each deadline that many tasks share is met in turn instead, while the later ones
are set aside.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import UNLIMITED, Ints
from hgap.solver.kernels.anneal import NO_MAKESPAN
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rules import CLOSES, DURATION
from hgap.solver.search.annealer import REHEAT, Cooling
from hgap.solver.search.budget import Budget, Meter
from hgap.solver.search.decomposition import Decomposition
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual, fittest
from hgap.solver.search.pool import AnnealerPool


class Walk(NamedTuple):
    cooling: Cooling
    sternness: Cooling | None = None
    """The most that overtime pays, as a multiple of what the time costs."""


PLAIN = Walk(REHEAT)
HASTES = Walk(Cooling(0.4, 0.04)), Walk(Cooling(1.5, 0.06))
"""For bringing a makespan down. They take turns."""
WALKS = Walk(Cooling(1, 0.1), Cooling(3, 12)), Walk(Cooling(8, 0.8), Cooling(8, 16))
"""For working lateness off. The first still minds the cost, and the second hardly does."""
PLAIN_MOVES, PLAIN_SHARE = 30, 0.15
"""For each task, and at most of the budget. That is enough unless the limits are tight."""
FIRST_MOVES = 200
"""For each task, in the first round."""
HASTE_MOVES = 2.5
"""How many times as many each target gets."""
GROWTH = 2
TRIES, RETRY = 6, 1.25
"""Of a step in one round, and how much longer each is. Many short ones beat a long one."""
_FEW_TASKS = 100
SHARED_BY = 0.05
"""The share of the tasks that makes a deadline worth a step of its own."""


class Repair:
    """Rounds grow longer whatever the budget, so more time does not lose what less would find."""

    def __init__(self, goal: Goal, pool: AnnealerPool, budget: Budget) -> None:
        self._goal, self._pool, self._budget = goal, pool, budget
        self._meter, self._walks = Meter(budget, pool.run), cycle(WALKS)

    @property
    def spent(self) -> float:
        return min(1, self._meter.spent)

    def of(self, first: Visits) -> Individual:
        """A valid solution, or else the one that came nearest."""
        goal, tasks, moves = self._goal, self._goal.encoding.problem.tasks, float(FIRST_MOVES)
        brief = min(PLAIN_MOVES * max(tasks, _FEW_TASKS), PLAIN_SHARE * self._budget.moves)
        best = latest = self._walked(goal, first, PLAIN, brief)
        while best.score.violation and self.spent < 1:
            solution = self._in_steps(latest.solution, moves)
            latest = self._walked(goal, solution, next(self._walks), moves * tasks)
            best, moves = fittest(best, latest), moves * GROWTH
        return best

    def _in_steps(self, solution: Visits, moves: float) -> Visits:
        """As far as the first step that fails."""
        for step in _steps(self._goal):
            walks = WALKS[::-1] if step.floor == NO_MAKESPAN else HASTES
            for attempt in range(TRIES):
                walk, length = walks[attempt % 2], moves * _work_in(step) * RETRY**attempt
                score, solution = self._walked(step, solution, walk, length)
                if step.is_reached(score):
                    break
            else:
                break
        return solution

    def _walked(self, goal: Goal, solution: Visits, walk: Walk, moves: float) -> Individual:
        goal.encoding.find_legs(solution)
        first, left = goal.scored(solution), 1 - self.spent
        if goal.is_reached(first.score) or not left:
            return first
        moves *= self._pool.slowness**0.5
        # What would be too little for the next walk goes to this one.
        is_last = 1.5 * moves > left * self._budget.moves
        budget = self._budget * left if is_last else self._budget.part(moves)
        decomposition = Decomposition(goal, self._pool, first)
        last = decomposition.repair(budget, *walk)
        self._meter.add(decomposition.moves)
        self._pool.run.fraction = self.spent
        return last


def _steps(goal: Goal) -> Iterator[Goal]:
    """For each shared deadline: keeping all that is due before it, and then meeting it too."""
    problem = goal.encoding.problem
    dues = goal.timing[0, :, CLOSES] + goal.timing[0, :, DURATION]
    is_task = np.arange(len(dues)) < problem.first_site
    times, counts = np.unique(dues[is_task & goal.is_due], return_counts=True)
    deadlines = times[counts >= SHARED_BY * problem.first_site].tolist()
    for deadline in deadlines:
        yield (before := _before(goal, dues, deadline))
        yield replace(before, is_target=is_task & (dues == deadline), floor=deadline)
    shift = int(dues[problem.first_depot :].max())
    if deadlines and goal.is_due[problem.first_depot :].all() and shift > deadlines[-1]:
        yield (before := _before(goal, dues, shift))
        yield replace(before, floor=shift)


def _work_in(step: Goal) -> float:
    """The tasks that a step is about, as many times as it needs the usual moves."""
    if step.rules.has_targets:
        return HASTE_MOVES * int(step.is_target.sum()) / 2
    return int(step.is_due.sum()) / 2 if step.floor == NO_MAKESPAN else step.encoding.problem.tasks


def _before(goal: Goal, dues: Ints, time: int) -> Goal:
    timing = goal.timing.copy()
    timing[:, dues >= time, CLOSES] = UNLIMITED
    return replace(goal, timing=timing)
