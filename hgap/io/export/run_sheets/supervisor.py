"""The sheets' first page: the routes, the streets left out, and what the plan does not know."""

from collections.abc import Iterator
from dataclasses import replace

from hgap.io.export import briefing
from hgap.io.export.halts import site_hours
from hgap.io.export.markup import escape
from hgap.io.export.run_sheets.lettering import clipped, ems, rows_taken
from hgap.io.project import BROKEN_PLAN
from hgap.model import Instance, Plan
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title, start_title
from hgap.model.plan import served_distance
from hgap.model.rules.cycles import tightest_cycle
from hgap.model.skipping import shortfall_text, unserved_notes
from hgap.model.stop_totals import stops_on_no_route
from hgap.model.stops import OUT_OF_REACH, counts_stops
from hgap.model.summary import has_only_points, plan_lines
from hgap.model.undone import TITLE, grouped, undone, undone_lines
from hgap.text.phrases import count_text, list_some, share_text, titled

_ROWS_A_PAGE, _HEADING_ROWS = 47, 4
_PAGE_EMS, _ROW_EMS, _GAP_EMS = 50, 51, 0.5
_NAME_EMS = {"route": 16, "route narrow": 9, "route stacked": 51}
"""Widths in run_sheet.css, less a margin for bold type and for fonts that are wider than Arial."""
_HEAD_SIZE = 0.85
_MOST_NAMES, _NAMES_A_BLOCK = 300, 20

Block = tuple[str, float]
"""HTML, and its height in rows of text."""


def supervisor_pages(plan: Plan, page_counts: list[int]) -> list[str]:
    """Give each page's body. What is missing comes first, so that a long table cannot hide it."""
    blocks = [*_warnings(plan), *_summary(plan), *_undone(plan), *_skipped(plan), *_unserved(plan)]
    blocks += [*_closed(plan), *_unknowns(plan)]
    pages, used = [""], 0.0
    table_head, rows = _routes(plan, page_counts)
    for place, (html, height) in enumerate([*blocks, *rows]):
        is_row, opens = html.startswith('<div class="route'), place == len(blocks)
        needs_room = opens or html.startswith("<h2")
        if used + height + (_HEADING_ROWS if needs_room else 0) > _ROWS_A_PAGE:
            pages.append("")
            used, opens = 0, is_row
        pages[-1] += (table_head if opens else "") + html
        used += height + (_HEADING_ROWS if opens else 0)
    return pages


def _paragraph(text: str, tag: str = "p") -> Block:
    text = clipped(text, 1500)
    margin = 1.2 if tag == "h2" else 0.2
    return f"<{tag}>{escape(text)}</{tag}>", rows_taken(text, _PAGE_EMS) + margin


def _summary(plan: Plan) -> Iterator[Block]:
    routes = count_text(len(plan.routes), "route")
    yield _paragraph(" ".join([f"{routes}.", *briefing.plan_totals(plan)]))
    yield from map(_paragraph, plan_lines(plan))
    instance, role = plan.instance, formats_of(plan.instance).words.site
    for site in instance.sites:
        if hours := site_hours(instance, site):
            title = place_title(instance, site, role)
            yield _paragraph(f"{title[0].upper()}{title[1:]} is {hours}.")


def _undone(plan: Plan) -> Iterator[Block]:
    """By priority and cause. What is out of reach is listed as skipped."""
    instance, some = plan.instance, undone(plan)
    if not some:
        return
    yield _paragraph(TITLE, "h2")
    yield _paragraph(" ".join(undone_lines(plan)), "strong")
    for (priority, cause), group in grouped(some, lambda one: (one.priority, one.cause)).items():
        if cause != OUT_OF_REACH:
            items, streets = [one.item for one in group], len(instance.streets)
            names = briefing.by_name(instance, (item for item in items if item < streets))
            names += [instance.items[item].label for item in items if item >= streets]
            opening = f"Priority {priority}, {cause}" if priority else cause.capitalize()
            yield from _listed(opening, names)


def _unserved(plan: Plan) -> Iterator[Block]:
    if counts_stops(instance := plan.instance):
        yield _paragraph("Stops that are not served", "h2")
        notes = list(unserved_notes(instance))
        if undone(plan) and (missed := stops_on_no_route(plan).text):
            notes.append(f"On no route, with what is left undone: {missed}.")
        ending = (
            "The list of stops has each, with its cause."
            if notes
            else "None. Every stop is on a route."
        )
        yield from map(_paragraph, (*notes, ending))


def _skipped(plan: Plan) -> Iterator[Block]:
    if (has_only_points(plan.instance) or undone(plan)) and not plan.instance.skipped:
        return
    yield _paragraph("Skipped streets", "h2")
    if not plan.instance.skipped:
        is_shut = any(street.closed and street.required for street in plan.instance.streets)
        yield _paragraph(
            f"None. Every required street{' that is open' if is_shut else ''} is on a route."
        )
        return
    verb = formats_of(plan.instance).words.serve
    yield _paragraph(f"No route {verb}s {shortfall_text(plan.instance)}.", "strong")
    for cause, names in briefing.skipped(plan.instance):
        yield from _listed(f"Streets {cause}", names)


def _closed(plan: Plan) -> Iterator[Block]:
    if groups := list(briefing.closed(plan.instance)):
        yield _paragraph("Closed streets", "h2")
    for words, indexes in groups:
        yield from _listed(words, briefing.by_name(plan.instance, indexes))


