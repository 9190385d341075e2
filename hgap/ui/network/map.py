"""The map of the Network page, with its tools."""

from functools import partial

import streamlit as st

from hgap.model.formatting import formats_of
from hgap.model.stops import NO_STREET, counts_stops
from hgap.plotting.editing import editing_figure, with_selection
from hgap.plotting.labels import job_text
from hgap.plotting.stop_map import with_stop
from hgap.plotting.turns import ban_traces, with_turns
from hgap.ui.chart import chart
from hgap.ui.network.editor import Editor
from hgap.ui.network.stop_tool import HINTS
from hgap.ui.network.tools import TOOLS, use_tool
from hgap.ui.network.turns import turns_on_show
from hgap.ui.text import literal
from hgap.ui.widgets import base_map_switch, synced


def tool_row(editor: Editor) -> None:
    """The tools, of which one is always in hand."""
    instance = editor.instance
    has_stops = counts_stops(instance) or editor.tool == "Stops"
    synced(
        st.pills,
        "Tool",
        editor.tool,
        editor.use,
        key="network-tool",
        options=[name for name in TOOLS if name != "Stops" or has_stops],
        format_func=lambda name: f":material/{TOOLS[name].icon}: {job_text(instance, name)}",
        guise=(formats_of(instance).words, has_stops),
        required=True,
        label_visibility="collapsed",
    )


def network_map(editor: Editor) -> None:
    """The map, under a line that says how the tool in hand works."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(
            job_text(editor.instance, HINTS.get(editor.placing or "", TOOLS[editor.tool].hint))
        )
        bans = ban_traces(editor.instance)
        if bans:
            show = partial(setattr, editor, "shows_bans")
            synced(st.toggle, "Bans and barriers", editor.shows_bans, show, key="show-bans")
        base_map = editor.instance.geographic and base_map_switch(editor.workspace)
    handles = editor.tool in ("Draw", "Move", "Delete")
    view = f"{editor.view}-{editor.framing}"
    selection = () if editor.tool in ("Turns", "Stops") else editor.selection
    stop = editor.stop if editor.tool == "Stops" else None
    figure = editing_figure(editor.figure, editor.instance, view, selection, editor.pen, handles)
    if stop:
        street = [] if stop.street == NO_STREET else [stop.street]
        figure = with_selection(with_stop(figure, editor.instance, stop), editor.instance, street)
    if editor.opening and editor.opening[0] == editor.framing:
        figure["layout"]["meta"] = figure["layout"]["meta"] | {"opening": editor.opening[1]}
    if editor.junction is not None:
        figure = with_turns(figure, editor.instance, editor.junction, *turns_on_show(editor))
    if editor.shows_bans:
        figure["data"] += bans
    chart(
        figure,
        key="network-map",
        height="var(--editor-height)",
        mode=TOOLS[editor.tool].mode,
        on_gesture=partial(use_tool, editor),
        base_map=base_map,
        crosshair=editor.tool not in ("Select", "Stops") or bool(editor.placing),
    )
    if editor.remark:
        st.toast(literal(editor.remark), icon=":material/info:")
        editor.remark = ""
