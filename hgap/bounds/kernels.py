"""Graph searches for sets of junctions whose cuts may be violated."""

import math
from typing import NamedTuple

import numpy as np

from hgap.jit import inline, kernel, step

EMPTY = 1e-7
MOST_STEPS = 8000
"""Of one walk."""


class Graph(NamedTuple):
    """An undirected graph without loops. Junction j has the arcs from first[j] to first[j + 1]."""

    first: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    twin: np.ndarray
    """The same edge in the other direction."""
    weight: np.ndarray


class Demand(NamedTuple):
    """A resource, on the arcs and junctions of a `Graph`."""

    on_arc: np.ndarray
    on_loops: np.ndarray
    renewed: np.ndarray


@kernel
def cut_tree(graph: Graph, parent: np.ndarray, value: np.ndarray, start: int, end: int) -> None:
    """Take Gusfield's steps towards a Gomory-Hu tree, for the junctions from `start` to `end`.

    Before the first step, the parent of a junction is the first one of its component.
    """
    size = len(parent)
    via, queue = np.empty(size, np.int64), np.empty(size, np.int64)
    for source in range(start, end):
        sink = parent[source]
        if sink == source:
            continue
        value[source] = _max_flow(graph, source, sink, via, queue)
        for junction in range(size):
            if junction != source and via[junction] != -1 and parent[junction] == sink:
                parent[junction] = source
        if parent[sink] != sink and via[parent[sink]] != -1:
            parent[source], parent[sink] = parent[sink], source
            value[source], value[sink] = value[sink], value[source]


@kernel
def _max_flow(graph: Graph, source: int, sink: int, via: np.ndarray, queue: np.ndarray) -> float:
    """Push flow along shortest paths. Afterwards `via` is -1 on the sink's side of the cut."""
    room, flow = graph.weight.copy(), 0.0
    while True:
        via[:] = -1
        via[source], queue[0], taken, queued = -2, source, 0, 1
        while taken < queued and via[sink] == -1:
            for arc in range(graph.first[queue[taken]], graph.first[queue[taken] + 1]):
                if room[arc] > EMPTY and via[graph.head[arc]] == -1:
                    via[graph.head[arc]], queue[queued] = arc, graph.head[arc]
                    queued += 1
            taken += 1
        if via[sink] == -1:
            return flow
        push, arc = math.inf, via[sink]
        while arc >= 0:
            push, arc = min(push, room[arc]), via[graph.tail[arc]]
        arc = via[sink]
        while arc >= 0:
            room[arc] -= push
            room[graph.twin[arc]] += push
            arc = via[graph.tail[arc]]
        flow += push


