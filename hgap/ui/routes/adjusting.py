"""Changes by hand: give streets to another route, pin them, and name or lock routes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from hgap.editing import marking
from hgap.model import InputError, Plan, Route
from hgap.model.numbers import total
from hgap.model.wording import count_text
from hgap.plotting.editing import with_route_titles, with_selection
from hgap.plotting.labels import distance_text
from hgap.plotting.routes import plan_figure
from hgap.solver.by_hand import moved
from hgap.ui.actions import action
from hgap.ui.chart import chart
from hgap.ui.live import queue_text
from hgap.ui.network.editor import Editor
from hgap.ui.network.tools import select
from hgap.ui.places import place_names
from hgap.ui.plan.remedies import breach_panel
from hgap.ui.plan.search import REPAIRED, current_search, with_style
from hgap.ui.routes.differences import difference_table
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import base_map_switch, map_and_panel, synced, tab_row
from hgap.workspace.workspace import Workspace

_OVERTAKEN = "The plan has changed meanwhile, so nothing was done."
_TOOLS = ("Click and pan", "Lasso")


@dataclass
class _Choices:
    """By the routes' numbers, which outlast a move."""

    target: int | str | None = None
    """A route's number, or the depot of a new route."""
    route: int | None = None


def adjusting(workspace: Workspace, plan: Plan) -> None:
    editor, instance = Editor.of(workspace), plan.instance
    choices: _Choices = workspace.extras.setdefault("adjusting", _Choices())
    served = {street for route in plan.routes for street in route.streets}
    selection = [street for street in editor.selection if street in served]
    left, right = map_and_panel()
    with left:
        with st.container(horizontal=True, vertical_alignment="center"):
            tool = tab_row(workspace.extras, "adjust-tool", list(_TOOLS))
            st.caption("Select streets. Hold Shift to add more.", width="stretch")
            base_map = instance.geographic and base_map_switch(workspace.extras)
        drawn, figure = st.session_state.get("adjust-figure", (None, None))
        if drawn is not plan:
            figure = with_route_titles(plan_figure(plan, workspace.view, by_route=True), plan)
            st.session_state["adjust-figure"] = plan, figure
        chart(
            with_selection(figure, instance, selection),
            key="adjust-map",
            height="var(--editor-height)",
            mode="lasso" if tool == "Lasso" else "pan",
            on_gesture=partial(select, editor),
            base_map=base_map,
            crosshair=False,
        )
    with right:
        with st.container():
            if _is_searching(workspace):
                return
            breach_panel(workspace)
        with st.container():
            _last_change(workspace, plan)
        with st.container(border=True, gap="xsmall", key="moving"):
            _moving(editor, plan, selection, choices)
        with st.container(border=True, gap="xsmall", key="marking"):
            _marking(workspace, plan, choices)
        with st.expander("Names of depots and sites", icon=":material/label:"):
            place_names(workspace)


def _is_searching(workspace: Workspace) -> bool:
    search = current_search(workspace)
    if search and search.job.active:
        is_queued = search.job.state == "queued"
        st.info(queue_text(search.job) if is_queued else "A search is at work on the plan…")
        st.button("Stop", icon=":material/stop:", on_click=search.job.cancel)
    elif search and search.job.error and workspace.breaches:
        st.warning(refusal(search.job.error))
    return bool(search and search.job.active)


def _last_change(workspace: Workspace, plan: Plan) -> None:
    """What the last step did to the routes."""
    past, run = workspace.history.past, workspace.last_run
    before = past[-1].plan if past and (run is None or run.label == REPAIRED) else None
    if before and (table := difference_table(before.value, plan)):
        st.html(table)


