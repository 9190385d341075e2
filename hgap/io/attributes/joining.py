"""Make a network of loose lines: join those that touch or nearly do, not those that only cross."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from hgap.io.attributes.gaps import Join, close_gaps
from hgap.io.attributes.levels import GROUND
from hgap.io.attributes.lines import (
    Line,
    Piece,
    cut_at_junctions,
    junction_positions,
    to_streets,
    without_repeats,
)
from hgap.model import InputError, Instance, Point
from hgap.text.phrases import count_text, list_some

LARGEST_TOLERANCE = 100
_Vertex = Any
"""A point, and after its x and y its level if that is not the ground."""


def join_lines(lines: Sequence[Line], tolerance: float, geographic: bool = True) -> Instance:
    """Build the network. Junctions are numbered from 1, in the order that the lines reach them."""
    if not isinstance(tolerance, int | float) or not 0 <= tolerance <= LARGEST_TOLERANCE:
        raise InputError(
            f"The tolerance is {tolerance!r}, but must be from 0 to {LARGEST_TOLERANCE} metres."
        )
    lines = [line._replace(points=without_repeats(line.points)) for line in lines]
    dots = [line.road.source for line in lines if len(line.points) < 2]
    lines = [line for line in lines if len(line.points) >= 2]
    if not lines:
        raise InputError("None of the lines has any length. Check the file in a GIS.")

    ids: dict[_Vertex, str] = {}
    paths, pieces = _on_their_levels(lines), []
    for index, path in cut_at_junctions(paths):
        tail, head = (ids.setdefault(path[end], str(len(ids) + 1)) for end in (0, -1))
        points = [(vertex[0], vertex[1]) if vertex[2:] else vertex for vertex in path]
        pieces.append(Piece(lines[index].road, tail, head, points))
    ends = dict.fromkeys(ids[path[end]] for path in paths for end in (0, -1))
    levels = {junction: vertex[2] for vertex, junction in ids.items() if vertex[2:]}

    notes = []
    if dots:
        notes.append(f"Left out {count_text(len(dots), 'line')} with no length: {list_some(dots)}.")
    notes += _overlap_notes(pieces)
    pieces, joins = close_gaps(pieces, list(ends), levels, tolerance, geographic)
    if len(pieces) > len(lines):
        notes.append(f"Cut the lines where they meet, which makes {len(pieces):,} streets.")
    if joins:
        joins.sort(key=lambda join: -join.width)
        notes.append(
            f"Joined {count_text(len(joins), 'line end')} to a line within {tolerance:g} m: "
            f"{list_some([_describe(join, geographic) for join in joins], 2)}."
        )
    return Instance(
        to_streets(pieces, geographic),
        coordinates=junction_positions(pieces),
        geographic=geographic,
        notes=tuple(notes),
        joins=tuple(join.point for join in joins),
    )


def _on_their_levels(lines: Sequence[Line]) -> list[Sequence[_Vertex]]:
    """Where just two lines end, one goes on as the other, whatever their levels say."""
    if not any(any(line.levels) for line in lines):
        return [line.points for line in lines]
    uses = Counter(point for line in lines for point in line.points)
    ends: dict[Point, list[str]] = defaultdict(list)
    for line in lines:
        for end in (0, -1):
            ends[line.points[end]].append(line.levels[end])
    steps = {point for point, meeting in ends.items() if uses[point] == len(set(meeting)) == 2}
    paths: list[Sequence[_Vertex]] = []
    for _, points, (first, last) in lines:
        levels = [first, *[first if first == last else GROUND] * (len(points) - 2), last]
        paths.append(
            [
                (*point, level) if level and point not in steps else point
                for point, level in zip(points, levels, strict=True)
            ]
        )
    return paths


def _describe(join: Join, geographic: bool) -> str:
    road, (x, y) = join.moved.road, join.point
    place = f"{y:.5f},{x:.5f}" if geographic else f"{x:.1f},{y:.1f}"
    title = f"{road.name} ({road.source})" if road.name else road.source
    return f"{title} across a gap of {max(join.width, 0.01):.2f} m at {place}"


def _overlap_notes(pieces: Sequence[Piece]) -> list[str]:
    seen: Counter[tuple[Point, ...]] = Counter()
    repeated = []
    for piece in pieces:
        line = tuple(piece.points)
        # Two one-way lines in opposite directions are the two halves of one road.
        ways = [line] if piece.road.direction else [line, line[::-1]]
        if any(seen[way] for way in ways):
            repeated.append(piece.road.source)
        seen.update(ways)
    if not repeated:
        return []
    return [
        f"Kept {count_text(len(repeated), 'street')} lying exactly on top of another: "
        f"{list_some(list(dict.fromkeys(repeated)))}. Delete those that were drawn twice."
    ]
