"""Lines and arrows on a map, in pixels."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from hgap.model import Point

_ARROW_SPACING = 70


def keep_aside(points: Sequence[Point], lane: float) -> list[Point]:
    """Shift a line to its right, or left if `lane` is negative, without the smallest bends."""
    kept = [points[0]]
    for point in points[1:-1]:
        if math.dist(point, kept[-1]) > 2.5 and math.dist(point, points[-1]) > 2.5:
            kept.append(point)
    kept.append(points[-1])
    shifted = []
    for index, (x, y) in enumerate(kept):
        before, after = kept[max(index - 1, 0)], kept[min(index + 1, len(kept) - 1)]
        step = lane / (math.dist(before, after) or 1)
        shifted.append((x - (after[1] - before[1]) * step, y + (after[0] - before[0]) * step))
    return shifted


def size(line: Sequence[Point]) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(line))


def marks(line: Sequence[Point], distances: Sequence[float]) -> Iterator[tuple[Point, Point]]:
    """The position and the unit heading at each of some rising distances along a line."""
    wanted, passed = list(reversed(distances)), 0.0
    for a, b in pairwise(line):
        piece = math.dist(a, b)
        while wanted and piece and wanted[-1] <= passed + piece:
            dx, dy, along = (b[0] - a[0]) / piece, (b[1] - a[1]) / piece, wanted.pop() - passed
            yield (a[0] + dx * along, a[1] + dy * along), (dx, dy)
        passed += piece


def path(line: Sequence[Point]) -> str:
    return "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in line)


def star(x: float, y: float) -> str:
    corners = ((math.pi * n / 5, 3.8 if n % 2 else 9) for n in range(10))
    return path([(x + r * math.sin(turn), y - r * math.cos(turn)) for turn, r in corners]) + "z"


def arrows(line: Sequence[Point]) -> str:
    whole = size(line)
    count = math.ceil((whole - 15) / _ARROW_SPACING)
    corners = ((5.5, 0), (-3.5, 4), (-3.5, -4))
    return "".join(
        path([(x + a * dx - b * dy, y + a * dy + b * dx) for a, b in corners]) + "z"
        for (x, y), (dx, dy) in marks(line, [whole * (n + 0.65) / count for n in range(count)])
    )
