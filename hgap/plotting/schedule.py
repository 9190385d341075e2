"""Pictures of priorities and of time: two maps, the work done by when, and each vehicle's day."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, partial
from itertools import groupby
from statistics import fmean
from typing import Any

import numpy as np

from hgap.editing.typed_times import time_as_typed
from hgap.model import Instance, Plan
from hgap.model.formatting import formats_of
from hgap.model.rules.priorities import deadlines
from hgap.model.stops import count_of, counts_stops, stop_count
from hgap.model.timetable import services
from hgap.model.undone import Undone, undone
from hgap.plotting.canvas import Figure, Trace, canvas_of
from hgap.plotting.colours import FAINT, GREY, HUES, REST, URGENT_FIRST
from hgap.plotting.labels import hover_text, job_text
from hgap.plotting.network import Band, band_traces, item_labels, place_traces
from hgap.plotting.stops import POINT, item_hover
from hgap.plotting.undone import undone_traces

_MOST_BANDS = 12
_EARLY_TO_LATE = ("#e8c51a", "#7ac143", "#1fa58a", "#2a7ab8", "#6f55c8", "#b5399a")
_ACTIONS = {
    "serve": ("Serving", HUES[0]),
    "visit": ("At a point", POINT),
    "deadhead": ("Deadhead", GREY),
    "unload": ("Unloading", HUES[2]),
    "break": ("Break", REST),
    "wait": ("Waiting", HUES[1]),
}
_MOST_POINTS = 400
_MOST_TICKS = 8
_LEGEND = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"}
_MARGIN = {"l": 10, "r": 10, "t": 28, "b": 10}


def priority_map(instance: Instance, view: str = "") -> Figure:
    """The work by priority, with a halo round the streets that have other rules."""
    canvas, labels = canvas_of(instance), item_labels(instance)
    groups: dict[int, list[int]] = defaultdict(list)
    ruled, typed = [], cache(partial(time_as_typed, instance))
    for index, street in enumerate(instance.streets):
        if street.needs_service:
            groups[street.priority or 0].append(index)
        words = {
            "Priority": street.priority,
            "Not before": typed(street.earliest) or None,
            "Done by": typed(street.latest) or None,
            "Visits": street.visits if street.visits != 1 else None,
            "On": street.days or None,
            "Only": ", ".join(street.only) or None,
        }
        said = {word: value for word, value in words.items() if value is not None}
        labels[index] += "".join(f"<br>{w} {hover_text(str(value))}" for w, value in said.items())
        if said.keys() - {"Priority"}:
            ruled.append(index)
    for item, point in enumerate(instance.points, len(instance.streets)):
        if point.required:
            groups[point.priority or 0].append(item)
        labels[item] += f"<br>Priority {point.priority}" if point.priority else ""
    traces = [
        canvas.lines(ruled, "rgba(204,111,168,0.45)", canvas.width + 6, name="Own rules"),
        canvas.lines(range(len(instance.streets)), FAINT, 1),
    ]
    bands = [Band("No priority", GREY, canvas.width, groups.pop(0, ()))]
    colours = priority_colours(groups)
    for colour, alike in groupby(sorted(groups), colours.__getitem__):
        first, *later = alike
        name = f"Priority {first} to {later[-1]}" if later else f"Priority {first}"
        items = [item for priority in (first, *later) for item in groups[priority]]
        bands.append(Band(name, colour, canvas.width + 1, items))
    traces += [*band_traces(instance, bands), item_hover(instance, labels), *place_traces(instance)]
    return canvas.figure(traces, view, instance.credit)


def time_map(plan: Plan, view: str = "") -> Figure:
    """Each street and point in the colour of the time by which it is served, in all its passes."""
    instance, done = plan.instance, dict[int, float]()
    for _, item, end in services(plan):
        done[item] = max(end, done.get(item, 0))
    canvas, labels = canvas_of(instance), item_labels(instance)
    step = round_step(instance, max(done.values(), default=0), len(_EARLY_TO_LATE))
    bands: dict[int, list[int]] = defaultdict(list)
    served = job_text(instance, "Served")
    for item, end in done.items():
        bands[max(math.ceil(end / step), 1)].append(item)
        labels[item] += f"<br>{served} by {formats_of(instance).moment(end)}"
    drawn = []
    for band in sorted(bands):
        colour = _EARLY_TO_LATE[
            round((band - 1) * (len(_EARLY_TO_LATE) - 1) / max(max(bands) - 1, 1))
        ]
        name = f"by {_tick_text(instance, band * step)}"
        drawn.append(Band(name, colour, canvas.width + 0.5, bands[band]))
    traces = [canvas.lines(range(len(instance.streets)), FAINT, 1), *undone_traces(plan, labels)]
    traces += [*band_traces(instance, drawn), item_hover(instance, labels), *place_traces(instance)]
    return canvas.figure(traces, view, instance.credit)


def progress_figure(plan: Plan) -> Figure:
    """The share of each priority's length that is served, against time, with its deadline.

    A point has no length, so with stops or points it goes by those. A pass with none counts as one.
    """
    instance, due = plan.instance, deadlines(plan.instance)
    served: dict[int, list[tuple[float, float]]] = defaultdict(list)
    by_stops = counts_stops(instance)
    for route, spans in zip(plan.routes, plan.timetables, strict=True):
        for step, span in zip(route.steps, spans, strict=True):
            if (item := instance.item_of(step)) is not None:
                size = (
                    stop_count(instance, [step]) or 1 if by_stops else instance.streets[item].cost
                )
                served[instance.items[item].priority or 0].append((span.end, size or 1e-9))
    left: dict[int, float] = defaultdict(float)
    for one in undone(plan):
        left[one.priority or 0] += _stops_left(instance, one) if by_stops else one.length
    colours = priority_colours(one.priority or 0 for one in instance.items if one.needs_service)
    traces: list[Trace] = []
    for rank in sorted(served, key=lambda rank: rank or math.inf):
        ends, lengths = np.array([(0, 0), *sorted(served[rank])]).T
        shown = np.unique(np.linspace(0, len(ends) - 1, _MOST_POINTS).astype(int))
        rest = "The rest" if len(served) > 1 else "All the work" if by_stops else "All streets"
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": f"Priority {rank}" if rank else rest,
                "x": ends[shown],
                "y": (100 * np.cumsum(lengths) / (lengths.sum() + left[rank]))[shown],
                "line": {"color": colours.get(rank, GREY), "width": 2.5, "shape": "hv"},
                "text": [formats_of(instance).moment(end) for end in ends[shown].tolist()],
                "hovertemplate": "%{y:.0f}% by %{text}",
            }
        )
    last = max((end for ends in served.values() for end, _ in ends), default=0)
    layout = {
        "xaxis": _time_axis(instance, max([last, *due.values()])),
        "yaxis": {"ticksuffix": "%", "range": [0, 103]},
        "shapes": [_deadline(colours.get(rank, GREY), time) for rank, time in due.items()],
        "showlegend": True,
        "legend": _LEGEND,
        "margin": _MARGIN,
    }
    return {"data": traces, "layout": layout}


def _stops_left(instance: Instance, one: Undone) -> float:
    """Each pass that is undone is taken to have the street's mean number."""
    counts = [count_of(workload.stops) or 1 for workload in instance.workloads.get(one.item, ())]
    return one.passes * (fmean(counts) if counts else 1)


