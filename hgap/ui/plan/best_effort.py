"""Best effort on the Plan page: the offer of it, and what a plan then leaves undone."""

from dataclasses import replace
from typing import Any

import streamlit as st

from hgap import io
from hgap.editing.fleet import with_settings
from hgap.io.export.undone_list import undone_columns, undone_csv
from hgap.model import Plan
from hgap.model.formatting import formats_of
from hgap.model.rules.best_effort import has_values
from hgap.model.undone import TITLE, undone, undone_lines
from hgap.ui.actions import action
from hgap.ui.download import download_button
from hgap.ui.plan.solving import start_search
from hgap.ui.text import literal
from hgap.ui.widgets import take
from hgap.workspace.workspace import Workspace


def best_effort_button(workspace: Workspace) -> None:
    def go() -> None:
        take(workspace, with_settings(workspace.instance, best_effort=True))
        settings = workspace.settings
        workspace.settings = replace(settings, params=replace(settings.params, method="hgap+"))
        start_search(workspace)

    st.button(
        "Do what the fleet can",
        icon=":material/checklist:",
        key="best-effort-offer",
        on_click=action(go),
        help="Plans the most valuable work with the fleet as it is, and lists what is left undone.",
    )


def _shown(plan: Plan) -> dict[str, list[Any]]:
    """In the planner's units, and only the columns that say something."""
    instance = plan.instance
    columns = undone_columns(plan, formats_of(instance).short_distance_unit)
    if not has_values(instance):
        del columns["value"]
    return {title.capitalize(): cells for title, cells in columns.items() if any(cells)}


def undone_button(workspace: Workspace, plan: Plan) -> None:
    """The table of it, and the way back to a plan that must do everything."""
    if not (some := undone(plan)):
        return

    def require_all() -> None:
        take(workspace, with_settings(workspace.instance, best_effort=False))

    with st.popover(f"Undone ({len(some):,})", key="undone"):
        st.caption(literal(" ".join(undone_lines(plan))), width=620)
        st.dataframe(_shown(plan), hide_index=True, width=620, height=250, placeholder="")
        with st.container(horizontal=True):
            download_button(
                f"Download what is {TITLE.lower()}",
                lambda: undone_csv(plan),
                f"{io.safe_file_name(plan.instance.name or 'hgap')}-undone.csv",
                icon=":material/download:",
            )
            st.button(
                "Require all the work again",
                on_click=action(require_all),
                help="Switches best effort off, as does the Fleet page.",
            )
