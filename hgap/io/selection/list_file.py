"""A list of streets as a town publishes it: a table, or a line of text for each street."""

import re
from collections.abc import Mapping, Sequence
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from hgap.io import files
from hgap.io.attributes.columns import load_unit, match_columns
from hgap.io.quoting import quoted
from hgap.io.selection import common_columns
from hgap.io.selection.addresses import house_number
from hgap.io.selection.asked import Asked
from hgap.io.selection.cross_streets import dead_end_side, split_limits, split_line
from hgap.io.selection.list_rules import NO_PASSES, RULE_ROLES, Rules, rules_in, with_rule_roles
from hgap.io.selection.names import Names
from hgap.io.selection.report import numbers_text
from hgap.io.tables.headers import Header
from hgap.io.tables.sheets import ROWS, Sheet, refuse_rows
from hgap.io.tables.table import Table, read_table
from hgap.model import InputError, limits

_NOUNS = (
    *("", "street", "st", "road", "rd", "crossstreet", "cross", "xstreet", "streetname", "name"),
    *("intersection", "junction", "location", "limit", "point", "desc", "description"),
)


_HOUSES = (
    "no",
    "nr",
    "num",
    "number",
    "house",
    "houseno",
    "housenumber",
    "address",
    "addr",
    "hausnr",
    "hausnummer",
)


def _end_headers(sides: str, marks: str, nouns: Sequence[str] = _NOUNS) -> list[str]:
    named = [a + b for side in sides.split() for n in nouns for a, b in ((side, n), (n, side))]
    crosses = ("crossstreet", "crossst", "crossroad", "cross", "xstreet", "xst", "limit")
    return named + [cross + mark for cross in (*crosses, "intersection") for mark in marks]


_ROLES = {
    **{role: names.split() for role, names in common_columns.ROLES.items()},
    "from": [
        *_end_headers("from start begin beginning beg starting", "1a"),
        "between",
        "von",
        "de",
    ],
    "to": [*_end_headers("to end ending finish", "2b"), "and", "bis", "nach", "à", "tot"],
    "limits": [
        *("limits", "fromto", "extent", "extents", "crossstreets", "section", "segment", "stretch"),
        *("projectlimits", "boundaries", "abschnitt", "location", "description"),
    ],
    "both_sides": ["bothsides", "*bothsides"],
    **{role: [] for role in RULE_ROLES},
}
_ROLES["from"] += [*_end_headers("from start first low von", "", _HOUSES), "low", "desde"]
_ROLES["to"] += [*_end_headers("to end last high bis", "", _HOUSES), "high", "hasta"]
_ROLES["limits"] += ["housenumbers", "numbers", "addressrange", "addresses", "range", "hausnummern"]
LAYER_ROLES = {role: _ROLES[role] for role in ("demand", "both_sides", *RULE_ROLES)}
_ROLES["street"] += ["streets", "roads", "streetnames", "roadnames", "name", "on"]
_ONE_COLUMN = {"street": [*_ROLES["street"], *_ROLES["limits"], "route", "streetlist", "list"]}
# On a sweeping list, From and To may as well be the hours or the season.
_WHEN = re.compile(
    r"[0-9]{1,2}([:.h][0-9]{2}.*|\s*[ap]\.?m\.?)|[0-9]{1,4}(?!\.0$)[-/.][0-9]{1,2}([-/.][0-9]{1,4}.*)?|"
    r"noon|midnight|([0-9]+ )?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?[ 0-9,]*",
    re.I,
)
_NUMBERS = re.compile(r"(?i)num|house|addr|range")
_DITTO = ("", '"', "''", "〃", "ditto")
_SAMPLE = 200


class Entry(NamedTuple):
    """One row of a list."""

    row: int
    street: str
    start: str = ""
    end: str = ""
    demand: float | None = None
    both_sides: bool = False
    others: tuple[tuple[str, str], ...] = ()
    """Its other cells, each with its header."""
    rules: Rules = ()

    def at(self, street: str, start: str, end: str) -> "Entry":
        return self._replace(street=street, start=start, end=end)


