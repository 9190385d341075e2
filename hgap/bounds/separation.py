"""Finding the cuts that a solution of the program violates."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from hgap.bounds import kernels
from hgap.bounds.relaxation import Cuts, Relaxation, Resource

TOLERANCE = 1e-4
RADII = 8
WALKS = 100
TREE_STEPS = 200
"""How much of a Gomory-Hu tree is built between two looks at the clock."""


class Separator:
    """Looks for violated cuts, by searches that differ from call to call."""

    def __init__(self, relaxation: Relaxation, over: Callable[[], bool]) -> None:
        self._relaxation, self._over = relaxation, over
        self._rng = np.random.default_rng(1)
        self._fingerprints = self._rng.random(len(relaxation.tail))

    def violated(self, deadhead: np.ndarray, known: Cuts) -> Cuts:
        """Give violated cuts, each once. The sets of `known` cuts are places to search from."""
        found = [known.junctions[:0]]
        candidates = self._candidates(deadhead, known)
        while not self._over() and (sets := next(candidates, None)) is not None:
            found.append(sets)
        cuts = self._relaxation.cuts_round(sparse.vstack(found, format="csr"))
        rows = np.flatnonzero(cuts.streets @ deadhead < cuts.least - TOLERANCE)
        keys = (cuts.streets @ self._fingerprints + cuts.least)[rows].round(9)
        return cuts.pick(rows[np.unique(keys, return_index=True)[1]])

    def _candidates(self, deadhead: np.ndarray, known: Cuts) -> Iterator[sparse.csr_array]:
        relaxation = self._relaxation
        pieces = [self._pieces(deadhead > level) for level in (TOLERANCE, self._rng.random())]
        yield from pieces
        yield self._odd_sets(deadhead)
        crossings = deadhead + relaxation.passes
        pieces += [self._pieces(crossings > level) for level in (TOLERANCE, 1 + TOLERANCE)]
        yield from pieces[2:]
        for resource in relaxation.resources:
            outskirts = self._outskirts(deadhead, resource)
            yield outskirts
            starts = sparse.vstack([*pieces, outskirts, known.junctions], format="csr")
            yield self._loaded_sets(crossings, resource, starts)

    def _pieces(self, joined: np.ndarray) -> sparse.csr_array:
        """The sets of junctions that the flagged streets hold together."""
        relaxation = self._relaxation
        piece = _components(relaxation.size, relaxation.tail[joined], relaxation.head[joined])
        return _flags(piece, np.arange(relaxation.size), piece.max() + 1, relaxation.size)

    def _outskirts(self, deadhead: np.ndarray, resource: Resource) -> sparse.csr_array:
        """The pieces that lie beyond some distance from where the resource is renewed."""
        relaxation, rng = self._relaxation, self._rng
        tail, head = relaxation.tail, relaxation.head
        # A street without deadhead has room to spare, so a tight border seldom runs across it.
        length = relaxation.cost * np.where(deadhead > TOLERANCE, 1, rng.random() ** 2) + TOLERANCE
        graph = sparse.csr_array((length, (tail, head)), (relaxation.size,) * 2)
        sources = np.flatnonzero(resource.renewed)
        far = dijkstra(graph, directed=False, indices=sources, min_only=True)
        count = min(RADII, 1 + relaxation.size // 5)
        radii = rng.choice(far, count) * rng.random(count) ** 0.5
        sets = sparse.vstack([self._pieces(np.minimum(far[tail], far[head]) > r) for r in radii])
        return sparse.csr_array(sets)[np.diff(sets.indptr) > 1]

    def _odd_sets(self, deadhead: np.ndarray) -> sparse.csr_array:
        """The most violated odd cut is a cut of the Gomory-Hu tree (Padberg and Rao)."""
        relaxation = self._relaxation
        # No violated odd cut crosses a street that has a whole deadhead pass.
        pieces = self._pieces(deadhead > 1 - TOLERANCE)
        piece = pieces.tocsc().indices
        tail, head = piece[relaxation.tail], piece[relaxation.head]
        edges = (deadhead > TOLERANCE) & (tail != head)
        nodes, ends = np.unique([tail[edges], head[edges]], return_inverse=True)
        size = len(nodes)
        graph, _ = _graph(size, ends[0], ends[1], deadhead[edges])
        component = _components(size, ends[0], ends[1])
        parent = np.unique(component, return_index=True)[1][component]
        value = np.full(size, np.inf)
        for start in range(0, size, TREE_STEPS):
            if not self._over():
                kernels.cut_tree(graph, parent, value, start, min(start + TREE_STEPS, size))
        return _subtrees(parent)[value < 1 - TOLERANCE] @ pieces[nodes]

    def _loaded_sets(
        self, crossings: np.ndarray, resource: Resource, starts: sparse.csr_array
    ) -> sparse.csr_array:
        """Sets that too few vehicles enter, found by walking from a sample of `starts`."""
        relaxation, rng = self._relaxation, self._rng
        tail, head = relaxation.tail, relaxation.head
        graph, streets = _graph(relaxation.size, tail, head, crossings)
        on_loops = np.bincount(tail, resource.share * (tail == head), relaxation.size)
        demand = kernels.Demand(resource.share[streets], on_loops, resource.renewed)
        # A large set has more ways to change, so it is drawn more often.
        weight = np.sqrt(np.diff(starts.indptr))
        drawn = rng.choice(len(weight), WALKS, p=weight / weight.sum())
        sets = starts[drawn].astype(bool).toarray()
        # A set that holds a depot says nothing, but the rest of the network may.
        sets[sets[:, resource.renewed > 0].any(axis=1)] ^= True
        sets[:, resource.renewed > 0] = False
        noise = rng.random((WALKS, min(200 + 40 * relaxation.size, 16_000)))
        violated = kernels.reshape(graph, demand, sets, noise)
        return sparse.csr_array(sets[violated]).astype(float)


def warm_up() -> None:
    """Compile the kernels, or load them."""
    ends = np.arange(2)
    graph, _ = _graph(2, ends[:1], ends[1:], np.ones(1))
    kernels.cut_tree(graph, ends, np.zeros(2), 0, 0)
    demand = kernels.Demand(*np.zeros((3, 2)))
    kernels.reshape(graph, demand, np.zeros((0, 2), dtype=bool), np.zeros((0, 2)))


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
