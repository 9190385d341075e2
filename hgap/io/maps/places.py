"""The streets of a place or a box, fetched from OpenStreetMap."""

import math
from dataclasses import replace
from itertools import compress, pairwise
from typing import Any

import numpy as np
import shapely

from hgap.io.attributes.extracts import extract_to_instance
from hgap.io.maps import nominatim, overpass
from hgap.io.maps.osm import Extract, one_line
from hgap.io.options import ReadOptions
from hgap.model import InputError, Instance
from hgap.model.roads.geometry import unit_size

LARGEST_KM2 = 2500
_OTHERS_NAMED = 3


def fetch_place(name: str, options: ReadOptions) -> Instance:
    """The streets inside a town's or a district's boundary."""
    if not (name := one_line(name)):
        raise InputError("Type the name of a town or a district, such as Krems, Austria.")
    place = nominatim.find_place(name)
    instance = _fetch(place.area, place.title, options)
    return replace(instance, name=name, notes=(_match_note(place), *instance.notes))


def fetch_box(
    west: float, south: float, east: float, north: float, options: ReadOptions
) -> Instance:
    """The streets between two longitudes and two latitudes."""
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise InputError(
            "A box is west, south, east, north in degrees, with west below east and south below "
            "north, such as 24.93, 60.16, 24.96, 60.18."
        )
    name = f"{west}, {south}, {east}, {north}"
    return replace(_fetch(shapely.box(west, south, east, north), name, options), name=name)


def _match_note(place: nominatim.Place) -> str:
    note = f"Fetched the streets of {place.title}."
    if not place.others:
        return note
    others = "; ".join(place.others[:_OTHERS_NAMED])
    if (more := len(place.others) - _OTHERS_NAMED) > 0:
        others += f"; and {more} more"
    return f"{note} If you meant another place, add its region. The name also matches {others}."


def _fetch(area: Any, title: str, options: ReadOptions) -> Instance:
    across, up = unit_size(area.centroid.y, geographic=True)
    if (km2 := area.area * across * up / 1e6) > LARGEST_KM2:
        raise InputError(
            f"{title} covers {math.ceil(km2):,} km², and the limit is {LARGEST_KM2:,} km². "
            "Fetch a town or a district."
        )
    extract = _clip(overpass.fetch_extract(area, options.on_foot), area)
    if not extract.ways:
        raise InputError(f"OpenStreetMap has no street in {title}. Take a larger area.")
    return extract_to_instance(extract, options)


def _clip(extract: Extract, area: Any) -> Extract:
    """Keep the nodes in the area, and the next node of each way that leaves it."""
    shapely.prepare(area)
    points = np.array(list(extract.nodes.values())).reshape(-1, 2)
    inside = set(compress(extract.nodes, shapely.intersects_xy(area, points)))
    kept = {
        node
        for _, nodes in extract.ways.values()
        for pair in pairwise(nodes)
        if not inside.isdisjoint(pair)
        for node in pair
        if node in extract.nodes
    }
    ways = {
        way: (tags, nodes)
        for way, (tags, nodes) in sorted(extract.ways.items())
        if any(map(kept.issuperset, pairwise(nodes)))
    }
    return replace(
        extract,
        nodes={node: point for node, point in extract.nodes.items() if node in kept},
        ways=ways,
        barriers={node: tags for node, tags in extract.barriers.items() if node in kept},
        restrictions=[
            restriction
            for restriction in extract.restrictions
            if any(kind == "way" and way in ways for kind, way, _ in restriction.members)
        ],
    )
