"""A page that cannot be drawn says why, and offers the ways out of the state that causes it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import streamlit as st

from hgap.io import safe_file_name, to_bytes
from hgap.model import InputError, Project
from hgap.ui.actions import action, drawn_workspace, fault_text, go_to
from hgap.ui.download import download_button
from hgap.ui.page_state import state_of
from hgap.ui.text import literal, refusal
from hgap.ui.visitor import first_project
from hgap.workspace.store import StoreError
from hgap.workspace.workspace import Workspace

_FAILURE = "page-failure"
_MOST_NETWORKS = 4
_log = logging.getLogger(__name__)


@contextmanager
def recovering() -> Iterator[None]:
    """If the page fails, run it again, so that `offer_recovery` takes the place of half a page."""
    is_second_try = _FAILURE in st.session_state
    try:
        yield
    except Exception as error:
        cause = _logged_cause(error)
        if is_second_try or drawn_workspace() is None:
            st.session_state.pop(_FAILURE, None)
            _explain("This page cannot be shown.", cause)
        else:
            st.session_state[_FAILURE] = st.session_state.get("page"), cause
            st.rerun()


@contextmanager
def contained() -> Iterator[None]:
    """For the part of a page that needs the network on show, where the rest can do without."""
    try:
        yield
    except Exception as error:
        _explain("The network on show has a problem.", _logged_cause(error))


def offer_recovery(workspace: Workspace) -> None:
    """If the page has just failed, end it here. The next run tries it again."""
    page, cause = st.session_state.pop(_FAILURE, (None, None))
    if cause is None or page != st.session_state.get("page"):
        return
    from hgap.ui.sidebar import network_sidebar  # Its notices use this module.

    # The part that failed may be in the sidebar, but its list of networks and upload come first.
    with suppress(Exception):
        network_sidebar(workspace)
    name = literal(workspace.network.name or "your network")
    with st.container(width=760):
        _explain(f"This page cannot be shown for {name}.", cause)
        st.markdown("Nothing has been deleted. Go back a step, or turn to another network.")
        with st.container(horizontal=True):
            _steps(workspace)
            project_button(workspace, key="recovered-project")
        with st.container(horizontal=True):
            _other_networks(workspace)
    st.stop()


def project_button(workspace: Workspace, key: str) -> None:
    """A plan that cannot be checked is left out, like one that breaks a rule."""

    def made() -> bytes:
        try:
            return to_bytes(workspace.project, ".json")
        except Exception as error:
            _log.warning("A project is written without its plan: %r", error)
        instance = workspace.history.present.instance.value
        st.toast("The plan could not be written, so the file has the network alone.")
        network = workspace.network
        bare = Project(instance, network.settings, scenarios=network.scenarios, year=network.year)
        return to_bytes(bare, ".json")

    name = f"{safe_file_name(workspace.network.name or 'network')}.json"
    download_button("Download the project", made, name, key=key, icon=":material/save:")


def _steps(workspace: Workspace) -> None:
    history = workspace.history
    if history.past:
        st.button("Undo", type="primary", icon=":material/undo:", on_click=action(workspace.undo))
    if history.future:
        st.button("Redo", icon=":material/redo:", on_click=action(workspace.redo))
    if history.present.plan:
        about = "Keeps the network and its rules. Undo brings the plan back."
        st.button("Set the plan aside", on_click=action(workspace.set_plan_aside), help=about)
    st.button("Try again", icon=":material/refresh:", on_click=_forget_choices, args=[workspace])


def _forget_choices(workspace: Workspace) -> None:
    """A selection or an open tab may be the cause. A new view begins without them."""
    workspace.reset_view()
    state_of(workspace).tabs.clear()


def _other_networks(workspace: Workspace) -> None:
    for network in workspace.shelf[::-1][:_MOST_NETWORKS]:
        label = f"Open {literal(network.name or 'your other network')}"
        st.button(label, key=f"turn-{network.id}", on_click=action(workspace.turn_to, network))
    sample = action(lambda: workspace.open(first_project(), is_sample=True))
    st.button("Open a sample", on_click=sample)
    st.button("All saved work", icon=":material/folder_open:", on_click=go_to, args=["Saved"])


def _explain(what: str, cause: str) -> None:
    with st.container(key="fault"):
        st.error(f"**{what}** {refusal(cause)}", icon=":material/error:")


def _logged_cause(error: Exception) -> str:
    _log.error("A page could not be drawn", exc_info=error)
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, StoreError):
        return f"Saved work could not be read: {error}."
    return fault_text(error)
