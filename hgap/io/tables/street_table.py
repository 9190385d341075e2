"""The street table: one row a street."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from hgap.io.attributes import osm_tags
from hgap.io.attributes.allowances import left_out_ways
from hgap.io.attributes.columns import (
    CHOOSABLE,
    JUNCTION_ROLES,
    LIMIT_ROLES,
    ROAD_ROLES,
    STREET_ROLES,
    ColumnsNeeded,
    bare,
    is_role,
    length_unit,
    match_columns,
    require_chosen,
    unused_note,
)
from hgap.io.attributes.demands import load_units
from hgap.io.attributes.edges import Edge, edge_street, in_metres, without_twins
from hgap.io.attributes.names import ends_in_type
from hgap.io.attributes.records import Records
from hgap.io.attributes.roads import Road, Roads, read_roads, refuse_a_plan
from hgap.io.options import ReadOptions
from hgap.io.quoting import quoted
from hgap.io.tables import junction_table, wkt
from hgap.io.tables.headers import Header, find_headers
from hgap.io.tables.junction_table import Ends, Positions
from hgap.io.tables.sheets import Sheet, csv_sheets
from hgap.io.tables.table import Table, read_table
from hgap.io.tables.table_notes import id_notes
from hgap.model import InputError, Instance, Point, limits
from hgap.model.roads.geometry import length, offset
from hgap.model.roads.street import ends_of
from hgap.text.numbers import readable
from hgap.text.numerals import readings

_PLACING_ROLES = {role: names for role, names in STREET_ROLES.items() if role not in ROAD_ROLES}
_WHOLE = re.compile(r"-?[0-9]+([.,]0{1,2})?")
_WHOLE_WITH_POINT = re.compile(r"-?[0-9]+[.,]0{1,2}")


def has_street_header(text: str) -> bool:
    """Whether a row near the top of a CSV file names both ends of a street."""
    headers = find_headers(csv_sheets(text), STREET_ROLES)
    return any({"from", "to"} <= header.roles.keys() for header in headers)


def read_streets(
    sheets: Sequence[Sheet],
    junctions: Sequence[Sheet] | None,
    options: ReadOptions,
    notes: list[str],
) -> Instance:
    """Read the street table among the sheets, with coordinates from wherever they are."""
    if options.asked:
        found = find_headers(sheets, STREET_ROLES) + find_headers(junctions or (), JUNCTION_ROLES)
        roles = (*STREET_ROLES, *LIMIT_ROLES, *JUNCTION_ROLES)
        options = options.among([cell for header in found for cell in header.cells], roles)
    columns = options.columns
    header = _street_header(sheets, columns, options.layer, notes)
    if "geometry" in header.roles:
        return _read_lines(_rows(header, ["geometry"], notes), options)
    located = junction_table.find(
        junctions or [s for s in sheets if s.name != header.sheet.name],
        columns,
        needed=junctions is not None,
    )
    end_axes = junction_table.axes(header.roles, "from_", "to_")
    needed = [] if end_axes and "from" not in header.roles else ["from", "to"]
    needed += [] if end_axes or located else ["cost"]
    if missing := [role for role in needed if role not in header.roles]:
        raise ColumnsNeeded(missing, header.cells)
    table = _rows(header, ["from", "to"] if "from" in needed else [f"to_{end_axes[0]}"], notes)
    if "from" in needed and not end_axes and "from" not in columns:
        _refuse_cross_streets(table)
    ends = _ends(table) if "from" in needed else junction_table.number_ends(table)
    if located:
        positions = junction_table.from_table(located, ends, options.crs, notes)
    else:
        positions = junction_table.from_columns(table, ends, options.crs)
    return _network(table, ends, positions, [()] * len(ends), options)


def _rows(header: Header, keys: Sequence[str], notes: list[str]) -> Table:
    table = read_table(header, keys, limits.STREETS, notes)
    if not table.rows:
        raise InputError("The table has a header but no streets. Add a row for each street.")
    return table


def _read_lines(table: Table, options: ReadOptions) -> Instance:
    """A table with lines is a layer, unless it also says which junctions they join."""
    from hgap.io.attributes.layers import layer_to_instance

    for_roads = replace(options, columns=_for_roads(options.columns))
    layer = wkt.read_layer(table, options.crs)
    if "from" in table and "to" in table:
        rows = zip(
            table.places, table["from"].cells, table["to"].cells, layer.features, strict=True
        )
        lacking = [place for place, tail, head, line in rows if not (tail and head and line.parts)]
        if not lacking:
            ends = _ends(replace(table, notes=[]))
            if placed := wkt.place_ends(layer, ends, table.notes):
                return _network(table, ends, *placed, for_roads)
        why = f"{lacking[0]} lacks an id or a line" if lacking else "they do not fit the lines"
        columns = " and ".join(quoted(table[side].header) for side in ("from", "to"))
        table.notes.append(
            f"The columns {columns} were not used as junction ids, since {why}. The lines were "
            "joined where they meet, and the junctions numbered anew."
        )
    instance = layer_to_instance(layer, for_roads, "row", table.numbers_in)
    return replace(instance, notes=(*table.notes, *instance.notes))


def _for_roads(chosen: Mapping[str, str]) -> dict[str, str]:
    return {role: header for role, header in chosen.items() if is_role(role, CHOOSABLE)}


def _network(
    table: Table,
    ends: Ends,
    positions: Positions,
    shapes: Sequence[tuple[Point, ...]],
    options: ReadOptions,
) -> Instance:
    (points, geographic), notes = positions, table.notes
    placing = {header for role, header in table.header.roles.items() if role in _PLACING_ROLES}
    rows = table.records(without=placing)
    records = Records(
        "table",
        rows,
        table.places,
        list(rows[0]),
        table.numbers_in,
        (lambda: [complex(*offset(points[a], points[b], geographic)) for a, b in ends])
        if points
        else None,
    )
    roads = read_roads(records, replace(options, columns=_for_roads(options.columns)), notes)
    notes += unused_note([name for name in table.unused if name not in table.header.cells])
    courses = [(tail, *shape, head) for (tail, head), shape in zip(ends, shapes, strict=True)]
    if options.left_out is not None and geographic:
        paths = {i: [points[ends[i][0]], *shapes[i], points[ends[i][1]]] for i in roads.lacking}
        options.left_out.extend(left_out_ways(roads.lacking, rows, table.places, paths))
    kept = without_twins(records, roads, courses, notes)
    if geographic:
        kept = in_metres(kept, roads.roles, notes)
    sizes = {
        index: length([points[ends[index][0]], *shapes[index], points[ends[index][1]]], geographic)
        for index in (kept if points else ())
    }
    is_measured = _is_to_be_measured(table, roads, kept, sizes, geographic, options)
    if is_measured:
        kept = {i: replace(road, cost=float(f"{sizes[i]:.6g}")) for i, road in kept.items()}
    streets = tuple(edge_street(Edge(road, *ends[i], shapes[i])) for i, road in kept.items())
    unit, further = load_units(roads.roles)
    return Instance(
        streets,
        coordinates={end: points[end] for end in ends_of(streets)} if points else {},
        geographic=geographic,
        credit=osm_tags.CREDIT * roads.from_osm,
        notes=tuple(notes),
        length_unit="" if is_measured else length_unit(roads.roles["cost"]),
        load_unit=unit,
        load_units=further,
    )


def _is_to_be_measured(
    table: Table,
    roads: Roads,
    kept: Mapping[int, Road],
    sizes: Mapping[int, float],
    geographic: bool,
    options: ReadOptions,
) -> bool:
    """Whether the streets must take their costs from their coordinates."""
    has_lines, header = "geometry" in table, roads.roles.get("cost")
    if header is None:
        if not sizes:
            raise ColumnsNeeded(["cost"], table.header.cells)
        how = "the length of its line" if has_lines else "its straight length"
        table.notes.append(f"There is no cost column, so each street costs {how}.")
        return True
    stated, span = sum(road.cost or 0 for road in kept.values()), sum(sizes.values())
    is_length = bare(header) not in ("cost", "time", "traveltime", "weight")
    if geographic and has_lines and is_length and "cost" not in options.columns:
        if is_belied := abs(stated - span) > 0.05 * span:
            table.notes.append(
                f"The column {quoted(header)} is not the lines' length in metres, so they were "
                "measured (--column cost=HEADER uses it)."
            )
        return is_belied
    if geographic and not 0.5 * span <= stated <= 5 * span:
        table.notes.append(
            f"With longitude and latitude, costs are taken as metres. They add up to "
            f"{readable(round(stated, 2))}, but the streets span {span:,.0f} m, so "
            'distances and speeds will be off. Name the unit in the header, as in "length (km)".'
        )
    return False


def _street_header(
    sheets: Sequence[Sheet], columns: Mapping[str, str], layer: str | None, notes: list[str]
) -> Header:
    headers = find_headers(sheets, STREET_ROLES, columns)
    if not headers:
        raise InputError("The file holds no table. It needs the columns from, to and cost.")
    header = headers[0]
    if header.sheet.name and len(headers) > 1:
        complete = [h for h in headers if layer or {"from", "to", "cost"} <= h.roles.keys()]
        if len(complete) > 1:
            from hgap.io.maps.features import choose_layer

            by_name = {h.sheet.name: h for h in complete}
            header = by_name[choose_layer(list(by_name), layer, sheets=True)]
        elif complete:
            header = complete[0]
        notes.append(f"The streets are read from the sheet {quoted(header.sheet.name)}.")
    refuse_a_plan(header.cells)
    filled = [cell for cell in header.cells if cell]
    lines = wkt.find_column(header) if "geometry" not in columns else None
    if len(filled) < 2 and not lines:
        raise InputError(
            f"The file is in no format that is known: row {header.row} is {quoted(filled[0])}. "
            "A street table has the columns from, to and cost, split by commas, semicolons or tabs."
        )
    if len(header.roles) < 2 and any(map(readings, filled)):
        raise InputError(
            f"The table has no header: row {header.row} already holds numbers. "
            "Add a first row that names the columns, such as from,to,cost,demand."
        )
    for_streets = {role: name for role, name in columns.items() if role not in JUNCTION_ROLES}
    require_chosen(header.cells, for_streets, (*STREET_ROLES, *LIMIT_ROLES))
    free = [cell for cell in header.cells if cell not in _for_roads(columns).values()]
    placing = match_columns(free, columns, _PLACING_ROLES, notes)
    roles = {role: name for role, name in header.roles.items() if role in ROAD_ROLES} | placing
    if "value" not in columns:
        roles.pop("value", None)  # Only its cells can tell whether it has that role.
    return header._replace(roles=roles | ({"geometry": lines} if lines else {}))


def _ends(table: Table) -> list[tuple[str, str]]:
    sides = [table["from"], table["to"]]
    for column in sides:
        if "" in column.cells:
            column.refuse("", "but a street needs a junction at each end")
    ids = [column.cells for column in sides]
    pointed = [cells for cells in ids if all(map(_WHOLE_WITH_POINT.fullmatch, cells))]
    if pointed and all(_WHOLE.fullmatch(cell) for cells in ids for cell in cells):
        ids = [[re.sub("[.,]0+$", "", cell) for cell in cells] for cells in ids]
        table.notes.append(f"Ids such as {pointed[0][0]} were read as whole numbers.")
    table.notes.extend(id_notes(table, ids))
    return list(zip(*ids, strict=True))


def _refuse_cross_streets(table: Table) -> None:
    """First Ave meets Ash St in one place and Birch St in another, so it is no junction."""
    if "name" not in table:
        return
    names = [bare(name) for name in table["name"].cells]
    beside: dict[str, set[str]] = {}
    for side in ("from", "to"):
        for name, end in zip(names, table[side].cells, strict=True):
            beside.setdefault(end, set()).add(name)
    named = set(names)
    crossing = [
        end
        for end, axes_beside in beside.items()
        if not re.search(r"[&/@+]| (and|at) ", end)
        and (
            ends_in_type(end)
            or (
                bare(end) in named
                and bare(end) not in axes_beside
                and len(end) > 2
                and not readings(end)
            )
        )
    ]
    if len(named) > 1 and len(crossing) > 1 and 2 * len(crossing) >= len(beside):
        columns = " and ".join(quoted(table[side].header) for side in ("from", "to"))
        raise InputError(
            f"The columns {columns} name cross streets, such as {quoted(crossing[0])}, and not "
            "junctions, so this is a list of work and no network. Open a map of the town, and give "
            "this file as its list of streets to serve (--list on the command line). If they are "
            "junctions after all, choose that column yourself (--column from=HEADER on the "
            "command line)."
        )
