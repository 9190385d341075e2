"""GeoJSON."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from hgap.io.maps import paging
from hgap.io.maps.errors import CrsNeeded
from hgap.io.maps.features import MALFORMED, Feature, Kind, Layer, Wanted, as_text, positions
from hgap.io.maps.projection import WGS84
from hgap.model import InputError, limits

_OTHER_SHAPES = ("Point", "MultiPoint", "Polygon", "MultiPolygon")
_OSM_ID = re.compile(r"(node|way|relation)/-?\d+")
_OSM_ELEMENT = ("tags", "type", "relations", "meta")
_EPSG_ADDRESS = re.compile(r"https?://[\w.]+/(?:ref|def/crs)/epsg/(?:0/)?(\d+)(/.*)?", re.I)


def read_geojson(document: dict[str, Any], wanted: Wanted) -> Layer:
    """Read a feature collection, a single feature or a bare geometry."""
    kind = document.get("type")
    if kind == "FeatureCollection":
        records = document.get("features")
    elif kind in ("Feature", "LineString", "MultiLineString", "GeometryCollection", *_OTHER_SHAPES):
        records = [document if kind == "Feature" else {"geometry": document}]
    else:
        records = None
    if not isinstance(records, list):
        raise InputError(
            "This is JSON, but no GeoJSON, TopoJSON, Esri JSON or Overpass JSON. GeoJSON needs "
            '"type": "FeatureCollection" and a list of "features". Export the layer as GeoJSON.'
        )
    paging.require_whole(document, len(records))
    limits.require_within(len(records), limits.STREETS, "features")
    features = [_feature(number, record, wanted.kind) for number, record in enumerate(records, 1)]
    return Layer(features, wanted.crs or named_crs(document.get("crs")))


def read_properties(record: dict[str, Any]) -> dict[str, str]:
    """A feature's attributes, with OpenStreetMap's nested `tags` and its id among them."""
    given = record.get("properties") or {}
    if isinstance(tags := given.get("tags"), dict):
        # Beside the tags lie the element's type, id and history, which are no attributes.
        beside = _OSM_ELEMENT if given.get("type") in ("node", "way", "relation") else ("tags",)
        given = {key: value for key, value in given.items() if key not in beside} | tags
    properties = {as_text(key): as_text(value) for key, value in given.items()}
    if _OSM_ID.fullmatch(feature_id := as_text(record.get("id"))):
        properties.setdefault("@id", feature_id)
    elif feature_id and "id" not in map(str.lower, properties):
        properties["id"] = feature_id
    return properties


def _feature(number: int, record: Any, kind: Kind) -> Feature:
    """Read one record. A broken point or area does no harm where lines are wanted."""
    lines, points, areas, is_other = [], [], [], False
    try:
        properties = read_properties(record)
        if kind == "points" and (feature_id := as_text(record.get("id"))):
            # A column such as "Id" may hold nothing but zeros.
            properties.setdefault("id", feature_id)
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
        positions = (
            geometry["coordinates"] if shape == "LineString" else geometry.get("coordinates")
        )
        members = [positions or []] if shape == geometry["type"] else positions or []
        yield from ((shape, member) for member in members if member != [])
    else:
        for member in geometry["geometries"]:
            yield from _single_shapes(member)


def named_crs(member: Any) -> str:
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
