"""What to tell a user about a street table, where it may not mean what was read."""

import re
from collections.abc import Iterator, Sequence

from hgap.io.meaning.records import Records
from hgap.io.meaning.roads import Roads
from hgap.io.quoting import quoted
from hgap.io.tables.cells import Column, holds_flags
from hgap.io.tables.numerals import readings
from hgap.io.tables.table import Table
from hgap.model.wording import list_some

_NO_JUNCTION = {"deadend", "culdesac", "endofroad", "endofstreet"}


def column_notes(records: Records, roads: Roads) -> Iterator[str]:
    """Which columns play no part, and what they might be for."""
    roles = roads.roles
    spare = [records[h] for h in records.headers if h not in roads.used and any(records[h].cells)]
    if "demand" not in roles:
        amounts = next(filter(_holds_amounts, spare), None)
        yield (
            "There is no demand column, so a street's demand is its cost, and the capacity is the "
            f"length that a vehicle can serve.{_offer(amounts, 'is the demand', 'demand')}"
        )
    if spare:
        flags = next((c for c in spare if "required" not in roles and holds_flags(c.cells)), None)
        yield (
            f"Not used in planning: {list_some([quoted(column.header) for column in spare])}."
            + _offer(flags, "says what to serve", "required")
        )


def id_notes(table: Table, ids: Sequence[Sequence[str]]) -> Iterator[str]:
    """Ids that may be meant as one junction, and ids that may stand for several."""
    junctions: dict[str, str] = {}
    for place, *ends in zip(table.places, *ids, strict=True):
        for end in ends:
            junctions.setdefault(end, place)
    spellings: dict[str, str] = {}
    for junction in junctions:
        if (other := spellings.setdefault(_bare(junction), junction)) != junction:
            yield (
                f"Ids that differ only in case, spaces or apostrophes are different junctions, as "
                f"{quoted(other)} in {junctions[other]} and {quoted(junction)} in "
                f"{junctions[junction]} are."
            )
            break
    if dated := next((j for j in junctions if j.endswith(" 00:00:00")), None):
        yield (
            f"The id {quoted(dated)} in {junctions[dated]} is a date, which a spreadsheet may have "
            "made of an id such as 1-2. Format the column as text, and type it again."
        )
    names = set(table["name"].cells) if "name" in table else set()
    crossing = [junction for junction in junctions if junction in names and " " in junction]
    unplaced = [junction for junction in junctions if _bare(junction) in _NO_JUNCTION]
    if doubtful := unplaced or crossing[1:]:
        yield (
            f"Every {quoted(doubtful[0])} is taken as one and the same junction. If from and to "
            "name cross streets, give each junction an id of its own."
        )


def _bare(text: str) -> str:
    return re.sub(r"[\s'’`_]|(?<=\d),(?=\d{3}$)|(?<=[^\W\d])-(?=[^\W\d])", "", text.casefold())


def _holds_amounts(column: Column) -> bool:
    """Such as "Salt (kg)", but not "Road ID" or "Priority"."""
    numbers = all(map(readings, filter(None, column.cells[:100])))
    return numbers and not re.search(r"(?i)(id|no|number|usrn|priority|class)\W*$", column.header)


def _offer(column: Column | None, meaning: str, role: str) -> str:
    if column is None:
        return ""
    return (
        f" If {quoted(column.header)} {meaning}, choose it under Import options "
        f"(--column {role}=… on the command line)."
    )
