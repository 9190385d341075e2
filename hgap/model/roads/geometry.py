"""Where streets lie, and how long they are on the ground."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Protocol

from hgap.errors import InputError
from hgap.model.roads.street import Point, Street

# The WGS 84 ellipsoid.
_EQUATOR_RADIUS = 6_378_137.0
_ECCENTRICITY_SQUARED = 0.00669437999014
_SIGHT_METRES = 12
"""A street's heading is taken over this length, so that a kink at its end is no turn."""


class Layout(Protocol):
    """The part of an instance that says where things are."""

    @property
    def streets(self) -> Sequence[Street]: ...
    @property
    def junctions(self) -> Mapping[str, int]: ...
    @property
    def coordinates(self) -> Mapping[str, Point]: ...
    @property
    def geographic(self) -> bool: ...


def street_points(instance: Layout, index: int, forward: bool = True) -> list[Point]:
    """The line of a street, ends included, in the order driven. Both ends need coordinates."""
    street = instance.streets[index]
    points = [instance.coordinates[street.tail], *street.shape, instance.coordinates[street.head]]
    return points if forward else points[::-1]


def has_coordinates(instance: Layout) -> bool:
    """Whether every junction has a position."""
    return bool(instance.coordinates) and len(instance.coordinates) == len(instance.junctions)


def offset(start: Point, end: Point, geographic: bool) -> Point:
    """How far east and north `end` lies from `start`; in metres on a geographic network.

    The ellipsoid is taken as flat between the two, which errs by under 1 cm in 10 km.
    """
    east, north = end[0] - start[0], end[1] - start[1]
    if not geographic:
        return east, north
    latitude = math.radians((start[1] + end[1]) / 2)
    flattening = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
    across = _EQUATOR_RADIUS / math.sqrt(flattening)
    along = across * (1 - _ECCENTRICITY_SQUARED) / flattening
    east = (east + 180) % 360 - 180 if abs(east) > 180 else east
    return math.radians(east) * across * math.cos(latitude), math.radians(north) * along


def unit_size(y: float, geographic: bool) -> Point:
    """How long one unit of x and one of y are at a latitude; in metres on a geographic network."""
    return offset((0, y - 0.5), (1, y + 0.5), geographic)


def length(points: Sequence[Point], geographic: bool) -> float:
    """The length of a line; in metres on a geographic network."""
    return math.fsum(math.hypot(*offset(a, b, geographic)) for a, b in pairwise(points))


def heading(instance: Layout, index: int, forward: bool) -> float | None:
    """Degrees anticlockwise from east, as a street sets off. None if it has no length."""
    start, *onward = street_points(instance, index, forward)
    sight = _SIGHT_METRES if instance.geographic else 0
    for point in onward:
        east, north = offset(start, point, instance.geographic)
        if math.hypot(east, north) > sight:
            break
    return math.degrees(math.atan2(north, east)) if east or north else None


def leftward(back: float, ahead: float) -> float:
    """The degrees of a turn, from the headings of its two streets as they leave the junction."""
    return (ahead - back) % 360 - 180


def nearest_junction(instance: Layout, point: Point) -> str:
    """The junction closest to a point, which is (longitude, latitude) on a geographic network."""
    if not instance.coordinates:
        raise InputError(
            "The network has no coordinates, so a position cannot pick a junction. "
            "Give the junction's id."
        )
    return min(
        instance.coordinates,
        key=lambda name: math.hypot(
            *offset(point, instance.coordinates[name], instance.geographic)
        ),
    )
