import itertools

import pytest

from hgap.model import Fleet
from hgap.solver.kernels.split import new_cuts, partition
from hgap.solver.search.splitting import split_for_fleet
from tests.solver.making import encoded, route_cost, routes_of, shuffled_tour, town


def best_split(problem, tour):
    """Try every way to cut the tour, and every depot for each route."""
    depots, least = range(problem.first_depot, len(problem.entry)), float("inf")
    for cuts in itertools.product([False, True], repeat=len(tour) - 1):
        ends = [0, *(i + 1 for i, cut in enumerate(cuts) if cut), len(tour)]
        routes = [tour[a:b] for a, b in itertools.pairwise(ends)]
        costs = [min(route_cost(problem, depot, route) for depot in depots) for route in routes]
        if max(costs) <= problem.shift and all(
            problem.demand[route].sum() <= problem.capacity for route in routes
        ):
            least = min(least, sum(costs))
    return least


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("capacity", "shift"), [(5, None), (11, None), (None, None), (None, 130)])
def test_md_partition_is_the_best_of_all_splits(seed, capacity, shift):
    instance = town(
        seed, side=3, depots=3, capacity=capacity, required=0.7, fleet=Fleet(shift=shift)
    )
    problem = encoded(instance).problem
    tour = shuffled_tour(problem, seed)
    routes = routes_of(problem, partition(problem, tour, new_cuts(problem), 0))
    assert [visit for _, visits in routes for visit in visits] == tour.tolist()
    assert sum(route_cost(problem, *route) for route in routes) == best_split(problem, tour)


@pytest.mark.parametrize("vehicles", [(1, 1), (3, 1), (2, 0)])
def test_a_fitted_tour_uses_no_more_vehicles_than_there_are(vehicles):
    encoding = encoded(town(1, fleet=Fleet(vehicles=vehicles)))
    problem = encoding.problem
    tour, cuts = shuffled_tour(problem, 1), new_cuts(problem)
    routes = routes_of(problem, split_for_fleet(problem, None, tour, cuts, evenly=False))
    used = [encoding.types[depot - problem.first_depot].depot for depot, _ in routes]
    assert tuple(map(used.count, encoding.instance.depots)) == vehicles
    assert sorted(visit // 2 for _, visits in routes for visit in visits) == [*range(problem.tasks)]
