"""Improve a large rich plan region by region."""

from collections.abc import Callable

import numpy as np

from hgap.jit.arrays import Flags, Ints
from hgap.solver.kernels.problem import Individual, Visits
from hgap.solver.rich.evolution import RichEvolution
from hgap.solver.rich.problem import DAY
from hgap.solver.rich.regions import RichRegion
from hgap.solver.search.annealer import REHEAT, SearchSpace
from hgap.solver.search.budget import Budget, Meter
from hgap.solver.search.decomposition import REGION_TASKS, Decomposition, Patch
from hgap.solver.search.goals import Goal
from hgap.solver.search.pool import AnnealerPool

FOCUS_RATES = 0.4, 0.95
"""While some tasks are watched: how often a region frees only those, and how often at most those
and the ones that are due."""


class RichDecomposition(Decomposition):
    def __init__(self, goal: Goal, pool: AnnealerPool, first: Individual) -> None:
        super().__init__(goal.encoding.deadheads, pool, first)
        self._goal, self.best = goal, first
        if watched := np.count_nonzero(goal.is_watched) // 2:
            self._regions = max(1, watched / REGION_TASKS / pool.size)
        self._leading: Patch | None = None

    def mend(self, budget: Budget) -> Individual:
        """Anneal until no rule is broken, or the budget is spent."""
        meter, job = Meter(budget, self._pool.run), self._job(budget)
        while self._is_broken and meter.spent < 1:
            self._anneal(REHEAT.at(meter.spent), job)
            meter.add(job.moves)
        return self.best

    def _resume(self) -> Visits:
        self._goal.encoding.relink(self.best.solution)
        return self.best.solution

    def _cut_out(self, patch: Patch) -> tuple[Visits, SearchSpace, Callable[[Visits], Visits]]:
        """Of the regions of one round, only the first may make a day's fleet larger."""
        goal, solution = self._goal, self._solution
        is_start = solution >= self._problem.first_depot
        days = goal.encoding.kinds[goal.encoding.kind_at(solution), DAY]
        used, own = (
            np.bincount(days[starts], minlength=len(goal.fleet))
            for starts in (is_start, is_start & patch.chosen)
        )
        may_grow = (patch is self._leading) | (goal.fleet > self._problem.tasks)
        region = RichRegion(goal, solution, *patch, own + (goal.fleet - used) * may_grow)
        return region.solution, region.space, region.expand

    def _evolve(self, budget: Budget) -> None:
        (patch,) = self._choose(1)
        solution, space, expand = self._cut_out(patch)
        (first,) = self._pool.round(lambda annealer, own: annealer.scored(space, own), [solution])
        best = RichEvolution(space, self._pool, first, budget).evolve(fresh=False)
        self._put_back([patch], [expand(best.solution)])

    def _scored(self, solution: Visits) -> Individual:
        individual = self._goal.scored(solution)
        self.best = min(self.best, individual, key=lambda own: own.score)
        return individual

    def _choose(self, count: int) -> list[Patch]:
        patches = super()._choose(count)
        self._leading = patches[0]
        return patches

    def _excess(self) -> Ints:
        return self._goal.sums(self._solution).violation

    def _focus(self) -> tuple[Flags, Flags]:
        goal, solution, rng = self._goal, self._solution, self._pool.rng
        is_task, is_watched = solution < self._problem.first_site, goal.is_watched[solution]
        if not is_watched.any():
            return is_task, is_task
        choices = is_watched, is_watched | (is_task & goal.is_due[solution]), is_task
        return is_watched, choices[np.searchsorted(FOCUS_RATES, rng.random())]
