"""Which records are streets at all, and which way OpenStreetMap's tags let traffic run."""

from collections.abc import Collection, Sequence

from hgap.io.attributes import osm_tags
from hgap.io.attributes.allowances import flag_text
from hgap.io.attributes.direction_codes import Way
from hgap.io.attributes.osm_tags import Tags
from hgap.io.attributes.records import Records
from hgap.model import InputError
from hgap.text.phrases import count_text

OSM_ONE_WAY = {"", "yes", "true", "1", "no", "false", "0", "-1", "reverse"}
OSM_ONE_WAY |= {"reversible", "alternating"}


def open_records(
    tags: Sequence[Tags],
    wanted: Sequence[bool] | None,
    on_foot: bool,
    lacking: Collection[str],
    notes: list[str],
) -> list[int]:
    """The indexes of the records that may be used.

    `wanted` is what a column of the user's own requires. If that takes in footways, the file is
    a network that someone has settled, and is taken as it is. `lacking` are the words of `--allow`
    that would admit more.
    """
    is_open = list(map(osm_tags.is_walkable if on_foot else osm_tags.is_drivable, tags))
    who = "people on foot" if on_foot else "motor traffic"
    offer = (
        f" A service vehicle may be let into some ({flag_text(lacking)} on the command line)."
        if lacking
        else ""
    )
    if wanted and (shut := sum(w and not o for w, o in zip(wanted, is_open, strict=True))):
        notes.append(
            f"The file asks to serve {count_text(shut, 'way')} that OpenStreetMap's tags close "
            f"to {who}, so all its ways were kept. Check that they can be used."
        )
        return [index for index, way in enumerate(tags) if way.get("highway") or wanted[index]]
    if not any(is_open):
        raise InputError(
            "The map has no way that is open to people on foot. Take a larger area."
            if on_foot
            else "The map has no road that a vehicle may drive. Take a larger area, or plan on "
            "foot (--on-foot on the command line)." + offer
        )
    # These come last, so that the other streets' numbers do not depend on them.
    for_goods = [i for i, way in enumerate(tags) if not on_foot and osm_tags.opened_for_goods(way)]
    others = sum(not way.get("highway") for way in tags)
    if ways := is_open.count(False) - others - len(for_goods):
        such_as = "motorways" if on_foot else "paths, tracks"
        notes.append(
            f"Left out {count_text(ways, 'way')} not open to {who}, such as {such_as}, "
            f"driveways and private roads.{offer}"
        )
    if others:
        notes.append(
            f"Left out {count_text(others, 'line')} with no highway tag, such as railways, "
            "rivers and power lines."
        )
    kept = [index for index, is_kept in enumerate(is_open) if is_kept] + for_goods
    return sorted(kept, key=lambda index: osm_tags.ALLOWED_AS in tags[index])


def with_signs(tags: Sequence[Tags]) -> tuple[list[Tags], list[dict[str, str]]]:
    """The tags that give each way's direction, and the signs that its general tags amount to."""
    opened = list(map(osm_tags.opened_for_goods, tags))
    signs = [
        {"motorcar": "no"} if for_goods else osm_tags.general_signs(way_tags)
        for way_tags, for_goods in zip(tags, opened, strict=True)
    ]
    for way_tags, way_signs in zip(tags, signs, strict=True):
        if mark := way_tags.get(osm_tags.ALLOWED_AS):
            way_signs[osm_tags.ALLOWED_AS] = mark
    return [for_goods or way_tags for way_tags, for_goods in zip(tags, opened, strict=True)], signs


def tagged_ways(records: Records, tags: Sequence[Tags], trusts_no: bool) -> list[Way]:
    """Each record's direction by its tags.

    OSMnx writes oneway=False where nothing is tagged, even on a motorway, and lists such a way in
    both directions. Its `reversed` tells which of the two runs along the way.
    """
    ways = []
    for row, way_tags in zip(records.rows, tags, strict=True):
        turned = {"yes": -1, "true": -1, "no": 1, "false": 1}.get(row.get("reversed", "").lower())
        if is_listed_twice(way_tags) and turned and not trusts_no:
            unsaid = {key: value for key, value in way_tags.items() if key != "oneway"}
            ways.append(Way(turned * osm_tags.direction(unsaid)))
        else:
            ways.append(Way(osm_tags.direction(way_tags)))
    return ways


def is_listed_twice(tags: Tags) -> bool:
    """Whether a list of arcs would hold this way in both directions."""
    return tags.get("oneway") in ("no", "false", "0")
