"""How a plan is shown: which day, and in which colours. All pages share the choice."""

from functools import partial

import streamlit as st

from hgap.model import Instance, Plan
from hgap.model.summary import counts_cycles, of_day
from hgap.plotting.canvas import Figure
from hgap.plotting.coverage import cycle_map, passes_map
from hgap.plotting.labels import has_passes
from hgap.plotting.routes import plan_figure
from hgap.plotting.week import day_map
from hgap.ui.page_state import state_of
from hgap.ui.widgets import synced
from hgap.workspace.workspace import Workspace


def colouring(workspace: Workspace) -> str:
    """One of `_colourings`. One day's routes would all have one colour, so they go by route."""
    choice = _chosen_colouring(workspace)
    return "Route" if choice == "Day" and shown_day(workspace) else choice


def _colourings(instance: Instance) -> list[str]:
    offered = {"Depot": True, "Route": True, "Day": instance.fleet.week}
    offered |= {"Passes": has_passes(instance), "Cycle time": counts_cycles(instance)}
    return [name for name, can_matter in offered.items() if can_matter]


def _chosen_colouring(workspace: Workspace) -> str:
    usual = "Day" if workspace.instance.fleet.week else "Depot"
    choice = state_of(workspace).colouring
    return choice if choice in _colourings(workspace.instance) else usual


def colouring_picker(workspace: Workspace) -> None:
    synced(
        st.radio,
        "Colour by",
        _chosen_colouring(workspace),
        partial(setattr, state_of(workspace), "colouring"),
        key="colouring",
        options=_colourings(workspace.instance),
        horizontal=True,
    )


def shown_day(workspace: Workspace) -> str:
    """Empty for the whole week, or where there is none."""
    day = state_of(workspace).day
    return day if day in workspace.instance.fleet.week else ""


def day_picker(workspace: Workspace) -> None:
    """It is there only when there is a week."""

    def choose(day: str) -> None:
        state = state_of(workspace)
        state.day, state.route = day, None

    if week := workspace.instance.fleet.week:
        synced(
            st.selectbox,
            "Day",
            shown_day(workspace),
            choose,
            key="day",
            guise=week,
            options=["", *week],
            format_func=lambda day: day or "All days",
            label_visibility="collapsed",
            width=120,
        )


def shown_routes(workspace: Workspace, plan: Plan) -> list[int]:
    """The indexes of the routes of the day on show."""
    day = shown_day(workspace)
    return [index for index, route in enumerate(plan.routes) if day in ("", route.day)]


def overview(plan: Plan, view: str, colours: str, day: str = "") -> Figure:
    """The map of all routes, or of one day's."""
    part = of_day(plan, day) if day else plan
    if colours == "Day" and plan.instance.fleet.week:
        return day_map(part, view)
    if colours == "Passes":
        return passes_map(plan.instance, view)
    if colours == "Cycle time":
        return cycle_map(part, view)
    return plan_figure(part, view, by_route=colours == "Route")
