"""The costs of driving between visits: one table of them all, or small tables on demand."""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hgap.jit.arrays import UNLIMITED, Flags
from hgap.network import paths
from hgap.network.graph import Graph
from hgap.network.hierarchy import Hierarchy, build_hierarchy, relaxations, table_among
from hgap.solver.kernels.neighbours import separation
from hgap.solver.kernels.problem import Problem, Visits

_VISITS_NEARBY = 4000
_RELAXATIONS_A_MOVE = 350
"""They take about as long as one move of the annealer."""


class WholeTable:
    """It starts with only the ways from and to the hubs, which is enough for a first plan."""

    def __init__(self, problem: Problem, graph: Graph) -> None:
        """`problem.matrix` holds the rows of the ways from each hub, and then to each."""
        outward, inward = np.split(problem.matrix, 2)
        hubs, locations = slice(problem.first_site, None), len(graph.leave)
        table = np.zeros((locations, locations), outward.dtype)
        table[problem.exit[hubs]], table[:, problem.entry[hubs]] = outward, inward.T
        self.problem, self._graph = problem._replace(matrix=table, ahead=None), graph
        self._is_full = False

    def learn(self, visits: Visits, following: Visits, costs: NDArray[Any]) -> None:
        """Take in the travel_costs between tasks that now follow one another."""
        if not self._is_full:
            self.problem.matrix[self.problem.exit[visits], self.problem.entry[following]] = costs

    def relink(self, solution: Visits) -> None:
        """Make sure of the travel_costs between a solution's tasks."""
        if not self._is_full:
            self.learn(*_task_links(self.problem, self._graph, solution[:-1], solution[1:]))

    def prepare(self, threads: int, halt: Flags) -> None:
        """Find all shortest paths, unless halted."""
        table = self.problem.matrix

        def fill(span: tuple[int, int]) -> None:
            locations, labels = np.arange(*span, dtype=np.uint32), paths.new_labels(self._graph)
            rows = table[span[0] : span[1]]
            paths.fill_rows(self._graph, labels, locations, rows, self.problem.no_path, halt)

        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(fill, pairwise(len(table) * i // threads for i in range(threads + 1))))
        self._is_full = not halt[0]

    def table_among(self, locations: Visits) -> NDArray[Any]:
        return np.stack([self.problem.matrix[location].take(locations) for location in locations])

    def moves_a_table(self, tasks: int) -> int:
        """What the table of a region of so many tasks takes, in moves of the annealer."""
        return 0

    def separation(self, task: int) -> NDArray[np.floating]:
        """How far every task lies from this one."""
        return separation(self.problem, np.array([task]))[0]


class OnDemand:
    """Memory in step with the network. Only the travel_costs of the solution at hand are kept."""

    def __init__(self, problem: Problem, graph: Graph) -> None:
        self._ahead = np.zeros(problem.first_site, np.int64)
        self.problem, self._graph = problem._replace(ahead=self._ahead), graph
        self._hierarchy: Hierarchy | None = None
        self._entries = graph.arrive[problem.entry[: problem.first_site]]
        self._labels = paths.new_labels(graph)
        np.add.at(self._labels.goal, self._entries, 1)

    def learn(self, visits: Visits, following: Visits, costs: NDArray[Any]) -> None:
        self._ahead[visits] = costs

    def relink(self, solution: Visits) -> None:
        """Find the travel_costs between a solution's tasks, as they stand and turned round."""
        visits, following = solution[:-1], solution[1:]
        both_ways = np.append(visits, following ^ 1), np.append(following, visits ^ 1)
        self.learn(*_task_links(self.problem, self._graph, *both_ways))

    def prepare(self, threads: int, halt: Flags) -> None:
        """Build the hierarchy, unless halted."""
        kind = self.problem.matrix.dtype
        self._hierarchy = build_hierarchy(self._graph, self.problem.no_path, kind, halt)

    def table_among(self, locations: Visits) -> NDArray[Any]:
        assert self._hierarchy is not None
        kind = self.problem.matrix.dtype
        return table_among(self._hierarchy, locations, self.problem.no_path, kind)

    def moves_a_table(self, tasks: int) -> int:
        assert self._hierarchy is not None
        visits = 2 * np.argsort(self.separation(self.problem.tasks // 2), kind="stable")[:tasks]
        locations = np.unique([self.problem.entry[visits], self.problem.entry[visits + 1]])
        return relaxations(self._hierarchy, locations) // _RELAXATIONS_A_MOVE

    def separation(self, task: int) -> NDArray[np.floating]:
        """How far the tasks round this one lie from it. The others are infinitely far."""
        location = int(self.problem.exit[2 * task])
        paths.label_round(self._graph, self._labels, location, _VISITS_NEARBY)
        costs = self._labels.cost[self._entries]
        least = np.minimum(costs[::2], costs[1::2])
        least[task] = 0
        return np.where(least < UNLIMITED, least, np.inf)


Deadheads = WholeTable | OnDemand


def _task_links(
    problem: Problem, graph: Graph, visits: Visits, following: Visits
) -> tuple[Visits, Visits, NDArray[Any]]:
    """Those of the pairs that are two tasks, and the cost between them."""
    are_tasks = np.maximum(visits, following) < problem.first_site
    visits, following = visits[are_tasks], following[are_tasks]
    starts, ends = problem.exit[visits], problem.entry[following]
    costs = paths.trace_paths(graph, paths.new_labels(graph), starts, ends, False)[2]
    return visits, following, np.minimum(costs, problem.no_path)
