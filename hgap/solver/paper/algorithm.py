"""The framework of the paper's Fig. 1: a main phase, and then the restarts."""

from itertools import islice

from hgap.model import InputError, Instance
from hgap.model.rules import RULES
from hgap.solver.kernels.problem import giant_tour
from hgap.solver.kernels.rng import new_rng
from hgap.solver.kernels.split import new_cuts, partition
from hgap.solver.paper.frederickson import frederickson_tours
from hgap.solver.paper.moves import new_layout
from hgap.solver.paper.population import (
    admit,
    evolve,
    fill_at_random,
    keep_every_other,
    new_population,
)
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual
from hgap.solver.search.run import Run
from hgap.text.phrases import either


def search(goal: Goal, start: Individual | None, run: Run) -> None:
    encoding = goal.encoding
    problem, params, rng = encoding.problem, run.params, new_rng(run.seed)
    population = new_population(problem, params.ps)
    cuts, layout = new_cuts(problem), new_layout(problem)

    def report() -> None:
        best = goal.scored(partition(problem, population.tours[0], cuts, 0))
        run.report(best, population.costs[: population.size[0]].mean())

    arcs = encoding.tasks.arcs[::2]
    good = frederickson_tours(problem, encoding.arcs.tail[arcs], encoding.arcs.head[arcs])
    if start:
        population.child[:] = giant_tour(problem, start.solution)
        admit(problem, population, cuts)
    for tour in islice(good, params.ps - population.size[0]):
        population.child[:] = tour
        admit(problem, population, cuts)
        if run.halted:
            break
    # Progress is reported between chunks. They do not change the result.
    chunk = max(1, min(100, 100_000 // problem.tasks**2))
    for run.restart in range(params.nr + 1):
        if run.restart:
            keep_every_other(population)
        fill_at_random(problem, population, cuts, rng, run.halt)
        report()
        rate = float(params.pr if run.restart else params.pm)
        for done in range(0, params.ni, chunk):
            if run.halted:
                break
            evolve(
                problem, population, cuts, layout, rate, min(chunk, params.ni - done), rng, run.halt
            )
            run.fraction = (run.restart + done / params.ni) / (params.nr + 1)
            report()
        if run.halted:
            return


def require_basic_problem(instance: Instance) -> None:
    """Refuse the rules that the paper's partition and moves know nothing of."""
    if broken := [r.beyond_the_paper for r in RULES if r.is_beyond_the_paper(instance)]:
        raise InputError(
            f"The method hgap is the paper's, and cannot plan with {either(broken)}. "
            "Use the method hgap+."
        )
