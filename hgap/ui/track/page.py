"""The Track page, put together."""

import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import streamlit as st

from hgap.io.export.record import Record
from hgap.model import InputError
from hgap.plotting.labels import job_text
from hgap.ui.actions import action
from hgap.ui.chart import Gesture
from hgap.ui.live import live
from hgap.ui.page_state import state_of
from hgap.ui.plan.partial_shift import partial_notice
from hgap.ui.sidebar import network_sidebar
from hgap.ui.text import literal, refusal
from hgap.ui.track.logs import follow, is_waiting, log_uploader, logs_panel, span_picker
from hgap.ui.track.map import track_map
from hgap.ui.track.next_plan import next_plan_panel
from hgap.ui.track.picking import clicked_street, take_click
from hgap.ui.track.progress import as_of, figures, progress_panel
from hgap.ui.track.rest import rest_figure, rest_panel
from hgap.ui.track.shift import LOGS, PHONES, Shift, browser_zone, reports_on, shift_of
from hgap.ui.track.street import record_button, street_card, street_finder
from hgap.ui.widgets import map_and_panel, synced, tab_row
from hgap.workspace import links
from hgap.workspace.store import StoreError
from hgap.workspace.workspace import Workspace

PROGRESS, SOURCES, REST, NEXT = "Progress", "Logs", "Plan the rest", "Next plan"
_STILL_SECONDS = 5
"""However fast reports come, the page stays as it is for so long."""
_CHANGES = {
    "plan": "These logs are set against an earlier plan, and not the one that is now on show.",
    "first plan": "A plan has been made since these logs came. They are not set against it.",
}


def track_page(workspace: Workspace) -> None:
    st.html(Path(__file__).with_name("style.css"))
    network_sidebar(workspace)
    try:
        shift = shift_of(workspace)
    except InputError as error:
        st.warning(refusal(error), icon=":material/warning:")
        st.page_link(
            "pages/fleet.py", label="Go to the Fleet page", icon=":material/local_shipping:"
        )
        return
    plan, record = workspace.plan, _record(workspace, shift)
    is_followed = _has_reporting_links(workspace)
    tab = _top_row(workspace, shift, record, is_followed)
    is_blocked = is_waiting(workspace, shift) or bool(shift.change)
    left, right = map_and_panel()
    with left:
        with st.container():
            if shift.tally:
                figures(shift.tally)
        is_resting = tab == REST and not is_blocked
        routes = rest_figure(workspace, plan) if plan and is_resting else None
        track_map(workspace, shift, partial(_click, workspace), routes)
    with right, st.container(key="track-panel"):
        _notices(workspace, shift)
        if tab == SOURCES or is_waiting(workspace, shift):
            logs_panel(workspace, shift)
        elif tab == NEXT:
            next_plan_panel(workspace, shift)
        elif plan and is_resting:
            is_usable = shift.real and (shift.matched or not shift.strays)
            rest_panel(workspace, plan, shift.evidence if is_usable else None)
        elif tab == REST:
            st.caption("To plan the rest, set the logs against the plan on show, or remove them.")
        elif record:
            _progress(workspace, record)
        else:
            _nothing_yet(workspace, shift, is_followed)
    _watch(workspace, shift, is_followed, ["search"] if is_resting else ["search", "rest"])


def _click(workspace: Workspace, gesture: Gesture) -> None:
    """It shows the street's record, unless a street is being closed."""
    take_click(workspace, gesture)
    tabs = state_of(workspace).tabs
    if clicked_street(workspace) is not None and tabs.get("track-tab") != REST:
        tabs["track-tab"] = PROGRESS


