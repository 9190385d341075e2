"""A route's maps as inline SVG, which print well in black and white."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from hgap.io.export.flat import FlatNetwork
from hgap.io.export.lines import serves
from hgap.io.export.markup import escape
from hgap.io.export.run_sheets import strokes
from hgap.io.export.run_sheets.labels import Labels
from hgap.io.export.run_sheets.lettering import clipped
from hgap.io.export.run_sheets.panels import CLOSEST, MARGIN, WIDTH, panels
from hgap.io.export.run_sheets.rows import Row
from hgap.io.export.turn_by_turn import Direction, is_mapped
from hgap.model import Instance, Point, Route, Step
from hgap.text.units import METRES_IN

_STREETS_A_TILE = 30
_FEW_POINTS = 8
_LANE, _NEXT_LANE = 2.4, 4.2
"""Lines keep to the side that traffic does, and each later pass lies further out."""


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
    width: float
    height: float

    def pixel(self, point: Point) -> Point:
        return point[0] * self.scale - self.left, point[1] * self.scale - self.top

    def shows(self, tile: Tile) -> bool:
        (left, top), (right, bottom) = self.pixel(tile.low), self.pixel(tile.high)
        return right >= 0 and left <= self.width and bottom >= 0 and top <= self.height


class Atlas:
    """Draws routes over a network that the document holds only once."""

    def __init__(self, flat: FlatNetwork) -> None:
        self._flat, self._tiles = flat, _tiles(flat)
        self._used: set[int] = set()
        self._hand = -1 if flat.instance.fleet.drive_on == "left" else 1

    def network(self) -> str:
        """The hidden drawing of the streets that the maps so far refer to."""
        paths = (
            f'<path id="t{n}" vector-effect="non-scaling-stroke" d="{self._tiles[n].path}"/>'
            for n in sorted(self._used)
        )
        return f'<svg class="hidden" aria-hidden="true"><defs>{"".join(paths)}</defs></svg>'

    def stage(self, route: Route, rows: Sequence[Row], height: float) -> str:
        """One to three maps, on which each of these rows has its number."""
        shapes = [self._flat.points(_steps(route, row.line)) for row in rows]
        return "".join(
            self._map(route, rows[first:end], range(end - first), width, height)
            for first, end, width in panels(shapes, height)
        )

    def whole(self, route: Route, stages: Sequence[Sequence[Row]], height: float) -> str:
        """The map of a long route, with the number of the line that each page begins with."""
        rows = [row for stage in stages for row in stage]
        firsts = [sum(map(len, stages[:n])) for n in range(len(stages))]
        return self._map(route, rows, firsts, WIDTH, height)

    def _map(
        self, route: Route, rows: Sequence[Row], shown: Sequence[int], width: float, height: float
    ) -> str:
        # A line with many points has several rows.
        flat, directions = self._flat, [*{d.first: d for row in rows for d in row.line}.values()]
        steps, is_close = _steps(route, directions), len(shown) == len(rows)
        frame = frame_around(flat.points(steps), width, height)
        drawn = dict(self._lanes(route, directions, frame, is_close))
        labels = Labels(width, height, drawn.values(), self._hand)
        first, last = rows[0].number, rows[-1].number
        title = f"Line {first}" if first == last else f"Lines {first} to {last}"
        labels.reserve((50, 10), 100, 20)
        parts = [self._streets(frame), *_layers(directions, drawn)]
        parts += self._places(route, steps, frame, labels)
        points = {v.point: v.title for direction in directions for v in direction.visits}
        spots = [frame.pixel(flat.place_of(point)) for point in points]
        for spot in spots:
            labels.reserve(spot, 12, 12)
            parts.append(f'<path class="point" d="{strokes.star(*spot)}"/>')
        parts.append(scale_bar(flat.instance, frame, labels))
        for row in {rows[n].line[0].first: rows[n] for n in shown}.values():
            kind = "serve" if serves(row.line) else "deadhead"
            parts.append(labels.number(str(row.number), kind, drawn[row.line[0].first]))
        names = self._names(route, directions, frame, labels)
        captions = map(labels.caption, (clipped(title, 24) for title in points.values()), spots)
        # Those that are placed first have the room.
        parts += chain(captions, names) if len(points) <= _FEW_POINTS else chain(names, captions)
        return (
            f'<svg class="map{"" if is_close else " far"}" viewBox="0 0 {width:.0f} {height:.0f}" '
            f'style="flex-grow:{width:.0f}" role="img" aria-label="Map of {title.lower()}">'
            f'{"".join(parts)}<text class="title" x="6" y="14">{title}</text></svg>'
        )

    def _lanes(
        self, route: Route, directions: Sequence[Direction], frame: Frame, is_close: bool
    ) -> Iterator[tuple[int, list[Point]]]:
        """Each direction's first step, and its line in pixels."""
        passes: Counter[int | None] = Counter()
        for direction in directions:
            line: list[Point] = []
            for step in _steps(route, [direction]):
                lane = _LANE + _NEXT_LANE * min(passes[step.move.arc], 3) if is_close else 1
                passes[step.move.arc] += 1
                if step.street is not None or not line:
                    pixels = [*map(frame.pixel, self._flat.points([step]))]
                    line += strokes.keep_aside(pixels, self._hand * lane)
            yield direction.first, line

    def _streets(self, frame: Frame) -> str:
        in_view = [n for n, tile in enumerate(self._tiles) if frame.shows(tile)]
        self._used.update(in_view)
        uses = "".join(f'<use href="#t{n}"/>' for n in in_view)
        place = f"translate({-frame.left:.1f} {-frame.top:.1f}) scale({frame.scale:.8f})"
        return f'<g class="streets" transform="{place}">{uses}</g>'

    def _places(
        self, route: Route, steps: Sequence[Step], frame: Frame, labels: Labels
    ) -> Iterator[str]:
        """Where this map's lines begin and end, the depot, the sites and the breaks."""
        marked = {steps[-1].end: "finish", steps[0].start: "start", route.depot: "depot"}
        marked |= {step.start: "site" for step in steps if step.action == "unload"}
        for step in steps:
            if step.action == "break" and marked.get(step.start) not in ("depot", "site"):
                marked[step.start] = "rest"
        for junction, kind in marked.items():
            x, y = frame.pixel(self._flat.junctions[junction])
            labels.reserve((x, y), 12, 12)
            if kind == "depot":
                yield f'<path class="depot" d="M{x - 7:.1f} {y - 7:.1f}h14v14h-14z"/>'
            elif kind == "site":
                yield f'<path class="site" d="M{x:.1f} {y - 9:.1f}l9 15h-18z"/>'
            elif kind == "rest":
                yield f'<path class="rest" d="M{x:.1f} {y - 9:.1f}l9 9l-9 9l-9-9z"/>'
            else:
                yield f'<circle class="{kind}" cx="{x:.1f}" cy="{y:.1f}" r="6"/>'

    def _names(
        self, route: Route, directions: Sequence[Direction], frame: Frame, labels: Labels
    ) -> Iterator[str]:
        """Streets' names, the longest stretch first. Without a true map, junctions' ids too."""
        flat = self._flat
        ends = dict.fromkeys(step.end for step in _steps(route, directions))
        for junction in () if is_mapped(flat.instance) else ends:
            x, y = frame.pixel(flat.junctions[junction])
            yield labels.note(escape(clipped(junction, 16)), (x, y))
        named: set[str] = set()
        for direction in sorted(directions, key=lambda direction: -direction.distance):
            if direction.street and direction.street not in named:
                line = [*map(frame.pixel, flat.points(_steps(route, [direction])))]
                if label := labels.name(direction.street, line):
                    named.add(direction.street)
                    yield label


