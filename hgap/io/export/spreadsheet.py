"""A plan as an Excel workbook: totals by route, directions, every step, and every stop."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby

from hgap.io.export import briefing, street_days
from hgap.io.export.lines import WORK, numbered
from hgap.io.export.remarks import Remarks
from hgap.io.export.stop_list import StopList, stop_columns, stop_list
from hgap.io.export.turn_by_turn import Guide
from hgap.io.export.undone_list import undone_columns
from hgap.io.export.units import units_text
from hgap.io.export.workbook import Row, Sheet, workbook
from hgap.io.solution import solution_header, solution_rows
from hgap.model import Instance, Plan
from hgap.model.formatting import formats_of
from hgap.model.plan import served_distance
from hgap.model.rules.further_loads import loads_along
from hgap.model.skipping import unserved_notes
from hgap.model.stop_totals import calls_in, further_totals
from hgap.model.stops import counts_stops
from hgap.model.undone import TITLE, undone, undone_lines
from hgap.text.formats import ShownUnit
from hgap.text.phrases import titled

_WIDTHS = {"Direction": 80, "Street": 28, "Stretch": 44, "name": 28, "Depot": 34, "Note": 120}
_WIDTHS |= {"street_name": 28, "note": 40, "cause": 20}


def xlsx(
    plan: Plan,
    guide: Guide | None = None,
    on_route: Callable[[], object] = lambda: None,
    stops: StopList | None = None,
) -> bytes:
    """Write the workbook. `on_route` is called twice for each route."""
    instance, guide = plan.instance, guide or Guide(plan.instance)
    sheets: list[Sheet] = []
    columns = _route_columns(plan, guide) | _further_totals(plan) | _stop_totals(plan)
    columns |= _departures(plan, guide)
    sheets.append(Sheet("Routes", list(columns), zip(*columns.values(), strict=True)))
    rows = _counted(_direction_rows(plan, guide), on_route)
    sheets.append(Sheet("Directions", _direction_header(instance), rows))
    sheets.append(Sheet("Steps", solution_header(plan), _counted(solution_rows(plan), on_route)))
    if counts_stops(instance):
        cells = stop_columns(instance, stops or stop_list(plan))
        sheets.append(Sheet("Stops", list(cells), zip(*cells.values(), strict=True)))
    if undone(plan):
        cells = undone_columns(plan)
        sheets.append(Sheet(TITLE, list(cells), zip(*cells.values(), strict=True)))
    if instance.fleet.week:
        sheets.append(Sheet("Street days", street_days.HEADER, street_days.street_day_rows(plan)))
    skipped = (f"Skipped as unreachable: {instance.streets[i].label}" for i in instance.skipped)
    closed = (
        f"{words}: {instance.streets[i].label}"
        for words, indexes in briefing.closed(instance)
        for i in indexes
    )
    notes = [units_text(instance), *briefing.plan_totals(plan), *undone_lines(plan)]
    notes.append(instance.credit)
    notes += [*instance.notes, *skipped, *closed, *unserved_notes(instance)]
    sheets.append(Sheet("Notes", ("Note",), [(note,) for note in notes if note]))
    return workbook(sheets, _WIDTHS)


def _label(plan: Plan, index: int) -> str | int:
    """Under the header "Route", a bare number stays one."""
    return plan.names[index] or plan.numbers[index]


def _time_or_cost(instance: Instance) -> str:
    """Title the column that holds the time with speeds, and otherwise the cost."""
    return "Time (s)" if instance.timed else titled("Cost", formats_of(instance).stored_cost_unit)


def _route_columns(plan: Plan, guide: Guide) -> dict[str, Row]:
    """Give the Routes sheet's first columns by title, in the units of the files."""
    instance, routes, totals = plan.instance, plan.routes, plan.route_totals
    columns: dict[str, Row] = {
        "Route": [_label(plan, index) for index in range(len(routes))],
        "Depot": [guide.place(route.depot) for route in routes],
        titled("Distance", instance.length_unit): [total.distance for total in totals],
        titled("Served", instance.length_unit): [served_distance(instance, r) for r in routes],
        _time_or_cost(instance): [t.busy if instance.timed else t.cost for t in totals],
        titled("Demand", instance.load_unit): [route.demand for route in routes],
        "Unloads": [route.unloads for route in routes],
        "U-turns": [route.u_turns for route in routes],
    }
    marks: dict[str, Row] = {
        "Name": plan.names,
        "Vehicle": [route.vehicle for route in routes],
        "Day": [route.day for route in routes],
        "Number in Steps": plan.numbers if any(plan.names) else (),
    }
    return columns | {title: cells for title, cells in marks.items() if any(cells)}


