"""The columns of a list that say when its streets are served, as those of a network do."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from hgap.io.attributes import service_rules
from hgap.io.attributes.columns import ROAD_ROLES, fitting_headers, meanings
from hgap.io.attributes.priorities import holds_classes
from hgap.io.attributes.records import Records
from hgap.io.tables.table import Table
from hgap.model import InputError
from hgap.text.days import UnclearDay, patterns_in
from hgap.text.times import share_of_time

RULE_ROLES = (*service_rules.ROLES, "route")
_UNASKED = ("priority", "visits", "days", "value")
"""These change a plan only under a rule that asks for them. On a list, hours are often a sign's."""
Rules = tuple[tuple[str, Any], ...]
"""Fields of `Street`, with their values."""
NO_PASSES = ("passes", 0)
"""A row that says so is not to be served."""


def with_rule_roles(table: Table, chosen: Mapping[str, str], order: Sequence[str]) -> Table:
    """Give a role to each column that has its usual header, if all its cells can be read so."""
    roles = dict(table.header.roles)
    ranked = (column.header for column in table.spare if order and holds_classes(column, order))
    if "priority" not in chosen and (header := next(ranked, "")):
        roles["priority"] = header
    for role in _UNASKED:
        headers = (
            [] if role in (*chosen, *roles) else fitting_headers(table.unused, ROAD_ROLES[role])
        )
        if headers and not doubt_about(table.with_roles({role: headers[0]}), role):
            roles[role] = headers[0]
    headers = fitting_headers(table.unused, ROAD_ROLES["passes"])
    if headers and "passes" not in (*chosen, *roles):
        roles["passes"] = headers[0]
    if read := meanings({role: roles[role] for role in RULE_ROLES if role in roles}):
        table.notes.append(f"Read {read}.")
    return table.with_roles(roles)


def rules_in(table: Table, order: Sequence[str]) -> list[Rules]:
    """What each row sets."""
    fields = _fields(table, table.notes, order)
    return [
        tuple(
            (role, values[row])
            for role, values in fields.items()
            if values[row] or (role, values[row]) in (NO_PASSES, ("value", 0))
        )
        for row in range(len(table.rows))
    ]


def for_a_share(rules: Rules, share: float) -> Rules:
    """What a row sets on a street that is this share of its length."""
    shared = dict(rules)
    if "service_time" in shared:
        shared["service_time"] = share_of_time(shared["service_time"], share)
    if "value" in shared:
        shared["value"] = round(shared["value"] * share, 6)
    return tuple(shared.items())


def together(rules: Iterable[Rules]) -> dict[str, Any]:
    """Of rows that overlap: all their days, the first priority, and the most of any amount."""
    values: dict[str, list[Any]] = {}
    for role, value in (rule for row in rules for rule in row):
        values.setdefault(role, []).append(value)
    merged = {
        role: {"priority": min, "visits": max, "passes": max, "value": max}.get(role, _first)(given)
        for role, given in values.items()
    }
    if "days" in values and not any("|" in days for days in values["days"]):
        merged["days"] = "+".join(dict.fromkeys(values["days"]))
    return merged


def _first(values: list[Any]) -> Any:
    return values[0]


def _fields(table: Table, notes: list[str], order: Sequence[str] = ()) -> dict[str, Any]:
    roles = {role: header for role, header in table.header.roles.items() if role in RULE_ROLES}
    if not roles:
        return {}
    records = Records("table", table.records(()), table.places, [*roles.values()], table.numbers_in)
    fields = service_rules.read_service_rules(
        records,
        roles,
        dict.fromkeys(RULE_ROLES, ""),
        notes,
        priority_order=order if "priority" in roles else (),
    )
    return fields | ({"route": table["route"].cells} if "route" in roles else {})


def doubt_about(table: Table, role: str) -> str:
    """Why the column with this role cannot be read unasked. Empty if it can."""
    doubts: list[str] = []
    try:
        values = _fields(table, doubts)[role]
        cells = dict(zip(values, table[role].cells, strict=True))
        for days, cell in cells.items() if role == "days" else ():
            try:
                patterns_in(days)
            except UnclearDay as error:
                table[role].refuse(cell, str(error))
    except InputError as error:
        return str(error)
    if not any(values):
        return f"No cell gives the {role}."
    return "" if role == "days" else " ".join(doubts)
