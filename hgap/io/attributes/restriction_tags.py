"""What the tags of one of OpenStreetMap's turn restrictions ask of a vehicle."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hgap.io.attributes.osm_tags import VEHICLE_KEYS, Tags
from hgap.model.roads.signs import Signs

CAR = VEHICLE_KEYS[:-1]
"""The classes that a vehicle belongs to, from the most specific."""
_TIME_KEYS = {"hour_on", "hour_off", "day_on", "day_off", "date_on", "date_off", "time"}
_BY_SIZE = re.compile(r"(\w+) ?@ ?\(?((?:weight|height|width)(?:rating)? ?>=? ?[\d.]+ ?[tm]?)\)?")
_NO_BAN = {"none", "give_way", "stop"}


class Sign(NamedTuple):
    """A restriction's value, such as no_left_turn."""

    value: str
    is_conditional: bool
    """It holds at some times, and is kept at all."""
    sizes: str = ""
    """The vehicles that it is for, such as "weight>7.5". Empty is all."""


def signs_by_class(tags: Tags) -> dict[str, Sign | None]:
    """What holds for a car, a van and a lorry. A ban on the smaller holds for the larger too."""
    van = sign_for(tags, ("goods", *CAR))
    is_exempt = "restriction:hgv" in tags or re.search(r"\bhgv\b", tags.get("except", "").lower())
    lorry = sign_for(tags, ("hgv", *CAR[1:])) or (None if is_exempt else van)
    return {"motorcar": sign_for(tags), "goods": van, "hgv": lorry}


def as_access(by_class: Mapping[str, Sign | None], value: str) -> Signs:
    """Who may not make the turn of this value, as a street's tags would say it. () is all."""
    tags = {}
    for name, sign in by_class.items():
        holds = sign is not None and sign.value == value
        tags[name] = "no" if sign and holds and not sign.sizes else "yes"
        if sign and holds and sign.sizes:
            tags[f"{name}:conditional"] = f"no @ ({sign.sizes})"
    return tuple(tags.items()) if "yes" in tags.values() else ()


def sign_for(tags: Tags, classes: Sequence[str] = CAR) -> Sign | None:
    """What holds for a vehicle, if anything does. The value is empty where none is tagged."""
    typed_class = tags.get("type", "").partition(":")[2]
    excepted = set(re.findall(r"\w+", tags.get("except", "").lower()))
    is_conditional = not _TIME_KEYS.isdisjoint(tags) or "except:conditional" in tags
    for name in (*classes, ""):
        if name in excepted:
            return None
        key = f"restriction:{name}".rstrip(":")
        if not name and typed_class not in ("", "conditional", *classes):
            return None
        always = re.findall(r"\w+", tags.get(key, "").lower().partition("@")[0])
        at_times = re.findall(r"(?<!\w)(\w++)\s*+@", tags.get(f"{key}:conditional", "").lower())
        by_size = _BY_SIZE.fullmatch(tags.get(f"{key}:conditional", "").lower().strip())
        if by_size and _is_ban(by_size[1]) and not any(map(_is_ban, always)):
            return Sign(by_size[1], is_conditional, by_size[2].strip())
        is_conditional |= bool(at_times) or "@" in tags.get(key, "")
        if bans := [value for value in (*always, *at_times) if _is_ban(value)]:
            return Sign(bans[0], is_conditional)
        if always:
            return None
    return None if any(key.startswith("restriction:") for key in tags) else Sign("", False)


def _is_ban(value: str) -> bool:
    return value not in _NO_BAN and not value.endswith("_on_red")
