"""Which workspace a visitor has: the one in the address, or else the one their browser recalls."""

import re
import time
from contextlib import suppress
from pathlib import Path

import streamlit as st

from hgap.io.samples import SAMPLES, load_sample
from hgap.model import Project
from hgap.solver import cores
from hgap.ui.server import at_shutdown
from hgap.workspace.jobs import JobQueue
from hgap.workspace.store import Store, StoreError, data_folder, size_limit
from hgap.workspace.workspace import Workspace
from hgap.workspace.workspaces import Workspaces

URL_KEY = "workspace"
COOKIE = "hgap_workspaces"
"""The ids that this browser has worked in, the latest first. Servers on one host share it."""
_ID = re.compile(r"[\w-]{22}", re.ASCII)

_keeper = st.components.v2.component(
    "hgap_visitor",
    js=Path(__file__).with_name("visitor.js").read_text("utf-8"),
    isolate_styles=False,
)


@st.cache_resource(show_spinner=False)
def workspaces() -> Workspaces:
    everyones = Workspaces(JobQueue(cores()), Store(data_folder(), size_limit()))
    everyones.keep_saving()
    at_shutdown.callback(everyones.close)
    return everyones


def first_project() -> Project:
    return Project(load_sample(SAMPLES[0].title))


def visitors_workspace() -> Workspace:
    """Find or begin it, and have the address and the browser keep its id."""
    state = st.session_state
    asked = state.pop("next-workspace", None) or st.query_params.get(URL_KEY)
    workspace = _first_found([asked, state.get(URL_KEY), *_remembered()])
    workspace = workspace or workspaces().create(first_project())
    if asked and asked != workspace.id:
        state.setdefault("unknown-addresses", {}).setdefault(asked, True)
    if state.get(URL_KEY) != workspace.id:
        state[URL_KEY] = workspace.id
        # A colleague's link must not take the place of the visitor's own work.
        if workspace.id in _remembered() or not earlier_workspaces(workspace):
            _remember(workspace.id)
    data = {
        "parameter": URL_KEY,
        "cookie": COOKIE,
        "id": workspace.id,
        "isOwn": workspace.id in _remembered(),
        "edition": workspace.edition,
        "at": time.time(),
    }
    _keeper(key="hidden-address", data=data, on_behind_change=lambda: None)
    return workspace


def came_by_unknown_address() -> bool:
    """Whether an address has led to another workspace than its own, until that is dismissed."""
    return any(st.session_state.get("unknown-addresses", {}).values())


def dismiss_unknown_address() -> None:
    state = st.session_state
    state["unknown-addresses"] = dict.fromkeys(state["unknown-addresses"], False)


def earlier_workspaces(workspace: Workspace) -> list[str]:
    """The ids of the other stored workspaces that this browser has worked in."""
    with suppress(StoreError):
        others = (other for other in _remembered() if other != workspace.id)
        return [other for other in others if workspaces().store.revision(other)]
    return []


def turn_to_workspace(workspace_id: str) -> None:
    _remember(workspace_id)
    st.session_state["next-workspace"] = workspace_id
    st.query_params[URL_KEY] = workspace_id


def start_afresh() -> None:
    """Turn to a new workspace. It is stored at once, so that the bare address leads to it."""
    workspace = workspaces().create(first_project())
    with workspace.changing():
        turn_to_workspace(workspace.id)


def _first_found(ids: list[str | None]) -> Workspace | None:
    for workspace_id in dict.fromkeys(ids):
        try:
            if workspace := workspaces().find(workspace_id):
                return workspace
        except StoreError as error:
            st.session_state["unread"] = str(error)
    return None


def _remembered() -> list[str]:
    if "remembered" not in st.session_state:
        ids = str(st.context.cookies.get(COOKIE, "")).split(".")
        st.session_state["remembered"] = [one for one in ids if _ID.fullmatch(one)]
    return list(st.session_state["remembered"])


def _remember(workspace_id: str) -> None:
    st.session_state["remembered"] = list(dict.fromkeys([workspace_id, *_remembered()]))
