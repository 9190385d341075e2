"""The map of what moved between two plans."""

from collections import defaultdict

from hgap.editing.comparing import compared
from hgap.editing.outlines import outline
from hgap.model import Plan
from hgap.plotting.canvas import Figure, canvas_of, work_box
from hgap.plotting.colours import ALERT, FAINT, GREY, HUES
from hgap.plotting.labels import hover_text, job_text
from hgap.plotting.network import place_traces, street_labels


def changes_figure(before: Plan, after: Plan, view: str = "") -> Figure:
    """The later plan's network, with the streets that change route, and those that are new."""
    instance, change = after.instance, compared(before, after)
    canvas, moved, added = canvas_of(instance), set(change.moved), set(change.added)
    then, now = _servers(outline(before, instance)), _servers(after)
    labels = list(street_labels(instance))
    served = job_text(instance, "Served")
    for street, titles in now.items():
        was = f"Was on {', '.join(then[street])}, now" if street in moved else served
        labels[street] += f"<br>{was} on {', '.join(titles)}"
    traces = [
        canvas.lines(range(len(instance.streets)), FAINT, 1),
        canvas.lines(
            sorted(now.keys() - moved - added), GREY, canvas.width * 0.7, name="Same route"
        ),
        canvas.lines(sorted(added), HUES[0], canvas.width + 1, name="New work"),
        canvas.lines(sorted(moved), ALERT, canvas.width + 1.5, name="Changes route"),
        canvas.hover(range(len(instance.streets)), labels),
        *place_traces(instance),
    ]
    return canvas.figure(traces, view, instance.credit, work_box(instance))


def _servers(plan: Plan) -> dict[int, list[str]]:
    titles = defaultdict(list)
    for index, route in enumerate(plan.routes):
        for street in set(route.streets):
            titles[street].append(hover_text(plan.title(index)))
    return titles
