"""What a stop's columns say of it: its name, its loads, and the rules that a street may have."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from hgap.io.attributes import service_rules
from hgap.io.attributes.columns import (
    FURTHER_DEMAND,
    ROAD_ROLES,
    bare,
    chosen_among,
    fitting_headers,
    load_unit,
    meanings,
    names_a_load,
)
from hgap.io.attributes.load_names import load_columns
from hgap.io.attributes.priorities import holds_classes, priority_in, read_priorities
from hgap.io.attributes.records import Records
from hgap.io.attributes.service_times import holds_service_times, read_service_times
from hgap.io.quoting import quoted
from hgap.io.selection import common_columns
from hgap.io.selection.asked import Asked
from hgap.io.selection.list_rules import doubt_about
from hgap.io.tables.cells import NO_VALUE, Column, holds_flags
from hgap.io.tables.table import Table
from hgap.text.phrases import count_text, list_some
from hgap.text.times import Time, exact_duration_text, service_duration, share_of_time

_HEADERS = {
    "id": "stopid pointid binid cartid containerid id assetid uprn accountid accountno "
    "accountnumber customerid objectid fid globalid",
    "name": "name stopname pointname sitename placename customername customer",
    "note": "note notes drivernote drivernotes instructions remark remarks comment comments",
    "kerb": "kerb curb side kerbside curbside streetside sideofstreet",
}
_AS_A_STREETS = ("earliest", "latest", "only", "visits", "days", "value")
ROLES = (*_HEADERS, *_AS_A_STREETS, "priority", "service_time", "route")
"""With those of further loads, they are given once the header has been found."""
_TODAYS = ("days", "visits", "priority", "route", "kerb", "value")
"""Their cells stay among the attributes, since the stop may come to have its street's instead."""
_ADDRESS = ("address", "street", "number", "prefix", "suffix")
_TIMES = re.compile(
    r"(?i)earliest|latest|time(?!stamp)|window|hours|opens|closes|duration|dwell|seconds|minutes"
)


class Columns(NamedTuple):
    fields: dict[str, Sequence[Any]]
    """For some fields of `Stop`, the value of each."""
    load_unit: str
    load_units: dict[str, str]
    """Of each further load, and empty where it has none."""
    kerbs: Column | None
    are_kerbs_chosen: bool


def with_roles(table: Table, kind: str, asked: Asked) -> Table:
    """Give a role to each column that has its usual header. A route is read only if chosen."""
    chosen = chosen_among(table.header.cells, asked.columns(kind, (*ROLES, FURTHER_DEMAND)))
    table = _with_further_loads(table, chosen)
    roles = dict(table.header.roles)
    spare = {column.header: column for column in table.spare if any(column.cells)}
    order = asked.priority_order
    if order and "priority" not in chosen:
        ranked = [header for header, column in spare.items() if holds_classes(column, order)]
        roles |= {"priority": ranked[0]} if ranked else {}
    for role in ROLES:
        names = _HEADERS[role].split() if role in _HEADERS else ROAD_ROLES[role]
        headers = [] if role in (*chosen, *roles) else fitting_headers([*spare], names)
        columns = [spare[header] for header in headers if header not in roles.values()]
        if role == "id":
            # An export may have several, of which one holds only zeros.
            columns.sort(key=lambda column: -len(set(column.cells) - {""}))
        if fitting := next((one for one in columns if _fits(table, kind, role, one)), None):
            roles[role] = fitting.header
    table = table.with_roles(roles)
    if times := [*map(quoted, unused_times(table))]:
        table.notes.append(
            f"The plan ignores {list_some(times)}. To read a service time or hours, say which is "
            "which (--column service_time=HEADER, earliest=HEADER or latest=HEADER on the command "
            "line)."
        )
    return table


def unused_times(table: Table) -> list[str]:
    """The headers with no role that look like a service time or hours."""
    return [header for header in table.unused if _TIMES.search(header)]


def _with_further_loads(table: Table, chosen: Mapping[str, str]) -> Table:
    found = table.header.roles
    loads = load_columns((column.header for column in table.spare), "demand", chosen, found)
    roles = {role: header for role, header in found.items() if not names_a_load(role, "demand")}
    return table.with_roles(roles | {f"demand:{name}": header for name, header in loads.items()})


def _fits(table: Table, kind: str, role: str, column: Column) -> bool:
    """A file of stops is often an export, whose columns may only look like rules."""
    if role in _HEADERS:
        return True
    if role == "service_time":
        return holds_service_times(_records(table, [column]), column, table.notes)
    if all(cell.casefold() in NO_VALUE for cell in set(column.cells)):
        return False
    if kind == "points" and role != "value":
        return True
    if role == "priority":
        return any(map(priority_in, set(column.cells))) and not holds_flags(column.cells)
    if role not in ("days", "visits"):
        return service_rules.fits(role, _records(table, [column]), column, table.notes)
    if doubt := doubt_about(table.with_roles({role: column.header}), role):
        table.notes.append(
            f"The column {quoted(column.header)} was not read. {doubt} To read it, correct that, "
            f"or choose it (--column {role}=HEADER on the command line)."
        )
    return not doubt


