"""The report's figures as an Excel workbook, in which they follow from routes and assumptions.

Each formula has its value stored beside it, for viewers that do not calculate.
"""

import io
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import takewhile
from textwrap import wrap
from typing import Any, NamedTuple

from hgap.experiments.comparison import Case
from hgap.experiments.figures import Figures
from hgap.io.export.workbook import write_text
from hgap.model import Plan
from hgap.model.fleet.vehicle_type import Rates, VehicleType
from hgap.model.formatting import formats_of
from hgap.model.plan import served_distance
from hgap.plotting.fleet_sizes import panels
from hgap.reporting import answer, grounds
from hgap.reporting.plans import fingerprint, short_source
from hgap.reporting.report import PARTS, Report, Row
from hgap.reporting.workings import shown_rates
from hgap.text.phrases import titled

_RUNS, _YARD_DAYS = "Assumptions!$B$2", "Assumptions!$B$3"
_SUMS = {"distance": "F", "deadhead": "G", "duration": "H", "route_money": "I", "fuel": "J"}
_SUMS |= {"co2": "K"}
"""The column of the sheet of routes that each figure is the sum of."""
_RATED = {"money"}, {"money", "duration"}, {"money"}, {"co2"}, {"fuel"}
"""The figures that each of the `Rates` needs, to have any effect."""
_STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "head": {"bold": True, "bottom": 1, "bg_color": "#EDF2F8", "text_wrap": True},
    "bold": {"bold": True},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9E5"},
    "prose": {"text_wrap": True},
}
_STYLES["head of numbers"] = _STYLES["head"] | {"align": "right"}
_ROW_HEIGHT, _TALLEST_ROW = 15, 409


class Cell(NamedTuple):
    value: str | float | None
    formula: str = ""
    places: int | None = None
    style: str = ""


class _Sheet(NamedTuple):
    """Its lines are gathered first, so that formulas can name their numbers."""

    widths: Sequence[int]
    lines: list[list[Cell]]

    def add(self, *cells: Cell | str | float | None) -> int:
        """Give the line's number, from 1."""
        self.lines.append([cell if isinstance(cell, Cell) else Cell(cell) for cell in cells])
        return len(self.lines)

    def head(self, *titles: str) -> None:
        if self.lines:
            self.add()
        self.add(*(Cell(title, style="head") for title in titles))

    def width(self, column: int) -> int:
        return self.widths[min(column, len(self.widths) - 1)]

    def height(self, row: int) -> float:
        """Not every viewer makes room for wrapped text by itself."""
        wrapped = (
            sum(len(wrap(part, self.width(column) - 2)) for part in str(cell.value).splitlines())
            for column, cell in enumerate(self.lines[row])
            if _STYLES[cell.style].get("text_wrap")
        )
        return min(_ROW_HEIGHT * max([1, *wrapped]), _TALLEST_ROW)

    def heads_numbers(self, row: int, column: int) -> bool:
        below = (line for line in takewhile(bool, self.lines[row + 1 :]) if line[column:])
        return any(isinstance(line[column].value, int | float) for line in below)


