"""The map of a network that is being edited."""

from collections.abc import Sequence

import numpy as np

from hgap.model import Instance, Plan
from hgap.model.stops import counts_stops
from hgap.plotting.canvas import Figure, canvas_of, points_trace
from hgap.plotting.colours import GREY, HUES
from hgap.plotting.labels import hover_text
from hgap.plotting.network import network_figure
from hgap.plotting.stop_map import stop_map
from hgap.plotting.stops import item_spots

_GLOW = "rgba(255,176,0,0.8)"


def figure_with_stops(instance: Instance) -> Figure:
    """The network and all its stops."""
    return network_figure(instance, "", stop_map(instance).traces if counts_stops(instance) else ())


def editing_figure(
    figure: Figure,
    instance: Instance,
    view: str,
    selection: Sequence[int],
    pen: str | None,
    handles: bool,
) -> Figure:
    """The network's figure, with a glow under the selection and a ring round the `pen`.

    `handles` marks every junction, however many there are.
    """
    canvas, traces = canvas_of(instance), list(figure["data"])
    figure = {"data": traces, "layout": figure["layout"] | {"uirevision": view or "map"}}
    if selection and counts_stops(instance):
        traces += stop_map(instance).hover_near(canvas.middles[selection[0]])
    if handles and canvas.positions:
        dots = points_trace(list(canvas.positions.values()), size=canvas.width * 2.4, color=GREY)
        dots["type"] = canvas.lines((), GREY, 0)["type"]
        lines = sum(trace["mode"] == "lines" for trace in traces)
        traces.insert(lines, dots)
    if pen is not None:
        ring = {"symbol": "circle-open", "size": 18, "color": HUES[1], "line": {"width": 3}}
        traces.append(canvas.markers([pen], **ring))
    if not canvas.positions:
        middle = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5, "showarrow": False}
        invitation = {"text": "Click here to start drawing", "font": {"size": 20, "color": GREY}}
        figure["layout"]["annotations"] = [middle | invitation]
    return with_selection(figure, instance, selection)


def with_route_titles(figure: Figure, plan: Plan) -> Figure:
    """A map with each route's title on the street that lies most in the middle of its work."""
    spots, points, titles = item_spots(plan.instance), [], []
    for index, route in enumerate(plan.routes):
        if len(middles := spots[plan.instance.items_on(route)]):
            points.append(middles[np.abs(middles - np.median(middles, 0)).sum(1).argmin()])
            titles.append(hover_text(plan.code(index)))
    font = {"size": 15, "weight": 700, "shadow": "auto"}
    written = points_trace(points) | {"mode": "text", "text": titles, "textfont": font}
    return figure | {"data": [*figure["data"], written]}


def with_selection(figure: Figure, instance: Instance, selection: Sequence[int]) -> Figure:
    """A map with a glow under these items."""
    canvas, count = canvas_of(instance), len(instance.streets)
    streets = [item for item in selection if item < count]
    points = item_spots(instance)[[item for item in selection if item >= count]]
    glow = (
        canvas.lines(streets, _GLOW, canvas.width + 6, name="Selected"),
        points_trace(points, size=24, color=_GLOW),
    )
    return figure | {"data": [*(trace for trace in glow if len(trace["x"])), *figure["data"]]}
