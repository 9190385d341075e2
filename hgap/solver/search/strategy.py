"""hgap+ evolves a small problem whole, and decomposes a large one into regions."""

from concurrent.futures import ThreadPoolExecutor

from hgap.solver.encoding.travel import Deadheads
from hgap.solver.kernels.neighbours import neighbours_of
from hgap.solver.kernels.problem import Individual, Visits
from hgap.solver.search.annealer import REHEAT, Annealer, SearchSpace
from hgap.solver.search.budget import Budget, whole_budget
from hgap.solver.search.decomposition import Decomposition
from hgap.solver.search.evolution import Evolution
from hgap.solver.search.pool import AnnealerPool
from hgap.solver.search.run import Run

MOST_TASKS_WHOLE = 500
_QUICK_MOVES_PER_TASK = 60
_QUICK_SHARE = 0.05


def search(deadheads: Deadheads, first: Individual, run: Run, *, fresh: bool) -> None:
    """Improve on a first individual. `fresh` says that it is not worth preserving."""
    problem = deadheads.problem
    deadheads.relink(first.solution)
    with ThreadPoolExecutor(run.threads, "hgap-anneal") as executor:
        pool = AnnealerPool(problem, first, run, executor)
        if problem.tasks > MOST_TASKS_WHOLE or problem.ahead is not None:
            Decomposition(deadheads, pool, first).improve(
                whole_budget(problem.tasks, run), fresh=fresh
            )
            return
        space = SearchSpace(problem, neighbours_of(problem), whole=True)
        first = quick_answer(space, pool, first, whole_budget(problem.tasks, run))
        Evolution(space, pool, first, whole_budget(problem.tasks, run)).evolve(fresh=fresh)


def quick_answer(
    space: SearchSpace, pool: AnnealerPool, first: Individual, whole: Budget
) -> Individual:
    """A long anneal is good only at its end, so a brief one comes first."""
    budget = whole.part(_QUICK_MOVES_PER_TASK * space.problem.tasks, most=_QUICK_SHARE)

    def work(annealer: Annealer, solution: Visits) -> Individual:
        return annealer.improve(space, solution, REHEAT, budget)

    best = min(pool.round(work, [first.solution] * pool.size), key=lambda one: one.score)
    pool.run.report(best)
    return best
