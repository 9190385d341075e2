"""Where in the turn graph each task may be done.

A *spot* is a state that is served, a state after which a point is visited, or a point's junction.
A task has two, so a point that can be come to in more ways has several *variants*, of which a
solution holds one.
"""

import numpy as np

from hgap.jit.arrays import Ints
from hgap.model import Instance
from hgap.model.caching import per_instance
from hgap.model.graph.reach import is_restricted, point_states, servable_states
from hgap.model.graph.turn_graph import turn_graph
from hgap.network.graph import AFTER, ALONG, AT_JUNCTION, SETTING_OFF

_Spot = tuple[int, int, int]
"""Its kind, its state or its junction, and its rank."""
Variant = tuple[_Spot, _Spot]


@per_instance
def variants_of(instance: Instance) -> list[list[Variant]]:
    """Those of each of the instance's tasks.

    A street inside a listed manoeuvre has more states than a task has visits. It is served in the
    plainest, which keeps every plan legal, though it may pass over a cheaper one.
    """
    turns = turn_graph(instance)
    is_usable = servable_states(instance) if is_restricted(instance) else turns.is_open
    by_arc: list[list[int]] = [[] for _ in range(2 * len(instance.streets))]
    usable = np.flatnonzero(is_usable)
    for state, arc in zip(usable.tolist(), turns.arc[usable].tolist(), strict=True):
        by_arc[arc].append(state)
    variants = []
    for task in instance.tasks:
        if not task.arcs:
            variants.append(_of_point(instance, task.item - len(instance.streets), is_usable))
            continue
        along, against = by_arc[task.arcs[0]], by_arc[task.arcs[-1]]
        is_two_way = len(task.arcs) == 2 and along and against
        one, other = (along[0], against[0]) if is_two_way else ((along or against) * 2)[:2]
        variants.append([((ALONG, one, 0), (ALONG, other, 0))])
    return variants


def _of_point(instance: Instance, point: int, is_usable: np.ndarray) -> list[Variant]:
    at = instance.points[point].at
    if at and at not in instance.turning.junctions:
        spots = [(AT_JUNCTION, instance.junctions[at], 0)]
    else:
        arcs, stop = turn_graph(instance).arc, instance.points[point]
        states = (state for state in point_states(instance, point).tolist() if is_usable[state])
        spots = [(AFTER, s, round(1e9 * stop.passed_at(not arcs[s] & 1))) for s in states]
        if at in instance.depots or at in instance.sites:
            spots.append((SETTING_OFF, instance.junctions[at], 0))
    return list(zip(spots[::2], [*spots, spots[-1]][1::2], strict=True))


def has_variants(instance: Instance) -> bool:
    """Whether the search must choose among several for some point."""
    if not (instance.turning.junctions and any(instance.item_passes[len(instance.streets) :])):
        return False
    return any(len(variants) > 1 for variants in variants_of(instance))


def arcs_at(instance: Instance, kinds: Ints, places: Ints) -> Ints:
    """The arc of each spot. For a junction, that is any that ends there, to say where it lies."""
    turns, is_state = turn_graph(instance), kinds < AT_JUNCTION
    arcs = turns.arc[places * is_state]
    if not is_state.all():
        arriving = np.zeros(len(instance.junctions), np.int64)
        arriving[turns.head] = turns.arc
        arcs[~is_state] = arriving[places[~is_state]]
    return arcs
