"""Territories, counted again by NetworkX."""

import networkx as nx
import numpy as np
import pytest

from hgap.model.preferences import Preferences
from hgap.solver.kernels.ledger import soft_penalty
from tests.solver.making import encoded, shuffled_tour, town


@pytest.mark.parametrize("seed", range(5))
def test_a_route_pays_for_its_junctions_and_its_islands(seed):
    encoding = encoded(town(seed, side=6, required=1), Preferences(territories=True))
    problem, soft, streets = encoding.problem, encoding.soft, encoding.instance.streets
    routes, expected = np.array_split(shuffled_tour(problem, seed), 1 + seed), 0
    for visits in routes:
        served = (streets[item] for item in encoding.tasks.items[visits >> 1])
        graph = nx.Graph((street.tail, street.head) for street in served)
        expected += soft.junction_penalty * len(graph)
        expected += soft.island_penalty * nx.number_connected_components(graph)
    solution = np.concatenate([[problem.first_depot, *visits] for visits in routes]).astype("u4")
    assert soft.island_penalty > soft.junction_penalty > 0
    assert soft_penalty(soft, solution, problem.first_depot) == expected
