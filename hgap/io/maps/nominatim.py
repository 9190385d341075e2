"""A place's boundary, found by its name."""

from functools import partial
from typing import Any, NamedTuple

import shapely
from shapely.geometry import shape

from hgap.io.maps import client
from hgap.io.maps.osm import one_line
from hgap.model import InputError

SERVICE = client.Service(
    name="Nominatim",
    variable="HGAP_NOMINATIM_URL",
    public_url="https://nominatim.openstreetmap.org",
    path="/search",
    method="GET",
    patience=60,
    most_bytes=50_000_000,
)


class Place(NamedTuple):
    """The best match that has a boundary."""

    title: str
    """Its name with its region and country."""
    area: Any
    others: list[str]
    """The titles of the other matches."""


def find_place(name: str) -> Place:
    """Ask Nominatim for the place of this name."""
    fields = {"q": name, "format": "json", "polygon_geojson": "1", "limit": "10"}
    return client.ask(SERVICE, fields, partial(_best_match, name))


def _best_match(name: str, matches: Any) -> Place:
    try:
        if not isinstance(matches, list):
            raise TypeError
        matches = sorted(matches, key=lambda match: -float(match.get("importance") or 0))
        titles = [one_line(str(match.get("display_name") or name)) for match in matches]
        for title, match in zip(titles, matches, strict=True):
            if (area := _area(match.get("geojson") or {})) is not None:
                return Place(title, area, [t for t in dict.fromkeys(titles) if t != title])
    except (LookupError, TypeError, ValueError, AttributeError, shapely.errors.ShapelyError):
        raise InputError(
            f"The Nominatim server's answer is no list of places. Check {SERVICE.variable}, "
            "or fetch a box."
        ) from None
    found = f" It has {titles[0]} only as a point or a line." if titles else ""
    raise InputError(
        f"OpenStreetMap knows no place with a boundary called {name}.{found} "
        "Add its region or country, or fetch a box."
    )


def _area(geometry: dict[str, Any]) -> Any:
    if geometry.get("type") not in ("Polygon", "MultiPolygon"):
        return None
    area = shape(geometry)
    if not (abs(shapely.get_coordinates(area)) <= (180, 90)).all():
        raise ValueError
    area = shapely.make_valid(area, method="structure", keep_collapsed=False)
    return area if area.area else None
