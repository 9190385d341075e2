"""Routes on the earth: GPX for a driver's device, and GeoJSON for a GIS."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from hgap.io.export.briefing import assignment
from hgap.io.export.halts import site_hours
from hgap.io.export.markup import escape
from hgap.io.export.turn_by_turn import Guide
from hgap.io.export.units import units_of
from hgap.io.export.visits import position_of
from hgap.io.solution import solution_header, solution_rows
from hgap.model import InputError, Instance, Plan, Point, Route, Step
from hgap.model.formatting import formats_of
from hgap.model.place_titles import start_title
from hgap.model.roads.geometry import has_coordinates, length, street_points
from hgap.model.summary import total_figures
from hgap.model.told_times import told_times

Trace = list[tuple[Point, str]]
"""Points, each with the directions that begin there."""


def is_on_earth(instance: Instance) -> bool:
    """Whether every junction has a longitude and a latitude."""
    return instance.geographic and has_coordinates(instance)


def gpx(
    plan: Plan,
    route_indexes: Iterable[int] | None = None,
    guide: Guide | None = None,
    *,
    in_legs: bool = False,
) -> bytes:
    """Write GPX 1.1: a track for each route or leg, and waypoints where the vehicles stand."""
    instance = plan.instance
    require_earth(instance, "GPX")
    guide = guide or Guide(instance)
    indexes = list(range(len(plan.routes)) if route_indexes is None else route_indexes)
    credit = f"<desc>{escape(instance.credit)}</desc>" if instance.credit else ""
    tracks = _legs if in_legs else _whole
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="HGAP" xmlns="http://www.topografix.com/GPX/1/1">',
        f"<metadata><name>{escape(instance.name or 'Routes')}</name>{credit}</metadata>",
        *_waypoints(plan, indexes, guide),
        *(line for index in indexes for line in tracks(plan, index, guide)),
        "</gpx>\n",
    ]
    return "\n".join(lines).encode()


def _waypoints(plan: Plan, indexes: Sequence[int], guide: Guide) -> Iterator[str]:
    instance, routes = plan.instance, [plan.routes[index] for index in indexes]
    formats, coordinates = formats_of(instance), instance.coordinates
    places = {s.start: "Unloading site" for r in routes for s in r.steps if s.action == "unload"}
    starts = (instance.departure_of(route).junction for route in routes)
    places |= {start: "Start" for start in starts if start not in places}
    places |= {route.depot: "Depot" for route in routes}
    titles = {"Unloading site": formats.words.site.capitalize(), "Start": "Start at"}
    for at, kind in places.items():
        name, hours = f"{titles.get(kind, kind)} {guide.place(at)}", site_hours(instance, at)
        yield _waypoint(coordinates[at], name, kind, hours)
    for index, route in zip(indexes, routes, strict=True):
        for step in route.steps:
            if step.action == "break":
                yield _waypoint(coordinates[step.start], f"{plan.title(index)} break", "Break")
        for visit in (visit for one in guide.directions(route) for visit in one.visits):
            time = (
                formats.clock(told_times(plan)[index][visit.step].start) if instance.timed else ""
            )
            call = ", ".join(filter(None, (plan.title(index), route.day, time)))
            about = " · ".join(filter(None, (call, visit.details)))
            yield _waypoint(_place(instance, route.steps[visit.step]), visit.title, "Point", about)


def _waypoint(place: Point, name: str, kind: str, about: str = "") -> str:
    said = f"<desc>{escape(about)}</desc>" if about else ""
    return f"<wpt {_position(place)}><name>{escape(name)}</name>{said}<type>{kind}</type></wpt>"


def _place(instance: Instance, step: Step) -> Point:
    """Where a step that drives no street is made."""
    if step.point is not None:
        street, point = instance.placed_points[step.point]
        if position := position_of(instance, street, point):
            return position
    return instance.coordinates[step.start]


def geojson(plan: Plan) -> bytes:
    """Write a feature for each row of the solution: a line as it is driven, or a halt's point."""
    instance = plan.instance
    require_earth(instance, "GeoJSON")
    header = solution_header(plan)
    steps = (step for route in plan.routes for step in route.steps)
    features = [
        json.dumps(
            _feature(instance, step, dict(zip(header, row, strict=True))), separators=(",", ":")
        )
        for step, row in zip(steps, solution_rows(plan), strict=True)
    ]
    credit = f'"attribution":{json.dumps(instance.credit)},' if instance.credit else ""
    listed = ",\n".join(features)
    units = json.dumps({name: unit for name, unit in units_of(instance).items() if name in header})
    totals = json.dumps({"distance": plan.totals.distance} | total_figures(plan))
    members = f'"type":"FeatureCollection",{credit}"units":{units},"totals":{totals}'
    return f'{{{members},"features":[\n{listed}\n]}}\n'.encode()


