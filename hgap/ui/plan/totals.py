"""The table of totals by depot and by route."""

from collections.abc import Callable, Sequence
from functools import partial
from html import escape

from hgap.model import Plan
from hgap.model.evaluation import add_up
from hgap.model.place_titles import place_title
from hgap.model.plan import served_distance
from hgap.model.summary import of_day, u_turn_text
from hgap.plotting.colours import depot_colour, depot_glyph, route_colours
from hgap.plotting.labels import job_text, load_text, load_title
from hgap.plotting.measures import DEADHEAD_HELP, Measure, route_measures
from hgap.plotting.week import day_colour
from hgap.text.numbers import total
from hgap.text.phrases import count_text, share_text
from hgap.ui.html_table import html_row, html_table

_Column = Callable[[Sequence[int]], str]
"""It gives the cell of the routes with these indexes."""


def totals_table(plan: Plan, picked: int | None = None, colours: str = "", day: str = "") -> str:
    """An HTML table: a row for each depot, or in a week for each day, then one for each route."""
    instance, columns, rows = plan.instance, _columns(plan), []
    marks = {depot: depot_glyph(position) for position, depot in enumerate(instance.depots)}

    def row(style: str, title: str, routes: Sequence[int]) -> None:
        rows.append(html_row(title, (escape(cell(routes)) for cell in columns.values()), style))

    def group(mark: str, name: str, routes: Sequence[int], noun: str) -> None:
        row(
            "sum",
            f"{mark}&nbsp;{escape(name)} <small>{count_text(len(routes), noun)}</small>",
            routes,
        )

    for weekday in instance.fleet.week:
        routes = [i for i, route in enumerate(plan.routes) if route.day == weekday]
        group(_mark("●", day_colour(weekday)), weekday, routes, "vehicle")
    for position, depot in enumerate(() if instance.fleet.week else instance.depots):
        routes = [i for i, route in enumerate(plan.routes) if route.depot == depot]
        name = place_title(instance, depot, "Depot")
        group(_mark(marks[depot], depot_colour(position)), name, routes, "route")
    listed = [i for i, route in enumerate(plan.routes) if day in ("", route.day)]
    shades = route_colours(of_day(plan, day) if day else plan, by_route=colours == "Route")
    for index, colour in zip(listed, shades, strict=True):
        route = plan.routes[index]
        mark = _mark(marks[route.depot], day_colour(route.day) if colours == "Day" else colour)
        title = f"{mark} {escape(plan.title(index))}"
        if remarks := [*filter(None, (route.day, route.vehicle, "locked" if route.locked else ""))]:
            title += f" <small>{escape(', '.join(remarks))}</small>"
        row("route picked" if index == picked else "route", title, [index])
    return html_table(
        ["", *columns],
        rows,
        "hgap-money" if instance.has_rates else "",
        {"Deadhead": DEADHEAD_HELP, "U-turns": f"{u_turn_text(instance, plan.routes)}."},
    )


def _columns(plan: Plan) -> dict[str, _Column]:
    instance, routes, totals = plan.instance, plan.routes, plan.route_totals
    served = [served_distance(instance, route) for route in routes]

    def measured(measure: Measure, indexes: Sequence[int]) -> str:
        return measure.text(add_up(totals[i] for i in indexes))

    def deadhead(indexes: Sequence[int]) -> str:
        driven = total(totals[i].distance for i in indexes)
        return share_text(total([driven, *(-served[i] for i in indexes)]), driven)

    columns: dict[str, _Column] = {m.title: partial(measured, m) for m in route_measures(instance)}
    columns["Deadhead"] = deadhead
    columns[load_title(instance)] = lambda indexes: load_text(
        instance, total(routes[i].demand for i in indexes)
    )
    if instance.has_rates:
        return columns  # No more fit beside the map on a laptop. The Routes page has the rest.
    if instance.sites:
        columns[job_text(instance, "Unloads")] = lambda indexes: (
            f"{sum(routes[i].unloads for i in indexes):,}"
        )
    columns["U-turns"] = lambda indexes: f"{sum(routes[i].u_turns for i in indexes):,}"
    return columns


def _mark(glyph: str, colour: str) -> str:
    return f'<span class="mark" style="color:{colour}" aria-hidden="true">{glyph}</span>'
