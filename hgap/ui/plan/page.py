"""The Plan page, put together."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from hgap import io
from hgap.model import Instance, Plan
from hgap.model.caching import per_instance
from hgap.model.formatting import formats_of, name_streets
from hgap.model.rules import rule_notes
from hgap.model.skipping import stops_text, unserved_notes
from hgap.model.stops import counts_stops
from hgap.model.summary import counts_cycles
from hgap.model.undone import undone_lines, undone_notes
from hgap.plotting.curve import curve_figure
from hgap.ui.actions import action
from hgap.ui.chart import chart
from hgap.ui.compilation import NOTICE, compilation
from hgap.ui.download import download_button
from hgap.ui.fleet.rules import rules_in_force
from hgap.ui.live import live
from hgap.ui.plan import headline
from hgap.ui.plan.best_effort import undone_button
from hgap.ui.plan.bounding import lower_bound, proves_optimal
from hgap.ui.plan.looks import colouring, day_picker, shown_day
from hgap.ui.plan.map import map_tools, picked_route, plan_map, route_picker
from hgap.ui.plan.partial_shift import partial_notice
from hgap.ui.plan.remedies import obstacle_panel, remedy_panel, violation_panel
from hgap.ui.plan.scene import Scene, scene_of
from hgap.ui.plan.settings import search_section
from hgap.ui.plan.solving import (
    current_search,
    start_improving,
    start_repair,
    start_search,
    stop_search,
)
from hgap.ui.plan.totals import lines_of, totals_table
from hgap.ui.plan.workload import (
    LeftOut,
    awaits_skipping,
    left_out,
    lost_points,
    out_of_reach_text,
)
from hgap.ui.sidebar import network_sidebar
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import map_and_panel
from hgap.workspace.workspace import Workspace

_GUIDE = """
##### From streets to routes
1. Keep this network, or **upload your own** in the sidebar.
2. Set the **depots** where vehicles start and end, and what a vehicle **carries**.
3. Add any shifts, vehicle counts or {sites} on the **Fleet** page.
4. Press **Solve**, and watch the routes improve. Stop whenever they are good enough.
5. **Download** the plan here, or adjust and print it on the Routes page.

