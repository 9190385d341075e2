"""A fleet's size against what its plans achieve: the figures, and their chart."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from hgap.model import Instance, Plan
from hgap.model.fleet_curve import FleetCurve
from hgap.model.formatting import formats_of
from hgap.model.rules.best_effort import ranks_of, value_of, values_by_rank
from hgap.model.rules.priorities import priorities
from hgap.model.skipping import percent_text
from hgap.model.undone import undone, unfinished
from hgap.plotting.canvas import Figure, Trace
from hgap.plotting.colours import GREY, HUES, URGENT_FIRST
from hgap.plotting.labels import hover_text
from hgap.plotting.measures import cost_measure
from hgap.text.formats import ShownUnit
from hgap.text.phrases import titled

SIZE_TITLE = "Vehicles in the fleet"
_DASHES = ("solid", "dash", "dot", "dashdot")
_GAP = 0.1
_SMALL = {"size": 13}
_MINUTES, _MOST_HOURS_IN_MINUTES = ShownUnit(60, "minutes"), 3


class Panel(NamedTuple):
    """Figures of one unit, to be drawn against the size."""

    title: str
    unit: ShownUnit
    format: Callable[[float], str]
    lines: Mapping[str, Mapping[int, float]]
    """Each figure by its title, and then by size, as it is stored."""


def measure_title(instance: Instance, measure: str) -> str:
    if measure == "money":
        return "Money" if instance.has_rates else cost_measure(instance).title
    return "Longest route" if measure == "longest" else "When each priority is done"


def panels(curve: FleetCurve) -> list[Panel]:
    """In the order in which the searches rank them: work done, the measure, and what it trades."""
    formats = formats_of(curve.instance)
    timing = partial(Panel, unit=formats.duration_unit, format=formats.duration)
    longest = timing("Longest route", lines={"Longest route": _each(curve, lambda p: p.makespan)})
    if curve.measure == "priority":
        ranks = priorities(curve.instance)
        lines = {f"Priority {n} done after": _each(curve, partial(_finish, n)) for n in ranks}
        found = [timing("Done after", lines=lines), _spending(curve)]
    else:
        found = [_spending(curve), longest][:: 1 if curve.measure == "money" else -1]
    return [_work_done(curve), *found] if any(map(undone, curve.plans.values())) else found


def charted(curve: FleetCurve) -> Iterator[Panel]:
    """The panels that have figures, with short times in minutes."""
    for panel in panels(curve):
        if amounts := [amount for line in panel.lines.values() for amount in line.values()]:
            is_short = max(amounts) < _MOST_HOURS_IN_MINUTES * panel.unit.size
            yield panel._replace(unit=_MINUTES) if panel.unit.symbol == "h" and is_short else panel


def _each(curve: FleetCurve, figure: Callable[[Plan], float | None]) -> dict[int, float]:
    figures = ((size, figure(plan)) for size, plan in curve.plans.items())
    return {size: amount for size, amount in figures if amount is not None}


def _finish(priority: int, plan: Plan) -> float | None:
    return None if priority in unfinished(plan) else plan.finished.get(priority)


def _spending(curve: FleetCurve) -> Panel:
    instance, formats = curve.instance, formats_of(curve.instance)
    title, unit = measure_title(instance, "money"), ShownUnit(1, formats.currency)
    if not instance.has_rates:
        lines = {title: _each(curve, lambda plan: plan.cost)}
        return Panel(title, formats.cost_unit, formats.cost, lines)
    if curve.measure == "money" and any(vehicle.fixed_cost for vehicle in instance.fleet.types):
        title = "Money and fixed costs"
        return Panel(title, unit, formats.money, {title: _each(curve, lambda plan: plan.cost)})
    return Panel(title, unit, formats.money, {title: _each(curve, lambda plan: plan.money)})


def _work_done(curve: FleetCurve) -> Panel:
    """A line for each priority where those decide what is left, since their sum could fall."""
    instance = curve.instance
    ranks = {rank: instance.items[item].priority for item, rank in ranks_of(instance).items()}
    titles = {n: f"Priority {p} served" if p else "Other work served" for n, p in ranks.items()}
    titles = dict(sorted(titles.items())) if len(titles) > 1 else {0: "Work served"}
    lines = {title: _each(curve, partial(_served, rank)) for rank, title in titles.items()}
    return Panel("Work served", ShownUnit(0.01, "%"), percent_text, lines)


def _served(rank: int, plan: Plan) -> float:
    """The share of a rank's value, of what is within reach."""
    ranks, done = ranks_of(plan.instance), values_by_rank(plan)[rank]
    lacking = (pair for pair in plan.unserved.items() if ranks.get(pair[0]) == rank)
    left = sum(passes * value_of(plan.instance, item) for item, passes in lacking)
    return done / (done + left) if left else 1


