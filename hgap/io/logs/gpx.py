"""The timed points of a GPX file's tracks, as the columns of a table."""

from collections import defaultdict
from xml.etree.ElementTree import Element

import numpy as np

from hgap.io import safe_xml
from hgap.io.logs.rows import Coded
from hgap.model import InputError

ROLES = {role: role for role in ("lat", "lon", "time", "vehicle")}
_MOST_FIELDS = 30


def gpx_columns(data: bytes, notes: list[str]) -> dict[str, Coded]:
    """A track's name is its vehicle. A point's other fields and its extensions are columns too."""
    known = defaultdict[str, dict[str, int]](lambda: {"": 0})
    codes: dict[str, list[int]] = {role: [] for role in ROLES}
    count = 0

    def fill(name: str, cell: str, start: int, end: int) -> None:
        if name in codes or len(codes) < _MOST_FIELDS:
            column, values = codes.setdefault(name, []), known[name]
            column += [0] * (start - len(column))
            column += [values.setdefault(cell.strip(), len(values))] * (end - len(column))

    def on_end(element: Element, parents: list[Element]) -> bool:
        nonlocal count
        if element.tag == "trkpt":
            fields = {part.tag: part.text or "" for part in element.iter() if not len(part)}
            fields.pop("vehicle", None)
            for name, cell in (fields | element.attrib).items():
                fill(name, cell, count, count + 1)
            count += 1
        elif element.tag == "trk":
            fill("vehicle", element.findtext("name") or "", 0, count)
        return element.tag in ("trkpt", "trk", "rte", "wpt")

    safe_xml.walk(safe_xml.repair_encoding(data, notes), on_end)
    if not codes["time"]:
        raise InputError(
            "The GPX file has no track with times, so it tells of no drive. "
            "Export the recorded track, not a route or a plan."
        )
    return {
        name: Coded(list(known[name]), np.array(column + [0] * (count - len(column)), np.int32))
        for name, column in codes.items()
    }
