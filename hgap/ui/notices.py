"""What every page says about the store: work that is missing or not saved, and runs cut short."""

import streamlit as st

from hgap.ui.actions import action
from hgap.ui.compare.runs import open_run, run_cost
from hgap.ui.recovery import project_button
from hgap.ui.routes.sharing import stale_links
from hgap.ui.text import literal
from hgap.ui.visitor import came_by_unknown_address, dismiss_unknown_address
from hgap.workspace.contents import SavedRun
from hgap.workspace.workspace import Workspace


def notices(workspace: Workspace) -> None:
    saver = workspace.saver
    if saver and saver.fault:
        _unsaved(workspace, saver.fault)
    if cause := st.session_state.get("unread"):
        st.warning(f"Your earlier work could not be opened: {literal(cause)}. It is left as it is.")
    elif saver and saver.store.set_aside and not saver.revision:
        st.warning(
            "The store was damaged, so work from before is not here. Open a saved project, or ask "
            "for a backup. The damaged file is kept in the server's data folder, as "
            f"{literal(saver.store.set_aside.name)}."
        )
    elif came_by_unknown_address():
        _unknown_address()
    if st.session_state.get("page") == "Routes":
        stale_links(workspace)
    search = workspace.jobs.get("search")
    if not (search and search.active):
        for run in workspace.runs:
            if not run.is_finished:
                _cut_short(workspace, run)


def _unsaved(workspace: Workspace, cause: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="notice-unsaved"):
        st.warning(
            f"**Your latest changes are not saved**: {literal(cause)}. You can go on, but a "
            "restart would lose them.",
            icon=":material/cloud_off:",
        )
        project_button(workspace, key="unsaved-project")


def _unknown_address() -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="notice-address"):
        st.warning(
            "**The workspace in that address is not on this server**, so you are in another. It "
            "was deleted or never held any work, or the address is mistyped.",
            icon=":material/link_off:",
        )
        st.button("Got it", key="dismiss-address", on_click=dismiss_unknown_address)


def _cut_short(workspace: Workspace, run: SavedRun) -> None:
    def dismiss() -> None:
        with workspace.changing():
            run.is_finished = True

    with st.container(horizontal=True, vertical_alignment="center", key=f"notice-{run.number}"):
        st.info(
            f"Run {run.number} on {literal(run.figures.network or 'your network')} did not get to "
            f"its end. Its best plan, of {run_cost(workspace, run)}, was saved.",
            icon=":material/history:",
        )
        st.button(
            "Open that plan",
            key=f"take-{run.number}",
            type="primary",
            on_click=action(open_run, workspace, run),
        )
        st.button("Not now", key=f"dismiss-{run.number}", on_click=action(dismiss))
