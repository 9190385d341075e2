"""What the tags of one of OpenStreetMap's turn restrictions ask of a vehicle."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from hgap.io.meaning.osm_tags import VEHICLE_KEYS, Tags

CAR = VEHICLE_KEYS[:-1]
"""The classes that a vehicle belongs to, from the most specific."""
_TIME_KEYS = {"hour_on", "hour_off", "day_on", "day_off", "date_on", "date_off", "time"}
_NO_BAN = {"none", "give_way", "stop"}


class Sign(NamedTuple):
    """A restriction's value, such as no_left_turn."""

    value: str
    is_conditional: bool


def sign_for(tags: Tags, classes: Sequence[str] = CAR) -> Sign | None:
    """What holds for a vehicle, if anything does. The value is empty where none is tagged."""
    own_class = tags.get("type", "").partition(":")[2]
    excepted = set(re.findall(r"\w+", tags.get("except", "").lower()))
    is_conditional = not _TIME_KEYS.isdisjoint(tags) or "except:conditional" in tags
    for name in (*classes, ""):
        if name in excepted:
            return None
        key = f"restriction:{name}".rstrip(":")
        if not name and own_class not in ("", "conditional", *classes):
            return None
        always = re.findall(r"\w+", tags.get(key, "").lower().partition("@")[0])
        at_times = re.findall(r"(?<!\w)(\w++)\s*+@", tags.get(f"{key}:conditional", "").lower())
        is_conditional |= bool(at_times) or "@" in tags.get(key, "")
        if bans := [value for value in (*always, *at_times) if _is_ban(value)]:
            return Sign(bans[0], is_conditional)
        if always:
            return None
    return None if any(key.startswith("restriction:") for key in tags) else Sign("", False)


def _is_ban(value: str) -> bool:
    return value not in _NO_BAN and not value.endswith("_on_red")
