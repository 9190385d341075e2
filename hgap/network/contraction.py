"""Build a contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008).

Nodes are taken out one by one, the least important first. Where that would lengthen a shortest
path, a shortcut takes its place. Every shortest path then has a twin that first goes up in
importance and then down, which `hierarchy` makes use of.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit import inline, kernel, step
from hgap.jit.arrays import UNLIMITED, Flags, Ints, signed, unsigned
from hgap.network.graph import Graph
from hgap.network.heap import MOST_COST, NODE_BITS, NODE_MASK, pop, push

_MOST_SETTLED = 1000
"""By one search for witnesses. Giving up costs a needless shortcut, and never a wrong answer."""
_SETTLED_TO_WEIGH = 40
"""The same, where only a node's weight is wanted."""
_LEVEL_WEIGHT = 5
"""Spreads contraction over the network. A shortcut for each edge removed weighs 100."""
_MOST_PAIRS = 100_000
"""Of edges in and out of one node. No road network comes near."""
_BEATEN = -1
_HEAP = 4 * _MOST_PAIRS
_WORK_A_CALL = 5_000_000
_MOST_WORK_AN_EDGE = 30_000
_QUEUED, _DONE, _FILLED, _WORK, _WEIGHED = range(5)
_GOING_ON, _POOL_FULL, _TOO_DENSE = range(3)


class Lists(NamedTuple):
    """List 2v holds the edges out of node v, and 2v + 1 those into it, all in one pool."""

    start: Ints
    size: Ints
    room: Ints
    other: NDArray[np.uint32]
    cost: Ints


class _Work(NamedTuple):
    rank: Ints
    level: Ints
    queue: Ints
    counts: Ints
    label: Ints
    reached: Ints
    heap: Ints
    to_beat: Ints
    """By node: the cost of the way to it through the node at hand."""
    shortcuts: Ints
    """Rows of origin, target and cost."""
    low_bits: int
    most_cost: int


class NoHierarchy(Exception):
    """The network is so unlike roads that its shortcuts would never end."""


def contract(graph: Graph, halt: Flags) -> tuple[Lists, Ints] | None:
    """Each node's edges to and from more important ones, and its rank. None if halted."""
    nodes = len(graph.first_edge) - 1
    lists = _lists(graph, nodes)
    work = _Work(
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int64),
        np.zeros(nodes + 2, np.int64),
        np.array([0, 0, lists.room.sum(), 0, 0]),
        np.full(nodes, UNLIMITED),
        np.zeros(nodes + 1, np.int64),
        np.zeros(_HEAP + 2, np.int64),
        np.full(nodes, _BEATEN),
        np.zeros((_MOST_PAIRS, 3), np.int64),
        graph.low_bits,
        min(MOST_COST << graph.low_bits, UNLIMITED) - 1,
    )
    while work.counts[_DONE] < nodes:
        if halt[0]:
            return None
        status = _go_on(lists, work)
        if status == _TOO_DENSE or work.counts[_WORK] > _MOST_WORK_AN_EDGE * len(graph.cost):
            raise NoHierarchy
        if status == _POOL_FULL:
            more = (0, len(lists.other))
            lists = lists._replace(other=np.pad(lists.other, more), cost=np.pad(lists.cost, more))
    return lists, work.rank


def _lists(graph: Graph, nodes: int) -> Lists:
    """The graph's edges, without loops, and with the cheapest of each set of parallel ones."""
    order = np.lexsort((graph.cost, graph.target, graph.origin))
    origin, target = graph.origin[order].astype(np.int64), graph.target[order].astype(np.int64)
    is_kept = (origin != target) & (np.diff(origin * nodes + target, prepend=-1) != 0)
    origin, target, cost = origin[is_kept], target[is_kept], graph.cost[order][is_kept]
    owner = np.append(2 * origin, 2 * target + 1)
    order, size = np.argsort(owner, kind="stable"), np.bincount(owner, minlength=2 * nodes)
    spare = np.zeros(len(owner) + 1, np.int64)
    other = np.append(np.append(target, origin)[order], spare).astype(np.uint32)
    costs = np.append(np.tile(cost, 2)[order], spare)
    return Lists(np.cumsum(size) - size, size, size.copy(), other, costs)


@kernel
def _go_on(lists: Lists, work: _Work) -> int:
    """Do some milliseconds of work: weigh each node once, and then contract the lightest."""
    counts, until = work.counts, work.counts[_WORK] + _WORK_A_CALL
    while counts[_DONE] < len(work.rank) and counts[_WORK] < until:
        is_weighing = counts[_WEIGHED] < len(work.rank)
        if is_weighing:
            node = counts[_WEIGHED]
            counts[_WEIGHED] += 1
        else:
            node = pop(work.queue, counts[_QUEUED]) & NODE_MASK
            counts[_QUEUED] -= 1
        added = _find_shortcuts(lists, work, node, _SETTLED_TO_WEIGH)
        removed = lists.size[2 * node] + lists.size[2 * node + 1]
        # A weight may have risen since it was queued, so it is taken afresh.
        key = (
            _LEVEL_WEIGHT * work.level[node] + 100 * added // max(1, removed)
        ) << NODE_BITS | node
        waits = is_weighing or (counts[_QUEUED] > 0 and key > work.queue[1])
        if not waits and added > _MOST_PAIRS:
            return _TOO_DENSE
        is_full = not waits and counts[_FILLED] + _most_growth(lists, node) > len(lists.other)
        if waits or is_full:
            push(work.queue, counts[_QUEUED], key)
            counts[_QUEUED] += 1
            if is_full:
                return _POOL_FULL
        else:
            _take_out(lists, work, node, _find_shortcuts(lists, work, node, _MOST_SETTLED))
    return _GOING_ON


