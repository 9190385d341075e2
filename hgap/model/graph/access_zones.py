"""Zones of streets that are open "except for access", and the ways through them that are needed.

A deadhead may leave the zone in which it starts, and enter the one in which it ends. It crosses a
zone only by a *gateway*: the way to work, or to a depot or a site, that has no other.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from hgap.model.base import BaseInstance
from hgap.model.caching import per_instance
from hgap.model.costing import drive_durations
from hgap.model.fleet.vehicle_type import PLAIN_VEHICLE
from hgap.model.graph.reach import link_matrix, point_states, reached_from, servable_by, trips_of
from hgap.model.graph.turn_graph import Numbers, turn_graph
from hgap.model.roads.profile import Profile


class Zones(NamedTuple):
    gateways: frozenset[int] = frozenset()
    """Arcs."""
    hubs: frozenset[str] = frozenset()
    """The depots, ends and sites that lie inside a zone, and not on its edge."""


class _Edges(NamedTuple):
    origin: Numbers
    target: Numbers
    arc: Numbers
    is_inside: NDArray[np.bool_]
    weight: NDArray[np.float64]
    nodes: int


def zones(instance: BaseInstance, profile: Profile) -> Zones:
    """What the vehicles of a profile need of its zones."""
    known = _known(instance)
    if profile not in known:
        known[profile] = _zones(instance, profile) if profile.for_access else Zones()
    return known[profile]


@per_instance
def _known(_: BaseInstance) -> dict[Profile, Zones]:
    return {}


def _zones(instance: BaseInstance, profile: Profile) -> Zones:
    graph, trips = turn_graph(instance).under(instance, profile), trips_of(instance, profile)
    sites = {instance.junctions[site] for site in instance.sites}
    starts = sorted(sites | {depot for depot, _ in trips})
    ends = sorted(sites | {end for _, end in trips if end is not None})
    is_inside = np.isin(graph.arc, list(profile.for_access))
    is_public = graph.is_open & ~is_inside
    inner = np.setdiff1d([*starts, *ends], [graph.tail[is_public], graph.head[is_public]])

    origin, target, arc = graph.edges(np.array([*starts, *ends], np.int64))
    speed = instance.fleet.speeds_of(PLAIN_VEHICLE).drive_speed
    costs = np.append(drive_durations(instance, speed), 0)[arc]
    is_crossing = np.isin(arc, list(profile.for_access))
    # The shortest way through a zone counts first, and then the shortest way in all.
    weight = (costs + 1e-3) * np.where(is_crossing, 1e6, 1)
    onward = _Edges(origin, target, arc, is_crossing, weight, graph.nodes)
    work = np.array(instance.passes)[graph.arc >> 1] > 0
    for point, visits in enumerate(instance.item_passes[len(instance.streets) :]):
        work[point_states(instance, point)] |= visits > 0
    work &= servable_by(instance, profile)
    gateways: set[int] = set()
    for edges, hubs, sources, states, others, other_nodes in (
        (onward, starts, starts, graph.before, ends, graph.home[ends]),
        (
            onward._replace(origin=target, target=origin),
            ends,
            graph.home[ends],
            graph.after,
            [],
            [],
        ),
    ):
        goals = np.append(states[work], other_nodes).astype(np.int64)
        are_inside = np.append(is_inside[work], np.isin(others, inner))
        for hub, source in zip(hubs, sources, strict=True):
            gateways |= _gateways(edges, int(source), hub in inner, goals, are_inside)
    names = list(instance.junctions)
    return Zones(frozenset(gateways), frozenset(names[hub] for hub in inner.tolist()))


def _gateways(
    edges: _Edges, source: int, starts_inside: bool, goals: Numbers, are_inside: NDArray[np.bool_]
) -> set[int]:
    """The arcs of zones that the ways from a node to the goals must cross."""
    reached = np.arange(edges.nodes) == source
    within = edges.is_inside | (edges.arc < 0)
    reached = _spread(edges, within, reached) if starts_inside else reached
    public = _spread(edges, ~edges.is_inside, reached)
    is_lacking = ~np.where(are_inside, _spread(edges, within, public)[goals], public[goals])
    if not is_lacking.any():
        return set()
    # A sparse matrix would add parallel edges up.
    order = np.argsort(edges.weight, kind="stable")
    pairs = edges.origin[order] * edges.nodes + edges.target[order]
    pairs, firsts = np.unique(pairs, return_index=True)
    best, shape = order[firsts], (edges.nodes, edges.nodes)
    links = sparse.csr_array((edges.weight[best], (edges.origin[best], edges.target[best])), shape)
    _, before = csgraph.dijkstra(links, indices=source, return_predecessors=True)
    gateways, seen = set(), set()
    for node, is_entering in zip(goals[is_lacking], are_inside[is_lacking], strict=True):
        while before[node] >= 0 and (node, is_entering) not in seen:
            seen.add((node, is_entering))
            edge = best[np.searchsorted(pairs, int(before[node]) * edges.nodes + int(node))]
            node, is_entering = before[node], is_entering and within[edge]
            if edges.is_inside[edge] and not is_entering:
                gateways.add(int(edges.arc[edge]))
    return gateways


def _spread(
    edges: _Edges, usable: NDArray[np.bool_], starts: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """The nodes that some of the edges lead to from any of the starts."""
    firsts, root = np.flatnonzero(starts), edges.nodes
    origins = np.append(edges.origin[usable], np.full(len(firsts), root))
    links = link_matrix(origins, np.append(edges.target[usable], firsts), root + 1)
    return reached_from(links, root)[:root]
