"""Exact matrices of deadhead costs among a few locations, from a contraction hierarchy.

The locations' upward search spaces are picked out, and swept once up and once down with no heap,
for many sources at once (RPHAST: Delling, Goldberg and Werneck, 2011).
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit import inline, kernel, step
from hgap.jit.arrays import Flags, Indexes, Ints
from hgap.network.contraction import Lists, contract
from hgap.network.graph import Graph

_LANES = 64
"""Sources in one sweep. Their labels at a node lie together, for vector instructions."""


class Upward(NamedTuple):
    """Each node's edges with more important nodes, in one direction. Nodes go by rank."""

    first_edge: Indexes
    other: Indexes
    cost: NDArray[Any]
    """Unsigned, so that two costs of no path add up safely."""


class Hierarchy(NamedTuple):
    out: Upward
    into: Upward
    leave: Indexes
    """By location, its nodes."""
    arrive: Indexes


def build_hierarchy(graph: Graph, no_path: int, kind: np.dtype, halt: Flags) -> Hierarchy | None:
    """None if halted. `kind` is the type of the matrices that will be asked for."""
    if (contracted := contract(graph, halt)) is None:
        return None
    lists, rank = contracted
    out, into = (_upward(lists, rank, side, no_path, _unsigned(kind)) for side in (0, 1))
    return Hierarchy(out, into, *(rank[n].astype(np.uint32) for n in (graph.leave, graph.arrive)))


def matrix_among(
    hierarchy: Hierarchy, locations: Indexes, no_path: int, kind: np.dtype
) -> NDArray[Any]:
    """[from, to] for these locations."""
    sources, targets = hierarchy.leave[locations], hierarchy.arrive[locations]
    place = np.zeros(len(hierarchy.out.first_edge), np.uint32)
    rising = np.sort(_above(hierarchy.out, sources))
    falling = np.sort(_above(hierarchy.into, targets))[::-1].copy()
    place[rising] = place[falling] = 1
    nodes = np.flatnonzero(place)
    place[nodes] = np.arange(len(nodes))
    labels = _aligned(len(nodes), _unsigned(kind))
    matrix = np.empty((len(locations), len(locations)), labels.dtype)
    up = _picked(hierarchy.out, rising, place)
    down = _picked(hierarchy.into, falling, place)
    _sweep(up, down, place[sources], place[targets], labels, matrix, labels.dtype.type(no_path))
    return matrix.view(kind)


def relaxations(hierarchy: Hierarchy, locations: Indexes) -> int:
    """About how many edges a matrix among these locations relaxes, each for all of its lanes."""
    nodes = _above(hierarchy.into, hierarchy.arrive[locations])
    first_edge = hierarchy.into.first_edge
    return 2 * int((first_edge[nodes + 1] - first_edge[nodes]).sum()) * len(locations) // _LANES


def _aligned(nodes: int, kind: np.dtype) -> NDArray[Any]:
    """Room for the labels, of which no vector straddles two cache lines."""
    room = np.empty((nodes + 1) * _LANES, kind)
    start = -room.ctypes.data % 64 // kind.itemsize
    return room[start : start + nodes * _LANES].reshape(nodes, _LANES)


def _unsigned(kind: np.dtype) -> np.dtype:
    return np.dtype(f"u{kind.itemsize}")


def _upward(lists: Lists, rank: Ints, side: int, no_path: int, kind: np.dtype) -> Upward:
    which = 2 * np.argsort(rank) + side
    size = lists.size[which]
    first_edge = np.append(0, np.cumsum(size))
    edges = np.repeat(lists.start[which] - first_edge[:-1], size) + np.arange(first_edge[-1])
    other, cost = rank[lists.other[edges]], np.minimum(lists.cost[edges], no_path)
    return Upward(first_edge.astype(np.uint32), other.astype(np.uint32), cost.astype(kind))


@kernel
def _above(upward: Upward, nodes: Indexes) -> Indexes:
    """The nodes, and all that their upward edges lead to."""
    is_found = np.zeros(len(upward.first_edge), np.bool_)
    found, count = np.empty(len(upward.first_edge), np.uint32), 0
    for node in nodes:
        found[count] = node
        count += not is_found[node]
        is_found[node] = True
    done = 0
    while done < count:
        for edge in range(upward.first_edge[found[done]], upward.first_edge[found[done] + 1]):
            found[count] = other = upward.other[edge]
            count += not is_found[other]
            is_found[other] = True
        done += 1
    return found[:count]


@kernel
def _picked(upward: Upward, nodes: Indexes, place: Indexes) -> tuple[Indexes, Upward]:
    """Some nodes' places and their edges, side by side in memory, in the order of the nodes."""
    places, first_edge = np.empty(len(nodes), np.uint32), np.zeros(len(nodes) + 1, np.uint32)
    for i, node in enumerate(nodes):
        places[i] = place[node]
        first_edge[i + 1] = first_edge[i] + upward.first_edge[node + 1] - upward.first_edge[node]
    other = np.empty(first_edge[-1], np.uint32)
    cost, count = np.empty(first_edge[-1], upward.cost.dtype), 0
    for node in nodes:
        for edge in range(upward.first_edge[node], upward.first_edge[node + 1]):
            other[count], cost[count] = place[upward.other[edge]], upward.cost[edge]
            count += 1
    return places, Upward(first_edge, other, cost)


@kernel
def _sweep(
    up: tuple[Indexes, Upward],
    down: tuple[Indexes, Upward],
    sources: Indexes,
    targets: Indexes,
    labels: NDArray[Any],
    matrix: NDArray[Any],
    no_path: int,
) -> None:
    is_reached = np.empty(len(labels), np.bool_)
    for first in range(0, len(sources), _LANES):
        lanes = min(_LANES, len(sources) - first)
        labels.fill(no_path)
        is_reached.fill(False)
        for lane in range(lanes):
            labels[sources[first + lane], lane], is_reached[sources[first + lane]] = 0, True
        _rise(up[0], up[1], labels, is_reached)
        _fall(down[0], down[1], labels)
        for column, target in enumerate(targets):
            for lane in range(lanes):
                matrix[first + lane, column] = labels[target, lane]


@step
def _rise(nodes: Indexes, upward: Upward, labels: NDArray[Any], is_reached: Flags) -> None:
    for i, node in enumerate(nodes):
        if is_reached[node]:
            for edge in range(upward.first_edge[i], upward.first_edge[i + 1]):
                is_reached[upward.other[edge]] = True
                _relax(labels[node], upward.cost[edge], labels[upward.other[edge]])


@step
def _fall(nodes: Indexes, upward: Upward, labels: NDArray[Any]) -> None:
    for i, node in enumerate(nodes):
        for edge in range(upward.first_edge[i], upward.first_edge[i + 1]):
            _relax(labels[upward.other[edge]], upward.cost[edge], labels[node])


@inline
def _relax(origin: NDArray[Any], cost: int, target: NDArray[Any]) -> None:
    # The cast keeps the sum as narrow as the labels, which doubles the lanes of an instruction.
    for lane in range(len(target)):
        target[lane] = min(target[lane], target.dtype.type(origin[lane] + cost))
