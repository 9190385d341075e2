"""The names of types that stand for the vehicle of one route, in the rest of a shift.

"van 3" is the van of route 3, and "van 7 (after 3)" the same van on a second trip, as route 7.
"""

import re
from collections.abc import Iterable

from hgap.model.fleet.fleet import Fleet
from hgap.model.fleet.vehicle_type import VehicleType

PLAIN = "vehicle"
"""What the vehicles of a fleet with no types are called there."""
_NUMBERS = re.compile(r" (\d{1,9})(?: \(after (\d{1,9})\))?'*")


def own_name(kind: str, number: int, types: Iterable[VehicleType], after: int = 0) -> str:
    """One that none of these types has."""
    name = f"{kind} {number}" + (f" (after {after})" if after else "")
    taken = {other.name.casefold() for other in types}
    while name.casefold() in taken:
        name += "'"
    return name


def number_of(vehicle: VehicleType) -> int:
    """Of the route that a type was made for, or else 0."""
    return _numbers(vehicle)[0]


def is_replanned(fleet: Fleet) -> bool:
    """Whether it is that of the rest of a shift."""
    return any(map(number_of, fleet.types))


def trip_before(vehicle: VehicleType) -> int:
    """The number of the route that its vehicle drives first, or else 0."""
    return _numbers(vehicle)[1]


def _numbers(vehicle: VehicleType) -> tuple[int, int]:
    is_named = vehicle.kind and vehicle.name.startswith(vehicle.kind)
    found = _NUMBERS.fullmatch(vehicle.name, len(vehicle.kind)) if is_named else None
    return (int(found[1]), int(found[2] or 0)) if found else (0, 0)


def type_as_written(types: tuple[VehicleType, ...], vehicle: VehicleType) -> str:
    """A table names the type that it had all night, so its rows can follow those that are done."""
    is_plain = any(map(number_of, types)) and all((t.kind or t.name) == PLAIN for t in types)
    return "" if is_plain else vehicle.kind if number_of(vehicle) else vehicle.name


def type_as_read(types: tuple[VehicleType, ...], written: str, route: str) -> str:
    """Undo `type_as_written`, for the route of this number."""
    if not any(map(number_of, types)):
        return written
    own = (t.name for t in types if str(number_of(t)) == route and written in (t.kind, ""))
    return next(own, written or PLAIN)
