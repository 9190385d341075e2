"""Selecting streets by what they are, or by a file, and putting selections together."""

import re
from functools import partial

import streamlit as st

from hgap.editing import changes
from hgap.model.skipping import length_of
from hgap.plotting.labels import distance_text
from hgap.text.phrases import count_text
from hgap.ui.network.by_file import file_picker
from hgap.ui.network.editor import MODES, Editor
from hgap.ui.network.selection import serve_or_close
from hgap.ui.widgets import synced

_MODE_HELP = (
    "What the next click, box, lasso, value or file does to the selection. As the first pick, "
    "Remove starts from every street."
)


def picker_panel(editor: Editor, is_for_serving: bool = True) -> None:
    """How much is selected, and the ways to change that besides the map."""
    if not editor.instance.streets:
        return
    with st.container(border=True, gap="xsmall", key="picker"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            meaning = None if editor.selection else _MODE_HELP
            st.markdown(_title(editor), help=meaning, width="stretch")
            is_clear = not (editor.selection or editor.is_emptied)
            st.button("Clear", type="tertiary", disabled=is_clear, on_click=editor.clear)
        synced(
            st.segmented_control,
            "The next pick",
            editor.mode,
            editor.set_mode,
            key="select-mode",
            options=list(MODES),
            required=True,
            label_visibility="collapsed",
            width="stretch",
        )
        with st.container(gap="xsmall"):
            _attribute_picker(editor)
        if is_for_serving:
            file_picker(editor)
            serve_or_close(editor)


def _title(editor: Editor) -> str:
    instance, selection = editor.instance, editor.selection
    if not selection:
        if editor.is_emptied:
            return "**No street** is selected"
        return "**Nothing to keep** yet" if editor.mode == "Keep only" else "**Select streets**"
    length = distance_text(instance, length_of(instance, selection))
    amount = length if instance.length_unit else f"cost {length}"
    return f"**{count_text(len(selection), 'street')} ({amount})** selected"


def _attribute_picker(editor: Editor) -> None:
    """Select streets by a column of the imported layer, or by name."""
    columns = changes.streets_by_attribute(editor.instance)
    if not columns:
        return
    # A column with a few values, such as a road class, is the likeliest to be wanted.
    titles = sorted(columns, key=lambda c: (len(columns[c]) < 2, len(columns[c]) > 20))
    title = st.selectbox(
        "Select by attribute",
        titles,
        key=f"attribute-{editor.view}",
        format_func=lambda title: f"By {title}",
        label_visibility="collapsed",
        persist_state="session",
    )
    groups = columns[title]
    synced(
        st.multiselect,
        "Values",
        [value for value in editor.values_of(title) if value in groups],
        partial(editor.pick_values, title),
        key=f"values-{editor.view}-{titles.index(title)}",
        options=sorted(groups, key=_natural_order),
        format_func=lambda value: f"{value or '(empty)'} · {len(groups[value]):,}",
        placeholder="Choose values",
        label_visibility="collapsed",
    )


def _natural_order(text: str) -> list[str]:
    return [part.rjust(20) if part.isdigit() else part for part in re.split(r"(\d+)", text.lower())]
