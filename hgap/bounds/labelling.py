"""Bidirectional labelling for the cheapest ng-routes, on the streets themselves.

A label is a walk from home. Its memory is a bit set of tasks that it has served and may not serve
again. One label dominates another at its junction if it has no more load, cost or memory.
"""

import math
from typing import NamedTuple

from hgap.jit import inline, kernel
from hgap.jit.arrays import Floats, Ints, signed, unsigned
from hgap.network.heap import NODE_BITS, NODE_MASK, pop, push

KEY_SCALE = 2.0**26
"""Costs are whole multiples of its inverse, so that their sums are exact and ties are ties."""


class Arcs(NamedTuple):
    """Junction j is left by the arcs from first[j] to first[j + 1]."""

    first: Ints
    head: Ints
    item: Ints
    """The task that the arc serves, or the number of tasks plus the link that it deadheads."""
    load: Ints
    barred_by: Ints
    keeps: Ints
    adds: Ints
    """Three masks of a memory."""


class Labels(NamedTuple):
    junction: Ints
    load: Ints
    cost: Floats
    memory: Ints
    parent: Ints
    item: Ints
    settled: Ints
    """Those that nothing dominated, by rising load."""


class Fronts(NamedTuple):
    """A row for each junction, of the labels so far that no other beats in cost and memory."""

    size: Ints
    cost: Floats
    memory: Ints
    label: Ints


class Joins(NamedTuple):
    """For each task, the cheapest route whose forward half ends by serving it."""

    cost: Floats
    forward: Ints
    backward: Ints


@kernel
def extend(
    arcs: Arcs,
    costs: Floats,
    home: Ints,
    capacity: int,
    labels: Labels,
    fronts: Fronts,
    queue: Ints,
    ignored: int,
) -> int:
    """Find the walks up to the task that takes them past half the capacity.

    `costs` is by item, and `queue` has three rows of scratch. Dominance overlooks the `ignored`
    bits of memory, which is quick but may miss routes. Returns how many labels were settled,
    or -1 if there was no room.
    """
    heap, waiting, following = queue[0], queue[1], queue[2]
    for load in range(capacity + 1):
        waiting[load] = -1
    _clear(fronts)
    made = settled = 0
    for junction in home:
        _write(labels, made, junction, 0, 0.0, 0, -1, -1)
        following[made], waiting[0] = waiting[0], made
        made += 1
    for load in range(capacity + 1):
        size, label = 0, waiting[load]
        while label >= 0:
            push(heap, size, _key(labels.cost[label], label))
            size, label = size + 1, following[label]
        while size:
            label = pop(heap, size) & NODE_MASK
            size -= 1
            junction, cost, memory = (
                labels.junction[label],
                labels.cost[label],
                labels.memory[label],
            )
            if _is_dominated(fronts, junction, cost, memory | ignored):
                continue
            if made + len(arcs.head) >= len(labels.cost) or not _enter(
                fronts, labels, label, ignored
            ):
                return -1
            labels.settled[settled] = label
            settled += 1
            if load > capacity // 2:
                continue
            for arc in range(unsigned(arcs.first[junction]), unsigned(arcs.first[junction + 1])):
                new_load, new_cost = load + arcs.load[arc], cost + costs[arcs.item[arc]]
                new_memory, head = memory & arcs.keeps[arc] | arcs.adds[arc], arcs.head[arc]
                if new_load > capacity or memory & arcs.barred_by[arc]:
                    continue
                if _is_dominated(fronts, head, new_cost, new_memory | ignored):
                    continue
                _write(labels, made, head, new_load, new_cost, new_memory, label, arcs.item[arc])
                if new_load == load:
                    push(heap, size, _key(new_cost, made))
                    size += 1
                else:
                    following[made], waiting[new_load] = waiting[new_load], made
                made += 1
    return settled


