"""The table of what a change did to each route."""

from collections.abc import Callable
from functools import partial
from html import escape

from hgap.model import Instance, Plan, Route, distance
from hgap.model.loads import loads_are_lengths
from hgap.plotting.labels import cost_text, distance_text, load_text
from hgap.text.numbers import total
from hgap.ui.html_table import html_row, html_table

_Spell = Callable[[Instance, float], str]


def difference_table(before: Plan, after: Plan) -> str:
    """HTML with a row for all routes, and one for each that differs. Empty if none does."""
    instance = after.instance
    if (before.instance.timed, before.instance.length_unit) != (
        instance.timed,
        instance.length_unit,
    ):
        return ""
    columns: dict[str, _Spell] = {"Distance" if instance.length_unit else "Cost": distance_text}
    columns |= {"Time": cost_text} if instance.timed else {}
    columns["Served" if loads_are_lengths(instance) else "Load"] = load_text
    then, now = (
        {n: _amounts(plan, route) for n, route in zip(plan.numbers, plan.routes, strict=True)}
        for plan in (before, after)
    )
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
    cell = partial(_cell, instance)
    body = (
        html_row(escape(title), map(cell, columns.values(), old, new), kind)
        for kind, title, old, new in rows
    )
    return html_table(["Last change", *columns], body, "hgap-change")


def _amounts(plan: Plan, route: Route) -> list[float]:
    instance = plan.instance
    return [distance(instance, route.steps), *[route.cost] * instance.timed, route.demand]


def _cell(instance: Instance, spell: _Spell, old: float, new: float) -> str:
    change = total([new, -old])
    sign = "+" if change > 0 else "\N{MINUS SIGN}"
    small = f"{sign}{spell(instance, abs(change))}" if abs(change) > 1e-6 else "same"
    return f"{escape(spell(instance, new))}<br><small>{escape(small)}</small>"
