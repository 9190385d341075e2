"""The map of what moved between two plans."""

from collections import defaultdict

from hgap.editing.comparing import compared
from hgap.editing.outlines import outline
from hgap.model import Plan
from hgap.plotting.canvas import Figure, canvas_of, work_box
from hgap.plotting.colours import ALERT, FAINT, GREY, HUES
from hgap.plotting.labels import hover_text, job_text
from hgap.plotting.network import Band, band_traces, item_labels, place_traces
from hgap.plotting.stops import item_hover
from hgap.plotting.undone import undone_traces


def changes_figure(before: Plan, after: Plan, view: str = "") -> Figure:
    """The later plan's network, with the work that changes route, and that which is new."""
    instance, change = after.instance, compared(before, after)
    canvas, moved, added = canvas_of(instance), set(change.moved), set(change.added)
    then, now = _servers(outline(before, instance)), _servers(after)
    labels = item_labels(instance)
    served = job_text(instance, "Served")
    for item, titles in now.items():
        was = f"Was on {', '.join(then[item])}, now" if item in moved else served
        labels[item] += f"<br>{was} on {', '.join(titles)}"
    bands = (
        Band("Same route", GREY, canvas.width * 0.7, sorted(now.keys() - moved - added)),
        Band("New work", HUES[0], canvas.width + 1, sorted(added)),
        Band("Changes route", ALERT, canvas.width + 1.5, sorted(moved)),
    )
    traces = [
        canvas.lines(range(len(instance.streets)), FAINT, 1),
        *undone_traces(after, labels),
        *band_traces(instance, bands),
        item_hover(instance, labels),
        *place_traces(instance),
    ]
    return canvas.figure(traces, view, instance.credit, work_box(instance))


def _servers(plan: Plan) -> dict[int, list[str]]:
    titles = defaultdict(list)
    for index, route in enumerate(plan.routes):
        for item in set(plan.instance.items_on(route)):
            titles[item].append(hover_text(plan.title(index)))
    return titles