class StreetList(NamedTuple):
    entries: list[Entry]
    load_unit: str = ""


def read_list(path: Path, names: Names, asked: Asked, notes: list[str]) -> StreetList:
    """Read a list. Where its headers leave a doubt, the network's names settle it."""
    sheets = files.read_sheets(path, limits.STREETS, notes)
    headers = [
        header
        for header in common_columns.candidate_headers(
            sheets, _ROLES, asked.columns("list", _ROLES)
        )
        if _is_header(header, names)
    ]
    headers = headers or [header for sheet in sheets if (header := _unknown_header(sheet, names))]
    if not headers:
        asked.take("list", (), _ROLES)
        return StreetList(_lines(sheets, names, notes))
    header = common_columns.best_header(headers, notes)
    chosen = asked.take("list", header.cells, _ROLES)
    table = _with_roles(read_table(header, (), limits.STREETS, notes), names, chosen)
    entries, unit = entries_of(table, chosen, asked, path.name)
    places = _places(table, names)
    return StreetList([entry.at(*places[entry.row]) for entry in entries], unit)


def entries_of(table: Table, chosen: Mapping[str, str], asked: Asked, name: str) -> StreetList:
    """What the chosen rows say of their streets, but not which streets those are."""
    table = asked.rows(with_rule_roles(table, chosen, asked.priority_order), name, is_list=True)
    table.notes.extend(common_columns.demand_offer(table))
    sides = table["both_sides"].flags() if "both_sides" in table else [False] * len(table.rows)
    kept = (*RULE_ROLES, "suffix", "prefix")
    spare = [*table.spare, *(table[role] for role in kept if role in table)]
    rows = zip(
        table.row_numbers,
        common_columns.demands_of(table),
        sides,
        rules_in(table, asked.priority_order),
        strict=True,
    )
    entries = [
        Entry(
            row,
            "",
            "",
            "",
            demand,
            both,
            tuple((c.header, c.cells[i]) for c in spare if c.cells[i]),
            rules,
        )
        for i, (row, demand, both, rules) in enumerate(rows)
        if NO_PASSES not in rules
    ]
    return StreetList(entries, load_unit(table["demand"].header) if "demand" in table else "")


def _is_header(header: Header, names: Names) -> bool:
    """A row with a street in it is data, though it may end in "End"."""
    others = [cell for cell in header.cells if cell and cell not in header.roles.values()]
    enough = "street" in header.roles or {"from", "to"} <= header.roles.keys()
    is_data = any(map(names.has, others)) and len(header.roles) < 2
    return enough and not is_data and sum(map(bool, header.cells)) > 1


def _unknown_header(sheet: Sheet, names: Names) -> Header | None:
    """The row above the first one that names a street, if it has a cell for each column."""
    for (number, above), (_, cells) in pairwise([(0, []), *common_columns.first_rows(sheet)]):
        if any(_names_street(cell, names) for cell in cells):
            width = sum(map(bool, above))
            fits = width > 1 and width >= sum(map(bool, cells))
            return Header(sheet, number, above, {}) if fits else None
    return None


def _names_street(cell: str, names: Names) -> bool:
    return bool(cell and names.readings(split_line(cell, names)[0]))


def _lines(sheets: Sequence[Sheet], names: Names, notes: list[str]) -> list[Entry]:
    """With no header, each row is a line of text, whatever commas it has."""

    def known(sheet: Sheet) -> int:
        lines = (_line(sheet, cells) for _, cells in common_columns.first_rows(sheet))
        return sum(_names_street(line, names) for line in lines)

    if not sheets:
        return []
    sheet = max(sheets, key=known)
    if others := [quoted(one.name) for one in sheets if one.name != sheet.name and known(one)]:
        notes.append(f"Only the sheet {quoted(sheet.name)} was read, not {', '.join(others)}.")
    rows = enumerate(islice(sheet.rows(), ROWS), 1)
    lines = [(number, _line(sheet, cells)) for number, cells in rows if any(cells)]
    if len(lines) > limits.STREETS:
        raise refuse_rows(limits.STREETS)
    for place, (_, line) in enumerate(lines):
        if _names_street(line, names):
            break
        if match_columns([line], None, _ONE_COLUMN):
            if place:
                notes.append(f"Not read, as a title: {numbers_text('row', dict(lines[:place]))}.")
            lines = lines[place + 1 :]
            break
    notes += sheet.notes
    return [Entry(number, *split_line(line, names)) for number, line in lines]


