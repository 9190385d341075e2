"""Improve a large rich plan region by region."""

from collections.abc import Callable

import numpy as np

from hgap.jit.arrays import Flags, Ints
from hgap.solver.kernels.problem import Solution, Stops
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
    def __init__(self, goal: Goal, pool: AnnealerPool, first: Solution) -> None:
        super().__init__(goal.encoding.deadheads, pool, first)
        self._goal, self.best = goal, first
        if watched := np.count_nonzero(goal.is_watched) // 2:
            self._regions = max(1, watched / REGION_TASKS / pool.size)
        self._leading: Patch | None = None

    def mend(self, budget: Budget) -> Solution:
        """Anneal until no rule is broken, or the budget is spent."""
        meter, job = Meter(budget, self._pool.run), self._job(budget)
        while self._is_broken and meter.spent < 1:
            self._anneal(REHEAT.at(meter.spent), job)
            meter.add(job.moves)
        return self.best

    def _resume(self) -> Stops:
        self._goal.encoding.relink(self.best.schedule)
        return self.best.schedule

    def _cut_out(self, patch: Patch) -> tuple[Stops, SearchSpace, Callable[[Stops], Stops]]:
        """Of the regions of one round, only the first may make a day's fleet larger."""
        goal, schedule = self._goal, self._schedule
        is_start = schedule >= self._problem.first_depot
        days = goal.encoding.kinds[goal.encoding.kind_at(schedule), DAY]
        used, own = (
            np.bincount(days[starts], minlength=len(goal.fleet))
            for starts in (is_start, is_start & patch.chosen)
        )
        may_grow = (patch is self._leading) | (goal.fleet > self._problem.tasks)
        region = RichRegion(goal, schedule, *patch, own + (goal.fleet - used) * may_grow)
        return region.schedule, region.space, region.expand

    def _evolve(self, budget: Budget) -> None:
        (patch,) = self._choose(1)
        schedule, space, expand = self._cut_out(patch)
        (first,) = self._pool.round(lambda annealer, own: annealer.scored(space, own), [schedule])
        best = RichEvolution(space, self._pool, first, budget).evolve(fresh=False)
        self._put_back([patch], [expand(best.schedule)])

    def _scored(self, schedule: Stops) -> Solution:
        solution = self._goal.scored(schedule)
        self.best = min(self.best, solution, key=lambda own: own.score)
        return solution

    def _choose(self, count: int) -> list[Patch]:
        patches = super()._choose(count)
        self._leading = patches[0]
        return patches

    def _excess(self) -> Ints:
        return self._goal.sums(self._schedule).excess

    def _focus(self) -> tuple[Flags, Flags]:
        goal, schedule, rng = self._goal, self._schedule, self._pool.rng
        is_task, is_watched = schedule < self._problem.first_site, goal.is_watched[schedule]
        if not is_watched.any():
            return is_task, is_task
        choices = is_watched, is_watched | (is_task & goal.is_due[schedule]), is_task
        return is_watched, choices[np.searchsorted(FOCUS_RATES, rng.random())]
