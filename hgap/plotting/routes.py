"""The map of a plan: a hue a depot, a shade a route, served solid and deadhead dashed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from hgap.model import Plan, Route
from hgap.model.formatting import formats_of
from hgap.model.roads.geometry import has_coordinates
from hgap.plotting.canvas import Canvas, Figure, Trace, canvas_of, work_box
from hgap.plotting.colours import FAINT, GREY, REST, depot_colour, route_colours
from hgap.plotting.labels import hover_text, job_text
from hgap.plotting.measures import route_measures, totals_text
from hgap.plotting.network import (
    junction_dots,
    labels_with_causes,
    place_traces,
    unreachable_traces,
)

_DASH = "5px,4px"
_WIDEST = 2.5
"""In lanes from a street's middle. More passes close up, and do not cover the next street."""
_Pass = tuple[int, float]
"""A street, and the lane that it is drawn in."""
_Counts = Sequence[int] | Mapping[int, int]
"""How often each street is served."""
_Made = Counter[tuple[int, bool]]
"""The passes so far, by street and direction."""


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
        _key(job_text(instance, "Serve"), 3, "solid"),
        _key("Deadhead", 1.5, _DASH),
        canvas.hover(range(len(instance.streets)), _labels(plan)),
        *place_traces(instance),
        *_break_trace(plan, range(len(plan.routes)) if route is None else [route]),
    ]
    return canvas.figure(traces, view, instance.credit, work_box(instance))


def _all_routes(canvas: Canvas, plan: Plan, colours: list[str], by_route: bool) -> list[Trace]:
    """Routes of one shade share a trace, so a plan of hundreds of routes still has few."""
    passes = plan.instance.passes
    served: dict[str, set[_Pass]] = defaultdict(set)
    passing: dict[str, set[_Pass]] = {depot: set() for depot in plan.instance.depots}
    made: dict[str, _Made] = defaultdict(Counter)
    for route, colour in zip(plan.routes, colours, strict=True):
        served[colour] |= _serving(route, passes, made[route.day])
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
        *(
            trace
            for colour, driven in served.items()
            for trace in _pass_traces(canvas, driven, passes, colour, canvas.width)
        ),
    ]


def _one_route(canvas: Canvas, route: Route, colour: str) -> list[Trace]:
    passes = Counter(_streets(route, "serve"))
    # A street driven both ways gets the arrow of the pass that serves it.
    steps = sorted(route.steps, key=lambda step: step.action == "serve")
    ways = {step.street: step.forward for step in steps if step.street is not None}
    served = _serving(route, passes, Counter())
    return [
        _trace(canvas, _deadheading(route, passes), colour, 2, _DASH),
        *_pass_traces(canvas, served, passes, colour, canvas.width + 1),
        canvas.arrows(list(ways), list(ways.values()), colour, 13),
    ]


def _serving(route: Route, passes: _Counts, made: _Made) -> set[_Pass]:
    """Each pass has a lane of its own. Those of each direction fill the street from their right."""
    lanes = set()
    for step in route.steps:
        if step.action == "serve" and (street := step.street) is not None:
            count = max(passes[street], 1)
            rank = made[street, step.forward] % count
            made[street, step.forward] += 1
            lane = _outer_lane(count) * (1 - 2 * rank / max(count - 1, 1))
            lanes.add((street, lane if step.forward else -lane))
    return lanes


def _outer_lane(passes: int) -> float:
    return min(passes - 1, 0.5 * passes, _WIDEST)


def _deadheading(route: Route, passes: _Counts) -> set[_Pass]:
    """Dashes run between two passes, or else beside the passes, which would hide them."""
    return {
        (street, 0 if passes[street] in (0, 2) else _outer_lane(passes[street]) + 1)
        for street in _streets(route, "deadhead")
    }


def _pass_traces(
    canvas: Canvas, driven: set[_Pass], passes: _Counts, colour: str, width: float
) -> list[Trace]:
    """More than two passes have thinner lines, or they would run together."""
    crowded = {one for one in driven if passes[one[0]] > 2}
    wide = _trace(canvas, driven - crowded, colour, width)
    return [wide, _trace(canvas, crowded, colour, 0.7 * width)] if crowded else [wide]


def _break_trace(plan: Plan, indexes: Iterable[int]) -> list[Trace]:
    """A mark where each of these routes rests."""
    if not plan.instance.fleet.breaks:
        return []
    moment = formats_of(plan.instance).moment
    stops = [
        (step.end, f"{plan.title(index)}: break, {moment(span.start)} to {moment(span.end)}")
        for index in indexes
        for step, span in zip(plan.routes[index].steps, plan.timetables[index], strict=True)
        if step.action == "break"
    ]
    look = {
        "symbol": "hourglass",
        "size": 12,
        "color": REST,
        "line": {"color": "white", "width": 1},
    }
    marks = canvas_of(plan.instance).markers((junction for junction, _ in stops), **look)
    texts = [hover_text(text) for _, text in stops]
    return [marks | {"hovertext": texts, "name": "Break", "showlegend": True}]


def _trace(
    canvas: Canvas, driven: set[_Pass], colour: str, width: float, dash: str | None = None
) -> Trace:
    streets, lanes = np.array(sorted(driven), float).reshape(-1, 2).T
    return canvas.lines(streets.astype(int), colour, width, dash, lanes=lanes)


def _streets(route: Route, action: str) -> list[int]:
    return [s.street for s in route.steps if s.action == action and s.street is not None]


def _labels(plan: Plan) -> list[str]:
    labels = labels_with_causes(plan.instance)
    # In a metropolis, the routes' totals would add megabytes to each drawing.
    shown = [] if canvas_of(plan.instance).is_vast else route_measures(plan.instance)
    verb = job_text(plan.instance, "Served")
    for index, route in enumerate(plan.routes):
        served = f"<br>{verb} by {hover_text(plan.title(index))}" + (
            ", locked" if route.locked else ""
        )
        size = f"<br>{hover_text(totals_text(shown, plan.route_totals[index]))}" if shown else ""
        for street in dict.fromkeys(route.streets):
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
