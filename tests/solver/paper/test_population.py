import itertools

import networkx as nx
import numpy as np
import pytest

from hgap.model import Instance, Street
from hgap.solver.kernels.rng import new_rng
from hgap.solver.kernels.split import new_cuts
from hgap.solver.paper.frederickson import frederickson_tours
from hgap.solver.paper.matching import match
from hgap.solver.paper.moves import new_layout
from hgap.solver.paper.population import evolve, fill_at_random, keep_every_other, new_population
from tests.solver.making import encoded, route_cost, town

GO = np.zeros(1, bool)


def populated(problem, ps):
    population = new_population(problem, ps)
    fill_at_random(problem, population, new_cuts(problem), new_rng(1), GO)
    return population


def test_the_population_stays_sorted_without_clones_and_keeps_its_best():
    problem = encoded(town(1)).problem
    population, rng = populated(problem, 10), new_rng(2)
    first = population.costs[0]
    for _ in range(300):
        best = population.costs[0]
        evolve(problem, population, new_cuts(problem), new_layout(problem), 0.2, 1, rng, GO)
        assert (np.diff(population.costs) > 0).all()
        assert population.costs[0] <= best
    assert population.costs[0] < first


def test_the_population_stays_small_where_few_costs_exist():
    problem = encoded(Instance([Street("A", "B", 1, 1), Street("A", "C", 1, 1)], ["A"], 1)).problem
    assert populated(problem, 30).size[0] == 1


def test_a_restart_keeps_the_first_third_and_fifth():
    population = populated(encoded(town(1)).problem, 6)
    costs, tours = population.costs.copy(), population.tours.copy()
    keep_every_other(population)
    assert population.costs[: population.size[0]].tolist() == costs[[0, 2, 4]].tolist()
    assert (population.tours[:3] == tours[[0, 2, 4]]).all()


def least_matching(problem, locations):
    graph = nx.Graph()
    pairs = itertools.combinations(locations, 2)
    graph.add_weighted_edges_from((a, b, int(problem.matrix[a, b])) for a, b in pairs)
    return sum(problem.matrix[pair] for pair in nx.min_weight_matching(graph))


@pytest.mark.parametrize(("count", "slack"), [(14, 1), (60, 1.25)])
def test_matchings_are_least_for_few_locations_and_close_for_many(count, slack):
    problem = encoded(town(2, side=10, required=1)).problem
    locations = np.random.default_rng(1).permutation(100)[:count]
    partner = match(problem, locations)
    assert (partner[partner] == np.arange(count)).all()
    assert (partner != np.arange(count)).all()
    cost = problem.matrix[locations, locations[partner]].sum() / 2
    assert cost <= slack * least_matching(problem, locations)


@pytest.mark.parametrize("required", [1, 0.4])
def test_frederickson_tours_hold_each_task_and_are_optimal_when_all_is_required(required):
    encoding = encoded(town(4, required=required))
    problem, arcs = encoding.problem, encoding.tasks.arcs[::2]
    tours = list(frederickson_tours(problem, encoding.arcs.tail[arcs], encoding.arcs.head[arcs]))
    assert [sorted(tour // 2) for tour in tours] == [[*range(problem.tasks)]] * 2
    if required == 1:
        odd = np.flatnonzero(np.bincount(problem.entry[: problem.first_site]) % 2)
        postman = encoding.arcs.cost[arcs].sum() + least_matching(problem, odd)
        assert (
            route_cost(problem, tours[0][0], tours[0][1:]) + problem.service[tours[0][0]] == postman
        )
