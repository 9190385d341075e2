"""Where a place lies beside a street, and which street is close to it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hgap.model import Instance, Point
from hgap.model.roads.geometry import street_points, unit_size
from hgap.model.roads.stop import Side, Stop

_CLOSE_METRES = 60
"""On a drawing, the usual street is taken to be twice as long."""
_KERB = 0.02
"""How far a kerb is from its street's line, as a share of what is close."""
RIGHTWARD: dict[Side, int] = {"left": -1, "right": 1, "": 0}
_SIDES = {sign: side for side, sign in RIGHTWARD.items()}


class KerbPlace(NamedTuple):
    street: int
    along: float
    side: Side


def beside(line: Sequence[Point], point: Point, geographic: bool) -> tuple[float, Side]:
    """How far along a line a point lies, as a share of its length, and on which side."""
    import shapely

    scale = np.array(unit_size(line[0][1], geographic))
    lines, points = shapely.linestrings([line * scale]), np.array([point]) * scale
    (along,), (side,) = _beside(lines, points)
    return along, side


def kerb_positions(instance: Instance, placed: Sequence[tuple[int, Stop]]) -> list[Point | None]:
    """Where each stop meets its street, or None if that street is not drawn."""
    import shapely

    drawn = _drawn(instance, sorted({street for street, _ in placed}))
    rows = [row for row, (street, _) in enumerate(placed) if street in drawn]
    if not rows:
        return [None] * len(placed)
    lines = np.array([drawn[placed[row][0]] for row in rows])
    along = np.array([placed[row][1].along for row in rows])
    sides = np.array([RIGHTWARD[placed[row][1].side] for row in rows])
    east, north = _directions(lines, along).T
    spots = shapely.get_coordinates(shapely.line_interpolate_point(lines, along, normalized=True))
    spots += np.column_stack([north, -east]) * (sides * _KERB * _close(instance))[:, None]
    found = dict(zip(rows, map(tuple, (spots / _scale(instance)).tolist()), strict=True))
    return [found.get(row) for row in range(len(placed))]


def close_by(
    instance: Instance, streets: Sequence[int], points: Sequence[Point | None]
) -> list[KerbPlace | None]:
    """For each point, its place on the nearest of these streets, if that is close."""
    import shapely

    rows = np.flatnonzero([point is not None for point in points])
    if not len(rows) or not (drawn := _drawn(instance, streets)):
        return [None] * len(points)
    flat = np.array([points[row] for row in rows.tolist()]) * _scale(instance)
    tree, indexes = shapely.STRtree(list(drawn.values())), np.array(list(drawn))
    near, nearest = tree.query_nearest(shapely.points(flat), _close(instance), all_matches=False)
    places = map(
        KerbPlace, indexes[nearest].tolist(), *_beside(tree.geometries[nearest], flat[near])
    )
    found = dict(zip(rows[near].tolist(), places, strict=True))
    return [found.get(row) for row in range(len(points))]


def _beside(lines: np.ndarray, points: np.ndarray) -> tuple[list[float], list[Side]]:
    import shapely

    whole = shapely.length(lines)
    along = shapely.line_locate_point(lines, shapely.points(points)) / np.where(whole, whole, 1)
    feet = shapely.get_coordinates(shapely.line_interpolate_point(lines, along, normalized=True))
    (east, north), (x, y) = _directions(lines, along).T, (points - feet).T
    sides = np.sign((north * x - east * y).round(6)).astype(int)
    return along.clip(0, 1).round(4).tolist(), [_SIDES[sign] for sign in sides.tolist()]


def _directions(lines: np.ndarray, along: np.ndarray) -> np.ndarray:
    """A step of one unit along each line, at a share of its length."""
    import shapely

    behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines, at, normalized=True))
        for at in ((along - 1e-3).clip(0, 1), (along + 1e-3).clip(0, 1))
    )
    steps: np.ndarray = ahead - behind
    return steps / np.maximum(np.hypot(*steps.T), 1e-300)[:, None]


def _drawn(instance: Instance, streets: Sequence[int]) -> dict[int, Any]:
    """The line of each of these streets whose ends have positions, on a plane."""
    import shapely

    known = instance.coordinates
    ends = ((i, instance.streets[i].tail, instance.streets[i].head) for i in streets)
    lines = {i: street_points(instance, i) for i, a, b in ends if a in known and b in known}
    if not lines:
        return {}
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines.values()])
    flat = np.array([point for line in lines.values() for point in line]) * _scale(instance)
    return dict(zip(lines, shapely.linestrings(flat, indices=owners), strict=True))


def _scale(instance: Instance) -> np.ndarray:
    _, y = next(iter(instance.coordinates.values()))
    return np.array(unit_size(y, instance.geographic))


def _close(instance: Instance) -> float:
    if instance.geographic:
        return _CLOSE_METRES
    lines = _drawn(instance, range(len(instance.streets))).values()
    return float(np.median([line.length for line in lines if line.length] or [2])) / 2
