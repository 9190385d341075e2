"""Numbers and street names on a map, placed where they cover neither each other nor the route."""

import math
from collections.abc import Iterable, Iterator, Sequence

from hgap.io.export.markup import escape
from hgap.io.export.run_sheets import strokes
from hgap.io.export.run_sheets.lettering import clipped, ems
from hgap.model import Point

_CELL = 4
_NAME_PIXELS = 9.5
_BADGE_HEIGHT, _BADGE_PIXELS = 13, 11.27

Cells = set[tuple[int, int]]


class Labels:
    """Keeps a grid of what is taken on one map. `hand` is 1 if traffic keeps right, or else -1."""

    def __init__(
        self, width: float, height: float, route: Iterable[Sequence[Point]], hand: int = 1
    ) -> None:
        self._width, self._height, self._hand = width, height, hand
        self._taken: Cells = set()
        self._near: Cells = set()
        self._route: Cells = set()
        for line in route:
            along = strokes.marks(line, range(0, int(strokes.size(line)) + 1, _CELL))
            self._route.update((int(x // _CELL), int(y // _CELL)) for (x, y), _ in along)

    def reserve(self, centre: Point, width: float, height: float) -> None:
        self._taken |= _box(centre, width, height)
        self._near |= _box(centre, width + 7, height + 7)

    def number(self, text: str, kind: str, line: Sequence[Point]) -> str:
        """A badge on the kerb at a line's start, or further off with a thread to it."""
        width = _BADGE_PIXELS * ems(text) + 5
        best: tuple[float, Point, Point] | None = None
        for cost, anchor, spot in _spots(line, width, self._hand):
            if best and cost >= best[0]:
                break
            if not self._holds(spot, width / 2, _BADGE_HEIGHT / 2):
                continue
            cells = _box(spot, width, _BADGE_HEIGHT)
            if self._taken.isdisjoint(cells):
                cost += 3 * len(cells & self._route)
                best = min(best, (cost, anchor, spot)) if best else (cost, anchor, spot)
        _, anchor, (x, y) = best or (0, line[0], line[0])
        self.reserve((x, y), width, _BADGE_HEIGHT)
        return (
            f'<g class="badge {kind}"><path d="{strokes.path([anchor, (x, y)])}"/>'
            f'<rect x="{x - width / 2:.1f}" y="{y - _BADGE_HEIGHT / 2:.1f}" width="{width:.0f}" '
            f'height="{_BADGE_HEIGHT}" rx="3"/>'
            f'<text x="{x:.1f}" y="{y + 3.7:.1f}">{escape(text)}</text></g>'
        )

    def name(self, name: str, line: Sequence[Point]) -> str:
        """A name beside its street and along it, or nothing where there is no room."""
        name = clipped(name, 32)
        width, whole = ems(name) * _NAME_PIXELS, strokes.size(line)
        reach = min(width, whole) / 2
        shares = (0.5, 0.3, 0.7, 0.15, 0.85) if whole > 10 else ()
        for middle in dict.fromkeys(min(max(whole * s, reach), whole - reach) for s in shares):
            ends = [p for p, _ in strokes.marks(line, (middle - reach, middle + 0.99 * reach))]
            if len(ends) < 2 or (span := math.dist(*ends)) < 1.2 * reach:
                continue
            (left, top), (right, bottom) = sorted(ends)
            dx, dy = (right - left) / span, (bottom - top) / span
            for aside in (-10, 10, -17, 17, -25, 25):
                x, y = (left + right) / 2 - aside * dy, (top + bottom) / 2 + aside * dx
                fits = self._holds((x, y), abs(dx) * width / 2 + 5, abs(dy) * width / 2 + 5)
                steps = range(-int(width / 2), int(width / 2) + 1, _CELL)
                if fits and self._is_clear((x + n * dx, y + n * dy) for n in steps):
                    for n in steps:
                        self.reserve((x + n * dx, y + n * dy), 5, 5)
                    turn = (
                        f"translate({x:.0f} {y:.0f})rotate({math.degrees(math.atan2(dy, dx)):.0f})"
                    )
                    return f'<text class="name" y="3.3" transform="{turn}">{escape(name)}</text>'
        return ""

    def note(self, html: str, point: Point) -> str:
        """A few letters above a point and to its right, if there is room."""
        return self._text(html, point[0] + 8, point[1] - 8)

    def caption(self, text: str, point: Point) -> str:
        """A sign's name, on whichever side of it there is room."""
        (x, y), width = point, ems(text) * _NAME_PIXELS
        for down, aside in ((3, 13), (-13, 4), (21, 4), (-13, -width / 2), (21, -width / 2)):
            for left in (x + aside, x - aside - width):
                fits = self._holds((left + width / 2, y + down), width / 2, 9)
                if fits and (label := self._text(escape(text), left, y + down)):
                    return label
        return ""

    def _text(self, html: str, x: float, y: float) -> str:
        width = ems(html) * _NAME_PIXELS
        box = (x + width / 2, y - 3), width, 7
        if not self._taken.isdisjoint(_box(*box)):
            return ""
        self.reserve(*box)
        return f'<text class="note" x="{x:.1f}" y="{y:.1f}">{html}</text>'

    def _is_clear(self, middle_line: Iterable[Point]) -> bool:
        """Whether a name may stand here. It may cross the route once."""
        crossed = 0
        for x, y in middle_line:
            cell = int(x // _CELL), int(y // _CELL)
            crossed += cell in self._route
            if crossed > 1 or cell in self._near:
                return False
        return True

    def _holds(self, centre: Point, across: float, down: float) -> bool:
        return across < centre[0] < self._width - across and down < centre[1] < self._height - down


def _box(centre: Point, width: float, height: float) -> Cells:
    x, y = centre
    across = range(int((x - width / 2) // _CELL), int((x + width / 2) // _CELL) + 1)
    down = range(int((y - height / 2) // _CELL), int((y + height / 2) // _CELL) + 1)
    return {(column, row) for column in across for row in down}


def _spots(line: Sequence[Point], width: float, hand: int) -> Iterator[tuple[float, Point, Point]]:
    """A cost, a point of the line and a place for its badge, the cheapest first."""
    whole = strokes.size(line)
    distances = [min(whole * share, most) for share, most in ((0.35, 18), (0.55, 40), (0.8, 70))]
    anchors = list(strokes.marks(line, distances)) or [(line[0], (1.0, 0.0))]
    for further in range(0, 100, 11):
        for swing in (0, 0.7, -0.7, 1.3, -1.3, 2.3, -2.3, 3.14) if further else (0,):
            for (x, y), (dx, dy) in anchors:
                angle = math.atan2(hand * dx, -hand * dy) + swing
                east, south = math.cos(angle), math.sin(angle)
                spot = x + east * (width / 2 + 5 + further), y + south * (12 + further)
                yield further * 0.6 + abs(swing), (x, y), spot
