"""What lies under the mouse. `pixel` is the width and height of a screen pixel, in coordinates."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from hgap.model.roads.street import Point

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


def place_at(
    positions: Mapping[str, Point], marked: Sequence[str], point: Point, pixel: Point
) -> str | None:
    """The junction meant by a click that sets or removes a depot or a site.

    A large marker hides the junctions round it, so a click on one means the marker. A yard is
    seldom right on a junction, so any other click may miss by more than usual.
    """
    markers = {junction: positions[junction] for junction in marked}
    return junction_at(markers, point, pixel) or junction_at(positions, point, pixel, 4 * REACH)


def street_at(lines: ArrayLike, point: Point, pixel: Point, reach: float = REACH) -> int | None:
    """The index of the street nearest to a click, if one is in reach.

    `lines` holds the points of every street as drawn, with a row of NaN after each street.
    """
    points = (np.reshape(lines, (-1, 2)) - point) / pixel
    starts, steps = points[:-1], np.diff(points, axis=0)
    shares = -(starts * steps).sum(1) / np.maximum((steps**2).sum(1), 1e-12)
    gaps = np.hypot(*(starts + shares.clip(0, 1)[:, None] * steps).T)
    if not (gaps <= reach).any():
        return None
    return int(np.isnan(points[: np.nanargmin(gaps), 0]).sum())


def inside(points: ArrayLike, outline: Sequence[Point]) -> list[int]:
    """Indexes of the points that lie inside a box or lasso."""
    import shapely

    if len(outline) < 3:
        return []
    x, y = np.reshape(points, (-1, 2)).T
    return np.flatnonzero(shapely.intersects_xy(shapely.Polygon(outline), x, y)).tolist()
