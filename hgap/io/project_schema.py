"""The keys and types of a project file, and the check that a document has them."""

from itertools import chain
from types import NoneType
from typing import Any

from hgap.io.quoting import quoted
from hgap.model import InputError, Point
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.fleet.vehicle_type import Rates, Speeds

# The keys of each object, with the JSON type of each value. [x] is a list of x, {str: x} an object
# of x, and a tuple a choice. A key may be left out where its value is the default.
_POINT = "point"
_TIME = (float, str, NoneType)
_STREET = {
    **dict.fromkeys(("from", "to", "name", "source", "route"), str),
    **dict.fromkeys(("cost", "demand", "demand_left", "demand_right"), float),
    "demands": {str: float},
    **dict.fromkeys(("required", "one_way", "both_sides", "closed"), bool),
    **dict.fromkeys(("service_cost", "reverse_cost"), (float, NoneType)),
    **dict.fromkeys(("earliest", "latest", "service_time"), (float, str)),
    "priority": int,
    "visits": int,
    "passes": int,
    "days": str,
    "speed": float,
    "value": float,
    "done": [int],
    "only": [str],
    "shape": [_POINT],
    "attributes": {str: str},
}
_TYPE = {
    **dict.fromkeys(("name", "depot", "end", "start", "kind"), str),
    **dict.fromkeys(("capacity", "shift", "fixed_cost", "weight", "height", "width"), float),
    **dict.fromkeys((*Speeds._fields, *Rates._fields), float),
    **dict.fromkeys(("count", "came_by", "breaks_taken"), int),
    "capacities": {str: float},
    "available": (float, str),
    "load": float,
    "loads": {str: float},
}
_SITE = {"site": str, **dict.fromkeys(("unload_time", "earliest", "latest"), _TIME)}
_CANDIDATE = _SITE | {"name": str, "cost_per_day": float, "vehicles": int, "types": [_TYPE]}
_STOP = {
    **dict.fromkeys(("id", "name", "note", "side", "at", "days", "route", "source"), str),
    **dict.fromkeys(("listed", "continued", "required", "done"), bool),
    **dict.fromkeys(("along", "demand"), float),
    **dict.fromkeys(("service_time", "earliest", "latest"), _TIME),
    **dict.fromkeys(("street", "visits", "priority"), (int, NoneType)),
    "value": (float, NoneType),
    "number": int,
    "position": (_POINT, NoneType),
    "only": [str],
    "deferred": [[str]],
    "attributes": [(str, int)],
}
_STOPS = {key: [kind] for key, kind in _STOP.items()}
_STOPS_BY_NAME = {"demands": {str: [(float, NoneType)]}, "headers": [[str]]}
_KINDS = {
    "types": [_TYPE],
    **dict.fromkeys(("deadlines", "cycles", "breaks"), [[(float, str)]]),  # noqa: RUF024
    "passes": [[int]],
    "clock": (str, NoneType),
    "day": (str, NoneType),
    "days": [str],
    **dict.fromkeys(("limit", "speed", "rate", "spread"), (float, NoneType)),
    "cost": float,
    "counts": ([int], NoneType),
    "junctions": [str],
    "choice": str,
    "label": str,
    **dict.fromkeys(("measure", "job"), (str, NoneType)),
    "switch": bool,
    "span": _TIME,
    "sites": [_SITE],
    "candidates": [_CANDIDATE],
    "role": str,
}
_FLEET = {setting.name: _KINDS[setting.kind] for setting in SETTINGS}
_NETWORK = {
    **dict.fromkeys(("name", "credit", "length_unit", "load_unit"), str),
    **dict.fromkeys(("depots", "notes"), [str]),  # noqa: RUF024
    **dict.fromkeys(("geographic", "skip_unreachable", "shown_in_miles"), bool),
    "capacity": (float, NoneType),
    "fleet": _FLEET,
    "streets": [_STREET],
    "coordinates": {str: _POINT},
    "joins": [_POINT],
    "turns": [{"path": [str], "cost": (float, str)}],
    "barriers": [str],
    "restricted_turns": [{"path": [str], "signs": {str: str}}],
    "passes_share_demand": bool,
    **dict.fromkeys(("place_names", "load_units"), {str: str}),  # noqa: RUF024
    "capacities": {str: float},
    "stops": _STOPS | _STOPS_BY_NAME,
}
KEYS_OF_FORMAT_2 = {"closed", "reverse_cost", "turns", "barriers", "route", "place_names"}
KEYS_OF_FORMAT_2 |= {"shown_in_miles", "earliest", "latest", "priority", "speed", "only"}
KEYS_OF_FORMAT_2 |= {"visits", "days"}
KEYS_OF_FORMAT_2 |= {setting.name for setting in SETTINGS if setting.project_format == 2}
"""Format 2 only adds keys, so a file of format 1 needs no migration."""
KEYS_OF_FORMAT_3 = {"restricted_turns", "passes_share_demand"}
"""So does format 3."""
KEYS_OF_FORMAT_4 = {"service_time"}
KEYS_OF_FORMAT_4 |= {setting.name for setting in SETTINGS if setting.project_format == 4}
TYPE_KEYS_OF_FORMAT_4 = {*Speeds._fields, *Rates._fields}
"""So does format 4, some of them to the vehicle types."""
KEYS_OF_FORMAT_5 = {setting.name for setting in SETTINGS if setting.project_format == 5}
"""So does format 5. A street has "passes" too, and a route may have the step "break"."""
KEYS_OF_FORMAT_6 = {"stops", "demand_left", "demand_right", "demands", "capacities", "load_units"}
KEYS_OF_FORMAT_6 |= {setting.name for setting in SETTINGS if setting.project_format == 6}
"""So does format 6. A serving step may name its part, and a route may have the step "visit"."""
KEYS_OF_FORMAT_7 = {"value", "start", "available", "load", "loads", "came_by", "breaks_taken"}
KEYS_OF_FORMAT_7 |= {"done"}
KEYS_OF_FORMAT_7 |= {"kind", *(setting.name for setting in SETTINGS if setting.project_format == 7)}
"""So does format 7. A type's `came_by` is an index into the streets, and so counts from 0."""
KEYS_OF_FORMAT_8 = {setting.name for setting in SETTINGS if setting.project_format == 8}
"""So does format 8. A type has "fuel_per_km" too."""
PARAMS = {"method": str, "ps": int, "pm": float, "pr": float, "ni": int, "nr": int}
SEARCH = {**PARAMS, "seed": int, "time_limit": (float, NoneType), "threads": (int, NoneType)}
SEARCH |= {"style": (str, NoneType)}
ROUTE_MARKS = {"name": str, "number": int, "locked": bool, "day": str}
"""What a route has beside its drive. These and the style came with format 2."""
_ROUTE = {"depot": str, "vehicle": str, **ROUTE_MARKS, "steps": [[(str, int)]]}
_SCENARIO = {
    "name": str,
    **dict.fromkeys(("add_depots", "add_sites"), [_CANDIDATE]),  # noqa: RUF024
    **dict.fromkeys(("close_depots", "close_sites"), [str]),  # noqa: RUF024
    "share_vehicles": bool,
    "open": int,
    "vehicles": [{"vehicles": int, "depot": str, "type": str}],
    "capacities": {str: (float, NoneType)},
    "fleet": _FLEET,
    "units": {str: str},
    "positions": {str: _POINT},
}
"""The scenarios and the year came with format 8."""
PROJECT = {
    "app": str,
    "format": int,
    "network": _NETWORK,
    "settings": SEARCH,
    "plan": ({"routes": [_ROUTE]}, NoneType),
    "scenarios": [_SCENARIO],
    "year": {"runs": float, "yard_days": float},
}
_LONG = 20


