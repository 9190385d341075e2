"""NetworkX graphs, in and out, and GraphML as OSMnx writes it."""

import ast
import io
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import dist
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np

from hgap.io.columns import STREET_ROLES
from hgap.io.geo import osm_tags, safe_xml
from hgap.io.geo.features import as_text
from hgap.io.geo.lines import Road
from hgap.io.geo.projection import NO_CRS, WGS84, to_degrees
from hgap.io.geo.properties import MAP_ROLES, read_properties
from hgap.model import InputError, Instance, Point, Street, limits
from hgap.model.geometry import has_coordinates, length, street_points
from hgap.model.numbers import LARGEST_AMOUNT

_ROLES = {
    **MAP_ROLES,
    "cost": ("cost", "length", "distance", "weight"),
    "service_cost": STREET_ROLES["service_cost"],
}
_ORDER = "hgap_street"
_OF_THE_ARC = ("geometry", "reversed", "from", "to", "id", "length", _ORDER)
_DEGREE_NAMES = (("lon", "lat"), ("lng", "lat"), ("longitude", "latitude"))


def read_graphml(data: bytes, columns: Mapping[str, str], crs: str | None) -> Instance:
    """Read GraphML, once a first pass has shown it to be plain data within the limits."""
    counts: dict[str, int] = defaultdict(int)

    def count(name: str, _attributes: dict[str, str], _depth: int) -> None:
        counts[name] += 1
        limits.require_within(counts["node"], limits.JUNCTIONS, "junctions or more")
        limits.require_within(counts["edge"] // 2, limits.STREETS, "streets or more")

    safe_xml.scan(data, count)
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = nx.read_graphml(io.BytesIO(data), force_multigraph=True)
    except (
        nx.NetworkXError,
        ParseError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
    ) as error:
        raise InputError(f"The GraphML cannot be read ({error}). Export it again.") from None
    for *_, attributes in graph.edges(data=True):
        attributes |= {k: v for k, v in graph.graph["edge_default"].items() if k not in attributes}
    return from_networkx(graph, columns, crs)


def from_networkx(
    graph: Any, columns: Mapping[str, str] | None = None, crs: str | None = None
) -> Instance:
    """Read any kind of graph. A pair of opposite arcs that are alike is one two-way street."""
    limits.require_within(graph.number_of_edges() // 2, limits.STREETS, "streets or more")
    if not graph.number_of_edges():
        raise InputError("The graph has no edges, so there is no street to plan.")
    if len({str(node) for node in graph}) < len(graph):
        raise InputError("Two nodes have the same id once written as text. Relabel the nodes.")
    edges = [_oriented(graph, *edge) for edge in graph.edges(data=True)]
    if all(isinstance(data.get(_ORDER), int) for *_, data in edges):
        edges.sort(key=lambda edge: (edge[2][_ORDER], bool(edge[2].get("reversed"))))
    records = [{str(k): _text(v) for k, v in data.items() if k != "geometry"} for *_, data in edges]
    places = [f"edge {tail}-{head}" for tail, head, _ in edges]
    table = read_properties(records, places, columns or {}, _ROLES)
    coordinates, shapes, geographic = _place(graph, edges, crs)

    notes, streets = list(table.notes), []
    measured = "cost" not in table.roles and len(coordinates) == len(graph)
    if "cost" not in table.roles:
        each = "the length of its line" if measured else "1"
        notes.append(f"The edges have no cost, length or weight, so each costs {each}.")
    for (tail, head, _), road, way, shape in zip(
        edges, table.roads, table.directions, shapes, strict=True
    ):
        cost = 1 if road.cost is None else road.cost
        if measured:
            cost = length([coordinates[tail], *shape, coordinates[head]], geographic)
        street = _street(
            tail, head, round(cost, 2) if geographic or measured else cost, road, shape
        )
        streets.append(_turned(street) if way < 0 and not graph.is_directed() else street)
    if graph.is_directed():
        said = [bool(record.get(table.roles.get("one_way", ""))) for record in records]
        streets = _pair_arcs(streets, said, [record.get(_ORDER) for record in records])
    from_osm = any("osmid" in record for record in records)
    depots = graph.graph.get("depots", ())
    return Instance(
        tuple(streets),
        tuple(depots) if isinstance(depots, list | tuple) else (str(depots),),
        graph.graph.get("capacity"),
        coordinates=coordinates,
        geographic=geographic,
        name=as_text(graph.graph.get("name")),
        credit=as_text(graph.graph.get("credit")) or osm_tags.CREDIT * from_osm,
        notes=tuple(notes),
    )


def to_networkx(instance: Instance) -> "nx.MultiDiGraph[str]":
    """A graph in the manner of OSMnx: a two-way street is a pair of opposite arcs."""
    import shapely

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(
        name=instance.name,
        credit=instance.credit,
        depots=list(instance.depots),
        capacity=instance.capacity,
        **({"crs": WGS84} if instance.geographic else {}),
    )
    graph.add_nodes_from(instance.junctions)
    graph.add_nodes_from((name, {"x": x, "y": y}) for name, (x, y) in instance.coordinates.items())
    for index, street in enumerate(instance.streets):
        data: dict[str, Any] = {**street.attributes, _ORDER: index + 1, "oneway": street.one_way}
        for key in ("cost", "demand", "required", "both_sides", "service_cost", "name"):
            if getattr(street, key) is not None:
                data[key] = getattr(street, key)
        if instance.geographic:
            data["length"] = street.cost
        for forward in (True,) if street.one_way else (True, False):
            if street.shape and has_coordinates(instance):
                data["geometry"] = shapely.LineString(street_points(instance, index, forward))
            ends = (street.tail, street.head) if forward else (street.head, street.tail)
            graph.add_edges_from([(*ends, {**data, "reversed": not forward})])
    return graph


def _oriented(graph: Any, one: Any, other: Any, data: dict[str, Any]) -> tuple[str, str, Any]:
    """An undirected graph forgets which end came first, but OSMnx notes it."""
    if not graph.is_directed() and str(data.get("from")) == str(other):
        one, other = other, one
    return str(one), str(other), data


def _text(value: object) -> str:
    """OSMnx lists the values of the ways that it merged, and GraphML holds such a list as text."""
    if isinstance(value, str) and value[:1] + value[-1:] == "[]" and len(value) < 2000:
        try:
            with warnings.catch_warnings(action="ignore"):
                value = ast.literal_eval(value)
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            return as_text(value)
    if isinstance(value, list):
        return " / ".join(sorted(map(as_text, value)))
    return as_text(value)


def _street(tail: str, head: str, cost: float, road: Road, shape: tuple[Point, ...]) -> Street:
    return Street(
        tail,
        head,
        cost,
        cost if road.demand is None else road.demand,
        required=road.required,
        one_way=road.one_way,
        both_sides=road.both_sides,
        service_cost=road.service_cost,
        name=road.name,
        shape=shape,
        attributes={k: v for k, v in road.attributes.items() if k not in _OF_THE_ARC},
        source=road.source if road.name else "",
    )


def _turned(street: Street) -> Street:
    return replace(street, tail=street.head, head=street.tail, shape=street.shape[::-1])


def _pair_arcs(arcs: list[Street], said: list[bool], numbers: list[str | None]) -> list[Street]:
    """An arc with no partner is one-way, unless it says that it is not."""
    streets: list[Street] = []
    waiting: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for arc, has_rule, number in zip(arcs, said, numbers, strict=True):
        alike = (f"{arc.cost:.9g}", f"{arc.demand:.9g}", arc.required, arc.service_cost, number)
        if partners := waiting[arc.head, arc.tail, arc.shape[::-1], alike]:
            index = partners.pop()
            streets[index] = replace(streets[index], one_way=False)
        else:
            waiting[arc.tail, arc.head, arc.shape, alike].append(len(streets))
            streets.append(replace(arc, one_way=arc.one_way or not has_rule))
    return streets


def _place(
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
    geographic = bool(crs) and crs.lower() != NO_CRS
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
            f"The geometry of edge {tail}-{head} is not a LINESTRING. Mend or remove it."
        ) from None
    backward = dist(points[-1], positions[tail]) < dist(points[0], positions[tail])
    return points[-2:0:-1] if backward else points[1:-1]


def _usable(points: np.ndarray) -> np.ndarray:
    if points.shape[1:] != (2,) or not (np.abs(points) < LARGEST_AMOUNT).all():
        raise ValueError
    return points
