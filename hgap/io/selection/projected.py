"""A network on a flat plane in metres, where nearness is measured."""

import statistics
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely

from hgap.io import maps
from hgap.io.maps.errors import CrsNeeded
from hgap.io.maps.features import Kind, Layer
from hgap.io.maps.projection import NO_CRS, is_geographic, to_degrees
from hgap.io.selection.shape_tables import table_layer
from hgap.model import InputError, Instance
from hgap.model.roads.geometry import has_coordinates, street_points, unit_size
from hgap.text.units import METRES_IN

_USUAL_STREET = 100
"""Metres. Where costs have no unit, the median street is taken to be this long."""


class ProjectedNetwork:
    """The lengths of a network's streets, and their lines where it has coordinates."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.is_drawn = has_coordinates(instance)
        costs = [street.cost for street in instance.streets]
        usual = statistics.median([cost for cost in costs if cost] or [1])
        unit = METRES_IN.get(instance.length_unit) or _USUAL_STREET / usual
        self.metres = [cost * unit for cost in costs]

    def require_drawn(self, what: str) -> None:
        if not self.is_drawn:
            raise InputError(
                f"The network has no coordinates, so {what} cannot be placed on it. "
                "Use a map, or add a table of junctions (--junctions on the command line)."
            )

    @cached_property
    def lines(self) -> np.ndarray:
        """Each street's line on the plane."""
        return shapely.transform(self._drawn, self.flat)

    @property
    def middles(self) -> np.ndarray:
        """The point halfway along each street, in the network's own coordinates."""
        halfway = shapely.line_interpolate_point(self.lines, 0.5, normalized=True)
        return self._wrapped(shapely.get_coordinates(halfway) / self._scale + self._origin)

    def flat(self, points: np.ndarray) -> np.ndarray:
        """Rows of the network's own coordinates, on the plane."""
        return self._wrapped(points - self._origin) * self._scale

    def placer(self, crs: str | None, notes: list[str]) -> Callable[[np.ndarray], np.ndarray]:
        """What turns a file's coordinates into the network's."""

        def place(points: np.ndarray) -> np.ndarray:
            if not (self.instance.geographic and is_geographic(crs)):
                return points
            degrees, assumed = to_degrees(points, crs)
            notes.extend(assumed)
            return degrees

        return place

    def read_layer(self, path: Path, kind: Kind, crs: str | None) -> Layer:
        """A layer in its own coordinate system, or in `crs` if it has none that fits."""
        from hgap.io.maps.formats import read_layer

        if not maps.is_geo(path) and (table := table_layer(path, kind)):
            return self.with_system(table, kind, crs)
        try:
            layer = read_layer(path, kind, None if self.instance.geographic else NO_CRS)
            return self.with_system(layer, kind, None)
        except CrsNeeded:
            if not crs:
                raise
            return read_layer(path, kind, crs)

    def with_system(self, layer: Layer, kind: Kind, crs: str | None) -> Layer:
        """The layer as it is if it can be placed, or else in `crs`. May raise `CrsNeeded`."""
        first = layer.features[0]
        sample = first.areas[0][0] if kind == "areas" else [*first.points, *first.parts][0]
        try:
            self.placer(layer.crs, [])(np.reshape(sample, (-1, 2)))
        except CrsNeeded:
            if not crs:
                raise
            return replace(layer, crs=crs)
        return layer

    def position_text(self, point: np.ndarray) -> str:
        """A position, as the user would type it."""
        x, y = point
        return f"@{y:.5f},{x:.5f}" if self.instance.geographic else f"({x:.8g}, {y:.8g})"

    @cached_property
    def _drawn(self) -> np.ndarray:
        lines = [street_points(self.instance, i) for i in range(len(self.instance.streets))]
        owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        return shapely.linestrings([point for line in lines for point in line], indices=owners)

    @cached_property
    def _origin(self) -> np.ndarray:
        points = sorted(self.instance.coordinates.values(), key=lambda point: point[1])
        return np.array(points[len(points) // 2], float)

    @cached_property
    def _scale(self) -> np.ndarray:
        if self.instance.geographic:
            return np.array(unit_size(self._origin[1], geographic=True))
        return np.full(2, (sum(self.metres) or 1) / (shapely.length(self._drawn).sum() or 1))

    def _wrapped(self, points: np.ndarray) -> np.ndarray:
        """A network may lie across the 180th meridian."""
        if self.instance.geographic:
            points[:, 0] -= 360 * np.round(points[:, 0] / 360)
        return points
