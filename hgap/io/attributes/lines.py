"""Lines as a map has them, cut into streets where they meet."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeVar

from hgap.io.attributes.edges import Edge, edge_street, facing_traffic
from hgap.io.attributes.levels import GROUND
from hgap.io.attributes.roads import Road
from hgap.model import Point, Street, limits
from hgap.model.roads.geometry import length
from hgap.text.times import share_of_time

Vertex = TypeVar("Vertex", bound=Hashable)
MOST_VERTICES = 3_000_000


class Line(NamedTuple):
    """A road or a part of one. A one-way road runs in the order of the points."""

    road: Road
    points: Sequence[Point]
    levels: tuple[str, str] = (GROUND, GROUND)


class Piece(NamedTuple):
    """A part of a road from one junction to the next, with both ends among its points."""

    road: Road
    tail: str
    head: str
    points: Sequence[Point]


def cut_at_junctions(
    paths: Sequence[Sequence[Vertex]], also: Iterable[Vertex] = ()
) -> Iterator[tuple[int, Sequence[Vertex]]]:
    """Cut paths wherever one ends or they part ways, and `also` at the given vertices.

    Yields each piece with its path's index. Paths that run on top of each other are not cut
    at every bend.
    """
    limits.require_within(sum(map(len, paths)), MOST_VERTICES, "points along its lines")
    junctions = {path[end] for path in paths for end in (0, -1)}.union(also)
    first_sides: dict[Vertex, tuple[Vertex, Vertex]] = {}
    for path in paths:
        for before, vertex, after in zip(path, path[1:], path[2:], strict=False):
            sides = first_sides.setdefault(vertex, (before, after))
            if sides not in ((before, after), (after, before)):
                junctions.add(vertex)
    count = sum(vertex in junctions for path in paths for vertex in path) - len(paths)
    limits.require_within(count, limits.STREETS, "streets")
    for index, path in enumerate(paths):
        cuts = [place for place, vertex in enumerate(path) if vertex in junctions]
        for start, end in pairwise(cuts):
            yield index, path[start : end + 1]


def without_repeats(path: Iterable[Vertex]) -> list[Vertex]:
    """Drop each vertex that equals the one before it."""
    kept: list[Vertex] = []
    for vertex in path:
        if not kept or vertex != kept[-1]:
            kept.append(vertex)
    return kept


def to_streets(pieces: Sequence[Piece], geographic: bool) -> tuple[Street, ...]:
    """Measure the pieces, and give each its share of its road's cost, demands and service time."""
    lengths = [length(piece.points, geographic) for piece in pieces]
    whole: dict[Road, float] = defaultdict(float)
    for piece, size in zip(pieces, lengths, strict=True):
        whole[piece.road] += size
    streets = []
    for (road, tail, head, points), size in zip(pieces, lengths, strict=True):
        share = size / whole[road] if whole[road] else 1
        cost = round(size if road.cost is None else road.cost * share, 2)
        road = facing_traffic(road)
        part = replace(
            road,
            cost=cost,
            reverse_cost=road.reverse_cost and round(road.reverse_cost * share, 2),
            service_cost=road.service_cost and round(road.service_cost * share, 2),
            service_time=share_of_time(road.service_time, share),
            value=road.value and round(road.value * share, 6),
            demand=road.demand and round(road.demand * share, 4),
            demand_left=round(road.demand_left * share, 4) or 0,
            demand_right=round(road.demand_right * share, 4) or 0,
            demands=tuple((name, round(amount * share, 6)) for name, amount in road.demands),
        )
        streets.append(edge_street(Edge(part, tail, head, tuple(points[1:-1]))))
    return tuple(streets)


def junction_positions(pieces: Iterable[Piece]) -> dict[str, Point]:
    """Where the pieces end."""
    return {
        junction: point
        for piece in pieces
        for junction, point in ((piece.tail, piece.points[0]), (piece.head, piece.points[-1]))
    }
