"""Junctions as a user names them: by id, by a place's name, by a crossing or by a position."""

import re
from collections.abc import Iterable, Sequence

from hgap.io.selection.finding import crossing_named
from hgap.io.tables.cells import cell_text, loose_id
from hgap.model import InputError, Instance, Point
from hgap.model.formatting import formats_of
from hgap.model.place_titles import named_places, place_title, street_and_id
from hgap.model.placing import place_depot, place_site
from hgap.model.roads.geometry import length, nearest_junction
from hgap.text.numerals import number_with

Junctions = str | int | Iterable[str | int]

_POSITION = re.compile(r"@\s*([-+]?[0-9.]+)\s*,\s*([-+]?[0-9.]+)")
_ITEM = re.compile(rf"{_POSITION.pattern}|[^,\s][^,]*")
_BARE_POSITION = re.compile(r"[-+]?\d+\.\d+\s*,\s*[-+]?\d+\.\d+")
"""A spreadsheet takes a cell that begins with @ for a formula."""
_FAR_METRES = 100_000
_NEAR_METRES = 500
_SITE = "unloading site"


def junction_named(instance: Instance, text: str, likely: Sequence[str]) -> str | None:
    """The junction that an id, a place's name or "@latitude,longitude" stands for.

    A position stands for one of the `likely` junctions if that is near, since a depot may have
    been moved from where it was put. Those may also be called what the pages call them.
    """
    if text in instance.junctions:
        return text
    if named := _place_named(instance, text):
        return named
    for junction in likely:
        titles = street_and_id(instance, junction), place_title(instance, junction)
        if text.casefold() in map(str.casefold, titles):
            return junction
    found = _nearest(instance, text, [])
    if text.startswith("@") and found not in likely:
        away = {j: length([_position(text), instance.coordinates[j]], True) for j in likely}
        found = min(
            (j for j in likely if away[j] < _NEAR_METRES), key=away.__getitem__, default=found
        )
    return found if found in instance.junctions else None


def junctions_named(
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


def site_named(
    instance: Instance, text: str, depots: Sequence[str], notes: list[str], what: str = _SITE
) -> str | None:
    """One place that vehicles of these depots go to, whose name may have a comma in it."""
    if text in instance.junctions or not text:
        return text or None
    text = f"@{text}" if _BARE_POSITION.fullmatch(text) else text
    if text.startswith("@"):
        _snap(instance, text)  # It refuses a position that is far away.
        return _place(instance, text, [], depots, notes, what)
    found = _nearest(instance, text, notes)
    known = named_places(instance)
    return found if found in instance.junctions else junction_named(instance, text, known)


def candidate_named(
    instance: Instance, text: str, notes: list[str], moves: dict[str, float] | None = None
) -> str | None:
    """One place that could be opened. `moves` gains how far a position is from its junction."""
    text = f"@{text}" if _BARE_POSITION.fullmatch(text) else text
    if text in instance.junctions or not (text.startswith("@") and instance.geographic):
        return site_named(instance, text, instance.depots, notes)
    if instance.fleet.open_as == "depot":
        place, nearest = place_depot(instance, _position(text), ())
    else:
        place, nearest = place_site(instance, _position(text), instance.depots)
    if nearest.metres > _FAR_METRES:
        _snap(instance, text)  # It refuses that.
    # Today's depot may be on a stub, from which a new one would be moved.
    place = nearest if nearest.junction in instance.open_places else place
    if moves is not None:
        moves[text] = place.metres
    return place.junction


def typed_positions(given: Junctions | None) -> dict[str, Point]:
    """Those of the items that are "@latitude,longitude"."""
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    found = (match[0] for item in items for match in _POSITION.finditer(cell_text(item)))
    return {text: _position(text) for text in found}


def _split(item: str) -> list[str]:
    return [match[0].strip() for match in _ITEM.finditer(item)]


def _place(
    instance: Instance,
    text: str,
    others: list[str],
    depots: Sequence[str] | None,
    notes: list[str],
    what: str = _SITE,
) -> str:
    if depots is None:
        what, (place, nearest) = "depot", place_depot(instance, _position(text), others)
        lack = "little or none of the work can be reached from there"
    else:
        known = [depot for depot in depots if depot in instance.junctions]
        place, nearest = place_site(instance, _position(text), known)
        lack = "no depot can reach it and return"
    if place.metres >= 0.5 or place != nearest:
        moved = f"The {what} at {text} was moved {formats_of(instance).distance(place.metres)}"
        why = f" Junction {nearest.junction} is nearer, but {lack}." if place != nearest else ""
        notes.append(f"{moved}, to junction {place.junction}.{why}")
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