def timeline_figure(plan: Plan) -> Figure:
    """A bar for each route, cut where it turns from serving to driving, unloading or a pause."""
    instance = plan.instance
    bars: dict[str, list[tuple[int, float, float]]] = defaultdict(list)
    for row, (route, spans) in enumerate(zip(plan.routes, plan.timetables, strict=True)):
        pieces: list[tuple[str, float]] = []
        for step, span in zip(route.steps, spans, strict=True):
            if span.wait:
                pieces.append(("wait", span.start))
            pieces.append((step.action, span.end))
        start = instance.departure_of(route).time
        for action, alike in groupby(pieces, key=lambda piece: piece[0]):
            *_, (_, end) = alike
            bars[action].append((row, start, end))
            start = end
    traces: list[Trace] = []
    for action, (title, colour) in _ACTIONS.items():
        if bars[action]:
            name = job_text(instance, title)
            rows, starts, ends = np.array(bars[action], float).T
            texts = (
                [formats_of(instance).moment(time) for time in bar[1:]] for bar in bars[action]
            )
            traces.append(
                {
                    "type": "bar",
                    "orientation": "h",
                    "name": name,
                    "y": rows,
                    "base": starts.tolist(),
                    "x": ends - starts,
                    "width": 0.7,
                    "marker": {"color": colour, "line": {"width": 0}},
                    "hovertext": [f"{name}, {start} to {end}" for start, end in texts],
                    "hoverinfo": "text",
                }
            )
    titles = [
        hover_text(" · ".join(filter(None, (plan.title(index), route.day, route.vehicle))))
        for index, route in enumerate(plan.routes)
    ]
    last = max((spans[-1].end for spans in plan.timetables if spans), default=0)
    layout = {
        "barmode": "overlay",
        "xaxis": _time_axis(instance, last),
        "yaxis": {
            "tickvals": list(range(len(titles))),
            "ticktext": titles,
            "range": [len(titles) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
        },
        "showlegend": True,
        "legend": _LEGEND,
        "margin": _MARGIN,
    }
    return {"data": traces, "layout": layout}


def priority_colours(priorities: Iterable[int]) -> dict[int, str]:
    """A colour for each but 0, by its rank. Neighbours share one only where there are very many."""
    ranked = sorted(set(priorities) - {0})
    bands = min(len(ranked), _MOST_BANDS)
    palette = list(URGENT_FIRST)
    if bands > len(palette):
        channels = np.array([list(bytes.fromhex(colour[1:])) for colour in palette]).T
        steps = np.linspace(0, len(palette) - 1, bands)
        shades = np.array(
            [np.interp(steps, range(len(palette)), channel) for channel in channels]
        ).T
        palette = [f"#{bytes(map(round, shade)).hex()}" for shade in shades.tolist()]
    return {priority: palette[rank * bands // len(ranked)] for rank, priority in enumerate(ranked)}


def round_step(instance: Instance, span: float, most: int) -> float:
    """The least round step of which so many cover the span."""
    if instance.timed:
        minutes = (1, 2, 5, 10, 15, 20, 30, 60, 90, 120, 180, 240, 360, 720)
        step = next((60 * m for m in minutes if 60 * m * most >= span), None)
        return step or 86_400 * math.ceil(span / most / 86_400)
    size = formats_of(instance).duration_unit.size
    power = size * 10 ** math.floor(math.log10(span / size / most)) if span else 1
    return next(float(m * power) for m in (1, 2, 5, 10, 20) if m * power * most >= span)


def _tick_text(instance: Instance, time: float) -> str:
    if not instance.timed:
        size, unit = formats_of(instance).duration_unit
        return f"{time / size:,.10g} {unit}".rstrip()
    formats = formats_of(instance)
    return formats.clock(time) if instance.start is None else formats.moment(time)


def _time_axis(instance: Instance, last: float) -> dict[str, Any]:
    step = round_step(instance, last, _MOST_TICKS)
    ticks = [step * count for count in range(int(last / step) + 2)]
    title = "Time since the start (h)" if instance.start is None else "Time of day"
    if not instance.timed:
        title = f"{'Distance' if instance.length_unit else 'Cost'} since the start"
    return {
        "title": {"text": title},
        "tickvals": ticks,
        "ticktext": [_tick_text(instance, tick) for tick in ticks],
        "range": [0, 1.03 * last or 1],
    }


def _deadline(colour: str, time: float) -> dict[str, Any]:
    line = {"color": colour, "width": 1.5, "dash": "dash"}
    return {"type": "line", "x0": time, "x1": time, "yref": "paper", "y0": 0, "y1": 1, "line": line}
