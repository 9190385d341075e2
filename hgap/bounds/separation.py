"""Finding the cuts that a solution of the program violates."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from hgap.bounds import kernels
from hgap.bounds.relaxation import Cuts, Relaxation, Resource, least_deadhead

TOLERANCE = 1e-4
ROUGH_TOLERANCE = 0.02
RANDOM_STARTS = 8
"""For the walks, from each order of merging."""
TREE_STEPS = 200
"""How much of a Gomory-Hu tree is built between two looks at the clock."""
MOST_MEMBERS = 300_000
"""In all the sets of one search. It limits time and memory on the largest networks."""
MOST_FOR_ALL_ORDERS = 15_000
"""In junctions. A larger network tries only a sample of the orders in each round."""
REPEATS = 3
"""Of the orders that a flow suggests, each time with other noise."""


class Solution(NamedTuple):
    """Deadhead passes for each street, and what else hints at where cuts are violated."""

    deadhead: np.ndarray
    rough: bool = False
    flows: tuple[tuple[np.ndarray, np.ndarray], ...] = ()
    """For each resource's flow, the junctions' potentials and the room left on each street."""

    @property
    def tolerance(self) -> float:
        """Less than this many passes is noise."""
        return ROUGH_TOLERANCE if self.rough else TOLERANCE


class Separator:
    """Looks for violated cuts, by searches that differ from call to call."""

    def __init__(self, relaxation: Relaxation, over: Callable[[], bool]) -> None:
        self._relaxation, self._over = relaxation, over
        self._rng = np.random.default_rng(1)
        self._fingerprints = self._rng.random(len(relaxation.tail))
        self._graph, self._streets = _graph(
            relaxation.size, relaxation.tail, relaxation.head, relaxation.cost
        )

    def violated(self, solution: Solution, known: Cuts) -> Cuts:
        """Give new violated cuts, each once. The sets of `known` cuts are places to search from."""
        found = [known.junctions[:0]]
        candidates = self._candidates(solution, known)
        while not self._over() and (sets := next(candidates, None)) is not None:
            found.append(sets)
        if self._over():
            return self._relaxation.no_cuts
        cuts = self._relaxation.cuts_round(sparse.vstack(found, format="csr"))
        rows = np.flatnonzero(cuts.streets @ solution.deadhead < cuts.least - solution.tolerance)
        keys = np.r_[self._keys(known), self._keys(cuts)[rows]]
        firsts = np.unique(keys, return_index=True)[1] - len(known.least)
        return cuts.pick(rows[firsts[firsts >= 0]])

    def _keys(self, cuts: Cuts) -> np.ndarray:
        return (cuts.streets @ self._fingerprints + cuts.least).round(9)

    def _candidates(self, solution: Solution, known: Cuts) -> Iterator[sparse.csr_array]:
        starts = [known.junctions]
        sums = self._sums(solution.deadhead)
        for strength in self._strengths(solution):
            if self._rng.random() * self._relaxation.size < MOST_FOR_ALL_ORDERS:
                starts.append(self._merged_sets(strength, *sums, solution.tolerance))
                yield starts[-1]
        if not solution.rough:
            yield self._odd_sets(solution)
        stacked = sparse.vstack(starts, format="csr")
        for resource in self._relaxation.resources:
            yield self._loaded_sets(solution, resource, stacked)

    def _strengths(self, solution: Solution) -> Iterator[np.ndarray]:
        """Ways to rank the streets, such that a violated cut is likely to cross only weak ones."""
        relaxation, deadhead, rng = self._relaxation, solution.deadhead, self._rng
        tail, head = relaxation.tail, relaxation.head
        for noise in (0.02, 1, 100):
            yield deadhead * (1 + noise * rng.random(len(tail)))
        for resource in relaxation.resources:
            # A street without deadhead has room to spare, so a tight border seldom runs across it.
            length = np.where(deadhead > solution.tolerance, 1, rng.random() ** 2)
            length *= relaxation.cost * (1 + 0.3 * rng.random(len(tail)))
            graph = sparse.csr_array((length + TOLERANCE, (tail, head)), (relaxation.size,) * 2)
            sources = np.flatnonzero(resource.renewed)
            far = dijkstra(graph, directed=False, indices=sources, min_only=True)
            yield np.minimum(far[tail], far[head])
        for potential, room in solution.flows * REPEATS:
            yield room + 0.05 * rng.random(len(tail))
            for noise in (0.1, room * 12 ** rng.random()):
                yield np.minimum(potential[tail], potential[head]) + noise * rng.random(len(tail))

    def _sums(self, deadhead: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For `kernels.merge`: deadhead and serving on the border, then loads, then renewals."""
        relaxation = self._relaxation
        is_link = (relaxation.tail != relaxation.head)[:, None]
        crossings = np.c_[deadhead, relaxation.passes] * is_link
        shares, renewed = (
            np.column_stack(part) for part in zip(*relaxation.resources, strict=True)
        )
        totals = relaxation.incidence @ np.c_[crossings, shares / (2 - is_link)]
        return np.c_[2 * crossings, shares, 0 * shares][self._streets], np.c_[totals, renewed]

    def _merged_sets(
        self, strength: np.ndarray, shared: np.ndarray, totals: np.ndarray, tolerance: float
    ) -> sparse.csr_array:
        """The violated sets that arise as ever weaker streets join junctions, and a few others."""
        graph, sums = self._graph, np.r_[totals, totals]
        arcs = np.flatnonzero(graph.tail < graph.head)
        arcs = arcs[np.argsort(-strength[self._streets[arcs]])]
        order, start, length = kernels.merge(graph, arcs, shared, sums)
        deadhead, served, *rest = sums[: len(start)].T
        loads, renewals = np.split(np.array(rest), 2)
        shortfall = least_deadhead(served, list(loads * (renewals == 0))) - deadhead
        rows = np.flatnonzero(shortfall > tolerance)
        rows = rows[np.argsort(-shortfall[rows])]
        # A growing set is taken once for each band of sizes, since its cuts are much alike.
        bands = start[rows] + len(order) * (3 * np.log(length[rows])).astype(int)
        rows = rows[np.unique(bands, return_index=True)[1]]
        rows = np.r_[rows, self._draw(np.minimum(loads.max(axis=0), 1), RANDOM_STARTS)]
        rows = rows[_affordable(length[rows])]
        first = np.r_[0, np.cumsum(length[rows])]
        places = np.arange(first[-1]) + np.repeat(start[rows] - first[:-1], length[rows])
        return sparse.csr_array(
            (np.ones(len(places)), order[places], first), (len(rows), len(order))
        )

    def _draw(self, weight: np.ndarray, count: int) -> np.ndarray:
        weight = np.maximum(weight, 0)
        if not weight.any():
            return np.zeros(0, dtype=int)
        return self._rng.choice(len(weight), count, p=weight / weight.sum())

    def _odd_sets(self, solution: Solution) -> sparse.csr_array:
        """The most violated odd cut is a cut of the Gomory-Hu tree (Padberg and Rao)."""
        relaxation, deadhead, tolerance = self._relaxation, solution.deadhead, solution.tolerance
        # No violated odd cut crosses a street that has a whole deadhead pass.
        whole = deadhead > 1 - tolerance
        piece = _components(relaxation.size, relaxation.tail[whole], relaxation.head[whole])
        pieces = _flags(piece, np.arange(relaxation.size), piece.max() + 1, relaxation.size)
        tail, head = piece[relaxation.tail], piece[relaxation.head]
        edges = (deadhead > tolerance) & (tail != head)
        nodes, ends = np.unique([tail[edges], head[edges]], return_inverse=True)
        size = len(nodes)
        graph, _ = _graph(size, ends[0], ends[1], deadhead[edges])
        component = _components(size, ends[0], ends[1])
        parent = np.unique(component, return_index=True)[1][component]
        value = np.full(size, np.inf)
        for start in range(0, size, TREE_STEPS):
            if not self._over():
                kernels.cut_tree(graph, parent, value, start, min(start + TREE_STEPS, size))
        return _subtrees(parent)[value < 1 - tolerance] @ pieces[nodes]

    def _loaded_sets(
        self, solution: Solution, resource: Resource, starts: sparse.csr_array
    ) -> sparse.csr_array:
        """Sets that too few vehicles enter, found by walking from a sample of `starts`."""
        relaxation, streets = self._relaxation, self._streets
        tail, head = relaxation.tail, relaxation.head
        on_loops = np.bincount(tail, resource.share * (tail == head), relaxation.size)
        demand = kernels.Demand(resource.share[streets], on_loops, resource.renewed)
        # A rough solution gains most from many cuts, and an exact one from the last few.
        walks = 300 // len(relaxation.resources) if solution.rough else 100
        fewest_steps = 200 if solution.rough else 20 * relaxation.size
        # A set that holds a depot says nothing, and one far below a load says little.
        loads = starts @ (relaxation.incidence @ resource.share / 2)
        rows = self._draw(np.minimum(loads, 1) * (starts @ resource.renewed == 0), walks)
        sets = starts[rows[_affordable(np.diff(starts.indptr)[rows])]]
        first, moved = kernels.reshape(
            self._graph._replace(weight=(solution.deadhead + relaxation.passes)[streets]),
            demand,
            sets.indptr.astype(np.int64),
            sets.indices.astype(np.int64),
            fewest_steps,
            self._rng.random(8 * kernels.MOST_STEPS),
        )
        sets += sparse.csr_array((np.ones(len(moved)), moved, first), sets.shape)
        sets.data %= 2
        sets.eliminate_zeros()
        return sets[np.diff(first) > 0]