def scale_bar(instance: Instance, frame: Frame, labels: Labels) -> str:
    """With an arrow to the north. Only a map of the earth has them."""
    most = 100 / frame.scale
    if not instance.geographic:
        return ""
    small, large = ("ft", "mi") if instance.shown_in_miles else ("m", "km")
    unit = large if most >= METRES_IN[large] else small
    power = 10 ** math.floor(math.log10(most / METRES_IN[unit]))
    amount = max(power * m for m in (1, 2, 5) if power * m * METRES_IN[unit] <= 1.01 * most)
    y, size = frame.height - 7, amount * METRES_IN[unit] * frame.scale
    labels.reserve((8 + size / 2, y - 6), size, 16)
    labels.reserve((frame.width - 14, 10), 28, 20)
    return (
        f'<path class="scale" d="M8 {y - 4:.0f}v4h{size:.1f}v-4"/>'
        f'<text class="note" x="12" y="{y - 4:.0f}">{amount:g} {unit}</text>'
        f'<text class="note" x="{frame.width - 24:.0f}" y="14">N ↑</text>'
    )


def _steps(route: Route, directions: Sequence[Direction]) -> Sequence[Step]:
    return route.steps[directions[0].first : directions[-1].last + 1]


def _layers(directions: Sequence[Direction], drawn: dict[int, list[Point]]) -> Iterator[str]:
    for action in ("deadhead", "serve"):
        lines = [drawn[d.first] for d in directions if d.action == action]
        yield f'<path class="{action}" d="{"".join(map(strokes.path, lines))}"/>'
        yield f'<path class="{action}-arrows" d="{"".join(map(strokes.arrows, lines))}"/>'


def _tiles(flat: FlatNetwork) -> list[Tile]:
    """If every map held every street, printing would take the square of the network's size."""
    size = flat.extent / math.ceil(math.sqrt(len(flat.streets) / _STREETS_A_TILE))
    cells = defaultdict(list)
    for line in flat.streets:
        cells[line[0][0] // size, line[0][1] // size].append(line)
    tiles = []
    for near in cells.values():
        xs, ys = zip(*(point for line in near for point in line), strict=True)
        path = "".join("M" + " ".join(f"{x:.0f} {y:.0f}" for x, y in line) for line in near)
        tiles.append(Tile(path, (min(xs), min(ys)), (max(xs), max(ys))))
    return tiles


def frame_around(points: Sequence[Point], width: float, height: float) -> Frame:
    """The closest view of so many pixels that shows them all."""
    xs, ys = zip(*points, strict=True)
    across, down = max(xs) - min(xs) or 1, max(ys) - min(ys) or 1
    scale = min((width - 2 * MARGIN) / across, (height - 2 * MARGIN) / down, CLOSEST)
    left = (min(xs) + max(xs)) / 2 * scale - width / 2
    return Frame(scale, left, (min(ys) + max(ys)) / 2 * scale - height / 2, width, height)
