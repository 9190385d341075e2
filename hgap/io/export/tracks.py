"""Routes on the earth: GPX for a driver's device, and GeoJSON for a GIS."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from hgap.io.export.spelling import escape, spell_distance
from hgap.io.export.turns import Guide
from hgap.io.solution import solution_header, solution_rows
from hgap.model import InputError, Instance, Plan, Point, Step, distance
from hgap.model.geometry import has_coordinates, street_points


def is_on_earth(instance: Instance) -> bool:
    """Whether every junction has a longitude and a latitude."""
    return instance.geographic and has_coordinates(instance)


def gpx(
    plan: Plan, route_indexes: Iterable[int] | None = None, guide: Guide | None = None
) -> bytes:
    """GPX 1.1: a track for each route, and waypoints for the depots and the unloading sites."""
    instance = plan.instance
    _require_earth(instance, "GPX")
    guide = guide or Guide(instance)
    indexes = list(range(len(plan.routes)) if route_indexes is None else route_indexes)
    routes = [plan.routes[index] for index in indexes]
    stops = {s.start: "Unloading site" for r in routes for s in r.steps if s.action == "unload"}
    stops |= {route.depot: "Depot" for route in routes}
    credit = f"<desc>{escape(instance.credit)}</desc>" if instance.credit else ""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="HGAP" xmlns="http://www.topografix.com/GPX/1/1">',
        f"<metadata><name>{escape(instance.name or 'Routes')}</name>{credit}</metadata>",
        *(
            f"<wpt {_position(instance.coordinates[junction])}>"
            f"<name>{kind} {escape(guide.place(junction))}</name><type>{kind}</type></wpt>"
            for junction, kind in stops.items()
        ),
        *(line for index in indexes for line in _track(plan, index, guide)),
        "</gpx>\n",
    ]
    return "\n".join(lines).encode()


def geojson(plan: Plan) -> bytes:
    """A feature for each row of the solution: a line in the direction driven, or an unloading."""
    instance = plan.instance
    _require_earth(instance, "GeoJSON")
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
    return f'{{"type":"FeatureCollection",{credit}"features":[\n{listed}\n]}}\n'.encode()


def _feature(instance: Instance, step: Step, properties: dict[str, Any]) -> dict[str, Any]:
    geometry: dict[str, Any] = {"type": "Point", "coordinates": instance.coordinates[step.start]}
    if step.street is not None:
        points = street_points(instance, step.street, step.forward)
        geometry = {"type": "LineString", "coordinates": points}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _track(plan: Plan, index: int, guide: Guide) -> Iterator[str]:
    instance, route = plan.instance, plan.routes[index]
    points = [instance.coordinates[route.depot]]
    said: dict[int, str] = {}
    for line in guide.directions(route.steps):
        said[len(points) - 1] = f"{said.get(len(points) - 1, '')} {line.text}".lstrip()
        for step in route.steps[line.first : line.last + 1]:
            if step.street is not None:
                points += street_points(instance, step.street, step.forward)[1:]
    size = spell_distance(instance, distance(instance, route.steps))
    yield (
        f"<trk><name>Route {index + 1}</name><desc>{size} from depot {escape(route.depot)}</desc>"
        f"<number>{index + 1}</number><trkseg>"
    )
    for place, point in enumerate(points):
        ending = f"><desc>{escape(said[place])}</desc></trkpt>" if place in said else "/>"
        yield f"<trkpt {_position(point)}{ending}"
    yield "</trkseg></trk>"


def _position(point: Point) -> str:
    # The schema takes longitudes from -180 up to, but not including, 180.
    longitude = round(point[0], 7)
    return f'lat="{point[1]:.7f}" lon="{-180 if longitude == 180 else longitude:.7f}"'


def _require_earth(instance: Instance, kind: str) -> None:
    if not is_on_earth(instance):
        raise InputError(
            f"{kind} needs the longitude and latitude of every junction, and this network lacks "
            "them. Import it from a map file, or add lat and lon columns. Run sheets (.html), "
            ".csv, .xlsx and .zip work without them."
        )
