"""Networks from maps: GIS layers, OpenStreetMap and graphs.

The libraries behind them are slow to load, so each is imported when a file needs it.
"""

from pathlib import Path
from typing import Any

from hgap.io.archives import COMPRESSED
from hgap.io.maps import sources
from hgap.io.maps.errors import CrsNeeded, LayerNeeded
from hgap.io.maps.sniffing import BY_SUFFIX
from hgap.io.options import AS_IT_IS, ReadOptions
from hgap.model import InputError, Instance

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

SUFFIXES = (*BY_SUFFIX, *COMPRESSED)


def is_geo(path: str | Path) -> bool:
    """Whether this is a map file, by its name or else by its content."""
    path = Path(path)
    if path.suffix.lower() in SUFFIXES or sources.is_geodatabase(path):
        return True
    try:
        return path.is_file() and sources.from_disk(path).format is not None
    except InputError:
        return False


def read_geo(source: sources.Source, options: ReadOptions = AS_IT_IS) -> Instance:
    """Read a map file."""
    from hgap.io.maps.formats import read_network

    return read_network(source, options)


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