def typed(value: Any, kind: Any, where: str) -> Any:
    """Check a value against its place in the format, and turn its lists into tuples."""
    if isinstance(kind, tuple):
        return typed(value, type(value) if type(value) in kind[1:] else kind[0], where)
    if kind is _POINT:
        return _point(value, where)
    if kind is float:
        return _number(value, where)
    expected: Any = kind if isinstance(kind, type) else type(kind)
    if not isinstance(value, expected) or (expected is int and isinstance(value, bool)):
        raise damaged(where, f"cannot be {quoted(value)}")
    if isinstance(kind, list):
        if len(value) > _LONG and _are_all(value, kind[0]):
            return tuple(map(tuple, value) if isinstance(kind[0], list) else value)
        return tuple(typed(item, kind[0], f"{where}[{i}]") for i, item in enumerate(value))
    if not isinstance(kind, dict):
        return value
    if str not in kind and (unknown := value.keys() - kind.keys()):
        raise damaged(where, f"has the unknown key {quoted(min(unknown))}")
    return {
        key: typed(item, kind.get(str) or kind[key], f"{where}.{key[:40]}")
        for key, item in value.items()
    }


def _are_all(values: list[Any], kind: Any) -> bool:
    """A quick look at a long list. If it fails, each item is looked at, to name the wrong one."""
    kinds, found = kind if isinstance(kind, tuple) else (kind,), set(map(type, values))
    if isinstance(kind, list):
        is_flat = found == {list} and not isinstance(kind[0], list)
        return is_flat and _are_all(list(chain.from_iterable(values)), kind[0])
    if float not in kinds:
        return all(one in kinds for one in found)
    numbers = (value for value in values if type(value) in (int, float))
    return found <= {int, *kinds} and all(abs(number) < 1e100 for number in numbers)


def _number(value: Any, where: str) -> float:
    if type(value) not in (int, float) or not abs(value) < 1e100:
        raise damaged(where, f"should be a number, not {quoted(value)}")
    return value


def _point(value: Any, where: str) -> Point:
    if type(value) is not list or len(value) != 2:
        raise damaged(where, "should be a pair of numbers")
    return _number(value[0], where), _number(value[1], where)


def require_keys(value: dict[str, Any], where: str, *keys: str) -> None:
    for key in keys:
        if key not in value:
            raise damaged(where, f'lacks "{key}"')


def damaged(where: str, flaw: str) -> InputError:
    return InputError(
        f"The project is damaged: {where} {flaw}. Repair it, or open an earlier copy."
    )
