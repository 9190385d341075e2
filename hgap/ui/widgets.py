"""Widgets whose values live in the workspace, so that no page change or refresh loses them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

from hgap.editing.fleet import Converted
from hgap.model import InputError
from hgap.text.formats import ShownUnit
from hgap.ui.actions import act
from hgap.ui.base_map import tile_server
from hgap.ui.internals import is_in_browser
from hgap.ui.page_state import state_of
from hgap.ui.text import literal, refusal
from hgap.workspace.workspace import Workspace

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

_VERSIONS = 8
"""Streamlit keeps something of every key that it has seen, so the keys go round."""


@dataclass
class _Copy:
    """One widget in the browser, which only the user changes."""

    version: int
    guise: object
    value: Any


def synced(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    on_change: Callable[[Any], object],
    /,
    *,
    key: str,
    guise: object = None,
    **options: Any,
) -> None:
    """Draw a widget that shows `value`, and hands what the user sets to `on_change`.

    If `on_change` refuses it, the widget goes back to `value` with the reason beneath it.
    Its CSS class is `st-key-KEY--N`, with a number that varies. `guise` is whatever else must
    bring a new widget when it changes, such as the options' titles.
    """
    state, refused = st.session_state, f"{key}-refused"
    # Every request reports every widget. If one were set from here, a request that was already on
    # its way would hand in the old value as the user's choice. So a new value gets a new widget.
    guise = (guise, state.get("page"), label, options.get("max_value"))
    copy: _Copy = state.get(f"{key}-copy") or _Copy(-1, None, None)
    is_new = (copy.guise, copy.value) != (guise, value) or f"{key}--{copy.version}" not in state
    if is_new:
        copy = state[f"{key}-copy"] = _Copy((copy.version + 1) % _VERSIONS, guise, value)
    copy_key = f"{key}--{copy.version}"

    def changed() -> None:
        # Streamlit also calls this for a late report of a widget that is gone.
        if state[copy_key] == copy.value:
            return
        copy.value = state[copy_key]
        try:
            act(on_change, copy.value)
        except InputError as error:
            state[refused] = str(error)

    if is_new or (value and not is_in_browser(copy_key)):
        state[copy_key] = value
    widget(label, key=copy_key, on_change=changed, **options)
    if refused in state:
        st.error(refusal(state.pop(refused)))


def tell(*lines: str) -> None:
    """From a callback, say what else an edit has changed."""
    if lines:
        st.toast(refusal(" ".join(lines)), icon=":material/info:", duration="long")


def take(workspace: Workspace, converted: Converted) -> None:
    """From a callback, make an edit and say what became of the amounts that it touches."""
    workspace.edit(converted.instance)
    tell(*converted.notes)


def amount_input(
    label: str,
    value: float | None,
    on_change: Callable[[float | None], object],
    size: float = 1,
    **options: Any,
) -> None:
    """A number that may be left empty, typed in a unit of this size. Zero counts as empty."""
    unit = ShownUnit(size, "")
    synced(
        st.number_input,
        label,
        None if value is None else unit.number(value),
        lambda typed: on_change(unit.stored(typed, value) if typed else None),
        value=None,
        min_value=0.0,
        step=1.0,
        format="%.12g",
        **options,
    )


def base_map_switch(workspace: Workspace) -> bool:
    """Draw the switch for the base map, which all pages share, and say whether it is on."""
    state = state_of(workspace)
    try:
        host = tile_server().host
    except InputError as error:
        st.toggle("Base map", disabled=True, help=refusal(error))
        state.base_map = False
        return False
    synced(
        st.toggle,
        "Base map",
        state.base_map,
        partial(setattr, state, "base_map"),
        key="base-map",
        help=f"Your browser fetches the map's pictures from {literal(host)}.",
    )
    return state.base_map


def tab_row(workspace: Workspace, key: str, titles: list[str]) -> str:
    """Draw a page's tabs, and give the one chosen, which outlives a refresh."""
    tabs = state_of(workspace).tabs
    tab = tabs[key] if tabs.get(key) in titles else titles[0]
    synced(
        st.segmented_control,
        "Show",
        tab,
        lambda chosen: tabs.update({key: chosen}),
        key=key,
        options=titles,
        required=True,
        label_visibility="collapsed",
    )
    return tab


def field_row(key: str) -> "DeltaGenerator":
    """Room for a few short fields side by side. A refusal gets a line of its own beneath them."""
    return st.container(horizontal=True, gap="xsmall", key=f"field-row-{key}")


def map_and_panel() -> tuple["DeltaGenerator", "DeltaGenerator"]:
    """Room for a map, and for a panel beside it that moves beneath it in a narrow window."""
    with st.container(horizontal=True, gap="medium", key="body"):
        return st.container(key="left"), st.container(key="right")
