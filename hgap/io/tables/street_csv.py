"""A network written as a street table."""

from typing import Any

from hgap.io.attributes import service_rules
from hgap.io.attributes.columns import match_columns, names_a_load
from hgap.io.attributes.direction_codes import kind_of
from hgap.io.tables.cells import cell_text
from hgap.io.tables.csv_text import csv_bytes
from hgap.io.written_demands import KERBS, demand_columns
from hgap.model import Instance
from hgap.model.roads.geometry import has_coordinates
from hgap.text.phrases import titled


def street_csv(instance: Instance) -> bytes:
    """Write a street table, with the optional columns that the network needs."""
    streets, demands = instance.streets, demand_columns(instance)
    columns: dict[str, list[Any]] = {
        "from": [street.tail for street in streets],
        "to": [street.head for street in streets],
        "cost": [street.cost for street in streets],
        **demands,
        "name": [street.name for street in streets],
    }
    for role in ("one_way", "required", "both_sides"):
        flags = [getattr(street, role) for street in streets]
        if role != "both_sides" or any(flags):
            columns[role] = ["yes" if flag else "no" for flag in flags]
    rules = zip(streets, columns["one_way"], strict=True)
    columns["one_way"] = ["closed" if street.closed else rule for street, rule in rules]
    for role in ("service_cost", "reverse_cost"):
        if any(getattr(street, role) is not None for street in streets):
            columns[role] = [getattr(street, role) for street in streets]
    for role in service_rules.ROLES:
        cells = [_rule_cell(instance, role, getattr(street, role)) for street in streets]
        if any(cell is not None for cell in cells):
            columns[role] = cells
    if any(street.route for street in streets):
        columns["pinned route"] = [street.route for street in streets]
    if has_coordinates(instance):
        for end in ("from", "to"):
            for i, axis in enumerate(("lon", "lat") if instance.geographic else ("x", "y")):
                columns[f"{end}_{axis}"] = [instance.coordinates[j][i] for j in columns[end]]
    for name in dict.fromkeys(name for street in streets for name in street.attributes):
        # An attribute such as "length" must not be read back in a role.
        roles = match_columns([name]).keys() - ({"value"} - columns.keys())
        has_role = roles or kind_of(name) or names_a_load(name, "demand")
        header = f"original {name}" if has_role else name
        cells = [street.attributes.get(name, "") for street in streets]
        if cells != [cell_text(cell) for cell in columns.get(name.casefold(), ())]:
            columns[header] = cells
    units = {
        "cost": "" if instance.geographic else instance.length_unit,
        **dict.fromkeys(("demand", *KERBS), instance.load_unit),
        **{f"demand:{name}": unit for name, unit in instance.load_units.items()},
    }
    headers = [titled(name, units.get(name, "")) for name in columns]
    return csv_bytes([headers, *zip(*columns.values(), strict=True)])


def _rule_cell(instance: Instance, role: str, value: Any) -> Any:
    if role in ("only", "days"):
        return (value if role == "days" else "|".join(value)) or None
    is_seconds = role in ("earliest", "latest", "service_time") and instance.timed
    return f"{cell_text(value)} s" if is_seconds and isinstance(value, int | float) else value
