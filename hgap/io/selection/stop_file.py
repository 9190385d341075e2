"""Addresses or bins, from a table or a point layer."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hgap.io import files, maps
from hgap.io.attributes.columns import load_unit
from hgap.io.quoting import quoted
from hgap.io.selection import common_columns
from hgap.io.selection.asked import Asked
from hgap.io.selection.projected import ProjectedNetwork
from hgap.io.tables.headers import Header
from hgap.io.tables.sheets import ROWS
from hgap.io.tables.table import Table, read_table
from hgap.model import InputError
from hgap.text.phrases import list_some

_HEADERS = {
    **common_columns.ROLES,
    "address": "address fulladdress streetaddress siteaddress serviceaddress propertyaddress "
    "address1 addressline1 fulladdr addr adresse adres direccion dirección anschrift",
    "number": "housenumber houseno housenum house number no nr streetnumber streetno stnum stno "
    "addrhousenumber addnumber addressnumber addrnum hausnummer hausnr huisnummer",
    "lat": "lat latitude gpslat gpslatitude latdd latwgs84 breite breitengrad latitud",
    "lon": "lon lng long longitude gpslon gpslong gpslongitude londd lonwgs84 länge längengrad "
    "longitud",
    "x": "x easting eastings pointx xcoord xcoordinate coordx rechtswert",
    "y": "y northing northings pointy ycoord ycoordinate coordy hochwert",
    "point": "wkt geometry geom thegeom wktgeom point coordinates coords latlon latlng latlong "
    "geopoint geopoint2d position gps shape location",
    "crs": "crs epsg srid",
}
_ROLES = {role: names.split() for role, names in _HEADERS.items()}
_ROLES["street"].append("addrstreet")
_ROLES["demand"] += ["count", "weight", "volume", "kg", "households", "anzahl"]
_NUMBER = r"([-+]?[0-9]*\.?[0-9]+(?:e[-+]?[0-9]{1,2})?)"
_WKT = re.compile(
    rf"(?:srid=([0-9]+);)?(?:multi)?point\s*z?m?[\s(]+{_NUMBER}\s+{_NUMBER}[^,]*", re.I
)
_TIMES = re.compile(
    r"(?i)earliest|latest|time(?!stamp)|window|hours|opens|closes|duration|dwell|seconds|minutes"
)
_PAIR = re.compile(rf"[@(]?\s*{_NUMBER}\s*[,; ]\s*{_NUMBER}\s*\)?")


class Stops(NamedTuple):
    """A row or a feature each."""

    noun: str
    numbers: list[int]
    addresses: list[str]
    demands: list[float]
    load_unit: str
    points: np.ndarray
    """In the network's coordinates. NaN where a stop has only an address."""


def read_stops(
    projected: ProjectedNetwork, path: Path, crs: str | None, asked: Asked, notes: list[str]
) -> Stops:
    """`crs` is for x and y, where the file names none."""
    if maps.is_geo(path):
        return _from_layer(projected, path, crs, asked, notes)
    sheets = files.read_sheets(path, ROWS, notes)
    candidates = common_columns.candidate_headers(sheets, _ROLES, asked.columns("stops", _ROLES))
    if not (headers := list(filter(_places, candidates))):
        raise InputError(
            "No column says where the stops are. Give it the columns lat and lon, or x and y, "
            "or a WKT point, or address, or say which is which (--column lat=HEADER on the command "
            "line)."
        )
    header = common_columns.best_header(headers, notes)
    asked.take("stops", header.cells, _ROLES)
    table = read_table(header, (), ROWS, notes)
    if not table.rows:
        raise InputError("It has no stops below its header. Give it a row for each.")
    table = _chosen(table, asked, path)
    points = _points(table, projected, crs)
    if "point" in table and not {"address", "street"} & table.header.roles.keys():
        # "Location" is an address as often as it is a position.
        roles = table.header.roles.items()
        table = table.with_roles({"address" if r == "point" else r: name for r, name in roles})
    return _stops(table, "row", points)


def _places(header: Header) -> bool:
    needs = ({"lat", "lon"}, {"x", "y"}, {"point"}, {"address"}, {"street"})
    return any(roles <= header.roles.keys() for roles in needs)


def _chosen(table: Table, asked: Asked, path: Path) -> Table:
    """The rows to serve. A house number, or a part of a name, says nothing without its street."""
    if "street" not in table:
        roles = table.header.roles.items()
        table = table.with_roles(
            {r: h for r, h in roles if r not in ("number", "prefix", "suffix")}
        )
    table = asked.rows(table, path.name)
    if times := [quoted(header) for header in table.unused if _TIMES.search(header)]:
        table.notes.append(
            f"A stop's service time and hours are unused, so the plan ignores {list_some(times)}."
        )
    return table


