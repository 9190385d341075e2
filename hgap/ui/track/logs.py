"""The panel of GPS logs and phones' reports: add, remove, and say how they are to be read."""

import math
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import cache, partial
from zoneinfo import available_timezones

import streamlit as st

from hgap.io.driven import driven_csv
from hgap.io.logs.columns import LogColumnsNeeded
from hgap.io.logs.times import DATE_ORDERS, UnclearDates, zone_named
from hgap.io.quoting import safe_file_name
from hgap.model import InputError
from hgap.plotting.labels import job_text
from hgap.text.phrases import count_text, list_some, share_text
from hgap.tracking.matching import require_matchable
from hgap.ui.actions import action
from hgap.ui.download import download_button
from hgap.ui.internals import release_uploads
from hgap.ui.live import active_jobs, live, queue_text
from hgap.ui.page_state import Choice, state_of
from hgap.ui.routes.sharing import clear_reports_button
from hgap.ui.text import literal, refusal
from hgap.ui.track.shift import (
    LOGS,
    PHONES,
    SPAN,
    Shift,
    browser_zone,
    change_since,
    chosen_span,
    logged_spans,
    rests_now,
)
from hgap.ui.widgets import synced, tell
from hgap.workspace import logs
from hgap.workspace.jobs import Job
from hgap.workspace.workspace import Workspace

_FORMATS = (
    "A fleet tracker's export (CSV, Excel or ODS) with a time and a position in each row, or GPX. "
    "Several may come at once, or zipped."
)
_ROLES = {"lat": "Latitude", "lon": "Longitude", "time": "Time", "vehicle": "Vehicle"}
_MOST_LISTED = 4


def log_uploader(workspace: Workspace, label: str) -> None:
    try:
        require_matchable(workspace.instance)
    except InputError:
        st.caption("GPS logs need streets with longitudes and latitudes, which this network lacks.")
        return
    key = f"logs-{st.session_state.setdefault('log-uploads', 0)}"

    def take() -> None:
        # An uploader can be emptied only by giving it a new key.
        if files := st.session_state.get(key):
            st.session_state["log-uploads"] += 1
            action(add, workspace)([(file.name, file.getvalue()) for file in files])
            release_uploads(files)

    st.file_uploader(label, accept_multiple_files=True, key=key, help=_FORMATS, on_change=take)


def add(workspace: Workspace, files: Sequence[tuple[str, bytes]]) -> None:
    twice = logs.add_logs(workspace, files)
    if twice:
        tell(f"Here already, and so not added again: {list_some(twice)}.")
    if len(twice) < len(files):
        state_of(workspace).tabs["track-source"] = LOGS
        _match(workspace)


def _match(workspace: Workspace) -> None:
    """Logs stay with the plan that they were set against, until the user says otherwise."""
    if workspace.network.tracking.logs and change_since(workspace) in ("", "streets"):
        follow(workspace)
    else:
        logs.change(workspace)
        logs.start_matching(workspace)


def follow(workspace: Workspace) -> None:
    """Set the logs against the network and the plan on show."""
    require_matchable(workspace.instance)
    plan = workspace.plan if workspace.plan and workspace.plan.routes else None
    logs.set_against(workspace, workspace.instance, plan, rests_now(workspace) if plan else ())
    logs.start_matching(workspace)


def _answer(workspace: Workspace, field: str, value: object) -> None:
    logs.change(workspace, **{field: value})
    _match(workspace)


def _remove(workspace: Workspace, digests: Sequence[str]) -> None:
    logs.remove_logs(workspace, digests)
    _match(workspace)


def is_waiting(workspace: Workspace, shift: Shift) -> bool:
    """Whether there are logs of which nothing can be shown yet."""
    return bool(workspace.network.tracking.logs) and shift.matched is None


def logs_panel(workspace: Workspace, shift: Shift) -> None:
    tracking = workspace.network.tracking
    if is_waiting(workspace, shift):
        _status(workspace, shift)
    elif shift.matched:
        _findings(shift)
    if tracking.logs:
        _files(workspace)
    log_uploader(workspace, "Add more logs" if tracking.logs else "Add GPS logs")
    if tracking.logs:
        _serving(workspace)
    _zone(workspace, shift)
    if tracking.dates or tracking.columns:
        _forget_answers(workspace)
    if shift.reports.passes:
        _phones(workspace, shift)
    if driven := shift.real:
        download_button(
            "Download the driven CSV",
            partial(driven_csv, shift.instance, driven),
            f"{safe_file_name(shift.instance.name or 'network')}-driven.csv",
            icon=":material/download:",
            help="Each vehicle's passes in order, as hgap match writes them.",
        )


def span_picker(workspace: Workspace, shift: Shift) -> None:
    """It is there only if the logs hold several shifts."""
    spans, zone = logged_spans(workspace), shift.real and shift.real.zone
    if len(spans) < 2 or shift.apart == PHONES:
        return
    titles = ["All the shifts in the logs"]
    for span in spans:
        start, end = (datetime.fromtimestamp(time, zone or UTC) for time in span)
        titles.append(
            f"The shift of {start:%a} {start.day} {start:%b %Y}, {start:%H:%M} to {end:%H:%M}"
        )
    options, choices = dict(zip(titles, [None, *spans], strict=True)), state_of(workspace).choices
    synced(
        st.selectbox,
        "Shift",
        titles[[None, *spans].index(chosen_span(workspace))],
        lambda title: choices.update({SPAN: Choice(spans, options[title])}),
        key=SPAN,
        options=[titles[0], *titles[:0:-1]],
        guise=titles,
        label_visibility="collapsed",
    )