def warm_up() -> None:
    """Compile the kernels, or load them."""
    ends = np.arange(2)
    graph, _ = _graph(2, ends[:1], ends[1:], np.ones(1))
    kernels.cut_tree(graph, ends, np.zeros(2), 0, 0)
    kernels.merge(graph, ends[:0], np.zeros((2, 2)), np.zeros((4, 2)))
    kernels.reshape(graph, kernels.Demand(*np.zeros((3, 2))), ends[:1], ends[:0], 0, np.zeros(0))


def _affordable(sizes: np.ndarray) -> np.ndarray:
    """Indexes of the smallest sets, up to the one that passes `MOST_MEMBERS`."""
    order = np.argsort(sizes, kind="stable")
    return order[: 1 + np.searchsorted(np.cumsum(sizes[order]), MOST_MEMBERS)]


def _flags(rows: np.ndarray, columns: np.ndarray, height: int, width: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), (height, width))


def _components(size: int, tail: np.ndarray, head: np.ndarray) -> np.ndarray:
    return connected_components(_flags(tail, head, size, size), directed=False)[1]


def _subtrees(parent: np.ndarray) -> sparse.csr_array:
    """Row i flags node i and all below it, in a forest whose roots are their own parents."""
    size = len(parent)
    nodes = np.arange(size)
    below = _flags(parent, nodes, size, size) + _flags(nodes, nodes, size, size)
    for _ in range(size.bit_length()):
        below = (below @ below > 0).astype(float)
    return below


def _graph(
    size: int, tail: np.ndarray, head: np.ndarray, weight: np.ndarray
) -> tuple[kernels.Graph, np.ndarray]:
    """Lay out edges for the kernels. Also returns the edge of each arc."""
    edges = np.flatnonzero(tail != head)
    starts = np.concatenate([tail[edges], head[edges]]).astype(np.int64)
    order = np.argsort(starts, kind="stable")
    twin = np.roll(np.argsort(order), len(edges))[order]
    starts, edges = starts[order], np.tile(edges, 2)[order]
    first = np.searchsorted(starts, np.arange(size + 1))
    return kernels.Graph(first, starts, starts[twin], twin, weight[edges]), edges
