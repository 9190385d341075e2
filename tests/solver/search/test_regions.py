from dataclasses import replace

import numpy as np
import pytest

from hgap.model import Params, Settings
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.search.annealer import Annealer
from hgap.solver.search.budget import Budget
from hgap.solver.search.construction import first_solution
from hgap.solver.search.regions import Patch, Region
from hgap.solver.search.run import Run
from tests.solver.every_rule import NAMES, goal_under


@pytest.mark.parametrize("whole_matrix", [True, False])
@pytest.mark.parametrize("name", NAMES)
def test_a_region_scores_its_pieces_as_the_whole_plan_does(name, whole_matrix):
    whole = goal_under(name)
    encoding = Encoding(whole.encoding.instance, whole_matrix, whole.encoding.preferences)
    goal, rng, compared = replace(whole, encoding=encoding), np.random.default_rng(1), 0
    solution, run = (
        first_solution(goal).solution,
        Run(Settings(params=Params()), 1, encoding.weights.costs, 0),
    )
    encoding.prepare(1, run.halt)
    encoding.find_legs(solution)
    annealer = Annealer(encoding, solution, run, 0)
    for _ in range(12):
        every, free = np.ones(len(solution), bool), rng.random(len(solution)) < 0.4
        region = Region(goal, solution, Patch(every, free, encoding.problem.available, goal.fleet))
        same = region.expanded(goal.scored(solution)._replace(solution=region.solution))
        assert same.solution.tolist() == solution.tolist()
        # A region leaves out the soft penalties that none of its solutions can change.
        taken_in = annealer.scored(region.space, region.solution)
        assert bool(taken_in.score.violation) <= bool(goal.scored(solution).score.violation)
        fixed = whole.scored(region.expanded(taken_in).solution).score.cost - taken_in.score.cost
        sample = annealer.sample_at(region.space, region.solution, 1, Budget(300, None))
        said, solution = region.expanded(sample)
        true = whole.scored(solution).score
        assert goal.scored(solution).score == true
        # Inside a piece, a break allows for the worst.
        is_exact = not len(goal.rules.breaks)
        assert said.violation == true.violation or (said.violation and not is_exact)
        assert said.makespan >= true.makespan
        if not said.violation:
            cost = said.cost + (fixed if encoding.soft else 0)
            assert cost == true.cost or (cost > true.cost and not is_exact)
            compared += 1
    assert compared > 2
