"""KML, as Google Earth, Google My Maps and GIS programs write it. Links are never followed."""

import re
from xml.etree.ElementTree import Element, tostring

import numpy as np

from hgap.io import safe_xml
from hgap.io.maps.features import Feature, Kind, Layer, Wanted, as_text, require_few_points
from hgap.io.maps.projection import WGS84
from hgap.io.tables.html_tables import html_grids
from hgap.io.text import markup
from hgap.model import InputError, limits
from hgap.text.phrases import count_text, list_some

_TAGS = {
    "lines": ("LineString", "LinearRing", "Track"),
    "points": ("Point",),
    "areas": ("Polygon",),
}
_GROUPS = ("MultiGeometry", "MultiTrack", "GeometryCollection")
_SHAPES = (*_GROUPS, *(tag for tags in _TAGS.values() for tag in tags))


def may_hold(data: bytes, kind: Kind) -> bool:
    """Whether the file has such shapes, by a quick look."""
    return any(f"{tag}>".encode() in markup(data) for tag in _TAGS[kind])


def read_kml(data: bytes, wanted: Wanted) -> Layer:
    """Read every placemark. The folder that it lies in becomes its attribute `folder`."""
    limits.require_within(safe_xml.count_ends(data, "Placemark"), limits.STREETS, "features")
    features: list[Feature] = []
    folders: list[Element | None] = []
    labels: list[str] = []
    notes: list[str] = []
    links = points = 0

    def on_end(element: Element, parents: list[Element]) -> bool:
        nonlocal links, points
        if not parents and element.tag not in ("kml", "Document", "Folder", "Placemark"):
            raise InputError(f"This is no KML file: it begins with <{element.tag[:40]}>.")
        links += element.tag == "NetworkLink"
        if element.tag != "Placemark":
            return element.tag in ("Style", "StyleMap")
        features.append(_feature(len(features) + 1, element, wanted.kind))
        labels.append(as_text(element.findtext("name")))
        folders.append(_folder(parents))
        points += sum(map(len, features[-1].parts))
        require_few_points(points)
        return True

    safe_xml.walk(safe_xml.repair_encoding(data, notes), on_end)
    names = {f: as_text(f.findtext("name")) for f in set(folders) if f is not None}
    _add_column(features, "name", labels)
    _add_column(features, "folder", ["" if f is None else names[f] for f in folders])
    if links and not any(feature.has(wanted.kind) for feature in features):
        raise InputError(
            f"The KML has no {wanted.kind} of its own, only a link to another file (NetworkLink), "
            "which is not followed. Export the map with its data, not as a link that stays up "
            "to date."
        )
    if links:
        notes.append(
            f"Did not follow {count_text(links, 'link')} to other files, which may hold more."
        )
    used = (folder for folder, f in zip(folders, features, strict=True) if f.has(wanted.kind))
    if len(titles := list(dict.fromkeys(names[f] for f in used if f is not None))) > 1:
        notes.append(
            f"Read the {wanted.kind} of every folder: {list_some(titles)}. "
            'The column "folder" tells them apart.'
        )
    return Layer(features, wanted.crs or WGS84, tuple(notes))


def _folder(parents: list[Element]) -> Element | None:
    """The nearest folder. A document inside another is one too."""
    groups = [parent for parent in parents if parent.tag in ("Folder", "Document")]
    return groups[-1] if len(groups) > 1 or (groups and groups[0].tag == "Folder") else None


def _feature(number: int, placemark: Element, kind: Kind) -> Feature:
    lines, points, areas = [], [], []
    shapes = _single_shapes(placemark)
    for shape in shapes:
        try:
            if shape.tag == "Polygon":
                sides = ("outerBoundaryIs", "innerBoundaryIs")
                rings = [_positions(r) for s in sides for r in shape.iterfind(f"{s}/LinearRing")]
                areas += [rings] if rings and all(map(len, rings)) else []
            elif shape.tag == "Point":
                points += list(_positions(shape))
            elif len(line := _positions(shape)):
                lines.append(line)
        except ValueError:
            if shape.tag in _TAGS[kind]:
                raise InputError(
                    f"Placemark {number} has coordinates that cannot be read. Each point is "
                    "longitude,latitude with a decimal point, and spaces part the points."
                ) from None
    has_geometry = bool(lines) or any(shape.tag not in _TAGS["lines"] for shape in shapes)
    return Feature(number, _properties(placemark), lines, has_geometry, points, areas)


def _single_shapes(parent: Element) -> list[Element]:
    return [
        shape
        for child in parent
        if child.tag in _SHAPES
        for shape in (_single_shapes(child) if child.tag in _GROUPS else [child])
    ]


def _positions(shape: Element) -> np.ndarray:
    if shape.tag == "Track":
        # An empty one stands for a moment with no fix.
        fixes = ((coord.text or "").split() for coord in shape.iterfind("coord"))
        rows = [fix for fix in fixes if fix]
    else:
        text = shape.findtext("coordinates", "")
        require_few_points(text.count(",") // 2)
        text = " ".join(text.split()).replace(" ,", ",").replace(", ", ",")
        rows = [point.split(",") for point in text.split()]
    if any(len(row) not in (2, 3) for row in rows):
        raise ValueError
    return np.array([row[:2] for row in rows], dtype=float).reshape(-1, 2)


def _properties(placemark: Element) -> dict[str, str]:
    """The columns in the extended data, and then those in the description."""
    found: dict[str, str] = {}
    for item in placemark.iterfind("ExtendedData//*"):
        if item.tag in ("Data", "SimpleData"):
            value = item.findtext("value") if item.tag == "Data" else item.text
            found[as_text(item.get("name"))] = as_text(value)
    for item in placemark.iterfind("ExtendedData/*"):
        if item.tag not in ("Data", "SchemaData") and not len(item):
            found.setdefault(item.tag, as_text(item.text))
    description = _description(placemark)
    pairs = _pairs(description)
    for header, value in pairs:
        found.setdefault(header, value)
    if description and not pairs:
        found.setdefault("description", as_text(description))
    return found


def _description(placemark: Element) -> str:
    element = placemark.find("description")
    if element is None:
        return ""
    return (element.text or "") + "".join(tostring(child, "unicode") for child in element)


def _pairs(description: str) -> list[tuple[str, str]]:
    """ArcGIS writes a feature's attributes as a table: a row with a name and a value for each."""
    if not re.search("<t[rR]|<TR", description):
        return []
    rows = (row for grid in html_grids(description) for row, _ in grid.rows)
    # A row with one cell is a title, or a column with no value.
    return [
        (row[0].removesuffix(":"), as_text(row[1]))
        for row in rows
        if len(row) == 2 and row[0] and row != ["Field Name", "Field Value"]
    ]


def _add_column(features: list[Feature], header: str, values: list[str]) -> None:
    """The layer's own column of this name goes first: a placemark's name may be just a label."""
    existing = (key for feature in features for key in feature.properties if key.lower() == header)
    spelling = next(existing, header)
    if any(values):
        for feature, value in zip(features, values, strict=True):
            feature.properties.setdefault(spelling, value)
