"""What the user says about a network, laid over what its file says."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from typing import Any

from hgap.io.tables.cells import cell_text, loose_id
from hgap.io.tables.numerals import number_with
from hgap.model import Fleet, InputError, Instance
from hgap.model.geometry import length, nearest_junction

Junctions = str | int | Iterable[str | int]

_POSITION = re.compile(r"@\s*([-+]?[0-9.]+)\s*,\s*([-+]?[0-9.]+)")
_ITEM = re.compile(rf"{_POSITION.pattern}|[^,\s][^,]*")
_NEAR_METRES = 200
_FAR_METRES = 100_000


def override(
    instance: Instance,
    *,
    depots: Junctions | None = None,
    capacity: float | None = None,
    skip_unreachable: bool | None = None,
    fleet: Fleet | Mapping[str, Any] | None = None,
) -> Instance:
    """Replace what is given, and keep the rest. Only a mapping can switch a fleet rule off."""
    notes = list(instance.notes)
    changes: dict[str, Any] = {}
    if depots is not None:
        changes["depots"] = _junctions(instance, depots, notes)
    if capacity is not None:
        changes["capacity"] = None if capacity == math.inf else capacity
    if skip_unreachable is not None:
        changes["skip_unreachable"] = skip_unreachable
    if isinstance(fleet, Fleet):
        given = {field: getattr(fleet, field.name) for field in fields(fleet)}
        fleet = {field.name: value for field, value in given.items() if value != field.default}
    if fleet:
        sites = _junctions(instance, fleet.get("unload_at", instance.fleet.unload_at), notes)
        changes["fleet"] = replace(instance.fleet, **{**fleet, "unload_at": sites})
    return replace(instance, **changes, notes=tuple(notes)) if changes else instance


def _junctions(instance: Instance, given: Junctions, notes: list[str]) -> tuple[str, ...]:
    """Each item is an id, "@latitude,longitude", or a list of those split by commas."""
    found = []
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for item in map(cell_text, items):
        whole = item in instance.junctions
        for name in [item] if whole else [match[0].strip() for match in _ITEM.finditer(item)]:
            found.append(name if name in instance.junctions else _nearest(instance, name, notes))
    if repeated := next((name for i, name in enumerate(found) if name in found[:i]), None):
        notes.append(f"Junction {repeated} was chosen twice, and counts once.")
    return tuple(dict.fromkeys(found))


def _nearest(instance: Instance, name: str, notes: list[str]) -> str:
    if name.startswith("@"):
        return _snap(instance, name, notes)
    alike = [junction for junction in instance.junctions if loose_id(junction) == loose_id(name)]
    if len(alike) != 1:
        return name
    notes.append(f"There is no junction {name}, so {alike[0]} was taken for it.")
    return alike[0]


def _snap(instance: Instance, text: str, notes: list[str]) -> str:
    position = _POSITION.fullmatch(text)
    lat, lon = (number_with(part, ".") for part in position.groups()) if position else (None, None)
    if lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180:
        raise InputError(f"{text} is no position. Write @latitude,longitude, as in @50.1,14.4.")
    if not instance.geographic:
        hint = " If its x and y have a coordinate system, name it with --crs."
        raise InputError(
            f"The network has no longitudes and latitudes, so {text} cannot pick a junction. "
            f"Give the junction's id.{hint if instance.coordinates else ''}"
        )
    junction = nearest_junction(instance, (lon, lat))
    x, y = instance.coordinates[junction]
    metres = length([(lon, lat), (x, y)], geographic=True)
    if metres > _FAR_METRES:
        raise InputError(
            f"{text} is far from the network, whose nearest junction is at @{y:.5f},{x:.5f}. "
            "The latitude comes first."
        )
    if metres > _NEAR_METRES:
        notes.append(f"The junction nearest to {text} is {junction}, {metres:,.0f} m away.")
    return junction
