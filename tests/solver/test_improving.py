"""A search from a plan never gives a worse one, though the tidy style would pay for tidiness."""

import pytest

from hgap.model import Params
from hgap.solver import solve
from tests.solver.making import town

BRIEF = Params(ps=4, ni=30, nr=0)


@pytest.mark.parametrize("first_style", ["cheapest", "tidy"])
def test_a_tidy_search_neither_shows_nor_gives_a_longer_plan(first_style):
    grid, shown = town(3, side=6, capacity=40), []
    first = solve(grid, BRIEF, threads=1, style=first_style).plan
    options = {"threads": 1, "style": "tidy", "on_progress": shown.append}
    again = solve(grid, BRIEF, seed=2, start=first, **options)
    costs = [sample.best for sample in again.history] + [own.plan.cost for own in shown]
    assert max(again.plan.cost, *costs) <= first.cost
