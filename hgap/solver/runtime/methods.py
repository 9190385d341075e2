"""A whole search, by either method: a first plan, shortest paths, and then the method."""

from hgap.model import Plan
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.plans import solution_of
from hgap.solver.paper import algorithm as paper
from hgap.solver.search import objectives
from hgap.solver.search.best_effort import trimmed
from hgap.solver.search.construction import first_solution
from hgap.solver.search.goals import Goal
from hgap.solver.search.run import Run
from hgap.solver.search.warm_start import relieved, resumed, taken_over


def search(encoding: Encoding, start: Plan | None, run: Run) -> None:
    """There is a first plan before all shortest paths are known, so any time limit can be kept."""
    goal, is_resumed = Goal.total(encoding), any(encoding.earlier)
    run.judge = objectives.judge_of(goal)
    if start is not None:
        first = taken_over(goal, solution_of(encoding, start))
    else:
        first = resumed(goal) if is_resumed else first_solution(goal)
    run.report(trimmed(goal, first.solution) if goal.rules.may_omit else first)
    encoding.prepare(run.threads, run.halt)
    run.wait_for_kernels()
    if not run.halted and run.params.method == "hgap":
        paper.search(goal, first if start else None, run)
    elif not run.halted:
        objectives.improve(goal, run, fresh=run.is_fresh or not (start or is_resumed))
    # Stages begin from the best so far, so a fallback with its extra routes comes only now.
    if is_resumed and not run.valid and (valid := relieved(goal, first.solution)):
        run.report(valid)
