"""When the plan serves what: a map, the progress of each priority, and each vehicle's day."""

import streamlit as st

from hgap.model import Plan
from hgap.model.undone import undone_lines
from hgap.plotting.labels import job_text
from hgap.plotting.schedule import progress_figure, time_map, timeline_figure
from hgap.ui.chart import chart
from hgap.ui.page_state import state_of
from hgap.ui.plan.totals import lines_of
from hgap.ui.text import literal
from hgap.ui.widgets import map_and_panel
from hgap.workspace.workspace import Workspace

_ROW_PIXELS = 22


def timetable(workspace: Workspace, plan: Plan) -> None:
    left, right = map_and_panel()
    with left:
        st.markdown(job_text(plan.instance, "**When each street is served**"))
        base_map = plan.instance.geographic and state_of(workspace).base_map
        chart(time_map(plan, workspace.view), key="time-map", height=460, base_map=base_map)
    with right:
        st.markdown("**How much is done by when**")
        chart(progress_figure(plan), key="progress", height=320)
        for line in (*undone_lines(plan), *lines_of(plan)):
            st.markdown(f":small[{literal(line)}]")
    st.markdown("**Each vehicle's time**")
    height = min(110 + _ROW_PIXELS * len(plan.routes), 2400)
    chart(timeline_figure(plan), key="timeline", height=height)
