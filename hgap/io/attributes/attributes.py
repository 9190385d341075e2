"""The cells that stay with a street though they have no role, such as its signs."""

from collections.abc import Iterator, Mapping, Sequence

from hgap.io.attributes import osm_tags
from hgap.io.attributes.columns import LIMIT_ROLES, bare, header_words, match_columns
from hgap.io.attributes.records import Records
from hgap.model.roads.posted_limits import sign_key
from hgap.model.roads.signs import is_sign, turned_signs

_LABELS = ("priority", "speed", "visits", "days", "route", "passes", "value")
"""Streets are chosen by these, and a label may say more than its number."""


def with_chosen_limits(records: Records, chosen: Mapping[str, str]) -> Records:
    """A column that is chosen for a limit takes its name, and the place of others of its kind."""
    names: dict[str, str] = {}
    for role in chosen.keys() & set(LIMIT_ROLES):
        keys = ((header, sign_key(header)) for header in records.headers)
        kind = role.removeprefix("max")
        names |= {h: "" for h, key in keys if key and key.kind == kind and key.is_general}
    for role, header in match_columns(
        records.headers, chosen, dict.fromkeys(LIMIT_ROLES, ())
    ).items():
        key = sign_key(f"{role} {' '.join(header_words(header.replace('km/h', 'kmh'))[-1:])}")
        names[header] = f"{role} ({key.unit})" if key and key.unit else role
    return records.renamed(names)


def kept_cells(
    records: Records, roles: Mapping[str, str], keep: Sequence[str]
) -> Iterator[dict[str, str]]:
    """Of a map of OpenStreetMap, only the tags that planning can use, and those in `keep`."""
    wanted = {bare(header) for header in keep}
    if records.origin == "osm":
        signs = (h for h in records.headers if is_sign(h) and not h.startswith("motorcar"))
        kept = {*osm_tags.ATTRIBUTES, *signs, "maxspeed (mph)"}
    else:
        kept = set(records.headers) - set(roles.values())
    kept |= {header for header in records.headers if bare(header) in wanted}
    kept |= {roles[role] for role in _LABELS if role in roles}
    for row in records.rows:
        yield {header: cell for header, cell in row.items() if cell and header in kept}


def as_driven(attributes: Mapping[str, str], direction: int) -> dict[str, str]:
    """Signs speak of the record's line, and a street may run against that."""
    is_reversed = attributes.get("reversed", "").casefold() in ("yes", "true")
    return dict(turned_signs(attributes) if (direction < 0) != is_reversed else attributes)


def on_foot(attributes: Mapping[str, str]) -> dict[str, str]:
    """Without the signs for general traffic."""
    return {key: cell for key, cell in attributes.items() if "motorcar" not in key.split(":")}
