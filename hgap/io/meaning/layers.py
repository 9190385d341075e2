"""From a GIS layer to a network, measured on the ground."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hgap.io.maps.features import Feature, Layer
from hgap.io.maps.projection import NO_CRS, to_degrees
from hgap.io.meaning.columns import load_unit, match_columns, meanings, metres_in_unit
from hgap.io.meaning.joining import join_lines
from hgap.io.meaning.lines import MOST_VERTICES, Line
from hgap.io.meaning.properties import Properties, read_properties
from hgap.io.options import ReadOptions
from hgap.io.quoting import quoted
from hgap.model import InputError, Instance, Point, limits
from hgap.model.numbers import LARGEST_AMOUNT
from hgap.model.wording import count_text, list_some

_LENGTHS = {"cost": ("cost", "length", "distance", "len", "miles", "km", "metres", "meters")}


def layer_to_instance(layer: Layer, options: ReadOptions) -> Instance:
    """Join the layer's lines. Every street is required, unless a column says otherwise."""
    features = [feature for feature in layer.features if feature.parts]
    if not features:
        raise InputError(
            "The layer has no lines, and streets must be lines, not points or areas. "
            "Export the layer of street centre lines."
        )
    geographic = (layer.crs or "").strip().lower() != NO_CRS
    parts, crs_notes = _place(features, layer.crs, geographic)
    places = [f"feature {feature.number}" for feature in features]
    table = read_properties([feature.properties for feature in features], places, options.columns)
    roads = table.roads
    if geographic and (unit := metres_in_unit(table.roles.get("cost", ""))):
        roads = [replace(road, cost=(road.cost or 0) * unit) for road in roads]
    remaining = iter(parts)
    lines = [
        Line(road, next(remaining)[:: direction or 1])
        for feature, road, direction in zip(features, roads, table.directions, strict=True)
        for _ in feature.parts
    ]
    instance = join_lines(lines, options.tolerance, geographic)
    notes = (
        *layer.notes,
        *crs_notes,
        *_left_out(layer.features),
        *_column_notes(table, geographic),
        *instance.notes,
    )
    return replace(instance, notes=notes, load_unit=load_unit(table.roles.get("demand", "")))


def _place(
    features: Sequence[Feature], crs: str | None, geographic: bool
) -> tuple[list[list[Point]], list[str]]:
    """The points of every part, in degrees if the layer lies on the earth."""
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
            "Mend or delete it in a GIS."
        )
    points, notes = to_degrees(points, crs) if geographic else (points.round(7), [])
    listed: list[Point] = list(zip(*points.T.tolist(), strict=True))
    ends = np.cumsum([len(part) for part in parts]).tolist()
    return [listed[end - len(part) : end] for part, end in zip(parts, ends, strict=True)], notes


def _left_out(features: Sequence[Feature]) -> list[str]:
    notes = []
    for has_geometry, why in ((False, "with no geometry"), (True, "with points or areas")):
        numbers = [
            str(f.number) for f in features if not f.parts and f.has_geometry == has_geometry
        ]
        if numbers:
            left_out = count_text(len(numbers), "feature")
            notes.append(f"Left out {left_out} {why}: no. {list_some(numbers)}.")
    return notes


def _column_notes(table: Properties, geographic: bool) -> list[str]:
    notes = list(table.notes)
    if set(table.roles) - {"name"} or table.roles.get("name", "name").lower() != "name":
        notes.append(f"Read {meanings(table.roles)}.")
    if not any(table.directions) and "one_way" not in table.roles:
        notes.append(
            "No column gives one-way rules, so every street is taken as two-way, even a slip "
            "road or one side of a motorway. Mark those before anyone drives the routes."
        )
    if "cost" in table.roles:
        if geographic and not metres_in_unit(table.roles["cost"]):
            notes.append(f"The column {quoted(table.roles['cost'])} is taken to be in metres.")
    elif unused := match_columns(table.headers, roles=_LENGTHS).get("cost"):
        notes.append(
            f"Costs are the lengths of the lines{', in metres on the ground' * geographic}. "
            f"The column {quoted(unused)} was not used, as its unit may differ "
            "(--column cost=HEADER uses it)."
        )
    return notes