def sizes_figure(curve: FleetCurve, chosen: int | None = None) -> Figure:
    """The panels one above another. Today's fleet has a line, and the `chosen` size a band."""
    shown, sizes = list(charted(curve)), [point.size for point in curve.points]
    height = (1 - _GAP * (len(shown) - 1)) / len(shown)
    traces: list[Trace] = []
    layout: dict[str, Any] = {}
    for place, panel in enumerate(shown):
        axis, top = str(place + 1) if place else "", 1 - place * (height + _GAP)
        traces += (_line(panel, title, axis) for title in panel.lines)
        layout[f"yaxis{axis}"] = {
            "title": {"text": hover_text(titled(panel.title, panel.unit.symbol)), "font": _SMALL},
            "domain": [max(0, top - height), top],
            "tickformat": ",~f",
            "rangemode": "tozero",
            "zeroline": True,
            "zerolinecolor": GREY,
            "fixedrange": True,
        }
    layout["xaxis"] = {
        "title": {"text": SIZE_TITLE, "font": _SMALL},
        "anchor": f"y{len(shown)}",
        "tickvals": sizes,
        "range": [sizes[0] - 0.5, sizes[-1] + 0.5],
        "showgrid": False,
        "fixedrange": True,
    }
    shapes, labels = [], [_label(p.size, "no plan", 0.7) for p in curve.points if p.reason]
    if chosen is not None:
        band = {"type": "rect", "fillcolor": GREY, "opacity": 0.12, "line": {"width": 0}}
        shapes.append(_upright(chosen - 0.3, chosen + 0.3) | band)
    if curve.today in sizes:
        line = {"type": "line", "line": {"color": GREY, "dash": "dot"}}
        shapes.append(_upright(curve.today, curve.today) | line)
        labels.append(_label(curve.today, "Today", 1))
    layout |= {
        "shapes": shapes,
        "annotations": labels,
        "legend": {"orientation": "h", "x": 0, "y": 1.06, "yanchor": "bottom"},
        "margin": {"l": 10, "r": 10, "t": 24, "b": 10},
        "hovermode": "x",
    }
    return {"data": traces, "layout": layout}


def line_colour(panel: Panel, title: str) -> str:
    """Priorities have the colours that they have on maps."""
    place = list(panel.lines).index(title)
    return URGENT_FIRST[place % len(URGENT_FIRST)] if len(panel.lines) > 1 else HUES[0]


def _line(panel: Panel, title: str, axis: str) -> Trace:
    amounts, place = panel.lines[title], list(panel.lines).index(title)
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": title,
        "showlegend": len(panel.lines) > 1,
        "x": list(amounts),
        "y": [amount / panel.unit.size for amount in amounts.values()],
        "yaxis": f"y{axis}",
        "text": [hover_text(f"{title}: {panel.format(amount)}") for amount in amounts.values()],
        "line": {"color": line_colour(panel, title), "dash": _DASHES[place % len(_DASHES)]},
        "marker": {"size": 8},
        "cliponaxis": False,
        "hovertemplate": "%{text}<extra></extra>",
    }


def _upright(left: float, right: float) -> dict[str, object]:
    return {"x0": left, "x1": right, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}


def _label(size: int, text: str, height: float) -> dict[str, object]:
    place = {"x": size, "yref": "paper", "y": height, "yanchor": "bottom"}
    return place | {"text": text, "showarrow": False, "font": {"color": GREY}}
