"""What OpenStreetMap's tags say about driving on a way."""

from collections.abc import Mapping

CREDIT = "© OpenStreetMap contributors (ODbL)"

_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
HIGHWAYS = frozenset(
    {*_MAIN_ROADS, *(f"{road}_link" for road in _MAIN_ROADS)}
    | {"unclassified", "residential", "living_street", "road", "service"}
)
_NOT_STREETS = {
    "driveway",
    "parking",
    "parking_aisle",
    "drive-through",
    "emergency_access",
    "private",
    "slipway",
}
# From the most specific to the most general: the first that a way has decides.
_ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
_ONE_WAY_KEYS = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
_CLOSED = {"no", "private", "agricultural", "forestry", "emergency", "military", "psv", "bus"}
ATTRIBUTES = ("highway", "service", "ref", "junction", "maxspeed", "lanes", "surface")
KEYS = (*ATTRIBUTES, *_ACCESS_KEYS, *_ONE_WAY_KEYS, "name", "area")
"""Every key that is read."""


def is_drivable(tags: Mapping[str, str]) -> bool:
    """Whether the way is a street that is open to motor vehicles."""
    if tags.get("highway") not in HIGHWAYS or tags.get("area") == "yes":
        return False
    access = {value.strip() for value in _first(tags, _ACCESS_KEYS).split(";")}
    return tags.get("service") not in _NOT_STREETS and not access <= _CLOSED


def direction(tags: Mapping[str, str]) -> int:
    """1 if the way is one-way along its nodes, -1 if against them, and 0 if it is two-way."""
    value = _first(tags, _ONE_WAY_KEYS)
    if value in ("yes", "true", "1"):
        return 1
    if value in ("-1", "reverse"):
        return -1
    implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    return int(implied and not value)


def _first(tags: Mapping[str, str], keys: tuple[str, ...]) -> str:
    return next((tags[key].lower() for key in keys if key in tags), "")
