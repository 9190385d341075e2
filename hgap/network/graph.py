"""The road network as a graph for shortest paths, with its junctions split where turns matter.

An *arc* is a street in one direction: 2 * street, plus 1 from head to tail.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Flags, Indexes, Ints
from hgap.model import limits
from hgap.model.graph.turn_graph import TurnGraph
from hgap.network.heap import MOST_NODES, dropped_bits

NO_ARC = -1
ALONG, AFTER, AT_JUNCTION, SETTING_OFF = range(4)


class Spots(NamedTuple):
    """Where work is done: ALONG a state of the turn graph, or standing AFTER it, AT_JUNCTION where
    turns are free, or before SETTING_OFF from a depot or a site where they are not.
    """

    kind: Ints
    place: Ints
    """A state for the first two kinds, and a junction for the others."""
    rank: Ints
    """Spots AFTER one state are met in this order, unless it is driven again."""


class Arcs(NamedTuple):
    """By arc, in junction numbers."""

    tail: Ints
    head: Ints
    cost: Ints


class Graph(NamedTuple):
    """Edges in order of their first node, and the nodes that stand for each location."""

    first_edge: Indexes
    origin: Indexes
    target: Indexes
    cost: Ints
    arc: Ints
    """What an edge drives along, if anything."""
    leave: Indexes
    arrive: Indexes
    low_bits: int
    """How many bits of a path's cost do not fit a heap's key."""


class AccessZones(NamedTuple):
    """The arcs that are open "except for access". See `hgap.model.graph.access_zones`."""

    for_any: Collection[int]
    """For any vehicle of the fleet, since all must have the same locations."""
    arcs: Collection[int]
    gateways: Collection[int]
    hubs: Collection[int]
    """Junctions, by number."""


def road_graph(
    turns: TurnGraph,
    arc_costs: Ints,
    turn_costs: Ints,
    spots: Spots,
    hubs: Ints,
    zones: AccessZones,
) -> tuple[Graph, Indexes, Indexes]:
    """The graph, and the entry and exit location of each spot and then of each hub.

    A location is a junction, but at a split junction or in an access zone it is a spot.
    Hubs are the depots and the sites.
    """
    arc, before, after, junctions = turns.arc, turns.before, turns.after, len(turns.home)
    cost, start, end = arc_costs[arc], turns.turn_from, turns.turn_to
    kind, place, rank = spots
    calls, states = np.append(hubs, place[kind == AT_JUNCTION]), place * (kind < AT_JUNCTION)
    # An edge into a split junction takes in the turn there, which halves a search.
    may_end = (after == turns.head) | np.isin(turns.head, calls)
    may_end[place[kind == AFTER]] = True
    whole, resumed = np.flatnonzero(turns.is_open & may_end), np.isin(start, place[kind == ALONG])
    # The spots after a state are a chain of further nodes, whose last goes on as the state does.
    pairs = np.column_stack([place, rank])[kind == AFTER]
    halts, numbers = np.unique(pairs, axis=0, return_inverse=True)
    owners, chain, last = halts[:, 0], turns.nodes + np.arange(len(halts)), np.full(len(arc), -1)
    limits.require_within(turns.nodes + len(chain), MOST_NODES, "junctions and approaches to them")
    np.maximum.at(last, owners, chain)
    onward, at_hubs = last[start] >= 0, (last >= 0) & np.isin(turns.head, calls)
    groups: list[tuple[Ints, Ints, Ints | int, Ints | int]] = [
        (before[whole], after[whole], cost[whole], arc[whole]),
        (before[start], before[end], cost[start] + turn_costs, arc[start]),
        (after[start[resumed]], before[end[resumed]], turn_costs[resumed], NO_ARC),
        (*turns.hub_edges(calls), 0, NO_ARC),
        (np.where(np.diff(owners, prepend=-1), after[owners], chain - 1), chain, 0, NO_ARC),
        (last[start[onward]], before[end[onward]], turn_costs[onward], NO_ARC),
        (last[at_hubs], turns.home[turns.head[at_hubs]], 0, NO_ARC),
    ]
    origin, target, costs, driven = np.hstack([np.broadcast_arrays(*group) for group in groups])

    is_apart = np.isin(arc[states], list(zones.for_any))
    # Every location that there could be is numbered first: those of each kind, after the junctions.
    firsts = np.array([junctions, 2 * junctions + len(arc), 0, junctions + len(arc)])
    own_places = firsts[kind] + place
    own_places[kind == AFTER] = firsts[AFTER] + numbers.ravel()

    def places(nodes: Ints) -> Ints:
        is_junction = (kind == ALONG) & ~is_apart & (nodes < junctions)
        return np.append(np.where(is_junction, nodes, own_places), hubs)

    used, locations = np.unique(
        [places(before[states]), places(after[states])], return_inverse=True
    )
    entry, exit_ = locations.astype(np.uint32).reshape(2, -1)
    own = np.arange(junctions)
    leave = np.concatenate([own, after, own, chain])[used]
    arrive = np.concatenate([turns.home, before, own, chain])[used]
    graph = _sorted(turns.nodes + len(chain), origin, target, costs, driven, leave, arrive)
    if zones.arcs:
        are_hubs = np.isin(np.arange(junctions), list(zones.hubs))
        in_zones = np.isin(arc, list(zones.arcs))
        is_inside = np.concatenate([are_hubs, in_zones, are_hubs, in_zones[owners]])[used]
        graph = _with_no_way_through(graph, zones, is_inside)
    return graph, entry, exit_


def _with_no_way_through(graph: Graph, zones: AccessZones, is_inside: Flags) -> Graph:
    """Zones are there twice: for leaving them, and for entering them. `is_inside` is by location.

    A path can step from the first to the public streets, and from those to the second, not back.
    """
    nodes, origin, target = len(graph.first_edge) - 1, graph.origin, graph.target
    is_within = np.isin(graph.arc, list(zones.arcs))
    ends = origin[is_within], target[is_within], graph.leave[is_inside], graph.arrive[is_inside]
    inner = np.unique(np.concatenate(ends)).astype(np.int64)
    limits.require_within(nodes + 2 * len(inner), MOST_NODES, "junctions and approaches to them")
    leaving, entering = np.full((2, nodes), -1)
    leaving[inner], entering[inner] = nodes + np.arange(2 * len(inner)).reshape(2, -1)
    is_public = ~is_within | np.isin(graph.arc, list(zones.gateways))
    is_within |= (graph.arc == NO_ARC) & (leaving[origin] >= 0) & (leaving[target] >= 0)
    layers = (np.arange(nodes), is_public), (leaving, is_within), (entering, is_within)
    groups: list[tuple[Ints, Ints, Ints | int, Ints | int]] = [
        *(
            (at[origin[kept]], at[target[kept]], graph.cost[kept], graph.arc[kept])
            for at, kept in layers
        ),
        (leaving[inner], inner, 0, NO_ARC),
        (inner, entering[inner], 0, NO_ARC),
    ]
    origins, targets, costs, driven = np.hstack([np.broadcast_arrays(*group) for group in groups])
    leave = np.where(is_inside, leaving[graph.leave], graph.leave)
    arrive = np.where(is_inside, entering[graph.arrive], graph.arrive)
    return _sorted(nodes + 2 * len(inner), origins, targets, costs, driven, leave, arrive)


def reverse(graph: Graph) -> Graph:
    """The graph whose paths from a location are this one's paths to it."""
    nodes = len(graph.first_edge) - 1
    return _sorted(
        nodes, graph.target, graph.origin, graph.cost, graph.arc, graph.arrive, graph.leave
    )


def _sorted(
    nodes: int,
    origin: Ints | Indexes,
    target: Ints | Indexes,
    cost: Ints,
    arc: Ints,
    leave: Ints | Indexes,
    arrive: Ints | Indexes,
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
        dropped_bits(cost),
    )
