"""Widgets whose values live in the workspace, so that no page change or refresh loses them."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state.common import user_key_from_element_id

from hgap.io.overrides import override
from hgap.model import InputError, Instance
from hgap.ui.text import refusal

_MOST_LISTED = 5000
_UP_TO_DATE = "is-up-to-date"


def synced(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    on_change: Callable[[Any], object],
    /,
    *,
    key: str,
    **options: Any,
) -> None:
    """Draw a widget that shows `value`, and hands what the user sets to `on_change`.

    If `on_change` refuses it, the widget goes back to `value` with the reason beneath it.
    """
    refused = f"{key}-refused"

    def changed() -> None:
        try:
            if not st.session_state.get(_UP_TO_DATE, lambda: True)():
                raise InputError("Another tab has opened a different network, so nothing was set.")
            on_change(st.session_state[key])
        except InputError as error:
            st.session_state[refused] = str(error)

    # Setting the same value again would wipe what the user is still typing. But on another page,
    # or with another range, the browser makes a new widget, which must be told.
    context = get_script_run_ctx()
    guise = (context and context.page_script_hash, label, options.get("max_value"))
    state = st.session_state
    is_new = key not in state or state.get(f"{key}-guise") != guise
    if is_new or state[key] != value or (value and not _is_in_browser(key)):
        state[key], state[f"{key}-guise"] = value, guise
    widget(label, key=key, on_change=changed, **options)
    if refused in st.session_state:
        st.error(refusal(st.session_state.pop(refused)))


def take_changes_while(is_up_to_date: Callable[[], bool]) -> None:
    """Have the widgets that are now drawn refuse changes once they show something that is gone."""
    st.session_state[_UP_TO_DATE] = is_up_to_date


def _is_in_browser(key: str) -> bool:
    """Whether the browser reported this widget when it asked for the run.

    A widget's code loads late. If a rerun overtakes it, it starts from its default, and hands that
    in as the user's choice.
    """
    context = get_script_run_ctx()
    states = context.session_state.get_widget_states() if context else ()
    return any(user_key_from_element_id(state.id) == key for state in states)


def amount_input(
    label: str, value: float | None, on_change: Callable[[float | None], object], **options: Any
) -> None:
    """A number that may be left empty. Zero counts as empty."""
    synced(
        st.number_input,
        label,
        None if value is None else float(value),
        lambda typed: on_change(typed or None),
        value=None,
        min_value=0.0,
        step=1.0,
        format="%.12g",
        **options,
    )


def junction_picker(
    label: str,
    instance: Instance,
    chosen: tuple[str, ...],
    on_change: Callable[[list[str]], object],
    **options: Any,
) -> None:
    """Pick junctions from a list, or type an id or "@latitude,longitude"."""
    listed = len(instance.junctions) <= _MOST_LISTED
    synced(
        st.multiselect,
        label,
        list(chosen),
        lambda typed: on_change([_junction(instance, text) for text in typed]),
        options=list(instance.junctions) if listed else list(chosen),
        accept_new_options=True,
        select_all=False,
        placeholder="Pick junctions" if listed else "Type a junction's id",
        **options,
    )


def base_map_switch(extras: dict[str, Any]) -> bool:
    """The switch for the base map, whose state all pages share through a workspace's extras."""
    synced(
        st.toggle,
        "Base map",
        extras.setdefault("base-map", False),
        lambda on: extras.update({"base-map": on}),
        key="base-map",
        help="Your browser fetches the map's pictures from openstreetmap.org.",
    )
    return extras["base-map"]


def map_and_panel() -> tuple[DeltaGenerator, DeltaGenerator]:
    """Room for a map, and for a panel beside it that moves beneath it in a narrow window."""
    with st.container(horizontal=True, gap="medium", key="body"):
        return st.container(key="left"), st.container(key="right")


def _junction(instance: Instance, text: str) -> str:
    if not text.startswith("@"):
        return text
    return override(instance, depots=text, fleet={"vehicles": None}).depots[0]
