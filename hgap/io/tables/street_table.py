"""The street table, in and out: one row a street."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from hgap.io.meaning.columns import (
    JUNCTION_ROLES,
    STREET_ROLES,
    ColumnsNeeded,
    length_unit,
    load_unit,
    match_columns,
    metres_in_unit,
    require_chosen,
)
from hgap.io.options import ReadOptions
from hgap.io.quoting import quoted
from hgap.io.tables import junction_table
from hgap.io.tables.cells import holds_directions
from hgap.io.tables.csv_text import csv_bytes
from hgap.io.tables.junction_table import Positions
from hgap.io.tables.numerals import readings
from hgap.io.tables.table import Header, Sheet, Table, csv_sheets, find_headers, read_table
from hgap.io.tables.table_notes import column_notes, id_notes
from hgap.model import InputError, Instance, Street, limits
from hgap.model.geometry import has_coordinates, length
from hgap.model.numbers import readable, tidy
from hgap.model.wording import count_text, titled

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
    columns, layer, crs = options.columns, options.layer, options.crs
    header = _street_header(sheets, columns, layer, notes)
    located = junction_table.find(
        junctions or [s for s in sheets if s.name != header.sheet.name],
        columns,
        needed=junctions is not None,
    )
    own_axes = junction_table.axes(header.roles, "from_", "to_")
    needed = [] if own_axes and "from" not in header.roles else ["from", "to"]
    needed += [] if own_axes or located else ["cost"]
    if missing := [role for role in needed if role not in header.roles]:
        raise ColumnsNeeded(missing, header.cells)
    keys = ["from", "to"] if "from" in needed else [f"to_{own_axes[0]}"]
    table = read_table(header, keys, limits.STREETS, notes)
    if not table.rows:
        raise InputError("The table has a header but no streets. Add a row for each street.")

    if "one_way" not in {**header.roles, **columns}:
        for column in table.spare:
            if holds_directions(column.cells):
                header.roles.setdefault("one_way", column.header)
    notes += column_notes(table)
    ends = _ends(table) if "from" in needed else junction_table.number_ends(table)
    if located:
        positions = junction_table.from_table(located, ends, crs, notes)
    else:
        positions = junction_table.from_columns(table, ends, crs)
    streets = _streets(table, ends, _costs(table, ends, positions), positions)
    return Instance(
        streets,
        coordinates=positions.points,
        geographic=positions.geographic,
        notes=tuple(notes),
        length_unit=length_unit(table["cost"].header) if "cost" in table else "",
        load_unit=load_unit(table["demand"].header) if "demand" in table else "",
    )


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
    filled = [cell for cell in header.cells if cell]
    if len(filled) < 2:
        raise InputError(
            f"The file is in no format that is known: row {header.row} is {quoted(filled[0])}. "
            "A street table has the columns from, to and cost, split by commas, semicolons or tabs."
        )
    if len(header.roles) < 2 and any(map(readings, filled)):
        raise InputError(
            f"The table has no header: row {header.row} already holds numbers. "
            "Add a first row that names the columns, such as from,to,cost,demand."
        )
    own = {role: name for role, name in columns.items() if role not in JUNCTION_ROLES}
    require_chosen(header.cells, own)
    return header._replace(roles=match_columns(header.cells, columns, notes=notes))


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


def _costs(table: Table, ends: list[tuple[str, str]], positions: Positions) -> list[float]:
    points, geographic = positions
    straight = [
        length([points[tail], points[head]], geographic) for tail, head in (ends if points else ())
    ]
    if "cost" not in table:
        if not points:
            raise ColumnsNeeded(["cost"], table.header.cells)
        table.notes.append("There is no cost column, so each street costs its straight length.")
        return [float(f"{value:.6g}") for value in straight]
    column, values = table["cost"], _lengths(table, "cost", geographic)
    costs = [value for value in values if value is not None]
    if len(costs) < len(values):
        column.refuse(column.cells[values.index(None)], "but every street needs a cost")
    if geographic and not 0.5 * sum(straight) <= sum(costs) <= 5 * sum(straight):
        table.notes.append(
            f"With longitude and latitude, costs are taken as metres. They add up to "
            f"{readable(round(sum(costs), 2))}, but the streets span {sum(straight):,.0f} m, so "
            'distances and speeds will be off. Name the unit in the header, as in "length (km)".'
        )
    return costs


def _lengths(table: Table, role: str, geographic: bool) -> list[float | None]:
    values, header = table.numbers(role), table[role].header
    unit = metres_in_unit(header) if geographic else None
    if unit in (None, 1):
        return values
    table.notes.append(f"The column {quoted(header)} was converted to metres.")
    return [value and unit and tidy(value * unit) for value in values]


def _streets(
    table: Table, ends: list[tuple[str, str]], costs: list[float], positions: Positions
) -> tuple[Street, ...]:
    fields: dict[str, Sequence[Any]] = {"cost": costs, "demand": costs, "source": table.places}
    if "demand" in table:
        demands = table.numbers("demand")
        if None in demands:
            place = table.places[demands.index(None)]
            table.notes.append(
                f"Read {count_text(demands.count(None), 'empty demand')} as 0, from {place}."
            )
        fields["demand"] = [demand or 0 for demand in demands]
        fields["required"] = [bool(demand) for demand in demands]
    fields |= {role: table[role].flags() for role in ("required", "both_sides") if role in table}
    if "name" in table:
        fields["name"] = table["name"].cells
    if "service_cost" in table:
        fields["service_cost"] = _lengths(table, "service_cost", positions.geographic)
    if "one_way" in table:
        directions = table["one_way"].directions()
        fields["one_way"] = [direction != 0 for direction in directions]
        ends = [(b, a) if d < 0 else (a, b) for (a, b), d in zip(ends, directions, strict=True)]
    spare = table.spare
    fields["attributes"] = [
        {column.header: column.cells[i] for column in spare if column.cells[i]}
        for i in range(len(ends))
    ]
    return tuple(
        Street(tail, head, **dict(zip(fields, values, strict=True)))
        for (tail, head), *values in zip(ends, *fields.values(), strict=True)
    )


def street_csv(instance: Instance) -> bytes:
    """Write a street table, with the optional columns that the network needs."""
    streets = instance.streets
    columns: dict[str, list[Any]] = {
        "from": [street.tail for street in streets],
        "to": [street.head for street in streets],
        "cost": [street.cost for street in streets],
        "demand": [street.demand for street in streets],
        "name": [street.name for street in streets],
    }
    for role in ("one_way", "required", "both_sides"):
        flags = [getattr(street, role) for street in streets]
        if role != "both_sides" or any(flags):
            columns[role] = ["yes" if flag else "no" for flag in flags]
    if any(street.service_cost is not None for street in streets):
        columns["service_cost"] = [street.service_cost for street in streets]
    if has_coordinates(instance):
        for end in ("from", "to"):
            for i, axis in enumerate(("lon", "lat") if instance.geographic else ("x", "y")):
                columns[f"{end}_{axis}"] = [instance.coordinates[j][i] for j in columns[end]]
    for name in dict.fromkeys(name for street in streets for name in street.attributes):
        # An attribute such as "length" must not be read back in a role.
        header = f"original {name}" if match_columns([name]) else name
        columns[header] = [street.attributes.get(name, "") for street in streets]
    units = {
        "cost": "" if instance.geographic else instance.length_unit,
        "demand": instance.load_unit,
    }
    headers = [titled(name, units.get(name, "")) for name in columns]
    return csv_bytes([headers, *zip(*columns.values(), strict=True)])
