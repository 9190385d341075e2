import networkx as nx
import pytest

from hgap.model import Fleet
from tests.solver.making import encoded, town


@pytest.mark.parametrize("u_turn_cost", [0, 7, 500])
def test_deadhead_costs_equal_shortest_paths_over_turns(u_turn_cost):
    encoding = encoded(town(3, side=5, one_way=0.5, fleet=Fleet(u_turn_cost=u_turn_cost)))
    streets, problem = encoding.instance.streets, encoding.problem
    arcs = {2 * i: (s.tail, s.head) for i, s in enumerate(streets)}
    arcs |= {2 * i + 1: (s.head, s.tail) for i, s in enumerate(streets) if not s.one_way}
    turns = nx.DiGraph()
    for arc, (_, head) in arcs.items():
        for onward in (other for other, (tail, _) in arcs.items() if tail == head):
            turn = u_turn_cost * (onward // 2 == arc // 2)
            turns.add_edge(("after", arc), ("before", onward), weight=turn)
        turns.add_edge(("before", arc), ("after", arc), weight=streets[arc // 2].cost)
    for visit, arc in enumerate(encoding.tasks.arcs):
        costs = nx.single_source_dijkstra_path_length(turns, ("after", arc))
        found = problem.matrix[problem.exit[visit], problem.entry[: problem.first_site]]
        assert found.tolist() == [costs["before", onward] for onward in encoding.tasks.arcs]
