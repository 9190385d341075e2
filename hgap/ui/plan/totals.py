"""The table of totals by depot and by route."""

from collections.abc import Callable, Sequence
from functools import partial
from html import escape

from hgap.model import Instance, Plan
from hgap.model.caching import per_instance
from hgap.model.evaluation import add_up
from hgap.model.place_titles import place_title
from hgap.model.plan import served_distance
from hgap.model.stop_totals import Counts, calls_by_route, further_totals, rough_further
from hgap.model.stops import counts_stops
from hgap.model.summary import has_only_points, of_day, plan_lines, u_turn_text
from hgap.plotting.colours import depot_colour, depot_glyph, route_colours
from hgap.plotting.labels import job_text, load_text, load_title
from hgap.plotting.measures import DEADHEAD_HELP, Measure, route_measures
from hgap.plotting.week import day_colour
from hgap.text.numbers import total
from hgap.text.phrases import count_text, share_text
from hgap.ui.html_table import html_row, html_table

MOST_LOADS = 2
"""Of the further loads, in a row of figures. The lines beneath the table have them all."""
_MOST_COLUMNS = 6
_SPARED = "U-turns", "Deadhead"
_Column = Callable[[Sequence[int]], str]
"""It gives the cell of the routes with these indexes."""


lines_of = per_instance(plan_lines)
"""The sentences beneath the table, which are kept with their plan."""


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
        {
            "Deadhead": DEADHEAD_HELP,
            "U-turns": f"{u_turn_text(instance, plan.routes)}.",
            "Stops + points": "One that is served on several days counts on each.",
        },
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
    if not has_only_points(instance):
        columns["Deadhead"] = deadhead
    if counts_stops(instance):
        kinds = calls_by_route(plan) or {"Stops": [0] * len(routes)}
        columns[" + ".join(kinds).capitalize()] = lambda indexes: " + ".join(
            _count(numbers, indexes) for numbers in kinds.values()
        )
    if not load_counts_stops(instance):
        columns[load_title(instance)] = lambda indexes: load_text(
            instance, total(routes[i].demand for i in indexes)
        )
    loads = [further_totals(instance, route.steps) for route in routes]

    def further(name: str, indexes: Sequence[int]) -> str:
        return rough_further(instance, name, total(loads[i][name] for i in indexes))

    for name in instance.load_names[:MOST_LOADS]:
        title = further_title(name)
        columns[f"Load: {name}" if title in (*columns, *_SPARED) else title] = partial(
            further, name
        )
    unloads = job_text(instance, "Unloads")
    if instance.sites:
        columns[unloads] = partial(_count, [route.unloads for route in routes])
    columns["U-turns"] = partial(_count, [route.u_turns for route in routes])
    # No more fit beside the map on a laptop. The Routes page has the rest.
    for title in ("U-turns", unloads) if instance.has_rates else ():
        columns.pop(title, None)
    for title in (*_SPARED, unloads):
        if len(columns) > _MOST_COLUMNS:
            columns.pop(title, None)
    return columns


def _count(by_route: Sequence[int], indexes: Sequence[int]) -> str:
    return f"{sum(by_route[i] for i in indexes):,}"


def load_counts_stops(instance: Instance) -> bool:
    """Whether the first load only repeats the number of stops."""
    return instance.load_unit == "stops" and instance.has_stops


def calls_figure(counts: Counts) -> tuple[str, str]:
    """A title and a value: "Stops + points" and "391 + 1"."""
    if counts.stops and counts.points:
        return "Stops + points", f"{counts.stops:,} + {counts.points:,}"
    return "Stops" if counts.stops else "Points", f"{sum(counts):,}"


def further_title(name: str) -> str:
    return name[0].upper() + name[1:]


def _mark(glyph: str, colour: str) -> str:
    return f'<span class="mark" style="color:{colour}" aria-hidden="true">{glyph}</span>'
