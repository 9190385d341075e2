"""The Track page's map, with its switches."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hgap.model import Instance
from hgap.plotting.canvas import Figure, canvas_of
from hgap.plotting.colours import FAINT
from hgap.plotting.labels import job_text
from hgap.plotting.network import place_traces
from hgap.plotting.tracking import age_map, blind_spots, opening_box, served_map, with_street
from hgap.ui.chart import Gesture, chart
from hgap.ui.page_state import state_of
from hgap.ui.track.picking import clicked_street
from hgap.ui.track.shift import PHONES, Shift, worked_out
from hgap.ui.widgets import base_map_switch, synced
from hgap.workspace.workspace import Workspace

_MAPS = {"Served": served_map, "Time since the last pass": age_map}


def track_map(
    workspace: Workspace, shift: Shift, on_click: Callable[[Gesture], None], instead: Figure | None
) -> None:
    """`instead` takes the place of what was served."""
    instance, street = shift.instance, clicked_street(workspace)
    room = st.container()
    with st.container(horizontal=True, vertical_alignment="center", key="track-looks"):
        figure = instead or _figure(workspace, shift)
        base_map = instance.geographic and base_map_switch(workspace)
    with room:
        chart(
            figure if street is None else with_street(figure, instance, street),
            key="track-map",
            height="var(--map-height)",
            on_gesture=on_click,
            base_map=base_map,
            crosshair=False,
        )


def _figure(workspace: Workspace, shift: Shift) -> Figure:
    state, instance, tally = state_of(workspace), shift.instance, shift.tally
    if tally is None:
        return worked_out(workspace, _streets, instance, workspace.view)
    kind = state.tabs.get("track-colours", "Served")
    synced(
        st.radio,
        "Colour by",
        kind,
        partial(state.tabs.__setitem__, "track-colours"),
        key="track-colours",
        options=list(_MAPS),
        format_func=partial(job_text, instance),
        guise=job_text(instance, "Served"),
        horizontal=True,
        label_visibility="collapsed",
    )
    closed_in = shift.rests[-1].plan.instance if shift.rests else instance
    figure = worked_out(workspace, _MAPS[kind], tally, workspace.view, closed_in)
    match = shift.matched.match if shift.matched and shift.apart != PHONES else None
    if match and (spots := worked_out(workspace, blind_spots, tally, match)):
        about = "Where the logs say nothing of the streets: gaps, yards and fixes off the network."
        show = partial(setattr, state, "shows_gaps")
        synced(st.toggle, "Gaps", state.shows_gaps, show, key="track-gaps", help=about)
        if state.shows_gaps:
            return figure | {"data": [*figure["data"], *spots]}
    return figure


def _streets(instance: Instance, view: str) -> Figure:
    canvas = canvas_of(instance)
    every = range(len(instance.streets))
    traces = [canvas.lines(every, FAINT, canvas.width), *place_traces(instance)]
    return canvas.figure(traces, view, instance.credit, opening_box(instance))
