"""Dijkstra's algorithm, and what it is used for."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit import kernel, step
from hgap.jit.arrays import UNLIMITED, Flags, Indexes, Ints
from hgap.network.graph import NO_ARC, Graph
from hgap.network.heap import MOST_COST, NODE_BITS, NODE_MASK, pop, push


class Labels(NamedTuple):
    """One thread's working space."""

    cost: Ints
    via: Indexes
    """The edge by which a node was reached."""
    reached: Indexes
    reached_count: Ints
    heap: Ints
    """Cost and node, packed in one key."""
    goal: Ints
    """How many goals lie at each node."""


def new_labels(graph: Graph) -> Labels:
    nodes = len(graph.first_edge)
    return Labels(
        np.full(nodes, UNLIMITED),
        np.zeros(nodes, np.uint32),
        np.zeros(nodes, np.uint32),
        np.zeros(1, np.int64),
        np.zeros(len(graph.target) * (4 if graph.low_bits else 1) + 4, np.int64),
        np.zeros(nodes, np.int64),
    )


@step
def dijkstra(graph: Graph, labels: Labels, source: int, wanted: int) -> int:
    """Label nodes outward from the source until so many goals are met. Give the last, or -1."""
    for i in range(labels.reached_count[0]):
        labels.cost[labels.reached[i]] = UNLIMITED
    labels.cost[source], labels.reached[0], labels.heap[1] = 0, source, source
    reached, size, found, bits, last = 1, 1, -1, graph.low_bits, MOST_COST
    while size and labels.heap[1] >> NODE_BITS <= last:
        key = pop(labels.heap, size)
        node, size = key & NODE_MASK, size - 1
        cost = labels.cost[node]
        if key >> NODE_BITS > cost >> bits:
            continue
        wanted -= labels.goal[node]
        if wanted <= 0 and found < 0:
            found, last = node, cost >> bits
            # Keys that lack some bits are not quite in order, so equal ones may still do better.
            if not bits:
                break
        for edge in range(graph.first_edge[node], graph.first_edge[node + 1]):
            target, onward = graph.target[edge], cost + graph.cost[edge]
            if onward < labels.cost[target] and size + 2 < len(labels.heap):
                labels.reached[reached] = target
                reached += labels.cost[target] == UNLIMITED
                labels.cost[target], labels.via[target] = onward, edge
                push(labels.heap, size, onward >> bits << NODE_BITS | target)
                size += 1
    labels.reached_count[0] = reached
    return found


@kernel
def fill_rows(
    graph: Graph, labels: Labels, locations: Indexes, rows: NDArray[Any], no_path: int, halt: Flags
) -> None:
    """Write the deadhead costs from each of the locations into a row of its own."""
    for row, location in enumerate(locations):
        if halt[0]:
            return
        dijkstra(graph, labels, graph.leave[location], UNLIMITED)
        for other, node in enumerate(graph.arrive):
            rows[row, other] = min(labels.cost[node], no_path)


@kernel
def trace_paths(
    graph: Graph, labels: Labels, starts: Indexes, ends: Indexes, by_trees: bool
) -> tuple[Ints, Ints, Ints]:
    """The shortest path between each pair of locations: all the arcs, where each begins, its cost.

    `by_trees` searches the whole network once for each run of equal starts.
    """
    arcs = np.empty(len(labels.goal), np.int64)
    bounds = np.zeros(len(starts) + 1, np.int64)
    costs = np.zeros(len(starts), np.int64)
    count = 0
    # Paths are read from end to start, so the whole result is written backwards.
    for pair in range(len(starts) - 1, -1, -1):
        source, node = graph.leave[starts[pair]], graph.arrive[ends[pair]]
        if not by_trees or pair == len(starts) - 1 or starts[pair] != starts[pair + 1]:
            labels.goal[node] = not by_trees
            dijkstra(graph, labels, source, 1)
            labels.goal[node] = 0
        costs[pair] = labels.cost[node]
        if count + len(labels.goal) > len(arcs):
            longer = np.empty(2 * len(arcs), np.int64)
            for i in range(count):
                longer[i] = arcs[i]
            arcs = longer
        while costs[pair] < UNLIMITED and node != source:
            edge = labels.via[node]
            arcs[count] = graph.arc[edge]
            count += graph.arc[edge] != NO_ARC
            node = graph.origin[edge]
        bounds[pair] = count
    for pair in range(len(bounds)):
        bounds[pair] = count - bounds[pair]
    return arcs[:count][::-1], bounds, costs


@kernel
def label_round(graph: Graph, labels: Labels, location: int, wanted: int) -> None:
    """Label the nodes round a location, as far as it takes to meet so many goals."""
    dijkstra(graph, labels, graph.leave[location], wanted)
