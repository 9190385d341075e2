"""What the annealer keeps up move by move equals a full recomputation."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from hgap.model import Fleet
from hgap.solver.encoding.preferences import Preferences
from hgap.solver.kernels.anneal import LENGTH, anneal, begin, new_state
from hgap.solver.kernels.crossover import crossover, difference
from hgap.solver.kernels.neighbours import neighbours_of
from hgap.solver.kernels.problem import scored
from hgap.solver.kernels.rng import new_rng
from hgap.solver.kernels.split import new_cuts
from hgap.solver.search.regions import Region
from hgap.solver.search.splitting import fit
from tests.solver.making import encoded, route_cost, routes_of, shuffled_tour, town

FLEETS = {
    "plain": Fleet(),
    "shift": Fleet(shift=260, vehicles=(4, 4)),
    "tips": Fleet(shift=500, unload_at=("0.0", "3.2"), unload_cost=9),
    "turns": Fleet(u_turn_cost=15, both_sides=True),
    "balance": Fleet(vehicles=(2, 1), objective="longest", unload_cost=3),
}


@pytest.fixture(params=[*FLEETS, "plain steered", "tips steered"])
def encoding(request):
    fleet, *steered = request.param.split()
    instance = town(7, side=5, capacity=20, one_way=0.4, fleet=FLEETS[fleet])
    if not steered:
        return encoded(instance)
    free = encoded(instance)
    earlier = free.plan(some_solution(free.problem, 3))
    names = itertools.cycle(["x", "", "", "y", *[""] * 9])
    pinned = replace(instance, streets=[replace(s, route=next(names)) for s in instance.streets])
    return encoded(pinned, Preferences(territories=True, like=earlier))


@pytest.fixture
def problem(encoding):
    return encoding.problem


def some_solution(problem, seed=1):
    return fit(problem, shuffled_tour(problem, seed), new_cuts(problem)).solution


def walks(problem, solution, moves):
    """The accepted routes, after each few moves."""
    walk, neighbours, rng = (
        new_state(problem, np.array([3.0, 3, 1])),
        neighbours_of(problem),
        new_rng(1),
    )
    begin(problem, walk, solution)
    while True:
        anneal(problem, neighbours, walk, moves, 15.0, problem.shift, 0, rng)
        rows = np.flatnonzero(walk.kept.size)
        yield walk, {row: walk.kept.visits[row, : walk.kept.size[row] + 1].tolist() for row in rows}


def test_costs_loads_and_records_stay_true(problem):
    totals = set()
    for walk, routes in itertools.islice(walks(problem, some_solution(problem), 5), 300):
        for row, (depot, *visits) in routes.items():
            assert walk.kept.cost[row] == route_cost(problem, depot, visits)
            trips = np.split(visits, np.flatnonzero(np.array(visits) >= problem.first_site))
            loads = np.array([problem.demand[trip].sum() for trip in trips])
            assert walk.kept.overload[row] == np.maximum(0, loads - problem.capacity).sum()
        tasks = [s // 2 for visits in routes.values() for s in visits if s < problem.first_site]
        assert sorted(tasks) == [*range(problem.tasks)]
        assert scored(problem, walk.best[: walk.record[LENGTH]]).score == tuple(walk.record[:3])
        if problem.soft:
            pins = [
                {problem.soft.pin[s // 2] for s in visits if s < problem.first_site} - {-1}
                for visits in routes.values()
            ]
            assert sorted(map(sorted, filter(None, pins))) == [[0], [1]]
        totals.add(walk.kept.cost[list(routes)].sum())
    assert len(totals) > 20


def test_directions_and_depot_are_the_best_for_each_routes_order():
    problem = encoded(town(2, depots=3, one_way=0.5)).problem
    _, routes = next(walks(problem, some_solution(problem), 200))
    for depot, *visits in routes.values():
        least = min(
            route_cost(problem, other, np.array(visits) ^ turns)
            for other in range(problem.first_depot, len(problem.entry))
            for turns in itertools.product([0, 1], repeat=len(visits))
        )
        assert route_cost(problem, depot, visits) == least


@pytest.mark.parametrize("free_share", [0.2, 1])
def test_a_region_costs_what_its_expansion_does(encoding, problem, free_share):
    solution = some_solution(problem)
    free = np.random.default_rng(1).random(len(solution)) < free_share
    region = Region(
        encoding.deadheads, solution, np.ones(len(solution), bool), free, problem.vehicles
    )
    assert (region.problem.tasks == problem.tasks) == (free_share == 1)
    assert region.expand(region.solution).tolist() == solution.tolist()
    # A region leaves out the prices that none of its solutions can change.
    fixed = (
        scored(problem, solution).score.cost - scored(region.problem, region.solution).score.cost
    )
    assert fixed == 0 or problem.soft
    for _, routes in itertools.islice(walks(region.problem, region.solution, 20), 30):
        changed = np.concatenate(list(routes.values())).astype(np.uint32)
        own = scored(region.problem, changed).score
        assert scored(problem, region.expand(changed)).score == own._replace(cost=own.cost + fixed)


def test_a_child_has_each_task_once_and_a_clone_differs_in_nothing(problem):
    one, other, rng = some_solution(problem, 1), some_solution(problem, 2), new_rng(1)
    for _ in range(20):
        assert sorted(crossover(problem, one, other, rng) // 2) == [*range(problem.tasks)]
    reordered = np.concatenate([[d, *visits] for d, visits in routes_of(problem, one)[::-1]])
    assert difference(problem, one, reordered.astype(np.uint32)) == 0
    assert difference(problem, one, other) > 0.3
