"""What each tool of the Network page does with a click, a drag or an outline."""

from collections.abc import Callable
from typing import NamedTuple

from hgap.editing import changes, drawing, picking
from hgap.editing.layout import positions
from hgap.model import InputError, Instance
from hgap.plotting.canvas import canvas_of
from hgap.ui.chart import Gesture, Mode
from hgap.ui.network.editor import Editor
from hgap.ui.network.stop_tool import takes_a_stop, use_stops


class Tool(NamedTuple):
    icon: str
    mode: Mode
    use: Callable[[Editor, Gesture], None]
    hint: str


def use_tool(editor: Editor, gesture: Gesture) -> None:
    """Give a gesture to the tool in hand. If it is refused, the reason is left as a remark."""
    editor.remark = ""
    try:
        TOOLS[editor.tool].use(editor, gesture)
    except InputError as error:
        editor.remark = str(error)


def select(editor: Editor, gesture: Gesture) -> None:
    """Select the street under a click, or those inside an outline."""
    if gesture.kind == "region":
        found = set(picking.inside(canvas_of(editor.instance).middles, gesture.points))
        if gesture.shift:
            editor.select(found.union(editor.selection))
        else:
            editor.pick(found)
        return
    found = {index for index in [_street(editor.instance, gesture)] if index is not None}
    if gesture.shift:
        editor.select(found.symmetric_difference(editor.selection))
    elif editor.mode == "Replace":
        editor.select(found)
    elif found:
        # A click that misses must not lose a selection that took several steps.
        editor.pick(found)


def _select(editor: Editor, gesture: Gesture) -> None:
    if not takes_a_stop(editor, gesture):
        select(editor, gesture)


def _draw(editor: Editor, gesture: Gesture) -> None:
    instance, point = editor.positioned, gesture.points[0]
    junction = _junction(editor.instance, gesture)
    if junction is not None and junction == editor.pen:
        editor.pen = None
        return
    if junction is None:
        street = _street(editor.instance, gesture)
        if street is None:
            instance, junction = drawing.add_junction(instance, point)
        else:
            instance, junction = drawing.split_street(instance, street, point)
    if editor.pen and not _joined(instance, editor.pen, junction):
        instance = drawing.add_street(instance, editor.pen, junction)
    # Starting from a junction changes nothing, but it needs its place kept to be drawn from.
    editor.workspace.edit(instance)
    editor.pen = junction


def _joined(instance: Instance, one: str, other: str) -> bool:
    """Whether a straight street is there already, so that going over it again adds no twin."""
    return any({s.tail, s.head} == {one, other} and not s.shape for s in instance.streets)


def _move(editor: Editor, gesture: Gesture) -> None:
    junction = _junction(editor.instance, gesture, 2 * picking.REACH)
    if junction is None or gesture.kind != "drag":
        raise InputError("Press on a junction, and hold the button down while you drag it.")
    others = {name: p for name, p in positions(editor.instance).items() if name != junction}
    onto = picking.junction_at(others, gesture.points[1], gesture.pixel)
    if onto is None:
        editor.apply(drawing.move_junction, junction, gesture.points[1])
    else:
        editor.apply(drawing.merge_junctions, junction, onto)


def _delete(editor: Editor, gesture: Gesture) -> None:
    # A street must stay within reach between two junctions that are close on the screen.
    junction = _junction(editor.instance, gesture, picking.REACH * 0.6)
    if junction is None:
        editor.apply(drawing.delete_streets, [_needed_street(editor.instance, gesture)])
    else:
        editor.apply(drawing.delete_junctions, [junction])


def _depot(editor: Editor, gesture: Gesture) -> None:
    junction = _place(editor.instance, gesture, editor.instance.depots)
    editor.workspace.edit(changes.toggle_depot(editor.instance, junction))


def _site(editor: Editor, gesture: Gesture) -> None:
    junction = _place(editor.instance, gesture, editor.instance.fleet.unload_at)
    editor.workspace.edit(changes.toggle_site(editor.instance, junction))


def _place(instance: Instance, gesture: Gesture, marked: tuple[str, ...]) -> str:
    junction = picking.place_at(positions(instance), marked, gesture.points[0], gesture.pixel)
    if junction is None:
        raise InputError("There is no junction there. Click where streets meet or end.")
    return junction


def _required(editor: Editor, gesture: Gesture) -> None:
    editor.apply(changes.toggle_streets, [_needed_street(editor.instance, gesture)], "required")


def _one_way(editor: Editor, gesture: Gesture) -> None:
    editor.apply(changes.cycle_direction, _needed_street(editor.instance, gesture))


def _turns(editor: Editor, gesture: Gesture) -> None:
    editor.junction, editor.approach = _place(editor.instance, gesture, ()), None


def _junction(instance: Instance, gesture: Gesture, reach: float = picking.REACH) -> str | None:
    return picking.junction_at(positions(instance), gesture.points[0], gesture.pixel, reach)


def _street(instance: Instance, gesture: Gesture) -> int | None:
    return canvas_of(instance).street_at(gesture.points[0], gesture.pixel)


def _needed_street(instance: Instance, gesture: Gesture) -> int:
    street = _street(instance, gesture)
    if street is None:
        raise InputError("There is no street there. Click on its line, or zoom in first.")
    return street


TOOLS = {
    "Select": Tool(
        "arrow_selector_tool",
        "pan",
        _select,
        "Click a street to edit it, with Shift to add more. Drag to pan, and scroll to zoom.",
    ),
    "Box": Tool("select", "box", select, "Drag a box over streets. Hold Shift to add more."),
    "Lasso": Tool("lasso_select", "lasso", select, "Draw round streets. Hold Shift to add more."),
    "Draw": Tool(
        "edit",
        "pan",
        _draw,
        "Each click adds a junction, and a street from the last one. "
        "Click the last one again to stop.",
    ),
    "Move": Tool(
        "open_with", "drag", _move, "Drag a junction to move it, or onto another to join the two."
    ),
    "Delete": Tool(
        "ink_eraser",
        "pan",
        _delete,
        "Click a street, or a junction with its streets, to delete it.",
    ),
    "Depot": Tool(
        "warehouse",
        "pan",
        _depot,
        "Click a junction where vehicles start and end. Click a depot to remove it.",
    ),
    "Unloading site": Tool(
        "recycling",
        "pan",
        _site,
        "Click a junction where vehicles may unload or refill. Click a site to remove it.",
    ),
    "Required": Tool(
        "task_alt", "pan", _required, "Click a street to switch it between to serve and drive only."
    ),
    "One-way": Tool(
        "arrow_right_alt",
        "pan",
        _one_way,
        "Click a street to make it one-way, again to turn it round, and again for two-way.",
    ),
    "Turns": Tool(
        "alt_route", "pan", _turns, "Click a junction to see its turns, and to ban or allow them."
    ),
    "Stops": Tool("home_pin", "pan", use_stops, "Click a stop or a point to see it and change it."),
}
