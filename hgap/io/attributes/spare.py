"""What to tell a user about the columns of a network that have no role."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from hgap.editing.reading_notes import DEMAND_IS_COST
from hgap.io.attributes import osm_tags
from hgap.io.attributes.columns import (
    ROAD_ROLES,
    bare,
    fitting_headers,
    load_unit,
    unit_of,
    unused_note,
)
from hgap.io.attributes.demands import demand_roles
from hgap.io.attributes.house_numbers import range_columns
from hgap.io.attributes.records import Records
from hgap.io.quoting import quoted
from hgap.io.tables.cells import Column, holds_flags
from hgap.model.roads.posted_limits import sign_key
from hgap.text.numerals import readings
from hgap.text.phrases import list_some

_SAMPLE = 200
_OF_OSM = {*map(bare, osm_tags.KEYS), "fclass", "othertags", "reversed"}
_OF_A_GRAPH = {"hgapstreet", "reversed", "from", "to"}


def spare_notes(
    records: Records,
    roles: Mapping[str, str],
    used: Collection[str],
    names: Sequence[str],
    said: Sequence[str],
    is_tagged: bool,
) -> list[str]:
    """Name each column that is not `used`, unless a note that was `said` does."""
    known = {*map(bare, used), *(_OF_OSM if is_tagged else ())}
    known |= _OF_A_GRAPH if records.origin == "graph" else set()
    filled = {header for row in records.rows for header, cell in row.items() if cell}
    spare = [
        header
        for header in records.headers
        if header in filled
        and (header not in used and (bare(header) not in known or not bare(header)))
        if not any(quoted(header) in note for note in said)
    ]
    limits = [header for header in spare if sign_key(header)]
    parts = _name_parts(records, roles.get("name", ""), names, spare)
    ranges = [header for pair in range_columns(spare) for header in pair]
    lengths = fitting_headers(spare, ROAD_ROLES["cost"])[:1] if "cost" not in roles else []
    # A layer's reader says why it measures its lines instead.
    named = {*limits, *parts, *ranges, *(lengths if records.origin == "layer" else ())}
    spare = [header for header in spare if header not in named]
    notes = [f"The names were put together with {_listed(parts)}."] if parts else []
    read = {
        "limits": [h for h in limits if h.partition(" ")[0] not in osm_tags.KEYS and not is_tagged],
        "house numbers": ranges,
    }
    notes += [f"Read {what} from {_listed(headers)}." for what, headers in read.items() if headers]
    return [*notes, *_offers(records, roles, spare)]


def _name_parts(
    records: Records, header: str, names: Sequence[str], spare: Sequence[str]
) -> list[str]:
    """The columns whose cells the names have, beyond what their own column holds."""
    if not header or list(names) == list(records[header].cells):
        return []
    rows = range(0, len(records), len(records) // _SAMPLE + 1)
    added = {i: set(names[i].split()) - set(records.rows[i].get(header, "").split()) for i in rows}

    def is_part(other: str) -> bool:
        cells = [(i, cell) for i in rows if names[i] and (cell := records.rows[i].get(other))]
        return 2 * sum(cell in added[i] for i, cell in cells) > len(cells)

    return list(filter(is_part, spare))


def _offers(records: Records, roles: Mapping[str, str], spare: Sequence[str]) -> Iterator[str]:
    """A table's few columns may well be for something. A layer's many are mostly not."""
    columns = [records[header] for header in spare] if records.origin == "table" else []
    if not demand_roles(roles) and records.origin == "table":
        amounts = next(filter(_holds_amounts, columns), None)
        is_off = bool(fitting_headers(spare, ROAD_ROLES["demand"]))
        why = "No demand column is read" if is_off else "There is no demand column"
        offer = "" if is_off else _offer(amounts, "is the demand", "demand")
        yield f"{why}, {DEMAND_IS_COST}{offer}"
    flags = next((c for c in columns if "required" not in roles and holds_flags(c.cells)), None)
    yield from (n + _offer(flags, "says what to serve", "required") for n in unused_note(spare))


def _listed(headers: Sequence[str]) -> str:
    return list_some([*map(quoted, headers)], 20)


def _holds_amounts(column: Column) -> bool:
    """Such as "Salt (kg)", but not "Road ID" or "Priority"."""
    numbers = all(map(readings, filter(None, column.cells[:100])))
    is_load = load_unit(column.header) or not unit_of(column.header)
    return (
        numbers
        and bool(is_load)
        and not re.search(r"(?i)(id|no|number|usrn|priority|class)\W*$", column.header)
    )


def _offer(column: Column | None, meaning: str, role: str) -> str:
    if column is None:
        return ""
    return (
        f" If {quoted(column.header)} {meaning}, choose it under Import options "
        f"(--column {role}=… on the command line)."
    )