def report_workbook(report: Report) -> bytes:
    """Users' text is stored as text, and is never part of a formula."""
    cases = report.planned
    summary, inputs = _Sheet([40, 12, 18], []), _Sheet([30, 30, 16], [])
    routes, searches = _Sheet([26, 16, 26, 14], []), _Sheet([40, 12, 18], [])
    inputs.add(Cell("Change a shaded cell: the figures follow, and the routes stay.", style="bold"))
    if report.year.runs:
        inputs.add(f"{report.run.capitalize()}s a year", _input(report.year.runs))
        if any(row.key == "yard_money" for row in report.rows):
            inputs.add("Days a year that a depot is paid", _input(report.year.yard_days))
    rates, yards = _rates(report, inputs), _yards(report, inputs)
    spans = _routes(report, routes, rates)

    def formula(case: Case, key: str) -> str:
        first, last = spans[case]
        column = _SUMS.get(key) if first <= last else None
        return f"SUM(Routes!{column}{first}:{column}{last})" if column else ""

    summary.add(Cell(report.question, style="bold"))
    summary.add(f"As printed: {answer.answer(report)}")
    columns = [(case.name, case, case.figures) for case in cases]
    lines = _figures(report, summary, columns, yards, formula)
    for other in dict.fromkeys((report.today, report.afresh)):
        if other.plan and cases[cases.index(other) + 1 :]:
            _differences(report, summary, other, lines)
    summary.head("Where each plan is stored", "", *(case.name for case in cases))
    summary.add("Plan", None, *(Cell(short_source(c.source), style="prose") for c in cases))
    summary.add("Fingerprint of its CSV", None, *(fingerprint(c.plan) for c in cases if c.plan))
    columns = [(f"{c.name}, {n}", c, one) for c in cases for n, one in enumerate(c.seeds, 1)]
    _figures(report, searches, columns, yards, lambda *_: "")
    sheets = {"Comparison": summary, "Assumptions": inputs, "Routes": routes, "Searches": searches}
    if report.curve:
        sheets["Fleet sizes"] = _fleet_sizes(report)
    return _written(sheets | {"Notes": _notes(report)})


def _input(amount: float | None) -> Cell:
    return Cell(amount, style="input")


def _days(case: Case) -> int:
    return max(1, len(case.plan.instance.fleet.week)) if case.plan else 1


def _plans(report: Report) -> Iterable[tuple[Case, Plan]]:
    return ((case, case.plan) for case in report.cases if case.plan)


def _rates(report: Report, sheet: _Sheet) -> dict[tuple[Case, VehicleType], int]:
    """Give the line of each type's rates. Cases and types that are alike share one."""
    formats, found = report.formats, dict[tuple[Case, VehicleType], int]()
    users = dict[tuple[str, Rates], list[tuple[Case, VehicleType]]]()
    for case, plan in _plans(report):
        for vehicle in dict.fromkeys(map(plan.instance.vehicle_of, plan.routes)):
            rates = shown_rates(plan.instance, vehicle)
            users.setdefault((vehicle.name, rates), []).append((case, vehicle))
    if any(any(rates) for _, rates in users):
        far, money = formats.distance_unit.symbol, formats.currency or "Cost"
        paid = (f"{money} per {each}" for each in (far, "hour", "route"))
        burnt = f"CO₂ ({formats.co2_unit.symbol}/{far})", f"Fuel ({formats.fuel_unit.symbol}/{far})"
        sheet.head("Rates of", "Vehicle", *paid, *burnt)
        for (name, rates), some in users.items():
            names = dict.fromkeys(case.name for case, _ in some)
            whose = "Every option" if len(names) == len(report.planned) else "; ".join(names)
            # A cell that no formula reads is not offered.
            shown = {key for case in {case for case, _ in some} for key in report.figures(case)}
            cells = (
                _input(rate) if keys <= shown else None
                for rate, keys in zip(rates, _RATED, strict=True)
            )
            found |= dict.fromkeys(some, sheet.add(whose, name or "any", *cells))
    return found


def _yards(report: Report, sheet: _Sheet) -> dict[Case, str]:
    """Give the cells with the daily costs of each case's places."""
    lines, cells = dict[tuple[str, str, float], int](), dict[Case, list[str]]()
    for case, plan in _plans(report):
        for (kind, junction), cost in report.yards(case).items():
            if not cost:
                continue
            if not lines:
                sheet.head("Depot or site", titled("Cost per day", report.formats.currency))
            if (key := (kind, junction, cost)) not in lines:
                role = kind if kind == "depot" else report.formats.words.site
                lines[key] = sheet.add(report.place(plan.instance, junction, role), _input(cost))
            cells.setdefault(case, []).append(f"Assumptions!$B${lines[key]}")
    return {case: "+".join(some) for case, some in cells.items()}


