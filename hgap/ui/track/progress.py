"""How far the work has come: in all, by priority and by vehicle."""

from html import escape

import streamlit as st

from hgap.model import Instance
from hgap.model.formatting import formats_of
from hgap.model.skipping import percent_text
from hgap.plotting.labels import job_text
from hgap.plotting.tracking import curve_colours, progress_curves, standing_title, time_text
from hgap.text.phrases import count_text
from hgap.text.times import duration_text
from hgap.tracking.tally import Tally, Totals, Truck, Work
from hgap.ui.chart import chart
from hgap.ui.html_table import html_row, html_table
from hgap.ui.text import literal
from hgap.ui.track.shift import worked_out
from hgap.workspace.workspace import Workspace

_ON_TIME, _SILENT = 120, 20 * 60
"""In seconds."""
_MISSED = "Its vehicle has gone past it, or no route has it."
_NO_RECORD = "The new routes take it as done, but no log or phone tells of it."
_DUE = "What the plan would have done by the time of the last pass."


def figures(tally: Tally) -> None:
    instance, totals = tally.account.instance, tally.totals

    def figure(label: str, value: str, about: str | None = None) -> None:
        st.metric(label, literal(value), help=about, width="content")

    with st.container(horizontal=True, gap="medium", key="figures"):
        of_all = f"{work_text(instance, totals.served)} of {work_text(instance, totals.whole)}."
        figure(standing_title(tally, "served"), _share(totals.served, totals), literal(of_all))
        if totals.due is not None:
            figure("Plan by now", _share(totals.due, totals), _DUE)
        about = _MISSED if tally.schedule else None
        figure(standing_title(tally, "missed"), work_text(instance, totals.missed), about)
        if tally.schedule:
            figure("To come", work_text(instance, totals.to_come))
        else:
            driven = sum(truck.distance for truck in tally.trucks)
            figure("Driven", formats_of(instance).distance(driven))
        if totals.no_record.tasks:
            figure("No record", work_text(instance, totals.no_record), _NO_RECORD)


def as_of(tally: Tally) -> None:
    zone = f"in {tally.driven.zone}" if tally.driven.zone else "as in the log"
    about = literal(f"The end of the last pass that is known. Times are {zone}.")
    st.caption(f"As of {time_text(tally, tally.now, dated=True)}", help=about, width="content")


def work_text(instance: Instance, work: Work) -> str:
    """Give "12.4 km", "12 lane-km + 3 points" or "3 points"."""
    said = [formats_of(instance).lane_distance(work.length)] if work.tasks > work.points else []
    said += [count_text(work.points, "point")] if work.points else []
    return " + ".join(said) or "none"


def _share(work: Work, totals: Totals) -> str:
    return percent_text(1 if work.tasks == totals.whole.tasks else work.share_of(totals.whole))


def progress_panel(workspace: Workspace, tally: Tally) -> None:
    if not tally.account.entries:
        st.info("No street needs serving. Mark some as required on the Network page.")
    else:
        if tally.priorities.keys() != {None}:
            st.html(_priority_table(tally))
        chart(worked_out(workspace, progress_curves, tally), key="track-curves", height=130)
        st.caption(_curves_caption(tally))
    st.html(_truck_table(tally))


def _curves_caption(tally: Tally) -> str:
    instance = tally.account.instance
    said = job_text(instance, "The share served")
    if instance.fleet.week:
        said += f" of the work of {', '.join(tally.account.days)}"
    if tally.origin is not None:
        start = time_text(tally, tally.origin)
        return f"{said}. The dotted lines are the plan, which starts at {start}."
    if tally.schedule:
        return f"{said}. Give speeds on the Fleet page to set it against the plan's times."
    return f"{said}."


def _priority_table(tally: Tally) -> str:
    instance, colours = tally.account.instance, curve_colours(tally)

    def row(priority: int | None, totals: Totals) -> str:
        title = f"Priority {priority}" if priority else "The rest"
        if len(colours) > 1:
            title = f'<span class="mark" style="color: {colours[priority]}">●</span> {title}'
        due = [] if totals.due is None else [_share(totals.due, totals)]
        cells = [_share(totals.served, totals), *due, work_text(instance, totals.missed)]
        return html_row(title, map(escape, cells))

    due = [] if tally.origin is None else ["Plan"]
    headers = ["", standing_title(tally, "served"), *due, standing_title(tally, "missed")]
    rows = (row(*pair) for pair in tally.by_priority.items())
    return html_table(headers, rows, "hgap-priorities", {"Plan": _DUE})


def _truck_table(tally: Tally) -> str:
    instance, plan = tally.account.instance, tally.schedule and tally.schedule.plan

    def row(truck: Truck) -> str:
        route = plan.title(truck.route) if plan and truck.route is not None else ""
        title = escape(truck.vehicle or route)
        if plan and truck.vehicle not in ("", route):
            title += f" <small>{escape(route or 'no route')}</small>"
        cells = [work_text(instance, truck.served) if truck.vehicle else ""]
        has_ended = truck.route is not None and tally.has_ended(truck.route)
        if plan:
            share = _share(truck.totals.served, truck.totals) if truck.totals else ""
            cells.append("ended" if has_ended else share)
        if tally.origin is None:
            cells.append(formats_of(instance).distance(truck.distance) if truck.vehicle else "")
        else:
            cells.append("" if has_ended else _lateness(tally, truck))
        cells.append("never" if truck.seen is None else time_text(tally, truck.seen))
        return html_row(title, map(escape, cells))

    served = standing_title(tally, "served")
    helps = {
        served: "The work that it was the first to do, on any route.",
        "Route": "The share of its route's work that is done, by any vehicle.",
        "Plan": "Its last work, against the time that its route has for as much.",
        "Seen": "The end of its last pass.",
    }
    headers = ["Vehicle", served, *(["Route"] if plan else ())]
    headers += ["Driven" if tally.origin is None else "Plan", "Seen"]
    return html_table(headers, map(row, tally.trucks), "hgap-trucks", helps)


def _lateness(tally: Tally, truck: Truck) -> str:
    """A truck that has broken down was on time when it was last seen."""
    silence = tally.now - (truck.seen or tally.now)
    if silence > _SILENT and truck.totals and truck.totals.to_come.tasks:
        return f"silent {_minutes(silence)}"
    if truck.late is None:
        return ""
    if abs(truck.late) < _ON_TIME:
        return "on time"
    return f"{_minutes(abs(truck.late))} {'late' if truck.late > 0 else 'early'}"


def _minutes(seconds: float) -> str:
    return duration_text(60 * round(seconds / 60))