def read_columns(table: Table, kind: str, addresses: Sequence[str], asked: Asked) -> Columns:
    """A stop with no name goes by its address."""
    roles = table.header.roles
    fields: dict[str, Sequence[Any]] = {
        role: _texts(table[role]) for role in ("id", "note", "route") if role in table
    }
    names = _texts(table["name"]) if "name" in table else addresses
    fields["name"] = [name or address for name, address in zip(names, addresses, strict=True)]
    fields |= _rules(table, kind, asked.priority_order)
    unit, further = _unit(table, kind), [role for role in roles if role.startswith("demand:")]
    fields["demand"] = _amounts(table, "demand", default=int(kind == "stops"))
    units = {role[7:]: load_unit(table[role].without_unit().header) for role in further}
    if further:
        rows = zip(*(_amounts(table, role, default=0) for role in further), strict=True)
        fields["demands"] = [tuple(zip(units, row, strict=True)) for row in rows]
    fields["attributes"] = _attributes(table)
    told = (*_AS_A_STREETS, "priority", "route", *further)
    if read := meanings({r: roles[r] for r in told if r in roles and bare(roles[r]) != bare(r)}):
        table.notes.append(f"Read {read}.")
    kerbs = table["kerb"] if roles.get("kerb") else None
    choice = asked.columns(kind, ["kerb"]).get("kerb", "")
    is_chosen = bool(kerbs and bare(choice) == bare(kerbs.header))
    return Columns(fields, unit, units, kerbs, is_chosen)


def _rules(table: Table, kind: str, order: Sequence[str]) -> dict[str, Sequence[Any]]:
    roles = {role: header for role, header in table.header.roles.items() if role in _AS_A_STREETS}
    records = _records(table, [table[role] for role in roles])
    unasked = dict.fromkeys(service_rules.ROLES, "")
    fields = service_rules.read_service_rules(records, roles, unasked, table.notes)
    if "priority" in table:
        fields["priority"] = _priorities(table["priority"], kind, order, table.notes)
    if "service_time" in table:
        fields["service_time"] = _service_times(table, kind)
    return fields


def _priorities(
    column: Column, kind: str, order: Sequence[str], notes: list[str]
) -> list[int | None]:
    ranks = read_priorities(column, [], order if holds_classes(column, order) else ())
    pairs = zip(_texts(column), ranks, strict=True)
    if odd := Counter(cell for cell, rank in pairs if cell.strip("0.") and not rank):
        notes.append(
            f"In the column {quoted(column.header)}, no priority is named by "
            f"{list_some([*map(quoted, odd)])} ({count_text(odd.total(), kind[:-1])}). List the "
            "classes from the highest down (--priority-order on the command line)."
        )
    return ranks


def _service_times(table: Table, kind: str) -> list[Time | None]:
    """A stop may take no time, which differs from its having none of its own."""
    column, counts = table["service_time"], Counter(table.places)
    times = read_service_times(_records(table, [column]), column, [])
    if example := next(((c, t) for c, t in zip(column.cells, times, strict=True) if t), None):
        cell, time = example
        meaning = (
            exact_duration_text(service_duration(time, timed=True))
            if isinstance(time, str)
            else "seconds with speeds, and otherwise in the streets' own unit"
        )
        table.notes.append(
            f"The column {quoted(column.header)} is the time at each {kind[:-1]}: {quoted(cell)} "
            f"is {meaning}. To plan without it, read no such column (--column "
            f"{kind}.service_time= on the command line)."
        )
    rows = zip(times, _texts(column), table.places, strict=True)
    return [share_of_time(t, 1 / counts[place]) or 0 if cell else None for t, cell, place in rows]


def _unit(table: Table, kind: str) -> str:
    """Of the demands. Stops that have none are counted."""
    offers = common_columns.demand_offer(table)
    if "demand" not in table:
        default = "Each stop counts as 1." if kind == "stops" else "The points have no demand."
        table.notes.extend(f"{default} {offer}" for offer in offers)
        return "stops" if kind == "stops" else ""
    if (header := table["demand"].header).lower() != "demand":
        table.notes.append(f"Read demands from {quoted(header)}.")
    if other := next(filter(load_unit, table.unused), ""):
        table.notes.append(
            f"If {quoted(other)} is a further load, choose it (--column demand:NAME=HEADER on the "
            "command line)."
        )
    return load_unit(header)


def _amounts(table: Table, role: str, default: float) -> list[float]:
    """A feature's amount is that of all its points together."""
    given, counts = common_columns.demands_of(table, role), Counter(table.places)
    pairs = list(zip(table.places, given, strict=True))
    if role == "demand" and role in table and (blank := [place for place, d in pairs if d is None]):
        table.notes.append(f"No demand is given in {list_some(blank)}, so it is {default}.")
    return [default if d is None else d / counts[p] if counts[p] > 1 else d for p, d in pairs]


def _attributes(table: Table) -> list[Mapping[str, str]]:
    """Stops with the same cells share one mapping, since a town has few kinds of household."""
    roles = table.header.roles
    kept = (*_TODAYS, *(_ADDRESS if "name" in roles else ()))
    used = {header for role, header in roles.items() if role not in kept}
    used -= {header for role, header in roles.items() if role in kept}
    places = {h: place for place, h in enumerate(table.header.cells) if h and h not in used}

    @cache
    def named(*cells: str) -> Mapping[str, str]:
        return {header: cell for header, cell in zip(places, cells, strict=True) if cell}

    return [named(*(row[place] for place in places.values())) for row in table.rows]


def _texts(column: Column) -> list[str]:
    texts = {c: "" if c.casefold() in NO_VALUE else " ".join(c.split()) for c in set(column.cells)}
    return [texts[cell] for cell in column.cells]


def _records(table: Table, columns: Sequence[Column]) -> Records:
    headers = [column.header for column in columns]
    others = set(table.header.cells).difference(headers)
    return Records("table", table.records(others), table.places, headers, table.numbers_in)