def _routes(
    report: Report, sheet: _Sheet, rates: dict[tuple[Case, VehicleType], int]
) -> dict[Case, tuple[int, int]]:
    """Give each case's first line and its last."""
    known = {row.key: row for row in report.rows}
    if "money" in known:
        known.setdefault("route_money", known["money"])
    titles = (titled(_title(row), row.unit.symbol) if (row := known.get(k)) else "" for k in _SUMS)
    sheet.head("Option", "Route", "Depot", "Vehicle", "Day", *titles)
    spans = {}
    for case, plan in _plans(report):
        instance, formats, first = plan.instance, formats_of(plan.instance), len(sheet.lines) + 1
        for index, (route, sums) in enumerate(zip(plan.routes, plan.route_totals, strict=True)):
            at, line = len(sheet.lines) + 1, rates.get((case, instance.vehicle_of(route)))
            far, hour, day, co2, fuel = (f"Assumptions!${column}${line}" for column in "CDEFG")
            paid = f"F{at}*{far}+H{at}*{hour}+{day}"
            idle = sums.distance - served_distance(instance, route)
            cells = {
                "distance": Cell(sums.distance / formats.distance_unit.size),
                "deadhead": Cell(idle / formats.distance_unit.size),
                "duration": Cell(sums.duration / formats.duration_unit.size),
                "route_money": Cell(sums.money, paid if route.steps else ""),
                "fuel": Cell(sums.fuel / formats.fuel_unit.size, f"F{at}*{fuel}"),
                "co2": Cell(sums.co2 / formats.co2_unit.size, f"F{at}*{co2}"),
            }
            amounts = (
                None if report.figure(case, key) is None else cells[key]._replace(places=2)
                for key in _SUMS
            )
            depot = report.place(instance, route.depot)
            sheet.add(case.name, plan.title(index), depot, route.vehicle, route.day, *amounts)
        spans[case] = first, len(sheet.lines)
    return spans


def _title(row: Row) -> str:
    """A part's title must stand by itself in a sheet."""
    if row.key not in PARTS or not row.title[0].islower():
        return row.title
    return (
        row.title.replace("of which", "Distance")
        if row.key == "deadhead"
        else f"Cost of {row.title}"
    )


def _figures(
    report: Report,
    sheet: _Sheet,
    columns: Sequence[tuple[str, Case, Figures]],
    yards: dict[Case, str],
    formula: Callable[[Case, str], str],
) -> dict[tuple[str, bool], int]:
    """A block for a run and one for a year. Give each line by its key, and whether it is yearly."""
    lines: dict[tuple[str, bool], int] = {}
    keys = [row.key for row in report.rows]
    for yearly in (False, True) if report.year.runs else (False,):
        sheet.head(f"For {report.period(yearly)}", "Unit", *(title for title, _, _ in columns))
        for row in (row for row in report.rows if not yearly or report.is_yearly(row.key)):
            key, at, cells = row.key, len(sheet.lines) + 1, []
            for number, (_, case, figures) in enumerate(columns):
                amount = report.figures(case, figures, yearly=yearly).get(key)
                column = _letter(number)
                if key == "money" and "route_money" in keys:
                    sum_ = f"{column}{at + 1}+{column}{at + 2}"
                elif key == "yard_money":
                    days = _YARD_DAYS if yearly else _days(case)
                    sum_ = f"({yards[case]})*{days}" if case in yards else ""
                elif yearly:
                    sum_ = f"{column}{lines[key, False]}*{_RUNS}"
                else:
                    sum_ = formula(case, "route_money" if key == "money" else key)
                cells.append(_amount(report, key, yearly, amount, sum_))
            lines[key, yearly] = sheet.add(_title(row), row.unit.symbol, *cells)
    return lines


def _amount(report: Report, key: str, yearly: bool, amount: float | None, sum_: str) -> Cell:
    if amount is None:
        return Cell(None)
    return Cell(amount / report.unit(key).size, sum_, report.places(key, yearly))


