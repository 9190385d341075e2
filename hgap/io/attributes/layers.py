"""From a GIS layer to a network, measured on the ground."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hgap.io.attributes import osm_tags
from hgap.io.attributes.allowances import left_out_ways
from hgap.io.attributes.columns import ROAD_ROLES, fitting_headers, metres_in_unit
from hgap.io.attributes.demands import load_units
from hgap.io.attributes.edges import in_metres, without_twins
from hgap.io.attributes.joining import join_lines
from hgap.io.attributes.lines import MOST_VERTICES, Line
from hgap.io.attributes.records import Numbers, Records, headers_of, plain_numbers
from hgap.io.attributes.roads import Road, read_roads
from hgap.io.maps.features import Feature, Layer
from hgap.io.maps.projection import is_geographic, to_degrees
from hgap.io.options import ReadOptions
from hgap.io.quoting import quoted
from hgap.model import InputError, Instance, Point, limits
from hgap.model.roads.geometry import offset
from hgap.text.numbers import LARGEST_AMOUNT
from hgap.text.phrases import count_text, list_some

Parts = list[list[Point]]


def layer_to_instance(
    layer: Layer, options: ReadOptions, noun: str = "feature", numbers: Numbers = plain_numbers
) -> Instance:
    """Join the layer's lines. Every street is required, unless a column says otherwise."""
    features = [feature for feature in layer.features if feature.parts]
    if not features:
        raise InputError(
            "The layer has no lines, and streets must be lines, not points or areas. "
            "Export the layer of street centre lines."
        )
    geographic = is_geographic(layer.crs)
    shapes, crs_notes = place_features(features, layer.crs, geographic)
    notes = [*layer.notes, *crs_notes, *_left_out(layer.features, noun)]
    rows = [feature.properties for feature in features]
    records = Records(
        "layer",
        rows,
        [f"{noun} {feature.number}" for feature in features],
        headers_of(rows),
        numbers,
        lambda: [complex(*offset(parts[0][0], parts[-1][-1], geographic)) for parts in shapes],
    )
    roads = read_roads(records, options, notes)
    courses = [tuple(point for part in parts for point in part) for parts in shapes]
    if options.left_out is not None and geographic:
        paths = {index: courses[index] for index in roads.lacking}
        options.left_out.extend(left_out_ways(roads.lacking, rows, records.places, paths))
    kept = without_twins(records, roads, courses, notes)
    if geographic:
        kept = in_metres(kept, roads.roles, notes)
    notes += _cost_notes(records, roads.roles.get("cost"), geographic)
    lines = [line for index, road in kept.items() for line in _lines(road, shapes[index])]
    # OpenStreetMap's ways meet only at shared nodes, so a gap between two of them is meant.
    is_exact = roads.from_osm and options.tolerance == ReadOptions().tolerance
    instance = join_lines(lines, 0 if is_exact else options.tolerance, geographic)
    unit, further = load_units(roads.roles)
    return replace(
        instance,
        notes=(*notes, *instance.notes),
        credit=osm_tags.CREDIT * roads.from_osm,
        load_unit=unit,
        load_units=further,
    )


def _lines(road: Road, parts: Parts) -> Iterator[Line]:
    first, last = road.levels
    between = first if first == last else ""
    for number, points in enumerate(parts, 1):
        start, end = first if number == 1 else between, last if number == len(parts) else between
        if road.direction < 0:
            yield Line(road, points[::-1], (end, start))
        else:
            yield Line(road, points, (start, end))


def place_features(
    features: Sequence[Feature], crs: str | None, geographic: bool
) -> tuple[list[Parts], list[str]]:
    """The points of each feature's parts, in degrees if the layer lies on the earth."""
    parts = [part for feature in features for part in feature.parts]
    limits.require_within(len(parts), limits.STREETS, "lines")
    points = np.concatenate(parts)
    limits.require_within(len(points), MOST_VERTICES, "points along its lines")
    if not (np.abs(points) < LARGEST_AMOUNT).all():
        broken = next(
            f for f in features if not all((np.abs(p) < LARGEST_AMOUNT).all() for p in f.parts)
        )
        raise InputError(
            f"Feature {broken.number} has a coordinate that is no usable number. "
            "Correct or delete it in a GIS."
        )
    points, notes = to_degrees(points, crs) if geographic else (points.round(7), [])
    listed: list[Point] = list(zip(*points.T.tolist(), strict=True))
    ends = np.cumsum([len(part) for part in parts]).tolist()
    placed = (listed[end - len(part) : end] for part, end in zip(parts, ends, strict=True))
    return [[next(placed) for _ in feature.parts] for feature in features], notes


def _left_out(features: Sequence[Feature], noun: str) -> list[str]:
    notes = []
    for has_geometry, why in ((False, "with no geometry"), (True, "with points or areas")):
        numbers = [
            str(f.number) for f in features if not f.parts and f.has_geometry == has_geometry
        ]
        if numbers:
            left_out = count_text(len(numbers), noun)
            notes.append(f"Left out {left_out} {why}: no. {list_some(numbers)}.")
    return notes


def _cost_notes(records: Records, header: str | None, geographic: bool) -> Iterator[str]:
    if header:
        if geographic and not metres_in_unit(header):
            yield f"The column {quoted(header)} is taken to be in metres."
    elif unused := fitting_headers(records.headers, ROAD_ROLES["cost"]):
        unit = ", in metres on the ground" if geographic else ""
        yield (
            f"Costs are the lengths of the lines{unit}. "
            f"The column {quoted(unused[0])} was not used, as its unit may differ "
            "(--column cost=HEADER uses it)."
        )
