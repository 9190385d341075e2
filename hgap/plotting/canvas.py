"""A network's lines as arrays, from which any set of its streets is drawn as one trace."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from hgap.editing.layout import positions
from hgap.editing.picking import street_at
from hgap.model import Instance, Point
from hgap.model.caching import per_network
from hgap.plotting.labels import hover_text

Trace = dict[str, Any]
Figure = dict[str, Any]
Box = tuple[np.ndarray, np.ndarray]

WEBGL_FROM = 20_000
"""Points in a network's lines. Below this, SVG is sharper, and far quicker without a GPU."""
PAINTED_FROM = 40_000
"""From here the page paints the WebGL traces itself, in as much detail as the zoom shows."""
MOST_MARKS = 120
"""Arrows or other marks of one kind in view at once. Zooming in shows the others."""
_GAP = (math.nan, math.nan)


class Canvas:
    """Draws on a network, in the network's own coordinates."""

    def __init__(self, instance: Instance) -> None:
        self.streets = instance.streets
        self.geographic = instance.geographic
        self.positions = positions(instance)
        lines = self._street_lines()
        self._sizes = np.array([len(line) + 1 for line in lines], int)
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._points = np.array([p for line in lines for p in (*line, _GAP)]).reshape(-1, 2)
        everything = np.vstack([self._points, np.reshape(list(self.positions.values()), (-1, 2))])
        if not len(everything):
            everything = np.array([(0.0, 0.0), (1000.0, 1000.0)])
        self._low, self._high = np.nanmin(everything, 0), np.nanmax(everything, 0)
        latitude = (self._low[1] + self._high[1]) / 2
        self._stretch = 1 / math.cos(math.radians(latitude)) if self.geographic else 1.0
        self.middles, self._headings = self._halfway()

    @property
    def width(self) -> float:
        """A line width that suits the number of streets."""
        return float(np.interp(len(self.streets), (60, 600, 4000), (3.5, 2.6, 1.6)))

    @property
    def is_vast(self) -> bool:
        return len(self._points) >= PAINTED_FROM

    def lines(
        self,
        streets: Iterable[int],
        colour: str,
        width: float,
        dash: str | None = None,
        name: str | None = None,
        lanes: np.ndarray | None = None,
    ) -> Trace:
        """These streets in their true shape. With a name, the trace has a place in the legend.

        `lanes` sets each street so many lanes to its right, so that all its passes show.
        """
        indexes = np.fromiter(streets, int)
        sizes = self._sizes[indexes]
        shifts = self._starts[indexes] - (np.cumsum(sizes) - sizes)
        chosen = np.repeat(shifts, sizes) + np.arange(sizes.sum())
        x, y = self._points[chosen].T
        if lanes is not None:
            x, y = (self._points[chosen] + self._lane[chosen] * np.repeat(lanes, sizes)[:, None]).T
        return {
            "type": "scattergl" if len(self._points) >= WEBGL_FROM else "scatter",
            "mode": "lines",
            "x": x,
            "y": y,
            "line": {"color": colour, "width": width, "dash": dash or "solid"},
            "hoverinfo": "skip",
            "name": name or "",
            "showlegend": name is not None,
        }

    def markers(self, junctions: Iterable[str], **marker: Any) -> Trace:
        """A marker on each junction, which shows its id on hover."""
        names = list(junctions)
        trace = points_trace([self.positions[name] for name in names], **marker)
        return trace | {"hoverinfo": "text", "hovertext": [hover_text(name) for name in names]}

    def arrows(
        self, streets: Sequence[int], forward: Sequence[bool], colour: str, size: float
    ) -> Trace:
        """An arrowhead halfway along each street."""
        indexes = np.array(streets, int)
        angles = (self._headings[indexes] + np.where(forward, 180, 0)) % 360 - 180
        return points_trace(
            self.middles[indexes],
            symbol="arrow",
            angle=angles.round().tolist(),
            color=colour,
            size=size,
            line={"color": "white", "width": 0.8},
            maxdisplayed=MOST_MARKS,
        )

    def hover(self, streets: Sequence[int], texts: list[str]) -> Trace:
        """Labels at the streets' middles, since Plotly finds only points under the pointer."""
        trace = points_trace(self.middles[np.array(streets, int)])
        return trace | {"mode": "none", "hoverinfo": "text", "hovertext": texts}

    def street_at(self, point: Point, pixel: Point) -> int | None:
        """The index of the street that is drawn under a click, if any."""
        return street_at(self._points, point, pixel)

    @cached_property
    def titles(self) -> list[str]:
        """Each street's name or ends, ready for a hover label."""
        return [f"<b>{hover_text(s.name or f'{s.tail} – {s.head}')}</b>" for s in self.streets]

    def box(self, is_chosen: Sequence[object], junctions: Iterable[str]) -> Box | None:
        """The corners round some streets and junctions. None if there is no such street."""
        points = self._points[np.repeat(np.array(is_chosen, bool), self._sizes)]
        if not len(points):
            return None
        points = np.vstack([points, *(self.positions[junction] for junction in junctions)])
        return np.nanmin(points, 0), np.nanmax(points, 0)

    def figure(self, traces: list[Trace], view: str, credit: str, fit: Box | None = None) -> Figure:
        """A map of the traces. The user's zoom lasts for as long as `view` stays the same."""
        low, high = fit or (self._low, self._high)
        span = (high - low).max() or (0.002 if self.geographic else 100)
        # Room for the depots' labels, and at the top for the legend.
        low = low - span * np.array([0.07, 0.03])
        high = high + span * np.array([0.07, 0.07 / self._stretch])
        layout = {
            "xaxis": {"visible": False, "range": [float(low[0]), float(high[0])]},
            "yaxis": {
                "visible": False,
                "range": [float(low[1]), float(high[1])],
                "scaleanchor": "x",
                "scaleratio": self._stretch,
            },
            "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
            "showlegend": True,
            "legend": {
                "orientation": "h",
                "yanchor": "top",
                "x": 0.005,
                "y": 0.995,
                "itemclick": False,
            },
            "hovermode": "closest",
            "uirevision": view or "map",
            "meta": {"credit": credit, "geographic": self.geographic, "painted": self.is_vast},
        }
        return {"data": [trace for trace in traces if len(trace["x"])], "layout": layout}

    @cached_property
    def _lane(self) -> np.ndarray:
        """For each point, a step to the right: a few pixels when all is in view, or else less."""
        east, north = np.nan_to_num(np.diff(self._points, axis=0, prepend=np.nan)).T
        steps = east + 1j * north * self._stretch
        lengths = np.abs(steps)
        directions = steps / np.maximum(lengths, 1e-300)
        right = -1j * (directions + np.roll(directions, -1))
        usual = np.median(np.add.reduceat(lengths, self._starts)) if len(lengths) else 0
        size = min(0.15 * usual, 0.006 * ((self._high - self._low) * [1, self._stretch]).max())
        right *= size / np.maximum(np.abs(right), 1)
        return np.column_stack([right.real, right.imag / self._stretch])

    def _street_lines(self) -> list[Sequence[Point]]:
        """Streets with no shape of their own bow out where they would hide one another."""
        spans = [math.dist(self.positions[s.tail], self.positions[s.head]) for s in self.streets]
        usual = float(np.median([span for span in spans if span] or [1]))
        straight: Counter[frozenset[str]] = Counter()
        lines: list[Sequence[Point]] = []
        for street in self.streets:
            tail, head = self.positions[street.tail], self.positions[street.head]
            bends = street.shape
            if not bends:
                ends = frozenset((street.tail, street.head))
                if len(ends) == 1:
                    bends = _ring(tail, usual * 0.15 * (1 + straight[ends] / 2))
                elif straight[ends]:
                    bends = _bow(tail, head, straight[ends])
                straight[ends] += 1
            lines.append((tail, *bends, head))
        return lines

    def _halfway(self) -> tuple[np.ndarray, np.ndarray]:
        """Each street's middle, and its heading there in degrees clockwise from north."""
        steps = np.nan_to_num(np.diff(self._points, axis=0))
        east, north = steps[:, 0], steps[:, 1] * self._stretch
        lengths = np.hypot(east, north)
        along = np.concatenate([[0], np.cumsum(lengths)])
        last = self._starts + self._sizes - 2
        half = (along[self._starts] + along[last]) / 2
        piece = np.clip(np.searchsorted(along, half) - 1, self._starts, last - 1)
        share = (half - along[piece]) / np.maximum(lengths[piece], 1e-300)
        middles = self._points[piece] + share[:, None] * steps[piece]
        return middles, np.degrees(np.arctan2(east[piece], north[piece]))


