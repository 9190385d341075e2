"""The frame round every page."""

import threading
from collections.abc import Callable
from pathlib import Path

import streamlit as st

from hgap.model import InputError
from hgap.ui.actions import follow_turn, mark_drawn, show_refusal
from hgap.ui.compilation import compilation
from hgap.ui.download import deliver_downloads
from hgap.ui.internals import protect_callbacks
from hgap.ui.live import active_jobs
from hgap.ui.recovery import offer_recovery, recovering
from hgap.ui.text import refusal
from hgap.ui.visitor import visitors_workspace
from hgap.workspace.workspace import Workspace

PAGES = {
    "Plan": "route",
    "Network": "edit_road",
    "Fleet": "local_shipping",
    "Routes": "signpost",
    "Track": "my_location",
    "Compare": "balance",
    "Saved": "folder_open",
}
_MANY_STREETS = 10_000

_navigated = threading.Event()


def navigation() -> st.Page:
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
    st.session_state["page"] = page.title
    return page


def draw_page(draw: Callable[[Workspace], None]) -> None:
    """Draw a page for its visitor, or else the reason why it cannot be, with the ways out."""
    with recovering():
        draw(_open_page())


def _open_page() -> Workspace:
    """Begin a page, and give its user's workspace."""
    if not _navigated.is_set():
        # Until `st.navigation` has been called once, Streamlit runs files in pages/ by itself.
        navigation()
        st.rerun()
    follow_turn()
    st.logo(_svg("logo"))
    st.html(Path(__file__).with_name("page.css"))
    compilation()
    try:
        workspace = visitors_workspace()
    except InputError as error:
        st.error(refusal(error))
        st.stop()
    mark_drawn(workspace)
    show_refusal()
    try:
        deliver_downloads(are_slow=workspace.network.streets > _MANY_STREETS)
    except Exception:
        # A file that cannot be made would otherwise be tried again on every page.
        st.session_state.pop("download-orders", None)
        raise
    active_jobs()[:] = [job for job in workspace.jobs.values() if job.active]
    offer_recovery(workspace)
    return workspace


def _svg(name: str) -> str:
    return Path(__file__).with_name(f"{name}.svg").read_text("utf-8")
