"""OpenStreetMap's tags in the columns of a layer, a table or a graph that was made from it."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from hgap.io.attributes import osm_tags
from hgap.io.attributes.direction_codes import code_of
from hgap.io.attributes.records import Records, headers_of

_PAIR = re.compile(r'"((?:[^"\\]|\\.)*+)"\s*=>\s*"((?:[^"\\]|\\.)*+)"')
_IDS = ("@id", "osm_id", "osmid", "osm_way_id", "full_id")
_OTHER_LINES = ("railway", "waterway", "power", "barrier", "aerialway", "man_made", "boundary")
# A shapefile cuts headers at ten letters, and many programs allow no colon in one.
_KEYS_BY_VARIANT = {
    spelling: key
    for key in osm_tags.KEYS
    for spelling in (key, key.replace(":", "_"), key.replace(":", "."))
} | {"motor_vehi": "motor_vehicle", "motor_veh": "motor_vehicle", "fclass": "highway"}
_ONE_WAY = {"f": "yes", "t": "-1", "b": "no"}
"""Geofabrik's shapefiles."""


def with_packed_tags(records: Records) -> Records:
    """GDAL packs the tags that have no column into one, as "oneway"=>"yes","lanes"=>"2"."""
    packed = next((h for h in records.headers if h.lower() in ("other_tags", "all_tags")), None)
    if packed is None:
        return records
    rows = [
        {key: re.sub(r"\\(.)", r"\1", value) for key, value in _PAIR.findall(row.get(packed, ""))}
        | {header: cell for header, cell in row.items() if cell and header != packed}
        for row in records.rows
    ]
    unpacked = [header for header in records.headers if header != packed]
    return replace(records, rows=rows, headers=headers_of([dict.fromkeys(unpacked, ""), *rows]))


def tags_of(records: Records) -> list[Mapping[str, str]] | None:
    """Each record's tags, or None if the records do not come from OpenStreetMap."""
    if records.origin == "osm":
        return list(records.rows)
    if records.origin == "settled":
        return None
    keys = {
        header: _KEYS_BY_VARIANT[header.lower()]
        for header in records.headers
        if header.lower() in _KEYS_BY_VARIANT
    }
    lowered = {header.lower() for header in records.headers}
    highway = next((header for header, key in keys.items() if key == "highway"), "")
    counts = Counter(filter(None, records[highway].cells))
    known = sum(n for value, n in counts.items() if _is_highway(value))
    is_marked = has_osm_ids(records) or not lowered.isdisjoint(_OTHER_LINES)
    # A council's own "highway" column may say primary and secondary too, and a blank is a street.
    if not (known and is_marked) and (known < 0.9 * len(records) or not _is_lower(counts)):
        return None
    is_geofabrik = highway.lower() == "fclass"
    return [_tags(row, keys, is_geofabrik) for row in records.rows]


def has_osm_ids(records: Records) -> bool:
    return any(header.lower() in _IDS for header in records.headers)


def _is_highway(value: str) -> bool:
    return value.lower().split(" / ")[0].partition("_grade")[0] in osm_tags.KNOWN_HIGHWAYS


def _is_lower(values: Mapping[str, int]) -> bool:
    return all(value == value.lower() for value in values)


def _tags(row: Mapping[str, str], keys: Mapping[str, str], is_geofabrik: bool) -> dict[str, str]:
    tags = {key: row[header] for header, key in keys.items() if row.get(header)}
    if rule := code_of(tags.pop("oneway", "")):
        tags["oneway"] = _ONE_WAY.get(rule, rule) if is_geofabrik else rule
    if is_geofabrik and "highway" in tags:
        tags["highway"] = tags["highway"].partition("_grade")[0].replace("unknown", "road")
    return tags
