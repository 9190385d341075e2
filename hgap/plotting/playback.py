"""The map of one route as it is driven."""

import numpy as np

from hgap.model import Plan, Route
from hgap.plotting.canvas import Figure, canvas_of
from hgap.plotting.routes import plan_figure
from hgap.plotting.stops import item_spots

_TRAIL = "rgba(255,176,0,0.35)"
_NOW = "rgb(255,176,0)"


def route_figure(plan: Plan, route: int, view: str) -> Figure:
    """One route with its arrows, framed to fill the map. Work by kerb needs the room for itself."""
    figure, driven = plan_figure(plan, f"{view}-{route}", route), plan.routes[route]
    served = driven.streets if plan.instance.fleet.one_side else []
    return _framed(figure, plan, served or _streets(driven))


def _streets(route: Route) -> list[int]:
    return [step.street for step in route.steps if step.street is not None]


def _framed(figure: Figure, plan: Plan, streets: list[int]) -> Figure:
    layout, line = dict(figure["layout"]), canvas_of(plan.instance).lines(streets, "", 0)
    if streets:
        margin = 0.08 * max(np.nanmax(line[axis]) - np.nanmin(line[axis]) for axis in "xy")
        for axis in "xy" if margin else "":
            ends = np.nanmin(line[axis]) - margin, np.nanmax(line[axis]) + margin
            layout[f"{axis}axis"] = layout[f"{axis}axis"] | {"range": [*map(float, ends)]}
    return figure | {"layout": layout}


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
    ranges = {axis: figure["layout"][f"{axis}axis"]["range"] for axis in "xy"}
    if not all(low <= vehicle[axis][0] <= high for axis, (low, high) in ranges.items()):
        figure = _framed(figure, plan, _streets(plan.routes[route]))
    return figure | {"data": [*glow, *figure["data"], vehicle]}
