"""The cost curve of a search."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hgap.model import Instance, Sample
from hgap.plotting.canvas import Figure, Trace
from hgap.plotting.colours import GREY, HUES
from hgap.plotting.labels import cost_axis

_MOST_POINTS = 400
_MOST_LABELLED_RESTARTS = 4


def curve_figure(
    instance: Instance, history: Sequence[Sample], bound: float | None = None, view: str = ""
) -> Figure:
    """Best and mean cost against time, with restarts marked and the lower bound below them."""
    divisor, unit = cost_axis(instance)
    shown = [*history[: -1 : len(history) // _MOST_POINTS + 1], *history[-1:]]
    seconds, best, mean, _ = np.array(shown, float).reshape(-1, 4).T
    traces = [
        _line("Mean", seconds, mean / divisor, unit, color=HUES[1], width=1.5, dash="dot"),
        _line("Best", seconds, best / divisor, unit, color=HUES[0], width=2.5, shape="hv"),
    ]
    if bound and shown:
        level = np.full(len(shown) + 1, bound / divisor)
        times = np.append(0, seconds)
        traces.append(_line("Lower bound", times, level, unit, color=HUES[2], width=2, dash="dash"))
    restarts = [after for before, after in pairwise(history) if after.restart != before.restart]
    layout = {
        "xaxis": {"title": {"text": "Search time (s)"}, "rangemode": "tozero", "showgrid": False},
        "yaxis": {"title": {"text": f"Cost ({unit})" if unit else "Cost"}, "tickformat": ",~f"},
        "shapes": [_restart(s, len(restarts) <= _MOST_LABELLED_RESTARTS) for s in restarts],
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "margin": {"l": 10, "r": 10, "t": 28, "b": 10},
        "hovermode": "x unified",
        "uirevision": view or "curve",
    }
    return {"data": traces, "layout": layout}


def _line(name: str, x: np.ndarray, y: np.ndarray, unit: str, **line: object) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines" if len(x) > 1 else "markers",
        "name": name,
        "x": x,
        "y": y,
        "line": line,
        "xhoverformat": ",.1f",
        "hovertemplate": f"%{{y:,.2~f}} {unit}",
    }


def _restart(sample: Sample, labelled: bool) -> dict[str, object]:
    text = f"restart {sample.restart}" if labelled else ""
    return {
        "type": "line",
        "x0": sample.seconds,
        "x1": sample.seconds,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": GREY, "width": 1, "dash": "dot"},
        "label": {"text": text, "textposition": "end", "font": {"size": 11, "color": GREY}},
    }
