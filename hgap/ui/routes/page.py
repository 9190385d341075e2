"""The Routes page, put together."""

import math
from pathlib import Path
from typing import Any

import streamlit as st

from hgap.editing.comparing import figures_text
from hgap.model import Instance, Plan, Route
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title
from hgap.model.plan import fullest_load, served_distance
from hgap.model.rules.further_loads import fullest_loads
from hgap.model.stop_totals import Counts, calls_in, rough_further
from hgap.model.summary import hours_text, u_turn_text
from hgap.model.told_times import told_times
from hgap.model.undone import undone
from hgap.plotting.labels import distance_text, job_text, load_text, work_text
from hgap.plotting.measures import cost_measure, measures, route_measures
from hgap.text.numbers import total
from hgap.text.phrases import share_text
from hgap.ui.actions import action
from hgap.ui.live import live
from hgap.ui.network.editor import Editor
from hgap.ui.network.toolbar import history_buttons
from hgap.ui.page_state import state_of
from hgap.ui.plan.looks import day_picker, shown_routes
from hgap.ui.plan.remedies import search_or_violations
from hgap.ui.plan.solving import current_search, start_repair
from hgap.ui.plan.totals import calls_figure
from hgap.ui.routes.adjusting import adjusting
from hgap.ui.routes.downloads import download_menu, sheets_button
from hgap.ui.routes.playback import playback
from hgap.ui.routes.sharing import links_button
from hgap.ui.sidebar import network_sidebar
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import synced, tab_row
from hgap.workspace.workspace import Workspace

_FULLEST_HELP = "The most that the vehicle carries, and that as a share of its capacity."
_U_TURNS_HELP = (
    "Each is where it drives straight back along a street. To have fewer of those that can be "
    "avoided, ban U-turns or give them a cost on the Fleet page."
)


def routes_page(workspace: Workspace) -> None:
    st.html(Path(__file__).with_name("style.css"))
    network_sidebar(workspace)
    plan, search = workspace.plan, workspace.jobs.get("search")
    if plan is None or not plan.routes:
        _no_routes(workspace)
        live(lambda: None, search, key="routes")
        return
    top = st.container(horizontal=True, vertical_alignment="center", key="routes-top")
    with top:
        tab = tab_row(workspace, "routes-tab", ["Hand out", "Adjust"])
        day_picker(workspace)
    with st.container(key=f"routes-{tab.split()[0].lower()}"):
        if tab == "Adjust":
            st.html(Path(__file__).parents[1] / "network" / "style.css")
            with top:
                history_buttons(Editor.of(workspace))
                st.space("stretch")
                st.markdown(f":small[{literal(figures_text(plan))}]", width="content")
            adjusting(workspace, plan)
        else:
            _handing_out(workspace, plan, top)
    live(lambda: None, search, key="routes")


def _handing_out(workspace: Workspace, plan: Plan, top: Any) -> None:
    listed = shown_routes(workspace, plan) or list(range(len(plan.routes)))
    picked = state_of(workspace).route
    index = picked if picked is not None and picked in listed else listed[0]
    with top:
        _route_picker(workspace, plan, listed, index)
        if not workspace.violations:
            with st.container(horizontal=True, width="content", gap="xsmall", key="handing"):
                download_menu(workspace, plan, index)
                links_button(workspace, plan, index)
                sheets_button(workspace, plan, index)
    with st.container(key="remedies"):
        search_or_violations(workspace)
    _figures(plan, index)
    playback(workspace, plan, index)


def _no_routes(workspace: Workspace) -> None:
    search = current_search(workspace)
    if search and search.job.active:
        reason = "The search is still running. Its routes will appear here when it ends."
    elif search and search.job.error:
        reason = refusal(search.job.error)
    elif workspace.plan and undone(workspace.plan):
        reason = "The fleet can do none of the work. The Plan page says why."
    elif workspace.plan:
        reason = "No street needs serving. Mark some as required on the Network page."
    elif workspace.last_plan:
        reason = "The network or its rules have changed, and the last plan no longer fits."
    else:
        reason = "Press Solve on the Plan page first."
    with st.container(border=True, horizontal_alignment="center", key="no-routes"):
        st.subheader("No routes yet", anchor=False, text_alignment="center")
        st.markdown(reason, text_alignment="center")
        st.caption(
            "Each route then gets a map, turn-by-turn directions, a run sheet to print, and a "
            "track for a satnav.",
            text_alignment="center",
        )
        if workspace.last_plan and not workspace.plan and not (search and search.job.active):
            repair = action(start_repair, workspace)
            st.button("Repair the plan", type="primary", icon=":material/build:", on_click=repair)
        st.page_link("pages/plan.py", label="Go to the Plan page", icon=":material/route:")


