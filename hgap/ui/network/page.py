"""The Network page, put together."""

from pathlib import Path

import streamlit as st

from hgap.ui.network.by_file import file_picker, report_panel
from hgap.ui.network.editor import Editor
from hgap.ui.network.health import health_panel
from hgap.ui.network.map import network_map, tool_row
from hgap.ui.network.picker import picker_panel
from hgap.ui.network.selection import selection_panel
from hgap.ui.network.stop_panel import stop_panel
from hgap.ui.network.table import junction_table, street_table
from hgap.ui.network.toolbar import toolbar
from hgap.ui.network.turns import turns_panel
from hgap.ui.sidebar import network_sidebar
from hgap.ui.widgets import map_and_panel
from hgap.workspace.workspace import Workspace


def network_page(workspace: Workspace) -> None:
    st.html(Path(__file__).with_name("style.css"))
    network_sidebar(workspace)
    editor = Editor.of(workspace)
    toolbar(editor)
    {"Map": _map, "Streets": street_table, "Junctions": junction_table}[editor.tab](editor)


def _map(editor: Editor) -> None:
    tool_row(editor)
    left, right = map_and_panel()
    with left:
        network_map(editor)
    # Each part keeps a place of its own, so that a field stays open while the others change.
    parts = [health_panel, picker_panel, report_panel, selection_panel]
    if editor.tool == "Turns":
        parts = [turns_panel, report_panel, health_panel]
    elif editor.tool == "Stops":
        parts = [stop_panel, report_panel, health_panel, file_picker]
    for part in parts:
        with right, st.container():
            part(editor)
