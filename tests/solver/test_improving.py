"""A search from a plan never gives a worse one, though the tidy style would pay for tidiness."""

from dataclasses import replace

import pytest

from hgap.model import Fleet, Instance, Params, Settings, Street
from hgap.solver import solve, solve_with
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


def test_a_warm_start_may_have_a_route_from_a_depot_that_has_no_vehicle_left():
    streets = [
        Street("A", "a", 1, 1),
        Street("B", "b", 1, 1),
        Street("A", "B", 5, 0, required=False),
    ]
    both, settings = Instance(streets, ["A", "B"]), Settings(params=BRIEF, threads=1)
    one = replace(both, fleet=Fleet(vehicles=(0, 1)))
    assert solve_with(one, settings, warm=solve_with(both, settings).plan).plan.cost == 14
