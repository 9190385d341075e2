"""Restrictions as banned paths of junctions, and the cuts that such paths need."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from hgap.io.attributes.restrictions import Manoeuvre
from hgap.model.roads.turn import RestrictedTurn

Nodes = Sequence[int]


class BannedPaths:
    """The bans on some streets, each given as its nodes and whether it is one-way."""

    def __init__(
        self, streets: Sequence[tuple[Nodes, bool]], manoeuvres: Sequence[Manoeuvre]
    ) -> None:
        wanted = {node for manoeuvre in manoeuvres for node in manoeuvre.nodes[1:]}
        self._exits: dict[int, dict[int, Nodes]] = defaultdict(dict)
        self._entries: dict[tuple[int, int], Nodes] = {}
        for nodes, is_one_way in streets:
            if nodes[0] in wanted or nodes[-1] in wanted:
                for arc in (nodes,) if is_one_way else (nodes, nodes[::-1]):
                    self._exits[arc[0]][arc[1]] = self._entries[arc[-2], arc[-1]] = arc
        self._routes = [
            (route, manoeuvre.signs)
            for manoeuvre in manoeuvres
            for route in self._banned(manoeuvre)
        ]

    @property
    def turns(self) -> list[RestrictedTurn]:
        """One with no signs is banned for all."""
        paths = (
            ((route[0][0], *(arc[-1] for arc in route)), signs) for route, signs in self._routes
        )
        return [
            RestrictedTurn(tuple(map(str, path)), signs) for path, signs in dict.fromkeys(paths)
        ]

    def needed_cuts(self) -> set[int]:
        """The nodes at which to cut, so that each leg of a path stands for one street."""
        legs = {(arc[0], arc[-1]) for route, _ in self._routes for arc in route}
        rivals = defaultdict(list)
        for arc in self._entries.values():
            if (arc[0], arc[-1]) in legs:
                rivals[arc[0], arc[-1]].append(tuple(arc))
        cuts: set[int] = set()
        for (tail, head), arcs in rivals.items():
            # Both directions of a street must agree on the cut, and the straightest needs none.
            lines = sorted({min(arc, arc[::-1]) for arc in arcs}, key=lambda n: (len(n), n))
            if tail == head:
                cuts.update(n[len(n) * third // 3] for n in lines for third in (1, 2))
            else:
                cuts.update(nodes[len(nodes) // 2] for nodes in lines[1:])
        return cuts

    def _banned(self, manoeuvre: Manoeuvre) -> Iterator[list[Nodes]]:
        """Each run of arcs that is not allowed."""
        _, nodes, onward, is_only, _ = manoeuvre
        if not (entry := self._entries.get((nodes[0], nodes[1]))):
            return
        route = [entry]
        for node, following in pairwise(nodes[1:]):
            if node != route[-1][-1]:
                continue
            exits = self._exits[node]
            if is_only:
                yield from ([*route, arc] for step, arc in exits.items() if step != following)
            if following not in exits:
                return
            route = [*route, exits[following]]
        for step, arc in self._exits[nodes[-1]].items():
            if (step in onward) != is_only:
                yield [*route, arc]
