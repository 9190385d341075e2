"""The frame round every page, and the way a page finds its user's workspace."""

import threading
import time
from functools import partial
from pathlib import Path

import streamlit as st
from streamlit import runtime
from streamlit.navigation.page import StreamlitPage
from streamlit.runtime.scriptrunner import get_script_run_ctx

from hgap.io.samples import SAMPLES, load_sample
from hgap.model import Project
from hgap.solver import cores
from hgap.ui.callbacks import protect_callbacks
from hgap.ui.compilation import compilation
from hgap.ui.download import deliver_downloads
from hgap.ui.live import active_jobs
from hgap.workspace.jobs import JobQueue
from hgap.workspace.workspace import Workspace, Workspaces

PAGES = {"Plan": "route", "Network": "edit_road", "Routes": "local_shipping", "Compare": "balance"}
URL_KEY = "workspace"
_MANY_STREETS = 10_000

_navigated = threading.Event()

# A change of page drops the id from the URL. Putting it back with `st.query_params` would add a
# step to the browser's history each time, and the Back button could never get past it.
_address = st.components.v2.component(
    "hgap_address",
    js="""
    export default function ({ data: [name, id] }) {
      const url = new URL(location);
      if (url.searchParams.get(name) === id) return;
      url.searchParams.set(name, id);
      history.replaceState(history.state, "", url);
    }
    """,
    isolate_styles=False,
)


def navigation() -> StreamlitPage:
    """Set up the frame, and give the page that the URL asks for."""
    # The browser would fetch a Material icon for its tab from Google.
    st.set_page_config(page_title="HGAP", page_icon=_svg("icon"), layout="wide")
    pages = [
        st.Page(f"pages/{title.lower()}.py", title=title, icon=f":material/{icon}:")
        for title, icon in PAGES.items()
    ]
    page = st.navigation(pages, position="top")
    protect_callbacks()
    _navigated.set()
    return page


def open_page() -> Workspace:
    """Begin a page: give its user's workspace, and keep that workspace's id in the URL."""
    if not _navigated.is_set():
        # Until `st.navigation` has been called once, Streamlit runs files in pages/ by itself.
        navigation()
        st.rerun()
    st.logo(_svg("logo"))
    st.html(Path(__file__).with_name("page.css"))
    compilation()
    workspaces = _workspaces()
    workspace = (
        workspaces.find(st.query_params.get(URL_KEY))
        or workspaces.find(st.session_state.get(URL_KEY))
        or workspaces.create(Project(load_sample(SAMPLES[0].title)))
    )
    st.session_state[URL_KEY] = workspace.id
    _address(key="hidden-address", data=[URL_KEY, workspace.id, time.time()])
    _attach_browser(workspace)
    deliver_downloads(are_slow=len(workspace.instance.streets) > _MANY_STREETS)
    active_jobs()[:] = [job for job in workspace.jobs.values() if job.active]
    return workspace


@st.cache_resource(show_spinner=False)
def _workspaces() -> Workspaces:
    return Workspaces(JobQueue(cores()))


def _svg(name: str) -> str:
    return Path(__file__).with_name(f"{name}.svg").read_text("utf-8")


def _attach_browser(workspace: Workspace) -> None:
    context = get_script_run_ctx()
    if context is not None and runtime.exists() and context.session_id not in workspace.browsers:
        connected = partial(runtime.get_instance().is_active_session, context.session_id)
        others = {session: check for session, check in workspace.browsers.items() if check()}
        workspace.browsers = {**others, context.session_id: connected}