def _further_totals(plan: Plan) -> dict[str, Row]:
    """Give the Routes sheet's last columns by title, each only where it says something new."""
    instance, totals, formats = plan.instance, plan.route_totals, formats_of(plan.instance)
    columns: dict[str, Row] = {}

    def add(title: str, unit: ShownUnit, amounts: Iterable[float]) -> None:
        columns[titled(title, unit.symbol)] = [round(amount / unit.size, 6) for amount in amounts]

    served = [served_distance(instance, route) for route in plan.routes]
    length = formats.distance_unit if formats.miles else ShownUnit(1, instance.length_unit)
    if length.size != 1:
        add("Distance", length, (total.distance for total in totals))
        add("Served", length, served)
    add("Deadhead", length, (t.distance - part for t, part in zip(totals, served, strict=True)))
    if formats.load_unit.size != 1:
        add("Demand", formats.load_unit, (route.demand for route in plan.routes))
    if plan.totals.wait:
        add("Waiting", ShownUnit(1, formats.stored_duration_unit), (t.wait for t in totals))
    if plan.totals.rest:
        add("Breaks", ShownUnit(1, formats.stored_duration_unit), (t.rest for t in totals))
    if instance.timed:
        add("Duration", formats.duration_unit, (total.duration for total in totals))
        if any(instance.vehicle_of(route).fixed_cost for route in plan.routes):
            add("Cost", ShownUnit(1, formats.stored_cost_unit), (total.cost for total in totals))
    if instance.has_rates:
        add("Money", ShownUnit(1, formats.currency), (total.money for total in totals))
    if instance.has_fuel:
        add("Fuel", formats.fuel_unit, (total.fuel for total in totals))
    if instance.has_co2:
        add("CO2", formats.co2_unit, (total.co2 for total in totals))
    return columns


def _stop_totals(plan: Plan) -> dict[str, Row]:
    """Give each route's stops and points, and what it takes of each further load."""
    instance, routes, columns = plan.instance, plan.routes, dict[str, Row]()
    if counts_stops(instance):
        counts = [calls_in(instance, route.steps) for route in routes]
        columns |= {"Stops": [c.stops for c in counts], "Points": [c.points for c in counts]}
    loads = [further_totals(instance, route.steps) for route in routes]
    for name, title in _further_titles(instance, "Demand").items():
        columns[title] = [amounts[name] for amounts in loads]
    return columns


def _departures(plan: Plan, guide: Guide) -> dict[str, Row]:
    """Give where, when and with what each route sets off, where some route differs in that."""
    instance, columns = plan.instance, dict[str, Row]()
    departures = [instance.departure_of(route) for route in plan.routes]
    if any(one.junction != r.depot for one, r in zip(departures, plan.routes, strict=True)):
        columns["Starts at"] = [guide.place(one.junction) for one in departures]
    if any(one.time for one in departures):
        columns["Sets off"] = [formats_of(instance).moment(one.time) for one in departures]
    if any(one.load for one in departures):
        columns[titled("Load at start", instance.load_unit)] = [one.load for one in departures]
    return columns


def _further_titles(instance: Instance, noun: str) -> dict[str, str]:
    units = instance.load_units
    return {name: titled(f"{noun}: {name}", units.get(name, "")) for name in instance.load_names}


def _direction_header(instance: Instance) -> list[str]:
    distance, load = titled("Distance", instance.length_unit), titled("Load", instance.load_unit)
    amounts = distance, _time_or_cost(instance), load
    further = ["Stops"] if counts_stops(instance) else []
    further += _further_titles(instance, "Load").values()
    return ["Route", "Line", "Direction", "Street", "Work", *amounts, "Remarks", *further]


def _direction_rows(plan: Plan, guide: Guide) -> Iterator[Row]:
    """A point on the way has a row after its direction's, whose amounts include the visit."""
    instance, remarks = plan.instance, Remarks(plan, guide)
    verb = formats_of(instance).words.visit.capitalize()
    for index, route in enumerate(plan.routes):
        label, halts, held = _label(plan, index), guide.halts(route), loads_along(instance, route)
        for line, direction in numbered(guide.directions(route)):
            words = direction.text, direction.street, WORK[direction.action]
            taken = direction.duration if instance.timed else direction.cost
            amounts = direction.distance, taken, direction.load
            passes = remarks.which_pass(index, direction), remarks.sharing(index, direction)
            said = ", ".join(filter(None, (*passes, *remarks.in_full(index, direction))))
            said = " · ".join(filter(None, (said, *(note.text for note in direction.notes))))
            if direction.action == "visit":
                said = direction.visits[0].details
            elif direction.action == "unload":
                said = halts[direction.first].hours
            stops = [direction.stops or None] if counts_stops(instance) else []
            yield label, line, *words, *amounts, said, *stops, *held[direction.last]
            for visit in direction.on_the_way:
                words = f"{verb} {visit.title}.", direction.street, WORK["visit"]
                yield label, line, *words, None, None, None, visit.details


def _counted(rows: Iterable[Row], on_route: Callable[[], object]) -> Iterator[Row]:
    for _, of_route in groupby(rows, key=lambda row: row[0]):
        yield from of_route
        on_route()
