"""Widgets whose values live in the workspace, so that no page change or refresh loses them."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from hgap.model import InputError
from hgap.ui.text import literal


def bound(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    on_change: Callable[[Any], object],
    *,
    key: str,
    **options: Any,
) -> None:
    """Draw a widget that shows `value`, and hands what the user sets to `on_change`.

    If `on_change` refuses it, the widget goes back to `value` with the reason beneath it.
    """
    refusal = f"{key}-refusal"

    def changed() -> None:
        try:
            on_change(st.session_state[key])
        except InputError as error:
            st.session_state[refusal] = str(error)

    # Setting the same value again would wipe what the user is still typing.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=changed, **options)
    if refusal in st.session_state:
        st.error(literal(st.session_state.pop(refusal)))
