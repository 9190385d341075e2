"""The quickest ways from where a vehicle is: home, and to the work."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from hgap.model import Instance, Move, VehicleType
from hgap.model.costing import costing
from hgap.model.fleet.departure import Departure
from hgap.model.graph.reach import end_of
from hgap.model.graph.turn_graph import turn_graph

_FOR_ACCESS = 1e6
"""Such streets are driven only where there is no other way, so they count for this much more."""
_HAIR = 1e-9
"""A sparse matrix has no edges of no length."""


class Ways:
    """For the vehicles of one type, wherever they are."""

    def __init__(self, instance: Instance, vehicle: VehicleType) -> None:
        self._instance, self._end = instance, end_of(instance, vehicle)
        profile = instance.profiles[vehicle]
        self._graph = graph = turn_graph(instance).under(instance, profile)
        origin, target, arc = graph.edges(np.arange(len(instance.junctions)))
        durations = np.append(costing(instance, vehicle).drive_durations, 0)[arc] + _HAIR
        driven = np.count_nonzero(graph.is_open)
        durations[driven : driven + len(graph.turn_cost)] += graph.turn_cost
        weights = durations * np.where(np.isin(arc, list(profile.for_access)), _FOR_ACCESS, 1)
        # A sparse matrix would add parallel edges up.
        order = np.argsort(weights, kind="stable")
        self._pairs, firsts = np.unique((origin * graph.nodes + target)[order], return_index=True)
        best, shape = order[firsts], (graph.nodes, graph.nodes)
        self._arcs, edges = arc[best], (origin[best], target[best])
        self._durations = sparse.csr_array((durations[best], edges), shape)
        self._weights = sparse.csr_array((weights[best], edges), shape)
        self._tree = cache(self._tree_from)

    def soonest(self, departure: Departure) -> NDArray[np.float64]:
        """When it could be at each junction, by number."""
        times = csgraph.dijkstra(self._durations, indices=self._node(departure))
        soonest: NDArray[np.float64] = times[self._graph.home].round(6) + departure.time
        return soonest

    def home(self, departure: Departure) -> Iterator[list[Move]]:
        """The way to its end. A vehicle that must unload has one by each site that it can reach."""
        instance, start = self._instance, self._node(departure)
        if not (instance.sites and departure.is_loaded):
            if (way := self._way(start, self._end)) is not None:
                yield way
            return
        for site in (instance.junctions[site] for site in instance.sites):
            there, back = self._way(start, site), self._way(site, self._end)
            if there is not None and back is not None:
                yield [*there, Move("unload"), *back]

    def _node(self, departure: Departure) -> int:
        arc = departure.arc
        if arc is None or not self._graph.is_open[arc]:
            return self._instance.junctions[departure.junction]
        return int(self._graph.after[arc])

    def _tree_from(self, node: int) -> NDArray[np.int32]:
        before: NDArray[np.int32]
        _, before = csgraph.dijkstra(self._weights, indices=node, return_predecessors=True)
        return before

    def _way(self, start: int, junction: int | None) -> list[Move] | None:
        if junction is None:
            return []
        before, node, moves = self._tree(start), int(self._graph.home[junction]), []
        while node != start:
            if (last := int(before[node])) < 0:
                return None
            arc = int(self._arcs[np.searchsorted(self._pairs, last * self._graph.nodes + node)])
            if arc >= 0:
                moves.append(Move("deadhead", arc >> 1, not arc & 1))
            node = last
        return moves[::-1]
