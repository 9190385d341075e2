"""Carry changes to turns and barriers over to a new reading of a file."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from hgap.model.instance import Instance
from hgap.model.roads.geometry import unit_size
from hgap.model.roads.street import Street, ends_of
from hgap.model.roads.turn import Turn, on_streets

_SAME_PLACE_METRES = 3


def carried_turns(
    read: Instance, edited: Instance, fresh: Instance, streets: Sequence[Street]
) -> tuple[tuple[Turn, ...], tuple[str, ...], int]:
    """The turns and barriers for the fresh `streets`, and how many changes have no place there."""
    if not any(one.turns or one.barriers for one in (read, edited, fresh)):
        return (), (), 0
    # What went with a deleted or cut street was not lifted.
    before, after = _costs(on_streets(read.turns, edited.streets)), _costs(edited.turns)
    changed = [path for path in before | after if before.get(path) != after.get(path)]
    toggled = set(ends_of(edited.streets)).intersection(read.barriers) ^ set(edited.barriers)
    ids = _fresh_ids({*toggled, *(name for path in changed for name in path)}, read, fresh)

    paths = {path: tuple(ids.get(name, "") for name in path) for path in changed}
    placed = {turn.path for turn in on_streets(map(Turn, paths.values()), streets)}
    turns = [turn for turn in on_streets(fresh.turns, streets) if turn.path not in placed]
    for path, new in paths.items():
        turns += [Turn(new, cost) for cost in after.get(path, ()) if new in placed]

    ends = set(ends_of(streets))
    lifted = {ids.get(name) for name in toggled.difference(edited.barriers)}
    added = [ids.get(name, "") for name in edited.barriers if name in toggled]
    possible = ends - lifted
    barriers = tuple(name for name in (*fresh.barriers, *added) if name in possible)
    lost = sum(new not in placed for new in paths.values())
    return tuple(turns), barriers, lost + sum(ids.get(name) not in ends for name in toggled)


def _costs(turns: Iterable[Turn]) -> dict[tuple[str, ...], list[float]]:
    costs = defaultdict(list)
    for path, cost in sorted(turns):
        costs[path].append(cost)
    return dict(costs)


def _fresh_ids(junctions: set[str], read: Instance, fresh: Instance) -> dict[str, str]:
    """A map's junctions go by position. Unlike a depot, a ban must not slip to a neighbour."""
    if not (read.geographic and fresh.geographic):
        return {name: name for name in junctions}
    known = [name for name in junctions if name in read.coordinates]
    if not known or not fresh.coordinates:
        return {}
    from scipy.spatial import KDTree

    metres = np.array(unit_size(read.coordinates[known[0]][1], geographic=True))
    tree = KDTree(np.array(list(fresh.coordinates.values())) * metres)
    gaps, nearest = tree.query(np.array([read.coordinates[name] for name in known]) * metres)
    names = list(fresh.coordinates)
    return {
        # Two junctions can lie at one spot, as on a bridge.
        name: name if fresh.coordinates.get(name) == read.coordinates[name] else names[index]
        for name, gap, index in zip(known, gaps, nearest, strict=True)
        if gap <= _SAME_PLACE_METRES
    }