def _top_row(workspace: Workspace, shift: Shift, record: Record | None, is_followed: bool) -> str:
    """Gives the tab that is chosen."""
    tabs = _tabs(workspace, shift)
    with st.container(horizontal=True, vertical_alignment="center", key="track-top"):
        tab = tab_row(workspace, "track-tab", tabs) if tabs[1:] else tabs[0]
        if record and record.evidence.is_example:
            st.badge("Simulated: no vehicle drove this", icon=":material/science:", color="orange")
            end = partial(setattr, state_of(workspace), "example", None)
            st.button("End the example", on_click=end)
        elif record:
            as_of(record.tally)
        if is_followed:
            st.badge("Following the phones", icon=":material/sensors:", color="green")
        if record:
            about = "Every pass of every street, with its vehicle, its time and its source."
            record_button(record, "Download the record", help=about, key="track-record")
    return tab


def _tabs(workspace: Workspace, shift: Shift) -> list[str]:
    offered = {
        PROGRESS: True,
        SOURCES: workspace.network.tracking.logs or shift.reports.passes,
        REST: workspace.plan,
        NEXT: shift.matched and shift.matched.match.driven.passes,
    }
    return [title for title, can_matter in offered.items() if can_matter]


def _record(workspace: Workspace, shift: Shift) -> Record | None:
    if not (shift.tally and shift.evidence) or is_waiting(workspace, shift):
        return None
    names = [log.name for log in workspace.network.tracking.logs]
    return Record(shift.tally, shift.evidence, names)


def _progress(workspace: Workspace, record: Record) -> None:
    if (street := clicked_street(workspace)) is not None:
        street_card(workspace, record, street)
    else:
        street_finder(workspace, record.tally)
        progress_panel(workspace, record.tally)


def _notices(workspace: Workspace, shift: Shift) -> None:
    partial_notice(workspace)
    if shift.matched and shift.change in _CHANGES:
        st.info(_CHANGES[shift.change], icon=":material/history:")
        words = "The vehicles drove the plan on show" if workspace.plan else "Go on without a plan"
        st.button(words, on_click=action(follow, workspace))
    span_picker(workspace, shift)
    if shift.apart:
        synced(
            st.radio,
            "The logs and the phones' reports are of different shifts. Show",
            shift.apart,
            partial(state_of(workspace).tabs.__setitem__, "track-source"),
            key="track-source",
            options=[LOGS, PHONES],
            horizontal=True,
        )
    if shift.strays:
        st.info(
            "The phones reported on an earlier plan's routes, so they are not set against this."
        )
    if shift.took_zone:
        zone = literal(str(browser_zone()))
        st.caption(f"The logs name no time zone, and are taken to be in {zone}. See Logs.")


def _nothing_yet(workspace: Workspace, shift: Shift, is_followed: bool) -> None:
    if shift.matched:
        st.warning("By the logs, no street was driven from end to end.")
        logs_panel(workspace, shift)
        return
    st.subheader("What was really done?", anchor=False)
    said = "See which streets were served and which were missed, by whom and when."
    st.markdown(job_text(shift.instance, said))
    log_uploader(workspace, "Upload the vehicles' GPS logs")
    plan = workspace.plan
    if not (plan and plan.routes):
        st.caption("With a plan, this page also follows drivers' phones, and plans the rest.")
        st.page_link("pages/plan.py", label="Go to the Plan page", icon=":material/route:")
        return
    if is_followed:
        st.info("No phone has reported yet. The map will fill in as drivers finish their lines.")
    else:
        st.caption("With no trackers, give the drivers links that report, on the Routes page.")
    show = partial(setattr, state_of(workspace), "example", plan)
    st.button("Show an example", icon=":material/science:", on_click=show)


def _has_reporting_links(workspace: Workspace) -> bool:
    with suppress(StoreError):
        made = links.links_of(workspace.store, workspace.id) if workspace.store else []
        return any(link.reports for link in made)
    return False


def _watch(workspace: Workspace, shift: Shift, is_followed: bool, jobs: list[str]) -> None:
    """Draw the page again when one of these jobs ends or a report comes."""
    until = time.monotonic() + _STILL_SECONDS

    def has_news() -> bool:
        is_due = is_followed and time.monotonic() > until
        return is_due and reports_on(workspace, shift.reported_on) is not shift.reports

    polled = map(workspace.jobs.get, jobs)
    live(lambda: None, *polled, key="track", outdated=has_news, watching=is_followed)
