"""The map of a plan: a hue a depot, a shade a route, served solid and deadhead dashed."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from hgap.model import Plan, Route
from hgap.model.roads.geometry import has_coordinates
from hgap.plotting.canvas import Canvas, Figure, Trace, canvas_of, work_box
from hgap.plotting.colours import FAINT, GREY, depot_colour, route_colours
from hgap.plotting.labels import hover_text
from hgap.plotting.measures import route_measures, totals_text
from hgap.plotting.network import (
    junction_dots,
    labels_with_causes,
    place_traces,
    unreachable_traces,
)

_DASH = "5px,4px"
_Pass = tuple[int, int]
"""A street, and the lane that it is drawn in."""
_Counts = Sequence[int] | Mapping[int, int]
"""How often each street is served."""


def plan_figure(
    plan: Plan, view: str = "", route: int | None = None, *, by_route: bool = False
) -> Figure:
    """Every route, or the one at index `route` alone, with arrows that show its direction.

    Colours go by depot, unless they go `by_route`.
    """
    instance = plan.instance
    canvas = canvas_of(instance)
    colours = route_colours(plan, by_route=by_route)
    if route is None:
        drawn = _all_routes(canvas, plan, colours, by_route)
    else:
        drawn = _one_route(canvas, plan.routes[route], colours[route])
        if not has_coordinates(instance):
            passed = dict.fromkeys(step.end for step in plan.routes[route].steps)
            drawn.append(junction_dots(instance, passed))
    traces = [
        canvas.lines(range(len(instance.streets)), FAINT, 1),
        *unreachable_traces(instance),
        *drawn,
        _key("Serve", 3, "solid"),
        _key("Deadhead", 1.5, _DASH),
        canvas.hover(range(len(instance.streets)), _labels(plan)),
        *place_traces(instance),
    ]
    return canvas.figure(traces, view, instance.credit, work_box(instance))


def _all_routes(canvas: Canvas, plan: Plan, colours: list[str], by_route: bool) -> list[Trace]:
    """Routes of one shade share a trace, so a plan of hundreds of routes still has few."""
    passes = plan.instance.passes
    served: dict[str, set[_Pass]] = defaultdict(set)
    passing: dict[str, set[_Pass]] = {depot: set() for depot in plan.instance.depots}
    for route, colour in zip(plan.routes, colours, strict=True):
        served[colour] |= _serving(route, passes)
        passing[route.depot] |= _deadheading(route, passes)
    return [
        *(
            _trace(
                canvas,
                driven,
                GREY if by_route else depot_colour(position),
                canvas.width * 0.5,
                _DASH,
            )
            for position, driven in enumerate(passing.values())
        ),
        *(_trace(canvas, driven, colour, canvas.width) for colour, driven in served.items()),
    ]


def _one_route(canvas: Canvas, route: Route, colour: str) -> list[Trace]:
    passes = Counter(_streets(route, "serve"))
    # A street driven both ways gets the arrow of the pass that serves it.
    steps = sorted(route.steps, key=lambda step: step.action == "serve")
    ways = {step.street: step.forward for step in steps if step.street is not None}
    return [
        _trace(canvas, _deadheading(route, passes), colour, 2, _DASH),
        _trace(canvas, _serving(route, passes), colour, canvas.width + 1),
        canvas.arrows(list(ways), list(ways.values()), colour, 13),
    ]


def _serving(route: Route, passes: _Counts) -> set[_Pass]:
    """A street that is served on both sides has each pass in its own lane."""
    return {
        (step.street, (1 if step.forward else -1) if passes[step.street] == 2 else 0)
        for step in route.steps
        if step.action == "serve" and step.street is not None
    }


def _deadheading(route: Route, passes: _Counts) -> set[_Pass]:
    """Dashes run beside a served street, which would hide them."""
    return {(street, int(passes[street] == 1)) for street in _streets(route, "deadhead")}


def _trace(
    canvas: Canvas, driven: set[_Pass], colour: str, width: float, dash: str | None = None
) -> Trace:
    streets, lanes = np.array(sorted(driven), int).reshape(-1, 2).T
    return canvas.lines(streets, colour, width, dash, lanes=lanes)


def _streets(route: Route, action: str) -> list[int]:
    return [s.street for s in route.steps if s.action == action and s.street is not None]


def _labels(plan: Plan) -> list[str]:
    labels = labels_with_causes(plan.instance)
    # In a metropolis, the routes' totals would add megabytes to each drawing.
    shown = [] if canvas_of(plan.instance).is_vast else route_measures(plan.instance)
    for index, route in enumerate(plan.routes):
        served = f"<br>Served by {hover_text(plan.title(index))}" + (
            ", locked" if route.locked else ""
        )
        size = f"<br>{hover_text(totals_text(shown, plan.route_totals[index]))}" if shown else ""
        for street in route.streets:
            pinned = ", pinned" if plan.instance.streets[street].route else ""
            labels[street] += served + pinned + size
    return labels


def _key(name: str, width: float, dash: str) -> Trace:
    """A legend entry with nothing on the map."""
    line = {"color": GREY, "width": width, "dash": dash}
    return {
        "type": "scatter",
        "mode": "lines",
        "x": [None],
        "y": [None],
        "line": line,
        "name": name,
    }
