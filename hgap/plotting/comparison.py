"""Charts that set several runs against each other."""

from collections.abc import Mapping, Sequence

import numpy as np

from hgap.model import Instance, Sample
from hgap.plotting.canvas import Figure, Trace
from hgap.plotting.colours import HUES
from hgap.plotting.labels import hover_text
from hgap.plotting.measures import cost_measure
from hgap.text.formats import ShownUnit
from hgap.text.phrases import titled

_DASHES = ("solid", "dash", "dot")
_MARGIN = {"l": 10, "r": 10, "t": 10, "b": 10}


def curves_figure(instance: Instance, histories: Mapping[str, Sequence[Sample]]) -> Figure:
    """The best cost of each named run against time. Neighbours differ in dash as well as hue."""
    cost = cost_measure(instance)
    divisor, unit = cost.unit.size, hover_text(cost.unit.symbol)
    traces = []
    for place, (name, history) in enumerate(histories.items()):
        seconds, best = np.array([sample[:2] for sample in history], float).reshape(-1, 2).T
        corners = np.r_[True, np.diff(best) != 0][: len(best)]
        corners[-1:] = True
        colour = HUES[place % len(HUES)]
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers",
                "name": hover_text(name),
                "x": seconds[corners],
                "y": best[corners] / divisor,
                "line": {"color": colour, "shape": "hv", "dash": _DASHES[place % len(_DASHES)]},
                "marker": {"color": colour, "size": [0] * (int(corners.sum()) - 1) + [8]},
                "hovertemplate": f"%{{y:,.2~f}} {unit} after %{{x:,.1f}} s",
            }
        )
    layout = {
        "xaxis": {"title": {"text": "Search time (s)"}, "rangemode": "tozero", "showgrid": False},
        "yaxis": _cost_axis(f"Best {cost.title.lower()}", unit),
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "margin": _MARGIN,
        "uirevision": "|".join(histories),
    }
    return {"data": traces, "layout": layout}


def boxes_figure(shown: ShownUnit, groups: Mapping[str, Sequence[float]], title: str) -> Figure:
    """A box for each named group of costs, from the top down, with every run as a dot."""
    divisor, unit = shown.size, hover_text(shown.symbol)
    trace = {
        "type": "box",
        "orientation": "h",
        "x": [value / divisor for values in groups.values() for value in values],
        "y": [hover_text(name) for name, values in groups.items() for _ in values],
        "boxpoints": "all",
        "pointpos": 0,
        "jitter": 0.6,
        "marker": {"color": HUES[0], "size": 6},
        "line": {"width": 1.5},
        "hoveron": "points",
        "hovertemplate": f"%{{x:,.2~f}} {unit}<extra></extra>",
    }
    return _by_category(trace, _cost_axis(title, unit))


def _by_category(trace: Trace, cost: dict[str, object]) -> Figure:
    names = {"type": "category", "autorange": "reversed", "fixedrange": True, "showgrid": False}
    layout = {"xaxis": cost | {"fixedrange": True}, "yaxis": names, "margin": _MARGIN}
    return {"data": [trace], "layout": layout | {"showlegend": False}}


def _cost_axis(title: str, unit: str) -> dict[str, object]:
    return {"title": {"text": titled(title, unit)}, "tickformat": ",~f"}
