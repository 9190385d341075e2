"""Finding a header in a sheet, under whatever title and empty rows it has."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from hgap.io.attributes.columns import (
    Synonyms,
    chosen_among,
    match_columns,
    require_chosen,
    with_stated_units,
)
from hgap.io.quoting import quoted
from hgap.io.tables.sheets import (
    Sheet,
    filled_rows,
)
from hgap.model import InputError
from hgap.text.numerals import readings
from hgap.text.phrases import list_some

HEADER_ROWS = 50
"""A header is looked for among so many filled rows."""
LINE_TEXT = re.compile(r"(srid=\d+;)?(multi)?linestring ?z?m? ?(\(|empty)|0[01]0[0-9a-f]{60}", re.I)
"""How a line begins as WKT, or as WKB in hexadecimal."""


class Header(NamedTuple):
    """The row of a sheet that is most likely its header."""

    sheet: Sheet
    row: int
    cells: list[str]
    roles: dict[str, str]
    units_row: int = 0

    @property
    def likelihood(self) -> tuple[bool, int, bool, int]:
        filled = [cell for cell in self.cells if cell]
        known = len(self.roles) if len(self.roles) > 1 else 0
        is_header = len(filled) > 1 and not any(map(LINE_TEXT.search, filled))
        return is_header, known, not any(map(readings, filled)), len(filled)


def require_roles(
    header: Header, needed: Collection[str], example: str, chosen: Mapping[str, str]
) -> None:
    """Refuse a header that lacks a role."""
    lacking = {role: chosen[role] for role in needed if role in chosen and role not in header.roles}
    require_chosen(header.cells, lacking, needed)
    if missing := [quoted(role) for role in needed if role not in header.roles]:
        raise InputError(
            f"No column was recognised as {' or '.join(missing)}. The columns are "
            f"{list_some([quoted(cell) for cell in header.cells if cell], 12)}. "
            f"Give it a header such as {example}, or say which is which (--column ROLE=HEADER on "
            "the command line)."
        )


def header_at(
    sheet: Sheet, row: int, cells: Sequence[str], roles: Synonyms, chosen: Mapping[str, str]
) -> Header:
    """A row as a header. A choice of a column that it lacks may be meant for another file."""
    chosen = chosen_among(cells, chosen)
    named = with_stated_units(cells, chosen)
    return Header(sheet, row, named, match_columns(named, chosen, roles))


def find_headers(
    sheets: Sequence[Sheet], roles: Synonyms, chosen: Mapping[str, str] | None = None
) -> list[Header]:
    """The likeliest header of each sheet that is not empty, best first."""
    headers, refusal = [], None
    for sheet in sheets:
        candidates = []
        try:
            for number, cells in islice(filled_rows(sheet), HEADER_ROWS):
                candidates.append(header_at(sheet, number, cells, roles, chosen or {}))
        except InputError as error:
            # Under the wrong delimiter, quotation marks may well not pair up.
            refusal = refusal or error
        if candidates:
            headers.append(max(candidates, key=lambda header: header.likelihood))
    if not headers and refusal:
        raise refusal
    return sorted(headers, key=lambda header: header.likelihood, reverse=True)
