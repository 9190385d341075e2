"""What a service vehicle may use though a car may not, by OpenStreetMap's tags.

Whatever is allowed is open "except for access", and so no short cut.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from hgap.io.attributes import osm_tags
from hgap.io.attributes.osm_tags import ALLOWED_AS, VEHICLE_KEYS, Tags, values_of
from hgap.io.quoting import quoted
from hgap.model import InputError, Point, Street
from hgap.model.roads.signs import ADMITTED
from hgap.text.phrases import count_text, either

PEDESTRIAN, BOLLARDS, PRIVATE, SERVICE = "pedestrian", "removable-bollards", "private", "service"
ALLOWANCES = {
    PEDESTRIAN: "pedestrian streets",
    BOLLARDS: "removable bollards",
    PRIVATE: "private roads and their gates",
    SERVICE: "driveways and parking aisles",
}
"""Each word of `--allow`, and what it admits."""
NAMING_COLUMNS = (ALLOWED_AS, "highway", "service", "name")
"""A condition on one of these may ask for a street that is only allowed."""

_SERVICE_WAYS = {"driveway", "parking", "parking_aisle", "drive-through"}
_MOVING = {"removable", "rising", "foldable", "folding", "retractable", "automatic"}
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "chain"}


class LeftOut(NamedTuple):
    """A way or a barrier that the user did not allow, but could."""

    words: frozenset[str]
    label: str
    line: Sequence[Point] = ()
    """Of a way."""
    junction: str = ""
    """Of a barrier."""


def allowances(given: str | Iterable[str] | None) -> tuple[str, ...]:
    """The words in "pedestrian,removable-bollards", or in several such texts."""
    texts = [given] if isinstance(given, str) else given or ()
    typed = [word.strip() for text in texts for word in str(text).split(",")]
    words = {"-".join(word.casefold().replace("_", " ").split()): word for word in typed if word}
    for word, text in words.items():
        if word not in (*ALLOWANCES, "none"):
            raise InputError(
                f"{quoted(text)} is nothing that can be allowed (--allow). Choose among "
                f"{either([*ALLOWANCES], 'and')}."
            )
    return tuple(word for word in ALLOWANCES if word in words)


def flag_text(words: Collection[str]) -> str:
    return f"--allow {','.join(word for word in ALLOWANCES if word in words)}"


def words_for_way(tags: Tags) -> frozenset[str]:
    """All that it takes to admit a way. Nothing, if it is open already or stays shut."""
    highways, services = values_of(tags, "highway"), values_of(tags, "service")
    if not highways <= osm_tags.HIGHWAYS | {PEDESTRIAN} or osm_tags.is_drivable(tags):
        return frozenset()
    words = {SERVICE} if services & _SERVICE_WAYS else set()
    words |= {PRIVATE} if PRIVATE in services else set()
    if PEDESTRIAN in highways:
        # Its tags for vehicles only repeat what a pedestrian street is.
        is_admitted = values_of(tags, *VEHICLE_KEYS[:-1]) & ADMITTED
        words |= set() if is_admitted else {PEDESTRIAN}
        keys: Sequence[str] = (*VEHICLE_KEYS,) if is_admitted else ("foot", "access")
    else:
        keys = VEHICLE_KEYS
    if PRIVATE in values_of(tags, *keys):
        words.add(PRIVATE)
    elif osm_tags.shuts(tags, *keys):
        return frozenset()
    return frozenset(words if osm_tags.is_drivable(opened(tags)) else ())


def words_for_barrier(tags: Tags, *, is_on_private_road: bool) -> frozenset[str]:
    """The same, for a node that stops cars."""
    kinds, access = values_of(tags, "barrier"), values_of(tags, *VEHICLE_KEYS)
    if kinds == {"bollard"} and values_of(tags, "bollard") & _MOVING:
        return frozenset([BOLLARDS])
    is_private = PRIVATE in access or (is_on_private_road and not access)
    is_a_gate = kinds <= _GATES and "yes" not in values_of(tags, "locked")
    return frozenset([PRIVATE] if is_a_gate and is_private else [])


def opened(tags: Tags) -> dict[str, str]:
    """The tags of a way or a barrier, as if vehicles with work there might pass."""
    kept = {key: value for key, value in tags.items() if key not in VEHICLE_KEYS}
    if values_of(tags, "service") <= {*_SERVICE_WAYS, PRIVATE, "alley"}:
        kept.pop("service", None)
    return kept | {"vehicle": "destination"}


def with_allowed(
    tags: Sequence[Tags], allow: Collection[str]
) -> tuple[list[Tags], dict[int, frozenset[str]]]:
    """Each way's tags, with those that are allowed opened and marked. Also what the others need.

    A file that was exported from such a network has the mark, and needs no flag.
    """
    ways, lacking = list(tags), {}
    for index, way in enumerate(tags):
        if not (words := words_for_way(way)):
            continue
        if words <= {*allow, *values_of(way, ALLOWED_AS)}:
            is_for_goods = osm_tags.opened_for_goods(way) is not None
            ways[index] = opened(way) | (
                {} if is_for_goods else {ALLOWED_AS: ";".join(sorted(words))}
            )
        elif not osm_tags.opened_for_goods(way):
            lacking[index] = words
    return ways, lacking


def is_only_allowed(street: Street) -> bool:
    """Whether it is in the network only by `--allow`, and so is served only if it is asked for."""
    return ALLOWED_AS in street.attributes


def allowed_note(tags: Iterable[Tags], *, file_says_what_to_serve: bool) -> list[str]:
    marks = [values_of(way, ALLOWED_AS) for way in tags if ALLOWED_AS in way]
    if not marks:
        return []
    served = (
        "."
        if file_says_what_to_serve
        else ", and is served only if it has stops, is on a list, or is chosen by its name or its "
        "highway tag."
    )
    return [
        f"Allowed {count_text(len(marks), 'way')} that a car may not use "
        f"({flag_text(set().union(*marks))}). Each is no short cut{served}"
    ]


def left_out_ways(
    lacking: Mapping[int, frozenset[str]],
    rows: Sequence[Mapping[str, str]],
    places: Sequence[str],
    lines: Mapping[int, Sequence[Point]],
) -> list[LeftOut]:
    """`lines` has the points of each record that is `lacking` some words."""
    named = {i: rows[i].get("name") for i in lacking}
    return [
        LeftOut(words, f"{named[i]} ({places[i]})" if named[i] else places[i], lines[i])
        for i, words in lacking.items()
        if len(lines[i]) > 1
    ]
