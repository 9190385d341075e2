"""What the columns of a layer or a graph say about each road."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hgap.io.meaning.columns import STREET_ROLES, Synonyms, match_columns, require_chosen
from hgap.io.meaning.lines import Road
from hgap.io.quoting import quoted
from hgap.io.tables.cells import Column, holds_directions
from hgap.model.numbers import LARGEST_AMOUNT
from hgap.model.wording import list_some

# Fewer words than a street table has: in a GIS layer, "volume" is traffic and "label" is anything.
MAP_ROLES: Synonyms = {
    "name": (
        *("name", "streetname", "roadname", "rdname", "fullname", "stname", "strname"),
        *("fullstreet", "streetnam", "name1", "street", "road", "naam", "nom", "nombre"),
    ),
    "one_way": (*STREET_ROLES["one_way"], "onewaydir", "onewaycode"),
    "required": STREET_ROLES["required"],
    "demand": ("demand",),
    "both_sides": STREET_ROLES["both_sides"],
    "cost": (),
}
_EITHER_WAY = ("reversible", "alternating")


class Properties(NamedTuple):
    """The roads of a table, and how it was read."""

    roads: list[Road]
    directions: list[int]
    """0 for two-way, 1 for one-way as drawn, and -1 for one-way against that."""
    headers: list[str]
    roles: dict[str, str]
    notes: list[str]


def read_properties(
    records: Sequence[Mapping[str, str]],
    places: Sequence[str],
    chosen: Mapping[str, str],
    synonyms: Synonyms = MAP_ROLES,
) -> Properties:
    """Read a road from each record. Columns with no role are kept as its attributes."""
    headers = list(dict.fromkeys(header for record in records for header in record))
    require_chosen(headers, chosen, synonyms)
    notes: list[str] = []
    # Of two headers that are spelled alike, the fuller column wins: "N Broad St", not "Broad".
    fullest = sorted(headers, key=lambda h: -sum(len(record.get(h, "")) for record in records[:50]))
    roles = match_columns(fullest, chosen, synonyms, notes)
    if "one_way" not in {**roles, **chosen}:
        for header in headers:
            if header not in roles.values() and holds_directions(
                r.get(header, "") for r in records
            ):
                roles.setdefault("one_way", header)
    columns = {
        role: Column(header, [record.get(header, "") for record in records], places)
        for role, header in roles.items()
    }
    nothing = [None] * len(records)
    costs, demands, service_costs = (
        _amounts(columns[role], needed=role == "cost") if role in columns else nothing
        for role in ("cost", "demand", "service_cost")
    )
    directions = _directions(records, columns.get("one_way"), notes)
    if "demand" in columns and (
        blank := [p for p, d in zip(places, demands, strict=True) if d is None]
    ):
        notes.append(
            f"No demand is given for {list_some(blank)}, so it is 0"
            + ("." if "required" in columns else " and no service is planned there.")
        )
    if "required" in columns:
        required = columns["required"].flags()
    else:
        required = ["demand" not in columns or bool(demand) for demand in demands]
    both_sides = columns["both_sides"].flags() if "both_sides" in columns else nothing
    used = set(roles.values())
    roads = [
        Road(
            source=places[index],
            name=record.get(roles["name"], "") if "name" in roles else "",
            required=required[index],
            one_way=directions[index] != 0,
            both_sides=bool(both_sides[index]),
            cost=costs[index],
            demand=(demands[index] or 0) if "demand" in columns else None,
            service_cost=service_costs[index],
            attributes={key: value for key, value in record.items() if value and key not in used},
        )
        for index, record in enumerate(records)
    ]
    return Properties(roads, directions, headers, roles, notes)


def _directions(
    records: Sequence[Mapping[str, str]], column: Column | None, notes: list[str]
) -> list[int]:
    cells = column.cells if column else [""] * len(records)
    directions = [0] * len(records)
    if column:
        plain = ["no" if cell.lower() in _EITHER_WAY else cell for cell in cells]
        directions = Column(column.header, plain, column.places).directions()
        if "N" in cells and ("FT" in cells or "TF" in cells):
            notes.append(
                f"N in the column {quoted(column.header)} was read as two-way. "
                "If it means closed to traffic, delete those streets."
            )
    # Layers that were made from OpenStreetMap leave a roundabout's one-way rule unsaid.
    return [
        1 if not cell and record.get("junction") == "roundabout" else direction
        for record, cell, direction in zip(records, cells, directions, strict=True)
    ]


def _amounts(column: Column, needed: bool) -> list[float | None]:
    amounts = column.numbers(None if any("," in cell for cell in column.cells) else ".")
    for cell, amount in zip(column.cells, amounts, strict=True):
        if needed if amount is None else not 0 <= amount <= LARGEST_AMOUNT:
            column.refuse(cell, "but must be a number from 0 to 10^15")
    return amounts