def _line(sheet: Sheet, cells: Sequence[str]) -> str:
    return f"{sheet.delimiter or ','} ".join(filter(None, cells))


def _with_roles(table: Table, names: Names, chosen: Mapping[str, str]) -> Table:
    """Keep the roles that a column's cells bear out, and find the street by them if need be."""
    header, sample = table.header, table.rows[:_SAMPLE]
    cells = {h: [row[i] for row in sample if row[i]] for i, h in enumerate(header.cells) if h}
    times = {h for h, some in cells.items() if _mostly([bool(_WHEN.fullmatch(c)) for c in some])}
    times = {h for h in times if not all(map(names.has, cells[h])) and not _NUMBERS.search(h)}
    roles = match_columns(list(cells), chosen, _ROLES, table.notes)
    untimed = match_columns([h for h in cells if h not in times], None, _ROLES)
    for role in ("from", "to", "limits"):
        if roles.get(role) in times and role not in chosen:
            del roles[role]
            roles |= {role: untimed[role]} if role in untimed else {}
    streets = {h: sum(_names_street(cell, names) for cell in some) for h, some in cells.items()}
    ends = {roles.get("from"), roles.get("to")}
    if not streets.get(roles.get("street", "")) and not chosen.get("street"):
        best = max((h for h in cells if h not in ends), key=streets.__getitem__, default="")
        if streets.get(best):
            roles = {role: h for role, h in roles.items() if h != best} | {"street": best}
            table.notes.append(f"The streets' names were read from the column {quoted(best)}.")
        elif "street" not in roles:
            raise InputError(
                f"None of its columns ({', '.join(map(quoted, cells))}) names a street of the "
                'network. Give it the columns "Street", and "From" and "To" for cross streets.'
            )

    def is_cross(cell: str) -> bool:
        return names.has(cell) or dead_end_side(cell) is not None

    if "limits" in roles and "limits" not in chosen:
        pairs = [split_limits(cell, names) for cell in cells[roles["limits"]]]
        known = any(
            end and (names.readings(start) or is_cross(end) or house_number(end))
            for start, end in pairs
        )
        if any(ends) or not known:
            del roles["limits"]
    if not any(ends) and "limits" not in roles:
        spare = [h for h in cells if h not in roles.values()]
        crosses = [h for h in spare if _mostly(list(map(is_cross, cells[h])))]
        if len(crosses) > 1:
            roles |= {"from": crosses[0], "to": crosses[1]}
            read = " and ".join(map(quoted, crosses[:2]))
            table.notes.append(f"The cross streets were read from the columns {read}.")
    return table.with_roles(roles)


def _mostly(truths: Sequence[bool]) -> bool:
    return 2 * sum(truths) > len(truths)


def _places(table: Table, names: Names) -> dict[int, tuple[str, str, str]]:
    """The street and the cross streets of each row, by its number."""
    blank = [""] * len(table.rows)
    starts, ends, both = (table[r].cells if r in table else blank for r in ("from", "to", "limits"))
    places: dict[int, tuple[str, str, str]] = {}
    above, repeated = "", []
    streets = common_columns.street_names(table)
    for i, (row, street) in enumerate(zip(table.row_numbers, streets, strict=True)):
        start, end = starts[i], ends[i]
        if both[i] or (start and "to" not in table):
            start, end = split_limits(both[i] or start, names)
        if not start and not end:
            street, start, end = split_line(street, names)
        elif street.casefold() in _DITTO and places:
            street = above
            repeated.append(row)
        places[row], above = (street, start, end), street
    if repeated:
        table.notes.append(
            f"The street of the row above was taken for {numbers_text('row', repeated)}."
        )
    return places
