"""NetworkX graphs, in and out, and GraphML as OSMnx writes it."""

import ast
import io
import re
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx

from hgap.io import safe_xml
from hgap.io.attributes import osm_tags, service_rules
from hgap.io.attributes.allowances import left_out_ways
from hgap.io.attributes.demands import load_units
from hgap.io.attributes.edges import (
    Edge,
    edge_street,
    in_metres,
    likeness,
    twins,
    with_higher_values,
    with_kerbs_settled,
    with_passes_of_both,
)
from hgap.io.attributes.records import Records, headers_of
from hgap.io.attributes.roads import Road, read_roads
from hgap.io.maps.features import as_text
from hgap.io.maps.graph_geometry import place_graph
from hgap.io.maps.projection import WGS84
from hgap.io.options import ReadOptions
from hgap.io.written_demands import KERBS, demand_columns
from hgap.model import InputError, Instance, Point, limits
from hgap.model.roads.geometry import has_coordinates, length, street_points
from hgap.model.roads.street import ends_of
from hgap.model.roads.turn import checked_restriction, checked_turn, on_streets
from hgap.model.stops import counts_stops
from hgap.text.phrases import count_text, list_some

_MOST_DEFAULTS = 50
_ORDER = "hgap_street"
_OF_THE_ARC = ("geometry", "reversed", "from", "to", "id", "length", _ORDER)
_NO_STOPS = (
    "A graph does not hold stops or points. A project file does. Each street has the sum of its "
    "stops' demands, but not their times, and points are left out."
)
_LIST = re.compile(r"\[[^,]+, .+\]")


