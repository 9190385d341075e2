"""Addresses or bins, from a table or a point layer."""

import re
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hgap.io import files, maps
from hgap.io.choosing import common_columns
from hgap.io.choosing.projected import ProjectedNetwork
from hgap.io.choosing.report import numbers_text
from hgap.io.meaning.columns import load_unit, match_columns
from hgap.io.quoting import quoted
from hgap.io.tables.table import ROWS, Header, Sheet, Table, read_table
from hgap.model import InputError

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
_TOTAL = re.compile(r"(grand |sub[- ]?|zwischen)?(totals?|totaal|sum|summe|gesamt)\W*", re.I)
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


def read_stops(projected: ProjectedNetwork, path: Path, crs: str | None, notes: list[str]) -> Stops:
    """`crs` is for x and y, where the file names none."""
    if maps.is_geo(path):
        return _from_layer(projected, path, crs, notes)
    sheets = files.read_sheets(path, ROWS, notes)
    headers = [
        header for header in common_columns.candidate_headers(sheets, _ROLES) if _places(header)
    ]
    if not headers:
        raise InputError(
            "No column says where the stops are. Give it the columns lat and lon, or x and y, "
            "or a WKT point, or address."
        )
    table = _records(common_columns.best_header(headers, notes), notes)
    if not table.rows:
        raise InputError("It has no stops below its header. Give it a row for each.")
    points = _points(table, projected, crs)
    if "point" in table and not {"address", "street"} & table.header.roles.keys():
        # "Location" is an address as often as it is a position.
        table = _renamed(table, "point", "address")
    return _stops(table, "row", points)


def _places(header: Header) -> bool:
    needs = ({"lat", "lon"}, {"x", "y"}, {"point"}, {"address"}, {"street"})
    return any(roles <= header.roles.keys() for roles in needs)


def _records(header: Header, notes: list[str]) -> Table:
    """The rows below the header, but for those that are called a total."""
    table = read_table(header, (), ROWS, notes)
    is_stop = [not any(map(_TOTAL.fullmatch, row)) for row in table.rows]
    if totals := list(compress(common_columns.row_numbers(table), (not one for one in is_stop))):
        notes.append(f"Not read, as a total: {numbers_text('row', totals)}.")
    rows, places = list(compress(table.rows, is_stop)), list(compress(table.places, is_stop))
    return replace(table, rows=rows, places=places)


def _renamed(table: Table, old: str, new: str) -> Table:
    roles = {new if role == old else role: header for role, header in table.header.roles.items()}
    return replace(table, header=table.header._replace(roles=roles))


def _from_layer(
    projected: ProjectedNetwork, path: Path, crs: str | None, notes: list[str]
) -> Stops:
    projected.require_drawn("stops")
    layer = projected.read_layer(path, "points", crs)
    notes += layer.notes
    features = [feature for feature in layer.features for _ in feature.points]
    points = np.array([point for feature in layer.features for point in feature.points], float)
    known = np.isfinite(points).all(1)
    if known.any():
        points[known] = projected.placer(layer.crs, notes)(points[known])
    points[~known] = np.nan
    headers = list(dict.fromkeys(header for feature in features for header in feature.properties))
    roles = {role: _ROLES[role] for role in ("address", "number", *common_columns.ROLES)}
    header = Header(Sheet("", lambda: iter(())), 0, headers, match_columns(headers, None, roles))
    rows = [[feature.properties.get(name, "") for name in headers] for feature in features]
    table = Table(header, rows, [f"feature {feature.number}" for feature in features], notes)
    stops = _stops(table, "feature", points)
    if "demand" not in table:
        return stops
    # A feature's demand is that of all its points together.
    shares = zip(stops.demands, features, table["demand"].cells, strict=True)
    return stops._replace(demands=[d / len(f.points) if cell else d for d, f, cell in shares])


def _stops(table: Table, noun: str, points: np.ndarray) -> Stops:
    addresses = list(table["address"].cells) if "address" in table else [""] * len(table.rows)
    for row, street in enumerate(common_columns.street_names(table) if "street" in table else ()):
        number = table.rows[row][_place(table, "number")] if "number" in table else ""
        if not addresses[row] or addresses[row].isdigit():
            addresses[row] = f"{addresses[row] or number} {street}".strip()
    demands = [1.0 if demand is None else demand for demand in common_columns.demands_of(table)]
    unit = "stops"
    if "demand" in table:
        unit = load_unit(header := table["demand"].header)
        table.notes.extend([f"Read demands from {quoted(header)}."] * (header.lower() != "demand"))
    return Stops(noun, common_columns.row_numbers(table), addresses, demands, unit, points)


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
