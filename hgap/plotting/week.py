"""The map of a week: each street in the colour of its days."""

from collections import defaultdict

from hgap.model import Plan
from hgap.model.rules.week import street_days
from hgap.plotting.canvas import Figure, canvas_of, work_box
from hgap.plotting.colours import FAINT, HUES
from hgap.plotting.labels import job_text
from hgap.plotting.network import place_traces, street_labels
from hgap.text.days import DAYS

_SEVERAL = "#59616d"


def day_colour(day: str) -> str:
    return HUES[DAYS.index(day)]


def day_map(plan: Plan, view: str = "") -> Figure:
    """A street with several visits has the colour of its first day, inside a dark casing."""
    instance, canvas = plan.instance, canvas_of(plan.instance)
    labels, by_day, several = list(street_labels(instance)), defaultdict(list), []
    served = job_text(instance, "Served")
    for street, days in street_days(plan).items():
        by_day[days[0]].append(street)
        if len(days) > 1:
            several.append(street)
        labels[street] += f"<br>{served} on {', '.join(days)}"
    every = range(len(instance.streets))
    traces = [
        canvas.lines(every, FAINT, 1),
        canvas.lines(several, _SEVERAL, canvas.width + 2, name="Also on later days")
        | {"legendrank": 2000},
        *(
            canvas.lines(by_day[d], day_colour(d), canvas.width, name=d)
            for d in instance.fleet.week
        ),
        canvas.hover(every, labels),
        *place_traces(instance),
    ]
    return canvas.figure(traces, view, instance.credit, work_box(instance))
