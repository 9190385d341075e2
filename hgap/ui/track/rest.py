"""The Track page's panel that plans the rest of the shift."""

import streamlit as st

from hgap.model import Plan
from hgap.tracking.driven import Driven
from hgap.workspace.workspace import Workspace


def rest_panel(workspace: Workspace, plan: Plan, driven: Driven | None) -> None:
    st.page_link("pages/routes.py", label="Adjust the routes", icon=":material/signpost:")
