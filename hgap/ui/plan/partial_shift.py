"""A network that is only the rest of a shift, as when such a run or project has been opened."""

import streamlit as st

from hgap.model.fleet.own_vehicles import is_replanned
from hgap.ui.actions import action
from hgap.workspace.contents import SavedRun
from hgap.workspace.runs import reopen
from hgap.workspace.workspace import Workspace


def partial_notice(workspace: Workspace) -> None:
    """Otherwise the next storm would be planned without the streets that this one had done."""
    if not is_replanned(workspace.instance.fleet):
        return
    st.info(
        "**Only the rest of a shift.** What was done is left out, and vehicles start where they "
        "were.",
        icon=":material/timelapse:",
    )
    if night := _whole_shift(workspace):
        go = action(reopen, workspace, night)
        st.button("Back to the whole shift", icon=":material/undo:", on_click=go)


def _whole_shift(workspace: Workspace) -> SavedRun | None:
    """The run that a replan with these vehicles followed, or else the latest replan."""
    rests = [run for run in workspace.runs if run.follows and run.network == workspace.network.id]
    types = workspace.instance.fleet.types
    alike = (run for run in reversed(rests) if run.plan.instance.fleet.types == types)
    return workspace.run_numbered(next(alike, rests[-1]).follows) if rests else None
