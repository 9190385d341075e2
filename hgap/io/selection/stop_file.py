"""Stops or points, from a table or a point layer."""

import re
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from hgap.io import files, maps
from hgap.io.attributes.columns import FURTHER_DEMAND, Synonyms, bare
from hgap.io.quoting import quoted
from hgap.io.selection import common_columns, stop_columns
from hgap.io.selection.asked import Asked
from hgap.io.selection.projected import ProjectedNetwork
from hgap.io.selection.report import numbers_text
from hgap.io.tables.headers import Header
from hgap.io.tables.sheets import ROWS
from hgap.io.tables.table import Table, read_table
from hgap.model import InputError
from hgap.model.roads.stop import Stop
from hgap.text.phrases import list_some

Kind = Literal["stops", "points"]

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
_PAIR = re.compile(rf"[@(]?\s*{_NUMBER}\s*[,; ]\s*{_NUMBER}\s*\)?")
_PLAIN, _PRECISE = re.compile(r"(-?[0-9]{1,9}(\.[0-9]+)?)?"), re.compile(r"\.[0-9]{4}")
_AT = ("at", "junction", "junctionid", "node", "nodeid")
_MOST_REPEATS = 20
_OF_A_LAYER = ("address", "number", *common_columns.ROLES)


class StopFile(NamedTuple):
    """A row or a feature each."""

    kind: Kind
    noun: str
    rows: list[int]
    """Their numbers in the file."""
    addresses: list[str]
    points: np.ndarray
    """In the network's coordinates. NaN where a stop has no position."""
    junctions: Sequence[str]
    """As typed, if the file has a column of them."""
    columns: stop_columns.Columns

    def stop(self, index: int, **placing: Any) -> Stop:
        """With its fields from the file, unless they are among `placing`."""
        fields = {name: values[index] for name, values in self.columns.fields.items()}
        return Stop(**fields | placing, listed=self.kind == "points")

    def rows_text(self, some: Sequence[int] | np.ndarray, most: int = 500) -> str:
        """Give "rows 2, 5", for `most` of them at most."""
        rows = numbers_text(self.noun, (self.rows[index] for index in some[:most]))
        return rows if len(some) <= most else f"{len(some):,} {self.kind}, the first in {rows}"


def read_stop_file(
    projected: ProjectedNetwork,
    path: Path,
    kind: Kind,
    crs: str | None,
    asked: Asked,
    notes: list[str],
) -> StopFile:
    """`crs` is for x and y, where the file names none."""
    chosen_only = dict.fromkeys((*stop_columns.ROLES, FURTHER_DEMAND), ())
    if maps.is_geo(path):
        usual = {role: _ROLES[role] for role in _OF_A_LAYER}
        return _from_layer(projected, path, kind, {**usual, **chosen_only}, crs, asked, notes)
    placing = {"at": _AT} if kind == "points" else {}
    table = _table(path, kind, {**placing, **_ROLES, **chosen_only}, asked, notes)
    table, numbers = _chosen(table, kind, asked, path)
    points = positions_in(table, projected, kind, crs)
    roles = dict(table.header.roles)
    is_named = bool({"address", "street"} & roles.keys())
    if "point" in table and not is_named and roles["point"] != roles.get("at"):
        # "Location" is an address as often as it is a position.
        roles["address"] = roles.pop("point")
        table = table.with_roles(roles)
        is_named = bare(roles["address"]) == "location"
    return _stop_file(table, kind, points, numbers, asked, is_named=is_named)


def _table(path: Path, kind: Kind, roles: Synonyms, asked: Asked, notes: list[str]) -> Table:
    sheets = files.read_sheets(path, ROWS, notes)
    candidates = common_columns.candidate_headers(sheets, roles, asked.columns(kind, roles))
    if not (headers := list(filter(_places, candidates))):
        first = "at" if "at" in roles else "lat"
        raise InputError(
            f"No column says where the {kind} are. Give it the columns "
            f"{'at (a junction or @latitude,longitude), or ' if 'at' in roles else ''}lat and lon, "
            f"or x and y, or a WKT point, or address, or say which is which (--column "
            f"{first}=HEADER on the command line)."
        )
    header = common_columns.best_header(headers, notes)
    asked.take(kind, header.cells, roles)
    if "at" in header.roles:
        # A row with a place is no total, whatever its numbers add up to.
        header = header._replace(roles={"point": header.roles["at"]} | header.roles)
    table = read_table(header, (), ROWS, notes)
    if not table.rows:
        raise InputError(f"It has no {kind} below its header. Give it a row for each.")
    return table


def _places(header: Header) -> bool:
    needs = ({"at"}, {"lat", "lon"}, {"x", "y"}, {"point"}, {"address"}, {"street"})
    return any(roles <= header.roles.keys() for roles in needs)


def _chosen(table: Table, kind: Kind, asked: Asked, path: Path) -> tuple[Table, dict[str, int]]:
    """The rows to serve, and the number of each place in the file among all its records.

    A house number, or a part of a name, says nothing without its street.
    """
    if "street" not in table:
        roles = table.header.roles.items()
        table = table.with_roles(
            {r: h for r, h in roles if r not in ("number", "prefix", "suffix")}
        )
    numbers = {place: number for number, place in enumerate(table.places, 1)}
    table = stop_columns.with_roles(table, kind, asked)
    return asked.rows(table, path.name, said=stop_columns.unused_times(table)), numbers


