"""Which streets come first, when they may be served, and by which vehicles."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from hgap.editing import changes
from hgap.editing.hours import require_readable
from hgap.editing.typed_times import time_as_typed, typed_time
from hgap.model import Instance
from hgap.model.formatting import formats_of
from hgap.plotting.canvas import Figure
from hgap.plotting.coverage import cycle_limit_map, passes_map
from hgap.plotting.editing import with_selection
from hgap.plotting.labels import has_passes
from hgap.plotting.schedule import priority_map
from hgap.text.phrases import count_text
from hgap.ui.chart import chart
from hgap.ui.fleet.priorities import priorities_panel, take_priorities, time_example
from hgap.ui.network.editor import Editor
from hgap.ui.network.picker import picker_panel
from hgap.ui.network.tools import select
from hgap.ui.widgets import amount_input, base_map_switch, map_and_panel, synced, tab_row
from hgap.workspace.workspace import Workspace

_HOURS = ("earliest", "latest")


def street_rules(workspace: Workspace) -> None:
    editor, instance = Editor.of(workspace), workspace.instance
    left, right = map_and_panel()
    with left:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption("Click streets, or draw round them, to give them a priority, hours or days.")
            draw = _map_picker(workspace)
            base_map = instance.geographic and base_map_switch(workspace)
        figure = with_selection(draw(instance, workspace.view), instance, editor.selection)
        chart(
            figure,
            key="priority-map",
            height="var(--editor-height)",
            mode="lasso",
            on_gesture=partial(select, editor),
            base_map=base_map,
            crosshair=False,
        )
    for part in (priorities_panel, partial(picker_panel, is_for_serving=False), _selected):
        with right, st.container():
            part(editor)


def _map_picker(workspace: Workspace) -> Callable[[Instance, str], Figure]:
    """Offer the maps of the rules that are in use, and give the one chosen."""
    instance = workspace.instance
    maps: dict[str, Callable[[Instance, str], Figure]] = {"Priority": priority_map}
    if has_passes(instance):
        maps["Passes"] = passes_map
    if instance.fleet.cycle:
        maps["Cycle time"] = cycle_limit_map
    return maps[tab_row(workspace, "rule-map", list(maps))] if len(maps) > 1 else priority_map


def _selected(editor: Editor) -> None:
    instance, selection = editor.instance, editor.selection
    if not selection:
        return

    def field(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
        values = {getattr(instance.streets[index], name) for index in selection}
        value = next(iter(values)) if len(values) == 1 else None
        if len(values) > 1:
            options["placeholder"] = "Various"
        key = f"rule-{name}-{hash(selection)}"
        change = partial(_change, editor, selection, name)
        synced(widget, label, _shown(instance, name, value), change, key=key, **options)

    with st.container(border=True, gap="xsmall", key="street-rules"):
        st.markdown(f"**For {count_text(len(selection), 'selected street')}**")
        number = partial(st.number_input, value=None)
        field(number, "Priority", "priority", min_value=0, placeholder="Last", help="0 is last.")
        with st.container(horizontal=True, wrap=False):
            for label, name in (("Not before", "earliest"), ("Done by", "latest")):
                field(
                    st.text_input, label, name, placeholder="Any time", help=time_example(instance)
                )
        if instance.timed:
            _top_speed(editor)
        if instance.fleet.week:
            with st.container(horizontal=True, wrap=False):
                field(number, "Visits a week", "visits", min_value=1, placeholder="1")
                choices = "Such as Tue, or Mon+Thu|Tue+Fri to let the plan choose."
                field(st.text_input, "On the days", "days", placeholder="Any", help=choices)
        names = [vehicle.kind or vehicle.name for vehicle in instance.fleet.types]
        names += [name for index in selection for name in instance.streets[index].only]
        if names:
            options = list(dict.fromkeys(names))
            field(st.multiselect, "Only these types", "only", options=options, placeholder="All")


def _shown(instance: Instance, name: str, value: Any) -> Any:
    """A street's value as its field shows it."""
    if name in _HOURS:
        return time_as_typed(instance, value)
    if name == "only":
        return list(value or ())
    return (value or "") if name == "days" else value


def _top_speed(editor: Editor) -> None:
    speed, *others = {editor.instance.streets[index].speed for index in editor.selection}
    size, unit = formats_of(editor.instance).speed_unit
    amount_input(
        f"Top speed ({unit})",
        None if others else speed,
        partial(_change, editor, editor.selection, "speed"),
        size,
        key=f"rule-speed-{hash(editor.selection)}",
        placeholder="Various" if others else "No limit",
    )


def _change(editor: Editor, selection: tuple[int, ...], name: str, typed: Any) -> None:
    """`selection` is the one that the field was drawn for: a click may have made another since."""
    if selection[-1] >= len(editor.instance.streets):
        return
    typed = typed.strip() if isinstance(typed, str) else typed
    value = tuple(typed) if name == "only" else typed if name == "days" else typed or None
    if name in _HOURS:
        value = typed_time(editor.instance, typed)
    edited = changes.change_streets(editor.instance, selection, **{name: value})
    require_readable(editor.instance, edited)
    take_priorities(editor.workspace, edited)