@step
def _find_shortcuts(lists: Lists, work: _Work, node: int, most_settled: int) -> int:
    """Write down the shortcuts that taking a node out would need, and count them."""
    pairs = lists.size[2 * node] * lists.size[2 * node + 1]
    work.counts[_WORK] += 10
    if pairs > _MOST_PAIRS:
        return int(pairs)
    added = 0
    for edge in _edges(lists, 2 * node + 1):
        origin, into = lists.other[edge], lists.cost[edge]
        for out in _edges(lists, 2 * node):
            work.to_beat[lists.other[out]] = min(into + lists.cost[out], work.most_cost)
        work.to_beat[origin] = _BEATEN
        _seek_witnesses(lists, work, origin, node, most_settled)
        for out in _edges(lists, 2 * node):
            target = lists.other[out]
            if work.to_beat[target] != _BEATEN:
                work.shortcuts[added, 0], work.shortcuts[added, 1] = origin, target
                work.shortcuts[added, 2], work.to_beat[target] = work.to_beat[target], _BEATEN
                added += 1
    return added


@inline
def _seek_witnesses(lists: Lists, work: _Work, source: int, node: int, most_settled: int) -> None:
    """Strike off each neighbour of a node to which a way round the node is no dearer."""
    label, most, bits = work.label, _dearest_left(lists, work, node), work.low_bits
    label[source], work.reached[0], work.heap[1] = 0, source, source
    label[node], work.reached[1] = 0, node
    reached, size, settled, scanned = 2, 1, 0, 0
    while size and settled < most_settled and work.heap[1] >> NODE_BITS <= most >> bits:
        key = pop(work.heap, size)
        size -= 1
        nearest, cost = key & NODE_MASK, label[key & NODE_MASK]
        if key >> NODE_BITS > cost >> bits:
            continue
        settled, scanned = settled + 1, scanned + lists.size[2 * nearest]
        for edge in _edges(lists, 2 * nearest):
            target, onward = lists.other[edge], cost + lists.cost[edge]
            if onward < label[target] and onward <= most and size < _HEAP:
                work.reached[reached] = target
                reached += label[target] == UNLIMITED
                label[target] = onward
                push(work.heap, size, onward >> bits << NODE_BITS | target)
                size += 1
                if onward <= work.to_beat[target]:
                    was_dearest = work.to_beat[target] == most
                    work.to_beat[target] = _BEATEN
                    most = _dearest_left(lists, work, node) if was_dearest else most
    for i in range(reached):
        label[work.reached[i]] = UNLIMITED
    work.counts[_WORK] += scanned + settled


@inline
def _dearest_left(lists: Lists, work: _Work, node: int) -> int:
    dearest = _BEATEN
    for out in _edges(lists, 2 * node):
        dearest = max(dearest, work.to_beat[lists.other[out]])
    return dearest


@step
def _take_out(lists: Lists, work: _Work, node: int, added: int) -> None:
    """The node keeps its own lists, which from now on lead only to more important nodes."""
    for side in range(2):
        for edge in _edges(lists, 2 * node + side):
            other = signed(lists.other[edge])
            work.level[other] = max(work.level[other], work.level[node] + 1)
            theirs = 2 * other + 1 - side
            place, last = _place(lists, theirs, node), lists.start[theirs] + lists.size[theirs] - 1
            lists.other[place], lists.cost[place] = lists.other[last], lists.cost[last]
            lists.size[theirs] -= 1
    for i in range(added):
        origin, target, cost = work.shortcuts[i, 0], work.shortcuts[i, 1], work.shortcuts[i, 2]
        _join(lists, work, 2 * origin, target, cost)
        _join(lists, work, 2 * target + 1, origin, cost)
    work.rank[node] = work.counts[_DONE]
    work.counts[_DONE] += 1


@step
def _join(lists: Lists, work: _Work, which: int, other: int, cost: int) -> None:
    place = _place(lists, which, other)
    if place < lists.start[which] + lists.size[which]:
        lists.cost[place] = min(lists.cost[place], cost)
        return
    if lists.size[which] == lists.room[which]:
        old, new = lists.start[which], work.counts[_FILLED]
        for i in range(lists.size[which]):
            lists.other[new + i], lists.cost[new + i] = lists.other[old + i], lists.cost[old + i]
        lists.start[which], lists.room[which] = new, 2 * lists.size[which] + 2
        work.counts[_FILLED] += lists.room[which]
    place = lists.start[which] + lists.size[which]
    lists.other[place], lists.cost[place] = other, cost
    lists.size[which] += 1


@step
def _most_growth(lists: Lists, node: int) -> int:
    """The room that its neighbours' lists may take as they move, doubling each time."""
    growth = 0
    for side in range(2):
        for edge in _edges(lists, 2 * node + side):
            size = lists.size[2 * signed(lists.other[edge]) + 1 - side]
            growth += 4 * (size + lists.size[2 * node + 1 - side] + 1)
    return growth


@inline
def _place(lists: Lists, which: int, other: int) -> int:
    """Where a list has its edge to another node, or else where the list ends."""
    place, end = lists.start[which], lists.start[which] + lists.size[which]
    while place < end and lists.other[place] != other:
        place += 1
    return int(place)


@inline
def _edges(lists: Lists, which: int) -> range:
    return range(unsigned(lists.start[which]), unsigned(lists.start[which] + lists.size[which]))
