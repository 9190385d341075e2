"""One profile's shortest paths between visits: in one matrix, or in small matrices on demand."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hgap.jit.arrays import UNLIMITED, Flags
from hgap.model import InputError, limits
from hgap.network import paths
from hgap.network.contraction import NoHierarchy
from hgap.network.graph import Graph, reverse
from hgap.network.hierarchy import Hierarchy, build_hierarchy, matrix_among, relaxations
from hgap.solver.encoding.weights import Weights
from hgap.solver.kernels.evaluation import Legs
from hgap.solver.kernels.neighbours import separation
from hgap.solver.kernels.problem import Problem, Visits, successors

_VISITS_NEARBY = 3000
_RELAXATIONS_A_MOVE = 350
"""They take about as long as one move of the annealer."""


class Travel:
    """It starts with only the paths from and to the hubs, which is enough for a first plan.

    Its problem's matrix holds `Weights`. With no whole matrix, memory is in step with the network,
    and only the legs of the solution at hand are kept.
    """

    def __init__(self, problem: Problem, graph: Graph, weights: Weights, dearest: int) -> None:
        """`dearest` is the most that a visit and a turn can cost or take."""
        self.graph, self._reverse, self._weights = graph, reverse(graph), weights
        rows = self._hub_rows(problem)
        # A longer path between two locations than by the depot is no use.
        parts = (weights.unpack(half[half < UNLIMITED]) for half in rows)
        reach = sum(int(max(part.max(initial=0) for part in legs)) for legs in parts)
        self.no_path = min(8 * (reach + dearest) + 1, weights.most)
        no_path = self.no_path << weights.low_bits
        matrix = np.minimum(rows, no_path).astype(np.int32 if no_path < 2**31 else np.int64)
        ahead, matrix = np.zeros(problem.first_site, np.int64), matrix.reshape(-1, rows.shape[2])
        self.problem = problem._replace(matrix=matrix, ahead=ahead, no_path=no_path)
        self._hierarchy: Hierarchy | None = None
        self._is_full = False
        self._entries = graph.arrive[problem.entry[: problem.first_site]]
        self._labels = paths.new_labels(graph)
        self._labels.goal[:] = np.bincount(self._entries, minlength=len(self._labels.goal))

    def _hub_rows(self, problem: Problem) -> NDArray[np.int64]:
        """The weights from each site and depot, and then to each."""
        hubs, locations = slice(problem.first_site, None), len(self.graph.leave)
        ends = problem.exit[hubs], problem.entry[hubs]
        most = limits.PATH_TABLE_BYTES // (32 * locations)
        limits.require_within(len(ends[0]), most, "depots and sites")
        rows, halt = np.empty((2, len(ends[0]), locations), np.int64), np.zeros(1, bool)
        for graph, starts, half in zip((self.graph, self._reverse), ends, rows, strict=True):
            paths.fill_rows(graph, paths.new_labels(graph), starts, half, UNLIMITED, halt)
        return rows

    def use_whole_matrix(self) -> None:
        """Hold the weights between all pairs of locations, unless that takes too much memory."""
        problem, locations = self.problem, len(self.graph.leave)
        if (size := locations**2 * problem.matrix.itemsize) > limits.PATH_TABLE_BYTES:
            needed = math.ceil(size / 1e8) / 10
            raise InputError(
                f"The shortest paths between all these streets would take {needed} GB, and "
                f"the limit is {limits.PATH_TABLE_BYTES / 1e9:.0f} GB. The method hgap+ does "
                "without them on a road network. Otherwise, split the network into districts."
            )
        (outward, inward), hubs = np.split(problem.matrix, 2), slice(problem.first_site, None)
        matrix = np.zeros((locations, locations), outward.dtype)
        matrix[problem.exit[hubs]], matrix[:, problem.entry[hubs]] = outward, inward.T
        self.problem = problem._replace(matrix=matrix, ahead=None)

    def prepare(self, threads: int, halt: Flags) -> None:
        """Build the hierarchy or fill the matrix, unless halted."""
        no_path, dtype = self.problem.no_path, self.problem.matrix.dtype
        if self.problem.ahead is not None:
            try:
                self._hierarchy = build_hierarchy(self.graph, no_path, dtype, halt)
                return
            except NoHierarchy:
                self.use_whole_matrix()
        matrix = self.problem.matrix

        def fill(span: tuple[int, int]) -> None:
            locations, labels = np.arange(*span, dtype=np.uint32), paths.new_labels(self.graph)
            paths.fill_rows(self.graph, labels, locations, matrix[slice(*span)], no_path, halt)

        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(fill, pairwise(len(matrix) * i // threads for i in range(threads + 1))))
        self._is_full = not halt[0]

    def learn(self, visits: Visits, following: Visits, weights: NDArray[Any]) -> None:
        """Take in the legs between tasks that now follow one another."""
        problem = self.problem
        if problem.ahead is not None:
            problem.ahead[visits] = weights
        elif not self._is_full:
            problem.matrix[problem.exit[visits], problem.entry[following]] = weights

    def find_legs(self, solution: Visits) -> None:
        """Make sure of the legs between a solution's tasks, as they stand and turned round."""
        problem, graph = self.problem, self.graph
        if self._is_full:
            return
        are_tasks = np.maximum(solution[:-1], solution[1:]) < problem.first_site
        visits, following = solution[:-1][are_tasks], solution[1:][are_tasks]
        if problem.ahead is not None:
            visits, following = np.append(visits, following ^ 1), np.append(following, visits ^ 1)
        starts, ends = problem.exit[visits], problem.entry[following]
        weights = paths.trace_paths(graph, paths.new_labels(graph), starts, ends, False)[2]
        self.learn(visits, following, np.minimum(weights, problem.no_path))

    def unpack(self, weights: NDArray[Any], no_path: int) -> Legs:
        """Their costs and durations, both of which are `no_path` where there is none."""
        legs = self._weights.unpack(weights)
        if no_path == self.problem.no_path:
            return legs
        is_missing = weights >= self.problem.no_path
        return Legs(*(np.where(is_missing, np.int64(no_path), part) for part in legs))

    def matrix_among(self, locations: Visits) -> NDArray[Any]:
        matrix, no_path = self.problem.matrix, self.problem.no_path
        if self._hierarchy is None:
            return matrix.take(locations[:, None] * np.intp(len(matrix)) + locations)
        return matrix_among(self._hierarchy, locations, no_path, matrix.dtype)

    def moves_a_matrix(self, tasks: int) -> int:
        """What the matrix of a region of so many tasks takes, in moves of the annealer."""
        if self._hierarchy is None:
            return 0
        visits = 2 * np.argsort(self.separation(self.problem.tasks // 2), kind="stable")[:tasks]
        locations = np.unique([self.problem.entry[visits], self.problem.entry[visits + 1]])
        return relaxations(self._hierarchy, locations) // _RELAXATIONS_A_MOVE

    def separation(self, task: int) -> NDArray[np.floating]:
        """How far each task lies from this one. With no whole matrix, the far ones are infinite."""
        if self.problem.ahead is None:
            return separation(self.problem, np.array([task]))[0]
        location = int(self.problem.exit[2 * task])
        paths.label_round(self.graph, self._labels, location, _VISITS_NEARBY)
        weights = self._labels.cost[self._entries]
        least = np.minimum(weights[::2], weights[1::2])
        least[task] = 0
        return np.where(least < UNLIMITED, least, np.inf)

    def paths_after(self, solution: Visits) -> list[Sequence[int]]:
        """The arcs driven after each visit. Paths are not stored, so they are found again."""
        problem, following = self.problem, successors(self.problem, solution)
        starts, ends = problem.exit[solution], problem.entry[following]
        found: list[Sequence[int]] = [()] * len(solution)

        def trace(graph: Graph, chosen: Flags, origins: Visits, goals: Visits, trees: bool) -> None:
            legs = np.flatnonzero(chosen)
            legs = legs[np.argsort(origins[legs], kind="stable")] if trees else legs
            labels, order = paths.new_labels(graph), 1 if graph is self.graph else -1
            arcs, cuts, _ = paths.trace_paths(graph, labels, origins[legs], goals[legs], trees)
            listed = arcs.tolist()
            for leg, (first, end) in zip(legs.tolist(), pairwise(cuts.tolist()), strict=True):
                if first < end:
                    found[leg] = listed[first:end][::order]

        # The paths from and to hubs are long, and there are few hubs.
        leaves, comes = solution >= problem.first_site, following >= problem.first_site
        trace(self.graph, leaves, starts, ends, True)
        trace(self._reverse, comes & ~leaves, ends, starts, True)
        trace(self.graph, ~comes & ~leaves, starts, ends, False)
        return found
