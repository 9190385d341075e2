"""A first giant tour."""

import numpy as np

from hgap.jit import kernel
from hgap.jit.arrays import UNLIMITED, Ints
from hgap.network.graph import Graph
from hgap.network.paths import Labels, dijkstra, new_labels
from hgap.solver.kernels.problem import Problem, Visits


def nearest_neighbour_tour(graph: Graph, problem: Problem) -> tuple[Visits, Ints]:
    """A giant tour that needs no matrix, and the travel cost to each of its visits."""
    entries = graph.arrive[problem.entry[: problem.first_site]]
    exits = graph.leave[problem.exit]
    tour, costs = _tour(graph, new_labels(graph), entries, exits, problem.first_depot)
    return tour, np.minimum(costs, problem.no_path)


def tour_of(graph: Graph, problem: Problem, tasks: Visits) -> Visits:
    """The same for some tasks, given as visits."""
    visits = np.column_stack([tasks, tasks ^ 1]).ravel()
    entries = graph.arrive[problem.entry[visits]]
    exits = graph.leave[problem.exit[np.append(visits, problem.first_depot)]]
    return visits[_tour(graph, new_labels(graph), entries, exits, len(visits))[0]]


@kernel
def _tour(
    graph: Graph, labels: Labels, entries: Visits, exits: Visits, last: int
) -> tuple[Visits, Ints]:
    waiting, behind = np.full(len(labels.goal), -1), np.empty(len(entries), np.int64)
    for visit, node in enumerate(entries):
        behind[visit], waiting[node] = waiting[node], visit
        labels.goal[node] += 1
    tasks, unserved = len(entries) // 2, 0
    served = np.zeros(tasks, np.bool_)
    tour, costs = np.empty(tasks, np.uint32), np.empty(tasks, np.int64)
    for position in range(tasks):
        found = dijkstra(graph, labels, exits[last], 1)
        if found < 0:
            while served[unserved]:
                unserved += 1
            last, costs[position] = 2 * unserved, UNLIMITED
        else:
            while served[waiting[found] >> 1]:
                waiting[found] = behind[waiting[found]]
            last, costs[position] = waiting[found], labels.cost[found]
        tour[position], served[last >> 1] = last, True
        labels.goal[entries[last]] -= 1
        labels.goal[entries[last ^ 1]] -= 1
    return tour, costs
