"""A route's map, its turn-by-turn lines, and the slider that drives along them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import streamlit as st

from hgap.io.export import Direction, directions
from hgap.io.export.lines import numbered, work_titles
from hgap.io.export.remarks import Remarks
from hgap.io.export.turn_by_turn import Guide
from hgap.io.export.visits import Visit
from hgap.model import Plan
from hgap.model.formatting import formats_of
from hgap.model.summary import has_only_points
from hgap.plotting.canvas import Figure
from hgap.plotting.labels import distance_text, span_text
from hgap.plotting.playback import route_figure, with_vehicle
from hgap.ui.chart import chart
from hgap.ui.page_state import state_of
from hgap.ui.widgets import base_map_switch, map_and_panel
from hgap.workspace.workspace import Workspace

_lines = st.components.v2.component(
    "hgap_directions",
    js=Path(__file__).with_name("directions.js").read_text("utf-8"),
    isolate_styles=False,
)
_DRIVEN = ("serve", "deadhead")


@dataclass
class Player:
    """How far a route has been played back."""

    plan: Plan
    route: int
    view: str
    line: int = 0
    """How many lines have been driven."""
    playing: bool = False

    @cached_property
    def directions(self) -> list[Direction]:
        return directions(self.plan, self.route)

    @cached_property
    def passes(self) -> list[str]:
        """For each direction: which of several passes it is, or else nothing."""
        remarks = Remarks(self.plan, Guide(self.plan.instance))
        return [remarks.which_pass(self.route, line) for line in self.directions]

    @cached_property
    def figure(self) -> Figure:
        return route_figure(self.plan, self.route, f"{self.view}-{id(self.plan)}")

    def go_to(self, line: int) -> None:
        self.line, self.playing = min(line, len(self.directions)), False

    def advance(self) -> None:
        if self.playing:
            self.line += 1
            self.playing = self.line < len(self.directions)

    def set_playing(self, playing: bool) -> None:
        self.playing = playing
        if self.playing and self.line == len(self.directions):
            self.line = 0


@st.fragment
def playback(workspace: Workspace, plan: Plan, index: int) -> None:
    """Moving along the route draws this part of the page alone."""
    player = state_of(workspace).player
    if player is None or player.plan is not plan or player.route != index:
        player = state_of(workspace).player = Player(plan, index, workspace.view)
    figure = player.figure
    if player.line:
        now = player.directions[player.line - 1]
        figure = with_vehicle(figure, plan, index, now.first, now.last)
    left, right = map_and_panel()
    with left:
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            _controls(player)
            base_map = plan.instance.geographic and base_map_switch(workspace)
        chart(figure, key="route-map", height="var(--route-height)", base_map=base_map)
    with right:
        _direction_list(player)


def _controls(player: Player) -> None:
    st.button(
        "Pause" if player.playing else "Play",
        icon=":material/pause:" if player.playing else ":material/play_arrow:",
        on_click=player.set_playing,
        args=(not player.playing,),
        key="play",
        width=100,
    )
    # `synced` would replace the slider at each beat, under the user's hand.
    st.session_state["line"] = player.line
    st.slider(
        "How far along the route",
        key="line",
        on_change=lambda: player.go_to(st.session_state["line"]),
        min_value=0,
        max_value=max(len(player.directions), 1),
        format="%d directions driven",
        label_visibility="collapsed",
    )


def _point_text(line: Direction, visit: Visit) -> str:
    """Its kerb, its hours and its note. A halt's own line has just named it."""
    return f"★ {visit.details}" if line.action == "visit" else f"★ {visit.title}: {visit.details}"


def _direction_list(player: Player) -> None:
    instance = player.plan.instance
    titles = work_titles(formats_of(instance).words)
    titles |= {"deadhead": "Drive"} if has_only_points(instance) else {}
    rows = [
        {
            "number": number,
            "text": f"{line.text} {which[0].upper()}{which[1:]}." if which else line.text,
            "points": [note.text for note in line.notes]
            + [_point_text(line, visit) for visit in line.visits if visit.details],
            "action": line.action,
            "work": titles[line.action],
            "distance": distance_text(instance, line.distance) if line.action in _DRIVEN else "",
            "time": span_text(instance, round(line.duration)) if instance.timed else "",
        }
        for (number, line), which in zip(numbered(player.directions), player.passes, strict=True)
    ]
    _lines(
        key="directions",
        data={
            "route": f"{id(player.plan)}-{player.route}",
            "rows": rows,
            "line": player.line,
            "playing": player.playing,
        },
        on_tick_change=player.advance,
        on_picked_change=lambda: player.go_to(st.session_state["directions"]["picked"]),
    )
