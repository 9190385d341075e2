"""The map of a plan: a hue a depot, a shade a route, served solid and deadhead dashed."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from hgap.editing.kerb_places import RIGHTWARD
from hgap.model import Instance, Plan, Route, Step
from hgap.model.fleet.own_vehicles import number_of
from hgap.model.formatting import formats_of
from hgap.model.roads.geometry import has_coordinates
from hgap.model.stops import count_of
from hgap.model.told_times import told_times
from hgap.plotting.canvas import Canvas, Figure, Trace, canvas_of, points_trace, work_box
from hgap.plotting.colours import FAINT, GREY, REST, depot_colour, route_colours
from hgap.plotting.labels import hover_text, job_text
from hgap.plotting.measures import route_measures, totals_text
from hgap.plotting.network import (
    junction_dots,
    labels_with_causes,
    place_traces,
    unreachable_traces,
)
from hgap.plotting.stops import (
    POINT_LOOK,
    item_hover,
    kerb_text,
    point_marks,
    unserved_point_marks,
)
from hgap.plotting.undone import undone_traces
from hgap.text.phrases import count_text

_DASH = "5px,4px"
_ARROWS_ACROSS = 10
"""The most that stand side by side across a route's work, where it goes by kerb."""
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
        drawn = _one_route(instance, plan.routes[route], colours[route])
        if not has_coordinates(instance):
            passed = dict.fromkeys(step.end for step in plan.routes[route].steps)
            drawn.append(junction_dots(instance, passed))
    shown = range(len(plan.routes)) if route is None else [route]
    own = {vehicle.name for vehicle in instance.fleet.types if number_of(vehicle)}
    labels = _labels(plan)
    on_routes = {
        one.vehicle: (plan.title(index), colours[index])
        for index, one in enumerate(plan.routes)
        if one.vehicle in own
    }
    traces = [
        canvas.lines(range(len(instance.streets)), FAINT, 1),
        *(undone_traces(plan, labels) if route is None else ()),
        *unreachable_traces(instance),
        *drawn,
        _key(job_text(instance, "Serve"), 3, "solid"),
        _key("Deadhead", 1.5, _DASH),
        *_point_traces(plan, colours, shown),
        item_hover(instance, labels),
        *place_traces(instance, on_routes),
        *_break_trace(plan, shown),
    ]
    return canvas.figure(traces, view, instance.credit, work_box(instance))


def _all_routes(canvas: Canvas, plan: Plan, colours: list[str], by_route: bool) -> list[Trace]:
    """Routes of one shade share a trace, so a plan of hundreds of routes still has few."""
    passes = plan.instance.passes
    served: dict[str, set[_Pass]] = defaultdict(set)
    passing: dict[str, set[_Pass]] = {depot: set() for depot in plan.instance.depots}
    made: dict[str, _Made] = defaultdict(Counter)
    for route, colour in zip(plan.routes, colours, strict=True):
        served[colour].update(_serving(plan.instance, route, passes, made[route.day]))
        passing[route.depot].update(_deadheading(plan.instance, route, passes))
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


def _one_route(instance: Instance, route: Route, colour: str) -> list[Trace]:
    canvas, passes = canvas_of(instance), Counter(route.streets)
    passing = _deadheading(instance, route, passes)
    served = _serving(instance, route, passes, Counter())
    # A street driven both ways gets the arrow of the pass that serves it.
    ways = {street: (way, lane) for (street, lane), way in (*passing.items(), *served.items())}
    if instance.fleet.one_side:
        ways = {street: ways[street] for street in _spaced(canvas, [*passes], [*ways])}
    forward, lanes = [way for way, _ in ways.values()], [lane for _, lane in ways.values()]
    return [
        _trace(canvas, set(passing), colour, 2, _DASH),
        *_pass_traces(canvas, set(served), passes, colour, canvas.width + 1),
        canvas.arrows(list(ways), forward, colour, 13, lanes),
    ]


