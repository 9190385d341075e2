"""hgap+ evolves a small problem whole, and sweeps over a large one."""

from concurrent.futures import ThreadPoolExecutor

from hgap.solver.deadheads import Deadheads
from hgap.solver.plus.annealer import REHEAT, Annealer, Ground
from hgap.solver.plus.budget import whole_budget
from hgap.solver.plus.crew import Crew
from hgap.solver.plus.evolution import Evolution
from hgap.solver.plus.geography import survey
from hgap.solver.plus.sweep import Sweep
from hgap.solver.problem import Solution, Stops
from hgap.solver.run import Run

MOST_TASKS_WHOLE = 500
_QUICK_MOVES_PER_TASK = 60
_QUICK_SHARE = 0.05


def search(deadheads: Deadheads, first: Solution, run: Run, *, fresh: bool) -> None:
    """Improve on a first solution. `fresh` says that it is not worth preserving."""
    problem = deadheads.problem
    deadheads.relink(first.schedule)
    with ThreadPoolExecutor(run.threads, "hgap-anneal") as pool:
        crew = Crew(problem, first, run, pool)
        if problem.tasks > MOST_TASKS_WHOLE or problem.ahead is not None:
            Sweep(deadheads, crew, first).improve(whole_budget(problem.tasks, run), fresh=fresh)
            return
        ground = Ground(problem, survey(problem), whole=True)
        first = _quick_answer(ground, crew, first)
        Evolution(ground, crew, first, whole_budget(problem.tasks, run)).evolve(fresh=fresh)


def _quick_answer(ground: Ground, crew: Crew, first: Solution) -> Solution:
    """A long anneal is good only at its end, so a brief one comes first."""
    whole = whole_budget(ground.problem.tasks, crew.run)
    budget = whole.part(_QUICK_MOVES_PER_TASK * ground.problem.tasks, most=_QUICK_SHARE)

    def work(annealer: Annealer, schedule: Stops) -> Solution:
        return annealer.improve(ground, schedule, REHEAT, budget)

    best = min(crew.round(work, [first.schedule] * crew.size), key=lambda one: one.score)
    crew.run.report(best)
    return best
