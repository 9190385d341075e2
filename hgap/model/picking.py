"""What lies under the mouse. `pixel` is the width and height of a screen pixel, in coordinates."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from hgap.model.geometry import street_points
from hgap.model.instance import Instance
from hgap.model.street import Point

REACH = 10
"""How many pixels a click may miss by."""


def junction_at(
    positions: Mapping[str, Point], point: Point, pixel: Point, reach: float = REACH
) -> str | None:
    """The junction nearest to a click, if one is in reach."""
    if not positions:
        return None
    gaps = np.hypot(*((np.array(list(positions.values())) - point) / pixel).T)
    return list(positions)[gaps.argmin()] if gaps.min() <= reach else None


def street_at(instance: Instance, point: Point, pixel: Point, reach: float = REACH) -> int | None:
    """The index of the street nearest to a click, if one is in reach."""
    if not instance.streets:
        return None
    lines = shapely.transform(_lines(instance), lambda points: (points - point) / pixel)
    gaps = shapely.distance(lines, shapely.Point(0, 0))
    return int(gaps.argmin()) if gaps.min() <= reach else None


def streets_in(instance: Instance, outline: Sequence[Point]) -> list[int]:
    """Indexes of the streets whose middle lies inside a box or lasso."""
    if len(outline) < 3 or not instance.streets:
        return []
    middles = shapely.line_interpolate_point(_lines(instance), 0.5, normalized=True)
    inside = shapely.intersects_xy(shapely.Polygon(outline), shapely.get_coordinates(middles))
    return np.flatnonzero(inside).tolist()


def _lines(instance: Instance) -> NDArray[np.object_]:
    lines = [street_points(instance, index) for index in range(len(instance.streets))]
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    return shapely.linestrings([point for line in lines for point in line], indices=owners)
