"""The map of a file whose one-way codes are being settled."""

from collections.abc import Mapping

from hgap.model import Instance
from hgap.plotting.canvas import Figure, canvas_of
from hgap.plotting.colours import FAINT, depot_colour
from hgap.plotting.labels import hover_text


def one_way_figure(instance: Instance, header: str, ways: Mapping[str, int], view: str) -> Figure:
    """Lines in a colour for each value of a column, with arrows where `ways` is 1 or -1.

    Any other way but 0 is closed, and dotted.
    """
    canvas = canvas_of(instance)
    values = [street.attributes.get(header, "") for street in instance.streets]
    lines = [canvas.lines((i for i, v in enumerate(values) if v not in ways), FAINT, canvas.width)]
    arrows = []
    for position, (value, way) in enumerate(ways.items()):
        streets = [index for index, cell in enumerate(values) if cell == value]
        colour = depot_colour(position)
        dash = "dot" if abs(way) > 1 else None
        lines.append(canvas.lines(streets, colour, canvas.width, dash, hover_text(value)))
        if abs(way) == 1:
            arrows.append(canvas.arrows(streets, [way > 0] * len(streets), colour, 15))
    labels = [f"{t}<br>{hover_text(v)}" for t, v in zip(canvas.titles, values, strict=True)]
    traces = [*lines, *arrows, canvas.hover(range(len(values)), labels)]
    return canvas.figure(traces, view, instance.credit)
