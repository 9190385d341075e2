"""A plan as an Excel workbook: totals by route, directions, and every step."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from hgap.io.export.lines import numbered, remarks
from hgap.io.export.spelling import WORK, printable, units_text
from hgap.io.export.turns import Guide
from hgap.io.solution import solution_header, solution_rows
from hgap.model import Plan, distance
from hgap.model.numbers import plain
from hgap.model.plan import served_distance
from hgap.model.wording import titled

Row = Sequence[str | float | None]
_WIDTHS = {"Direction": 80, "Street": 28, "name": 28, "Depot": 34, "Note": 120}


def xlsx(
    plan: Plan, guide: Guide | None = None, on_route: Callable[[], object] = lambda: None
) -> bytes:
    """Write the workbook. Text is stored as text, so a name such as =1+1 is no formula.

    `on_route` is called twice for each route.
    """
    from openpyxl import Workbook

    instance, guide = plan.instance, guide or Guide(plan.instance)
    driven, served = (titled(title, instance.length_unit) for title in ("Distance", "Served"))
    demand, load = (titled(title, instance.load_unit) for title in ("Demand", "Load"))
    cost = "Time (s)" if instance.timed else titled("Cost", instance.length_unit)
    book = Workbook(write_only=True)
    amounts = (driven, served, cost, demand, "Unloads", "U-turns")
    further = {"Name": [r.name for r in plan.routes], "Vehicle": [r.vehicle for r in plan.routes]}
    further = {title: cells for title, cells in further.items() if any(cells)}
    rows = zip(_route_rows(plan, guide), *further.values(), strict=True)
    header = ("Route", "Depot", *amounts, *further)
    _add_sheet(book, "Routes", header, ((*row, *more) for row, *more in rows))
    header = ("Route", "Line", "Direction", "Street", "Work", driven, cost, load, "Remarks")
    _add_sheet(book, "Directions", header, _counted(_direction_rows(plan, guide), on_route))
    _add_sheet(book, "Steps", solution_header(plan), _counted(solution_rows(plan), on_route))
    skipped = (f"Skipped as unreachable: {instance.streets[i].label}" for i in instance.skipped)
    notes = units_text(instance), instance.credit, *instance.notes, *skipped
    _add_sheet(book, "Notes", ("Note",), [(note,) for note in notes if note])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _route_rows(plan: Plan, guide: Guide) -> Iterator[Row]:
    for number, route in zip(plan.numbers, plan.routes, strict=True):
        driven = distance(plan.instance, route.steps)
        served = served_distance(plan.instance, route)
        totals = (driven, served, route.cost, route.demand, route.unloads, route.u_turns)
        yield number, guide.place(route.depot), *totals


def _direction_rows(plan: Plan, guide: Guide) -> Iterator[Row]:
    for index, route in enumerate(plan.routes):
        for line, direction in numbered(guide.directions(route)):
            words = direction.text, direction.street, WORK[direction.action]
            amounts = direction.distance, direction.cost, direction.load
            said = ", ".join(remarks(plan, index, direction))
            yield plan.numbers[index], line, *words, *amounts, said


def _counted(rows: Iterable[Row], on_route: Callable[[], object]) -> Iterator[Row]:
    for _, own in groupby(rows, key=lambda row: row[0]):
        yield from own
        on_route()


def _add_sheet(book: Any, title: str, header: Sequence[str], rows: Iterable[Row]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(sheet, printable(text))
        cell.data_type = "s"
        return cell

    def stored(value: str | float | None) -> Any:
        if isinstance(value, str):
            # openpyxl takes other text for formulas (=) and errors (#N/A).
            return text_cell(value) if value.startswith(("=", "#")) else printable(value) or None
        return None if value is None else plain(value)

    heads = [text_cell(name) for name in header]
    for number, head in enumerate(heads, 1):
        head.font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(number)].width = _WIDTHS.get(head.value, 13)
    sheet.append(heads)
    for row in rows:
        sheet.append([stored(value) for value in row])
