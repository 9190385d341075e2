"""The table of totals by depot and by route."""

from collections.abc import Callable, Sequence
from html import escape

from hgap.model import Instance, Plan, Route, distance
from hgap.model.summary import of_day
from hgap.plotting.colours import depot_colour, depot_glyph, route_colours
from hgap.plotting.labels import (
    cost_name,
    cost_text,
    distance_text,
    load_text,
    number,
    place_title,
    share_text,
)
from hgap.plotting.week import day_colour
from hgap.text.numbers import total
from hgap.text.phrases import count_text
from hgap.ui.html_table import html_row, html_table

_Column = Callable[[Sequence[Route]], str]


def totals_table(plan: Plan, picked: int | None = None, colours: str = "", day: str = "") -> str:
    """An HTML table: a row for each depot, or in a week for each day, then one for each route."""
    instance = plan.instance
    columns = _columns(instance)
    marks = {depot: depot_glyph(position) for position, depot in enumerate(instance.depots)}
    rows = []

    def row(style: str, title: str, routes: Sequence[Route]) -> str:
        return html_row(title, (column(routes) for column in columns.values()), style)

    def group(mark: str, name: str, routes: Sequence[Route], noun: str) -> None:
        count = count_text(len(routes), noun)
        rows.append(row("sum", f"{mark} {escape(name)} <small>{count}</small>", routes))

    for weekday in instance.fleet.week:
        group(_mark("●", day_colour(weekday)), weekday, of_day(plan, weekday).routes, "vehicle")
    for position, depot in enumerate(() if instance.fleet.week else instance.depots):
        routes = [route for route in plan.routes if route.depot == depot]
        name = place_title(instance, depot, "Depot")
        group(_mark(marks[depot], depot_colour(position)), name, routes, "route")
    part = of_day(plan, day) if day else plan
    for index, colour in enumerate(route_colours(part, by_route=colours == "Route")):
        route = part.routes[index]
        mark = _mark(marks[route.depot], day_colour(route.day) if colours == "Day" else colour)
        remark = escape(
            ", ".join(filter(None, (route.day, route.vehicle, "locked" * route.locked)))
        )
        is_picked = picked is not None and plan.numbers[picked] == part.numbers[index]
        title = f"{mark} {escape(part.title(index))}" + f" <small>{remark}</small>" * bool(remark)
        rows.append(row("route picked" if is_picked else "route", title, [route]))
    return html_table(["", *columns], rows)


def _columns(instance: Instance) -> dict[str, _Column]:
    def cost(routes: Sequence[Route]) -> float:
        return total(route.cost for route in routes)

    columns: dict[str, _Column] = {cost_name(instance): lambda rs: cost_text(instance, cost(rs))}
    if instance.length_unit and not instance.cost_is_distance:
        columns["Distance"] = lambda routes: distance_text(
            instance, total(distance(instance, route.steps) for route in routes)
        )
    columns["Deadhead"] = lambda rs: share_text(
        total(route.deadhead_cost for route in rs), cost(rs)
    )
    columns["Load"] = lambda routes: load_text(instance, total(route.demand for route in routes))
    if instance.sites:
        columns["Unloads"] = lambda routes: number(sum(route.unloads for route in routes))
    columns["U-turns"] = lambda routes: number(sum(route.u_turns for route in routes))
    return columns


def _mark(glyph: str, colour: str) -> str:
    return f'<span class="mark" style="color:{colour}" aria-hidden="true">{glyph}</span>'
