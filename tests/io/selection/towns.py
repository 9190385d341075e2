"""Small towns at 0°, 0°, drawn in metres."""

import json
from itertools import pairwise

from hgap.model import Instance, Street
from hgap.model.roads.geometry import length

EAST, NORTH = 111_319.49, 110_574.27
"""Metres in a degree."""


def degrees(x, y):
    return x / EAST, y / NORTH


def road(name, *points, **fields):
    """A street between each two points. Junctions are named for their places."""
    return [
        Street(f"{a[0]},{a[1]}", f"{b[0]},{b[1]}", cost, cost, name=name, **fields)
        for a, b in pairwise(points)
        for cost in [round(length([a, b], geographic=False))]
    ]


def town(*roads):
    streets = [street for streets in roads for street in streets]
    ends = {end for street in streets for end in (street.tail, street.head)}
    places = {end: degrees(*map(float, end.split(","))) for end in sorted(ends)}
    return Instance(streets, coordinates=places, geographic=True)


def avenues(*xs):
    """1st Ave, 2nd Ave and so on, which cross y = 0."""
    names = ("1st Ave", "2nd Ave", "3rd Ave", "4th Ave")
    return [
        s for n, x in zip(names, xs, strict=False) for s in road(n, (x, -200), (x, 0), (x, 200))
    ]


def along(name, *xs, y=0, **fields):
    return road(name, *((x, y) for x in xs), **fields)


GRID = town(along("Elm St", 0, 200, 300, 600, 800), avenues(0, 200, 300, 600))


def spans(found):
    """The ends of each street that was found."""
    streets = [found.instance.streets[index] for index in found.streets]
    return sorted(f"{street.tail} {street.head}" for street in streets)


def geojson(path, *features, crs=None):
    """Each feature is a type, its coordinates and its properties."""
    listed = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": at}, "properties": values}
        for kind, at, values in features
    ]
    system = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    path.write_text(json.dumps({"type": "FeatureCollection", "features": listed, **system}))
    return path