def read_graphml(data: bytes, options: ReadOptions) -> Instance:
    """Read GraphML, once a first pass has shown it to be plain data within the limits."""
    counts: dict[str, int] = defaultdict(int)

    def count(name: str, _attributes: dict[str, str], _depth: int) -> None:
        counts[name] += 1
        limits.require_within(counts["node"], limits.JUNCTIONS, "junctions or more")
        limits.require_within(counts["edge"] // 2, limits.STREETS, "streets or more")
        limits.require_within(counts["default"], _MOST_DEFAULTS, "attributes with a default")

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
    return from_networkx(graph, options)


def from_networkx(graph: Any, options: ReadOptions) -> Instance:
    """Read any kind of graph. A pair of opposite arcs that are alike is one two-way street."""
    limits.require_within(graph.number_of_edges() // 2, limits.STREETS, "streets or more")
    if not graph.number_of_edges():
        raise InputError("The graph has no edges, so there is no street to plan.")
    if len({str(node) for node in graph}) < len(graph):
        raise InputError("Two nodes have the same id once written as text. Relabel the nodes.")
    edges = [_oriented(graph, *edge) for edge in graph.edges(data=True)]
    if all(isinstance(data.get(_ORDER), int) for *_, data in edges):
        edges.sort(key=lambda edge: (edge[2][_ORDER], bool(edge[2].get("reversed"))))
    rows = [{str(k): _text(v) for k, v in data.items() if k != "geometry"} for *_, data in edges]
    coordinates, shapes, geographic = place_graph(graph, edges, options.crs)
    lines = [
        [coordinates[tail], *shape, coordinates[head]] if {tail, head} <= coordinates.keys() else []
        for (tail, head, _), shape in zip(edges, shapes, strict=True)
    ]
    places, notes = [f"edge {tail}-{head}" for tail, head, _ in edges], list[str]()
    roads = read_roads(Records("graph", rows, places, headers_of(rows)), options, notes)
    kept = in_metres(roads.by_record, roads.roles, notes) if geographic else roads.by_record
    if options.left_out is not None and geographic:
        options.left_out.extend(left_out_ways(roads.lacking, rows, places, dict(enumerate(lines))))
    is_length = roads.roles.get("cost") == "length" and "cost" not in options.columns
    costs = _costs(list(kept.values()), [lines[i] for i in kept], geographic, is_length, notes)
    arcs = {
        index: Edge(_road_of_edge(road, cost), *edges[index][:2], shapes[index])
        for (index, road), cost in zip(kept.items(), costs, strict=True)
    }
    if graph.is_directed():
        arcs = _pair_arcs(arcs, rows, options.on_foot, notes)
    elif any(r.demand_left != r.demand_right and "from" not in rows[i] for i, r in kept.items()):
        notes.append(
            "An undirected graph forgets which end of an edge came first, so left and right may be "
            'swapped. Give each edge its first node as "from", or use a directed graph.'
        )
    streets = [edge_street(arc) for arc in arcs.values()]
    if len(kept) < len(edges):
        coordinates = {end: coordinates[end] for end in ends_of(streets) if end in coordinates}
    depots, capacities = graph.graph.get("depots", ()), graph.graph.get("capacities")
    turns, restricted, barriers = (
        () if options.on_foot else _listed(graph, key)
        for key in ("turns", "restricted_turns", "barriers")
    )
    ends, (unit, further) = set(ends_of(streets)), load_units(roads.roles)
    return Instance(
        tuple(streets),
        tuple(depots) if isinstance(depots, list | tuple) else (str(depots),),
        graph.graph.get("capacity"),
        coordinates=coordinates,
        geographic=geographic,
        name=as_text(graph.graph.get("name")),
        credit=as_text(graph.graph.get("credit")) or osm_tags.CREDIT * roads.from_osm,
        notes=tuple(notes),
        load_unit=unit,
        load_units=further,
        capacities=tuple(capacities.items()) if isinstance(capacities, Mapping) else (),
        turns=on_streets(map(checked_turn, turns), streets),
        restricted_turns=on_streets(map(checked_restriction, restricted), streets),
        barriers=tuple(junction for junction in map(str, barriers) if junction in ends),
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
    if instance.turns:
        graph.graph["turns"] = [tuple(turn) for turn in instance.turns]
    if instance.restricted_turns:
        graph.graph["restricted_turns"] = [tuple(turn) for turn in instance.restricted_turns]
    if instance.barriers:
        graph.graph["barriers"] = list(instance.barriers)
    if instance.capacities:
        graph.graph["capacities"] = dict(instance.capacities)
    if counts_stops(instance):
        warnings.warn(_NO_STOPS, stacklevel=3)
    demands = demand_columns(instance)
    graph.add_nodes_from(instance.junctions)
    graph.add_nodes_from((name, {"x": x, "y": y}) for name, (x, y) in instance.coordinates.items())
    for index, street in enumerate(instance.streets):
        data: dict[str, Any] = {**street.attributes, _ORDER: index + 1, "oneway": street.one_way}
        for key in ("cost", "demand", "required", "both_sides", "service_cost", "name"):
            if getattr(street, key) is not None:
                data[key] = getattr(street, key)
        data |= {role: amounts[index] for role, amounts in demands.items()}
        rules = {key: getattr(street, key) for key in service_rules.ROLES}
        data |= {key: value for key, value in rules.items() if value not in (None, "", ())}
        data |= {"only": "|".join(street.only)} if street.only else {}
        if street.closed:
            data["oneway"] = "closed"
        if street.reverse_cost is not None:
            data["reverse_cost"] = street.reverse_cost
        if instance.geographic:
            data["length"] = street.cost
        for forward in (True,) if street.one_way else (True, False):
            if street.shape and has_coordinates(instance):
                data["geometry"] = shapely.LineString(street_points(instance, index, forward))
            ends = (street.tail, street.head) if forward else (street.head, street.tail)
            arc = {**data, "reversed": not forward}
            if not forward and street.reverse_cost is not None:
                arc |= {"cost": street.reverse_cost, "reverse_cost": street.cost}
            if not forward and KERBS[0] in demands:
                arc |= {role: data[other] for role, other in zip(KERBS, KERBS[::-1], strict=True)}
            graph.add_edges_from([(*ends, arc)])
    return graph


def _listed(graph: Any, key: str) -> Sequence[Any]:
    """A list among the graph's own attributes. Another program may use the key for a word."""
    value = graph.graph.get(key)
    return value if isinstance(value, list | tuple) else ()


def _oriented(graph: Any, one: Any, other: Any, data: dict[str, Any]) -> tuple[str, str, Any]:
    """An undirected graph forgets which end came first, but OSMnx notes it."""
    if not graph.is_directed() and str(data.get("from")) == str(other):
        one, other = other, one
    return str(one), str(other), data


def _text(value: object) -> str:
    """OSMnx lists the values of the ways that it merged, and GraphML holds such a list as text."""
    if isinstance(value, str) and len(value) < 2000 and _LIST.fullmatch(value):
        try:
            with warnings.catch_warnings(action="ignore"):
                value = ast.literal_eval(value)
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            return as_text(value)
    if isinstance(value, list):
        return " / ".join(sorted(map(as_text, value)))
    return as_text(value)


def _costs(
    roads: Sequence[Road],
    lines: Sequence[Sequence[Point]],
    geographic: bool,
    is_length: bool,
    notes: list[str],
) -> list[float]:
    """The stated costs, but for a length that its own line on the earth belies."""
    sizes = [round(length(line, geographic), 2) for line in lines]
    stated = [road.cost for road in roads if road.cost is not None]
    if not stated:
        each = "the length of its line" if all(lines) else "1"
        notes.append(f"The edges have no cost, length or weight, so each costs {each}.")
        return sizes if all(lines) else [1] * len(roads)
    if not geographic:
        return stated
    costs, stale = [round(cost, 2) for cost in stated], []
    for index, (line, size) in enumerate(zip(lines, sizes, strict=True)):
        # OSMnx measures on a sphere, which is up to 0.6% off.
        if is_length and len(line) > 2 and abs(costs[index] - size) > 0.01 * size:
            costs[index] = size
            stale.append(roads[index].source)
    if stale:
        notes.append(
            f"Measured {count_text(len(stale), 'edge')} again, where the geometry belies the "
            f"stated length: {list_some(stale, 3)}. (--column cost=length keeps the stated ones.)"
        )
    return costs


def _road_of_edge(road: Road, cost: float) -> Road:
    """The road without what is true of only one of its arcs."""
    attributes = {key: value for key, value in road.attributes.items() if key not in _OF_THE_ARC}
    return replace(road, cost=cost, attributes=attributes, source=road.source if road.name else "")


def _pair_arcs(
    arcs: dict[int, Edge], rows: Sequence[Mapping[str, str]], on_foot: bool, notes: list[str]
) -> dict[int, Edge]:
    """An arc with no partner is one-way, unless it says that it is not."""
    numbers = [row.get(_ORDER) for row in rows]
    pairs = twins((i, arc.course, (likeness(arc.road), numbers[i])) for i, arc in arcs.items())
    paired, streets = set(pairs.values()), {}
    # A graph of our own numbers its streets, and leaves no doubt about their passes.
    roads = {index: arc.road for index, arc in arcs.items()}
    roads |= with_passes_of_both(roads, pairs, [] if all(numbers) else notes)
    roads |= with_higher_values(roads, pairs, notes)
    roads |= with_kerbs_settled(roads, pairs, rows, notes)
    arcs = {index: arc._replace(road=roads[index]) for index, arc in arcs.items()}
    for index, arc in arcs.items():
        if index in pairs:
            continue
        if not arc.road.listed_twice:
            arc = arc._replace(
                road=replace(arc.road, direction=int(index not in paired and not on_foot))
            )
        streets[index] = arc
    return streets
