"""The map of a network before it is planned."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hgap.editing.street_loads import further_demands
from hgap.editing.typed_times import service_time_as_typed, time_as_typed
from hgap.model import Instance, Street, VehicleType
from hgap.model.caching import per_instance, per_network
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title, start_title
from hgap.model.roads.street import kerbside
from hgap.model.skipping import shortfall
from hgap.model.stops import count_of
from hgap.plotting.canvas import (
    MOST_MARKS,
    Figure,
    Trace,
    canvas_of,
    points_trace,
    with_headroom,
    work_box,
)
from hgap.plotting.colours import ALERT, FAINT, GREY, depot_colour, depot_shape
from hgap.plotting.labels import distance_text, hover_text, job_text
from hgap.plotting.stops import (
    POINT,
    in_parts,
    item_hover,
    loads_text,
    point_labels,
    point_marks,
    unserved_point_marks,
)
from hgap.text.numbers import readable, total
from hgap.text.phrases import count_text

REQUIRED = "#6b8cb5"
_CLOSED = "#a33c1f"
_OUTLINE = {"color": "white", "width": 1.5}
_MOST_NAMED = 12
_MOST_IDS = 40
_EDGE = 0.12
_ONE_WAY = "#2f4a70"
_MOST_DOTS = 300
_INK = "#1c2330"


class Band(NamedTuple):
    """Streets and points that share a colour, and a name in the legend."""

    name: str
    colour: str
    width: float
    items: Sequence[int]


def network_figure(
    instance: Instance, view: str = "", stops: Sequence[Trace] = (), *, of_work: bool = False
) -> Figure:
    """Required and other streets, points, one-way arrows, depots, and what needs the user's eye.

    `stops` are drawn among them. A map `of_work` opens on that, and marks no joined gaps.
    """
    canvas = canvas_of(instance)
    streets = list(enumerate(instance.streets))
    cut_off = set(instance.unreachable if instance.depots else ())
    required = [i for i, street in streets if street.needs_service and i not in cut_off]
    others = [i for i, street in streets if not street.required and not street.closed]
    one_way = [i for i, street in streets if street.one_way and not street.closed]
    joins = points_trace(
        instance.joins, symbol="circle", size=6, color=depot_colour(3), maxdisplayed=MOST_MARKS
    )
    # The legend would show an arrow at the first street's angle.
    arrow = {"symbol": "triangle-right", "size": 10, "color": _ONE_WAY, "line": _OUTLINE}
    arrow_key = points_trace([(math.nan, math.nan)] if one_way else [], **arrow)
    traces = [
        canvas.lines(others, FAINT, canvas.width / 2, name="Drive only"),
        canvas.lines(required, REQUIRED, canvas.width, name=job_text(instance, "To serve")),
        *unreachable_traces(instance),
        *closed_traces(instance),
        *stops,
        canvas.arrows(one_way, [True] * len(one_way), _ONE_WAY, 12),
        arrow_key | _named("One-way"),
        *([] if of_work else [joins | _named("Gap joined")]),
        point_marks(instance, range(len(streets), len(instance.items)), POINT) | _named("Point"),
        unserved_point_marks(instance),
        *in_parts(instance, item_hover(instance, labels_with_causes(instance))),
    ]
    if len(instance.junctions) <= _MOST_DOTS:
        traces.append(junction_dots(instance, instance.junctions))
    fit = with_headroom(work_box(instance)) if of_work else None
    return canvas.figure([*traces, *place_traces(instance)], view, instance.credit, fit)


def band_traces(instance: Instance, bands: Iterable[Band]) -> list[Trace]:
    """The bands' streets, and above them all their points."""
    canvas, lines, points = canvas_of(instance), [], []
    for name, colour, width, items in bands:
        streets = [item for item in items if item < len(instance.streets)]
        lines.append(canvas.lines(streets, colour, width, name=name))
        points.append(point_marks(instance, items, colour) | ({} if streets else _named(name)))
    return [*lines, *points]


