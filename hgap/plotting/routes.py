"""The map of a plan: a hue a depot, a shade a route, served solid and deadhead dashed."""

from collections import defaultdict

from hgap.model import Plan, Route
from hgap.plotting.canvas import Canvas, Figure, Trace, canvas_of
from hgap.plotting.colours import FAINT, GREY, depot_colour, route_colours
from hgap.plotting.network import place_traces, street_labels, unreachable_trace

_DASH = "5px,4px"


def plan_figure(plan: Plan, view: str = "", route: int | None = None) -> Figure:
    """Every route, or the one at index `route` alone, with arrows that show its direction."""
    instance = plan.instance
    canvas = canvas_of(instance)
    colours = route_colours(plan)
    if route is None:
        drawn = _all_routes(canvas, plan, colours)
    else:
        drawn = _one_route(canvas, plan.routes[route], colours[route])
    traces = [
        canvas.lines(range(len(instance.streets)), FAINT, 1),
        unreachable_trace(instance),
        *drawn,
        _key("Served", 3, "solid"),
        _key("Driven empty", 1.5, _DASH),
        canvas.hover(range(len(instance.streets)), _labels(plan)),
        *place_traces(instance),
    ]
    return canvas.figure(traces, view, instance.credit)


def _all_routes(canvas: Canvas, plan: Plan, colours: list[str]) -> list[Trace]:
    """Routes of one shade share a trace, so a plan of hundreds of routes still has few."""
    served: dict[str, list[int]] = defaultdict(list)
    empty: dict[str, set[int]] = {depot: set() for depot in plan.instance.depots}
    for route, colour in zip(plan.routes, colours, strict=True):
        served[colour] += _streets(route, "serve")
        empty[route.depot].update(_streets(route, "deadhead"))
    return [
        *(
            canvas.lines(sorted(streets), depot_colour(position), canvas.width * 0.6, _DASH)
            for position, streets in enumerate(empty.values())
        ),
        *(
            canvas.lines(sorted(indexes), colour, canvas.width)
            for colour, indexes in served.items()
        ),
    ]


def _one_route(canvas: Canvas, route: Route, colour: str) -> list[Trace]:
    passes = {(step.street, step.forward): None for step in route.steps if step.street is not None}
    streets, forward = [street for street, _ in passes], [way for _, way in passes]
    arrows = canvas.arrows(streets, forward, colour, 12)
    arrows["marker"]["line"] = {"color": "white", "width": 0.8}
    return [
        canvas.lines(sorted(set(_streets(route, "deadhead"))), colour, 2, _DASH),
        canvas.lines(_streets(route, "serve"), colour, canvas.width + 1.5),
        arrows,
    ]


def _streets(route: Route, action: str) -> list[int]:
    return [s.street for s in route.steps if s.action == action and s.street is not None]


def _labels(plan: Plan) -> list[str]:
    labels = list(street_labels(plan.instance))
    for number, route in enumerate(plan.routes, 1):
        for street in _streets(route, "serve"):
            labels[street] += f"<br>Served by route {number}"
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
