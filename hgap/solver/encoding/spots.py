"""Where in the turn graph each task may be done.

A *spot* is a state that is served, a state after which a point is visited, or a point's junction.
A task has two, so a point that can be come to in more ways has several *variants*, of which a
solution holds one.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Ints
from hgap.model import Instance
from hgap.model.caching import per_instance
from hgap.model.graph.reach import is_restricted, point_states, servable_states
from hgap.model.graph.turn_graph import turn_graph
from hgap.network.graph import AFTER, ALONG, AT_JUNCTION, SETTING_OFF

AT_ITS_END = 10**9
"""The rank of a spot at the junction that its street leads to."""
_Spot = tuple[int, int, int]
"""Its kind, its state or its junction, and its rank."""


class Variants(NamedTuple):
    spots: Ints
    """[variant, turned]: a spot."""
    first: Ints
    """By task, as is how many it has."""
    counts: Ints


@per_instance
def variants_of(instance: Instance) -> Variants:
    """Those of each of the instance's tasks.

    A street inside a listed manoeuvre has more states than a task has visits. It is served in the
    plainest, which keeps every plan legal, though it may pass over a cheaper one.
    """
    turns = turn_graph(instance)
    is_usable = servable_states(instance) if is_restricted(instance) else turns.is_open
    usable, none = np.flatnonzero(is_usable), len(is_usable)
    plainest, second = np.full((2, 2 * len(instance.streets)), none)
    np.minimum.at(plainest, turns.arc[usable], usable)
    further = usable[usable > plainest[turns.arc[usable]]]
    np.minimum.at(second, turns.arc[further], further)
    streets = [task.arcs for task in instance.tasks if task.arcs]
    along, against = (np.array([arcs[end] for arcs in streets], np.int64) for end in (0, -1))
    along = np.where(plainest[along] < none, along, against)
    is_two_way = (along != against) & (plainest[against] < none)
    other = np.where(is_two_way, plainest[against], second[along])
    states = np.column_stack([plainest[along], np.where(other < none, other, plainest[along])])
    spots = np.stack(np.broadcast_arrays(ALONG, states, 0), axis=2)
    points = [
        _of_point(instance, task.item - len(instance.streets), is_usable)
        for task in instance.tasks[len(streets) :]
    ]
    counts = np.array([1] * len(streets) + [*map(len, points)], np.int64)
    of_points = np.array([*chain(*points)], np.int64).reshape(-1, 2, 3)
    return Variants(np.concatenate([spots, of_points]), np.cumsum(counts) - counts, counts)


def _of_point(instance: Instance, point: int, is_usable: np.ndarray) -> list[tuple[_Spot, _Spot]]:
    at = instance.points[point].at
    if at and at not in instance.turning.junctions:
        spots = [(AT_JUNCTION, instance.junctions[at], 0)]
    else:
        arcs, stop = turn_graph(instance).arc, instance.points[point]
        states = (state for state in point_states(instance, point).tolist() if is_usable[state])
        spots = [(AFTER, s, round(AT_ITS_END * stop.passed_at(not arcs[s] & 1))) for s in states]
        starts = {vehicle.start for vehicle in instance.available_types}
        if at in instance.depots or at in instance.sites or (at and at in starts):
            spots.append((SETTING_OFF, instance.junctions[at], 0))
    return list(zip(spots[::2], [*spots, spots[-1]][1::2], strict=True))


def has_variants(instance: Instance) -> bool:
    """Whether the search must choose among several for some point."""
    if not (instance.turning.junctions and any(instance.item_passes[len(instance.streets) :])):
        return False
    return bool((variants_of(instance).counts > 1).any())


def arcs_at(instance: Instance, kinds: Ints, places: Ints) -> Ints:
    """The arc of each spot. For a junction, that is any that ends there, to say where it lies."""
    turns, is_state = turn_graph(instance), kinds < AT_JUNCTION
    arcs = turns.arc[places * is_state]
    if not is_state.all():
        arriving = np.zeros(len(instance.junctions), np.int64)
        arriving[turns.head] = turns.arc
        arcs[~is_state] = arriving[places[~is_state]]
    return arcs
