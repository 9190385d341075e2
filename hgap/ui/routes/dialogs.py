"""Dialogs that a callback opens, so that the click is never lost, and that outlast a redraw."""

from typing import Any

import streamlit as st

_KEY = "routes-dialog"


def open_dialog(name: str) -> None:
    st.session_state[_KEY] = {"name": name}


def close_dialog() -> None:
    st.session_state.pop(_KEY, None)


def opened(name: str) -> dict[str, Any] | None:
    """If this dialog is open, a place for what it wants to keep until it closes."""
    state: dict[str, Any] | None = st.session_state.get(_KEY)
    return state if state and state["name"] == name else None
