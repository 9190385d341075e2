"""Stops as JSON, a list for each field, so that a city's households take little room and time."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from operator import attrgetter
from typing import Any

from hgap.editing.deferred import UNSET
from hgap.model import Stop

_BLANK = Stop()
_PLAIN = [field.name for field in fields(Stop) if field.name not in ("demands", "attributes")]


def stop_columns(stops: Sequence[Stop]) -> dict[str, Any]:
    """A field that no stop sets is left out.

    `demands` has a list for each further load. Each of `attributes` begins with an index into
    `headers`, which names the cells that follow.
    """
    columns: dict[str, Any] = {}
    for name in _PLAIN:
        values = list(map(attrgetter(name), stops))
        if values.count(getattr(_BLANK, name)) < len(values):
            columns[name] = values
    amounts = [dict(stop.demands) for stop in stops]
    if names := sorted({name for one in amounts for name in one}):
        columns["demands"] = {name: [one.get(name) for one in amounts] for name in names}
    if any(stop.attributes for stop in stops):
        headers: dict[tuple[str, ...], int] = {}
        rows = [
            (headers.setdefault(tuple(cells), len(headers)), *cells.values())
            for cells in map(attrgetter("attributes"), stops)
        ]
        columns |= {"headers": list(headers), "attributes": rows}
    return columns


def stops_from(columns: Mapping[str, Any], count: int) -> list[Stop]:
    """Undo `stop_columns`. Raises `ValueError` or `LookupError` where the lists do not agree."""
    given = {name: values for name, values in columns.items() if name != "headers"}
    if "position" in given:
        given["position"] = [point and tuple(point) for point in given["position"]]
    if "only" in given:
        given["only"] = map(tuple, given["only"])
    if "deferred" in given:
        given["deferred"] = map(_deferred, given["deferred"])
    if loads := given.pop("demands", None):
        given["demands"] = [
            tuple(pair for pair in zip(loads, amounts, strict=True) if pair[1] is not None)
            for amounts in zip(*loads.values(), strict=True)
        ]
    if "attributes" in given:
        headers = dict(enumerate(columns["headers"]))
        given["attributes"] = [
            dict(zip(headers[row[0]], row[1:], strict=True)) for row in given["attributes"]
        ]
    rows = zip(*given.values(), range(count), strict=True)
    return [Stop(**dict(zip(given, row, strict=False))) for row in rows]


def _deferred(pairs: Sequence[Sequence[str]]) -> tuple[tuple[str, str], ...]:
    if any(name not in UNSET or (name == "visits" and int(text) < 1) for name, text in pairs):
        raise ValueError(pairs)
    return tuple((name, text) for name, text in pairs)
