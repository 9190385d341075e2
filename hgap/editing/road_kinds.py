"""What a street's attributes say of the kind of road, and so of whether stops lie along it."""

import re
from collections.abc import Mapping
from functools import lru_cache

from hgap.text.headers import bare

CLASS_HEADER = re.compile(
    r"(road|rd|street|st|func|functional|feature|feat|segment|seg|link|lifecycle|public)?"
    r"(class|classe|classification|category|type|codedesc|status)(desc|name)?"
    r"|nature|layer|feature0\d|formofway|tyyppi|cfcc"
)
MOTORWAY = re.compile(r"(motorway|freeway|interstate|expressway|autoroute)s?(ramp|link)?")
_NOT_SO = {"", "no", "n", "f", "false", "0", "none", "building_passage"}


def has_no_kerb(attributes: Mapping[str, str]) -> bool:
    """Nothing is put out for collection in a tunnel or on a motorway."""
    depths = [cell for key, cell in attributes.items() if "zlev" in key.casefold()]
    is_below = len(depths) > 1 and all(cell.startswith("-") for cell in depths)
    is_below = is_below or attributes.get("location") == "underground"
    return (
        is_below
        or _is(attributes, "tunnel")
        or _is(attributes, "expressway")
        or is_motorway(attributes)
    )


def is_unlikely(attributes: Mapping[str, str]) -> bool:
    """A bridge, or a road under cover, may pass a stop on another level."""
    return _is(attributes, "bridge") or _is(attributes, "covered")


def is_motorway(attributes: Mapping[str, str]) -> bool:
    """Whether OpenStreetMap's tags, or a layer's own classes, make it a motorway."""
    cells = (cell for header, cell in attributes.items() if _is_class(header))
    return is_tagged_motorway(attributes) or any(map(_names_a_motorway, cells))


@lru_cache(1024)
def _is_class(header: str) -> bool:
    return bool(CLASS_HEADER.fullmatch(bare(header))) or header.casefold() in (
        "fclass",
        "highway",
        "mtfcc",
    )


@lru_cache(1024)
def _names_a_motorway(cell: str) -> bool:
    """S1100 is the US Census's code for a road with limited access."""
    return cell == "S1100" or bool(MOTORWAY.fullmatch(bare(cell)))


def is_tagged_motorway(tags: Mapping[str, str]) -> bool:
    """Whether OpenStreetMap's tags admit only motor vehicles."""
    is_fast = tag_values(tags.get("highway", "")) & {"motorway", "motorway_link"}
    return bool(is_fast) or "yes" in tag_values(tags.get("motorroad", ""))


def tag_values(text: str) -> set[str]:
    """OSMnx gives several for ways that it merged."""
    text = text.strip().lower()
    return {value.strip() for value in text.replace(" / ", ";").split(";")} if text else set()


def _is(attributes: Mapping[str, str], kind: str) -> bool:
    """Whether a flag or a class says so. OSMnx merges ways, so that may hold only in part."""
    return any(
        cell.casefold() == kind
        or (key.casefold() == kind and _NOT_SO.isdisjoint(cell.casefold().split(" / ")))
        for key, cell in attributes.items()
    )
