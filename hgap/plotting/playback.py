"""The map of one route as it is driven."""

import numpy as np

from hgap.model import Plan
from hgap.plotting.canvas import Figure, canvas_of
from hgap.plotting.routes import plan_figure
from hgap.plotting.stops import item_spots

_TRAIL = "rgba(255,176,0,0.35)"
_NOW = "rgb(255,176,0)"


def route_figure(plan: Plan, route: int, view: str) -> Figure:
    """One route with its arrows, framed to fill the map."""
    figure = plan_figure(plan, f"{view}-{route}", route)
    streets = [step.street for step in plan.routes[route].steps if step.street is not None]
    line = canvas_of(plan.instance).lines(streets, "", 0)
    if streets:
        margin = 0.08 * max(np.nanmax(line[axis]) - np.nanmin(line[axis]) for axis in "xy")
        for axis in "xy" if margin else "":
            ends = np.nanmin(line[axis]) - margin, np.nanmax(line[axis]) + margin
            figure["layout"][f"{axis}axis"]["range"] = [float(end) for end in ends]
    return figure


def with_vehicle(figure: Figure, plan: Plan, route: int, first: int, last: int) -> Figure:
    """Add the way driven so far, the steps from `first` to `last`, and the vehicle after them."""
    canvas, steps = canvas_of(plan.instance), plan.routes[route].steps
    before, now = (
        sorted({step.street for step in part if step.street is not None})
        for part in (steps[:first], steps[first : last + 1])
    )
    glow = [
        canvas.lines(streets, colour, canvas.width + 9)
        for streets, colour in ((before, _TRAIL), (now, _NOW))
        if streets
    ]
    vehicle = canvas.markers(
        [steps[last].end], size=16, color=_NOW, line={"color": "#1c2330", "width": 3}
    )
    if (point := steps[last].point) is not None:
        spot = item_spots(plan.instance)[len(plan.instance.streets) + point]
        vehicle |= {"x": spot[:1], "y": spot[1:], "hoverinfo": "skip"}
    vehicle |= {"name": "Vehicle", "showlegend": True}
    return figure | {"data": [*glow, *figure["data"], vehicle]}
