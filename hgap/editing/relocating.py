"""Follow a map to where another coordinate system puts it."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache

import numpy as np

from hgap.model import InputError, Instance, Point, Street
from hgap.model.roads.geometry import length

_SPECK_METRES = 10
_MOSTLY = 0.75
"""More than this share of the junctions must be found again. Others were joined differently."""


def relocated(read: Instance, edited: Instance, fresh: Instance) -> tuple[Instance, Instance]:
    """`read` and `edited` at the positions of `fresh`, if that is the same map somewhere else."""
    if not (read.geographic and fresh.geographic):
        return read, edited
    if not set(read.coordinates.values()).isdisjoint(fresh.coordinates.values()):
        return read, edited
    if _span(fresh) < _SPECK_METRES < _span(read) / 100:
        raise InputError(
            f"Read like this, the whole network is under {_SPECK_METRES} m across, so it stays as "
            "it was. Correct or clear the coordinate system."
        )
    new_point = _counterparts(read, fresh)
    if sum(p in new_point for p in read.coordinates.values()) <= _MOSTLY * len(read.coordinates):
        return read, edited
    known = np.array(list(new_point))

    @cache
    def moved(point: Point) -> Point:
        """A point that the new reading lacks keeps its place beside the nearest that it has."""
        if point in new_point:
            return new_point[point]
        x, y = known[np.abs(known - point).sum(axis=1).argmin()].tolist()
        new_x, new_y = new_point[x, y]
        return new_x + point[0] - x, new_y + point[1] - y

    def street_there(instance: Instance, street: Street) -> Street:
        """Its stops were matched to it where it lay, so they keep their places beside it."""
        x, y = tail = instance.coordinates[street.tail]
        east, north = moved(tail)[0] - x, moved(tail)[1] - y
        stops = tuple(
            replace(stop, position=(p[0] + east, p[1] + north)) if (p := stop.position) else stop
            for stop in street.stops
        )
        return replace(street, shape=tuple(map(moved, street.shape)), stops=stops)

    def there(instance: Instance) -> Instance:
        return replace(
            instance,
            streets=tuple(street_there(instance, street) for street in instance.streets),
            coordinates={name: moved(point) for name, point in instance.coordinates.items()},
        )

    return there(read), there(edited)


def _counterparts(read: Instance, fresh: Instance) -> dict[Point, Point]:
    """Pair the points of the records that have the same name, pieces and bends in both.

    Records in another order would take a junction to several places, and it is then left out.
    """
    theirs, pairs = _by_record(fresh), set[tuple[Point, Point]]()
    for record, streets in _by_record(read).items():
        others = theirs.get(record, [])
        if record and list(map(_build, streets)) == list(map(_build, others)):
            for street, other in zip(streets, others, strict=True):
                pairs.update(zip(_line(read, street), _line(fresh, other), strict=True))
    counts = Counter(point for point, _ in pairs)
    return {point: new for point, new in sorted(pairs) if counts[point] == 1}


def _by_record(instance: Instance) -> dict[str, list[Street]]:
    records = defaultdict(list)
    for street in instance.streets:
        records[street.source].append(street)
    return records


def _build(street: Street) -> object:
    return street.name, len(street.shape), street.one_way


def _line(instance: Instance, street: Street) -> list[Point]:
    return [instance.coordinates[street.tail], *street.shape, instance.coordinates[street.head]]


def _span(instance: Instance) -> float:
    """The diagonal of the box round its junctions and bends, in metres."""
    points = [*instance.coordinates.values(), *(p for s in instance.streets for p in s.shape)]
    xs, ys = zip(*points or [(0, 0)], strict=True)
    return length([(min(xs), min(ys)), (max(xs), max(ys))], geographic=True)
