"""Esri JSON, as ArcGIS servers answer and as ArcGIS exports it."""

import cmath
import math
from dataclasses import replace
from typing import Any

import numpy as np

from hgap.io.maps import paging
from hgap.io.maps.domains import with_labels
from hgap.io.maps.features import (
    MALFORMED,
    Feature,
    Kind,
    Layer,
    Wanted,
    as_text,
    choose_layer,
    positions,
    require_few_points,
)
from hgap.model import InputError, limits

_WEB_MERCATOR = ("102100", "102113", "900913")
_LAST_EPSG_CODE = 32767
_ARC_STEP = math.radians(4)
_BEZIER_STEPS = 16


def is_esri(document: dict[str, Any]) -> bool:
    """Whether a document that holds features holds them in Esri's way."""
    if isinstance(document.get("layers"), list):
        return True
    records = document.get("features")
    if not isinstance(records, list):
        return False
    first = records[0] if records and isinstance(records[0], dict) else {}
    if first.get("type") == "Feature" or document.get("type") == "FeatureCollection":
        return False
    return "attributes" in first or bool({"geometryType", "spatialReference"} & document.keys())


def read_esri_json(document: dict[str, Any], wanted: Wanted) -> Layer:
    """Read a feature set, or one of the `layers` of a service's answer or a feature collection."""
    try:
        if "features" in document:
            return _read_set(document, wanted)
        sets = {
            as_text(entry.get("layerDefinition", entry).get("name", entry.get("id", place))): {
                **document,
                **entry.get("layerDefinition", {}),
                **entry.get("featureSet", entry),
            }
            for place, entry in enumerate(document["layers"])
        }
        names = [name for name, each in sets.items() if _holds(each, wanted.kind)]
        name = choose_layer(names, wanted.layer, kind=wanted.kind)
        layer = _read_set(sets[name], wanted)
    except InputError:
        raise
    except MALFORMED:
        raise InputError(
            'The Esri JSON is damaged, or only describes a service: it needs "features", each '
            'with "attributes" and a "geometry". Download the answer of a layer\'s query.'
        ) from None
    return (
        replace(layer, notes=(f"Read the layer {name}.", *layer.notes)) if len(sets) > 1 else layer
    )


def _holds(feature_set: dict[str, Any], kind: Kind) -> bool:
    keys = {"lines": "paths curvePaths", "points": "x points", "areas": "rings curveRings"}
    shapes = (record.get("geometry") or {} for record in feature_set["features"])
    return any(key in shape for shape in shapes for key in keys[kind].split())


def _read_set(feature_set: dict[str, Any], wanted: Wanted) -> Layer:
    records = feature_set["features"]
    paging.require_whole(feature_set, len(records))
    limits.require_within(len(records), limits.STREETS, "features")
    if feature_set.get("transform"):
        raise InputError(
            "The coordinates were rounded to a screen's pixels. "
            "Download the layer again without quantizationParameters."
        )
    features, points = [], 0
    for number, record in enumerate(records, 1):
        features.append(feature := _feature(number, record))
        points += sum(map(len, feature.parts))
        require_few_points(points)
    domains = {
        as_text(field["name"]): {as_text(pair["code"]): as_text(pair["name"]) for pair in pairs}
        for field in feature_set.get("fields") or ()
        if (pairs := (field.get("domain") or {}).get("codedValues"))
    }
    return with_labels(Layer(features, wanted.crs or _declared_crs(feature_set)), domains)


def _feature(number: int, record: dict[str, Any]) -> Feature:
    try:
        properties = {as_text(k): as_text(v) for k, v in (record.get("attributes") or {}).items()}
        shape = record.get("geometry") or {}
        paths = shape.get("curvePaths") or shape.get("paths") or ()
        rings = shape.get("curveRings") or shape.get("rings") or ()
        dots = shape.get("points") or ()
        if shape.get("x") not in (None, "NaN"):
            dots = [[shape["x"], shape["y"]]]
        lines = [_path(number, path) for path in paths if path]
        areas = _polygons([_path(number, ring) for ring in rings if len(ring) > 1])
        points = list(positions(dots)) if dots else []
    except InputError:
        raise
    except (*MALFORMED, ZeroDivisionError):
        raise InputError(
            f"Feature {number} is not valid Esri JSON. A line's paths are lists of [x, y] numbers."
        ) from None
    return Feature(number, properties, lines, bool(lines or points or areas), points, areas)


