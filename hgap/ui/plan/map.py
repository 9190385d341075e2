"""The Plan page's map, and what a click on it does."""

from functools import partial
from itertools import chain

import streamlit as st

from hgap.editing.changes import toggle_depot, toggle_site
from hgap.editing.layout import positions
from hgap.editing.picking import place_at
from hgap.model import Plan
from hgap.model.formatting import formats_of
from hgap.plotting.canvas import Figure, canvas_of
from hgap.plotting.labels import job_text
from hgap.plotting.network import network_figure
from hgap.plotting.routes import plan_figure
from hgap.ui.chart import Gesture, chart
from hgap.ui.page_state import state_of
from hgap.ui.plan.looks import colouring, colouring_picker, overview, shown_day, shown_routes
from hgap.ui.plan.scene import Scene
from hgap.ui.widgets import base_map_switch, synced
from hgap.workspace.workspace import Workspace

_TOOLS = {"Set depots": toggle_depot, "Set unloading sites": toggle_site}


def map_tools(workspace: Workspace, has_routes: bool) -> None:
    """The choice of what a click does, and of how the map looks."""
    state = state_of(workspace)
    if state.tool_view != workspace.view:
        state.tool = None if workspace.instance.depots else "Set depots"
        state.tool_view, state.route = workspace.view, None
    synced(
        st.pills,
        "What a click on the map does",
        state.tool,
        partial(setattr, state, "tool"),
        key="tool",
        options=list(_TOOLS),
        format_func=partial(job_text, workspace.instance),
        guise=formats_of(workspace.instance).words,
        label_visibility="collapsed",
    )
    instance = workspace.instance
    if instance.geographic:
        base_map_switch(workspace)
    if has_routes or instance.length_unit:
        with st.popover("View", type="tertiary", key="view"):
            if has_routes:
                colouring_picker(workspace)
            if instance.length_unit:
                in_miles = instance.shown_in_miles
                synced(st.toggle, "Miles", in_miles, workspace.show_miles, key="miles")


def picked_route(workspace: Workspace, plan: Plan | None) -> int | None:
    """The index of the route that is shown alone."""
    index = state_of(workspace).route
    return index if plan and index is not None and index < len(plan.routes) else None


def route_picker(workspace: Workspace, plan: Plan | None) -> None:
    """Pick a route to see it alone."""
    picked = picked_route(workspace, plan)
    listed = shown_routes(workspace, plan) if plan else []
    listed += [] if picked is None else [picked]
    synced(
        st.selectbox,
        "Route to show",
        0 if picked is None else picked + 1,
        lambda number: setattr(state_of(workspace), "route", number - 1 if number else None),
        key="route",
        guise=plan.title(picked) if plan and picked is not None else None,
        options=list(dict.fromkeys([0, *(index + 1 for index in listed)])),
        format_func=lambda number: plan.title(number - 1) if plan and number else "All routes",
        label_visibility="collapsed",
    )


def plan_map(workspace: Workspace, scene: Scene) -> None:
    """The routes, or the bare network while there are none."""
    tool = state_of(workspace).tool
    chart(
        _figure(workspace, scene),
        key="map",
        height="100%",
        on_gesture=partial(_place if tool else _pick, workspace, scene),
        base_map=state_of(workspace).base_map,
        crosshair=bool(tool),
    )


def _figure(workspace: Workspace, scene: Scene) -> Figure:
    """Drawn again only when what it shows has changed."""
    route, colours = picked_route(workspace, scene.plan), colouring(workspace)
    subject, view, day = scene.plan or scene.instance, workspace.view, shown_day(workspace)
    drawn, choices, figure = st.session_state.get("map-figure", (None, None, None))
    if drawn is not subject or choices != (route, colours, day, view):
        if scene.plan is None:
            figure = network_figure(scene.instance, view)
        elif route is None:
            figure = overview(scene.plan, view, colours, day)
        else:
            figure = plan_figure(scene.plan, view, route, by_route=colours == "Route")
        st.session_state["map-figure"] = (subject, (route, colours, day, view), figure)
    return figure


def _place(workspace: Workspace, _: Scene, click: Gesture) -> None:
    instance, tool = workspace.instance, state_of(workspace).tool
    if tool is None:
        return
    marked = instance.depots if _TOOLS[tool] is toggle_depot else instance.fleet.unload_at
    junction = place_at(positions(instance), marked, click.points[0], click.pixel)
    if junction:
        workspace.edit(_TOOLS[tool](instance, junction))


def _pick(workspace: Workspace, scene: Scene, click: Gesture) -> None:
    """Show the route with work on the clicked street, or all routes after a click elsewhere."""
    if (plan := scene.plan) is None:
        return
    street = canvas_of(scene.instance).street_at(click.points[0], click.pixel)
    shown, placed = shown_routes(workspace, plan), plan.instance.placed_points
    serving = (index for index in shown if street in plan.routes[index].streets)
    visiting = (i for i in shown for point in plan.routes[i].points if placed[point][0] == street)
    state_of(workspace).route = next(chain(serving, visiting), None)