def _moving(editor: Editor, plan: Plan, selection: list[int], choices: _Choices) -> None:
    workspace, instance = editor.workspace, plan.instance
    if not selection:
        st.markdown("**Move streets**  \n:small[Select them on the map, then choose their route.]")
        return
    chosen = set(selection)
    owners = [i for i, route in enumerate(plan.routes) if chosen.intersection(route.streets)]
    length = distance_text(instance, total(instance.streets[street].cost for street in selection))
    whose = plan.title(owners[0]) if len(owners) == 1 else count_text(len(owners), "route")
    st.markdown(f"**{count_text(len(selection), 'street')} ({length})** of {literal(whose)}")
    targets: dict[int | str, str] = {
        number: f"{plan.title(index)} · {_depot(plan, plan.routes[index].depot)}"
        for index, number in enumerate(plan.numbers)
        if [index] != owners and not plan.routes[index].locked
    }
    targets |= {depot: f"A new route from {_depot(plan, depot)}" for depot in instance.depots}
    target = choices.target if choices.target in targets else None

    def move() -> None:
        if workspace.plan is not plan:
            raise InputError(_OVERTAKEN)
        if (to := choices.target) is not None and to in targets:
            taker = Route(to, ()) if isinstance(to, str) else plan.numbers.index(to)
            is_tidy = with_style(workspace.settings, instance).style == "tidy"
            workspace.revise(moved(plan, selection, taker, tidy=is_tidy), selection)
            editor.clear()

    synced(
        st.selectbox,
        "Give them to",
        target,
        partial(setattr, choices, "target"),
        key="target",
        guise=targets,
        options=list(targets),
        format_func=targets.get,
        index=None,
        placeholder="Choose a route",
    )
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Move", type="primary", disabled=target is None, on_click=action(move))
        pins = [bool(instance.streets[street].route) for street in selection]
        if not all(pins):
            pin = action(_mark, workspace, marking.pinned, plan, selection)
            about = "Every later search keeps them on the routes that have them now."
            st.button("Pin", icon=":material/push_pin:", on_click=pin, help=about)
        if any(pins):
            st.button("Unpin", on_click=action(_mark, workspace, marking.unpinned, plan, selection))
        st.button("Clear", type="tertiary", on_click=editor.clear)


def _marking(workspace: Workspace, plan: Plan, choices: _Choices) -> None:
    number = choices.route if choices.route in plan.numbers else plan.numbers[0]
    index = plan.numbers.index(number)
    route = plan.routes[index]
    st.markdown("**Name or lock a route**")
    synced(
        st.selectbox,
        "Route",
        number,
        partial(setattr, choices, "route"),
        key="marked",
        guise=[(route.name, route.locked) for route in plan.routes],
        options=plan.numbers,
        format_func=lambda one: _state(plan, plan.numbers.index(one)),
        label_visibility="collapsed",
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        synced(
            st.text_input,
            f"Name of route {number}",
            route.name,
            partial(_mark, workspace, marking.named, plan, index),
            key="route-name",
            placeholder="Its name",
            label_visibility="collapsed",
        )
        synced(
            st.toggle,
            "Locked",
            route.locked,
            partial(_mark, workspace, marking.with_lock, plan, index),
            key=f"locked-{number}",
            help="Solve leaves a locked route as it is, and plans the rest.",
        )
    if pinned := sum(map(len, plan.instance.pins.values())):
        free = action(_mark, workspace, marking.unpinned, plan, range(len(plan.instance.streets)))
        st.button(
            f"Unpin all {count_text(pinned, 'pinned street')}", on_click=free, type="tertiary"
        )


def _mark(workspace: Workspace, change: Callable[..., Plan], plan: Plan, *values: object) -> None:
    """Two fields may report in one request, so a mark goes on the plan as it is by then."""
    now = workspace.plan
    if now is None or now.numbers != plan.numbers:
        raise InputError(_OVERTAKEN)
    workspace.revise(change(now, *values))


def _depot(plan: Plan, depot: str) -> str:
    return plan.instance.place_names.get(depot, f"depot {depot}")


def _state(plan: Plan, index: int) -> str:
    return plan.title(index) + " · locked" * plan.routes[index].locked
