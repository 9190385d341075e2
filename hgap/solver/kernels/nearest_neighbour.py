"""A first giant tour."""

import numpy as np

from hgap.jit import kernel
from hgap.network.graph import Graph
from hgap.network.paths import Labels, dijkstra, new_labels
from hgap.solver.kernels.problem import Visits


def nearest_neighbour_tour(graph: Graph, entries: Visits, exits: Visits) -> Visits:
    """A giant tour that needs no matrix, from its visits' locations. It starts at the last exit."""
    return _tour(graph, new_labels(graph), graph.arrive[entries], graph.leave[exits], len(entries))


@kernel
def _tour(graph: Graph, labels: Labels, entries: Visits, exits: Visits, last: int) -> Visits:
    waiting, behind = np.full(len(labels.goal), -1), np.empty(len(entries), np.int64)
    for visit, node in enumerate(entries):
        behind[visit], waiting[node] = waiting[node], visit
        labels.goal[node] += 1
    tasks, unserved = len(entries) // 2, 0
    served = np.zeros(tasks, np.bool_)
    tour = np.empty(tasks, np.uint32)
    for position in range(tasks):
        found = dijkstra(graph, labels, exits[last], 1)
        if found < 0:
            while served[unserved]:
                unserved += 1
            last = 2 * unserved
        else:
            while served[waiting[found] >> 1]:
                waiting[found] = behind[waiting[found]]
            last = waiting[found]
        tour[position], served[last >> 1] = last, True
        labels.goal[entries[last]] -= 1
        labels.goal[entries[last ^ 1]] -= 1
    return tour