@kernel
def join(
    forward: Labels,
    forward_count: int,
    backward: Labels,
    backward_count: int,
    capacity: int,
    fronts: Fronts,
    joins: Joins,
) -> None:
    """Complete each forward label that has just served, by the cheapest backward one that fits."""
    _clear(fronts)
    for task in range(len(joins.cost)):
        joins.cost[task] = math.inf
    entered = 0
    for place in range(forward_count - 1, -1, -1):
        label = forward.settled[place]
        task, junction = forward.item[label], unsigned(forward.junction[label])
        if not 0 <= task < len(joins.cost):
            continue
        room = min(capacity - forward.load[label], capacity // 2)
        while entered < backward_count and backward.load[backward.settled[entered]] <= room:
            _enter(fronts, backward, backward.settled[entered], 0)
            entered += 1
        for slot in range(unsigned(fronts.size[junction])):
            cost = forward.cost[label] + fronts.cost[junction, slot]
            if (
                cost < joins.cost[task]
                and not forward.memory[label] & fronts.memory[junction, slot]
            ):
                joins.cost[task], joins.forward[task] = cost, label
                joins.backward[task] = fronts.label[junction, slot]


@kernel
def trace(forward: Labels, start: int, backward: Labels, end: int, steps: Ints) -> int:
    """Write a joined route's steps: a row of items, and one of the junctions that they lead to.

    Returns their number.
    """
    count, label = 0, start
    while forward.parent[label] >= 0:
        count, label = count + 1, forward.parent[label]
    label = start
    for place in range(count - 1, -1, -1):
        steps[0, place], steps[1, place] = forward.item[label], forward.junction[label]
        label = forward.parent[label]
    label = end
    while backward.parent[label] >= 0:
        steps[0, count] = backward.item[label]
        label = backward.parent[label]
        steps[1, count] = backward.junction[label]
        count += 1
    return count


@inline
def _key(cost: float, label: int) -> int:
    return signed(cost * KEY_SCALE) << NODE_BITS | label


@inline
def _clear(fronts: Fronts) -> None:
    for junction in range(len(fronts.size)):
        fronts.size[junction] = 0


@inline
def _write(
    labels: Labels,
    label: int,
    junction: int,
    load: int,
    cost: float,
    memory: int,
    parent: int,
    item: int,
) -> None:
    at = unsigned(label)
    labels.junction[at], labels.load[at], labels.cost[at] = junction, load, cost
    labels.memory[at], labels.parent[at], labels.item[at] = memory, parent, item


@inline
def _is_dominated(fronts: Fronts, junction: int, cost: float, memory: int) -> bool:
    """Labels are settled by rising load, so none in a front has more."""
    row = unsigned(junction)
    # The newest labels are the cheapest, and so the likeliest to dominate.
    for place in range(fronts.size[row] - 1, -1, -1):
        slot = unsigned(place)
        if (fronts.cost[row, slot] <= cost) & (fronts.memory[row, slot] & ~memory == 0):
            return True
    return False


@inline
def _enter(fronts: Fronts, labels: Labels, label: int, ignored: int) -> bool:
    """Put a label in its junction's front, in the place of those it beats. False if it is full."""
    row, cost, memory = unsigned(labels.junction[label]), labels.cost[label], labels.memory[label]
    kept = unsigned(0)
    for slot in range(unsigned(fronts.size[row])):
        other_cost, other_memory = fronts.cost[row, slot], fronts.memory[row, slot]
        fronts.cost[row, kept], fronts.memory[row, kept] = other_cost, other_memory
        fronts.label[row, kept] = fronts.label[row, slot]
        kept += unsigned((other_cost < cost) | (memory & ~(other_memory | ignored) != 0))
    if kept == unsigned(fronts.cost.shape[1]):
        return False
    fronts.cost[row, kept], fronts.memory[row, kept], fronts.label[row, kept] = cost, memory, label
    fronts.size[row] = kept + unsigned(1)
    return True