def _from_layer(
    projected: ProjectedNetwork,
    path: Path,
    kind: Kind,
    roles: Synonyms,
    crs: str | None,
    asked: Asked,
    notes: list[str],
) -> StopFile:
    projected.require_drawn(kind)
    layer = projected.read_layer(path, "points", crs)
    notes += layer.notes
    table = common_columns.layer_table(layer.features, kind, roles, asked, notes)
    table, numbers = _chosen(table, kind, asked, path)
    features = common_columns.features_in(table, layer.features)
    points = np.array([point for feature in features for point in feature.points], float)
    known = np.isfinite(points).all(1)
    if known.any():
        points[known] = projected.placer(layer.crs, notes)(points[known])
    points[~known] = np.nan
    table = table.only(row for row, feature in enumerate(features) for _ in feature.points)
    return _stop_file(table, kind, points, numbers, asked, is_named=True)


def _stop_file(
    table: Table,
    kind: Kind,
    points: np.ndarray,
    numbers: dict[str, int],
    asked: Asked,
    *,
    is_named: bool,
) -> StopFile:
    """`is_named` is whether an address is fit to name a stop."""
    addresses = list(table["address"].cells) if "address" in table else [""] * len(table.rows)
    houses = table["number"].cells if "number" in table else [""] * len(table.rows)
    for row, street in enumerate(common_columns.street_names(table) if "street" in table else ()):
        if not addresses[row] or addresses[row].isdigit():
            addresses[row] = f"{addresses[row] or houses[row]} {street}".strip()
    titles = [one if is_named and not is_position(one) else "" for one in addresses]
    columns = stop_columns.read_columns(table, kind, titles, asked)
    is_whole = kind == "points" or len(set(table.places)) < len(table.places)
    is_known = np.isfinite(points).all(1).tolist()
    positions = zip(map(tuple, points.round(8).tolist()), is_known, strict=True)
    columns.fields.update(
        number=range(1, len(points) + 1) if is_whole else [numbers[p] for p in table.places],
        position=[position if known else None for position, known in positions],
        source=table.places,
    )
    junctions = table["at"].cells if "at" in table else ()
    noun = table.places[0].partition(" ")[0]
    stops = StopFile(kind, noun, table.row_numbers, addresses, points, junctions, columns)
    table.notes.extend(_repeats(stops, table))
    return stops


def _repeats(stops: StopFile, table: Table) -> Iterator[str]:
    """Each is served and exported, and so may be billed twice. A feature's points share its id."""
    fields, firsts, ids = stops.columns.fields, dict[Hashable, int](), dict[str, int]()
    copies, namesakes = list[int](), list[int]()
    for index, row in enumerate(table.rows):
        number = stops.rows[index]
        if firsts.setdefault((fields["position"][index], *row), number) != number:
            copies.append(index)
        elif "id" in fields and (id_ := fields["id"][index]):
            namesakes += [index] if ids.setdefault(id_, number) != number else []
    fate = "Each is served and exported by itself"
    if copies:
        yield (
            f"The same as an earlier {stops.noun}: {stops.rows_text(copies, _MOST_REPEATS)}. "
            f"{fate}, so remove any that is a copy."
        )
    if namesakes:
        repeated = list_some([*map(quoted, dict.fromkeys(fields["id"][i] for i in namesakes))])
        yield (
            f"With the id of an earlier {stops.noun} ({repeated}): "
            f"{stops.rows_text(namesakes, _MOST_REPEATS)}. {fate}."
        )


def is_position(cell: str) -> bool:
    return bool(_PAIR.fullmatch(cell[:200]) or _WKT.fullmatch(cell[:200]))


def positions_in(
    table: Table, projected: ProjectedNetwork, kind: str, crs: str | None
) -> np.ndarray:
    """Each row's position, from the first of its columns that gives one."""
    points = np.full((len(table.rows), 2), np.nan)
    if "crs" in table:
        crs = _only(set(table["crs"].cells)) or crs

    def fill(found: np.ndarray, system: str | None, in_degrees: bool) -> None:
        wanted = np.isnan(points).any(1) & np.isfinite(found).all(1)
        if not wanted.any():
            return
        projected.require_drawn(kind)
        fits = (np.abs(found[wanted]) <= 180).all()
        # The system that was named for the network does not make metres of degrees.
        is_plain = in_degrees or (fits and (not system or system == crs))
        points[wanted] = found[wanted] if is_plain else projected.placer(system, [])(found[wanted])

    for pair in (("lon", "lat"), ("x", "y")) if projected.instance.geographic else (("x", "y"),):
        if all(role in table for role in pair) and np.isnan(points).any():
            fill(np.array([_coordinates(table, role) for role in pair]).T, crs, "lon" in pair)
    junctions = projected.instance.junctions
    for role in {table.header.roles[r]: r for r in ("point", "at") if r in table}.values():
        cells = ["" if role == "at" and c in junctions else c for c in table[role].cells]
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
        if not {"at", "address", "street"} & table.header.roles.keys():
            raise InputError(
                f"The {kind} have latitudes and longitudes, but the network has none. If its x and "
                "y have a coordinate system, name it (--crs on the command line)."
            )
        table.notes.append("Its latitudes and longitudes were not used, as the network has none.")
    return points


def _coordinates(table: Table, role: str) -> np.ndarray:
    """A town's positions all differ, so those that a program wrote take a short cut."""
    cells = table[role].cells
    if all(map(_PLAIN.fullmatch, cells)) and any(map(_PRECISE.search, cells)):
        return np.array([cell or "nan" for cell in cells], float)
    return np.array(table.numbers(role), float)


def _only(systems: set[str]) -> str | None:
    if len(systems := systems - {""}) > 1:
        raise InputError("Its rows are in several coordinate systems. Convert them to one.")
    return next(iter(systems), None)