def unreachable_traces(instance: Instance) -> list[Trace]:
    """The required streets that no depot can reach and return from, each with a cross."""
    canvas = canvas_of(instance)
    name = "Skipped" if instance.leaves_unreachable else "Unreachable"
    streets = instance.unreachable if instance.depots else ()
    crosses = points_trace(
        canvas.middles[list(streets)], symbol="x", size=10, color=ALERT, maxdisplayed=MOST_MARKS
    )
    return [canvas.lines(streets, ALERT, canvas.width, "dot"), crosses | _named(name)]


def closed_traces(instance: Instance) -> list[Trace]:
    """The streets that are neither served nor driven, each with a stop sign."""
    canvas = canvas_of(instance)
    streets = [index for index, street in enumerate(instance.streets) if street.closed]
    sign = {"symbol": "octagon", "size": 10, "color": _CLOSED, "line": _OUTLINE}
    signs = points_trace(canvas.middles[streets], **sign, maxdisplayed=MOST_MARKS)
    return [canvas.lines(streets, _CLOSED, canvas.width / 2, "dash"), signs | _named("Closed")]


def place_traces(
    instance: Instance, on_routes: Mapping[str, tuple[str, str]] | None = None
) -> list[Trace]:
    """Unloading sites, vehicles that are out, and depots, each in a hue and a shape of its own.

    `on_routes` has the title and the colour of the route that a vehicle type stands for.
    """
    order = range(len(instance.depots))
    role = job_text(instance, "Unloading site")
    sites = _places(instance, instance.fleet.unload_at, role, "bottom")
    sites["marker"] = {"symbol": "circle-x", "size": 15, "color": "#59616d", "line": _OUTLINE}
    depots = _places(instance, instance.depots, "Depot", "top")
    depots["marker"] = {
        "symbol": [depot_shape(position) for position in order],
        "color": [depot_colour(position) for position in order],
        "size": 17,
        "line": _OUTLINE,
    }
    return [sites, depots, *_start_traces(instance, on_routes or {})]


def _start_traces(instance: Instance, on_routes: Mapping[str, tuple[str, str]]) -> list[Trace]:
    """Where vehicles set off other than from their depot, each in its depot's hue."""
    away = [t for t in instance.fleet.types if t.origin != t.depot and t.count != 0]
    if not (away := [t for t in away if t.start in instance.junctions]):
        return []
    hues = {depot: depot_colour(position) for position, depot in enumerate(instance.depots)}
    shown = {t.name: (t.name, hues.get(t.depot, GREY)) for t in away} | dict(on_routes)
    look = {"symbol": "circle", "size": 12, "line": {"color": _INK, "width": 2.5}}
    marks = canvas_of(instance).markers(
        (t.start for t in away), color=[shown[t.name][1] for t in away], **look
    )
    marks["hovertext"] = [hover_text(_start_text(instance, vehicle)) for vehicle in away]
    if len(away) <= _MOST_NAMED:
        names = (", ".join(shown[o.name][0] for o in away if o.start == t.start) for t in away)
        marks |= _written([f" {hover_text(text)}" for text in names], "middle right", 600)
    return [marks, points_trace([(math.nan, math.nan)], color="white", **look) | _named("Start")]


def _start_text(instance: Instance, vehicle: VehicleType) -> str:
    formats, said = (
        formats_of(instance),
        [f"{vehicle.name} starts at {start_title(instance, vehicle)}"],
    )
    if vehicle.available:
        said.append(f"available from {time_as_typed(instance, vehicle.available)}")
    if vehicle.load:
        said.append(f"load {formats.load(vehicle.load, fine=True)}")
    return ", ".join(said)


def street_labels(instance: Instance) -> list[str]:
    """What hovering over each street says."""
    fleet = instance.fleet
    is_plain = not (fleet.rate or fleet.passes or fleet.job or instance.load_units)
    return _network_labels(instance) if is_plain else _fleet_labels(instance)


def item_labels(instance: Instance) -> list[str]:
    """The same for the streets and then the points, in a list that may be changed."""
    return [*street_labels(instance), *point_labels(instance)]


