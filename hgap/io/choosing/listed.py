"""The streets of a list, with its columns and demands passed on to them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from hgap.editing import changes
from hgap.io.choosing.common_columns import rounded, shares
from hgap.io.choosing.list_file import Entry, read_list
from hgap.io.choosing.list_rows import Matcher, NoMatch
from hgap.io.choosing.names import Names
from hgap.io.choosing.projected import ProjectedNetwork
from hgap.io.choosing.report import Found, amount_text, naming, numbers_text
from hgap.io.choosing.stretches import Stretch
from hgap.io.quoting import quoted
from hgap.model import InputError, Instance
from hgap.model.loads import demand_is_cost
from hgap.model.wording import count_text

Matches = Mapping[Entry, Stretch]


def listed_streets(instance: Instance, path: Path) -> Found:
    """Match a list. Each row that is lost or in doubt has a note of its own."""
    names = Names(instance.streets)
    if not names.streets:
        raise InputError(
            "The network's streets have no names, so a list cannot be matched. Say which column "
            "holds them (--column name=HEADER on the command line)."
        )
    with naming(path) as notes:
        entries, unit = read_list(path, names, notes)
        if not entries:
            raise InputError("The list has no streets in it. Give it a row for each.")
        matcher = Matcher(ProjectedNetwork(instance), names)
        matches, lost = {}, []
        for entry in entries:
            try:
                matches[entry] = matcher.match(entry.street, entry.start, entry.end)
            except NoMatch as why:
                lost.append(f"{_title(entry)} was not matched: {why}.")
        if not matches:
            raise InputError(f"No row matches a street of the network. {' '.join(lost[:3])}")
        _fill_crossings(matches)
        streets = set().union(*(stretch.streets for stretch in matches.values()))
        notes.insert(
            0,
            f"Matched {len(matches):,} of {count_text(len(entries), 'row')}, "
            f"to {amount_text(instance, streets)}.",
        )
        notes += lost
        kept = _without_repeats(matches, notes)
        instance = _with_demands(_with_columns(instance, kept, notes), kept, unit, notes)
    return Found(streets, instance, notes)


def _title(entry: Entry) -> str:
    ends = " to ".join(quoted(end) for end in (entry.start, entry.end) if end)
    return f"Row {entry.row} ({quoted(entry.street)}{f' from {ends}' if ends else ''})"


def _fill_crossings(matches: Matches) -> None:
    """Where two rows end on either side of a divided cross street, leave no hole between them."""
    served = set().union(*(stretch.streets for stretch in matches.values()))
    reached_by: dict[int, Stretch] = {}
    for stretch in matches.values():
        for index in stretch.crossings - served:
            if reached_by.setdefault(index, stretch).streets.isdisjoint(stretch.streets):
                stretch.streets.add(index)
                served.add(index)


def _without_repeats(matches: Matches, notes: list[str]) -> Matches:
    """Report doubts and overlaps. A row that says just what an earlier one did counts once."""
    kept = {}
    said: dict[object, int] = {}
    owners: dict[int, int] = {}
    for entry, stretch in matches.items():
        key = (frozenset(stretch.streets), entry.demand, entry.both_sides, entry.others)
        doubts = list(dict.fromkeys(stretch.doubts))
        if said.setdefault(key, entry.row) != entry.row:
            doubts = [f"repeats row {said[key]}, and counts once"]
        else:
            kept[entry] = stretch
            if earlier := {owners.setdefault(i, entry.row) for i in stretch.streets} - {entry.row}:
                added = ", with the demands added up" if entry.demand else ""
                doubts.append(
                    f"overlaps {numbers_text('row', earlier)}: that part is served once{added}"
                )
        if doubts:
            notes.append(f"{_title(entry)} {'. It '.join(doubts)}.")
    return kept


def _with_columns(instance: Instance, matches: Matches, notes: list[str]) -> Instance:
    """Where rows overlap, a street has the values of both, as "Mon / Thu"."""
    own = {header.casefold(): header for street in instance.streets for header in street.attributes}
    values: dict[int, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    headers: dict[str, str] = {}
    for entry, stretch in matches.items():
        for header, cell in entry.others:
            header = headers.setdefault(header, own.get(header.casefold(), header))
            for index in stretch.streets:
                values[index][header][cell] = None
    if shared := [quoted(header) for header in headers if header.casefold() in own]:
        notes.append(f"On the listed streets, its {', '.join(shared)} replaces the network's own.")
    streets = list(instance.streets)
    for index, cells in values.items():
        joined = {header: " / ".join(texts) for header, texts in cells.items()}
        streets[index] = replace(streets[index], attributes={**streets[index].attributes, **joined})
    for index in {i for e, stretch in matches.items() if e.both_sides for i in stretch.streets}:
        streets[index] = replace(streets[index], both_sides=True)
    return replace(instance, streets=tuple(streets))


def _with_demands(instance: Instance, matches: Matches, unit: str, notes: list[str]) -> Instance:
    blank = [entry for entry in matches if entry.demand is None]
    if len(blank) == len(matches):
        return instance
    lengths = [street.cost for street in instance.streets]
    demands: dict[int, float] = defaultdict(float)
    # A length that stood in for a demand cannot be loaded beside the list's own unit.
    stood_in = demand_is_cost(instance)
    for entry, stretch in matches.items():
        if entry.demand is not None or stood_in:
            for index, share in shares(entry.demand or 0, sorted(stretch.streets), lengths).items():
                demands[index] += share
    notes.append("Each row's demand is shared among its streets by length.")
    if blank:
        rows, then = (
            numbers_text("row", (e.row for e in blank)),
            "0" if stood_in else "the network's",
        )
        notes.append(f"No demand is given in {rows}, so it is {then}.")
    edited = changes.set_demands(instance, rounded(demands))
    return replace(edited, load_unit=unit or instance.load_unit)
