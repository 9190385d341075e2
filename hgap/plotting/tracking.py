"""Pictures of what was really done: two maps, and the work done against the plan."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np

from hgap.model import Instance
from hgap.plotting.canvas import Box, Figure, Trace, canvas_of, points_trace, work_box
from hgap.plotting.colours import ALERT, FAINT, GREY, HUES
from hgap.plotting.editing import with_selection
from hgap.plotting.labels import hover_text, job_text
from hgap.plotting.network import Band, band_traces, closed_traces, place_traces, unreachable_traces
from hgap.plotting.schedule import priority_colours
from hgap.plotting.stops import item_hover, painted
from hgap.text.phrases import count_text, list_some
from hgap.text.times import DAY, duration_text
from hgap.tracking.matching import Match
from hgap.tracking.progress import Entry
from hgap.tracking.tally import Standing, Tally, Work, point_length

STANDING_COLOURS: dict[Standing, str] = {
    "to come": GREY,
    "no record": "#a39a1c",
    "served": HUES[0],
    "begun": "#7cc0f0",
    "partly missed": "#f4978e",
    "missed": ALERT,
}
"""In the order of drawing."""
_FRESH_TO_STALE = ("#009e73", "#1f83d0", "#8f73e0", "#e6a800", "#d55e00")
_MINUTES = (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)
_UNKNOWN, _ONLY_DRIVEN = "#a3357c", "#e6a800"
_MOST_GAPS, _MOST_POINTS, _MOST_CURVES = 2000, 200, 6
_CAUSES = {"no fixes": "no fixes", "off the network": "off the network", "no path": "a leap"}


def standing_title(tally: Tally, standing: Standing) -> str:
    """With no plan, nothing says that a street's turn has come, so none is called missed."""
    titles = {"no record": "No record", "partly missed": "Partly missed", "begun": "Partly served"}
    if not tally.schedule:
        titles |= {"missed": "Not served", "partly missed": "Partly served"}
    return job_text(tally.account.instance, titles.get(standing, standing.capitalize()))


def time_text(tally: Tally, time: float, *, dated: bool = False) -> str:
    """Give "04:30", or "3 Jan 04:30" where that alone would not tell the day."""
    moment = datetime.fromtimestamp(time, tally.driven.zone or UTC)
    is_long = bool(tally.account.passes) and tally.now - tally.account.passes[0].end > 0.75 * DAY
    return f"{moment.day} {moment:%b %H:%M}" if dated or is_long else f"{moment:%H:%M}"


def served_map(tally: Tally, view: str, closed_in: Instance) -> Figure:
    """The work by what has become of it, and the other streets that were served all the same."""
    instance, groups = tally.account.instance, defaultdict(list)
    width = canvas_of(instance).width
    for item in tally.account.by_item:
        groups[tally.standing_of(item)].append(item)
    idle = {item for item in groups["missed"] if _is_only_driven(tally, item)}
    groups["missed"] = [item for item in groups["missed"] if item not in idle]
    extra = [item for item in tally.account.servings if item not in tally.account.by_item]
    bands = [Band(job_text(instance, "Served unasked"), "#6fd0a8", width, extra)]
    for standing, colour in STANDING_COLOURS.items():
        # Where much is missed, wide lines would hide the rest.
        is_rare = "missed" in standing and 5 * len(groups[standing]) < len(tally.account.by_item)
        more = 1.5 if is_rare else {"served": 0.5, "missed": -0.6}.get(standing, 0)
        bands.append(Band(standing_title(tally, standing), colour, width + more, groups[standing]))
    only_driven = job_text(instance, "Driven, not served")
    bands.append(Band(only_driven, _ONLY_DRIVEN, width + 0.5, sorted(idle)))
    return _map(tally, view, bands, closed_in)


def _is_only_driven(tally: Tally, item: int) -> bool:
    """Its spreader may have been off, or its log may not tell of that."""
    return bool(tally.passes_at(item)) and item not in tally.account.servings