def _path(number: int, steps: list[Any]) -> np.ndarray:
    """A step is a point, or a curve from the point before it. Curves become short lines."""
    if not any(isinstance(step, dict) for step in steps):
        return positions(steps)
    points: list[complex] = []
    for step in steps:
        if not isinstance(step, dict):
            points.append(complex(step[0], step[1]))
            continue
        if "a" in step:
            raise InputError(
                f"Feature {number} has an arc that is given by its centre, which is not read. "
                "Download the layer with returnTrueCurves=false, or export it as GeoJSON."
            )
        end, *controls = (complex(point[0], point[1]) for point in step.get("c") or step["b"])
        curve = _circular_arc if "c" in step else _bezier
        points += [*curve(points[-1], controls, end), end]
        require_few_points(len(points))
    return np.array([(point.real, point.imag) for point in points])


def _circular_arc(start: complex, controls: list[complex], end: complex) -> list[complex]:
    """The points between the ends of the arc that passes through the control point."""
    (inner,) = controls
    first, second = inner - start, end - start
    turn = (first.conjugate() * second).imag
    if start == end:
        centre, sweep = start + first / 2, math.tau
    elif abs(turn) <= 1e-9 * abs(first) * abs(second):
        return []
    else:
        centre = start + (abs(first) ** 2 * second - abs(second) ** 2 * first) / (2j * turn)
        sweep = cmath.phase((end - centre) / (start - centre)) % math.copysign(math.tau, turn)
    count = math.ceil(abs(sweep) / _ARC_STEP)
    return [centre + (start - centre) * cmath.rect(1, sweep * n / count) for n in range(1, count)]


def _bezier(start: complex, controls: list[complex], end: complex) -> list[complex]:
    first, second = controls
    return [
        (1 - t) ** 3 * start + 3 * t * (1 - t) * ((1 - t) * first + t * second) + t**3 * end
        for t in (n / _BEZIER_STEPS for n in range(1, _BEZIER_STEPS))
    ]


def _polygons(rings: list[np.ndarray]) -> list[list[np.ndarray]]:
    """Rings come in one list, and not always wound by the rule. One inside an outline is a hole."""
    rings = [ring for ring in rings if len(ring) > 2]
    if len(rings) < 2:
        return [[ring] for ring in rings]
    import shapely

    if not all(np.isfinite(ring).all() for ring in rings):
        raise ValueError
    rings.sort(key=lambda ring: -shapely.Polygon(ring).area)
    shapes = [shapely.Polygon(ring) for ring in rings]
    tree = shapely.STRtree(shapes)
    polygons: dict[int, list[np.ndarray]] = {}
    for index, shape in enumerate(shapes):
        near = sorted((n for n in tree.query(shape).tolist() if n < index), reverse=True)
        around = (n for n in near if shapely.intersects_xy(shapes[n], rings[index]).all())
        parent = next(around, None)
        polygons.setdefault(parent if parent in polygons else index, []).append(rings[index])
    return list(polygons.values())


def _declared_crs(feature_set: dict[str, Any]) -> str | None:
    """The system is named once for all, or in each geometry."""
    whole = _crs(feature_set.get("spatialReference"))
    shapes = (record.get("geometry") for record in feature_set["features"])
    systems = {_crs(shape.get("spatialReference")) or whole for shape in shapes if shape} - {None}
    if len(systems) > 1:
        raise InputError(
            "The features are in different coordinate systems. Export the layer in one system."
        )
    return systems.pop() if systems else whole


def _crs(reference: dict[str, Any] | None) -> str | None:
    if not reference:
        return None
    code = as_text(reference.get("latestWkid") or reference.get("wkid") or "")
    if not code.isdecimal():
        return as_text(reference.get("wkt") or reference.get("wkt2")) or None
    if code in _WEB_MERCATOR:
        return "EPSG:3857"
    return f"{'EPSG' if int(code) <= _LAST_EPSG_CODE else 'ESRI'}:{code}"