def _route_picker(workspace: Workspace, plan: Plan, listed: list[int], index: int) -> None:
    shown = route_measures(plan.instance)
    brief = next((measure for measure in shown if measure.field == "duration"), shown[0])

    def pick(route: int) -> None:
        state_of(workspace).route = route

    def title(i: int) -> str:
        route = plan.routes[i]
        size = brief.text(plan.route_totals[i])
        depot = place_title(plan.instance, route.depot)
        return " · ".join(filter(None, (plan.title(i), route.day, route.vehicle, size, depot)))

    with st.container(horizontal=True, wrap=False, gap="xsmall", key="route-picker"):
        synced(
            st.selectbox,
            "Route",
            index,
            pick,
            key=f"shown-route-{id(plan)}",
            options=listed,
            guise=listed,
            format_func=title,
            label_visibility="collapsed",
        )
        for word, side, step in (("Previous", "left", -1), ("Next", "right", 1)):
            st.button(
                f":material/chevron_{side}:",
                help=f"{word} route",
                key=f"{word.lower()}-route",
                disabled=len(listed) == 1,
                on_click=pick,
                args=(listed[(listed.index(index) + step) % len(listed)],),
            )


def _figures(plan: Plan, index: int) -> None:
    instance, route, totals = plan.instance, plan.routes[index], plan.route_totals[index]
    cost = cost_measure(instance)
    with st.container(horizontal=True, gap="medium", key="figures"):
        _figure("Distance", distance_text(instance, totals.distance))
        if any(calls := calls_in(instance, route.steps)):
            _calls_figure(instance, route, calls)
        else:
            served = work_text(instance, served_distance(instance, route))
            _figure(job_text(instance, "Of which served"), served)
        for measure in measures(instance):
            if measure.field != "distance":
                _figure(measure.title, measure.text(totals), measure.help)
        if cost in route_measures(instance) and totals.cost != totals.distance:
            _figure(cost.title, cost.text(totals), cost.help)
        if route.steps and (hours := hours_text(plan, index)):
            _figure("Hours", hours)
        if capacity := instance.vehicle_of(route).capacity:
            fullest = fullest_load(route)
            text = f"{load_text(instance, fullest)} ({share_text(fullest, capacity)})"
            _figure("Fullest load", text, _FULLEST_HELP)
        _further_figures(instance, route)
        if instance.sites:
            _unloading_figure(plan, index)
        about = f"{u_turn_text(instance, [route])}. {_U_TURNS_HELP}"
        _figure("U-turns", f"{route.u_turns:,}", about)


def _calls_figure(instance: Instance, route: Route, calls: Counts) -> None:
    """It takes the place of the length served, which its help then gives."""
    about = f"{calls.text}."
    if served := served_distance(instance, route):
        about += job_text(instance, f" Of the distance, {work_text(instance, served)} is served.")
    _figure(*calls_figure(calls), about)


def _further_figures(instance: Instance, route: Route) -> None:
    limits = instance.limits_of(instance.vehicle_of(route))[1:]
    for name, load, limit in zip(
        instance.load_names, fullest_loads(instance, route), limits, strict=True
    ):
        share = f" ({share_text(load, limit)})" if 0 < limit < math.inf else ""
        text = f"{rough_further(instance, name, load)}{share}"
        _figure(literal(f"Fullest {name}"), text, _FULLEST_HELP)


def _unloading_figure(plan: Plan, index: int) -> None:
    instance, route = plan.instance, plan.routes[index]
    steps = zip(route.steps, told_times(plan)[index], strict=True)
    wait = total(span.wait for step, span in steps if step.action == "unload")
    text = f"{route.unloads:,}" + (f", waits {formats_of(instance).duration(wait)}" if wait else "")
    about = job_text(instance, "The wait is for an unloading site to open.") if wait else None
    _figure(job_text(instance, "Unloadings"), text, about)


def _figure(label: str, value: str, explanation: str | None = None) -> None:
    st.metric(label, literal(value), help=explanation, width="content")
