"""A plan as an Excel workbook: totals by route, directions, and every step."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from hgap.io.export import briefing, street_days
from hgap.io.export.lines import numbered, remarks
from hgap.io.export.spelling import WORK, printable, units_text
from hgap.io.export.turn_by_turn import Guide
from hgap.io.solution import solution_header, solution_rows
from hgap.model import InputError, Plan, distance
from hgap.model.plan import served_distance
from hgap.text.phrases import titled

Row = Sequence[str | float | None]
_WIDTHS = {"Direction": 80, "Street": 28, "Stretch": 44, "name": 28, "Depot": 34, "Note": 120}


def xlsx(
    plan: Plan, guide: Guide | None = None, on_route: Callable[[], object] = lambda: None
) -> bytes:
    """Write the workbook. Text is stored as text, so a name such as =1+1 is no formula.

    `on_route` is called twice for each route.
    """
    from xlsxwriter import Workbook

    instance, guide = plan.instance, guide or Guide(plan.instance)
    driven, served = (titled(title, instance.length_unit) for title in ("Distance", "Served"))
    demand, load = (titled(title, instance.load_unit) for title in ("Demand", "Load"))
    cost = "Time (s)" if instance.timed else titled("Cost", instance.length_unit)
    file = io.BytesIO()
    book = Workbook(file, {"constant_memory": True})
    amounts = (driven, served, cost, demand, "Unloads", "U-turns")
    further: dict[str, Row] = {"Name": plan.names, "Vehicle": [r.vehicle for r in plan.routes]}
    further["Day"] = [route.day for route in plan.routes]
    further["Number in Steps"] = plan.numbers if any(plan.names) else ()
    further = {title: cells for title, cells in further.items() if any(cells)}
    rows = zip(_route_rows(plan, guide), *further.values(), strict=True)
    header = ("Route", "Depot", *amounts, *further)
    _add_sheet(book, "Routes", header, ((*row, *more) for row, *more in rows))
    header = ("Route", "Line", "Direction", "Street", "Work", driven, cost, load, "Remarks")
    _add_sheet(book, "Directions", header, _counted(_direction_rows(plan, guide), on_route))
    _add_sheet(book, "Steps", solution_header(plan), _counted(solution_rows(plan), on_route))
    if instance.fleet.week:
        _add_sheet(book, "Street days", street_days.HEADER, street_days.street_day_rows(plan))
    skipped = (f"Skipped as unreachable: {instance.streets[i].label}" for i in instance.skipped)
    closed = (
        f"{words}: {instance.streets[i].label}"
        for words, own in briefing.closed(instance)
        for i in own
    )
    notes = units_text(instance), instance.credit, *instance.notes, *skipped, *closed
    _add_sheet(book, "Notes", ("Note",), [(note,) for note in notes if note])
    book.close()
    return file.getvalue()


def _label(plan: Plan, index: int) -> str | int:
    """Under the header "Route", a bare number stays one."""
    return plan.names[index] or plan.numbers[index]


def _route_rows(plan: Plan, guide: Guide) -> Iterator[Row]:
    for index, route in enumerate(plan.routes):
        driven = distance(plan.instance, route.steps)
        served = served_distance(plan.instance, route)
        totals = (driven, served, route.cost, route.demand, route.unloads, route.u_turns)
        yield _label(plan, index), guide.place(route.depot), *totals


def _direction_rows(plan: Plan, guide: Guide) -> Iterator[Row]:
    for index, route in enumerate(plan.routes):
        for line, direction in numbered(guide.directions(route)):
            words = direction.text, direction.street, WORK[direction.action]
            amounts = direction.distance, direction.cost, direction.load
            said = ", ".join(remarks(plan, index, direction))
            yield _label(plan, index), line, *words, *amounts, said


def _counted(rows: Iterable[Row], on_route: Callable[[], object]) -> Iterator[Row]:
    for _, own in groupby(rows, key=lambda row: row[0]):
        yield from own
        on_route()


def _add_sheet(book: Any, title: str, header: Sequence[str], rows: Iterable[Row]) -> None:
    sheet, bold = book.add_worksheet(title), book.add_format({"bold": True})
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(header):
        sheet.set_column(column, column, _WIDTHS.get(name, 13))
        sheet.write_string(0, column, name, bold)
    for number, row in enumerate(rows, 1):
        if number == sheet.xls_rowmax:
            raise InputError(f"The plan has more rows than a workbook holds, {number:,}. Use .csv.")
        for column, value in enumerate(row):
            if isinstance(value, str) and value:
                _write_text(sheet, number, column, printable(value))
            elif value not in (None, ""):
                sheet.write_number(number, column, value)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    # XlsxWriter would take this for its own markup, and write it out unescaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(row, column, text)
