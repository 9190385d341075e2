"""The places where a vehicle may be: points every few metres along the streets, on a plane."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit.arrays import Floats, Ints
from hgap.model import Instance
from hgap.model.roads.geometry import street_points, unit_size

PLACE = np.dtype(
    [("x", "f8"), ("y", "f8"), ("along", "f8"), ("street", "i4"), ("heading", "f4")], align=True
)
ROW = 2**31
"""A cell's key is its row times this, plus its column."""
_MOST_PLACES = 4_000_000
_SIGHT = 12.0
"""A street's heading is taken over so many metres, so that a kink at its end is no turn."""


class Plane(NamedTuple):
    """Metres east and north of a network's middle."""

    lon: float
    lat: float

    def project(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        east, north = unit_size(self.lat, geographic=True)
        return ((lon - self.lon + 180) % 360 - 180) * east, (lat - self.lat) * north


class Lines:
    """The streets on a plane."""

    def __init__(self, instance: Instance) -> None:
        lines = [street_points(instance, index) for index in range(len(instance.streets))]
        lon, lat = np.array([point for line in lines for point in line]).T
        self.plane = Plane(float(lon[len(lon) // 2]), float(np.median(lat)))
        self.x, self.y = self.plane.project(lon, lat)
        last = np.cumsum(list(map(len, lines))) - 1
        steps = np.hypot(np.diff(self.x), np.diff(self.y))
        # All lines are measured as one, with a metre between each and the next.
        steps[last[:-1]] = 1
        self._measure = np.concatenate([[0], np.cumsum(steps)])
        self._starts = self._measure[np.concatenate([[0], last[:-1] + 1])]
        self.lengths: Floats = self._measure[last] - self._starts

    def at(self, streets: Ints, along: Floats) -> tuple[Floats, Floats]:
        """The position so many metres from each street's tail."""
        measure = self._starts[streets] + np.clip(along, 0, self.lengths[streets])
        return np.interp(measure, self._measure, self.x), np.interp(measure, self._measure, self.y)

    def heading(self, streets: Ints, start: Floats, end: Floats) -> Floats:
        """In radians, from one place on each street to another."""
        (x0, y0), (x1, y1) = self.at(streets, start), self.at(streets, end)
        return np.arctan2(y1 - y0, x1 - x0)

    def departures(self) -> Floats:
        """The heading of each arc as it sets off."""
        streets, ends = np.arange(len(self.lengths)), self.lengths
        ways = (0 * ends, 0 * ends + _SIGHT), (ends, ends - _SIGHT)
        return np.column_stack([self.heading(streets, *way) for way in ways]).ravel()


class Lattice(NamedTuple):
    """Places, in order of the square cells that hold them."""

    places: NDArray[np.void]
    cells: Ints
    radius: float
    """The side of a cell, and the furthest that a fix lies from its place."""


def lattice_of(lines: Lines, spacing: float, radius: float) -> Lattice:
    """Each street has a place in the middle of each of its stretches of about `spacing` metres."""
    spacing = max(spacing, lines.lengths.sum() / _MOST_PLACES)
    counts = np.maximum(1, np.round(lines.lengths / spacing)).astype(np.int64)
    streets = np.repeat(np.arange(len(counts)), counts)
    stretch = np.arange(len(streets)) - np.repeat(np.cumsum(counts) - counts, counts)
    places = np.empty(len(streets), PLACE)
    places["along"] = along = (stretch + 0.5) * (lines.lengths / counts)[streets]
    places["x"], places["y"] = lines.at(streets, along)
    places["street"], places["heading"] = streets, lines.heading(streets, along - 1, along + 1)
    radius = float(max(radius, spacing))
    row, column = (np.floor(places[axis] / radius).astype(np.int64) for axis in "yx")
    order = np.argsort(cells := row * ROW + column, kind="stable")
    return Lattice(places[order], cells[order], radius)
