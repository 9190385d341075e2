"""What the logs teach the next plan: its speeds, and the baseline to measure it against."""

from html import escape

import streamlit as st

from hgap.experiments.comparing import TODAY
from hgap.model import Instance
from hgap.model.formatting import formats_of
from hgap.plotting.labels import job_text
from hgap.tracking import speeds
from hgap.ui.actions import action, go_to
from hgap.ui.compare.driven import KIND
from hgap.ui.html_table import html_row, html_table
from hgap.ui.page_state import Choice, state_of
from hgap.ui.track.shift import Shift, worked_out
from hgap.ui.widgets import take
from hgap.workspace.workspace import Workspace

_MEANING = (
    "At these speeds, a plan takes as long as the logs did for the same streets. They take in "
    "short halts, but not long ones, or the times that the plan adds for turns and stops."
)
_TAKEN = "track-speeds"


def next_plan_panel(workspace: Workspace, shift: Shift) -> None:
    st.markdown("**Speeds**")
    _speeds(workspace, shift)
    st.markdown("**Baseline**")
    st.caption("Measure a new plan against what was really driven.")
    st.button(
        "Compare with this driving", icon=":material/balance:", on_click=lambda: _go(workspace)
    )


def _go(workspace: Workspace) -> None:
    state = state_of(workspace)
    state.tabs |= {"compare-tab": "Scenarios", "today-kind": KIND}
    state.editing = TODAY
    go_to("Compare")


def _speeds(workspace: Workspace, shift: Shift) -> None:
    """Phones tell only when a whole line ended, so just the logs count."""
    assert shift.matched is not None
    instance, plan = workspace.instance, shift.reported_on
    shown = worked_out(workspace, speeds.shown_speeds, instance, shift.matched.match.driven, plan)
    if not shown:
        least = formats_of(instance).distance(1000 * speeds.LEAST_KM)
        st.caption(
            f"It takes {least} of driving with its times to tell a speed. The logs have less."
        )
        return
    st.html(_table(instance, shown))
    st.caption(_MEANING)
    offered, now = speeds.offered_speeds(instance, shown), speeds.speeds_in_use(instance)
    taken = state_of(workspace).choices.get(_TAKEN)
    if taken and taken.scope is workspace.history.present:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.success("The next plan has these speeds.")
            st.button("Undo", icon=":material/undo:", on_click=action(workspace.undo))
    elif not offered:
        st.info("Each type has its own speeds, and no vehicle's type is known. See the Fleet page.")
    elif all(now[group] == found for group, found in offered.items()):
        st.success("The next plan has these speeds.")
    else:
        st.button("Use these speeds", type="primary", on_click=action(_use, workspace, shown))


def _use(workspace: Workspace, shown: speeds.Shown) -> None:
    instance = workspace.instance
    take(workspace, speeds.with_speeds(instance, speeds.offered_speeds(instance, shown)))
    state_of(workspace).choices[_TAKEN] = Choice(workspace.history.present, True)


def _table(instance: Instance, shown: speeds.Shown) -> str:
    formats, now = formats_of(instance), speeds.speeds_in_use(instance)
    size, unit = formats.speed_unit

    def text(speed: float | None) -> str:
        return f"{speed / size:.1f} {unit}" if speed else "not set"

    rows = []
    for (group, doing), found in sorted(shown.items()):
        title = job_text(instance, "Serving") if doing == "serve" else "Driving"
        planned = text(now[group][doing == "serve"]) if group in now else ""
        cells = text(found.speed), planned, formats.distance(found.length)
        rows.append(html_row(escape(f"{title}, {group}" if group else title), map(escape, cells)))
    return html_table(["", "Logs", "Plan", "Over"], rows)
