"""GeoJSON. It is parsed as JSON and never shown to GDAL, which would follow links in it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from hgap.io.json_text import load_json
from hgap.io.maps.errors import CrsNeeded
from hgap.io.maps.features import MALFORMED, Feature, Kind, Layer, Wanted, as_text, positions
from hgap.io.maps.projection import WGS84
from hgap.io.text import decode
from hgap.model import InputError, limits

_OTHER_SHAPES = ("Point", "MultiPoint", "Polygon", "MultiPolygon")
_FEATURE = re.compile(r'"type"\s*:\s*"Feature"')
_EPSG_ADDRESS = re.compile(r"https?://[\w.]+/(?:ref|def/crs)/epsg/(?:0/)?(\d+)(/.*)?", re.I)


def read_geojson(data: bytes, wanted: Wanted) -> Layer:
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
    features = [
        read_feature(number, record, wanted.kind) for number, record in enumerate(records, 1)
    ]
    return Layer(features, wanted.crs or _named_crs(document.get("crs")), tuple(notes))


def read_feature(number: int, record: Any, kind: Kind) -> Feature:
    """Read one record. A broken point or area does no harm where lines are wanted."""
    lines, points, areas, is_other = [], [], [], False
    try:
        properties = {as_text(k): as_text(v) for k, v in (record.get("properties") or {}).items()}
        for shape, coordinates in _single_shapes(record.get("geometry")):
            if shape == "LineString":
                lines.append(positions(coordinates))
                continue
            is_other = True
            with suppress(*(MALFORMED if kind == "lines" else ())):
                if shape == "Point":
                    points.append(positions([coordinates])[0])
                else:
                    areas.append([positions(ring) for ring in coordinates])
    except MALFORMED:
        raise InputError(
            f"Feature {number} is not valid GeoJSON. It needs a geometry with a type and "
            "coordinates, and a line's coordinates are a list of [x, y] numbers."
        ) from None
    return Feature(number, properties, lines, bool(lines) or is_other, points, areas)


def _single_shapes(geometry: Any) -> Iterator[tuple[str, Any]]:
    if not geometry:
        return
    shape = geometry["type"].removeprefix("Multi")
    if shape in ("Point", "LineString", "Polygon"):
        own = geometry["coordinates"] if shape == "LineString" else geometry.get("coordinates")
        members = [own or []] if shape == geometry["type"] else own or []
        yield from ((shape, member) for member in members if member != [])
    else:
        for member in geometry["geometries"]:
            yield from _single_shapes(member)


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
