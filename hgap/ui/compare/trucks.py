"""How many trucks: the fleet's size against money, the longest route or the priorities."""

import math
from dataclasses import replace
from functools import partial
from html import escape

import streamlit as st

from hgap.model import InputError, Instance, Plan
from hgap.model.fleet_curve import FleetCurve
from hgap.planning.fleet_sizes import (
    LARGEST,
    empty_curve,
    fleet_sizes,
    size_measures,
    variable_types,
)
from hgap.plotting.fleet_sizes import measure_title, panels, sizes_figure
from hgap.plotting.fleet_sizes_text import findings, remarks, sizes_table
from hgap.solver import is_compiling
from hgap.text.phrases import count_text
from hgap.ui.actions import action
from hgap.ui.chart import Gesture, chart
from hgap.ui.compare import studies
from hgap.ui.compare.runs import open_run
from hgap.ui.compilation import NOTICE
from hgap.ui.html_table import html_row, html_table
from hgap.ui.live import live, queue_text
from hgap.ui.page_state import Choice, state_of
from hgap.ui.plan.solving import with_style
from hgap.ui.text import literal, refusal
from hgap.ui.track.shift import worked_out
from hgap.workspace.contents import BASELINE
from hgap.workspace.fleet_curves import curve_keeper, curve_runs, last_curve, size_label
from hgap.workspace.jobs import Job
from hgap.workspace.workspace import Workspace

_JOB = "trucks"
_PICK = "trucks-size"
_MOST_SIZES = 10


def trucks(workspace: Workspace) -> None:
    job = workspace.jobs.get(_JOB)
    job = job if job and job.network == workspace.network.id else None
    with st.container():
        try:
            _question(workspace, job)
        except InputError as error:
            st.warning(refusal(error), icon=":material/warning:")
            if job and job.active:
                st.button("Stop", key="trucks-stop", icon=":material/stop:", on_click=job.cancel)
    if (curve := shown_curve(workspace)) is None:
        st.info("Plan each size, to see what a vehicle more or less would change.")
        return
    with st.container():
        _say_if_changed(workspace, curve)
    live(partial(_draw, workspace, job), job, key=_JOB)
    if curve.plans and not (job and job.active):
        _offer(workspace, curve)
        _table(curve, _picked(workspace, curve))


def shown_curve(workspace: Workspace) -> FleetCurve | None:
    """The network's last curve, in today's units and words unless its rules have changed."""
    kept = (run.kept for run in curve_runs(workspace).values())
    curve = worked_out(workspace, _read, workspace, workspace.network.fleet_curve, *kept)
    return worked_out(workspace, _as_shown, curve, workspace.instance) if curve else None


def _read(workspace: Workspace, *_: object) -> FleetCurve | None:
    return last_curve(workspace)


def _as_shown(curve: FleetCurve, now: Instance) -> FleetCurve:
    if curve.instance != now:
        return replace(curve, instance=replace(curve.instance, shown_in_miles=now.shown_in_miles))
    points = (point._replace(plan=_named_as(point.plan, now)) for point in curve.points)
    return replace(curve, instance=now, points=tuple(points))


def _named_as(plan: Plan | None, now: Instance) -> Plan | None:
    if plan is None or plan.instance.place_names == now.place_names:
        return plan
    return replace(plan, instance=replace(plan.instance, place_names=now.place_names))


def _known_plans(workspace: Workspace) -> list[Plan]:
    """Today's routes tell the size of a fleet with no counts better than a new plan does.

    The comparison's own new routes compete too, so that one report does not have a dearer best.
    """
    today = BASELINE, workspace.network.id
    runs = [run for run in workspace.runs if (run.label, run.network) == today]
    compared = workspace.network.compared
    cases = compared.cases if compared and compared.instance.value == workspace.instance else ()
    afresh = (workspace.run_numbered(case.run) for case in cases if case.role == "afresh")
    return [
        *(run.plan for run in runs[-1:]),
        *filter(None, [workspace.plan]),
        *(run.plan for run in afresh if run),
    ]


def _usual(instance: Instance, only: str, *known: Plan) -> FleetCurve:
    return empty_curve(instance, only=only, known=known)


