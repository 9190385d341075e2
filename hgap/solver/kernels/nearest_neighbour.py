"""A first giant tour."""

import numpy as np

from hgap.jit import kernel
from hgap.jit.arrays import Ints
from hgap.network.graph import Graph
from hgap.network.paths import Labels, dijkstra
from hgap.solver.kernels.problem import Problem, Visits


@kernel
def nearest_neighbour_tour(graph: Graph, labels: Labels, problem: Problem) -> tuple[Visits, Ints]:
    """A giant tour that needs no deadhead table, and the cost of the way to each of its visits."""
    waiting = np.full(len(labels.goal), -1)
    behind = np.empty(problem.first_site, np.int64)
    for visit in range(problem.first_site):
        node = graph.arrive[problem.entry[visit]]
        behind[visit], waiting[node] = waiting[node], visit
        labels.goal[node] += 1
    served = np.zeros(problem.tasks, np.bool_)
    tour, costs = np.empty(problem.tasks, np.uint32), np.empty(problem.tasks, np.int64)
    location, unserved = problem.exit[problem.first_depot], 0
    for position in range(problem.tasks):
        node = dijkstra(graph, labels, graph.leave[location], 1)
        if node < 0:
            while served[unserved]:
                unserved += 1
            visit, cost = 2 * unserved, problem.no_path
        else:
            while served[waiting[node] >> 1]:
                waiting[node] = behind[waiting[node]]
            visit, cost = waiting[node], min(labels.cost[node], problem.no_path)
        costs[position] = cost
        tour[position], served[visit >> 1], location = visit, True, problem.exit[visit]
        labels.goal[graph.arrive[problem.entry[visit]]] -= 1
        labels.goal[graph.arrive[problem.entry[visit ^ 1]]] -= 1
    return tour, costs
