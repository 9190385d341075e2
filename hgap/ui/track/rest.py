"""The Track page's panel that plans the rest of the shift."""

import streamlit as st

from hgap.model import Plan
from hgap.plotting.canvas import Figure
from hgap.plotting.editing import with_selection
from hgap.plotting.routes import plan_figure
from hgap.tracking.sources import Evidence
from hgap.ui.actions import action
from hgap.ui.live import live, queue_text
from hgap.ui.plan.remedies import violation_panel
from hgap.ui.track import rest_work
from hgap.ui.track.rest_form import request_form
from hgap.ui.track.rest_routes import new_routes, shown_route
from hgap.ui.track.rest_work import Request
from hgap.workspace.workspace import Workspace


def rest_panel(workspace: Workspace, plan: Plan, evidence: Evidence | None) -> None:
    """What has happened, then the search, and then the new routes."""
    if workspace.violations:
        violation_panel(workspace)
    elif not plan.routes:
        st.info("The plan has no routes, so there is no rest of it to plan.")
    elif (request := rest_work.open_request(workspace, plan)) is None:
        new_routes(workspace, plan)
    elif request.job and request.job.active:
        _search(request)
    else:
        request_form(workspace, plan, request, evidence)


def rest_figure(workspace: Workspace, plan: Plan) -> Figure:
    """The map beside it: the routes that the vehicles have, and the streets to be closed."""
    routes = rest_work.on_the_road(workspace, plan)
    request = rest_work.open_request(workspace, plan)
    index = None if request else shown_route(workspace, routes)
    figure = plan_figure(routes, workspace.view, index, by_route=True)
    return with_selection(figure, routes.instance, request.closed if request else [])


def _search(request: Request) -> None:
    job = request.job
    assert job is not None

    def draw() -> None:
        words = queue_text(job) if job.state == "queued" else "Planning the rest…"
        st.progress(min(job.progress or 0.0, 1.0), words)

    live(draw, job, key="rest")
    st.button(
        "Stop",
        icon=":material/stop:",
        on_click=action(job.cancel),
        help="Ends the search, and shows the best routes so far.",
    )
