"""A stage of a search: the best solution so far is improved towards a goal, on part of the budget.

A small problem evolves whole, and a large one is decomposed into regions.
"""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from hgap.solver.search.annealer import REHEAT, Cooling
from hgap.solver.search.budget import Budget, Meter, whole_budget
from hgap.solver.search.decomposition import Decomposition
from hgap.solver.search.evolution import Evolution
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual, fittest
from hgap.solver.search.pool import AnnealerPool
from hgap.solver.search.regions import whole_space
from hgap.solver.search.run import Run

_QUICK_MOVES_PER_TASK = 60
_QUICK_SHARE = 0.05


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

    def improve(self, goal: Goal, share: float) -> None:
        if self.run.halted:
            return
        goal.encoding.find_legs(self.best.solution)
        first, pool = goal.scored(self.best.solution), self._pool
        with self._spending(goal, share) as budget:
            if self.is_large:
                Decomposition(goal, pool, first).improve(budget, fresh=self.fresh)
                return
            # A long anneal is good only at its end, so a brief one comes first.
            meter, space = Meter(budget, self.run), whole_space(goal)
            quick = budget.part(_QUICK_MOVES_PER_TASK * space.problem.tasks, most=_QUICK_SHARE)
            first = fittest(*pool.improve(space, [first.solution] * pool.size, REHEAT, quick))
            self.run.report(first)
            Evolution(space, pool, first, budget * max(0, 1 - meter.spent)).evolve(fresh=self.fresh)

    def repair(self, goal: Goal, first: Individual, share: float, cooling: Cooling) -> bool:
        """Search until a solution keeps every rule, and say whether one does."""
        with self._spending(goal, share) as budget:
            pool, meter = self._pool, Meter(budget, self.run)
            if self.is_large:
                first = Decomposition(goal, pool, first).repair(budget, cooling)
            else:
                space, job = whole_space(goal), budget * (1 / 16)
                while first.score.violation and meter.spent < 1:
                    starts = [first.solution] * pool.size
                    first = fittest(*pool.improve(space, starts, cooling, job))
                    meter.add(job.moves)
                    job = job * min(1.5, 16 * (1 - meter.spent))
        goal.encoding.find_legs(first.solution)
        self.run.report(first)
        return not first.score.violation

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