def _spaced(canvas: Canvas, served: list[int], driven: list[int]) -> list[int]:
    """Streets whose arrows stand apart, the longest first. Two kerbs leave little room for them."""
    size = np.ptp(canvas.middles[served], axis=0).max() / _ARROWS_ACROSS if served else 0
    kept: list[int] = []
    for street in sorted(driven, key=lambda street: -canvas.streets[street].cost):
        if (np.hypot(*(canvas.middles[kept] - canvas.middles[street]).T) >= size).all():
            kept.append(street)
    return kept


def _serving(instance: Instance, route: Route, passes: _Counts, made: _Made) -> dict[_Pass, bool]:
    """Each pass has a lane of its own, and a direction.

    One that serves a kerb runs along it. Others fill the street from the side that is driven on.
    """
    lanes, near = {}, RIGHTWARD[instance.fleet.drive_on]
    for step in route.steps:
        if step.action != "serve" or (street := step.street) is None:
            continue
        if _is_by_kerb(instance, street):
            side = instance.workload(street, step.part).side
            rank = sum(one.side == side for one in instance.workloads[street][: step.part])
            lane = RIGHTWARD[side] * min(1 + 0.75 * rank, _WIDEST)
        else:
            count = max(passes[street], 1)
            rank = made[street, step.forward] % count
            made[street, step.forward] += 1
            lane = _outer_lane(count) * (1 - 2 * rank / max(count - 1, 1))
            lane *= near if step.forward else -near
        lanes[street, lane] = step.forward
    return lanes


def _is_by_kerb(instance: Instance, street: int) -> bool:
    return instance.fleet.one_side and street in instance.workloads


def _outer_lane(passes: int) -> float:
    return min(passes - 1, 0.5 * passes, _WIDEST)


def _deadheading(instance: Instance, route: Route, passes: _Counts) -> dict[_Pass, bool]:
    """Dashes run between two passes, or else beside the passes, which would hide them."""
    lanes, near = {}, RIGHTWARD[instance.fleet.drive_on]
    for step in route.steps:
        if step.action == "deadhead" and (street := step.street) is not None:
            is_free = passes[street] in (0, 2) or _is_by_kerb(instance, street)
            lanes[street, 0 if is_free else near * (_outer_lane(passes[street]) + 1)] = step.forward
    return lanes


def _point_traces(plan: Plan, colours: list[str], shown: Iterable[int]) -> list[Trace]:
    """The points of these routes in their colours, and those that no plan visits."""
    instance, items = plan.instance, defaultdict[str, list[int]](list)
    if not instance.points:
        return []
    for index in shown:
        items[colours[index]] += (len(instance.streets) + n for n in plan.routes[index].points)
    key = points_trace([(math.nan, math.nan)], color=GREY, **POINT_LOOK)
    return [
        *(point_marks(instance, some, colour) for colour, some in items.items()),
        key | {"name": "Point", "showlegend": True},
        unserved_point_marks(instance),
    ]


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
        for step, span in zip(plan.routes[index].steps, told_times(plan)[index], strict=True)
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
        details: dict[int, str] = {}
        for number, step in enumerate(route.steps):
            if (item := plan.instance.item_of(step)) is not None:
                details[item] = details.get(item, "") + _detail(plan, index, number, step)
        for item, detail in details.items():
            pinned = ", pinned" if plan.instance.items[item].route else ""
            labels[item] += served + pinned + detail + size
    return labels


def _detail(plan: Plan, route: int, number: int, step: Step) -> str:
    """When a point is visited, or the kerb and the stops of a pass."""
    instance = plan.instance
    if step.street is None:
        if not instance.timed:
            return ""
        return f", at {formats_of(instance).moment(told_times(plan)[route][number].start)}"
    if step.street not in instance.workloads:
        return ""
    workload = instance.workload(step.street, step.part)
    words = [count_text(count, "stop")] if (count := count_of(workload.stops)) else []
    words += [f"the {kerb_text(instance, step.street, workload.side)}"] if workload.side else []
    return f", {' on '.join(words)}" if words else ""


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
