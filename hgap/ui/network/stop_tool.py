"""What a click does with the Stops tool: pick a stop, move it, or add a point."""

from hgap.editing import picking, stops
from hgap.editing.kerb_places import KerbPlace, beside
from hgap.editing.layout import positions
from hgap.model import InputError, Instance, Point
from hgap.model.roads.geometry import unit_size
from hgap.model.stops import counts_stops
from hgap.plotting.canvas import canvas_of
from hgap.plotting.stop_map import stop_map
from hgap.ui.chart import Gesture
from hgap.ui.network.editor import Editor

HINTS = {
    "move": "Click beside the street, on the kerb that the stop is to have.",
    "add": "Click beside a street, on the point's kerb, or click a junction.",
}
_ON_THE_LINE = 2.5
"""In pixels. A click this near to a street's line, or twice that to a junction, means just it."""
_JUNCTION_METRES = 6
"""On a map that shows a whole town, every click is within a few pixels of some junction."""


def use_stops(editor: Editor, gesture: Gesture) -> None:
    instance, index = editor.instance, editor.stop
    if editor.placing == "add":
        edited, index = stops.add_point(editor.positioned, _place(instance, gesture, True))
        editor.take(edited)
        editor.choose_stop(index)
    elif editor.placing == "move" and index:
        stop = stops.whole_stop(instance, index)
        place = _place(instance, gesture, stop.is_point, stop.position)
        if isinstance(place, str):
            editor.apply(stops.move_to_junction, index, place)
        else:
            editor.apply(stops.move_stops, {index: place})
        editor.placing = None
    else:
        found = stop_map(instance).stop_at(gesture.points[0], gesture.pixel, 1.5 * picking.REACH)
        editor.choose_stop(found)


def takes_a_stop(editor: Editor, gesture: Gesture) -> bool:
    """With the Select tool, turn to a point's mark, or to a stop clear of its street."""
    instance, point, pixel = editor.instance, gesture.points[0], gesture.pixel
    if gesture.kind != "click" or gesture.shift or editor.mode != "Replace":
        return False
    if not counts_stops(instance) or not (index := stop_map(instance).stop_at(point, pixel, 5)):
        return False
    is_point = stops.held_by(instance, index.street)[index.rank].is_point
    if not is_point and canvas_of(instance).street_at(point, pixel, _ON_THE_LINE) is not None:
        return False
    editor.use("Stops")
    editor.choose_stop(index)
    return True


def _place(
    instance: Instance, gesture: Gesture, is_point: bool, position: Point | None = None
) -> KerbPlace | str:
    """A kerb, or for a point a junction. On a street's line, the kerb that faces `position`."""
    canvas, point, pixel = canvas_of(instance), gesture.points[0], gesture.pixel
    reach = 2 * _ON_THE_LINE
    if instance.geographic:
        reach = min(reach, _JUNCTION_METRES / (pixel[1] * unit_size(point[1], geographic=True)[1]))
    junction = picking.junction_at(positions(instance), point, pixel, reach)
    if is_point and junction is not None:
        return junction
    if (street := canvas.street_at(point, pixel, 4 * picking.REACH)) is None:
        raise InputError("There is no street there. Click close beside one.")
    along, side = beside(canvas.line(street), point, instance.geographic)
    if canvas.street_at(point, pixel, _ON_THE_LINE) is not None:
        side = beside(canvas.line(street), position, instance.geographic)[1] if position else ""
    return KerbPlace(street, along, side)
