"""Where a graph's nodes and edges lie."""

from collections.abc import Mapping, Sequence
from math import dist
from typing import Any

import numpy as np

from hgap.io.maps.features import as_text
from hgap.io.maps.projection import WGS84, is_geographic, to_degrees
from hgap.model import InputError, Point
from hgap.text.numbers import LARGEST_AMOUNT

_DEGREE_NAMES = (("lon", "lat"), ("lng", "lat"), ("longitude", "latitude"))


def place_graph(
    graph: Any, edges: Sequence[tuple[str, str, Any]], crs: str | None
) -> tuple[dict[str, Point], list[tuple[Point, ...]], bool]:
    """The junctions' positions, each edge's bends, and whether they are on the earth."""
    crs = crs or as_text(graph.graph.get("crs"))
    nodes = {str(node): data for node, data in graph.nodes(data=True)}
    keys = {key for data in nodes.values() for key in data}
    x, y = "x", "y"
    if not (crs and {x, y} <= keys):
        x, y = next((pair for pair in _DEGREE_NAMES if set(pair) <= keys), (x, y))
        crs = crs if x == "x" else WGS84
    positions = {}
    for node, data in nodes.items():
        if x in data or "pos" in data:
            try:
                point = (data[x], data[y]) if x in data else data["pos"]
                positions[node] = _usable(np.array([list(point)[:2]], dtype=float))[0]
            except (KeyError, TypeError, ValueError):
                raise InputError(f"The position of node {node} is not two numbers.") from None
    if not positions:
        return {}, [()] * len(edges), False
    bends = [_bends(tail, head, data.get("geometry"), positions) for tail, head, data in edges]
    points = np.concatenate([list(positions.values()), *bends])
    geographic = bool(crs) and is_geographic(crs)
    listed = iter(map(tuple, (to_degrees(points, crs)[0] if geographic else points).tolist()))
    coordinates = {node: next(listed) for node in positions}
    return coordinates, [tuple(next(listed) for _ in line) for line in bends], geographic


def _bends(tail: str, head: str, line: Any, positions: Mapping[str, np.ndarray]) -> np.ndarray:
    if not line or tail not in positions or head not in positions:
        return np.empty((0, 2))
    import shapely

    try:
        # Brackets in brackets are no line, and thousands of them would overflow the parser's stack.
        if isinstance(line, str) and line.count("(") == 1:
            line = shapely.from_wkt(line)
        if not isinstance(line, shapely.LineString) or line.is_empty:
            raise ValueError
        points = _usable(shapely.get_coordinates(line))
    except (ValueError, NotImplementedError, shapely.errors.ShapelyError):
        raise InputError(
            f"The geometry of edge {tail}-{head} is not a LINESTRING. Correct or remove it."
        ) from None
    backward = dist(points[-1], positions[tail]) < dist(points[0], positions[tail])
    return points[-2:0:-1] if backward else points[1:-1]


def _usable(points: np.ndarray) -> np.ndarray:
    if points.shape[1:] != (2,) or not (np.abs(points) < LARGEST_AMOUNT).all():
        raise ValueError
    return points
