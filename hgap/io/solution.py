"""The solution CSV, out and in: one row for every street driven, visit, unloading and break."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from operator import itemgetter
from typing import cast, get_args

from hgap.editing.parts import has_like_passes
from hgap.io.loop_directions import with_loops_oriented
from hgap.io.plan_rows import HEADER, LOAD, Row, index_in, route_rows
from hgap.io.quoting import quoted
from hgap.io.stated_parts import with_parts
from hgap.io.tables.cells import loose_id
from hgap.io.tables.csv_text import csv_bytes
from hgap.io.tables.sheets import Sheet
from hgap.model import Instance, InvalidPlanError, Move, Plan, Route, Step, check, drive
from hgap.model.fleet.own_vehicles import type_as_read, type_as_written
from hgap.model.plan import built_up
from hgap.model.route import Action
from hgap.model.rules.further_loads import loads_along
from hgap.model.timetable import minds_time
from hgap.text.days import UnclearDay, day_named
from hgap.text.numbers import plain
from hgap.text.numerals import readings

Cell = str | float | None

_STANDING = {"unload": ("unloading", "the site"), "break": ("a break", "one junction")}
_STANDING |= {"visit": ("a visit", "one junction")}
_DATE = re.compile(r"(\d{1,4}|[^\W\d]{3,4})([-/. ]+(\d{1,4}|[^\W\d]{3,4})){1,2}( [0:]+)?")
_DATE_LIKE_ID = re.compile(r"\d{1,4}([-/.]\d{1,4}){1,2}|[A-Za-z]{3,5}[- ]?\d{1,2}")


def solution_header(plan: Plan) -> tuple[str, ...]:
    """Give `HEADER`, and the columns that only some plans need."""
    return (*HEADER, *_route_columns(plan), *_step_columns(plan))


def _route_columns(plan: Plan) -> dict[str, list[str]]:
    """The further columns that are in use, each with its value for each route."""
    columns = {"route_name": list(plan.names)}
    columns["vehicle"] = [
        route.vehicle
        and type_as_written(plan.instance.fleet.types, plan.instance.vehicle_of(route))
        for route in plan.routes
    ]
    columns["day"] = [route.day for route in plan.routes]
    return {header: values for header, values in columns.items() if any(values)}


def _step_columns(plan: Plan) -> dict[str, Iterator[Cell]]:
    """The further columns that are in use, each with its value for each step of each route."""
    instance, columns = plan.instance, dict[str, Iterator[Cell]]()
    if minds_time(instance):
        columns["time"] = (span.end for spans in plan.timetables for span in spans)
    if instance.has_rates or instance.has_co2:
        columns["distance"] = (step.distance for evals in plan.evals for step in evals)
        columns["money"] = (step.money for evals in plan.evals for step in evals)
    if instance.points:
        columns["point"] = (None if s.point is None else s.point + 1 for s in _steps(plan))
    if instance.fleet.one_side:
        columns["side"] = (_side(instance, step) for step in _steps(plan))
    if in_parts := {index for index in instance.workloads if has_like_passes(instance, index)}:
        columns["part"] = (
            step.part + 1 if step.action == "serve" and step.street in in_parts else None
            for step in _steps(plan)
        )
    if instance.load_names:
        held = [loads for route in plan.routes for loads in loads_along(instance, route)]
        for place, name in enumerate(instance.load_names):
            columns[LOAD + name] = map(itemgetter(place), held)
    return columns


def _steps(plan: Plan) -> Iterator[Step]:
    return (step for route in plan.routes for step in route.steps)


def _side(instance: Instance, step: Step) -> str:
    item = instance.item_of(step)
    return "" if item is None else instance.workload(item, step.part).side


def solution_rows(plan: Plan) -> Iterator[tuple[Cell, ...]]:
    """Give the rows under `solution_header`."""
    streets, by_route = plan.instance.streets, _route_columns(plan).values()
    by_step = _step_columns(plan).values()
    for route_number, route, *marks in zip(plan.numbers, plan.routes, *by_route, strict=True):
        for step_number, step in enumerate(route.steps, 1):
            street = None if step.street is None else step.street + 1
            name = "" if step.street is None else streets[step.street].name
            name = name if step.point is None else plan.instance.points[step.point].name
            place = (route_number, route.depot, step_number, street, step.start, step.end)
            amounts = step.cost, step.demand, step.load
            yield (*place, step.action, *amounts, name, *marks, *map(next, by_step))


def solution_csv(plan: Plan) -> bytes:
    """Write the solution CSV."""
    return csv_bytes([solution_header(plan), *solution_rows(plan)])


def read_solution(instance: Instance, sheets: Sequence[Sheet]) -> Plan:
    """Read a plan as it is stated, forgiving only what a spreadsheet does to ids and numbers."""
    by_route = route_rows(sheets)
    paths = [_path(instance, rows) for rows in by_route]
    drives = with_parts(instance, by_route, [moves for _, moves in paths], is_strict=True)
    routes = [
        (rows[0], drive(instance, depot, moves, _vehicle(instance, rows)))
        for rows, (depot, _), moves in zip(by_route, paths, drives, strict=True)
    ]
    true = plan_of_rows(instance, routes)
    true = with_loops_oriented(
        true, lambda route, at, step: _is_as_stated(step, by_route[route][at])
    )
    pairs = list(zip(built_up(true).routes, by_route, strict=True))
    stated = (replace(r, steps=tuple(map(_as_stated, r.steps, rows))) for r, rows in pairs)
    plan = Plan(instance, tuple(stated))
    try:
        for route, rows in pairs:
            _require_loads(instance, route, rows)
    except InvalidPlanError:
        check(plan)  # The load may only follow from another fault.
        raise
    return plan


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


def _path(instance: Instance, rows: list[Row]) -> tuple[str, list[Move]]:
    """The depot and the moves. A spreadsheet writes 007 and 7 alike, so each depot is tried."""
    named = rows[0].depot
    depots = [depot for depot in instance.depots if _same_id(instance, named, depot)]
    violations = []
    for depot in sorted(depots, key=lambda depot: depot != named):
        try:
            return depot, list(_moves(instance, depot, rows))
        except InvalidPlanError as violation:
            violations.append(violation)
    raise violations[0] if violations else rows[0].violation(f"{quoted(named)} is not a depot")


def _day(row: Row) -> str:
    try:
        return row.day and day_named(row.day)
    except UnclearDay:
        raise row.violation(f"{quoted(row.day)} is no day") from None


def _vehicle(instance: Instance, rows: list[Row]) -> str:
    named = rows[0].vehicle
    if other := next((row for row in rows if row.vehicle != named), None):
        raise other.violation(
            f"the vehicle changes from {quoted(named)} to {quoted(other.vehicle)}"
        )
    names = [vehicle.name for vehicle in instance.fleet.types]
    alike = (name for name in names if loose_id(name) == loose_id(named))
    known = named if named in names else next(alike, named)
    return type_as_read(instance.fleet.types, known, rows[0].route)


def _moves(instance: Instance, depot: str, rows: list[Row]) -> Iterator[Move]:
    position = instance.departure_of(Route(depot, (), vehicle=_vehicle(instance, rows))).junction
    for row in rows:
        action = cast(Action, row.action.lower())
        if action not in get_args(Action):
            raise row.violation(
                f"the action {quoted(row.action)} is not serve, deadhead, visit, unload or break"
            )
        if not _same_id(instance, row.depot, depot):
            raise row.violation(f"the depot changes from {depot} to {quoted(row.depot)}")
        if row.day != rows[0].day:
            raise row.violation(f"the day changes from {quoted(rows[0].day)} to {quoted(row.day)}")
        if not _same_id(instance, row.start, position):
            if row is rows[0] and position != depot:
                raise row.violation(
                    f"it sets off from {quoted(row.start)}, but its vehicle starts at {position}"
                )
            raise row.violation(f"it jumps from {position} to {quoted(row.start)}")
        if action in _STANDING:
            if not _same_id(instance, row.end, position):
                what, where = _STANDING[action]
                raise row.violation(f"{what} must start and end at {where}")
            is_visit = action == "visit"
            yield Move.visit(_point_index(instance, row)) if is_visit else Move(action)
            continue
        index = _street_index(instance, row)
        street = instance.streets[index]
        forward = street.tail == position
        start, end = (street.tail, street.head) if forward else (street.head, street.tail)
        if start != position or not _same_id(instance, row.end, end):
            raise row.violation(f"{street.label} does not run from {position} to {quoted(row.end)}")
        position = end
        yield Move(action, index, forward)


def _street_index(instance: Instance, row: Row) -> int:
    if (index := index_in(row.street, len(instance.streets))) is None:
        raise row.violation(f"there is no street {quoted(row.street)}")
    return index


def _point_index(instance: Instance, row: Row) -> int:
    if not instance.points:
        raise row.violation(
            "it visits a point, but there are none. Give those that the plan was made with "
            "(--points or --stops on the command line)"
        )
    if not row.point:
        raise row.violation('a visit needs the number of its point, in the column "point"')
    if (index := index_in(row.point, len(instance.points))) is None:
        raise row.violation(
            f"there is no point {quoted(row.point)}. The last is {len(instance.points)}"
        )
    return index


def _require_loads(instance: Instance, route: Route, rows: Sequence[Row]) -> None:
    """A step does not hold the further loads, so the check cannot name one that is misstated."""
    if not rows[0].loads:
        return
    names = {name.casefold(): place for place, name in enumerate(instance.load_names)}
    names |= {name: place for place, name in enumerate(instance.load_names)}
    for row, held in zip(rows, loads_along(instance, route), strict=True):
        for name, cell in row.loads.items():
            place = names.get(name, names.get(name.casefold()))
            true = 0 if place is None else held[place]
            if _stated(row, LOAD + name, cell, true) == true:
                continue
            if place is None:
                raise row.violation(
                    f"its {LOAD}{name} is {cell}, but nothing has such a load. Give the flags "
                    "that the plan was made with"
                )
            raise row.violation(f"its {LOAD}{name} is {cell or 0}, but should be {plain(true)}")


def _is_as_stated(step: Step, row: Row) -> bool:
    """Whether it has the row's cost."""
    return _as_stated(step, row).cost == step.cost


def _as_stated(step: Step, row: Row) -> Step:
    """Keep a stated amount that is wrong, for the check to name."""
    for name, cell in row.amounts.items():
        true = getattr(step, name)
        if (stated := _stated(row, name, cell, true)) != true:
            step = step._replace(**{name: stated})  # type: ignore[arg-type]
    return step


def _stated(row: Row, name: str, cell: str, true: float) -> float:
    """The true amount, if the cell can mean that."""
    values = readings(cell or "0").values()
    if not values:
        raise row.violation(f"the {name} {quoted(cell)} is not a number")
    is_true = any(_same_number(cell, v, true) or _lost_its_point(v, true) for v in values)
    return true if is_true else next(iter(values))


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
