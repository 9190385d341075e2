"""Networks from maps: GIS layers, OpenStreetMap and graphs.

The libraries behind them are slow to load, so each is imported when a file needs it.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from hgap.io.maps.errors import CrsNeeded, LayerNeeded
from hgap.io.options import AS_IT_IS, ReadOptions
from hgap.io.text import encoding_of
from hgap.model import Instance

__all__ = [
    "SUFFIXES",
    "CrsNeeded",
    "LayerNeeded",
    "fetch_box",
    "fetch_place",
    "from_networkx",
    "is_geo",
    "read_geo",
    "to_networkx",
]

SUFFIXES = (".geojson", ".zip", ".shp", ".gpkg", ".osm", ".gz", ".pbf", ".graphml")
_GEOJSON_SIGN = re.compile(
    r'"(features|geometries|objects)"\s*:\s*[\[{]\s*["{\]]|"coordinates"\s*:\s*\[\s*\['
)
_XML_ROOT = re.compile(r"<(osm|graphml)[\s>]")


def is_geo(path: str | Path) -> bool:
    """Whether this is a map file. A .json or .xml file is told by its content."""
    return _map_suffix(Path(path)) is not None


def read_geo(path: str | Path, options: ReadOptions = AS_IT_IS) -> Instance:
    """Read a map file."""
    from hgap.io.maps.formats import read_file

    path = Path(path)
    instance = read_file(path, _map_suffix(path) or "", options)
    return replace(instance, name=instance.name or path.stem.removesuffix(".osm"))


def from_networkx(graph: Any, options: ReadOptions = AS_IT_IS) -> Instance:
    """Read a NetworkX graph of any kind."""
    from hgap.io.maps import graphs

    return graphs.from_networkx(graph, options)


def to_networkx(instance: Instance) -> Any:
    """A MultiDiGraph in the manner of OSMnx, in which a two-way street is two opposite arcs."""
    from hgap.io.maps import graphs

    return graphs.to_networkx(instance)


def fetch_place(name: str, options: ReadOptions = AS_IT_IS) -> Instance:
    """Download the drivable streets of a town or a district from OpenStreetMap."""
    from hgap.io.maps import places

    return places.fetch_place(name, options)


def fetch_box(
    west: float, south: float, east: float, north: float, options: ReadOptions = AS_IT_IS
) -> Instance:
    """Download the drivable streets between two longitudes and two latitudes."""
    from hgap.io.maps import places

    return places.fetch_box(west, south, east, north, options)


def _map_suffix(path: Path) -> str | None:
    """The extension of the map format that the file is in, if any."""
    suffix = path.suffix.lower()
    if suffix in SUFFIXES:
        return suffix
    # openstreetmap.org and Overpass name their downloads "map".
    if suffix not in (".json", ".xml", "") or not path.is_file():
        return None
    with path.open("rb") as stream:
        start = stream.read(1 << 16)
    text = start.decode(encoding_of(start), "ignore")
    if suffix == ".json":
        return ".geojson" if _GEOJSON_SIGN.search(text) else None
    root = _XML_ROOT.search(text)
    return f".{root[1]}" if root else None
