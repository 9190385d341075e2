"""Cut a page's lines into up to three maps, side by side, so that dense parts come out larger."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hgap.model import Point

WIDTH, GAP, MARGIN = 718, 8, 26
CLOSEST = 1.2
"""Pixels a metre. A closer map would show too little to tell where it lies."""
_LEGIBLE = 60
"""Pixels. A line this long has room for its number and an arrow."""
_PANEL_PENALTY = 1
"""Another map must make so many more lines legible."""
_LAYOUTS = ((6,), (3, 3), (2, 4), (4, 2), (2, 2, 2))
"""Widths, in sixths of the page."""


class Panel(NamedTuple):
    first: int
    end: int
    width: float


def panels(lines: Sequence[Sequence[Point]], height: float) -> list[Panel]:
    """Each map shows consecutive lines, which also parts two visits to one place."""
    count = len(lines)
    lows, highs = (np.array([f(line, axis=0) for line in lines]) for f in (np.min, np.max))
    sizes = np.hypot(*(highs - lows).T)
    # [first, last]: the box round those lines, and [first, last, line]: whether it holds that one.
    onward = np.triu(np.ones((count, count), bool))
    boxes = np.maximum.accumulate(np.where(onward[..., None], highs, -np.inf), axis=1)
    boxes -= np.minimum.accumulate(np.where(onward[..., None], lows, np.inf), axis=1)
    boxes = np.maximum(boxes, 1e-9)
    holds = onward[:, None, :] & onward.T[None, :, :]

    def legible(sixths: int) -> np.ndarray:
        room = np.array([_width(sixths), height]) - 2 * MARGIN
        scale = np.minimum((room / boxes).min(axis=2), CLOSEST)
        each = np.minimum(scale[..., None] * sizes / _LEGIBLE, 1)
        return np.where(onward, (each * holds).sum(axis=2), -np.inf)

    scores = {sixths: legible(sixths) for sixths in (2, 3, 4, 6)}
    choices = []
    for layout in _LAYOUTS:
        best, cuts = scores[layout[0]][0], np.zeros((count, 1), int)
        for sixths in layout[1:]:
            joined = np.r_[-np.inf, best[:-1]][:, None] + scores[sixths]
            starts = joined.argmax(axis=0)
            best, cuts = joined.max(axis=0), np.column_stack([cuts[starts - 1], starts])
        choices.append((best[-1] - _PANEL_PENALTY * len(layout), layout, cuts[-1].tolist()))
    _, layout, firsts = max(choices)
    return list(map(Panel, firsts, [*firsts[1:], count], map(_width, layout)))


def _width(sixths: int) -> float:
    return (WIDTH + GAP) * sixths / 6 - GAP