def _status(workspace: Workspace, shift: Shift) -> None:
    job = logs.matching(workspace)
    if job and job.error and shift.change != "streets":
        st.error(refusal(job.error))
        _questions(workspace, job.progress)
    elif job and job in active_jobs():
        live(partial(_working, job), job, key="logs")
    else:
        why = "The logs were not matched to the end."
        if shift.change == "streets":
            why = "The streets have changed since the logs were matched, so those are not shown."
        st.warning(why, icon=":material/history:")
        st.button("Match them again", type="primary", on_click=action(_match, workspace))


def _working(job: Job[None]) -> None:
    words = queue_text(job) if job.state == "queued" else job.progress
    st.info(
        words if isinstance(words, str) else "Reading the logs…", icon=":material/hourglass_top:"
    )
    st.caption("A large log takes up to a minute. You may use the other pages meanwhile.")


def _questions(workspace: Workspace, error: object) -> None:
    """What a refusal asks, as fields."""
    tracking = workspace.network.tracking
    if isinstance(error, UnclearDates):
        with st.container(horizontal=True):
            for order in DATE_ORDERS:
                answer = action(_answer, workspace, "dates", order)
                st.button(f"The {order.split('-')[0]} comes first", on_click=answer)
    elif isinstance(error, LogColumnsNeeded):
        for role in dict.fromkeys([*error.missing, *tracking.columns]):
            chosen = tracking.columns.get(role)
            synced(
                st.selectbox,
                f"{_ROLES.get(role, role)} column",
                chosen if chosen in error.headers else None,
                _column_setter(workspace, role),
                key=f"log-column-{role}",
                options=error.headers,
                guise=error.headers,
                index=None,
            )
    elif "--log-column vehicle=" in str(error):
        named, setter = tracking.columns.get("vehicle", ""), _column_setter(workspace, "vehicle")
        synced(st.text_input, "Header of the vehicle column", named, setter, key="log-vehicle")


def _column_setter(workspace: Workspace, role: str) -> Callable[[str | None], None]:
    def choose(header: str | None) -> None:
        columns = workspace.network.tracking.columns | {role: (header or "").strip()}
        _answer(workspace, "columns", {role: name for role, name in columns.items() if name})

    return choose


def _forget_answers(workspace: Workspace) -> None:
    def forget() -> None:
        logs.change(workspace, dates="", columns={})
        _match(workspace)

    tracking = workspace.network.tracking
    said = [
        f"{_ROLES.get(role, role).lower()} in {name}" for role, name in tracking.columns.items()
    ]
    said += [tracking.dates.replace("-", " ")] if tracking.dates else []
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(literal(f"Read with {', '.join(said)}."))
        st.button("Ask me again", type="tertiary", on_click=action(forget))


def _findings(shift: Shift) -> None:
    assert shift.matched is not None
    found = shift.matched.match
    vehicles = count_text(len({one.vehicle for one in found.driven.passes}), "vehicle")
    fixes = f"{found.fixes:,} fix{'' if found.fixes == 1 else 'es'}"
    st.markdown(
        f"**{fixes}**, {share_text(found.matched, 1)} of them on streets that {vehicles} drove. "
        f"{count_text(len(found.gaps), 'gap')}, {count_text(len(found.yards), 'yard')}."
    )
    if found.notes:
        st.caption("\n".join(f"- {refusal(note)}" for note in found.notes))


def _files(workspace: Workspace) -> None:
    files = workspace.network.tracking.logs
    is_long = len(files) > _MOST_LISTED
    with st.expander(count_text(len(files), "log")) if is_long else st.container(key="log-files"):
        for log in files:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(f"{literal(log.name)} :small[:gray[{math.ceil(log.size / 1000):,} kB]]")
                remove = action(_remove, workspace, [log.digest])
                st.button("Remove", key=f"remove-{log.digest}", type="tertiary", on_click=remove)
        if files[1:]:
            remove = action(_remove, workspace, [log.digest for log in files])
            st.button("Remove all", type="tertiary", on_click=remove, help="As for a new shift.")


def _serving(workspace: Workspace) -> None:
    synced(
        st.text_input,
        job_text(workspace.instance, "What counts as serving"),
        workspace.network.tracking.serving,
        lambda text: _answer(workspace, "serving", text.strip()),
        key="log-serving",
        placeholder="Automatic, or such as status=Salting,Plowing",
        help="A column of the logs, and those of its values or events that mean that a vehicle is "
        "at work: `status=Salting,Plowing`, or `activity=Spreader On`.",
    )


def _zone(workspace: Workspace, shift: Shift) -> None:
    def choose(name: str | None) -> None:
        if name:
            zone_named(name)
        _answer(workspace, "time_zone", name or "")

    chosen, shown = workspace.network.tracking.time_zone, shift.real and shift.real.zone
    synced(
        st.selectbox,
        "Time zone",
        chosen or None,
        choose,
        key="log-zone",
        options=list(dict.fromkeys(filter(None, (chosen, str(browser_zone()), *_zones())))),
        guise=chosen,
        index=None,
        accept_new_options=True,
        placeholder=f"Automatic: {shown}" if shown else "As in the logs",
        help="That of the logs' times, where they name none. All times are shown in it.",
    )


@cache
def _zones() -> list[str]:
    return ["UTC", *sorted(name for name in available_timezones() if "/" in name)]


def _phones(workspace: Workspace, shift: Shift) -> None:
    routes = count_text(len({one.vehicle for one in shift.reports.passes}), "route")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**Phones** have reported on {routes}.")
        clear_reports_button(workspace)