@per_network
def canvas_of(instance: Instance) -> Canvas:
    """The canvas of an instance's network."""
    return Canvas(instance)


def work_box(instance: Instance) -> Box | None:
    """What a map of plans opens on: the streets to serve, the depots and the sites."""
    return canvas_of(instance).box(instance.passes, (*instance.depots, *instance.sites))


def points_trace(points: Any, **marker: Any) -> Trace:
    """Markers at these points, with no label and no place in the legend."""
    x, y = np.array(points, float).reshape(-1, 2).T
    return {
        "type": "scatter",
        "mode": "markers",
        "x": x,
        "y": y,
        "marker": marker,
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _bow(tail: Point, head: Point, rank: int) -> tuple[Point, ...]:
    start, end = complex(*tail), complex(*head)
    # The side must not depend on the street's direction, or opposite streets would meet again.
    side = 1j * (end - start) * (-1) ** (rank + (tail < head)) * 0.5 * ((rank + 1) // 2)
    bends = (start + (end - start) * t + side * t * (1 - t) for t in np.linspace(0, 1, 9)[1:-1])
    return tuple((bend.real, bend.imag) for bend in bends)


def _ring(at: Point, radius: float) -> tuple[Point, ...]:
    turns = np.linspace(0, 2 * math.pi, 13)[1:-1]
    return tuple((at[0] + radius * math.sin(t), at[1] + radius * (1 - math.cos(t))) for t in turns)
