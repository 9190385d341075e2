from dataclasses import replace

import networkx as nx
import osmnx as ox
import pytest

from hgap.io import read
from hgap.io.maps import to_networkx
from hgap.io.samples import load_sample
from hgap.model import InputError, Instance, Street
from tests.maps import NODES, noted, osm_xml, save


def described(instance):
    return sorted(f"{s.tail}{'->'[s.one_way]}{s.head} {s.cost:g}" for s in instance.streets)


@pytest.mark.parametrize("form", ["plain", "projected", "undirected"])
def test_osmnx_graphml(tmp_path, form):
    nodes = NODES | {5: (10.002, 50.001), 6: (10.003, 50.0)}
    ways = [([1, 2], {"name": "Low"}), ([2, 3, 6], {"name": "High"})]
    ways += [
        ([3, 5], {"oneway": "yes", "name": "Up"}),
        ([5, 4, 2], {"oneway": "yes", "name": "On"}),
    ]
    graph = ox.graph_from_xml(save(tmp_path, "map.osm", osm_xml(*ways, nodes=nodes)))
    change = {"projected": ox.project_graph, "undirected": ox.convert.to_undirected}
    ox.save_graphml(change.get(form, lambda same: same)(graph), tmp_path / "map.graphml")
    instance = read(tmp_path / "map.graphml")

    (loop,) = (street for street in instance.streets if street.one_way)
    assert len(instance.streets) == 4
    assert (loop.tail, loop.head, loop.name) == ("3", "2", "On / Up")
    assert loop.shape == (nodes[5], nodes[4])
    assert sum(street.cost for street in instance.streets) == pytest.approx(509, rel=0.005)
    assert instance.geographic
    assert instance.coordinates["2"] == nodes[2]
    assert "OpenStreetMap" in instance.credit


def test_an_undirected_graph_with_parallel_edges_and_a_loop():
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([(1, 2, 4), (1, 2, 0.125), (2, 2, 3)])
    instance = read(graph, depots=[1])
    assert described(instance) == ["1-2 0.125", "1-2 4", "2-2 3"]
    assert instance.depots == ("1",)


def test_opposite_arcs_are_one_street_only_if_they_are_alike():
    graph = nx.MultiDiGraph()
    arcs = [
        ("A", "B", 5),
        ("B", "A", 5),
        ("B", "C", 2),
        ("C", "B", 9),
        ("C", "A", 1),
        ("A", "B", 5),
    ]
    graph.add_weighted_edges_from(arcs, weight="cost")
    assert described(read(graph)) == ["A-B 5", "A>B 5", "B>C 2", "C>A 1", "C>B 9"]


def test_edges_with_no_cost_are_measured_or_count_one():
    graph = nx.path_graph(2)
    assert described(read(graph)) == ["0-1 1"]
    assert noted(read(graph), "each costs 1")
    nx.set_node_attributes(graph, {0: (0, 0), 1: (3, 4)}, "pos")
    assert described(read(graph)) == ["0-1 5"]
    nx.set_node_attributes(graph, {0: {"lon": 10, "lat": 50}, 1: {"lon": 10.001, "lat": 50}})
    assert described(read(graph)) == ["0-1 71.7"]


def test_a_length_that_its_geometry_belies_is_measured_again():
    graph = nx.DiGraph(crs="epsg:4326")
    graph.add_nodes_from((n, {"x": NODES[n][0], "y": NODES[n][1]}) for n in (1, 4))
    graph.add_edge(1, 4, length=132.3, geometry="LINESTRING (10 50, 10.001 50, 10.001 50.001)")
    assert described(read(graph)) == ["1>4 182.92"]
    assert noted(read(graph), "the stated length: edge 1-4")
    assert described(read(graph, columns={"cost": "length"})) == ["1>4 132.3"]


def test_a_network_survives_the_way_out_and_back():
    streets = (
        Street("B", "A", 4, 1, name="[1]", both_sides=True, attributes={"class": "main"}),
        Street("A", "B", 4, 1, one_way=True, service_cost=6),
        Street("B", "A", 4, 1, one_way=True, service_cost=6),
        Street("B", "B", 2.5, required=False),
    )
    for instance in (Instance(streets, ("B",), 7), load_sample("Central Helsinki")):
        graph = to_networkx(instance)
        assert len(graph.edges) == sum(2 - street.one_way for street in instance.streets)
        assert replace(read(graph), name="") == instance


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([], "no edges"),
        ([(1, "1")], "same id"),
        ([(1, 2, {"cost": 1}), (2, 3, {})], "edge 2-3"),
        ([(1, 2, {"cost": -1})], "edge 1-2"),
    ],
)
def test_refusals_name_the_cause(edges, message):
    with pytest.raises(InputError, match=message):
        read(nx.Graph(edges))
