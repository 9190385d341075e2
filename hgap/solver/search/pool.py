"""The threads of one search."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import TypeVar

import numpy as np

from hgap.solver.encoding.encoding import Encoding
from hgap.solver.kernels.problem import Visits
from hgap.solver.search.annealer import Annealer, Cooling, SearchSpace
from hgap.solver.search.budget import Budget
from hgap.solver.search.individual import Individual
from hgap.solver.search.run import Run

Job = TypeVar("Job")


class AnnealerPool:
    """Annealers that work in rounds.

    Job i of a round always goes to annealer i, and results are used only once all are in. So the
    outcome does not depend on which thread is faster.
    """

    def __init__(self, encoding: Encoding, first: Visits, run: Run, executor: Executor) -> None:
        self.run, self.size, self._executor = run, run.threads, executor
        self.rng = np.random.default_rng(run.seed)
        self._annealers = [Annealer(encoding, first, run, thread) for thread in range(self.size)]

    @property
    def slowness(self) -> float:
        return self._annealers[0].slowness

    def forget_penalties(self) -> None:
        for annealer in self._annealers:
            annealer.forget_penalties()

    def scored(self, space: SearchSpace, solution: Visits) -> Individual:
        return self._annealers[0].scored(space, solution)

    def improve(
        self, space: SearchSpace, solutions: Sequence[Visits], cooling: Cooling, budget: Budget
    ) -> list[Individual]:
        return self.round(lambda by, job: by.improve(space, job, cooling, budget), solutions)

    def round(
        self, work: Callable[[Annealer, Job], Individual], jobs: Sequence[Job]
    ) -> list[Individual]:
        pairs = list(zip(self._annealers, jobs, strict=False))
        others = [self._executor.submit(work, *pair) for pair in pairs[1:]]
        return [work(*pairs[0]), *(other.result() for other in others)]
