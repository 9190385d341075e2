"""Colours that colour-blind users can tell apart, on a light or a dark background."""

import colorsys
from collections import Counter

from hgap.model import Plan

HUES = ("#1f83d0", "#e08a00", "#009e73", "#cc6fa8", "#8f73e0", "#a39a1c", "#35b0d0", "#d55e00")
"""After Okabe and Ito's palette, drawn to a middle lightness."""
SHAPES = ("square", "diamond", "triangle-up", "star", "hexagon", "triangle-down", "cross")
"""One fewer than the hues, so that a hue comes round again with another shape."""
_GLYPHS = "■◆▲★⬢▼✚"
GREY = "#8a919c"
FAINT = "rgba(138,145,156,0.45)"
ALERT = "#e5383b"

# Steps in hue and in lightness. Routes that follow one another differ most.
_SHADES = ((0, 0), (-0.035, 0.2), (0.03, -0.12), (0.04, 0.22), (-0.045, -0.08), (0.06, 0.1))


def depot_colour(position: int) -> str:
    """The hue of the depot at this place in the list."""
    return HUES[position % len(HUES)]


def depot_shape(position: int) -> str:
    """The Plotly marker symbol of the depot at this place in the list."""
    return SHAPES[position % len(SHAPES)]


def depot_glyph(position: int) -> str:
    """The same shape, as a character."""
    return _GLYPHS[position % len(_GLYPHS)]


def route_colours(plan: Plan) -> list[str]:
    """For each route, a shade of its depot's hue."""
    hues = {depot: depot_colour(i) for i, depot in enumerate(plan.instance.depots)}
    seen: Counter[str] = Counter()
    colours = []
    for route in plan.routes:
        colours.append(_shade(hues[route.depot], seen[route.depot]))
        seen[route.depot] += 1
    return colours


def _shade(colour: str, position: int) -> str:
    turn, lighten = _SHADES[position % len(_SHADES)]
    hue, lightness, saturation = colorsys.rgb_to_hls(*(c / 255 for c in bytes.fromhex(colour[1:])))
    channels = colorsys.hls_to_rgb((hue + turn) % 1, min(lightness + lighten, 0.76), saturation)
    return "#" + bytes(round(255 * channel) for channel in channels).hex()
