"""hgap+: anneal from the first plan."""

import numpy as np
from hgap.solver.plus.anneal import anneal, begin, new_walk
from hgap.solver.plus.geography import survey
from hgap.solver.plus.pool import new_pool
from hgap.solver.problem import scored
from hgap.solver.rng import new_rng


def search(problem, first, run, *, fresh):
    geography, pool, rng = survey(problem), new_pool(problem, 1, 1), new_rng(run.seed)
    unit = max(1.0, float(np.median(problem.service[: problem.first_site])))
    price = unit / max(1, problem.demand[: problem.first_site].mean())
    K = np.array([10, 10, 0.1, 0.5, 0.1, 4, 4, 2, 1, 0.01, 0.3, 0.001, 0, 0, 0.5, 10, 0.5, 0.2])
    walk = new_walk(problem, np.array([price, 1, price / 100, price * 1e4]), K)
    begin(problem, walk, first.schedule)
    rounds, done = max(1, run.params.ni * (run.params.nr + 1) * problem.tasks // 3000), 0
    while not run.halted and (run.time_limit or done < rounds):
        run.fraction = run.seconds / run.time_limit if run.time_limit else done / rounds
        run.restart = int(run.fraction * (run.params.nr + 1))
        heat = unit * 0.02**run.fraction
        shift = min(problem.shift, int(walk.record[1]) - 1) if problem.balance else problem.shift
        cost = anneal(problem, geography, walk, pool, 1000, heat, heat, shift, 0, rng, run.halt)
        run.report(scored(problem, walk.best[: walk.record[3]].copy()), cost)
        done += 1


def compile_the_rest(problem, run):
    pass
