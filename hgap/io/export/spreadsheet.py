"""A plan as an Excel workbook: totals by route, directions, and every step."""

import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from hgap.io.export.spelling import WORK, printable
from hgap.io.export.turns import Guide
from hgap.io.solution import solution_header, solution_rows
from hgap.model import Plan, distance
from hgap.model.numbers import plain
from hgap.model.plan import served_distance
from hgap.model.wording import titled

Row = Sequence[str | float | None]
_WIDTHS = {"Direction": 80, "Street": 28, "name": 28, "Depot": 34, "Note": 120}


def xlsx(plan: Plan) -> bytes:
    """Write the workbook. Text is stored as text, so a name such as =1+1 is no formula."""
    from openpyxl import Workbook

    instance, guide = plan.instance, Guide(plan.instance)
    driven, served = (titled(title, instance.length_unit) for title in ("Distance", "Served"))
    demand, load = (titled(title, instance.load_unit) for title in ("Demand", "Load"))
    cost = "Time (s)" if instance.timed else "Cost"
    book = Workbook(write_only=True)
    amounts = (driven, served, cost, demand, "Unloads", "U-turns")
    _add_sheet(book, "Routes", ("Route", "Depot", *amounts), _route_rows(plan, guide))
    header = ("Route", "Line", "Direction", "Street", "Work", driven, cost, load)
    _add_sheet(book, "Directions", header, _direction_rows(plan, guide))
    _add_sheet(book, "Steps", solution_header(plan), solution_rows(plan))
    skipped = (f"Skipped as unreachable: {instance.streets[i].label}" for i in instance.skipped)
    if notes := [(note,) for note in (instance.credit, *instance.notes, *skipped) if note]:
        _add_sheet(book, "Notes", ("Note",), notes)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _route_rows(plan: Plan, guide: Guide) -> Iterator[Row]:
    for number, route in enumerate(plan.routes, 1):
        driven = distance(plan.instance, route.steps)
        served = served_distance(plan.instance, route)
        totals = (driven, served, route.cost, route.demand, route.unloads, route.u_turns)
        yield number, guide.place(route.depot), *totals


def _direction_rows(plan: Plan, guide: Guide) -> Iterator[Row]:
    for number, route in enumerate(plan.routes, 1):
        for count, line in enumerate(guide.directions(route.steps), 1):
            amounts = (line.distance, line.cost, line.load)
            yield number, count, line.text, line.street, WORK[line.action], *amounts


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
