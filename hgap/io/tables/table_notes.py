"""What to tell a user about the ids in a street table, where they may not mean what was read."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from hgap.errors import InputError
from hgap.io.quoting import quoted
from hgap.io.tables.table import Table

_NO_JUNCTION = {"deadend", "culdesac", "endofroad", "endofstreet"}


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


@contextmanager
def naming_the_table(opening: str) -> Iterator[None]:
    """Put the words that a table's notes begin with before a refusal too."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{opening}{error}") from None
