"""The map of where to build: the streets shaded by what a place there would save."""

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from hgap.editing.opening import openable
from hgap.model import Instance, Plan
from hgap.model.formatting import formats_of
from hgap.model.roads.geometry import unit_size
from hgap.model.site_totals import candidate_title
from hgap.plotting.canvas import Figure, Trace, canvas_of, with_headroom, work_box
from hgap.plotting.colours import FAINT
from hgap.plotting.labels import hover_text
from hgap.plotting.network import place_traces
from hgap.plotting.routes import plan_figure

_SHADES = ("#b0a678", "#eba031", "#e8532b", "#d4148c")
"""From little to the most. They grow stronger and wider, not darker, which suits both themes."""
_NEIGHBOURS = 4
_LEAST_SHARE = 0.15
"""Of the best saving. Less is neither shaded nor proposed."""
_MARK_SHARE = 0.03
"""About how much of the map's diagonal a candidate's mark covers."""
_OUTLINE = {"color": "#1c2330", "width": 2}
_NUMBER = {"color": "#1c2330", "size": 11, "weight": 600}


class Shading:
    """What the estimates at some junctions come to everywhere between them."""

    def __init__(self, instance: Instance, savings: Mapping[str, float]) -> None:
        from scipy.spatial import KDTree

        self._canvas, self._formats = canvas_of(instance), formats_of(instance)
        known = dict.fromkeys(instance.open_places, 0.0) | dict(savings)
        points = np.array([self._canvas.positions[junction] for junction in known]).reshape(-1, 2)
        self._scale = unit_size(points[0, 1], instance.geographic) if known else (1, 1)
        self._values, self._tree = np.array([*known.values()]), KDTree(points * self._scale)
        self.most = float(self._values.max(initial=0))
        self.least = self.most * _LEAST_SHARE
        self.traces = self._traces(savings)

    def at(self, junctions: Sequence[str]) -> list[float]:
        points = np.reshape([self._canvas.positions[junction] for junction in junctions], (-1, 2))
        return list(map(float, self._between(points)))

    def apart(self, junctions: Sequence[str], others: Sequence[str]) -> list[str]:
        """Those whose marks would cover none of `others`, and no earlier one."""
        at = {j: np.multiply(self._canvas.positions[j], self._scale) for j in (*others, *junctions)}
        least, kept = math.dist(self._tree.mins, self._tree.maxes) * _MARK_SHARE, list(others)
        for junction in junctions:
            if all(math.dist(at[junction], at[other]) > least for other in kept):
                kept.append(junction)
        return kept[len(others) :]

    def text(self, saving: float) -> str:
        """Two digits are as many as an estimate has."""
        size = self._formats.cost_unit.size
        rough = float(f"{saving / size:.2g}") * size
        return re.sub(r"\.0+(?![0-9])", "", self._formats.cost(rough), count=1)

    def _between(self, points: np.ndarray) -> np.ndarray:
        if not self.most:
            return np.zeros(len(points))
        ranks = list(range(1, min(_NEIGHBOURS, len(self._values)) + 1))
        away, nearest = self._tree.query(points * self._scale, ranks)
        weights = 1 / np.maximum(away, 1e-9) ** 2
        return np.asarray((weights * self._values[nearest]).sum(1) / weights.sum(1))

    def _traces(self, savings: Mapping[str, float]) -> list[Trace]:
        canvas, steps = self._canvas, len(_SHADES)
        values = self._between(canvas.middles)
        # The best places matter most, so the top bands are the narrowest.
        floors = [max(self.least, self.most * math.sqrt(n / steps)) for n in range(steps)]
        bands = np.searchsorted(floors, values, side="right") if self.most else values
        traces = [canvas.lines(np.flatnonzero(bands == 0), FAINT, canvas.width * 0.7)]
        for band, (shade, floor) in enumerate(zip(_SHADES, floors, strict=True), 1):
            name = f"{'Saves over' if band == 1 else 'over'} {hover_text(self.text(floor))}"
            streets = np.flatnonzero(bands == band)
            traces.append(
                canvas.lines(streets, shade, canvas.width * (0.6 + 0.3 * band), name=name)
            )
        labels = [f"Saves about {hover_text(self.text(saved))}" for saved in savings.values()]
        return [*traces, canvas.markers(savings) | {"mode": "none", "hovertext": labels}]


def savings_figure(instance: Instance, shading: Shading, view: str = "") -> Figure:
    """With today's places, and the candidates under their numbers, since names would overlap."""
    numbers = [str(number) for number, _ in enumerate(openable(instance), 1)]
    written = {"mode": "markers+text", "text": numbers, "textfont": _NUMBER}
    traces = [*shading.traces, *place_traces(instance), _candidates(instance, size=19) | written]
    fit = with_headroom(work_box(instance, openable(instance)))
    return canvas_of(instance).figure(traces, view, instance.credit, fit)


def choice_figure(plan: Plan, view: str = "") -> Figure:
    """The routes, and faintly the places that they do without."""
    figure, others = plan_figure(plan, view), _candidates(plan.instance, size=9, opacity=0.7)
    if not len(others["x"]):
        return figure
    return figure | {"data": [*figure["data"], others | {"name": "Not open", "showlegend": True}]}


def _candidates(instance: Instance, **look: float) -> Trace:
    junctions = openable(instance)
    marks = canvas_of(instance).markers(junctions, color="white", line=_OUTLINE, **look)
    return marks | {"hovertext": [hover_text(candidate_title(instance, j)) for j in junctions]}
