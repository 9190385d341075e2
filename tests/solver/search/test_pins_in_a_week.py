from dataclasses import replace

import pytest

from hgap.io import read
from hgap.model import Fleet, Params, check
from hgap.solver import solve
from tests.solver.making import town
from tests.support import CASES


def test_three_pins_and_three_days_need_one_vehicle():
    fleet = Fleet(week="Mon,Wed,Fri", objective="vehicles")
    options = {"depots": "J00", "capacity": 30, "columns": {"route": "Round"}, "fleet": fleet}
    plan = solve(read(CASES / "faults" / "pins.csv", **options), Params(ni=50), threads=1).plan
    assert (check(plan), plan.vehicles) == (96, 1)


@pytest.mark.parametrize("seed", range(3))
def test_parents_whose_pins_have_other_days_breed_no_route_with_two(seed):
    grid = town(
        seed, depots=1, capacity=None, required=1, fleet=Fleet(week="Mon-Fri", vehicles=[1])
    )
    streets = [replace(s, route="abcde"[index % 5]) for index, s in enumerate(grid.streets)]
    plan = solve(replace(grid, streets=streets), Params(ps=4, ni=300, nr=0), threads=1).plan
    assert sorted(route.name for route in plan.routes) == list("abcde")
    assert plan.vehicles == 1
