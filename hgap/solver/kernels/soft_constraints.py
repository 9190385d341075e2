"""Penalties on which route serves a task. They steer a search, and are no part of a plan's cost.

- Territories: a route pays for each junction at which it serves, and for each *island*, which is
  a connected group of the streets that it serves.
- Staying put: a route pays twice the weight of its tasks, less w^2 / W for the earlier route that
  it is most like, where it holds w of that one's weight W. So a task that strays costs twice its
  weight, as does a split or a merger, and routes need no labels.
- Pins have no penalty. No solution ever parts the tasks of a pin, or has two pins on a route.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csgraph

from hgap.jit.arrays import Indexes, Ints

NONE = -1


class Lists(NamedTuple):
    """List i is `items[first[i] : first[i + 1]]`."""

    first: Indexes
    items: Indexes

    def of(self, owners: Ints) -> tuple[Ints, Ints]:
        """For each item of these lists: its owner's place among them, and its place in `items`."""
        starts = self.first[owners].astype(np.int64)
        sizes = self.first[owners + 1] - starts
        places = np.repeat(np.arange(len(owners)), sizes)
        return places, np.arange(len(places)) + (starts - np.cumsum(sizes) + sizes)[places]


class SoftConstraints(NamedTuple):
    junctions: Lists
    """The junctions that each task shares with other tasks."""
    tasks_at: Lists
    """The tasks at each of those junctions."""
    link: Indexes
    """Beside `junctions.items`: the first of them that the task's own streets join it to. It is
    empty where islands are free."""
    junction_penalty: int
    island_penalty: int
    homes: Lists
    """The earlier routes that served each task. Only a region's piece has several."""
    weight: Ints
    """Beside `homes.items`."""
    home_weight: Ints
    """The whole weight of each earlier route."""
    home_vehicle: Ints
    """The vehicle of each earlier route, from 0. With any other, a route is half as like it."""
    pin: Ints
    """The pin of each task, or NONE."""

    def of_pieces(self, tasks: Ints, pieces: Ints) -> "SoftConstraints":
        """The same penalties for a region, in which each of these tasks is part of a piece."""
        pin = np.full(pieces[-1] + 1, NONE)
        np.maximum.at(pin, pieces, self.pin[tasks])
        owners, places = self.junctions.of(tasks)
        ends = pieces[owners], self.junctions.items[places].astype(np.int64)
        islands = _islands(owners, _distinct(*ends)[2]) if self.island_penalty else ends[0]
        owners, places = self.homes.of(tasks)
        homes = pieces[owners], self.homes.items[places].astype(np.int64), self.weight[places]
        penalties = self.junction_penalty, self.island_penalty
        soft = new_soft_constraints(pin, (*ends, islands), penalties, homes, self.home_vehicle)
        return soft._replace(home_weight=self.home_weight)


def new_soft_constraints(
    pin: Ints,
    ends: tuple[Ints, Ints, Ints],
    penalties: tuple[int, int],
    homes: tuple[Ints, Ints, Ints],
    home_vehicle: Ints,
) -> SoftConstraints:
    """`ends` has tasks, their junctions, and which of their own islands those are on. `homes` has
    tasks, earlier routes and weights. The penalties are for a junction and for an island.
    """
    tasks, junctions, pair = _distinct(*ends[:2])
    is_shared = np.bincount(junctions)[junctions] > 1
    tasks = tasks[is_shared]
    shared, junctions = np.unique(junctions[is_shared], return_inverse=True)
    link = junctions[:0]
    if penalties[1]:
        islands = np.zeros(len(is_shared), np.int64)
        islands[pair] = ends[2]
        _, firsts, island = np.unique(islands[is_shared], return_index=True, return_inverse=True)
        link = junctions[firsts[island]]
    owners, earlier, pair = _distinct(*homes[:2])
    return SoftConstraints(
        _lists(tasks, junctions, len(pin)),
        _lists(junctions, tasks, len(shared)),
        link.astype(np.uint32),
        *penalties,
        _lists(owners, earlier, len(pin)),
        np.bincount(pair, homes[2]).astype(np.int64),
        np.bincount(homes[1], homes[2], len(home_vehicle)).astype(np.int64),
        home_vehicle,
        pin,
    )


def no_soft_constraints() -> SoftConstraints:
    none = np.zeros(0, np.int64)
    return new_soft_constraints(none, (none, none, none), (0, 0), (none, none, none), none)


def _islands(tasks: Ints, junctions: Ints) -> Ints:
    """For pairs of these: the island that it is on."""
    if not (count := len(tasks)):
        return tasks
    size = count + int(tasks.max()) + 1
    graph = coo_array((np.ones(count), (count + tasks, junctions)), (size, size))
    islands: Ints = csgraph.connected_components(graph, directed=False)[1][junctions]
    return islands


def _distinct(first: Ints, second: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct pairs in order, and which of them each given pair is."""
    keys, pair = np.unique(first << 32 | second, return_inverse=True)
    return keys >> 32, keys & 0xFFFFFFFF, pair


def _lists(owners: Ints, items: Ints, count: int) -> Lists:
    order = np.argsort(owners, kind="stable")
    first = np.searchsorted(owners[order], np.arange(count + 1))
    return Lists(first.astype(np.uint32), items[order].astype(np.uint32))