def _question(workspace: Workspace, job: Job[None] | None) -> None:
    instance, known = workspace.instance, _known_plans(workspace)
    measures, kinds = size_measures(instance), variable_types(instance)
    pick = partial(studies.choice, workspace)
    chosen = state_of(workspace).choices.get("trucks-type")
    only = chosen.value if chosen and chosen.scope == kinds else ""
    usual = [point.size for point in worked_out(workspace, _usual, instance, only, *known).points]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        options = {"options": measures, "format_func": partial(measure_title, instance)}
        scope = workspace.network.id, measures
        measure = pick(
            st.selectbox, "Objective", measures[0], "trucks-aim", scope, width=240, **options
        )
        if kinds[1:]:
            options = {"options": ["", *kinds], "format_func": lambda kind: kind or "Any type"}
            pick(st.selectbox, "Add or remove", "", "trucks-type", kinds, width=150, **options)
        limits = {"min_value": 1, "max_value": LARGEST, "step": 1, "width": 100}
        ends = [
            pick(st.number_input, label, size, f"trucks-{key}", (scope[0], usual), **limits)
            for label, size, key in (("Vehicles from", usual[0], "from"), ("to", usual[-1], "to"))
        ]
        seconds = studies.seconds_each(workspace, "trucks-seconds")
        sizes = usual if ends == [usual[0], usual[-1]] else _spread(*sorted(ends))

        def start() -> None:
            settings = replace(workspace.settings, time_limit=seconds)
            settings = replace(settings, params=replace(settings.params, method="hgap+"))
            settings = with_style(settings, instance)
            empty = empty_curve(instance, sizes, measure, only=only, known=known)
            last = workspace.last_plan
            keep = curve_keeper(workspace, empty, settings)

            def work(job: Job[None]) -> None:
                def advance(curve: FleetCurve, fraction: float) -> None:
                    job.progress = fraction
                    keep(curve)

                given = instance, replace(settings, threads=job.threads), sizes, measure
                fleet_sizes(
                    *given, only=only, known=known, keep=last, on_progress=advance, stop=job.stop
                )

            workspace.submit(_JOB, work, (seconds or 0) * len(empty.points))

        if job and job.active:
            st.button("Stop", key="trucks-stop", icon=":material/stop:", on_click=job.cancel)
        else:
            st.button("Plan each size", type="primary", on_click=action(start))


def _spread(low: int, high: int) -> list[int]:
    return [*range(low, high, math.ceil((high - low) / (_MOST_SIZES - 1)) or 1), high]


def _say_if_changed(workspace: Workspace, curve: FleetCurve) -> None:
    if curve.instance is workspace.instance:
        return
    opened = (size for size, run in curve_runs(workspace).items() if run is workspace.run)
    if size := next(opened, None):
        st.info(f"The Plan page now has the fleet of {size:,}. This chart is from before that.")
    else:
        st.info("The network or its rules have changed since this chart was started.")


def _picked(workspace: Workspace, curve: FleetCurve) -> int | None:
    choice = state_of(workspace).choices.get(_PICK)
    if choice and choice.scope == _scope(workspace) and choice.value in curve.plans:
        return int(choice.value)
    return curve.today if curve.today in curve.plans else min(curve.plans, default=None)


def _scope(workspace: Workspace) -> object:
    return tuple((size, run.number) for size, run in curve_runs(workspace).items())


def _draw(workspace: Workspace, job: Job[None] | None) -> None:
    if (curve := shown_curve(workspace)) is None:
        return
    is_live = bool(job and job.active)
    picked = None if is_live else _picked(workspace, curve)

    def click(gesture: Gesture) -> None:
        if gesture.kind == "click" and curve.plans:
            size = min(curve.plans, key=lambda size: abs(size - gesture.points[0][0]))
            state_of(workspace).choices[_PICK] = Choice(_scope(workspace), size)

    with st.container():
        _status(job, curve)
    left, right = st.columns([2, 1], gap="medium")
    with left:
        if curve.plans:
            height = 60 + 170 * len(panels(curve))
            figure = sizes_figure(curve, picked)
            chart(figure, key="trucks-chart", height=height, on_gesture=click, crosshair=False)
    with right if curve.plans else left:
        if said := [] if is_live else findings(curve):
            st.markdown("\n".join(f"- {refusal(line)}" for line in said))
        if said := remarks(curve) if curve.plans else []:
            st.caption(literal(" ".join(said)))


def _table(curve: FleetCurve, picked: int | None) -> None:
    table = sizes_table(curve)
    rows = (
        html_row(escape(title), map(escape, cells), "picked" if size == picked else "")
        for size, (title, *cells) in zip(curve.plans, map(dict.values, table), strict=True)
    )
    st.html(html_table(table[0], rows, "hgap-cases"))


def _status(job: Job[None] | None, curve: FleetCurve) -> None:
    finished = sum(bool(point.plan or point.reason) for point in curve.points)
    done = f"{finished:,} of {count_text(len(curve.points), 'size')}"
    if job and job.state == "queued":
        st.progress(0.0, queue_text(job))
    elif job and job.active:
        is_waiting = is_compiling() and not job.progress
        doing = f"Finished {done}" if finished < len(curve.points) else "Improving some sizes"
        st.progress(job.progress or 0.0, NOTICE if is_waiting else doing)
    elif job and job.error:
        st.error(refusal(job.error))
    elif finished < len(curve.points):
        st.caption(f"Only {done}. The others were stopped, or their runs were deleted.")


def _offer(workspace: Workspace, curve: FleetCurve) -> None:
    first, runs = _picked(workspace, curve), curve_runs(workspace)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        size = studies.choice(
            workspace,
            st.selectbox,
            "Fleet",
            first,
            _PICK,
            _scope(workspace),
            options=list(curve.plans),
            format_func=size_label,
            width=160,
            label_visibility="collapsed",
        )
        st.button("Open on the Plan page", on_click=action(open_run, workspace, runs[size]))
