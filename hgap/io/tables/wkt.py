"""A table's column of lines, as WKT or as the hexadecimal WKB that databases export."""

import re
from itertools import islice
from typing import TYPE_CHECKING

from hgap.io.tables.headers import LINE_TEXT, Header
from hgap.io.tables.junction_table import Ends, Positions
from hgap.io.tables.table import Table
from hgap.model import Point, limits

if TYPE_CHECKING:
    from hgap.io.maps.features import Layer

AREA_TEXT = re.compile(r"(srid=\d+;)?(multi)?polygon ?z?m? ?\(", re.I)
_ROWS_TRIED = 200
_SRID = re.compile(r"srid=(\d+);", re.I)


def find_column(header: Header, shape: re.Pattern[str] = LINE_TEXT) -> str | None:
    """The header under which the first rows hold lines, or another kind of shape."""
    for row in islice(header.sheet.rows(), header.row, header.row + _ROWS_TRIED):
        for name, cell in zip(header.cells, row, strict=False):
            if name and shape.match(cell):
                return name
    return None


def read_layer(table: Table, crs: str | None) -> "Layer":
    """The rows as features, numbered as in the file."""
    import shapely

    from hgap.io.attributes.lines import MOST_VERTICES
    from hgap.io.maps.features import Feature, Layer

    column, features, systems = table["geometry"], [], set()
    points = sum(cell.count(",") or len(cell) // 32 for cell in column.cells)
    limits.require_within(points, MOST_VERTICES, "points along its lines")
    rows = table.records(without=[column.header])
    for cell, place, row in zip(column.cells, table.places, rows, strict=True):
        srid = _SRID.match(cell)
        text = cell[srid.end() :] if srid else cell
        try:
            # Collections in collections would overflow the parser's stack.
            if "collection" in text[:30].lower() or re.match("0[01]0{0,6}7", text):
                raise ValueError
            parse = shapely.from_wkb if text[:1] == "0" else shapely.from_wkt
            shape = parse(text, on_invalid="fix") if text else shapely.LineString()
            if shape is None and not re.search(r"\([^(),]*\)", text):
                raise ValueError
        except (ValueError, NotImplementedError, shapely.errors.ShapelyError):
            column.refuse(cell, "but must be a whole line, such as LINESTRING (10 50, 10.1 50)")
        systems.add(int(srid[1]) if srid else shapely.get_srid(shape))
        lines = [part for part in shapely.get_parts(shape) if isinstance(part, shapely.LineString)]
        parts = [shapely.get_coordinates(line) for line in lines if not line.is_empty]
        has_geometry = shape is not None and not shape.is_empty
        polygons = [part for part in shapely.get_parts(shape) if isinstance(part, shapely.Polygon)]
        areas = [[*map(shapely.get_coordinates, shapely.get_rings(one))] for one in polygons]
        number = int(place.split()[-1])
        features.append(Feature(number, row, parts, has_geometry, areas=[*filter(None, areas)]))
    named = {code for code in systems if code > 0}
    if len(named) > 1 and not crs:
        column.refuse(column.cells[-1], "but the lines must all be in one coordinate system")
    return Layer(features, crs or (f"EPSG:{named.pop()}" if named else None))


def place_ends(
    layer: "Layer", ends: Ends, notes: list[str]
) -> tuple[Positions, list[tuple[Point, ...]]] | None:
    """The junctions' positions and each row's bends, unless the ids do not fit the lines."""
    from hgap.io.attributes.layers import place_features
    from hgap.io.maps.errors import CrsNeeded
    from hgap.io.maps.projection import is_geographic

    geographic = is_geographic(layer.crs)
    try:
        shapes, assumed = place_features(layer.features, layer.crs, geographic)
    except CrsNeeded:
        if layer.crs:
            raise
        geographic = False
        shapes, assumed = place_features(layer.features, None, geographic)
    lines = [[point for part in parts for point in part] for parts in shapes]
    # A line may be drawn from either end, so a junction lies where all its lines have an end.
    possible: dict[str, set[Point]] = {}
    for pair, line in zip(ends, lines, strict=True):
        for junction in pair:
            possible[junction] = {line[0], line[-1]} & possible.get(junction, {line[0], line[-1]})
    points: dict[str, Point] = {}
    for index, ((tail, head), line) in enumerate(zip(ends, lines, strict=True)):
        fitting = [
            way
            for way in (line, line[::-1])
            if way[0] in possible[tail] and way[-1] in possible[head]
        ]
        if not fitting:
            return None
        line = lines[index] = fitting[0]
        points[tail], points[head] = line[0], line[-1]
        possible[tail], possible[head] = {line[0]}, {line[-1]}
    notes += assumed
    return Positions(points, geographic), [tuple(line[1:-1]) for line in lines]
