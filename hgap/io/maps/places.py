"""Streets fetched from OpenStreetMap through OSMnx. Only this module reaches the network."""

import os
import re
import threading
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import osmnx as ox
import requests
import shapely

from hgap.io.maps.osm import Extract
from hgap.io.meaning import osm_tags
from hgap.io.meaning.extracts import extract_to_instance
from hgap.io.options import ReadOptions
from hgap.model import InputError, Instance
from hgap.model.geometry import unit_size

LARGEST_KM2 = 2500
_SERVERS = {"nominatim_url": "HGAP_NOMINATIM_URL", "overpass_url": "HGAP_OVERPASS_URL"}
_INSTEAD = "or export the area from openstreetmap.org and open the .osm file."
_NO_NODE = 0
_one_at_a_time = threading.Lock()


def fetch_place(name: str, options: ReadOptions) -> Instance:
    """The drivable streets inside a town's or a district's boundary."""
    if not name.strip():
        raise InputError("Type the name of a town or a district, such as Krems, Austria.")
    with _asking_servers():
        try:
            area = ox.geocode_to_gdf(name).union_all()
        except (TypeError, ox._errors.InsufficientResponseError):
            raise InputError(
                f"OpenStreetMap knows no place with a boundary called {name}. "
                "Add its region or country, or fetch a box."
            ) from None
        return _fetch(area, name.strip(), options)


def fetch_box(
    west: float, south: float, east: float, north: float, options: ReadOptions
) -> Instance:
    """The drivable streets between two longitudes and two latitudes."""
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise InputError(
            "A box is west, south, east, north in degrees, with west below east and south below "
            "north, such as 24.93, 60.16, 24.96, 60.18."
        )
    with _asking_servers():
        return _fetch(
            shapely.box(west, south, east, north), f"{west}, {south}, {east}, {north}", options
        )


def _fetch(area: Any, name: str, options: ReadOptions) -> Instance:
    across, up = unit_size(area.centroid.y, geographic=True)
    if (km2 := area.area * across * up / 1e6) > LARGEST_KM2:
        raise InputError(
            f"{name} covers {km2:,.0f} km², and the limit is {LARGEST_KM2:,} km². "
            "Fetch a town or a district."
        )
    try:
        graph = ox.graph_from_polygon(
            area,
            custom_filter=f'["highway"~"^({"|".join(sorted(osm_tags.HIGHWAYS))})$"]',
            simplify=False,
            retain_all=True,
            truncate_by_edge=True,
        )
    except ValueError as error:
        if not any(words in str(error) for words in ("No data elements", "no graph nodes")):
            raise
        raise InputError(f"OpenStreetMap has no street in {name}. Take a larger area.") from None
    return replace(extract_to_instance(_to_extract(graph), options), name=name)


def _to_extract(graph: Any) -> Extract:
    """Put the ways together again, so that a fetch follows the same rules as a file."""
    extract = Extract(nodes={node: (at["x"], at["y"]) for node, at in graph.nodes(data=True)})
    arcs: dict[int, list[tuple[int, int]]] = defaultdict(list)
    tags = {}
    for tail, head, data in graph.edges(data=True):
        # OSMnx has turned round the ways that are driven against their nodes.
        turned = data.get("oneway") in ("-1", "reverse")
        arcs[data["osmid"]].append((head, tail) if turned else (tail, head))
        tags[data["osmid"]] = {key: data[key] for key in osm_tags.KEYS if key in data}
    for way in sorted(arcs):
        extract.ways[way] = tags[way], _chain(arcs[way])
    return extract


def _chain(arcs: list[tuple[int, int]]) -> list[int]:
    """The nodes of a way in order, with a node that does not exist where it leaves the area."""
    onward: dict[int, list[int]] = defaultdict(list)
    for tail, head in sorted(arcs):
        onward[tail].append(head)
    arriving = Counter(head for _, head in arcs)
    nodes = []
    for node in sorted(onward, key=lambda start: arriving[start] - len(onward[start])):
        if onward[node]:
            nodes += [_NO_NODE, node]
            while onward[nodes[-1]]:
                nodes.append(onward[nodes[-1]].pop())
    return nodes[1:]


@contextmanager
def _asking_servers() -> Iterator[None]:
    """Set OSMnx's global settings for one fetch, and word whatever goes wrong."""
    wanted = {
        "use_cache": False,
        # With no network, asking for a free slot waits a minute before anything fails.
        "overpass_rate_limit": False,
        "doh_url_template": None,
        "all_oneway": True,
        "useful_tags_way": list(osm_tags.KEYS),
        "requests_kwargs": {"hooks": {"response": _refuse_busy}},
        **{setting: os.environ[name] for setting, name in _SERVERS.items() if os.getenv(name)},
    }
    with _one_at_a_time:
        before = {setting: getattr(ox.settings, setting) for setting in wanted}
        vars(ox.settings).update(wanted)
        try:
            yield
        except InputError:
            raise
        except (requests.ConnectionError, requests.Timeout):
            raise InputError(
                f"OpenStreetMap cannot be reached: there seems to be no network. "
                f"Check the connection, {_INSTEAD}"
            ) from None
        except (requests.RequestException, ValueError, KeyError):
            raise InputError(
                f"OpenStreetMap's server is busy or gave no usable answer. "
                f"Try again in a minute, {_INSTEAD}"
            ) from None
        finally:
            vars(ox.settings).update(before)


def _refuse_busy(response: requests.Response, **_options: object) -> None:
    """OSMnx would retry a busy server for ever, and take half an answer for a whole one."""
    response.raise_for_status()
    if re.search(rb'"remark":\s*"runtime error', response.content[-2000:]):
        raise requests.HTTPError(response=response)