def _differences(
    report: Report, sheet: _Sheet, other: Case, lines: dict[tuple[str, bool], int]
) -> None:
    """Of the cases that follow `other`. A saving is below 0."""
    cases, rows = report.planned, {row.key: row for row in report.rows}
    place, period = cases.index(other), None
    for (key, yearly), line in lines.items():
        if yearly != period:
            names = (case.name if n > place else "" for n, case in enumerate(cases))
            sheet.head(f"Difference from “{other.name}”, {report.period(yearly)}", "Unit", *names)
        cells, period = [], yearly
        for number, case in enumerate(cases):
            ours, theirs = (report.figure(one, key, yearly=yearly) for one in (case, other))
            amount = None if ours is None or theirs is None or number <= place else ours - theirs
            less = f"{_letter(number)}{line}-{_letter(place)}{line}"
            cells.append(_amount(report, key, yearly, amount, less))
        sheet.add(_title(rows[key]), rows[key].unit.symbol, *cells)


def _letter(number: int) -> str:
    """The column of a case, after those of the title and the unit."""
    from xlsxwriter.utility import xl_col_to_name

    return str(xl_col_to_name(number + 2))


def _fleet_sizes(report: Report) -> _Sheet:
    sheet, curve = _Sheet([12, 20], []), report.curve
    lines = [(p, *line) for p in panels(curve) for line in p.lines.items()] if curve else []
    titles = (titled(title, panel.unit.symbol) for panel, title, _ in lines)
    sheet.head("Vehicles", *titles, "In use", "Plan", "Fingerprint of its CSV")
    for size, plan, reason, _ in curve.points if curve else ():
        cells = (
            Cell(line[size] / p.unit.size, "", 2) if size in line else None for p, _, line in lines
        )
        stored = (
            (plan.vehicles, short_source(report.curve_sources.get(size, "")), fingerprint(plan))
            if plan
            else ()
        )
        sheet.add(size, *cells, *(stored or (None, grounds.in_plain_words(reason))))
    return sheet


def _notes(report: Report) -> _Sheet:
    sheet, prose = _Sheet([26, 120], []), partial(Cell, style="prose")
    sheet.head("Options", "")
    for case in report.cases[1:]:
        sheet.add(prose(case.name), prose(grounds.about(report, case)))
    sheet.add("Could it be luck?", prose(answer.luck(report)))
    sheet.head("What is assumed", "")
    for title, text in grounds.assumptions(report):
        sheet.add(title, prose(text))
    sheet.head("What the plans do not know", "")
    for text in grounds.unknowns(report):
        sheet.add(None, prose(text))
    return sheet


def _written(sheets: dict[str, _Sheet]) -> bytes:
    from xlsxwriter import Workbook

    book = Workbook(file := io.BytesIO(), {"in_memory": True})
    styles: dict[tuple[str, int | None], Any] = {}
    for title, held in sheets.items():
        lines = held.lines
        sheet = book.add_worksheet(title)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        if title == "Routes":
            sheet.freeze_panes(1, 2)
        for column in range(max(map(len, lines))):
            sheet.set_column(column, column, held.width(column))
        for row, line in enumerate(lines):
            sheet.set_row(row, held.height(row))
            for column, (value, formula, places, style) in enumerate(line):
                if style == "head" and held.heads_numbers(row, column):
                    style = "head of numbers"
                if (style, places) not in styles:
                    pattern = "General" if places is None else f"#,##0.{'0' * places}".rstrip(".")
                    looks = _STYLES[style] | {"num_format": pattern, "valign": "top"}
                    styles[style, places] = book.add_format(looks)
                look = styles[style, places]
                if value is None or value == "":
                    sheet.write_blank(row, column, None, look)
                elif isinstance(value, str):
                    write_text(sheet, row, column, value, look)
                elif formula:
                    sheet.write_formula(row, column, f"={formula}", look, value)
                else:
                    sheet.write_number(row, column, value, look)
    book.close()
    return file.getvalue()
