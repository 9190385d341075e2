"""A network with no whole matrix of shortest paths."""

import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from hgap.model import Fleet, Params, check
from hgap.model.preferences import Preferences
from hgap.network import contraction
from hgap.solver import solve
from hgap.solver.encoding import encoding
from hgap.solver.encoding.encoding import Encoding
from tests.oracle import random_instance, with_turns
from tests.solver.making import encoded, town


def assert_same_matrix(instance, locations=slice(None)):
    whole, large = encoded(instance), Encoding(instance, whole_matrix=False)
    large.prepare(1, np.zeros(1, bool))
    chosen = np.arange(len(whole.travels[0].graph.leave), dtype=np.uint32)[locations]
    expected = whole.problem.matrix[np.ix_(chosen, chosen)]
    np.testing.assert_array_equal(large.travels[0].matrix_among(chosen), expected)


@pytest.mark.parametrize("fleet", [Fleet(), Fleet(u_turn_cost=9), Fleet(no_u_turns=True)])
def test_its_matrices_equal_dijkstras(fleet):
    instance = replace(town(5, side=18, one_way=0.3, fleet=fleet), skip_unreachable=True)
    assert_same_matrix(instance)
    assert_same_matrix(instance, slice(3, None, 17))


def test_on_awkward_little_networks_too():
    for seed in range(100):
        instance = with_turns(random_instance(seed, rules=False), seed, manoeuvres=True)
        assert_same_matrix(replace(instance, skip_unreachable=True))


@pytest.fixture
def no_whole_matrix(monkeypatch):
    monkeypatch.setattr(encoding, "MOST_LOCATIONS_WHOLE", 0)


@pytest.mark.parametrize(
    "fleet",
    [
        Fleet(),
        Fleet(shift=900, no_u_turns=True),
        Fleet(unload_at=("3.3",), unload_cost=20, shift=4000, u_turn_cost=5),
        Fleet(vehicles=(3, 2), objective="longest", unload_cost=5),
    ],
)
@pytest.mark.slow
def test_the_search_is_as_good_and_knows_its_true_cost(monkeypatch, own_costs, fleet):
    instance = town(3, side=20, capacity=90, one_way=0.2, fleet=fleet)
    instance, params = replace(instance, skip_unreachable=True), Params(ni=100)
    usual = solve(instance, params, threads=2).plan
    monkeypatch.setattr(encoding, "MOST_LOCATIONS_WHOLE", 0)
    result = solve(instance, params, threads=2)
    assert own_costs[-1] == check(result.plan) < 1.03 * usual.cost
    brief = Params(ni=10)
    assert solve(instance, brief, threads=2).plan == solve(instance, brief, threads=2).plan
    assert solve(instance, brief, seed=2, start=result.plan).plan.cost <= 1.01 * result.plan.cost


@pytest.mark.slow
def test_the_cost_that_it_reports_is_its_plans(no_whole_matrix):
    instance, seen = town(4, side=20, capacity=90, one_way=0.2, fleet=Fleet(u_turn_cost=5)), []
    solve(instance, Params(ni=1500), threads=2, on_progress=seen.append)
    assert len({progress.cost for progress in seen}) > 2
    assert [progress.cost for progress in seen] == [progress.plan.cost for progress in seen]


def test_a_network_with_no_hierarchy_gets_the_whole_matrix(no_whole_matrix, monkeypatch):
    monkeypatch.setattr(contraction, "_MOST_WORK_AN_EDGE", 0)
    result = solve(town(3, side=20, capacity=90), Params(ni=100), threads=1)
    assert result.plan.cost < result.history[0].best


@pytest.mark.parametrize("quickest", [False, True])
def test_paired_weights_give_the_best_path_and_break_its_ties(quickest):
    """Few lengths and speeds make many ties, and streets of no length make more."""
    grid, rng, roads = town(5, side=9), random.Random(1), nx.Graph()
    streets = [
        replace(s, cost=rng.choice([0, 5000, 10_000]), attributes={"maxspeed": rng.choice("369")})
        for s in grid.streets
    ]
    fleet = Fleet(drive_speed=9, speed_limits=True, minimise="distance", shift=1e6)
    instance = replace(grid, streets=streets, fleet=fleet, length_unit="m")
    for s in streets:
        pair = s.cost, s.cost * 18 // 5 // int(s.attributes["maxspeed"])
        roads.add_edge(s.tail, s.head, weight=pair[quickest] * 10**9 + pair[not quickest])
    lengths = dict(nx.all_pairs_dijkstra_path_length(roads))
    for whole_matrix in (True, False):
        encoding = Encoding(instance, whole_matrix, Preferences(quickest=quickest))
        encoding.prepare(1, np.zeros(1, bool))
        (travel,), locations = (
            encoding.travels,
            encoding.problem.entry[: encoding.problem.first_site],
        )
        assert travel.graph.low_bits
        legs = travel.unpack(travel.matrix_among(locations), encoding.no_path)
        tails = [[*instance.junctions][n] for n in encoding.arcs.tail[encoding.tasks.arcs]]
        found = legs[quickest] * 10**9 + legs[not quickest]
        assert found.tolist() == [[lengths[a][b] for b in tails] for a in tails]
