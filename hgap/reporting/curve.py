"""The fleet's size against what its plans achieve, as inline SVG."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle

from hgap.io.export.markup import escape
from hgap.io.export.run_sheets import strokes
from hgap.model.fleet_curve import FleetCurve
from hgap.plotting.fleet_sizes import SIZE_TITLE, Panel, charted, line_colour
from hgap.reporting.maps import WIDTH
from hgap.text.numbers import readable
from hgap.text.phrases import titled

_HEIGHT, _LEFT, _TOP, _BOTTOM = 170, 52, 14, 136
_DASHES = ("none", "6 3", "1.5 3", "8 3 1.5 3")
_MOST_TICKS = 14


def charts(curve: FleetCurve) -> Iterator[str]:
    """A figure for each unit."""
    sizes = [point.size for point in curve.points]
    for panel in charted(curve):
        title = escape(titled(panel.title, panel.unit.symbol))
        drawing, key = _chart(panel, sizes, curve.today)
        yield (
            f'<figure><figcaption>{title}</figcaption><svg viewBox="0 0 {WIDTH} {_HEIGHT}" '
            f'role="img" aria-label="{title}">{drawing}</svg><p class="key">{key}</p></figure>'
        )


def _chart(panel: Panel, sizes: Sequence[int], today: int | None) -> tuple[str, str]:
    ticks = _ticks([n / panel.unit.size for line in panel.lines.values() for n in line.values()])

    def x(size: int) -> float:
        return _LEFT + (size - sizes[0] + 0.5) / (sizes[-1] - sizes[0] + 1) * (WIDTH - _LEFT)

    def y(number: float) -> float:
        return _BOTTOM - (number - ticks[0]) / (ticks[-1] - ticks[0]) * (_BOTTOM - _TOP)

    def text(words: object, x: float, y: float, anchor: str = "middle") -> str:
        return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{words}</text>'

    parts = [f'<path class="grid" d="M{_LEFT} {y(tick):.1f}H{WIDTH}"/>' for tick in ticks]
    parts += (text(readable(tick), _LEFT - 5, y(tick) + 3, "end") for tick in ticks)
    parts += (text(n, x(n), _BOTTOM + 14) for n in sizes[:: math.ceil(len(sizes) / _MOST_TICKS)])
    parts.append(text(SIZE_TITLE, (_LEFT + WIDTH) / 2, _HEIGHT - 5))
    if today is not None and today in sizes:
        parts.append(f'<path class="today" d="M{x(today):.1f} {_TOP}V{_BOTTOM}"/>')
        parts.append(text("Today", x(today), _TOP - 4))
    keys = []
    for (title, line), dashes in zip(panel.lines.items(), cycle(_DASHES)):
        points = [(x(size), y(amount / panel.unit.size)) for size, amount in line.items()]
        pen = f'class="line" stroke="{line_colour(panel, title)}"'
        dots = "".join(strokes.path([point, point]) for point in points)
        parts.append(f'<path {pen} stroke-width="6" d="{dots}"/>')
        pen += f' stroke-width="1.6" stroke-dasharray="{dashes}"'
        parts += [f'<path {pen} d="{strokes.path(points)}"/>'] if points else []
        sign = f'<svg viewBox="0 0 18 18"><path {pen} d="M0 9h18"/></svg>'
        keys.append(f"<span>{sign}{escape(title)}</span>")
    return "".join(parts), " ".join(keys) if keys[1:] else ""


def _ticks(numbers: Sequence[float]) -> list[float]:
    """Two to six round numbers that span them."""
    low, high = min(numbers), max(numbers)
    rough = max(high - low, high / 100) / 4 or 1
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * n for n in (1, 2, 5, 10) if power * n >= rough)
    first = math.floor(low / step)
    return [round(n * step, 9) for n in range(first, max(math.ceil(high / step), first + 1) + 1)]
