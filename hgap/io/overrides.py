"""What the user says about a network, laid over what its file says."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from hgap.io.selection.finding import crossing_named
from hgap.io.tables.cells import cell_text, loose_id
from hgap.model import Fleet, InputError, Instance, Point
from hgap.model.formatting import formats_of
from hgap.model.placing import place_depot, place_site
from hgap.model.roads.geometry import length, nearest_junction
from hgap.text.numerals import number_with

Junctions = str | int | Iterable[str | int]

_POSITION = re.compile(r"@\s*([-+]?[0-9.]+)\s*,\s*([-+]?[0-9.]+)")
_ITEM = re.compile(rf"{_POSITION.pattern}|[^,\s][^,]*")
_FAR_METRES = 100_000
_NEAR_METRES = 500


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
        changes["depots"] = _junctions(instance, depots, None, notes)
    if capacity is not None:
        changes["capacity"] = None if capacity == math.inf else capacity
    if skip_unreachable is not None:
        changes["skip_unreachable"] = skip_unreachable
    if isinstance(fleet, Fleet):
        given = {field: getattr(fleet, field.name) for field in fields(fleet)}
        fleet = {field.name: value for field, value in given.items() if value != field.default}
    if fleet:
        named = fleet.get("unload_at", instance.fleet.unload_at)
        sites = _junctions(instance, named, changes.get("depots", instance.depots), notes)
        # Types and plain counts take each other's place.
        counts: dict[str, Any] = {"vehicles": None} if fleet.get("types") else {}
        counts |= {"types": ()} if fleet.get("vehicles") is not None else {}
        changes["fleet"] = replace(instance.fleet, **{**counts, **fleet, "unload_at": sites})
    return replace(instance, **changes, notes=tuple(notes)) if changes else instance


def junction_named(instance: Instance, text: str, likely: Sequence[str]) -> str | None:
    """The junction that an id, a place's name or "@latitude,longitude" stands for.

    A position stands for one of the `likely` junctions if that is near, since a depot may have
    been moved from where it was put.
    """
    if text in instance.junctions:
        return text
    if named := _place_named(instance, text):
        return named
    found = _nearest(instance, text, [])
    if text.startswith("@") and found not in likely:
        away = {j: length([_position(text), instance.coordinates[j]], True) for j in likely}
        found = min(
            (j for j in likely if away[j] < _NEAR_METRES), key=away.__getitem__, default=found
        )
    return found if found in instance.junctions else None


def _junctions(
    instance: Instance, given: Junctions, depots: Sequence[str] | None, notes: list[str]
) -> tuple[str, ...]:
    """Depots, or the unloading sites of these `depots`.

    Each item is an id, "@latitude,longitude", or a list of those split by commas.
    """
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    names = [
        name
        for item in map(cell_text, items)
        for name in ([item] if item in instance.junctions else _split(item))
    ]
    found = [
        name if name in instance.junctions else _nearest(instance, name, notes) for name in names
    ]
    for index, name in enumerate(names):
        if name.startswith("@") and name not in instance.junctions:
            others = [j for j in (*found[:index], *found[index + 1 :]) if j in instance.junctions]
            found[index] = _place(instance, name, others, depots, notes)
    if repeated := next((name for i, name in enumerate(found) if name in found[:i]), None):
        notes.append(f"Junction {repeated} was chosen twice, and counts once.")
    return tuple(dict.fromkeys(found))


def _split(item: str) -> list[str]:
    return [match[0].strip() for match in _ITEM.finditer(item)]


def _place(
    instance: Instance, text: str, others: list[str], depots: Sequence[str] | None, notes: list[str]
) -> str:
    if depots is None:
        what, (place, nearest) = "depot", place_depot(instance, _position(text), others)
        lack = "little or none of the work can be reached from there"
    else:
        known = [depot for depot in depots if depot in instance.junctions]
        what, (place, nearest) = "unloading site", place_site(instance, _position(text), known)
        lack = "no depot can reach it and return"
    if place.metres >= 0.5 or place != nearest:
        moved = f"The {what} at {text} was moved {formats_of(instance).distance(place.metres)}"
        notes.append(
            f"{moved}, to junction {place.junction}."
            + f" Junction {nearest.junction} is nearer, but {lack}." * (place != nearest)
        )
    return place.junction


def _nearest(instance: Instance, name: str, notes: list[str]) -> str:
    if name.startswith("@"):
        return _snap(instance, name)
    if named := _place_named(instance, name):
        return named
    if crossing := crossing_named(instance, name):
        notes.append(f"{name} is junction {crossing}.")
        return crossing
    alike = [junction for junction in instance.junctions if loose_id(junction) == loose_id(name)]
    if len(alike) != 1:
        return name
    notes.append(f"There is no junction {name}, so {alike[0]} was taken for it.")
    return alike[0]


def _place_named(instance: Instance, text: str) -> str | None:
    names = instance.place_names.items()
    return next((junction for junction, name in names if name.casefold() == text.casefold()), None)


def _position(text: str) -> Point:
    position = _POSITION.fullmatch(text)
    lat, lon = (number_with(part, ".") for part in position.groups()) if position else (None, None)
    if lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180:
        raise InputError(f"{text} is no position. Write @latitude,longitude, as in @50.1,14.4.")
    return lon, lat


def _snap(instance: Instance, text: str) -> str:
    lon, lat = _position(text)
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
    return junction
