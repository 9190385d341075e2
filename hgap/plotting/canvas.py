"""A network's lines as arrays, from which any set of its streets is drawn as one trace."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from hgap.editing.layout import positions
from hgap.editing.picking import REACH, street_at
from hgap.model import Instance, Point
from hgap.model.caching import per_network
from hgap.model.roads.geometry import unit_size
from hgap.plotting.labels import hover_text

Trace = dict[str, Any]
Figure = dict[str, Any]
Box = tuple[np.ndarray, np.ndarray]
HEADROOM = 0.1
"""Of a small map's height, where the legend would hide the name of the northernmost depot."""

WEBGL_FROM = 20_000
"""Points in a network's lines. Below this, SVG is sharper, and far quicker without a GPU."""
PAINTED_FROM = 40_000
"""From here the page paints the WebGL traces itself, in as much detail as the zoom shows."""
MOST_MARKS = 120
"""Arrows or other marks of one kind in view at once. Zooming in shows the others."""
_KERB_METRES = 8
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
        self.middles, self._headings = self._along(np.arange(len(lines)), 0.5)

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
        self,
        streets: Sequence[int],
        forward: Sequence[bool],
        colour: str,
        size: float,
        lanes: Sequence[float] | None = None,
    ) -> Trace:
        """An arrowhead halfway along each street, or along a lane as `lines` draws it."""
        indexes = np.array(streets, int)
        spots = self.middles[indexes]
        if lanes is not None:
            spots = spots + self._rightward(
                self._headings[indexes], self._lane_size * np.array(lanes)
            )
        angles = (self._headings[indexes] + np.where(forward, 180, 0)) % 360 - 180
        return points_trace(
            spots,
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

    def kerbs(self, streets: np.ndarray, along: np.ndarray, sides: np.ndarray) -> np.ndarray:
        """Places at a share of each street's length, on its right (1), its left (-1) or on it."""
        size = min(1.5 * self._lane_size, 0.07 * self._usual_length)
        if self.geographic:
            size = min(size, _KERB_METRES / unit_size(self._low[1], geographic=True)[0])
        spots, headings = self._along(streets, along)
        return spots + self._rightward(headings, size * sides)

    def heading(self, street: int, along: float | None = None) -> float:
        """In degrees clockwise from north, at a share of a street's length or else halfway."""
        if along is None:
            return float(self._headings[street])
        return float(self._along(np.array([street]), along)[1][0])

    def line(self, street: int) -> list[Point]:
        """A street's points as drawn, from its tail to its head."""
        start = self._starts[street]
        return [(x, y) for x, y in self._points[start : start + self._sizes[street] - 1].tolist()]

    def street_at(self, point: Point, pixel: Point, reach: float = REACH) -> int | None:
        """The index of the street that is drawn under a click, if any."""
        return street_at(self._points, point, pixel, reach)

    @cached_property
    def titles(self) -> list[str]:
        """Each street's name or ends, ready for a hover label."""
        return [f"<b>{hover_text(s.name or f'{s.tail} – {s.head}')}</b>" for s in self.streets]

    def box(
        self, is_chosen: Sequence[object], junctions: Iterable[str], spots: Any = ()
    ) -> Box | None:
        """The corners round some streets, spots and junctions. None if there are only junctions."""
        points = self._points[np.repeat(np.array(is_chosen, bool), self._sizes)]
        if not len(points := np.vstack([points, np.reshape(spots, (-1, 2))])):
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
        is_painted = self.is_vast or any(trace.get("meta") == "work" for trace in traces)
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
            "meta": {"credit": credit, "geographic": self.geographic, "painted": is_painted},
        }
        return {"data": [trace for trace in traces if len(trace["x"])], "layout": layout}

    @cached_property
    def _lane(self) -> np.ndarray:
        """For each point, a step of one lane to the right."""
        east, north = np.nan_to_num(np.diff(self._points, axis=0, prepend=np.nan)).T
        steps = east + 1j * north * self._stretch
        lengths = np.abs(steps)
        directions = steps / np.maximum(lengths, 1e-300)
        right = -1j * (directions + np.roll(directions, -1))
        right *= self._lane_size / np.maximum(np.abs(right), 1)
        return np.column_stack([right.real, right.imag / self._stretch])

    @cached_property
    def _lane_size(self) -> float:
        """In units of x: a few pixels when all is in view, or else less."""
        extent = ((self._high - self._low) * [1, self._stretch]).max()
        return float(min(0.15 * self._usual_length, 0.006 * extent))

    @cached_property
    def _usual_length(self) -> float:
        lengths = self._run[self._starts + self._sizes - 2] - self._run[self._starts]
        return float(np.median(lengths)) if len(lengths) else 0

    def _rightward(self, headings: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        angles = np.radians(headings)
        return np.column_stack([np.cos(angles), -np.sin(angles) / self._stretch]) * sizes[:, None]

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

    @cached_property
    def _run(self) -> np.ndarray:
        """The length of all the lines up to each point, in units of x."""
        east, north = np.nan_to_num(np.diff(self._points, axis=0)).T
        return np.concatenate([[0], np.cumsum(np.hypot(east, north * self._stretch))])

    def _along(self, streets: np.ndarray, shares: Any) -> tuple[np.ndarray, np.ndarray]:
        """The place at a share of each street's length, and its heading there."""
        run, first = self._run, self._starts[streets]
        last = first + self._sizes[streets] - 2
        wanted = run[first] + shares * (run[last] - run[first])
        piece = np.clip(np.searchsorted(run, wanted) - 1, first, last - 1)
        steps = self._points[piece + 1] - self._points[piece]
        share = (wanted - run[piece]) / np.maximum(run[piece + 1] - run[piece], 1e-300)
        headings = np.degrees(np.arctan2(steps[:, 0], steps[:, 1] * self._stretch))
        return self._points[piece] + share[:, None] * steps, headings


@per_network
def canvas_of(instance: Instance) -> Canvas:
    """The canvas of an instance's network."""
    return Canvas(instance)


def work_box(instance: Instance, others: Iterable[str] = ()) -> Box | None:
    """What a map of plans opens on: the work, the depots, the sites, the vehicles and `others`."""
    canvas, is_chosen, spots = canvas_of(instance), list(instance.passes), []
    for street, point in instance.placed_points:
        if point.at:
            spots.append(canvas.positions[point.at])
        else:
            is_chosen[street] = True
    starts = [t.start for t in instance.fleet.types if t.start in instance.junctions]
    return canvas.box(is_chosen, (*instance.depots, *instance.sites, *starts, *others), spots)


def with_headroom(box: Box | None) -> Box | None:
    return box and (box[0], box[1] + (box[1] - box[0]) * [0, HEADROOM])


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
