from dataclasses import replace

import numpy as np
import pytest

from hgap.model import Params, Settings
from hgap.solver.rich.annealer import RichAnnealer
from hgap.solver.rich.encoding import RichEncoding
from hgap.solver.rich.regions import RichRegion
from hgap.solver.search.budget import Budget
from hgap.solver.search.construction import first_solution
from hgap.solver.search.goals import Goal
from hgap.solver.search.run import Run
from tests.solver.rich.test_rich_solve import busy_town


@pytest.mark.parametrize("whole_table", [True, False])
def test_a_region_scores_its_pieces_as_the_whole_plan_does(whole_table):
    encoding = RichEncoding(busy_town(9), whole_table)
    goal = replace(Goal.total(encoding), is_watched=encoding.priority == 1)
    first, rng = first_solution(goal), np.random.default_rng(1)
    run = Run(Settings(params=Params()), 1, encoding.costs, 0)
    encoding.prepare(1, run.halt)
    annealer, solution = RichAnnealer(encoding.problem, first, run, 0), first.solution
    for _ in range(12):
        every, free = np.ones(len(solution), bool), rng.random(len(solution)) < 0.3
        region = RichRegion(goal, solution, every, free, encoding.problem.vehicles, goal.fleet)
        said, own = annealer.sample_at(region.space, region.solution, 3, Budget(300, None))
        true = goal.scored(solution := region.expand(own)).score
        assert (said.violation, said.cost) == (true.violation, true.cost)
        assert said.longest >= true.longest
        assert true.violation or encoding.plan(solution).cost == true.cost
