"""What a plan leaves undone, as it is shown on every map of the plan."""

from hgap.model import Plan
from hgap.model.stops import OUT_OF_REACH
from hgap.model.undone import NO_ROOM, TITLE, undone
from hgap.plotting.canvas import Trace, canvas_of
from hgap.plotting.colours import ALERT, UNDONE
from hgap.plotting.stops import point_marks


def undone_traces(plan: Plan, labels: list[str]) -> list[Trace]:
    """A broad band, which shows beneath the routes that drive there. `labels` gain the causes."""
    instance, some = plan.instance, undone(plan)
    if not some:
        return []
    for one in some:
        is_part = one.passes < instance.item_passes[one.item]
        labels[one.item] += (
            f"<br><b>{TITLE}</b>"
            + (f" in {one.passes} of {instance.item_passes[one.item]} passes" if is_part else "")
            + ("" if one.cause == NO_ROOM else f": {one.cause}")
        )
    canvas, items = canvas_of(instance), [one.item for one in some]
    streets = [item for item in items if item < len(instance.streets)]
    points = point_marks(instance, (o.item for o in some if o.cause != OUT_OF_REACH), ALERT)
    return [
        canvas.lines(streets, UNDONE, canvas.width + 4, name=TITLE),
        points | {"name": "Point left undone", "showlegend": True},
    ]
