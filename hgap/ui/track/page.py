"""The Track page, put together."""

from functools import partial

import streamlit as st

from hgap.plotting.canvas import Figure, canvas_of
from hgap.plotting.colours import FAINT
from hgap.plotting.editing import with_selection
from hgap.ui.chart import chart
from hgap.ui.sidebar import network_sidebar
from hgap.ui.track.picking import clicked_street, take_click
from hgap.ui.track.rest import rest_figure, rest_panel
from hgap.ui.widgets import map_and_panel, tab_row
from hgap.workspace.workspace import Workspace

REST = "Plan the rest"


def track_page(workspace: Workspace) -> None:
    network_sidebar(workspace)
    plan = workspace.plan
    tab = tab_row(workspace, "track-tab", ["Progress", REST] if plan else ["Progress"])
    left, right = map_and_panel()
    with left:
        _map(workspace, rest_figure(workspace, plan) if plan and tab == REST else None)
    with right:
        if plan and tab == REST:
            # It is about 23rem wide, lies outside any fragment, and scrolls by itself.
            # `driven` is on the streets of `plan.instance`, and holds the whole shift so far.
            rest_panel(workspace, plan, None)
        elif not plan:
            st.page_link("pages/plan.py", label="Go to the Plan page", icon=":material/route:")


def _map(workspace: Workspace, figure: Figure | None) -> None:
    instance, street = workspace.instance, clicked_street(workspace)
    canvas = canvas_of(instance)
    traces = [canvas.lines(range(len(instance.streets)), FAINT, canvas.width)]
    figure = figure or canvas.figure(traces, workspace.view, instance.credit)
    chart(
        with_selection(figure, instance, [] if street is None else [street]),
        key="track-map",
        height="var(--map-height)",
        on_gesture=partial(take_click, workspace),
        crosshair=False,
    )
