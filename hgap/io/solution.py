"""The solution CSV, out and in: one row for every street driven, unloading and break."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from itertools import groupby, repeat
from typing import NamedTuple, cast, get_args

from hgap.io.loop_directions import with_loops_oriented
from hgap.io.quoting import quoted
from hgap.io.tables.cells import loose_id
from hgap.io.tables.csv_text import csv_bytes
from hgap.io.tables.headers import find_headers
from hgap.io.tables.sheets import ROWS, Sheet
from hgap.io.tables.table import read_table
from hgap.model import InputError, Instance, InvalidPlanError, Move, Plan, Route, Step, drive
from hgap.model.plan import built_up
from hgap.model.route import Action
from hgap.model.timetable import minds_time
from hgap.text.days import UnclearDay, day_named
from hgap.text.numerals import readings

_AMOUNTS = ("cost", "demand", "load")
HEADER = ("route", "depot", "step", "street", "from", "to", "action", *_AMOUNTS, "name")
_OPTIONAL = ("route_name", "vehicle", "day", "distance")
_NEEDED = ("route", "depot", "street", "from", "to", "action")
_DATE = re.compile(r"(\d{1,4}|[^\W\d]{3,4})([-/. ]+(\d{1,4}|[^\W\d]{3,4})){1,2}( [0:]+)?")
_DATE_LIKE_ID = re.compile(r"\d{1,4}([-/.]\d{1,4}){1,2}|[A-Za-z]{3,5}[- ]?\d{1,2}")


class Row(NamedTuple):
    place: str
    route: str
    depot: str
    street: str
    start: str
    end: str
    action: str
    amounts: dict[str, str]
    name: str
    route_name: str
    vehicle: str
    day: str
    distance: str


def solution_header(plan: Plan) -> tuple[str, ...]:
    """Give `HEADER`, and the columns that only some plans need."""
    return (*HEADER, *_route_columns(plan), *_step_columns(plan))


def _route_columns(plan: Plan) -> dict[str, list[str]]:
    """The further columns that are in use, each with its value for each route."""
    columns = {"route_name": list(plan.names)}
    columns["vehicle"] = [route.vehicle for route in plan.routes]
    columns["day"] = [route.day for route in plan.routes]
    return {header: values for header, values in columns.items() if any(values)}


def _step_columns(plan: Plan) -> dict[str, Iterator[float]]:
    """The further columns that are in use, each with its value for each step of each route."""
    instance, columns = plan.instance, dict[str, Iterator[float]]()
    if minds_time(instance):
        columns["time"] = (span.end for spans in plan.timetables for span in spans)
    if instance.has_rates or instance.has_co2:
        columns["distance"] = (step.distance for evals in plan.evals for step in evals)
        columns["money"] = (step.money for evals in plan.evals for step in evals)
    return columns


def solution_rows(plan: Plan) -> Iterator[tuple[str | float | None, ...]]:
    """Give the rows under `solution_header`."""
    streets, by_route = plan.instance.streets, _route_columns(plan).values()
    by_step = _step_columns(plan).values()
    for route_number, route, *marks in zip(plan.numbers, plan.routes, *by_route, strict=True):
        for step_number, step in enumerate(route.steps, 1):
            street = None if step.street is None else step.street + 1
            name = "" if step.street is None else streets[step.street].name
            place = (route_number, route.depot, step_number, street, step.start, step.end)
            amounts = step.cost, step.demand, step.load
            yield (*place, step.action, *amounts, name, *marks, *map(next, by_step))


def solution_csv(plan: Plan) -> bytes:
    """Write the solution CSV."""
    return csv_bytes([solution_header(plan), *solution_rows(plan)])


def read_solution(instance: Instance, sheets: Sequence[Sheet]) -> Plan:
    """Read a plan as it is stated, forgiving only what a spreadsheet does to ids and numbers."""
    by_route = route_rows(sheets)
    true = plan_of_rows(instance, [(rows[0], _route(instance, rows)) for rows in by_route])
    true = with_loops_oriented(
        true, lambda route, at, step: _is_as_stated(step, by_route[route][at])
    )
    pairs = zip(built_up(true).routes, by_route, strict=True)
    stated = (replace(r, steps=tuple(map(_as_stated, r.steps, rows))) for r, rows in pairs)
    return Plan(instance, tuple(stated))


def plan_of_rows(instance: Instance, routes: Sequence[tuple[Row, Route]]) -> Plan:
    """Each route has its first row's name, day and number, unless the numbers make no sense."""
    cells = [row.route for row, _ in routes]
    numbers = [int(cell) if re.fullmatch(r"[0-9]{1,9}", cell) else 0 for cell in cells]
    are_usable = len(set(numbers) - {0}) == len(numbers)
    numbers = [n * (are_usable and n != place) for place, n in enumerate(numbers, 1)]
    pairs = zip(routes, numbers, strict=True)
    marked = (
        replace(route, name=row.route_name, number=n, day=_day(row)) for (row, route), n in pairs
    )
    return Plan(instance, tuple(marked))


def route_rows(sheets: Sequence[Sheet]) -> list[list[Row]]:
    """Read the rows of a solution table, route by route."""
    headers = find_headers(sheets, {n: [n.replace("_", "")] for n in (*HEADER, *_OPTIONAL)})
    if missing := [name for name in _NEEDED if not headers or name not in headers[0].roles]:
        raise InputError(
            f"The plan has no column {quoted(missing[0])}. "
            f"A solution CSV has the columns {','.join(HEADER)}."
        )
    table = read_table(headers[0], ["action"], ROWS, [])
    amounts = {name: table[name].cells for name in _AMOUNTS if name in table}
    stated = ({name: cells[i] for name, cells in amounts.items()} for i in range(len(table.rows)))
    further = (table[name].cells if name in table else repeat("") for name in ("name", *_OPTIONAL))
    rows = map(Row, table.places, *(table[name].cells for name in _NEEDED), stated, *further)
    return [list(steps) for _, steps in groupby(rows, key=lambda row: row.route)]


