"""Keep a tab that shows an older network from acting on the present one."""

import logging
from collections.abc import Callable
from typing import Any

import streamlit as st

from hgap.model import InputError
from hgap.ui.text import refusal
from hgap.workspace.store import StoreError
from hgap.workspace.workspace import Workspace

_DRAWN = "drawn-edition"
OUTDATED = (
    "The network was changed in another tab, so nothing was done. This page is now up to date."
)
_log = logging.getLogger(__name__)


def fault_text(error: Exception) -> str:
    """What to say of an error that was not written for the user."""
    return f"There is a fault in HGAP ({type(error).__name__}). The server's log has the details."


def mark_drawn(workspace: Workspace) -> None:
    """Note which edition of the workspace this tab shows."""
    st.session_state[_DRAWN] = workspace, workspace.edition


def drawn_workspace() -> Workspace | None:
    workspace: Workspace | None = st.session_state.get(_DRAWN, (None, 0))[0]
    return workspace


def act(change: Callable[..., object], *arguments: Any) -> None:
    """Make a change for this tab's user, or refuse it if they have not seen the last one."""
    workspace, edition = st.session_state.get(_DRAWN, (None, 0))
    if workspace is None:
        change(*arguments)
        return
    workspace.refresh()
    if workspace.edition != edition:
        raise InputError(OUTDATED)
    try:
        change(*arguments)
    except StoreError as error:
        raise InputError(f"That could not be done: {error}.") from error
    except InputError:
        raise
    except Exception as error:
        _log.exception("An action failed")
        raise InputError(f"That could not be done. {fault_text(error)}") from error
    finally:
        mark_drawn(workspace)


def action(change: Callable[..., object], *bound: Any) -> Callable[..., None]:
    """A callback that goes through `act`. A refusal is shown when the page is next drawn."""

    def callback(*arguments: Any) -> None:
        try:
            act(change, *bound, *arguments)
        except InputError as error:
            st.session_state["refusal"] = str(error)

    return callback


def show_refusal() -> None:
    if message := st.session_state.pop("refusal", None):
        st.toast(refusal(message), icon=":material/error:", duration="long")


def go_to(page: str) -> None:
    """From a callback, turn to the page with this title."""
    st.session_state["next-page"] = page


def follow_turn() -> None:
    if page := st.session_state.pop("next-page", None):
        st.switch_page(f"pages/{page.lower()}.py")