def _listed(opening: str, names: list[str]) -> Iterator[Block]:
    for first in range(0, min(len(names), _MOST_NAMES), _NAMES_A_BLOCK):
        some = [clipped(name, 70) for name in names[first : first + _NAMES_A_BLOCK]]
        yield _paragraph(("" if first else f"{opening}: ") + list_some(some, _NAMES_A_BLOCK))
    if len(names) > _MOST_NAMES:
        yield _paragraph(f"And {len(names) - _MOST_NAMES:,} more, which the workbook lists.")


def _unknowns(plan: Plan) -> Iterator[Block]:
    yield _paragraph("What the plan does not know", "h2")
    yield from (_paragraph(text, "li") for text in briefing.unknowns(plan))


def _warnings(plan: Plan) -> Iterator[Block]:
    """The notes on reading the network are for the planner, but for this one."""
    notes = plan.instance.notes
    yield from (_paragraph(note, "strong") for note in notes if note.startswith(BROKEN_PLAN))


def _figures(plan: Plan, index: int) -> dict[str, str]:
    """Give a route's figures by title: the driver's, and those that are only for the office."""
    instance, totals, formats = plan.instance, plan.route_totals[index], formats_of(plan.instance)
    figures = dict(briefing.route_totals(plan, index))
    served = served_distance(instance, plan.routes[index])
    if formats.words.counts_lanes and instance.length_unit:
        number, unit = formats.lane_distance(served).split()
        figures[unit.capitalize()] = number
    deadhead = totals.distance - served
    if not has_only_points(instance):
        figures["Deadhead"] = share_text(deadhead, totals.distance)
    cycle, priority = tightest_cycle(instance, plan.routes[index])
    if priority:
        figures["Cycle limit"] = formats.duration(cycle)
    if instance.has_rates:
        figures["Money"] = replace(formats, currency="").money(totals.money)
    if instance.has_fuel:
        figures["Fuel"] = formats.fuel(totals.fuel)
    if instance.has_co2:
        figures["CO2"] = formats.co2(totals.co2)
    return figures


def _columns(instance: Instance) -> list[str]:
    """The figures that the table has, if any route has them."""
    formats = formats_of(instance)
    lanes = [formats.lane_unit.symbol.capitalize()] if formats.words.counts_lanes else []
    loads = [briefing.spread_title(instance), "Fullest load"]
    loads += map(briefing.fullest_title, instance.load_names)
    calls = [f"{formats.words.unload.capitalize()}s"] if formats.words.is_spread else []
    work = ["Distance", *lanes, "Stops", "Points", "Deadhead"]
    return [*work, "Time", "Cycle limit", *loads, *calls, "Money", "Fuel", "CO2"]


def _routes(plan: Plan, page_counts: list[int]) -> tuple[str, list[Block]]:
    by_route = [_figures(plan, index) for index in range(len(plan.routes))]
    columns = [title for title in _columns(plan.instance) if any(title in f for f in by_route)]
    # With many figures, they go under the route's name and not beside it.
    kind = "route stacked" if len(columns) > 6 else "route narrow" if len(columns) > 4 else "route"
    currency = plan.instance.fleet.currency
    titles = [titled(title, currency) if title == "Money" else title for title in columns]
    titles += ["Pages", "Driver"]
    table = [
        [*(figures.get(title, "") for title in columns), str(pages), ""]
        for figures, pages in zip(by_route, page_counts, strict=True)
    ]
    name_width, is_stacked = _NAME_EMS[kind], kind == "route stacked"
    room = _ROW_EMS - (0 if is_stacked else name_width) - _GAP_EMS * len(titles)
    widths = _widths(titles, table, room)

    def row(kind: str, name: str, cells: list[str]) -> str:
        pairs = zip(widths, map(escape, cells), strict=True)
        spans = "".join(
            f'<span style="flex-grow:{width:.1f}">{cell}</span>' for width, cell in pairs
        )
        return f'<div class="{kind}"><p>{escape(name)}</p>{spans}</div>'

    rows = []
    for index, cells in enumerate(table):
        words = plan.title(index), *briefing.assignment(plan, index), _setting_off(plan, index)
        name = " · ".join(clipped(word, 60) for word in words)
        heights = rows_taken(name, name_width), max(map(rows_taken, cells, widths))
        height = sum(heights) if is_stacked else max(heights)
        rows.append((row(kind, name, cells), height + 0.45))
    return "<h2>Routes</h2>" + row(f"{kind} head", "", titles), rows


def _setting_off(plan: Plan, index: int) -> str:
    """Give its depot, or "from Mill Lane (52), 03:10" for a vehicle that is out or late."""
    instance, vehicle = plan.instance, plan.instance.vehicle_of(plan.routes[index])
    place, time = start_title(instance, vehicle), instance.departure(vehicle).time
    place = place if vehicle.origin == vehicle.depot else f"from {place}"
    return f"{place}, {formats_of(instance).moment(time)}" if time else place


def _widths(titles: list[str], table: list[list[str]], room: float) -> list[float]:
    """Share the ems among the columns by what they hold. The last is left to write in."""
    words = [_HEAD_SIZE * max(map(ems, title.split())) for title in titles]
    needs = [max([word, *(ems(row[n]) for row in table)]) for n, word in enumerate(words)]
    needs[-1] = max(needs[-1], (room - sum(needs[:-1])) / 2)
    return [need * room / sum(needs) for need in needs]
