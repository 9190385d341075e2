"""The table of what a change did to each route."""

from collections.abc import Callable
from functools import partial
from html import escape

from hgap.model import Instance, Plan, Route
from hgap.model.formatting import formats_of
from hgap.model.loads import loads_are_lengths
from hgap.model.stop_totals import calls_by_route, calls_in, further_totals, rough_further
from hgap.model.stops import counts_stops
from hgap.plotting.labels import job_text, load_text, load_title
from hgap.plotting.measures import route_measures
from hgap.text.numbers import rounded, total
from hgap.ui.html_table import html_row, html_table


def difference_table(before: Plan, after: Plan) -> str:
    """HTML with a row for all routes, and one for each that differs. Empty if none does."""
    instance = after.instance
    if _units(before.instance) != _units(instance):
        return ""
    columns = [(measure.title, measure.format) for measure in route_measures(instance)]
    if _has_load(instance):
        is_length = loads_are_lengths(instance)
        title = job_text(instance, "Served") if is_length else load_title(instance)
        columns.append((title, partial(load_text, instance)))
    for name in instance.load_names:
        columns.append((name[0].upper() + name[1:], partial(rough_further, instance, name)))
    nouns = [*dict.fromkeys((*calls_by_route(after), *calls_by_route(before)))]
    columns += [(noun, rounded) for noun in nouns]
    headers, formatters = zip(*columns, strict=True)
    then, now = _amounts(before, nouns), _amounts(after, nouns)
    titles = {n: plan.title(i) for plan in (before, after) for i, n in enumerate(plan.numbers)}
    nothing = [0.0] * len(columns)
    rows = [
        ("route", titles[number], then.get(number, nothing), now.get(number, nothing))
        for number in sorted(titles)
        if then.get(number) != now.get(number)
    ]
    if not rows:
        return ""
    sums = ([total(column) for column in zip(*side.values(), strict=True)] for side in (then, now))
    rows.insert(0, ("sum", "All routes", next(sums) or nothing, next(sums)))
    body = (
        html_row(escape(title), map(_cell, formatters, old, new), kind)
        for kind, title, old, new in rows
    )
    return html_table(["Last change", *headers], body, "hgap-change")


def _units(instance: Instance) -> tuple[object, ...]:
    """Two plans' amounts can be set against each other only if these are the same."""
    formats, fields = formats_of(instance), [one.field for one in route_measures(instance)]
    cost_unit = formats.stored_cost_unit if "cost" in fields else ""
    loads = formats.stored_load_unit, instance.load_names, instance.load_units
    return fields, cost_unit, instance.length_unit, loads, counts_stops(instance)


def _has_load(instance: Instance) -> bool:
    """One that only counts the stops is told by their column."""
    return not (counts_stops(instance) and instance.load_unit == "stops")


def _amounts(plan: Plan, nouns: list[str]) -> dict[int, list[float]]:
    shown = route_measures(plan.instance)
    return {
        number: [*(measure.of(totals) for measure in shown), *_work(plan.instance, route, nouns)]
        for number, route, totals in zip(plan.numbers, plan.routes, plan.route_totals, strict=True)
    }


def _work(instance: Instance, route: Route, nouns: list[str]) -> list[float]:
    amounts = [route.demand] if _has_load(instance) else []
    amounts += further_totals(instance, route.steps).values()
    counts = calls_in(instance, route.steps)
    return amounts + [getattr(counts, noun.lower()) for noun in nouns]


def _cell(text_of: Callable[[float], str], old: float, new: float) -> str:
    change = total([new, -old])
    sign = "+" if change > 0 else "\N{MINUS SIGN}"
    small = f"{sign}{text_of(abs(change))}" if abs(change) > 1e-6 else "same"
    return f"{escape(text_of(new))}<br><small>{escape(small)}</small>"