def _feature(instance: Instance, step: Step, properties: dict[str, Any]) -> dict[str, Any]:
    geometry: dict[str, Any] = {"type": "Point", "coordinates": _place(instance, step)}
    if step.street is not None:
        points = street_points(instance, step.street, step.forward)
        geometry = {"type": "LineString", "coordinates": points}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _whole(plan: Plan, index: int, guide: Guide) -> Iterator[str]:
    instance, route = plan.instance, plan.routes[index]
    formats, totals = formats_of(instance), plan.route_totals[index]
    size = formats.distance(totals.distance)
    if instance.timed:
        size += f" in {formats.duration(totals.duration)}"
    start = start_title(instance, instance.vehicle_of(route))
    about = [f"{size} from {start}", *assignment(plan, index)]
    name, number = plan.title(index), plan.numbers[index]
    return _track(name, ", ".join(about), number, _trace(instance, route, guide))


def _legs(plan: Plan, index: int, guide: Guide) -> Iterator[str]:
    legs = list(_cut(_trace(plan.instance, plan.routes[index], guide)))
    for number, leg in enumerate(legs, 1):
        # Devices sort by name.
        name = f"{plan.title(index)} leg {number:0{len(str(len(legs)))}} of {len(legs)}"
        size = formats_of(plan.instance).distance(length([point for point, _ in leg], True))
        yield from _track(name, f"{plan.title(index)}, {size}", number, leg)


def _trace(instance: Instance, route: Route, guide: Guide) -> Trace:
    trace = [(instance.coordinates[instance.departure_of(route).junction], "")]
    for direction in guide.directions(route):
        trace[-1] = trace[-1][0], f"{trace[-1][1]} {direction.text}".lstrip()
        for step in route.steps[direction.first : direction.last + 1]:
            if step.street is not None:
                trace += ((p, "") for p in street_points(instance, step.street, step.forward)[1:])
    return trace


def _cut(trace: Trace) -> Iterator[Trace]:
    """Cut just before each point that a leg has passed, so that none meets or retraces itself."""
    leg, seen = trace[:1], {trace[0][0]}
    for entry in trace[1:]:
        if entry[0] in seen and entry[0] != leg[-1][0]:
            yield leg
            leg, seen = leg[-1:], {leg[-1][0]}
        leg.append(entry)
        seen.add(entry[0])
    yield leg


def _track(name: str, about: str, number: int, trace: Trace) -> Iterator[str]:
    yield (
        f"<trk><name>{escape(name)}</name><desc>{escape(about)}</desc>"
        f"<number>{number}</number><trkseg>"
    )
    for point, said in trace:
        ending = f"><desc>{escape(said)}</desc></trkpt>" if said else "/>"
        yield f"<trkpt {_position(point)}{ending}"
    yield "</trkseg></trk>"


def _position(point: Point) -> str:
    # The schema takes longitudes from -180 up to, but not including, 180.
    longitude = round(point[0], 7)
    return f'lat="{point[1]:.7f}" lon="{-180 if longitude == 180 else longitude:.7f}"'


def require_earth(instance: Instance, kind: str) -> None:
    if not is_on_earth(instance):
        raise InputError(
            f"{kind} needs the longitude and latitude of every junction, and this network lacks "
            "them. Import it from a map file, or add lat and lon columns. Run sheets (.html), "
            ".csv, .xlsx and .zip work without them."
        )
