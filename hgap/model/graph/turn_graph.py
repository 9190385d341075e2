"""The network with its junctions split by approach, but only where a turn has a cost or a ban.

A *state* is an arc, with as much of the way to it as some rule needs remembered. The first states
are the arcs themselves. The others lie inside a listed manoeuvre of several turns.
"""

from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.model import limits
from hgap.model.base import BaseInstance
from hgap.model.caching import per_instance
from hgap.model.roads.profile import Profile
from hgap.model.roads.turn import BANNED
from hgap.model.roads.turning import Approach

Numbers = NDArray[np.int64]
_MOST_TURNS = 20_000_000


class TurnGraph(NamedTuple):
    """Nodes are the junctions by number, and then those that split junctions add."""

    arc: Numbers
    """The arc of each state. The next five arrays are by state too."""
    tail: Numbers
    head: Numbers
    is_open: NDArray[np.bool_]
    before: Numbers
    """The node of being about to drive it: its tail, unless that is split."""
    after: Numbers
    """The node of having driven it: its head, unless that is split."""
    home: Numbers
    """The node of stopping at each junction. A route sets off from the junction's own node."""
    turn_from: Numbers
    """The states of each allowed turn at a split junction."""
    turn_to: Numbers
    turn_cost: NDArray[np.float64]
    nodes: int
    further: tuple[Approach, ...]
    """The states that come after the arcs."""

    def under(self, instance: BaseInstance, profile: Profile) -> "TurnGraph":
        """For a vehicle that may not take some arcs and turns. Nodes keep their numbers."""
        if not (profile.barred or profile.turns):
            return self
        is_open = self.is_open & ~np.isin(self.arc, list(profile.barred))
        kept = is_open[self.turn_from] & is_open[self.turn_to]
        turning, arcs = instance.turning, 2 * len(instance.streets)
        last_vias = [instance.junctions.get(path[-2], -1) for path in profile.turns]
        for turn in np.flatnonzero(np.isin(self.head[self.turn_from], last_vias)).tolist():
            state, arc = int(self.turn_from[turn]), int(self.arc[self.turn_to[turn]])
            approach = turning.after(None, state) if state < arcs else self.further[state - arcs]
            kept[turn] &= not profile.bans(approach, turning.ends(arc)[1])
        return self._replace(
            is_open=is_open,
            turn_from=self.turn_from[kept],
            turn_to=self.turn_to[kept],
            turn_cost=self.turn_cost[kept],
        )

    def hub_edges(self, hubs: Numbers) -> tuple[Numbers, Numbers]:
        """The free moves at split depots and sites: to set off, to stop, and to stay."""
        split = np.unique(hubs[self.home[hubs] != hubs])
        is_arc = self.arc == np.arange(len(self.arc))
        leaving = self.is_open & is_arc & np.isin(self.tail, split)
        coming = self.is_open & np.isin(self.head, split)
        origins = self.tail[leaving], self.after[coming], split
        targets = self.before[leaving], self.home[self.head[coming]], self.home[split]
        return np.concatenate(origins), np.concatenate(targets)

    def edges(self, hubs: Numbers) -> tuple[Numbers, Numbers, Numbers]:
        """The origin and the target of each move, and the arc that it drives, or else -1."""
        hub_origins, hub_targets = self.hub_edges(hubs)
        origins = [self.before[self.is_open], self.after[self.turn_from], hub_origins]
        targets = [self.after[self.is_open], self.before[self.turn_to], hub_targets]
        arcs = [self.arc[self.is_open], np.full(len(self.turn_from) + len(hub_origins), -1)]
        return np.concatenate(origins), np.concatenate(targets), np.concatenate(arcs)


@per_instance
def turn_graph(instance: BaseInstance) -> TurnGraph:
    """Where turns are free everywhere, this is just the network."""
    return _split_at(instance, instance.turning.junctions)


@per_instance
def whole_turn_graph(instance: BaseInstance) -> TurnGraph:
    """The same states, with every junction split, for a search that has its own turn penalties."""
    if instance.turning.is_everywhere:
        return turn_graph(instance)
    return _split_at(instance, instance.junctions)


def _split_at(instance: BaseInstance, split: Iterable[str]) -> TurnGraph:
    number, streets = instance.junctions, instance.streets
    ends = np.array([(number[s.tail], number[s.head]) for s in streets], np.int64).reshape(-1, 2)
    is_open = np.array([(s.allows(True), s.allows(False)) for s in streets], bool).ravel()
    tail, head = ends.ravel(), ends[:, ::-1].ravel()
    is_split = np.zeros(len(number), bool)
    is_split[[number[junction] for junction in split if junction in number]] = True
    approaches = np.flatnonzero(is_open & is_split[head])
    exits = np.bincount(tail[is_open], minlength=len(number))
    limits.require_within(int(exits[head[approaches]].sum()), _MOST_TURNS, "possible turns")
    further, turn_from, turn_to, turn_cost = _turns(instance, approaches.tolist())

    arc = np.append(np.arange(len(tail)), [approach.arc for approach in further]).astype(np.int64)
    tail, head, nodes, placed = tail[arc], head[arc], len(number), []
    for junctions in (tail, head, np.arange(len(number))):
        splits = is_split[junctions]
        placed.append(np.where(splits, nodes + np.cumsum(splits) - 1, junctions))
        nodes += int(splits.sum())
    before, after, home = placed
    turns = np.array(turn_from, np.int64), np.array(turn_to, np.int64), np.array(turn_cost, float)
    return TurnGraph(arc, tail, head, is_open[arc], before, after, home, *turns, nodes, further)


def _turns(
    instance: BaseInstance, arcs: list[int]
) -> "tuple[tuple[Approach, ...], array[int], array[int], array[float]]":
    """The further states, and the allowed turns from these arcs and those states."""
    turning, first_further = instance.turning, 2 * len(instance.streets)
    further: dict[Approach, int] = {}
    waiting = [(arc, turning.after(None, arc)) for arc in arcs]
    turn_from, turn_to, turn_cost = array("q"), array("q"), array("d")
    for state, approach in waiting:
        for arc in turning.exits.get(approach.trail[-1], ()):
            if (cost := turning.cost(approach, arc)) == BANNED:
                continue
            target = arc
            if turning.memory > 2 and len((onward := turning.after(approach, arc)).trail) > 2:
                if onward not in further:
                    further[onward] = first_further + len(further)
                    waiting.append((further[onward], onward))
                target = further[onward]
            turn_from.append(state)
            turn_to.append(target)
            turn_cost.append(cost)
    return tuple(further), turn_from, turn_to, turn_cost
