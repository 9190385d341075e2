"""The streets of a list, with its columns and demands passed on to them."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import shapely

from hgap.editing import changes
from hgap.io import maps
from hgap.io.maps.features import Layer
from hgap.io.quoting import quoted
from hgap.io.selection.asked import Asked
from hgap.io.selection.common_columns import layer_table, rounded, shares
from hgap.io.selection.list_file import LAYER_ROLES, Entry, entries_of, read_list
from hgap.io.selection.list_lines import NEAR, drawn_lines, match_lines
from hgap.io.selection.list_rows import Matcher, NoMatch
from hgap.io.selection.list_rules import Rules, for_a_share, together
from hgap.io.selection.names import Names
from hgap.io.selection.projected import ProjectedNetwork
from hgap.io.selection.report import Found, amount_text, naming, numbers_text
from hgap.io.selection.shape_tables import table_layer
from hgap.io.selection.stretches import Stretch
from hgap.model import InputError, Instance
from hgap.model.loads import demand_is_cost
from hgap.text.amounts import factor
from hgap.text.formats import Formats
from hgap.text.numbers import tidy
from hgap.text.phrases import count_text
from hgap.text.units import UNITS

Matches = Mapping[Entry, Stretch]


def listed_streets(
    instance: Instance, path: Path, crs: str | None = None, asked: Asked | None = None
) -> Found:
    """Match a list, or a layer of lines. What is lost or in doubt has a note."""
    projected, asked = ProjectedNetwork(instance), asked or Asked()
    with naming(path):
        layer = _layer_of(projected, path, crs)
    names = Names(instance.streets)
    if not names.streets and not layer:
        raise InputError(
            "The network's streets have no names, so a list cannot be matched. Say which column "
            "holds them (--column name=HEADER on the command line)."
        )
    with naming(path) as notes:
        matches, unit = (
            _by_lines(projected, layer, path, asked, notes)
            if layer
            else _by_names(projected, names, path, asked, notes)
        )
        instance = _with_demands(_with_columns(instance, matches, notes), matches, unit, notes)
    return Found(_streets_of(matches), instance, notes)


def _layer_of(projected: ProjectedNetwork, path: Path, crs: str | None) -> Layer | None:
    """None for a table with no lines that can be placed, whose names may still be matched."""
    if maps.is_geo(path):
        projected.require_drawn("a layer of lines")
        return projected.read_layer(path, "lines", crs)
    with suppress(InputError):
        if projected.is_drawn and (layer := table_layer(path, "lines")):
            return projected.with_system(layer, "lines", crs)
    return None


def _by_names(
    projected: ProjectedNetwork, names: Names, path: Path, asked: Asked, notes: list[str]
) -> tuple[Matches, str]:
    entries, unit = read_list(path, names, asked, notes)
    if not entries:
        raise InputError("The list has no streets in it. Give it a row for each.")
    matcher = Matcher(projected, names)
    matches, lost = {}, []
    for entry in entries:
        try:
            matches[entry] = matcher.match(entry.street, entry.start, entry.end)
        except NoMatch as why:
            lost.append(f"{_title(entry)} was not matched: {why}.")
    if not matches:
        raise InputError(f"No row matches a street of the network. {' '.join(lost[:3])}")
    _fill_crossings(matches)
    notes[:] = [_tally(projected.instance, matches, len(entries), "row"), *notes, *lost]
    return _without_repeats(matches, notes), unit


def _by_lines(
    projected: ProjectedNetwork, layer: Layer, path: Path, asked: Asked, notes: list[str]
) -> tuple[Matches, str]:
    notes += layer.notes
    table = layer_table(layer.features, "list", LAYER_ROLES, asked, notes)
    entries, unit = entries_of(table, asked.columns("list", LAYER_ROLES), asked, path.name)
    by_number = {feature.number: feature for feature in layer.features}
    lines = drawn_lines([by_number[entry.row] for entry in entries])
    placed = shapely.transform(lines, projected.placer(layer.crs, notes))
    streets, missed = match_lines(projected, shapely.transform(placed, projected.flat))
    matches = {
        entry: Stretch(along) for entry, along in zip(entries, streets, strict=True) if along
    }
    if not matches:
        corner = projected.position_text(shapely.get_coordinates(placed)[0])
        raise InputError(
            f"No line runs along a street. The first is at {corner}, and the network at "
            f"{projected.position_text(projected.middles[0])}. Check its coordinate system."
        )
    notes.insert(0, _tally(projected.instance, matches, len(entries), "line"))
    if lost := [entry.row for entry in entries if entry not in matches]:
        notes.append(f"Not matched, as along half of no street: {numbers_text('feature', lost)}.")
    pairs = zip(entries, missed, strict=True)
    if partly := {e.row: metres for e, metres in pairs if e in matches and metres > 2 * NEAR}:
        formats = Formats(length_unit="m", miles=projected.instance.shown_in_miles)
        length = formats.distance(sum(partly.values()))
        notes.append(
            f"Matched in part, with {length} in all along no chosen street: "
            f"{numbers_text('feature', partly)}."
        )
    return matches, unit


def _streets_of(matches: Matches) -> set[int]:
    return set().union(*(stretch.streets for stretch in matches.values()))


def _tally(instance: Instance, matches: Matches, count: int, noun: str) -> str:
    streets = amount_text(instance, _streets_of(matches))
    return f"Matched {len(matches):,} of {count_text(count, noun)}, to {streets}."


def _title(entry: Entry) -> str:
    ends = " to ".join(quoted(end) for end in (entry.start, entry.end) if end)
    return f"Row {entry.row} ({quoted(entry.street)}{f' from {ends}' if ends else ''})"


def _fill_crossings(matches: Matches) -> None:
    """Where two rows end on either side of a divided cross street, leave no hole between them."""
    served = _streets_of(matches)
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
    existing = {
        header.casefold(): header for street in instance.streets for header in street.attributes
    }
    values: dict[int, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    headers: dict[str, str] = {}
    for entry, stretch in matches.items():
        for header, cell in entry.others:
            header = headers.setdefault(header, existing.get(header.casefold(), header))
            for index in stretch.streets:
                values[index][header][cell] = None
    if shared := [quoted(header) for header in headers if header.casefold() in existing]:
        notes.append(f"On the listed streets, its {', '.join(shared)} replaces the network's own.")
    streets = list(instance.streets)
    for index, cells in values.items():
        joined = {header: " / ".join(texts) for header, texts in cells.items()}
        streets[index] = replace(streets[index], attributes={**streets[index].attributes, **joined})
    for index in {i for e, stretch in matches.items() if e.both_sides for i in stretch.streets}:
        streets[index] = replace(streets[index], both_sides=True)
    rules: dict[int, list[Rules]] = defaultdict(list)
    lengths = [street.cost for street in streets]
    for entry, stretch in matches.items():
        parts = shares(1, sorted(stretch.streets), lengths) if entry.rules else {}
        for index, share in parts.items():
            rules[index].append(for_a_share(entry.rules, share))
    for index, said in rules.items():
        streets[index] = replace(streets[index], **together(said))
    return replace(instance, streets=tuple(streets))


def _with_demands(instance: Instance, matches: Matches, unit: str, notes: list[str]) -> Instance:
    blank = [entry for entry in matches if entry.demand is None]
    if len(blank) == len(matches):
        return instance
    lengths = [street.cost for street in instance.streets]
    demands: dict[int, float] = defaultdict(float)
    stored, listed = UNITS.get(instance.load_unit.casefold()), UNITS.get(unit)
    if stored and listed and stored != listed:
        if stored.quantity == listed.quantity and not demand_is_cost(instance):
            doubts: list[str] = []
            size = factor(stored, listed, miles=instance.shown_in_miles, notes=doubts)
            notes += [f"In the demands, {doubt}." for doubt in doubts]
            converted = {i: tidy(s.demand * size) for i, s in enumerate(instance.streets)}
            instance = changes.set_demands(instance, converted)
        notes.append(f"Its demands are in {unit}, not {instance.load_unit}: so is the capacity.")
    # A length that stood in for a demand cannot be loaded beside the list's own unit.
    stood_in = demand_is_cost(instance)
    for entry, stretch in matches.items():
        if entry.demand is not None or stood_in:
            for index, share in shares(entry.demand or 0, sorted(stretch.streets), lengths).items():
                demands[index] += share
    notes.append(
        "Each row's demand is shared among its streets by length, and loaded on each pass."
    )
    if blank:
        rows, then = (
            numbers_text("row", (e.row for e in blank)),
            "0" if stood_in else "the network's",
        )
        notes.append(f"No demand is given in {rows}, so it is {then}.")
    edited = changes.set_demands(instance, rounded(demands))
    return replace(edited, load_unit=unit or instance.load_unit)
