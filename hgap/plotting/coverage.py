"""Maps of how much each street is served: its number of passes, and its cycle time."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from hgap.model import InputError, Instance, Plan
from hgap.model.formatting import formats_of
from hgap.model.rules.cycles import cycles_of
from hgap.plotting.canvas import Figure, canvas_of, work_box
from hgap.plotting.colours import FAINT, GREY, URGENT_FIRST
from hgap.plotting.labels import hover_text, passes_to_make
from hgap.plotting.network import Band, band_traces, item_labels, place_traces
from hgap.plotting.schedule import round_step
from hgap.plotting.stops import item_hover
from hgap.plotting.undone import undone_traces
from hgap.text.formats import Formats

_FEW_TO_MANY = ("#7cc0f0", "#1f83d0", "#009e73", "#e6a800", "#d55e00", "#a3357c")
_Band = tuple[str, str, float, Sequence[int]]
"""A name, a colour, a line's extra width, and the items."""


def passes_map(instance: Instance, view: str = "") -> Figure:
    """The more passes a street to serve has, the warmer and the wider its line."""
    most, groups = len(_FEW_TO_MANY), defaultdict(list)
    for index, count in enumerate(passes_to_make(instance)):
        if count:
            groups[min(count, most)].append(index)
    bands = [
        (_passes_name(count, most), _FEW_TO_MANY[count - 1], 0.5 * (count - 1), groups[count])
        for count in sorted(groups)
    ]
    return _banded(instance, view, bands, {})


def _passes_name(count: int, most: int) -> str:
    return "1 pass" if count == 1 else f"{count} passes{' or more' if count == most else ''}"


def cycle_limit_map(instance: Instance, view: str = "") -> Figure:
    """Each street to serve in the colour of its priority's cycle time."""
    limits, groups = _limits(instance), defaultdict(list)
    for index, item in enumerate(instance.items):
        if item.needs_service:
            groups[limits.get(item.priority, math.inf)].append(index)
    bands: list[_Band] = [("No cycle time", GREY, 0, groups.pop(math.inf, []))]
    remarks: dict[int, str] = {}
    for rank, limit in enumerate(sorted(groups)):
        name = f"Every {_time_text(instance, limit)}"
        bands.append((name, URGENT_FIRST[rank % len(URGENT_FIRST)], 1, groups[limit]))
        remarks |= dict.fromkeys(groups[limit], name)
    return _banded(instance, view, bands, remarks)


def cycle_map(plan: Plan, view: str = "") -> Figure:
    """Each street by how often it is served if its routes are driven again and again."""
    instance, cycles = plan.instance, dict[int, float]()
    for route, totals in zip(plan.routes, plan.route_totals, strict=True):
        for item in instance.items_on(route):
            cycles[item] = max(totals.duration, cycles.get(item, 0))
    step = round_step(instance, max(cycles.values(), default=0), len(URGENT_FIRST))
    limits, formats = _limits(instance), formats_of(instance)
    # A band ends at each limit, so that no street within its limit looks as if it were over.
    edges = sorted({step * n for n in range(1, len(URGENT_FIRST) + 1)} | set(limits.values()))
    groups, remarks = defaultdict(list), {}
    for item, cycle in cycles.items():
        groups[next((edge for edge in edges if cycle <= edge), edges[-1])].append(item)
        limit = limits.get(instance.items[item].priority)
        is_over = limit and cycle > limit
        text = (formats.apart(Formats.duration, cycle, limit or 0) if is_over else formats).duration
        remarks[item] = f"Cycle {text(cycle)}" + (f", limit {text(limit)}" if limit else "")
    # A few bands run from red to blue, and only more go on from there.
    gaps = max(len(groups) - 1, 1)
    last = min(max(gaps, 3), len(URGENT_FIRST) - 1)
    bands = [
        (
            f"Within {_time_text(instance, edge)}",
            URGENT_FIRST[round(rank * last / gaps)],
            0.5,
            groups[edge],
        )
        for rank, edge in enumerate(sorted(groups))
    ]
    return _banded(instance, view, bands, remarks, plan)


def _limits(instance: Instance) -> dict[int | None, float]:
    """The cycle times that can be read under the present rules."""
    try:
        return dict(cycles_of(instance).items())
    except InputError:
        return {}


def _time_text(instance: Instance, time: float) -> str:
    return formats_of(instance).duration(time).removesuffix(" 00 min")


def _banded(
    instance: Instance,
    view: str,
    bands: Sequence[_Band],
    remarks: Mapping[int, str],
    plan: Plan | None = None,
) -> Figure:
    canvas, labels = canvas_of(instance), item_labels(instance)
    for index, remark in remarks.items():
        labels[index] += f"<br>{hover_text(remark)}"
    drawn = (Band(name, colour, canvas.width + extra, some) for name, colour, extra, some in bands)
    traces = [
        canvas.lines(range(len(instance.streets)), FAINT, 1),
        *(undone_traces(plan, labels) if plan else ()),
        *band_traces(instance, drawn),
        item_hover(instance, labels),
        *place_traces(instance),
    ]
    return canvas.figure(traces, view, instance.credit, work_box(instance))
