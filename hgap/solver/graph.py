"""The road network as a graph for shortest paths, with or without the cost of U-turns.

An *arc* is a street in one direction: 2 * street, plus 1 from head to tail.
"""

from typing import NamedTuple

import numpy as np

from hgap.model import limits
from hgap.solver.problem import Ints, Stops

NO_ARC = -1
_MOST_TURNS = 20_000_000


class Arcs(NamedTuple):
    """By arc, in junction numbers."""

    tail: Ints
    head: Ints
    cost: Ints
    allowed: Ints
    """The arcs that may be driven."""


class Graph(NamedTuple):
    """Edges in order of their first node, and the nodes that stand for each point."""

    first_edge: Stops
    origin: Stops
    target: Stops
    cost: Ints
    arc: Ints
    """What an edge drives along, if anything."""
    leave: Stops
    arrive: Stops


def junction_graph(arcs: Arcs, junctions: int, points: Ints) -> Graph:
    """Nodes and points are junctions."""
    arc = arcs.allowed
    return _sorted(junctions, arcs.tail[arc], arcs.head[arc], arcs.cost[arc], arc, points, points)


def turn_graph(arcs: Arcs, junctions: int, served: Ints, hubs: Ints, u_turn_cost: int) -> Graph:
    """Points are the served arcs, and then the hubs (depots and sites), where turning is free.

    An arc has a node for "about to drive it" and one for "just served it". A hub has one to
    arrive at and one to leave from.
    """
    count, arc = len(arcs.tail), arcs.allowed
    just_served, hub_end, hub_start = count, 2 * count, 2 * count + junctions
    before, after = _turns(arcs, junctions)
    is_u_turn = (before ^ 1 == after) & (arcs.tail[before] != arcs.head[before])
    turn = is_u_turn * u_turn_cost
    inward, outward = arc[np.isin(arcs.head[arc], hubs)], arc[np.isin(arcs.tail[arc], hubs)]
    groups: list[tuple[Ints, Ints, Ints | int, Ints | int]] = [
        (before, after, arcs.cost[before] + turn, before),
        (inward, hub_end + arcs.head[inward], arcs.cost[inward], inward),
        (just_served + before, after, turn, NO_ARC),
        (just_served + inward, hub_end + arcs.head[inward], 0, NO_ARC),
        (hub_start + arcs.tail[outward], outward, 0, NO_ARC),
        (hub_start + hubs, hub_end + hubs, 0, NO_ARC),
    ]
    origin, target, cost, driven = np.hstack([np.broadcast_arrays(*group) for group in groups])
    leave = np.concatenate([just_served + served, hub_start + hubs])
    arrive = np.concatenate([served, hub_end + hubs])
    return _sorted(hub_start + junctions, origin, target, cost, driven, leave, arrive)


def reverse(graph: Graph) -> Graph:
    """The graph whose paths from a point are this one's paths to it."""
    nodes = len(graph.first_edge) - 1
    return _sorted(
        nodes, graph.target, graph.origin, graph.cost, graph.arc, graph.arrive, graph.leave
    )


def _turns(arcs: Arcs, junctions: int) -> tuple[Ints, Ints]:
    """Every pair of an arc and one that can follow it."""
    arc = arcs.allowed
    by_tail = arc[np.argsort(arcs.tail[arc], kind="stable")]
    degree = np.bincount(arcs.tail[arc], minlength=junctions)
    exits = degree[arcs.head[arc]]
    limits.require_within(int(exits.sum()), _MOST_TURNS, "possible turns")
    first_exit = (np.cumsum(degree) - degree)[arcs.head[arc]]
    offset = np.repeat(first_exit - (np.cumsum(exits) - exits), exits)
    return np.repeat(arc, exits), by_tail[offset + np.arange(exits.sum())]


def _sorted(
    nodes: int,
    origin: Ints | Stops,
    target: Ints | Stops,
    cost: Ints,
    arc: Ints,
    leave: Ints | Stops,
    arrive: Ints | Stops,
) -> Graph:
    order = np.argsort(origin, kind="stable")
    first_edge = np.searchsorted(origin[order], np.arange(nodes + 1))
    return Graph(
        first_edge.astype(np.uint32),
        origin[order].astype(np.uint32),
        target[order].astype(np.uint32),
        cost[order],
        arc[order],
        leave.astype(np.uint32),
        arrive.astype(np.uint32),
    )
