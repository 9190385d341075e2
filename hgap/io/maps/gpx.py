"""GPX 1.0 and 1.1. Tracks and routes are lines, and waypoints are points."""

from xml.etree.ElementTree import Element

import numpy as np

from hgap.io import safe_xml
from hgap.io.maps.features import Feature, Layer, Wanted, as_text, require_few_points
from hgap.io.maps.projection import WGS84
from hgap.model import InputError, limits

_FIELDS = ("name", "cmt", "desc", "src", "number", "type", "sym")


def read_gpx(data: bytes, wanted: Wanted) -> Layer:
    """Read each track, route and waypoint as a feature. A track's segments are its parts."""
    count = sum(safe_xml.count_ends(data, tag) for tag in ("trk", "rte"))
    limits.require_within(count + data.count(b"<wpt "), limits.STREETS, "features")
    # The tags of a point may be one or two, so its latitude is counted.
    require_few_points(data.count(b" lat="))
    features: list[Feature] = []
    lines: list[np.ndarray] = []
    line: list[tuple[float, float]] = []

    def place(point: Element) -> tuple[float, float]:
        try:
            return float(point.attrib["lon"]), float(point.attrib["lat"])
        except (KeyError, ValueError):
            raise InputError(
                f"A <{point.tag}> of feature {len(features) + 1} lacks a valid lat or lon. "
                "Export the file again."
            ) from None

    def on_end(element: Element, parents: list[Element]) -> bool:
        if not parents and element.tag != "gpx":
            raise InputError(f"This is no GPX file: it begins with <{element.tag[:40]}>.")
        if element.tag in ("trkpt", "rtept"):
            # Garmin's programs keep the way to the next stop of a route in `rpt` elements.
            line.extend(map(place, (element, *element.iter("rpt"))))
            return True
        if element.tag in ("trkseg", "trk", "rte") and line:
            lines.append(np.array(line))
            line.clear()
        if element.tag not in ("trk", "rte", "wpt") or len(parents) != 1:
            return False
        points = [np.array(place(element))] if element.tag == "wpt" else []
        number, properties = len(features) + 1, _properties(element)
        features.append(Feature(number, properties, lines.copy(), bool(lines or points), points))
        lines.clear()
        return True

    notes: list[str] = []
    safe_xml.walk(safe_xml.repair_encoding(data, notes), on_end)
    return Layer(features, wanted.crs or WGS84, tuple(notes))


def _properties(element: Element) -> dict[str, str]:
    """GIS programs write a layer's other columns as extensions."""
    fields = [child for child in element if child.tag in _FIELDS]
    extensions = [child for child in element.iterfind("extensions//*") if not len(child)]
    return {child.tag: as_text(child.text) for child in (*fields, *extensions)}
