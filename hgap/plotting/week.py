"""The map of a week: each street and point in the colour of its days."""

from collections import defaultdict

from hgap.model import Plan
from hgap.model.rules.week import item_days
from hgap.plotting.canvas import Figure, canvas_of, work_box
from hgap.plotting.colours import FAINT, HUES
from hgap.plotting.labels import job_text
from hgap.plotting.network import Band, band_traces, item_labels, place_traces
from hgap.plotting.stops import item_hover
from hgap.plotting.undone import undone_traces
from hgap.text.days import DAYS

_SEVERAL = "#59616d"


def day_colour(day: str) -> str:
    return HUES[DAYS.index(day)]


def day_map(plan: Plan, view: str = "") -> Figure:
    """A street with several visits has the colour of its first day, inside a dark casing."""
    instance, canvas = plan.instance, canvas_of(plan.instance)
    labels, by_day, several = item_labels(instance), defaultdict(list), []
    served = job_text(instance, "Served")
    for item, days in item_days(plan).items():
        by_day[days[0]].append(item)
        if len(days) > 1 and item < len(instance.streets):
            several.append(item)
        labels[item] += f"<br>{served} on {', '.join(days)}"
    bands = (Band(day, day_colour(day), canvas.width, by_day[day]) for day in instance.fleet.week)
    traces = [
        canvas.lines(range(len(instance.streets)), FAINT, 1),
        *undone_traces(plan, labels),
        canvas.lines(several, _SEVERAL, canvas.width + 2, name="Also on later days")
        | {"legendrank": 2000},
        *band_traces(instance, bands),
        item_hover(instance, labels),
        *place_traces(instance),
    ]
    return canvas.figure(traces, view, instance.credit, work_box(instance))
