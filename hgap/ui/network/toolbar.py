"""Undo, redo, and the files of a network: new, saved and exported."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hgap.io import export_notes, safe_file_name, to_bytes
from hgap.model import InputError, Instance, Project
from hgap.ui.actions import action
from hgap.ui.download import download_button
from hgap.ui.network.editor import Editor
from hgap.ui.text import literal
from hgap.ui.widgets import synced

TABS = {"Map": "map", "Streets": "table_rows", "Junctions": "scatter_plot"}
_EXPORTS = {
    ".csv": ("Street table (CSV)", "For a spreadsheet."),
    ".dat": ("Valencia file (.dat)", "For other arc routing solvers."),
}


def toolbar(editor: Editor) -> None:
    workspace = editor.workspace
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        with st.container(horizontal=True, width="content", vertical_alignment="center"):
            synced(
                st.segmented_control,
                "Show",
                editor.tab,
                partial(setattr, editor, "tab"),
                key="network-tab",
                options=list(TABS),
                format_func=lambda name: f":material/{TABS[name]}: {name}",
                required=True,
                label_visibility="collapsed",
            )
            history_buttons(editor)
        with st.container(horizontal=True, width="content"):
            st.button(
                "New",
                icon=":material/draft:",
                help="Draw on an empty canvas. This network stays in the sidebar's list.",
                on_click=action(
                    workspace.open, Project(Instance((), name="Drawing"), workspace.next_settings)
                ),
            )
            download_button(
                "Save without the plan" if workspace.violations else "Save project",
                lambda: to_bytes(workspace.project, ".json"),
                _file_name(editor.instance, ".json"),
                icon=":material/save:",
                help="One file with the network, the settings and the plan, to keep or to send on.",
            )
            _export(editor.instance)


def history_buttons(editor: Editor) -> None:
    """Undo and Redo, which go through one history on every page."""
    workspace, history = editor.workspace, editor.workspace.history
    pair = st.container(horizontal=True, width="content", wrap=False, gap="xsmall")
    for label, step, steps in (
        ("Undo", workspace.undo, history.past),
        ("Redo", workspace.redo, history.future),
    ):
        icon = f":material/{label.lower()}:"
        pair.button(label, icon=icon, disabled=not steps, on_click=action(_go, editor, step))


def _go(editor: Editor, step: Callable[[], None]) -> None:
    """Take a step in the history. Another reading of a file may lie elsewhere altogether."""
    before = editor.instance
    step()
    editor.pen = None
    if editor.instance.geographic != before.geographic:
        editor.workspace.reset_view()


def _export(instance: Instance) -> None:
    menu = st.popover(
        "Export",
        icon=":material/download:",
        disabled=not instance.streets,
        key="export",
        on_change="rerun",
    )
    # Tried only while the menu is open, yet before the click, so that a refusal can be shown.
    if not menu.open:
        return
    for suffix, (label, purpose) in _EXPORTS.items():
        try:
            to_bytes(instance, suffix)
        except InputError as error:
            menu.button(label, disabled=True, width=280)
            menu.caption(literal(str(error)), width=280)
        else:
            name = _file_name(instance, suffix)
            with menu:
                download_button(label, partial(to_bytes, instance, suffix), name, width=280)
            menu.caption(literal(" ".join([purpose, *export_notes(instance, suffix)])), width=280)


def _file_name(instance: Instance, suffix: str) -> str:
    return safe_file_name(instance.name or "network") + suffix
