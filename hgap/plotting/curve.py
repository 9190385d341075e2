"""The cost curve of a search."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hgap.model import Instance, Sample
from hgap.plotting.canvas import Figure, Trace
from hgap.plotting.colours import GREY, HUES
from hgap.plotting.labels import hover_text
from hgap.plotting.measures import cost_measure
from hgap.text.phrases import titled

_MOST_POINTS = 400
_MOST_LABELLED = 4


def curve_figure(
    instance: Instance, history: Sequence[Sample], bound: float | None = None, view: str = ""
) -> Figure:
    """Best and mean cost against time, with restarts marked and the lower bound below them."""
    cost = cost_measure(instance)
    divisor, unit = cost.unit.size, hover_text(cost.unit.symbol)
    shown = [*history[: -1 : len(history) // _MOST_POINTS + 1], *history[-1:]]
    seconds, best, mean, _ = np.array(shown, float).reshape(-1, 4).T
    name = "Best: most value first, so it may rise" if instance.fleet.best_effort else "Best"
    traces = [
        _line("Mean", seconds, mean / divisor, unit, color=HUES[1], width=1.5, dash="dot"),
        _line(name, seconds, best / divisor, unit, color=HUES[0], width=2.5, shape="hv"),
    ]
    if instance.fleet.best_effort:
        del traces[0]  # Plans that serve different work have no telling mean.
    if bound and shown:
        level = np.full(len(shown) + 1, bound / divisor)
        times = np.append(0, seconds)
        traces.append(_line("Lower bound", times, level, unit, color=HUES[2], width=2, dash="dash"))
    # A search in stages counts its restarts afresh in each.
    restarts = [after for before, after in pairwise(history) if after.restart > before.restart]
    labelled = restarts if len(restarts) <= _MOST_LABELLED else []
    layout = {
        "xaxis": {"title": {"text": "Search time (s)"}, "rangemode": "tozero", "showgrid": False},
        "yaxis": {
            "title": {"text": titled(cost.title, unit)},
            "tickformat": ",~f",
            "autorangeoptions": _telling_range(history, divisor),
        },
        "shapes": [_restart(sample) for sample in restarts],
        "annotations": [_restart_label(*pair) for pair in enumerate(labelled, 1)],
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


def _telling_range(history: Sequence[Sample], divisor: float) -> dict[str, float]:
    """Cut off the first rough plans and a far-off bound, which would flatten all the rest."""
    if not history:
        return {}
    last = history[-1]
    settled = [sample for sample in history if sample.seconds >= 0.05 * last.seconds]
    # With priorities or compact routes, the best plan's cost can rise on the way.
    highest = max(sample.best for sample in settled)
    top = max(highest, float(np.median([sample.mean for sample in settled])))
    top += max(0.5 * (top - last.best), 0.02 * top)
    return {"clipmin": 0.6 * last.best / divisor, "clipmax": top / divisor} if top else {}


def _restart(sample: Sample) -> dict[str, object]:
    line = {"color": GREY, "width": 1, "dash": "dot"}
    at = sample.seconds
    return {"type": "line", "x0": at, "x1": at, "yref": "paper", "y0": 0, "y1": 1, "line": line}


def _restart_label(number: int, sample: Sample) -> dict[str, object]:
    return {
        "text": f"restart {number}",
        "x": sample.seconds,
        "xanchor": "right",
        "yref": "paper",
        "y": 1,
        "showarrow": False,
        "font": {"size": 11, "color": GREY},
    }
