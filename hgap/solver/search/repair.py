"""From a solution that breaks rules to one that keeps them, however tight the limits are."""

from itertools import cycle
from typing import NamedTuple

from hgap.solver.kernels.anneal import NO_MAKESPAN
from hgap.solver.kernels.problem import Visits
from hgap.solver.search.annealer import REHEAT, Cooling
from hgap.solver.search.budget import Budget, Meter
from hgap.solver.search.decomposition import Decomposition
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual, fittest
from hgap.solver.search.pool import AnnealerPool
from hgap.solver.search.steps import steps_to


class Walk(NamedTuple):
    cooling: Cooling
    sternness: Cooling | None = None
    """The most that overtime pays, as a multiple of what the time costs."""


PLAIN = Walk(REHEAT)
HASTES = Walk(Cooling(0.4, 0.04)), Walk(Cooling(1.5, 0.06))
"""For bringing a makespan down. They take turns."""
WALKS = Walk(Cooling(3, 0.3), Cooling(3, 20)), Walk(Cooling(30, 2), Cooling(30, 50))
"""For working lateness off. The first still minds the cost, and the second hardly does."""
PLAIN_MOVES, PLAIN_SHARE = 30, 0.15
"""For each task, and at most of the budget. That is enough unless the limits are tight."""
FIRST_MOVES = 60
"""For each task, in the first round."""
HASTE_MOVES = 2.5
"""How many times as many each target gets."""
GROWTH, SLOW_GROWTH, NEARER = 2, 1.2, 0.8
"""Rounds double for as long as each leaves less than that share of the violation. Once they do
not, the search is caught in a trap, and many fresh tries are the better way out."""
TRIES, RETRY = 6, 1.25
"""Of a step in one round, and how much longer each is. Many short ones beat a long one."""
ALMOST = 0.15
"""A try that has come down to this share of its first violation is not given up."""
_FEW_TASKS = 100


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
        best = latest = begun = self._walked(goal, first, PLAIN, brief)
        while best.score.violation and self.spent < 1:
            before, solution = latest, self._in_steps(latest.solution, moves)
            latest = self._walked(goal, solution, next(self._walks), moves * tasks)
            moves *= GROWTH if _is_nearer(latest, best) else SLOW_GROWTH
            best = fittest(best, latest)
            is_hopeful = _is_nearer(latest, before) or _is_nearer(latest, begun, ALMOST)
            if not (is_hopeful or goal.encoding.is_large):
                # Only the low penalties of a new start let a route's trips form anew.
                self._pool.forget_penalties()
                latest = begun = self._walked(goal, first, PLAIN, brief)
                best = fittest(best, latest)
        return best

    def _in_steps(self, solution: Visits, moves: float) -> Visits:
        """As far as the first step that fails."""
        is_met = False
        for step in steps_to(self._goal):
            part, is_met = self._met(step.goal, step.part_of(solution), moves)
            solution = step.completed(part, solution)
            if not is_met:
                break
        if is_met:
            # The heat of other walks would lose the deadlines.
            tasks = self._goal.encoding.problem.tasks
            solution = self._walked(self._goal, solution, PLAIN, moves * tasks / 2).solution
        return solution

    def _met(self, step: Goal, solution: Visits, moves: float) -> tuple[Visits, bool]:
        walks = WALKS[::-1] if step.floor == NO_MAKESPAN else HASTES
        for attempt in range(TRIES):
            walk, length = walks[attempt % 2], moves * _work_in(step) * RETRY**attempt
            score, solution = self._walked(step, solution, walk, length)
            if step.is_reached(score):
                return solution, True
        return solution, False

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


def _is_nearer(one: Individual, other: Individual, share: float = NEARER) -> bool:
    return one.score.violation <= share * other.score.violation


def _work_in(step: Goal) -> float:
    """The tasks that a step is about, as many times as it needs the usual moves."""
    problem = step.encoding.problem
    if targets := int(step.is_target[: problem.first_site].sum()):
        return HASTE_MOVES * targets / 2
    return problem.tasks if step.rules.has_targets else max(_FEW_TASKS / 4, step.is_due.sum() / 2)
