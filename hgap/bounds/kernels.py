"""Graph searches for sets of junctions whose cuts may be violated."""

import math
from typing import NamedTuple

import numpy as np

from hgap.jit import inline, kernel, step

EMPTY = 1e-7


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
def reshape(graph: Graph, demand: Demand, sets: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """Walk from each set, a row of flags, to the one with the most violated capacity cut.

    A step moves one junction across the border, as in simulated annealing. `noise` holds uniform
    random numbers, a row for each set. Returns which sets ended violated.
    """
    violated = np.zeros(len(sets), np.bool_)
    border, place = np.empty(len(graph.head), np.int64), np.empty(len(graph.head), np.int64)
    moved = np.empty(noise.shape[1], np.int64)
    for row in range(len(sets)):
        inside, draws = sets[row], noise[row]
        heat, rounding, appetite = 0.05 + 0.6 * draws[0], 0.5 * draws[1], 1 + draws[2] ** 3
        width, crossings, load = _survey(graph, demand, inside, border, place)
        best, moves, best_moves = _merit(width, crossings, load), 0, 0
        for draw in range(3, len(draws) - 1, 2):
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
                best, best_moves = _merit(width, crossings, load), moves
        for move in range(best_moves, moves):
            inside[moved[move]] = not inside[moved[move]]
        violated[row] = best > EMPTY
    return violated


@inline
def _vehicles(load: float) -> int:
    return math.ceil(load - 1e-9)


@inline
def _merit(width: int, crossings: float, load: float) -> float:
    """How far the cut is violated. Narrow borders are worth more, and keep the program sparse."""
    return max(2 * _vehicles(load) - crossings, 0.0) / math.sqrt(max(width, 1))


@step
def _survey(
    graph: Graph, demand: Demand, inside: np.ndarray, border: np.ndarray, place: np.ndarray
) -> tuple[int, float, float]:
    """List the arcs that leave the set. Returns their count and weight, and the set's load."""
    width, crossings, load = 0, 0.0, 0.0
    for junction in range(len(inside)):
        if inside[junction]:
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
