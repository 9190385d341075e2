"""GeoJSON. It is parsed as JSON and never shown to GDAL, which would follow links in it."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from hgap.io.json_text import load_json
from hgap.io.maps.errors import CrsNeeded
from hgap.io.maps.features import Feature, Layer, as_text
from hgap.io.maps.projection import WGS84
from hgap.io.text import decode
from hgap.model import InputError, limits

_OTHER_SHAPES = ("Point", "MultiPoint", "Polygon", "MultiPolygon")
_FEATURE = re.compile(r'"type"\s*:\s*"Feature"')
_EPSG_ADDRESS = re.compile(r"https?://[\w.]+/(?:ref|def/crs)/epsg/(?:0/)?(\d+)(/.*)?", re.I)


def read_geojson(data: bytes, crs: str | None) -> Layer:
    """Read a feature collection, a single feature or a bare geometry."""
    notes: list[str] = []
    text = decode(data, notes)
    # Counting takes a moment, where parsing a million features takes a gigabyte.
    limits.require_within(sum(1 for _ in _FEATURE.finditer(text)), limits.STREETS, "features")
    document = load_json(text)
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "FeatureCollection":
        records = document.get("features")
    elif kind in ("Feature", "LineString", "MultiLineString", "GeometryCollection", *_OTHER_SHAPES):
        records = [document if kind == "Feature" else {"geometry": document}]
    else:
        records = None
    if not isinstance(records, list):
        raise InputError(
            'This is JSON, but no GeoJSON: it needs "type": "FeatureCollection" and a list of '
            '"features". Export the layer as GeoJSON, not as Esri JSON or TopoJSON.'
        )
    limits.require_within(len(records), limits.STREETS, "features")
    features = [_feature(number, record) for number, record in enumerate(records, 1)]
    return Layer(features, crs or _named_crs(document.get("crs")), tuple(notes))


def _feature(number: int, record: Any) -> Feature:
    try:
        properties = {as_text(k): as_text(v) for k, v in (record.get("properties") or {}).items()}
        geometry = record.get("geometry")
        parts = [_points(line) for line in _lines(geometry) if line != []]
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
        raise InputError(
            f"Feature {number} is not valid GeoJSON. It needs a geometry with a type and "
            "coordinates, and a line's coordinates are a list of [x, y] numbers."
        ) from None
    is_other = bool(geometry) and geometry["type"] in _OTHER_SHAPES
    return Feature(number, properties, parts, has_geometry=bool(parts) or is_other)


def _lines(geometry: Any) -> Iterator[Any]:
    if not geometry or geometry["type"] in _OTHER_SHAPES:
        return
    if geometry["type"] == "LineString":
        yield geometry["coordinates"] or []
    elif geometry["type"] == "MultiLineString":
        yield from geometry["coordinates"] or []
    else:
        for member in geometry["geometries"]:
            yield from _lines(member)


def _points(line: Any) -> np.ndarray:
    # Heights are dropped one by one, since some files give them for only some points.
    points = np.array([point[:2] for point in line], dtype=float)
    if points.shape[1:] != (2,):
        raise ValueError
    return points


def _named_crs(member: Any) -> str:
    """The system that older files name. Without one, GeoJSON is in WGS 84."""
    if not member:
        return WGS84
    if isinstance(member, str):
        return member
    said = member.get("properties") if isinstance(member, dict) else None
    if isinstance(said, dict):
        if isinstance(said.get("name"), str):
            return said["name"]
        if "code" in said:
            return f"EPSG:{said['code']}"
        if known := _EPSG_ADDRESS.fullmatch(str(said.get("href"))):
            return f"EPSG:{known[1]}"
    raise CrsNeeded(
        "The file does not name its coordinate system, and links to one are not followed. "
        "Give its code, such as EPSG:27700 (--crs on the command line)."
    )