def age_map(tally: Tally, view: str, closed_in: Instance) -> Figure:
    """Each street by the time from its last serving pass to the last that is known of any."""
    instance, servings = tally.account.instance, tally.account.servings
    ages = {item: tally.now - passes[-1].end for item, passes in servings.items()}
    oldest, count = max(ages.values(), default=0), len(_FRESH_TO_STALE)
    step = 60 * next((m for m in _MINUTES if 60 * m * count > oldest), _MINUTES[-1])
    groups, width = defaultdict(list), canvas_of(instance).width
    for item, age in ages.items():
        groups[min(int(age // step), count - 1)].append(item)
    never = [item for item in tally.account.by_item if item not in ages]
    bands = [
        Band(_age_title(step, band, is_last=band == count - 1), colour, width + 0.5, groups[band])
        for band, colour in enumerate(_FRESH_TO_STALE)
    ]
    bands.insert(0, Band(job_text(instance, "Not served"), GREY, width - 0.6, never))
    return _map(tally, view, bands, closed_in)


def _age_title(step: float, band: int, *, is_last: bool) -> str:
    span = duration_text(step * (band + (not is_last))).removesuffix(" 00 min")
    return f"Over {span}" if is_last else f"Under {span}"


def _map(tally: Tally, view: str, bands: Sequence[Band], closed_in: Instance) -> Figure:
    instance = tally.account.instance
    canvas = canvas_of(instance)
    labels = [*canvas.titles, *(f"<b>{hover_text(point.label)}</b>" for point in instance.points)]
    for item in tally.account.by_item:
        labels[item] += f"<br>{standing_title(tally, tally.standing_of(item) or 'missed')}"
    for item, (*_, last) in tally.account.servings.items():
        labels[item] += f"<br>Last by {hover_text(last.vehicle)}, {time_text(tally, last.end)}"
    traces = [
        canvas.lines(range(len(instance.streets)), FAINT, 1),
        *band_traces(instance, bands),
        *(unreachable_traces(instance) if instance.leaves_unreachable else ()),
        *closed_traces(closed_in),
        item_hover(instance, labels),
        *place_traces(instance),
        _vehicles(tally),
    ]
    return canvas.figure(traces, view, instance.credit, opening_box(instance))


def opening_box(instance: Instance) -> Box | None:
    """The work, with room above it for a legend of two lines."""
    if (box := work_box(instance)) is None:
        return None
    low, high = box
    return low, high + np.array([0, 0.1 * (high - low)[1]])


def with_street(figure: Figure, instance: Instance, street: int) -> Figure:
    """A glow under it, and a ring round it, since one block is lost in a town."""
    look = {"symbol": "circle-open", "size": 26, "color": "black", "line": {"width": 3}}
    ring = points_trace(canvas_of(instance).middles[street], **look)
    return with_selection(figure | {"data": [*figure["data"], ring]}, instance, [street])


def _vehicles(tally: Tally) -> Trace:
    """Each at the end of its last pass."""
    instance, lasts = tally.account.instance, {one.vehicle: one for one in tally.account.passes}
    lines = ((canvas_of(instance).line(one.street), one.forward) for one in lasts.values())
    places = [line[-1 if forward else 0] for line, forward in lines]
    said = [
        f"<b>{hover_text(name)}</b><br>Last seen at {time_text(tally, one.end)}"
        for name, one in lasts.items()
    ]
    look = {"size": 10, "color": "#2f3640", "line": {"color": "white", "width": 1.5}}
    return points_trace(places, **look) | _named("Vehicle") | _hovered(said)


def blind_spots(tally: Tally, match: Match) -> list[Trace]:
    """Where the logs say nothing of the streets. Of very many gaps, the longest are drawn."""
    gaps = sorted(match.gaps, key=lambda gap: -math.dist(gap.origin, gap.destination))[:_MOST_GAPS]
    ends = [point for gap in gaps for point in (gap.origin, gap.destination, (math.nan,) * 2)]
    said = [
        f"<b>Gap: {_CAUSES[gap.cause]}</b><br>{hover_text(gap.vehicle)}, "
        f"{time_text(tally, gap.start)} to {time_text(tally, gap.end)}"
        for gap in gaps
    ]
    stays = [
        f"<b>Yard</b><br>{hover_text(list_some(yard.vehicles, 3))}<br>"
        f"{duration_text(yard.seconds)} in all, {count_text(len(yard.vehicles), 'vehicle')}"
        for yard in match.yards
    ]
    outline = {"color": "white", "width": 1}
    yards = [yard.position for yard in match.yards]
    line = {"color": _UNKNOWN, "width": 1.5, "dash": "dot"}
    traces = [
        painted(match.off_network, "rgba(163,53,124,0.55)", 3) | _named("Off the network"),
        points_trace(ends) | {"mode": "lines", "line": line} | _named("Gap"),
        points_trace([gap.origin for gap in gaps]) | {"mode": "none"} | _hovered(said),
        points_trace(yards, symbol="pentagon", size=11, color=_UNKNOWN, line=outline)
        | _named("Yard")
        | _hovered(stays),
    ]
    return [trace for trace in traces if len(trace["x"])]


def _named(name: str) -> dict[str, Any]:
    return {"name": name, "showlegend": True}


def _hovered(texts: list[str]) -> dict[str, Any]:
    return {"hoverinfo": "text", "hovertext": texts}


def curve_colours(tally: Tally) -> Mapping[int | None, str]:
    """Of the priorities that have a curve. Very many have one for all, under None."""
    if len(tally.priorities) > _MOST_CURVES or tally.priorities.keys() == {None}:
        return {None: HUES[0]}
    colours = priority_colours(priority or 0 for priority in tally.priorities)
    return {priority: colours.get(priority or 0, GREY) for priority in tally.priorities}


def progress_curves(tally: Tally) -> Figure:
    """The share of each priority that is served, by the clock, and dotted what the plan has."""
    colours, traces = curve_colours(tally), []
    for priority, colour in colours.items():
        entries = tally.priorities[priority] if len(colours) > 1 else tally.account.entries
        planned = _curve(tally, entries, tally.due_at, tally.origin or 0)
        real = _curve(tally, entries, lambda e: e.by and e.by.end, tally.began, tally.now)
        title = f"Priority {priority}" if priority else "The rest" if len(colours) > 1 else "All"
        for curve, dash, words in ((planned, "dot", "planned"), (real, "solid", "done")):
            look = {"color": colour, "width": 1.5 if dash == "dot" else 2.5, "dash": dash}
            hover = f"{title}: %{{y:.0f}}% {words} by %{{x|%H:%M}}<extra></extra>"
            if len(curve["x"]) > 1:
                traces.append(curve | {"line": look | {"shape": "hv"}, "hovertemplate": hover})
    is_long = time_text(tally, tally.now) == time_text(tally, tally.now, dated=True)
    layout = {
        "xaxis": {"type": "date", "tickformat": "%e %b %H:%M" if is_long else "%H:%M", "nticks": 6},
        "yaxis": {"ticksuffix": "%", "range": [0, 104], "dtick": 50},
        "showlegend": False,
        "margin": {"l": 10, "r": 10, "t": 4, "b": 4},
    }
    return {"data": traces, "layout": layout}


def _curve(
    tally: Tally,
    entries: Sequence[Entry],
    time_of: Callable[[Entry], float | None],
    first: float,
    *last: float,
) -> Trace:
    point = point_length(Work.of(entries))
    sizes = [entry.length if entry.task.arcs else point for entry in entries]
    pairs = zip(map(time_of, entries), sizes, strict=True)
    marks = sorted((time, size) for time, size in pairs if time is not None)
    first = min(first, marks[0][0]) if marks else first
    times, amounts = np.array([(first, 0), *marks, *((time, 0) for time in last)]).T
    shown = np.unique(np.linspace(0, len(times) - 1, _MOST_POINTS).astype(int))
    shares = 100 * np.cumsum(amounts) / (sum(sizes) or 1)
    return {
        "type": "scatter",
        "mode": "lines",
        "x": _clocks(tally, times[shown]),
        "y": shares[shown],
    }


def _clocks(tally: Tally, times: Iterable[float]) -> list[str]:
    """Plotly knows no zones, so it is given the times as the clock reads them."""
    zone = tally.driven.zone or UTC
    return [f"{datetime.fromtimestamp(time, zone):%Y-%m-%d %H:%M:%S}" for time in times]
