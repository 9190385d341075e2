"""Close the small gaps that are left where a line was meant to end on another."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from hgap.io.attributes.lines import Piece, junction_positions
from hgap.model import InputError, Point
from hgap.model.roads.geometry import unit_size

DETOUR = 3
"""An end that reaches a line within this many tolerances is joined to it already."""
MOST_NEAR_MISSES = 200_000


class Gap(NamedTuple):
    """A line's end, and the nearest place on a piece that passes by."""

    width: float
    end: str
    piece: int
    along: float


class Join(NamedTuple):
    """A gap that was closed."""

    point: Point
    width: float
    moved: Piece
    """A piece whose end was moved."""


def close_gaps(
    pieces: list[Piece],
    ends: Sequence[str],
    levels: Mapping[str, str],
    tolerance: float,
    geographic: bool,
) -> tuple[list[Piece], list[Join]]:
    """Move each of `ends` onto the pieces within `tolerance` of it, cutting them there.

    Junction ids must be the numbers from 1; new junctions take the next ones. `levels` has
    those that are not on the ground. An end joins only what is on its own level.
    """
    positions = junction_positions(pieces)
    scale = _scale(list(positions.values()), geographic)
    shapes = shapely.linestrings(
        np.array([point for piece in pieces for point in piece.points]) * scale,
        indices=np.repeat(np.arange(len(pieces)), [len(piece.points) for piece in pieces]),
    )
    lengths: list[float] = shapely.length(shapes).tolist()
    spots = shapely.points(np.array([positions[end] for end in ends]) * scale)
    gaps = sorted(_find_gaps(pieces, shapes, ends, spots, tolerance))

    links = _ShortLinks(DETOUR * tolerance)
    for piece, size in zip(pieces, lengths, strict=True):
        links.add(piece.tail, piece.head, size)
    new_ids = map(str, count(len(positions) + 1))
    stops: dict[int, dict[float, str]] = {}
    moved_to: dict[str, str] = {}
    closed = []
    for width, end, index, along in gaps:
        piece = pieces[index]
        near = {piece.tail: along, piece.head: lengths[index] - along}
        beside = [junction for junction, away in near.items() if away <= tolerance] or near
        if levels and levels.get(end) not in map(levels.get, beside):
            continue
        on_piece = stops.setdefault(index, {0.0: piece.tail, lengths[index]: piece.head})
        reached = links.distances_from(end)
        if any(reached[j] + abs(at - along) <= links.most for at, j in on_piece.items()):
            continue
        nearest = min(on_piece, key=lambda at: abs(at - along))
        if abs(nearest - along) > tolerance:
            junction = next(new_ids)
            for at, other in on_piece.items():
                links.add(junction, other, abs(at - along))
            on_piece[along], nearest = junction, along
        links.add(end, on_piece[nearest], 0)
        source, target = _follow(moved_to, end), _follow(moved_to, on_piece[nearest])
        if source != target:
            moved_to[source] = target
            closed.append((end, width))

    cut = [
        part
        for index, piece in enumerate(pieces)
        for part in _cut(piece, stops.get(index, {}), scale)
    ]
    positions = junction_positions(cut)
    ending_at = {junction: piece for piece in cut for junction in (piece.tail, piece.head)}
    joins = [Join(positions[_follow(moved_to, j)], width, ending_at[j]) for j, width in closed]
    for index, piece in enumerate(cut):
        tail, head = _follow(moved_to, piece.tail), _follow(moved_to, piece.head)
        points = [positions[tail], *piece.points[1:-1], positions[head]]
        cut[index] = Piece(piece.road, tail, head, points)
    return cut, joins


def _scale(points: Sequence[Point], geographic: bool) -> np.ndarray:
    """Metres in one unit of x and of y, around the middle of the network."""
    y = float(np.clip(np.median([y for _, y in points]), -89, 89))
    return np.array(unit_size(y, geographic))


def _find_gaps(
    pieces: list[Piece],
    shapes: np.ndarray,
    ends: Sequence[str],
    spots: np.ndarray,
    tolerance: float,
) -> Iterator[Gap]:
    tree, found, batch = shapely.STRtree(shapes), 0, 32
    # Small batches, so that a heap of lines on one spot is refused before it fills the memory.
    for first in range(0, len(ends), batch):
        near = tree.query(spots[first : first + batch], predicate="dwithin", distance=tolerance)
        for spot, index in zip((near[0] + first).tolist(), near[1].tolist(), strict=True):
            if ends[spot] in (pieces[index].tail, pieces[index].head):
                continue
            found += 1
            if found > MOST_NEAR_MISSES:
                raise InputError(
                    f"Over {MOST_NEAR_MISSES:,} line ends lie within {tolerance:g} m of another "
                    "line. Lower the tolerance (--tolerance), or check the coordinate system."
                )
            shape, point = shapes[index], spots[spot]
            yield Gap(shape.distance(point), ends[spot], index, shape.project(point))


class _ShortLinks:
    """The part of the network that can be walked within a short distance."""

    def __init__(self, most: float) -> None:
        self.most = most
        self._links: dict[str, list[tuple[str, float]]] = defaultdict(list)

    def add(self, one: str, other: str, size: float) -> None:
        if size <= self.most:
            self._links[one].append((other, size))
            self._links[other].append((one, size))

    def distances_from(self, start: str) -> dict[str, float]:
        """Distances to the nearest few junctions; all others are infinitely far."""
        reached: dict[str, float] = defaultdict(lambda: np.inf)
        queue = [(0.0, start)]
        while queue and len(reached) < 50:
            distance, junction = heapq.heappop(queue)
            if junction not in reached and distance <= self.most:
                reached[junction] = distance
                for other, size in self._links[junction]:
                    heapq.heappush(queue, (distance + size, other))
        return reached


def _follow(moved_to: dict[str, str], junction: str) -> str:
    while junction in moved_to:
        junction = moved_to[junction]
    return junction


def _cut(piece: Piece, stops: dict[float, str], scale: np.ndarray) -> Iterator[Piece]:
    if len(stops) <= 2:
        yield piece
        return
    points = np.array(piece.points)
    along = np.append(0, np.cumsum(np.hypot(*(np.diff(points, axis=0) * scale).T)))

    def point_at(distance: float) -> Point:
        x, y = (round(float(np.interp(distance, along, axis)), 7) for axis in points.T)
        return x, y

    for start, end in pairwise(sorted(stops)):
        bends = [
            piece.points[i]
            for i in np.flatnonzero((along > start + 0.01) & (along < end - 0.01)).tolist()
        ]
        yield Piece(piece.road, stops[start], stops[end], [point_at(start), *bends, point_at(end)])