def _labels(instance: Instance) -> list[str]:
    formats, is_spread = formats_of(instance), bool(instance.fleet.rate and instance.length_unit)
    measure = "Length" if instance.length_unit else "Cost"
    noun = formats.words.load if formats.job else "demand"

    def work(index: int, street: Street) -> str:
        count = instance.passes_of(street) if street.passes or instance.fleet.passes else 1
        said = f", {count} passes" if count > 1 else ""
        if street.demands or street.demand_left or street.demand_right or kerbside(street):
            return said + _kerb_work(instance, street)
        if formats.loads_are_lengths:
            return said
        demand = instance.pass_demands[index] if is_spread else street.demand
        is_each = count > 1 and (is_spread or not instance.passes_share_demand)
        return f"{said}, {noun} {formats.load(demand, fine=True)}{' a pass' if is_each else ''}"

    titles = canvas_of(instance).titles
    return [
        f"{titles[index]}<br>{measure} {distance_text(instance, street.cost)}"
        + (work(index, street) if street.required else "")
        + (", closed" if street.closed else "" if street.required else ", drive only")
        + (", one-way" if street.one_way else "")
        for index, street in enumerate(instance.streets)
    ]


def _kerb_work(instance: Instance, street: Street) -> str:
    stops, further = kerbside(street), further_demands(street)
    demand = total((street.demand, street.demand_left, street.demand_right))
    counted = f", {count_text(count, 'stop')}" if (count := count_of(stops)) else ""
    return f"{counted}, {hover_text(loads_text(instance, demand, sorted(further.items())))}"


_network_labels, _fleet_labels = per_network(_labels), per_instance(_labels)


def labels_with_causes(instance: Instance) -> list[str]:
    """The items' labels, with service times and values, and why a red street is out of reach."""
    labels = item_labels(instance)
    for index, street in enumerate(instance.streets):
        if street.service_time and street.needs_service:
            time = service_time_as_typed(instance, street.service_time)
            labels[index] += f"<br>Service time {hover_text(time)}"
    for index, item in enumerate(instance.items if instance.fleet.best_effort else ()):
        labels[index] += "" if item.value is None else f"<br>Value {readable(item.value)}"
    for cause, streets in shortfall(instance).causes.items() if instance.depots else ():
        for index in streets:
            labels[index] += f"<br>Unreachable: a street {cause}"
    return labels


def junction_dots(instance: Instance, junctions: Collection[str]) -> Trace:
    """On a small network with no map to go by, ids are how a user knows the junctions."""
    marked = {*instance.depots, *instance.fleet.unload_at}
    dots = canvas_of(instance).markers(
        (j for j in junctions if j not in marked), size=5, color=REQUIRED
    )
    if instance.geographic or len(junctions) > _MOST_IDS:
        return dots
    return dots | _written(dots["hovertext"], "top right", 400)


def _written(texts: list[str], side: str | list[str], weight: int) -> Trace:
    font = {"weight": weight, "shadow": "auto"}
    return {"mode": "markers+text", "text": texts, "textposition": side, "textfont": font}


def _places(instance: Instance, junctions: tuple[str, ...], role: str, side: str) -> Trace:
    texts = [hover_text(place_title(instance, j, role)) for j in junctions]
    pairs = zip(texts, map(hover_text, junctions), strict=True)
    hovers = [text if text.endswith(f" {id}") else f"{text}<br>Junction {id}" for text, id in pairs]
    markers = canvas_of(instance).markers(junctions) | {"hovertext": hovers}
    if not 0 < len(junctions) <= _MOST_NAMED:
        return markers
    return markers | _written(texts, [f"{side} {one}" for one in _inward(instance, markers)], 600)


def _inward(instance: Instance, markers: Trace) -> list[str]:
    """The way that each marker's name runs, so that the map's edge does not cut it."""
    xs = np.append(canvas_of(instance).middles[:, 0], markers["x"])
    west, margin, east = xs.min(), _EDGE * np.ptp(xs), xs.max()
    return [
        "right" if x < west + margin else "left" if x > east - margin else "center"
        for x in markers["x"]
    ]


def _named(name: str) -> Trace:
    return {"name": name, "showlegend": True}
