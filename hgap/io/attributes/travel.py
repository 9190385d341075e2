"""Which ways each road may be driven, and at what cost."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from hgap.io.attributes import access, osm_tags
from hgap.io.attributes.amounts import (
    read_amounts,
    read_each_way,
)
from hgap.io.attributes.columns import (
    fitting_headers,
)
from hgap.io.attributes.direction_codes import Way
from hgap.io.attributes.directions import Directions, DirectionsNeeded, read_directions
from hgap.io.attributes.osm_tags import Tags
from hgap.io.attributes.records import Fields, Records
from hgap.io.options import ReadOptions
from hgap.io.quoting import quoted
from hgap.text.phrases import count_text, list_some


def read_travel(
    records: Records,
    tags: Sequence[Tags] | None,
    roles: dict[str, str],
    options: ReadOptions,
    notes: list[str],
) -> Fields:
    """The fields of `Road` that say so. Adds the column of directions to `roles`."""
    said = _directions(records, tags, roles, options, notes)
    if said.header:
        roles["one_way"] = said.header
    ways, fields = list(said.ways), dict[str, Sequence[Any]]()
    if "reverse_cost" in roles:
        fields = _costs_each_way(records, roles, ways, notes)
    elif "cost" in roles:
        fields["cost"] = read_amounts(records, roles["cost"], needed=True)
    if options.on_foot:
        ways = [way if way == Way.CLOSED else Way.BOTH for way in ways]
    elif records.origin == "layer":
        notes += _doubts(ways, said.header, is_said=tags is not None or "reverse_cost" in roles)
    if shut := sum(way > Way.ONE_WAY for way in ways):
        notes.append(f"The file closes {count_text(shut, 'street')} to traffic in both directions.")
    cells = records[said.header].cells
    listed_twice = (
        map(access.is_listed_twice, tags)
        if tags is not None and said.header.lower() == "oneway"
        else (bool(cell) and way == Way.BOTH for cell, way in zip(cells, said.ways, strict=True))
    )
    return fields | {
        "direction": [int(way) if way < Way.ONE_WAY else int(way == Way.ONE_WAY) for way in ways],
        "closed": [way > Way.ONE_WAY for way in ways],
        "listed_twice": list(listed_twice),
    }


def _directions(
    records: Records,
    tags: Sequence[Tags] | None,
    roles: Mapping[str, str],
    options: ReadOptions,
    notes: list[str],
) -> Directions:
    unsaid = Directions([Way.BOTH] * len(records))
    if options.columns.get("one_way") == "" and options.one_way_codes is None:
        return unsaid
    spare = records.spare(roles)
    tag_header = next((header for header in spare if header.lower() == "oneway"), "")
    is_asked = "one_way" in roles or options.one_way_codes is not None
    if tags is not None and not is_asked and (tag_header or records.origin == "osm"):
        rules = [way.get("oneway", "") for way in tags]
        odd = [p for p, r in zip(records.places, rules, strict=True) if r not in access.OSM_ONE_WAY]
        if records.origin == "osm" or 100 * len(odd) <= len(tags):
            if odd:
                notes.append(f"The oneway tag of {list_some(odd)} is not known, and is not used.")
            return Directions(access.tagged_ways(records, tags, "required" in roles), tag_header)
    try:
        said = read_directions(records, roles.get("one_way"), spare, options.one_way_codes, notes)
    except DirectionsNeeded:
        if not options.on_foot:
            raise
        return unsaid
    # A roundabout's one-way rule, and a motorway's, goes without saying in OpenStreetMap.
    implied = tags or [{"junction": row.get("junction", "")} for row in records.rows]
    ways = [
        way if way or cell else Way(osm_tags.direction(way_tags))
        for way, cell, way_tags in zip(said.ways, records[said.header].cells, implied, strict=True)
    ]
    return Directions(ways, said.header)


def _costs_each_way(
    records: Records, roles: Mapping[str, str], ways: list[Way], notes: list[str]
) -> Fields:
    """A cost may close its direction. Changes `ways` to match."""
    header = roles.get("cost") or next(
        iter(fitting_headers(records.headers, ["cost", "ftcost"])), ""
    )
    costs, backs = read_each_way(records, header, roles["reverse_cost"], notes)
    fields: dict[str, list[float | None]] = {"cost": [], "reverse_cost": []}
    for index, (cost, back) in enumerate(zip(costs, backs, strict=True)):
        back = cost if back is None else back
        along = (cost or 0) >= 0 and ways[index] in (Way.BOTH, Way.ALONG, Way.ONE_WAY)
        against = (back or 0) >= 0 and ways[index] in (Way.BOTH, Way.AGAINST)
        if ways[index] <= Way.ONE_WAY:
            ways[index] = Way(along - against) if along or against else Way.CLOSED
        forward_cost = back if against and not along else cost
        fields["cost"].append(forward_cost and max(forward_cost, 0))
        fields["reverse_cost"].append(back if along and against and back != cost else None)
    if "cost" in roles:
        return dict(fields)
    if any(back is not None for back in fields["reverse_cost"]) and header:
        notes.append(
            f"Only the signs of {quoted(header)} and {quoted(roles['reverse_cost'])} were used. "
            f"To plan with their numbers, choose {quoted(header)} as the cost."
        )
    return {}


def _doubts(ways: Sequence[Way], header: str, is_said: bool) -> Iterator[str]:
    """What a layer leaves open. A line may have been drawn in either direction."""
    if not header and not is_said and not any(ways):
        yield (
            "No column gives one-way rules, so every street is taken as two-way, even a slip "
            "road or one side of a motorway. Mark those before anyone drives the routes."
        )
    if (count := ways.count(Way.ONE_WAY)) and Way.AGAINST not in ways:
        yield (
            f"The column {quoted(header)} makes {count_text(count, 'street')} one-way, but does "
            "not say which way. They run as their lines were drawn: check the arrows on the map."
        )
