"""What OpenStreetMap's tags say about driving or walking on a way."""

from collections.abc import Mapping
from functools import cache

from hgap.editing.road_kinds import is_tagged_motorway, tag_values
from hgap.model.roads.signs import ADMITTED, FOR_ACCESS, SHUT

CREDIT = "© OpenStreetMap contributors (ODbL)"
Tags = Mapping[str, str]

_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
HIGHWAYS = frozenset(
    {*_MAIN_ROADS, *(f"{road}_link" for road in _MAIN_ROADS)}
    | {"unclassified", "residential", "living_street", "road", "service"}
)
FOOTWAYS = frozenset({"pedestrian", "footway", "path", "steps", "track"})
_FOR_OTHERS = frozenset({"cycleway", "bridleway", "busway"})
_UNUSABLE = ("construction", "proposed", "platform", "corridor", "elevator", "raceway", "escape")
KNOWN_HIGHWAYS = HIGHWAYS | FOOTWAYS | _FOR_OTHERS | {*_UNUSABLE}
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
VEHICLE_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
_ONE_WAY_KEYS = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
_SIDES = (":forward", ":backward")
ATTRIBUTES = (
    *("highway", "service", "ref", "junction", "maxspeed", "lanes", "surface", "winter_service"),
    *("hgv", "goods", "oneway:hgv", "maxweight", "maxweight:hgv", "maxweightrating"),
    *("maxaxleload", "maxheight", "maxheight:physical", "maxwidth", "maxwidth:physical"),
    *("maxlength", "tunnel", "bridge", "motorroad", "expressway", "covered", "location"),
)
"""The tags that stay with a street, beside its signs."""
ALLOWED_AS = "allowed_as"
"""Marks a street that is there only by `--allow`, with the words that admitted it."""
KEYS = (
    *(*ATTRIBUTES, *VEHICLE_KEYS, *_ONE_WAY_KEYS, "area", "smoothness", "foot", ALLOWED_AS),
    *(key + ending for key in VEHICLE_KEYS for ending in (*_SIDES, ":conditional")),
)
"""Every key that is read."""


def is_drivable(tags: Tags) -> bool:
    """Whether the way is a street that is open to motor vehicles."""
    highways = values_of(tags, "highway")
    if not _is_a_street(tags) or "impassable" in values_of(tags, "smoothness"):
        return False
    if not highways <= HIGHWAYS:
        # A footway's access=yes is about walkers.
        keys = VEHICLE_KEYS[:-1] if highways != {"track"} else VEHICLE_KEYS
        may_admit = HIGHWAYS | {"pedestrian", "track", "busway"}
        if not highways <= may_admit or not values_of(tags, *keys) & ADMITTED:
            return False
    # Which way a reversible road runs depends on the hour, so no plan can count on it.
    return "reversible" not in values_of(tags, *_ONE_WAY_KEYS) and any(_open_ways(tags))


def opened_for_goods(tags: Tags) -> Tags | None:
    """If only goods vehicles may use the way, its tags as if all might."""
    if not admits_goods(tags) or is_drivable(tags):
        return None
    return opened if is_drivable(opened := {**tags, "motorcar": "yes"}) else None


def admits_goods(tags: Tags) -> bool:
    return any(values_of(tags, key) & ADMITTED for key in ("hgv", "goods") if key in tags)


def general_signs(tags: Tags) -> dict[str, str]:
    """What the general access tags add to an open way, in the keys of `hgap.model.roads.signs`."""
    signs: dict[str, str] = {}
    if not any(key.startswith(VEHICLE_KEYS) for key in tags):
        return signs
    along, against = (_first(tags, _keys_on(side)) for side in _SIDES)
    ways = {"": along} if along == against else dict(zip(_SIDES, (along, against), strict=True))
    for side, value in ways.items():
        if (values := values_of({"": value}, "")) & FOR_ACCESS and values <= FOR_ACCESS | SHUT:
            signs[f"motorcar{side}"] = value
    for key in VEHICLE_KEYS:
        if condition := tags.get(f"{key}:conditional"):
            signs["motorcar:conditional"] = condition
        if condition or key in tags:
            break
    # What admits a car need not admit a lorry.
    others = values_of(tags, *VEHICLE_KEYS[1:])
    if "motorcar" in tags and "hgv" not in tags and others and others <= FOR_ACCESS | SHUT:
        signs["hgv"] = _first(tags, VEHICLE_KEYS[1:])
    return signs


def is_walkable(tags: Tags) -> bool:
    """Whether the way is a street or a path that is open to people on foot."""
    highways, foot = values_of(tags, "highway"), values_of(tags, "foot")
    if not _is_a_street(tags) or is_tagged_motorway(tags) or shuts(tags, "foot", "access"):
        return False
    return highways <= HIGHWAYS | FOOTWAYS | (_FOR_OTHERS if foot & ADMITTED else set())


def is_roundabout(tags: Tags) -> bool:
    return "junction" in tags and bool(values_of(tags, "junction") & {"roundabout", "circular"})


def direction(tags: Tags) -> int:
    """1 if the way is one-way along its nodes, -1 if against them, and 0 if it is two-way."""
    along, against = _open_ways(tags)
    return along - against


def shuts(tags: Tags, *keys: str) -> bool:
    """Whether the first of these access tags that is present keeps the public out."""
    merged = _first(tags, keys).split(" / ")
    return any({value.strip() for value in way.split(";")} <= SHUT for way in merged)


def values_of(tags: Tags, *keys: str) -> set[str]:
    """The values of the first key that is present."""
    return tag_values(_first(tags, keys))


def _is_a_street(tags: Tags) -> bool:
    is_area = "yes" in values_of(tags, "area")
    return (
        bool(tags.get("highway")) and not is_area and not values_of(tags, "service") & _NOT_STREETS
    )


def _open_ways(tags: Tags) -> tuple[bool, bool]:
    """Whether a vehicle may drive along the way, and against it."""
    rule = _first(tags, _ONE_WAY_KEYS)
    if not rule and (is_roundabout(tags) or values_of(tags, "highway") == {"motorway"}):
        rule = "yes"
    along, against = (not shuts(tags, *_keys_on(side)) for side in _SIDES)
    return along and rule not in ("-1", "reverse"), against and rule not in ("yes", "true", "1")


@cache
def _keys_on(side: str) -> tuple[str, ...]:
    return tuple(key + ending for key in VEHICLE_KEYS for ending in (side, ""))


def _first(tags: Tags, keys: tuple[str, ...]) -> str:
    return next((tags[key].strip().lower() for key in keys if tags.get(key)), "")
