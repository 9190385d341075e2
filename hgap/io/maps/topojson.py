"""TopoJSON: GeoJSON whose lines and rings are made of shared, numbered arcs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hgap.io.maps import geojson
from hgap.io.maps.features import (
    MALFORMED,
    Feature,
    Layer,
    Wanted,
    choose_layer,
    positions,
    require_few_points,
)
from hgap.model import InputError, limits

_TYPES = {"lines": "LineString", "points": "Point", "areas": "Polygon"}


def read_topojson(document: dict[str, Any], wanted: Wanted) -> Layer:
    """Read the object that is named, or the only one of the kind."""
    try:
        objects = document["objects"]
        names = [
            name
            for name, geometry in objects.items()
            if any(shape == _TYPES[wanted.kind] for shape, _ in _single_shapes(geometry))
        ]
        name = choose_layer(names, wanted.layer, kind=wanted.kind)
        chosen = objects[name]
        records = chosen["geometries"] if chosen["type"] == "GeometryCollection" else [chosen]
        limits.require_within(len(records), limits.STREETS, "features")
        with np.errstate(all="ignore"):
            topology = _Topology(document)
            features = [topology.feature(n, record) for n, record in enumerate(records, 1)]
    except InputError:
        raise
    except MALFORMED:
        raise InputError(
            'The TopoJSON is damaged. It needs "objects" whose geometries refer to its "arcs" by '
            "number, and each arc is a list of [x, y] numbers. Export it again."
        ) from None
    # TopoJSON has no system of its own, and is often projected for drawing.
    crs = wanted.crs or (geojson.named_crs(document["crs"]) if document.get("crs") else None)
    return Layer(features, crs, (f"Read the layer {name}.",) if len(objects) > 1 else ())


class _Topology:
    def __init__(self, document: dict[str, Any]) -> None:
        self._arcs = document.get("arcs", [])
        self._points = 0
        self._transform = None
        if transform := document.get("transform"):
            self._transform = positions([transform["scale"], transform["translate"]])

    def feature(self, number: int, record: dict[str, Any]) -> Feature:
        lines, points, areas = [], [], []
        for shape, member in _single_shapes(record):
            if shape == "LineString":
                lines.append(self._stitch(member))
            elif shape == "Point":
                points.append(self._place(positions([member]))[0])
            else:
                areas.append([self._stitch(ring) for ring in member])
        properties = geojson.read_properties(record)
        return Feature(number, properties, lines, bool(lines or points or areas), points, areas)

    def _stitch(self, numbers: list[int]) -> np.ndarray:
        """Each arc begins where the one before it ended. Number -1 is arc 0 reversed."""
        pieces: list[np.ndarray] = []
        for number in numbers:
            arc = positions(self._arcs[max(number, ~number)])
            # One long arc may be used over and over.
            self._points += len(arc) - bool(pieces)
            require_few_points(self._points)
            arc = arc if self._transform is None else self._place(arc.cumsum(axis=0))
            pieces.append(arc[:: -1 if number < 0 else 1][bool(pieces) :])
        return np.concatenate(pieces)

    def _place(self, points: np.ndarray) -> np.ndarray:
        if self._transform is None:
            return points
        scale, shift = self._transform
        return points * scale + shift


def _single_shapes(geometry: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    if not geometry.get("type"):
        return
    shape = geometry["type"].removeprefix("Multi")
    if shape in _TYPES.values():
        contents = geometry["coordinates" if shape == "Point" else "arcs"] or []
        members = [contents] if shape == geometry["type"] else contents
        yield from ((shape, member) for member in members if member != [])
    else:
        for member in geometry["geometries"]:
            yield from _single_shapes(member)
