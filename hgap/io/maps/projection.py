"""From a file's coordinate system to longitude and latitude."""

import re
from typing import TYPE_CHECKING

import numpy as np

from hgap.io.maps.errors import CrsNeeded

if TYPE_CHECKING:
    import pyproj

NO_CRS = "none"
"""Stands for a drawing that has no place on the earth, and is measured in its own unit."""
WGS84 = "EPSG:4326"
_HOW = (
    "Give its code, such as EPSG:27700 (--crs on the command line), "
    f"or {NO_CRS} for a drawing that has no place on the earth."
)
_PLAIN_WGS84 = re.compile(r"(urn:ogc:def:crs:)?(ogc:[\d.]*:?crs84|epsg:[\d.]*:?4326)|4326", re.I)
_OLD_EPSG = re.compile(r"\W*+init\W++(epsg:\d+)\W*+(no_defs\W*+(true)?\W*+)?", re.I)
# PROJ opens the files and addresses that a definition names.
_NAMES_A_FILE = re.compile(
    r"(grids|init|file|model|catalog)\s*=(?!@null[\s\"])|"
    r"parameterfile|proj4_grids|\"proj[ -]|^\s*\{",
    re.I,
)
_WIDEST_DEGREES = 10


def is_geographic(crs: str | None) -> bool:
    """Whether it ties coordinates to the earth. Where none is named, they are taken to be."""
    return (crs or "").strip().lower() != NO_CRS


def to_degrees(points: np.ndarray, crs: str | None) -> tuple[np.ndarray, list[str]]:
    """Give rows of (longitude, latitude) to about 1 cm, and notes on what was assumed."""
    notes = []
    if crs is None:
        if not _in_range(points) or np.ptp(points, axis=0).max() > _WIDEST_DEGREES:
            raise CrsNeeded(
                "The file does not say which coordinate system it uses (a shapefile does so in "
                f"its .prj file), and {_example(points)} is not a longitude and latitude. {_HOW}"
            )
        notes.append(
            "The file names no coordinate system (a shapefile does so in its .prj file). "
            "Its numbers fit longitude and latitude, and were read as WGS 84."
        )
    else:
        degrees = points if _PLAIN_WGS84.fullmatch(crs.strip()) else _transform(points, crs)
        if not _in_range(degrees):
            raise CrsNeeded(
                f"Coordinates such as {_example(points)} do not fit the coordinate system "
                f"{_title(crs)}, in which x (east) comes first. {_HOW}"
            )
        points = degrees
    return points.round(7), notes


def require_self_contained(crs: str) -> None:
    """Refuse a definition that points at other files."""
    if _NAMES_A_FILE.search(crs):
        raise CrsNeeded(
            f"The coordinate system {_title(crs)} refers to other files, which are not opened. "
            + _HOW
        )


def _transform(points: np.ndarray, crs: str) -> np.ndarray:
    import pyproj

    online = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(False)
    try:
        transformer = pyproj.Transformer.from_crs(_parse(crs), WGS84, always_xy=True)
        return np.column_stack(transformer.transform(points[:, 0], points[:, 1]))
    except (pyproj.exceptions.ProjError, UnicodeError):
        raise CrsNeeded(f"The coordinate system {_title(crs)} is not known. {_HOW}") from None
    finally:
        pyproj.network.set_network_enabled(online)


def _parse(crs: str) -> "pyproj.CRS":
    import pyproj

    if old := _OLD_EPSG.fullmatch(crs):
        crs = old[1]
    require_self_contained(crs)
    system = pyproj.CRS.from_user_input(int(crs) if crs.strip().isdecimal() else crs.strip())
    if not (system.is_geographic or system.is_projected):
        raise CrsNeeded(f"The coordinate system {_title(crs)} is not tied to the earth. {_HOW}")
    return system


def _in_range(points: np.ndarray) -> bool:
    return bool((np.abs(points) <= (180, 90)).all())


def _example(points: np.ndarray) -> str:
    x, y = points[np.abs(points).max(axis=1).argmax()]
    return f"({x:.8g}, {y:.8g})"


def _title(crs: str) -> str:
    """The name inside a WKT definition, or the code itself."""
    named = re.match(r'\s*\w+\["([^"]+)"', crs)
    return ascii((named[1] if named else crs)[:60])
