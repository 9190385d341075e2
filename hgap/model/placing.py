"""Where a depot or an unloading site goes that is given as a point."""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from hgap.model.caching import per_instance
from hgap.model.instance import Instance
from hgap.model.roads.geometry import offset, unit_size
from hgap.model.roads.street import Point

_FAR_MORE = 5
"""Another network wins only if it has this many times the work."""
_NEXT_DOOR = 250
_FARTHEST = 2000
"""In metres beyond the nearest junction. A stray stub is left for a network this far away."""
STRAY_SHARE = 0.05
"""A part with so little of another's work is a stray piece."""
_STRAY_METRES = 500


class Placement(NamedTuple):
    """A junction, and how far it is from the point."""

    junction: str
    metres: float


def place_depot(
    instance: Instance, point: Point, others: Collection[str]
) -> tuple[Placement, Placement]:
    """Where a depot goes, and the nearest junction, which may be on a stray stub.

    `others` are the junctions that other depots are at or near.
    """
    parts = _parts(instance)
    places = _nearest_by_part(instance, point)
    work, nearest = _work_by_part(instance), places[0]
    work_here, taken = work[parts[nearest.junction]], {parts[junction] for junction in others}

    def is_better(place: Placement) -> bool:
        part, detour = parts[place.junction], place.metres - nearest.metres
        is_stray = work_here <= STRAY_SHARE * work[part]
        if work[part] <= _FAR_MORE * work_here or detour > (_FARTHEST if is_stray else _NEXT_DOOR):
            return False
        # An island keeps its depot, if the mainland has one too.
        is_stub = (
            is_stray and work_here < _STRAY_METRES and nearest.metres > 1 and detour <= _NEXT_DOOR
        )
        return part not in taken or not work_here or is_stub

    better = list(filter(is_better, places))
    most = max((work[parts[place.junction]] for place in better), default=0)
    chosen = (place for place in better if _FAR_MORE * work[parts[place.junction]] >= most)
    return next(chosen, nearest), nearest


def place_site(
    instance: Instance, point: Point, depots: Collection[str]
) -> tuple[Placement, Placement]:
    """Where an unloading site goes, and the nearest junction, which no route may reach."""
    places, reached = _nearest_by_part(instance, point), {_parts(instance)[d] for d in depots}
    near = (place for place in places if place.metres <= places[0].metres + _FARTHEST)
    return next((p for p in near if _parts(instance)[p.junction] in reached), places[0]), places[0]


@per_instance
def _parts(instance: Instance) -> Mapping[str, int]:
    """A yard behind a locked gate is a part of its own."""
    from hgap.model.graph.reach import strong_parts

    return strong_parts(instance, set(instance.barriers)) if instance.barriers else instance.parts


@per_instance
def _work_by_part(instance: Instance) -> Counter[int]:
    parts, work = _parts(instance), Counter[int]()
    for street in instance.streets:
        if street.needs_service and parts[street.tail] == parts[street.head]:
            work[parts[street.tail]] += max(1, round(street.cost))
    return work


@per_instance
def _layout(instance: Instance) -> tuple[list[str], Any, Any]:
    import numpy as np

    names = list(instance.coordinates)
    parts = np.unique([_parts(instance)[name] for name in names], return_inverse=True)[1]
    return names, np.array([*instance.coordinates.values()]), parts


def _nearly_nearest(instance: Instance, point: Point) -> list[str]:
    """The few junctions of each part that are worth measuring, which is slow for a whole city."""
    import numpy as np

    names, positions, parts = _layout(instance)
    away = np.hypot(*(((positions - point + 180) % 360 - 180) * unit_size(point[1], True)).T)
    least = np.full(parts.max() + 1, np.inf)
    np.minimum.at(least, parts, away)
    return [names[index] for index in np.flatnonzero(away <= 1.02 * least[parts] + 1)]


def _nearest_by_part(instance: Instance, point: Point) -> list[Placement]:
    """The nearest junction of each part of the network, the nearest first."""
    best: dict[int, Placement] = {}
    for junction in _nearly_nearest(instance, point):
        position = instance.coordinates[junction]
        metres, part = math.hypot(*offset(point, position, True)), _parts(instance)[junction]
        if part not in best or metres < best[part].metres:
            best[part] = Placement(junction, metres)
    return sorted(best.values(), key=lambda place: place.metres)
