"""The Fleet page, put together."""

from pathlib import Path

import streamlit as st

from hgap.ui.fleet.job import job_picker
from hgap.ui.fleet.rules import money_card, rule_cards
from hgap.ui.fleet.streets import street_rules
from hgap.ui.fleet.timetable import timetable
from hgap.ui.fleet.types import rates_table, types_table
from hgap.ui.live import live
from hgap.ui.network.editor import Editor
from hgap.ui.network.toolbar import history_buttons
from hgap.ui.plan.remedies import forewarn, forewarnings
from hgap.ui.sidebar import network_sidebar
from hgap.ui.widgets import tab_row
from hgap.workspace.workspace import Workspace


def fleet_page(workspace: Workspace) -> None:
    st.html(Path(__file__).parents[1] / "network" / "style.css")
    network_sidebar(workspace)
    plan = workspace.plan
    tabs = [
        "Vehicles",
        "Priorities and hours",
        "Money",
        *(["Timetable"] if plan and plan.routes else []),
    ]
    with st.container(horizontal=True, vertical_alignment="center"):
        tab = tab_row(workspace, "fleet-tab", tabs)
        history_buttons(Editor.of(workspace))
        job_picker(workspace)
        st.space("stretch")
        st.page_link("pages/plan.py", label="Solve on the Plan page", icon=":material/route:")
    with st.container(key="fleet-body"):
        if tab == "Vehicles":
            rule_cards(workspace)
            types_table(workspace)
        elif tab == "Money":
            money_card(workspace)
            if workspace.instance.fleet.types:
                rates_table(workspace)
        elif plan and tab == "Timetable":
            timetable(workspace, plan)
        else:
            street_rules(workspace)
    _obstacle(workspace)
    live(lambda: None, workspace.jobs.get("search"), key="fleet")


def _obstacle(workspace: Workspace) -> None:
    """Name a rule that no plan can keep, and a break that cannot be taken, where they are set."""
    if forewarnings(workspace):
        with st.bottom:
            forewarn(workspace)
