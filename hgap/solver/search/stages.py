"""A stage of a search: the best solution so far is improved towards a goal, on part of the budget.

A small problem evolves whole, and a large one is decomposed into regions.
"""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from hgap.solver.kernels.problem import Visits
from hgap.solver.search.annealer import REHEAT, Cooling
from hgap.solver.search.budget import Budget, Meter, whole_budget
from hgap.solver.search.decomposition import Decomposition
from hgap.solver.search.evolution import Evolution
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual, fittest
from hgap.solver.search.pool import AnnealerPool
from hgap.solver.search.regions import whole_space
from hgap.solver.search.repair import Repair
from hgap.solver.search.run import Run

_QUICK_MOVES_PER_TASK = 60
_QUICK_SHARE = 0.05
_EASY_SHARE = 0.2


class Stages:
    """`fresh` says that the first solution is not worth preserving."""

    def __init__(self, goal: Goal, run: Run, executor: Executor, *, fresh: bool) -> None:
        self.run, self.fresh, self.left, self._span = run, fresh, 1.0, run.stage
        self.is_large = goal.encoding.is_large
        self._pool = AnnealerPool(goal.encoding, self.best.solution, run, executor)

    @property
    def best(self) -> Individual:
        assert self.run.best is not None
        return self.run.best

    def improve(self, goal: Goal, share: float, start: Visits | None = None) -> Visits:
        """The best that it finds from a start, or else from the best solution so far."""
        start = self.best.solution if start is None else start
        if self.run.halted or not (len(start) or goal.stakes):
            return start
        goal.encoding.find_legs(start)
        first, pool = goal.scored(start), self._pool
        with self._spending(goal, share) as budget:
            if self.is_large:
                return Decomposition(goal, pool, first).improve(budget, fresh=self.fresh).solution
            # A long anneal is good only at its end, so a brief one comes first.
            meter, space = Meter(budget, self.run), whole_space(goal)
            quick = budget.part(_QUICK_MOVES_PER_TASK * space.problem.tasks, most=_QUICK_SHARE)
            first = fittest(*pool.improve(space, [first.solution] * pool.size, REHEAT, quick))
            self.run.report(first)
            evolution = Evolution(space, pool, first, budget * max(0, 1 - meter.spent))
            return evolution.evolve(fresh=self.fresh).solution

    def fill(self, goal: Goal, share: float, start: Visits) -> Visits:
        """Search until no task at stake is left out. Later stages get what it does not spend."""
        goal.encoding.find_legs(start)
        first, left = goal.scored(start), self.left
        if not len(goal.left_out(start)):
            return start
        with self._spending(goal, share) as budget:
            decomposition = Decomposition(goal, self._pool, first)
            best = decomposition.repair(budget, REHEAT)
        self.left = max(self.left, left - share * decomposition.moves / max(1, budget.moves))
        return best.solution

    def go_on(self) -> None:
        """Later stages share what is left of the budget, as if it were the whole."""
        begin, end = self._span
        self._span, self.left = (end - self.left * (end - begin), end), 1.0

    def find_valid(self, goal: Goal) -> None:
        """If no solution keeps every rule yet. Later stages share what is left of the budget."""
        run = self.run
        # A plan to stay like has a fallback of its own, and heat would leave nothing of it.
        if run.valid or run.halted or goal.encoding.preferences.like:
            return
        judge, run.judge = run.judge, run.judge or (lambda each: goal.scored(each.solution))
        self.go_on()
        run.stage = begin, end = self._span
        repair = Repair(goal, self._pool, whole_budget(goal.encoding.problem.tasks, run))
        self._report(goal, repair.of(self.best.solution))
        run.judge = judge
        self._span = begin + repair.spent * (end - begin), end
        # Heat would lose a plan that was hard to find.
        self.fresh &= repair.spent < _EASY_SHARE

    def repair(self, goal: Goal, first: Individual, share: float, cooling: Cooling | None) -> bool:
        """Search until a solution keeps every rule, and say whether one does.

        With a `cooling`, that is one anneal.
        """
        with self._spending(goal, share) as budget:
            if cooling:
                first = Decomposition(goal, self._pool, first).repair(budget, cooling)
            else:
                first = Repair(goal, self._pool, budget).of(first.solution)
        self._report(goal, first)
        return not first.score.violation

    def _report(self, goal: Goal, individual: Individual) -> None:
        goal.encoding.find_legs(individual.solution)
        self.run.report(individual)

    @contextmanager
    def _spending(self, goal: Goal, share: float) -> Iterator[Budget]:
        run, (begin, end) = self.run, self._span
        run.stage = self._span
        whole = whole_budget(goal.encoding.problem.tasks, run)
        budget = whole * (share if whole.seconds is None else share / self.left)
        done = end - self.left * (end - begin)
        run.stage, run.fraction = (done, done + share * (end - begin)), 0
        yield budget
        self.left = max(1e-6, self.left - share)
