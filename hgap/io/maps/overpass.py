"""The highways of an area with their barriers and turn restrictions, in one Overpass query."""

from typing import Any

import shapely

from hgap.io.maps import client
from hgap.io.maps.osm import Extract, one_line
from hgap.io.maps.osm_json import read_overpass
from hgap.model import InputError, limits

_QUERY_SECONDS = 180
SERVICE = client.Service(
    name="Overpass",
    variable="HGAP_OVERPASS_URL",
    public_url="https://overpass-api.de/api",
    path="/interpreter",
    method="POST",
    # A query may queue before its own time begins.
    patience=_QUERY_SECONDS + 30,
    most_bytes=limits.FILE_BYTES,
)
_MARGIN = 0.001
"""In degrees. Streets just outside the area join the ends of those that leave it."""
_MOST_CORNERS = 300
_PATHS = "footway|path|steps|cycleway|bridleway|corridor|platform|elevator"
_WORLD = shapely.box(-180, -90, 180, 90)


def fetch_extract(area: Any, on_foot: bool) -> Extract:
    """The highways in and around a polygon."""
    return client.ask(SERVICE, {"data": _query(area, on_foot)}, _read)


def _query(area: Any, on_foot: bool) -> str:
    ways = "".join(f'way["highway"]({outline});' for outline in _outlines(area))
    # Paths are half of a city's data. A vehicle needs only those with a tag that may admit it.
    for_vehicles = (
        f'(way.roads["highway"!~"^({_PATHS})$"];'
        'way.roads[~"^(motorcar|motor_vehicle|vehicle)"~"."];)->.roads;'
    )
    return (
        f"[out:json][timeout:{_QUERY_SECONDS}];({ways})->.roads;{'' if on_foot else for_vehicles}"
        ".roads out body;"
        "node(w.roads)->.points;.points out skel qt;"
        '(node.points["barrier"];node.points[~"^(max(height|width|weight)|hgv|goods)"~"."];);'
        "out body;"
        'relation(bw.roads)["type"~"^restriction(:|$)"];out body;'
    )


def _outlines(area: Any) -> list[str]:
    """Filters that together cover the area. A server is slow on an outline of many corners."""
    if area.equals(area.envelope):
        west, south, east, north = (area.buffer(_MARGIN).envelope & _WORLD).bounds
        return [f"{south:.6f},{west:.6f},{north:.6f},{east:.6f}"]
    slack = _MARGIN
    while True:
        # Each simplification may cut off `slack`, which the buffer makes up for.
        cover = area.simplify(slack).buffer(3 * slack, quad_segs=2).simplify(slack) & _WORLD
        rings = [part.exterior.coords[:-1] for part in shapely.get_parts(cover) if part.area]
        if sum(map(len, rings)) <= _MOST_CORNERS:
            break
        slack *= 2
    corners = (" ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in ring) for ring in rings)
    return [f'poly:"{text}"' for text in corners]


def _read(document: Any) -> Extract:
    if not (isinstance(document, dict) and document.keys() & {"elements", "remark", "error"}):
        raise InputError(f"The Overpass server's answer is no map data. Check {SERVICE.variable}.")
    extract = read_overpass(document)
    about = document.get("osm3s")
    if isinstance(about, dict) and (moment := about.get("timestamp_osm_base")):
        extract.notes.append(
            f"The streets are as OpenStreetMap had them at {one_line(str(moment))}."
        )
    return extract