def _from_layer(
    projected: ProjectedNetwork, path: Path, crs: str | None, asked: Asked, notes: list[str]
) -> Stops:
    projected.require_drawn("stops")
    layer = projected.read_layer(path, "points", crs)
    notes += layer.notes
    roles = {role: _ROLES[role] for role in ("address", "number", *common_columns.ROLES)}
    table = common_columns.layer_table(layer.features, "stops", roles, asked, notes)
    table = _chosen(table, asked, path)
    features = common_columns.features_in(table, layer.features)
    points = np.array([point for feature in features for point in feature.points], float)
    known = np.isfinite(points).all(1)
    if known.any():
        points[known] = projected.placer(layer.crs, notes)(points[known])
    points[~known] = np.nan
    table = table.only(row for row, feature in enumerate(features) for _ in feature.points)
    stops = _stops(table, "feature", points)
    if "demand" not in table:
        return stops
    # A feature's demand is that of all its points together.
    counts = [len(feature.points) for feature in features for _ in feature.points]
    shares = zip(stops.demands, counts, table["demand"].cells, strict=True)
    return stops._replace(demands=[d / count if cell else d for d, count, cell in shares])


def _stops(table: Table, noun: str, points: np.ndarray) -> Stops:
    addresses = list(table["address"].cells) if "address" in table else [""] * len(table.rows)
    for row, street in enumerate(common_columns.street_names(table) if "street" in table else ()):
        number = table.rows[row][_place(table, "number")] if "number" in table else ""
        if not addresses[row] or addresses[row].isdigit():
            addresses[row] = f"{addresses[row] or number} {street}".strip()
    given = common_columns.demands_of(table)
    unit = "stops"
    if "demand" in table:
        unit = load_unit(header := table["demand"].header)
        if header.lower() != "demand":
            table.notes.append(f"Read demands from {quoted(header)}.")
        if blank := [place for place, d in zip(table.places, given, strict=True) if d is None]:
            table.notes.append(f"No demand is given in {list_some(blank)}, so it is 1.")
    table.notes.extend(f"Each stop counts as 1. {n}" for n in common_columns.demand_offer(table))
    demands = [1.0 if demand is None else demand for demand in given]
    return Stops(noun, table.row_numbers, addresses, demands, unit, points)


def _place(table: Table, role: str) -> int:
    return table.header.cells.index(table.header.roles[role])


def _points(table: Table, projected: ProjectedNetwork, crs: str | None) -> np.ndarray:
    """Each row's position, from the first of its columns that gives one."""
    points = np.full((len(table.rows), 2), np.nan)
    if "crs" in table:
        crs = _only(set(table["crs"].cells)) or crs

    def fill(found: np.ndarray, system: str | None, in_degrees: bool) -> None:
        wanted = np.isnan(points).any(1) & np.isfinite(found).all(1)
        if not wanted.any():
            return
        projected.require_drawn("stops")
        fits = (np.abs(found[wanted]) <= 180).all()
        # The system that was named for the network does not make metres of degrees.
        is_plain = in_degrees or (fits and (not system or system == crs))
        points[wanted] = found[wanted] if is_plain else projected.placer(system, [])(found[wanted])

    for pair in (("lon", "lat"), ("x", "y")) if projected.instance.geographic else (("x", "y"),):
        if all(role in table for role in pair) and np.isnan(points).any():
            fill(np.array([table.numbers(role) for role in pair], float).T, crs, "lon" in pair)
    if "point" in table:
        cells = table["point"].cells
        shapes = [_WKT.fullmatch(cell[:200]) for cell in cells]
        system = _only({shape[1] for shape in shapes if shape and shape[1]}) or crs
        fill(
            np.array([s.groups()[1:] if s else ("nan",) * 2 for s in shapes], float), system, False
        )
        order = -1 if projected.instance.geographic else 1
        pairs = [_PAIR.fullmatch(cell[:200]) for cell in cells]
        fill(
            np.array([p.groups()[::order] if p else ("nan",) * 2 for p in pairs], float), crs, True
        )
    if "lat" in table and np.isnan(points).all() and not projected.instance.geographic:
        if not {"address", "street"} & table.header.roles.keys():
            raise InputError(
                "The stops have latitudes and longitudes, but the network has none. If its x and "
                "y have a coordinate system, name it (--crs on the command line)."
            )
        table.notes.append("Its latitudes and longitudes were not used, as the network has none.")
    return points


def _only(systems: set[str]) -> str | None:
    if len(systems := systems - {""}) > 1:
        raise InputError("Its rows are in several coordinate systems. Convert them to one.")
    return next(iter(systems), None)