@kernel
def merge(
    graph: Graph, arcs: np.ndarray, shared: np.ndarray, sums: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Join junctions along the arcs in turn, as Kruskal does, and list every set that arises.

    A set has a row of `sums`: that of its junctions, less `shared` for each edge within it. The
    first rows are the junctions' own, and the rest are filled in. Returns an order of the junctions
    in which each set is a run, and each run's start and length.
    """
    size = len(graph.first) - 1
    leader, last, row = np.arange(size), np.arange(size), np.arange(size)
    following = np.full(size, -1)
    leaders, lengths, count = np.arange(2 * size), np.full(2 * size, 1), size
    for joining in arcs:
        large, small = leader[graph.tail[joining]], leader[graph.head[joining]]
        if large == small:
            continue
        if lengths[row[large]] < lengths[row[small]]:
            large, small = small, large
        for column in range(sums.shape[1]):
            sums[count, column] = sums[row[large], column] + sums[row[small], column]
        junction = small
        while junction >= 0:
            for arc in range(graph.first[junction], graph.first[junction + 1]):
                if leader[graph.head[arc]] == large:
                    for column in range(sums.shape[1]):
                        sums[count, column] -= shared[arc, column]
            junction = following[junction]
        following[last[large]], last[large] = small, last[small]
        leaders[count], lengths[count] = large, lengths[row[large]] + lengths[row[small]]
        row[large], count, junction = count, count + 1, small
        while junction >= 0:
            leader[junction], junction = large, following[junction]
    order, place, placed = np.arange(size), np.arange(size), 0
    for first in range(size):
        junction = first if leader[first] == first else -1
        while junction >= 0:
            order[placed], place[junction] = junction, placed
            junction, placed = following[junction], placed + 1
    for each in range(count):
        leaders[each] = place[leaders[each]]
    return order, leaders[:count], lengths[:count]


@kernel
def reshape(
    graph: Graph,
    demand: Demand,
    first: np.ndarray,
    members: np.ndarray,
    fewest_steps: int,
    noise: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Walk from each set to the one with the most violated capacity cut.

    Set i has the `members` from first[i] to first[i + 1]. A step moves one junction across the
    border, as in simulated annealing, and `noise` holds uniform random numbers. Returns the moves
    that lead to each better set, laid out like the sets.
    """
    inside = np.empty(len(graph.first) - 1, np.bool_)
    border, place = np.empty(len(graph.head), np.int64), np.empty(len(graph.head), np.int64)
    ends, moved = np.full(len(first), 0), np.empty(len(first) * MOST_STEPS, np.int64)
    for row in range(len(first) - 1):
        start = members[first[row] : first[row + 1]]
        width, crossings, load = _survey(graph, demand, start, inside, border, place)
        steps = min(fewest_steps + 40 * width, MOST_STEPS)
        draws = noise[int(noise[row] * (len(noise) - 2 * steps - 3)) :]
        heat, rounding, appetite = 0.05 + 0.6 * draws[0], 0.5 * draws[1], 1 + draws[2] ** 3
        best, moves = _merit(width, crossings, load), ends[row]
        ends[row + 1] = moves
        for draw in range(3, 2 * steps + 3, 2):
            if width == 0:
                break
            pick = int(draws[draw] * 2 * width)
            arc = border[pick // 2]
            junction = graph.head[arc] if pick % 2 else graph.tail[arc]
            if demand.renewed[junction]:
                continue
            more_crossings, more_load = _change(graph, demand, inside, junction)
            more_vehicles = _vehicles(load + more_load) - _vehicles(load)
            gain = 2 * (rounding * more_vehicles + (1 - rounding) * more_load * appetite)
            if more_crossings - gain > -heat * math.log(1 - draws[draw + 1]):
                continue
            width = _move(graph, inside, junction, border, place, width)
            crossings, load = crossings + more_crossings, load + more_load
            moved[moves] = junction
            moves += 1
            if _merit(width, crossings, load) > best + EMPTY:
                best, ends[row + 1] = _merit(width, crossings, load), moves
    return ends, moved[: ends[-1]]


@inline
def _vehicles(load: float) -> int:
    return math.ceil(load - 1e-9)


@inline
def _merit(width: int, crossings: float, load: float) -> float:
    """How far the cut is violated. Narrow borders are worth more, and keep the program sparse."""
    return max(2 * _vehicles(load) - crossings, 0.0) / math.sqrt(max(width, 1))


@step
def _survey(
    graph: Graph,
    demand: Demand,
    members: np.ndarray,
    inside: np.ndarray,
    border: np.ndarray,
    place: np.ndarray,
) -> tuple[int, float, float]:
    """Flag a set, and list the arcs that leave it. Returns their count and weight, and its load."""
    inside[:] = False
    for junction in members:
        inside[junction] = True
    width, crossings, load = 0, 0.0, 0.0
    for junction in members:
        load += demand.on_loops[junction]
        for arc in range(graph.first[junction], graph.first[junction + 1]):
            if inside[graph.head[arc]]:
                load += demand.on_arc[arc] / 2
            else:
                load += demand.on_arc[arc]
                crossings += graph.weight[arc]
                border[width], place[arc] = arc, width
                width += 1
    return width, crossings, load


@inline
def _change(graph: Graph, demand: Demand, inside: np.ndarray, junction: int) -> tuple[float, float]:
    """What moving the junction across the border adds to the crossings and to the load."""
    crossings, load = 0.0, demand.on_loops[junction]
    for arc in range(graph.first[junction], graph.first[junction + 1]):
        if inside[graph.head[arc]]:
            crossings -= graph.weight[arc]
        else:
            crossings += graph.weight[arc]
            load += demand.on_arc[arc]
    return (-crossings, -load) if inside[junction] else (crossings, load)


@inline
def _move(
    graph: Graph,
    inside: np.ndarray,
    junction: int,
    border: np.ndarray,
    place: np.ndarray,
    width: int,
) -> int:
    """Move the junction across the border. Returns the border's new width."""
    inside[junction] = not inside[junction]
    for arc in range(graph.first[junction], graph.first[junction + 1]):
        outwards = graph.twin[arc] if inside[graph.head[arc]] else arc
        if inside[graph.head[arc]] == inside[junction]:
            width -= 1
            border[place[outwards]], place[border[width]] = border[width], place[outwards]
        else:
            border[width], place[outwards] = outwards, width
            width += 1
    return width
