"""Members start from different mixes of a fleet's sizes."""

from collections import Counter

import numpy as np
import pytest

from hgap import Fleet, Instance, Params, Street, VehicleType, solve
from hgap.solver.search.construction import first_solution
from hgap.solver.search.regions import whole_space
from hgap.solver.search.route_exchange import cut_routes
from tests.solver.every_rule import goal_under
from tests.solver.making import routes_of


@pytest.mark.parametrize("name", ["mixed fleet", "mixed fleet, soft", "windows and tips", "week"])
def test_cut_routes_keep_every_task_its_day_and_pin_and_the_fleet(name):
    goal = goal_under(name)
    space, first = whole_space(goal), first_solution(goal).solution
    problem, per_day = space.problem, len(space.problem.available) // len(space.rules.fleet)
    cut = cut_routes(space, space.rules, first, 1, np.random.default_rng(1))
    before, after = (
        [
            (vehicle - problem.first_depot, [v >> 1 for v in visits if v < problem.first_site])
            for vehicle, visits in routes_of(problem, solution)
        ]
        for solution in (first, cut)
    )

    def served(routes):
        return sorted((task, vehicle // per_day) for vehicle, tasks in routes for task in tasks)

    assert served(after) == served(before)
    assert len(before) < len(after) <= 2 * len(before)
    used = Counter(vehicle for vehicle, _ in after)
    assert all(count <= problem.available[vehicle] for vehicle, count in used.items())
    if space.soft:
        pins = [pin for _, tasks in after for pin in set(space.soft.pin[tasks]) if pin >= 0]
        assert len(pins) == len(set(pins)) == 2


def test_many_vans_replace_the_trucks_that_are_cheaper_for_their_size():
    """Each van of 4 costs 500, and a truck of 12 costs 1,400. But it drives at ten times the rate.

    Round the six loops of 4 km, vans cost 6 x 500 + 24 x 1, and trucks 2 x 1,400 + 24 x 10.
    """
    loops = [["yard", *(f"{loop}.{n}" for n in range(3)), "yard"] for loop in range(6)]
    streets = [Street(loop[n], loop[n + 1], 1000, 1) for loop in loops for n in range(4)]
    types = (
        VehicleType("van", "yard", capacity=4, cost_per_km=1, cost_per_day=500),
        VehicleType("truck", "yard", capacity=12, cost_per_km=10, cost_per_day=1400),
    )
    fleet = Fleet(types=types, minimise="money")
    instance = Instance(streets, ["yard"], fleet=fleet, length_unit="m")
    assert solve(instance, Params(ni=1000), threads=1).plan.cost == 3024
