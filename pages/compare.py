"""Is it better than today, and what should we buy or build?"""

import streamlit as st

from hgap.ui.compare.research import research
from hgap.ui.compare.runs import runs
from hgap.ui.compare.scenarios import scenarios
from hgap.ui.compare.sites import sites
from hgap.ui.compare.trucks import trucks
from hgap.ui.navigation import draw_page
from hgap.ui.sidebar import network_sidebar
from hgap.ui.widgets import tab_row
from hgap.workspace.workspace import Workspace

TABS = {
    "Scenarios": scenarios,
    "Sites": sites,
    "Trucks": trucks,
    "Runs": runs,
    "Research": research,
}


def compare_page(workspace: Workspace) -> None:
    network_sidebar(workspace)
    tab = tab_row(workspace, "compare-tab", list(TABS))
    # A key of its own keeps one tab's parts from lingering in another while it is drawn.
    with st.container(key=f"compare-{TABS[tab].__name__}"):
        TABS[tab](workspace)


draw_page(compare_page)