**Compact** gives each route a territory of its own and few U-turns, for a few percent more driving.
**Cheapest** gives the least driving, in routes that may weave through each other.
"""


def plan_page(workspace: Workspace) -> None:
    """Draw the page. Only what a running search changes is drawn again while it runs."""
    st.html(Path(__file__).with_name("style.css"))
    network_sidebar(workspace)
    with st.sidebar:
        rules = rules_in_force(workspace.instance) or "none yet"
        st.page_link("pages/fleet.py", label=f"**Fleet rules:** {rules}", icon=":material/tune:")
        search_section(workspace)
    instance, search = workspace.instance, current_search(workspace)
    searching = search is not None and search.job.active

    top = st.container()
    with st.container(horizontal=True, vertical_alignment="center", key="top"):
        line = st.container(key="status")
        with st.container(horizontal=True, width="content", gap="xsmall", key="actions"):
            _actions(workspace, searching)
    left, right = map_and_panel()
    with left:
        with st.container(horizontal=True, vertical_alignment="center", key="tools"):
            if searching or workspace.plan:
                day_picker(workspace)
            picker = st.container(width=130) if searching or workspace.plan else None
            map_tools(workspace, has_routes=picker is not None)
        canvas = st.container(key="canvas")
    with right:
        if lost := left_out(instance):
            _skipped(lost)
        with st.container(key="remedies"):
            partial_notice(workspace)
            if not searching:
                violation_panel(workspace, can_repair=False)
            if search and search.job.state == "failed":
                remedy_panel(workspace, search)
            elif not searching and not workspace.plan:
                obstacle_panel(workspace)
        results = st.container(key="results")
        plan = None if searching or workspace.violations else workspace.plan
        if plan and (lines := [*undone_lines(plan), *lines_of(plan)]):
            with st.container(key="achieved"):
                is_long = counts_cycles(instance) or counts_stops(instance)
                st.container(key="many-lines" if is_long else None).caption(
                    literal(" ".join(lines))
                )
        with st.container(horizontal=True, gap="xsmall", key="outputs"):
            if plan:
                _download(plan)
                undone_button(workspace, plan)
            _notes(workspace, are_open=not (searching or workspace.plan))

    def draw(top: Any, line: Any, canvas: Any, results: Any, picker: Any = None) -> None:
        scene = scene_of(workspace)
        with top:
            headline.figures(scene)
        with line:
            headline.status(scene, workspace)
        if picker:
            with picker:
                route_picker(workspace, scene.plan)
        with canvas:
            plan_map(workspace, scene)
        with results:
            _results(workspace, scene)

    with line:
        if not searching:
            _advice(workspace, refused=search is not None and search.job.state == "failed")
    jobs = (
        workspace.jobs.get("search"),
        *map(workspace.jobs.get, ("bound", "advice")),
        compilation(),
    )

    def outdated() -> bool:
        """A click on the map, or another tab, has changed what the rest of the page shows."""
        return workspace.instance is not instance or workspace.jobs.get("search") is not jobs[0]

    into = top, line, canvas, results, *([picker] if picker else [])
    live(draw, *jobs, key="plan", into=into, outdated=outdated)


def _actions(workspace: Workspace, searching: bool) -> None:
    plan = workspace.plan
    if searching:
        stop = partial(stop_search, workspace)
        st.button("Stop", icon=":material/stop:", on_click=stop, help="Keeps the best plan so far.")
    elif workspace.last_plan and (workspace.violations or not plan):
        st.button(
            "Repair the plan",
            icon=":material/build:",
            on_click=action(start_repair, workspace),
            help="Keeps the routes that drivers know, and changes only as much as it must.",
        )
    elif plan and not _is_optimal(workspace, plan):
        st.button(
            "Keep improving",
            on_click=action(start_improving, workspace),
            help=_improving_help(workspace),
        )
    st.button(
        "Solve",
        type="primary",
        icon=":material/play_arrow:",
        on_click=action(start_search, workspace),
        disabled=searching,
        key="solve",
        width=110,
    )


def _improving_help(workspace: Workspace) -> str:
    text = "Search again from this plan, and keep it unless a better one is found."
    if workspace.instance.fleet.best_effort:
        text += " The value served comes first, so the total may rise."
    elif workspace.instance.fleet.objective != "total":
        text += " Your objective comes first, so the total may rise."
    return text


def _is_optimal(workspace: Workspace, plan: Plan) -> bool:
    return proves_optimal(plan.instance, lower_bound(workspace, plan.instance), plan.cost)


def _advice(workspace: Workspace, refused: bool) -> None:
    """Say what stands between this network and a plan, more sharply once Solve was pressed."""
    instance = workspace.instance
    hint, warn = (st.error, st.error) if refused else (st.info, st.warning)
    if not instance.streets:
        hint("This network has no streets yet. Draw some on the Network page.")
    elif not instance.depots:
        hint(
            "Where do the vehicles start? Click on the map to place each depot, or pick its "
            "junction in the sidebar.",
            icon=":material/touch_app:",
        )
    elif awaits_skipping(instance):
        with st.container(horizontal=True, vertical_alignment="center", key="unreachable"):
            warn(literal(_unreachable_text(instance)))
            what = "points" if instance.unreachable == instance.skipped else "streets"
            st.button(
                f"Skip unreachable {what}",
                on_click=action(
                    lambda: workspace.edit(replace(workspace.instance, skip_unreachable=True))
                ),
            )


def _unreachable_text(instance: Instance) -> str:
    points = [instance.points[point] for point in instance.unreachable_points]
    if instance.unreachable == instance.skipped:
        return (
            f"No vehicle that may visit {name_streets(instance, lost_points(instance), 2)} can get "
            f"there and back. That is {stops_text(instance, points)}. Move points, or change their "
            "vehicle types, on the Network page."
        )
    also = f"; and {stops_text(instance, points)}" if points else ""
    return (
        f"No depot can reach {name_streets(instance, instance.unreachable, 2)} and get back. That "
        f"is {out_of_reach_text(instance)}{also}. See the red crosses on the map."
    )


def _skipped(lost: LeftOut) -> None:
    alert = st.error if lost.is_much else st.warning
    with st.container(key="shortfall"):
        alert(f"**Skipped** {literal(lost.text)}.", icon=":material/wrong_location:")


def _results(workspace: Workspace, scene: Scene) -> None:
    if scene.history:
        view = f"{workspace.view}-{id(scene.search)}"
        figure = curve_figure(scene.instance, scene.history, scene.bound, view)
        chart(figure, key="curve", height="100%")
    if scene.plan:
        picked = picked_route(workspace, scene.plan), colouring(workspace), shown_day(workspace)
        shown, was_picked, table = st.session_state.get("totals", (None, None, ""))
        if shown is not scene.plan or was_picked != picked:
            table = totals_table(scene.plan, *picked)
            st.session_state["totals"] = (scene.plan, picked, table)
        st.html(table)
    elif not scene.history:
        is_spread = formats_of(scene.instance).words.is_spread
        st.markdown(_GUIDE.format(sites="refill sites" if is_spread else "tips"))
        if compilation().active:
            st.caption(NOTICE)


def _download(plan: Plan) -> None:
    download_button(
        "Download solution CSV",
        lambda: io.to_bytes(plan, ".csv"),
        f"{io.safe_file_name(plan.instance.name or 'hgap')}-plan.csv",
        icon=":material/download:",
        width="stretch",
    )


@per_instance
def _notes_before_a_search(instance: Instance) -> tuple[str, ...]:
    """Those on the rules come first, since they are on what was just set."""
    return *(rule_notes(instance) if instance.depots else ()), *instance.notes


@per_instance
def _unserved_notes(instance: Instance) -> tuple[str, ...]:
    is_settled = instance.depots and not awaits_skipping(instance)
    return tuple(unserved_notes(instance)) if is_settled else ()


def _notes(workspace: Workspace, are_open: bool) -> None:
    """What was assumed, repaired or left out. Beside a plan, the notes are behind a button."""
    instance, run = workspace.instance, workspace.run
    said = (*instance.notes, *run.result.notes) if run else _notes_before_a_search(instance)
    left = undone_notes(workspace.plan) if workspace.plan else ()
    notes = list(dict.fromkeys((*said, *left, *_unserved_notes(instance))))
    if instance.depots and instance.skipped:
        notes.append(f"Skipped as unreachable: {name_streets(instance, instance.skipped, 200)}.")
    if not notes:
        return
    icon, count = ":material/info:", len(notes)
    with (
        st.expander(f"Notes on this network ({count})", expanded=True, icon=icon, key="notes-open")
        if are_open
        else st.popover(f"Notes ({count})", icon=icon, key="notes")
    ):
        st.container(key="note-list").markdown("\n".join(f"- {refusal(note)}" for note in notes))
