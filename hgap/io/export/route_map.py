"""A route's map as inline SVG, which prints well in black and white."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from hgap.io.export.spelling import escape
from hgap.io.export.turns import Direction, is_mapped
from hgap.model import Instance, Point, Route, Step
from hgap.model.geometry import unit_size

WIDTH, MARGIN = 700, 34
LOWEST, TALLEST, TALLEST_CLOSE_UP = 240, 470, 390
_STREETS_A_TILE = 30
_NETWORK_SIZE = 100_000
_LANE = 2.6
"""Lines keep this far to the right of the street, so that both directions show."""
_ARROW_SPACING = 64


class Tile(NamedTuple):
    """Streets near one another, and the corners of their box."""

    path: str
    low: Point
    high: Point


class Frame(NamedTuple):
    """The part of the network that one map shows."""

    scale: float
    left: float
    top: float
    height: float

    def pixel(self, point: Point) -> Point:
        return point[0] * self.scale - self.left, point[1] * self.scale - self.top

    def shows(self, tile: Tile) -> bool:
        (left, top), (right, bottom) = self.pixel(tile.low), self.pixel(tile.high)
        return right >= 0 and left <= WIDTH and bottom >= 0 and top <= self.height


class Atlas:
    """Draws routes over a network that the document holds only once."""

    def __init__(self, instance: Instance, positions: Mapping[str, Point]) -> None:
        self.instance = instance
        xs, ys = zip(*positions.values(), strict=True)
        west, north = min(xs), max(ys)
        middle = (min(ys) + north) / 2
        east_unit, north_unit = unit_size(middle, instance.geographic)
        extent = max((max(xs) - west) * east_unit, (north - min(ys)) * north_unit) or 1
        self._unit = extent / _NETWORK_SIZE

        def flat(point: Point) -> Point:
            x, y = (point[0] - west) * east_unit, (north - point[1]) * north_unit
            return x / self._unit, y / self._unit

        self._junctions = {junction: flat(point) for junction, point in positions.items()}
        self._lines = [
            [self._junctions[s.tail], *map(flat, s.shape), self._junctions[s.head]]
            for s in instance.streets
        ]
        self._tiles = _tiles(self._lines)

    def network(self) -> str:
        """The hidden drawing of all streets that the maps refer to."""
        paths = (
            f'<path id="t{number}" vector-effect="non-scaling-stroke" d="{tile.path}"/>'
            for number, tile in enumerate(self._tiles)
        )
        return f'<svg class="hidden" aria-hidden="true"><defs>{"".join(paths)}</defs></svg>'

    def route(self, route: Route, lines: Sequence[Direction], first_number: int = 1) -> str:
        """The map of consecutive lines of a route, with arrows and the lines' numbers."""
        depot = self._junctions[route.depot]
        steps = route.steps[lines[0].first : lines[-1].last + 1]
        tallest = TALLEST if len(steps) == len(route.steps) else TALLEST_CLOSE_UP
        frame = _frame([self._junctions[steps[0].start], *self._points(steps)], tallest)
        drawn = [
            _keep_right([frame.pixel(p) for p in self._points(route.steps[d.first : d.last + 1])])
            for d in lines
        ]
        sites = {frame.pixel(self._junctions[s.start]) for s in steps if s.street is None}
        taken = [frame.pixel(depot), *sites]
        numbers = "".join(self._ids(steps, frame, taken))
        numbers += "".join(_numbers(lines, first_number, drawn, taken))
        layers = []
        for action in ("deadhead", "serve"):
            chosen = [points for d, points in zip(lines, drawn, strict=True) if d.action == action]
            path = "".join("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in line) for line in chosen)
            arrows = "".join(arrow for line in chosen for arrow in _arrows(line))
            layers.append(f'<path class="{action}" d="{path}"/>')
            layers.append(f'<path class="{action}-arrows" d="{arrows}"/>')
        in_view = "".join(
            f'<use href="#t{n}"/>' for n, t in enumerate(self._tiles) if frame.shows(t)
        )
        x, y = frame.pixel(depot)
        return (
            f'<svg class="map" viewBox="0 0 {WIDTH} {frame.height:.0f}" role="img" '
            'aria-label="Map of the route">'
            f'<g class="streets" transform="translate({-frame.left:.1f} '
            f'{-frame.top:.1f}) scale({frame.scale:.8f})">{in_view}</g>'
            f"{''.join(layers)}{numbers}"
            f'<rect class="depot" x="{x - 7:.1f}" y="{y - 7:.1f}" width="14" height="14"/>'
            + "".join(
                f'<path class="site" d="M{x:.1f} {y - 9:.1f}l9 15h-18z"/>' for x, y in sorted(sites)
            )
            + (self._scale_bar(frame) if self.instance.geographic else "")
            + "</svg>"
        )

    def _ids(self, steps: Sequence[Step], frame: Frame, taken: list[Point]) -> Iterator[str]:
        """Without a true map, directions go by the junctions' ids."""
        for junction in dict.fromkeys(() if is_mapped(self.instance) else (s.end for s in steps)):
            x, y = frame.pixel(self._junctions[junction])
            if all(math.dist((x + 14, y - 12), other) > 16 for other in taken):
                taken.append((x + 14, y - 12))
                place = f'x="{x + 8:.1f}" y="{y - 8:.1f}"'
                yield f'<text class="note" {place}>{escape(junction)}</text>'

    def _points(self, steps: Sequence[Step]) -> list[Point]:
        return [
            point
            for step in steps
            if step.street is not None
            for point in self._lines[step.street][:: 1 if step.forward else -1]
        ]

    def _scale_bar(self, frame: Frame) -> str:
        metres_a_pixel = self._unit / frame.scale
        power = 10 ** math.floor(math.log10(120 * metres_a_pixel))
        metres = max(power * m for m in (1, 2, 5) if power * m <= 121 * metres_a_pixel)
        label = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
        y = frame.height - 12
        return (
            f'<path class="scale" d="M14 {y - 4:.0f}v4h{metres / metres_a_pixel:.1f}v-4"/>'
            f'<text class="note" x="18" y="{y - 5:.0f}">{label}</text>'
            f'<text class="note" x="{WIDTH - 30}" y="20">N ↑</text>'
        )


def _tiles(lines: Sequence[Sequence[Point]]) -> list[Tile]:
    """If every map held every street, printing would take the square of the network's size."""
    size = _NETWORK_SIZE / math.ceil(math.sqrt(len(lines) / _STREETS_A_TILE))
    cells = defaultdict(list)
    for line in lines:
        cells[line[0][0] // size, line[0][1] // size].append(line)
    tiles = []
    for near in cells.values():
        xs, ys = zip(*(point for line in near for point in line), strict=True)
        path = "".join("M" + " ".join(f"{x:.0f} {y:.0f}" for x, y in line) for line in near)
        tiles.append(Tile(path, (min(xs), min(ys)), (max(xs), max(ys))))
    return tiles


def _frame(points: Sequence[Point], tallest: int) -> Frame:
    xs, ys = zip(*points, strict=True)
    least = _NETWORK_SIZE / 200
    width, height = max(max(xs) - min(xs), least), max(max(ys) - min(ys), least)
    scale = min((WIDTH - 2 * MARGIN) / width, (tallest - 2 * MARGIN) / height)
    tall = max(LOWEST, height * scale + 2 * MARGIN)
    left = (min(xs) + max(xs)) / 2 * scale - WIDTH / 2
    return Frame(scale, left, (min(ys) + max(ys)) / 2 * scale - tall / 2, tall)


def _keep_right(points: Sequence[Point]) -> list[Point]:
    """Shift a line into its lane, leaving out the bends that are too small to see."""
    kept = list(points[:1])
    for point in points[1:]:
        if math.dist(point, kept[-1]) > 2:
            kept.append(point)
    shifted = []
    for index, (x, y) in enumerate(kept):
        before, after = kept[max(index - 1, 0)], kept[min(index + 1, len(kept) - 1)]
        step = _LANE / (math.dist(before, after) or 1)
        shifted.append((x - (after[1] - before[1]) * step, y + (after[0] - before[0]) * step))
    return shifted


def _marks(line: Sequence[Point], shares: Sequence[float]) -> Iterator[tuple[Point, Point]]:
    """The position and the unit heading at each of some rising shares of a line's length."""
    whole = _size(line)
    wanted, passed = [share * whole for share in reversed(shares)], 0.0
    for a, b in pairwise(line):
        size = math.dist(a, b)
        while wanted and size and wanted[-1] <= passed + size:
            dx, dy, along = (b[0] - a[0]) / size, (b[1] - a[1]) / size, wanted.pop() - passed
            yield (a[0] + dx * along, a[1] + dy * along), (dx, dy)
        passed += size


def _size(line: Sequence[Point]) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(line))


def _arrows(line: Sequence[Point]) -> Iterator[str]:
    count = math.ceil((_size(line) - 16) / _ARROW_SPACING)
    for (x, y), (dx, dy) in _marks(line, [(n + 0.65) / count for n in range(count)]):
        corners = ((6, 0), (-4, 4.5), (-4, -4.5))
        spelled = (f"{x + a * dx - b * dy:.1f} {y + a * dy + b * dx:.1f}" for a, b in corners)
        yield f"M{' '.join(spelled)}z"


def _numbers(
    lines: Sequence[Direction], first: int, drawn: Sequence[Sequence[Point]], taken: list[Point]
) -> Iterator[str]:
    """Number the lines where there is room: those that serve first, and the longest first."""
    order = sorted(
        range(len(lines)), key=lambda i: (lines[i].action != "serve", -lines[i].distance)
    )
    for index in order:
        for (x, y), (dx, dy) in _marks(drawn[index], (0.3, 0.5, 0.8)):
            spot = x - 11 * dy, y + 11 * dx
            if all(math.dist(spot, other) > 20 for other in taken):
                taken.append(spot)
                yield (
                    f'<text class="number {lines[index].action}-number" x="{spot[0]:.1f}" '
                    f'y="{spot[1] + 3.5:.1f}">{index + first}</text>'
                )
                break