def _route(instance: Instance, rows: list[Row]) -> Route:
    """A spreadsheet writes the depots 007 and 7 alike, so each one that fits is tried."""
    named = rows[0].depot
    depots = [depot for depot in instance.depots if _same_id(instance, named, depot)]
    violations = []
    for depot in sorted(depots, key=lambda depot: depot != named):
        try:
            return drive(instance, depot, _moves(instance, depot, rows), _vehicle(instance, rows))
        except InvalidPlanError as violation:
            violations.append(violation)
    raise violations[0] if violations else _violation(rows[0], f"{quoted(named)} is not a depot")


def _day(row: Row) -> str:
    try:
        return row.day and day_named(row.day)
    except UnclearDay:
        raise _violation(row, f"{quoted(row.day)} is no day") from None


def _vehicle(instance: Instance, rows: list[Row]) -> str:
    named = rows[0].vehicle
    if other := next((row for row in rows if row.vehicle != named), None):
        raise _violation(
            other, f"the vehicle changes from {quoted(named)} to {quoted(other.vehicle)}"
        )
    names = [vehicle.name for vehicle in instance.fleet.types]
    alike = (name for name in names if loose_id(name) == loose_id(named))
    return named if named in names else next(alike, named)


def _moves(instance: Instance, depot: str, rows: list[Row]) -> Iterator[Move]:
    position = depot
    for row in rows:
        action = cast(Action, row.action.lower())
        if action not in get_args(Action):
            raise _violation(
                row, f"the action {quoted(row.action)} is not serve, deadhead, unload or break"
            )
        if not _same_id(instance, row.depot, depot):
            raise _violation(row, f"the depot changes from {depot} to {quoted(row.depot)}")
        if row.day != rows[0].day:
            raise _violation(
                row, f"the day changes from {quoted(rows[0].day)} to {quoted(row.day)}"
            )
        if not _same_id(instance, row.start, position):
            raise _violation(row, f"it jumps from {position} to {quoted(row.start)}")
        if action in ("unload", "break"):
            if not _same_id(instance, row.end, position):
                what, where = (
                    ("a break", "one junction") if action == "break" else ("unloading", "the site")
                )
                raise _violation(row, f"{what} must start and end at {where}")
            yield Move(action)
            continue
        index = _street_index(instance, row)
        street = instance.streets[index]
        forward = street.tail == position
        start, end = (street.tail, street.head) if forward else (street.head, street.tail)
        if start != position or not _same_id(instance, row.end, end):
            raise _violation(
                row, f"{street.label} does not run from {position} to {quoted(row.end)}"
            )
        position = end
        yield Move(action, index, forward)


def _street_index(instance: Instance, row: Row) -> int:
    # Of the two readings of "1,000", the larger is the one that a spreadsheet writes.
    numbers = [number for number in readings(row.street).values() if number % 1 == 0]
    if not numbers or not 1 <= max(numbers) <= len(instance.streets):
        raise _violation(row, f"there is no street {quoted(row.street)}")
    return int(max(numbers)) - 1


def _is_as_stated(step: Step, row: Row) -> bool:
    """Whether it has the row's cost."""
    return _as_stated(step, row).cost == step.cost


def _as_stated(step: Step, row: Row) -> Step:
    """Keep a stated amount that is wrong, for the check to name."""
    for name, cell in row.amounts.items():
        true, meanings = getattr(step, name), readings(cell or "0")
        if not meanings:
            raise _violation(row, f"the {name} {quoted(cell)} is not a number")
        values = meanings.values()
        if not any(_same_number(cell, v, true) or _lost_its_point(v, true) for v in values):
            step = step._replace(**{name: next(iter(meanings.values()))})  # type: ignore[arg-type]
    return step


def _same_number(cell: str, stated: float, true: float) -> bool:
    """A spreadsheet saves what it shows: some nine digits, or three to six with an exponent."""
    if "e" in cell.lower():
        return abs(stated - true) <= (5e-3 if abs(true) < 1e-3 else 5e-6) * abs(true)
    return stated == true or (true % 1 != 0 and abs(stated - true) <= max(1e-9, 1e-8 * abs(true)))


def _lost_its_point(stated: float, true: float) -> bool:
    """Where points group thousands, a spreadsheet takes 1.125 for 1125."""
    whole, _, decimals = str(true).partition(".")
    return len(decimals) >= 3 and decimals.isdigit() and stated == int(whole + decimals)


def _same_id(instance: Instance, cell: str, junction: str) -> bool:
    """Whether the cell is this id, perhaps as a spreadsheet rewrote it: 007 as 7, 1-2 as a date."""
    if cell == junction.strip():
        return True
    if cell not in instance.junctions and (
        cell.casefold() == junction.casefold()
        or (_DATE.fullmatch(cell) and not readings(cell) and _DATE_LIKE_ID.fullmatch(junction))
    ):
        return True
    try:
        exact = Decimal(junction)
    except InvalidOperation:
        return False
    return exact.is_finite() and any(
        _same_number(cell, value, float(exact))
        or (exact.adjusted() >= 15 and abs(value - float(exact)) <= 1e-14 * abs(value))
        for value in readings(cell).values()
    )


def _violation(row: Row, rule: str) -> InvalidPlanError:
    return InvalidPlanError(f"Route {row.route}, {row.place} of the plan: {rule}.")
