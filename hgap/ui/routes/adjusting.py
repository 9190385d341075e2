"""Changes by hand: give streets and points to another route, pin them, and name or lock routes."""

import math
from collections.abc import Callable
from functools import partial

import streamlit as st

from hgap.editing import marking, picking
from hgap.editing.weekdays import freed_of_days, pinned_to_days, taker_on
from hgap.model import InputError, Instance, Plan, Route
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title
from hgap.model.plan import fullest_load
from hgap.model.rules.further_loads import fullest_loads
from hgap.model.skipping import length_of
from hgap.model.stop_totals import calls_in
from hgap.model.stops import count_of
from hgap.model.summary import of_day
from hgap.planning.by_hand import moved
from hgap.plotting.editing import with_route_titles, with_selection
from hgap.plotting.labels import distance_text
from hgap.plotting.routes import plan_figure
from hgap.plotting.stops import item_spots
from hgap.plotting.week import day_map
from hgap.text.phrases import count_text, share_text
from hgap.ui.actions import action
from hgap.ui.chart import Gesture, chart
from hgap.ui.network.editor import Editor
from hgap.ui.network.tools import select
from hgap.ui.page_state import Choice, PageState, state_of
from hgap.ui.places import place_names
from hgap.ui.plan.looks import shown_day
from hgap.ui.plan.remedies import search_or_violations
from hgap.ui.plan.solving import REPAIRED, with_style
from hgap.ui.routes.differences import difference_table
from hgap.ui.text import literal
from hgap.ui.widgets import base_map_switch, map_and_panel, synced, tab_row
from hgap.workspace.runs import BY_HAND
from hgap.workspace.workspace import Workspace

_OVERTAKEN = "The plan has changed meanwhile, so nothing was done."
_POINTS = "adjust-points"
_TOOLS = ("Click and pan", "Lasso")


def adjusting(workspace: Workspace, plan: Plan) -> None:
    editor, instance = Editor.of(workspace), plan.instance
    state = state_of(workspace)
    day = shown_day(workspace)
    part = of_day(plan, day) if day else plan
    served = {item for route in part.routes for item in instance.items_on(route)}
    selection = [item for item in (*editor.selection, *_points(editor)) if item in served]
    left, right = map_and_panel()
    with left:
        with st.container(horizontal=True, vertical_alignment="center"):
            tool = tab_row(workspace, "adjust-tool", list(_TOOLS))
            first = "" if instance.points else "Select streets. "
            st.caption(f"{first}Hold Shift to add more.", width="stretch")
            base_map = instance.geographic and base_map_switch(workspace)
        drawn, drawn_day, figure = st.session_state.get("adjust-figure", (None, None, None))
        if drawn is not plan or drawn_day != day:
            if instance.fleet.week and not day:
                figure = day_map(plan, workspace.view)
            else:
                figure = with_route_titles(plan_figure(part, workspace.view, by_route=True), part)
            st.session_state["adjust-figure"] = plan, day, figure
        chart(
            with_selection(figure, instance, selection),
            key="adjust-map",
            height="var(--editor-height)",
            mode="lasso" if tool == "Lasso" else "pan",
            on_gesture=partial(_select, editor, served),
            base_map=base_map,
            crosshair=False,
        )
    with right:
        with st.container():
            if search_or_violations(workspace):
                return
        with st.container():
            _last_change(workspace, plan)
        with st.container(border=True, gap="xsmall", key="moving"):
            _moving(editor, plan, selection, state)
        with st.container(border=True, gap="xsmall", key="marking"):
            _marking(workspace, plan, state)
        with st.expander("Names of depots and sites", icon=":material/label:"):
            place_names(workspace)


def _work(instance: Instance) -> str:
    if not instance.points:
        return "streets"
    return "streets and points" if any(instance.passes) else "points"


def _points(editor: Editor) -> set[int]:
    """The selected points, by item. Adding or deleting work shifts them, which ends that."""
    choice = state_of(editor.workspace).choices.get(_POINTS)
    return choice.value if choice and choice.scope == _scope(editor) else set()


def _scope(editor: Editor) -> object:
    return editor.view, len(editor.instance.streets), len(editor.instance.points)


def _select_points(editor: Editor, items: set[int]) -> None:
    state_of(editor.workspace).choices[_POINTS] = Choice(_scope(editor), items)


def _clear(editor: Editor) -> None:
    editor.clear()
    _select_points(editor, set())


def _select(editor: Editor, served: set[int], gesture: Gesture) -> None:
    """A click on a point means the point, and not the street that it lies on."""
    points = sorted(item for item in served if item >= len(editor.instance.streets))
    spots, is_region = item_spots(editor.instance)[points], gesture.kind == "region"
    if is_region:
        found = {points[row] for row in picking.inside(spots, gesture.points)}
    else:
        marks = {str(item): (x, y) for item, (x, y) in zip(points, spots.tolist(), strict=True)}
        hit = picking.junction_at(marks, gesture.points[0], gesture.pixel)
        found = {int(hit)} if hit else set()
    if is_region or not found:
        select(editor, gesture)
    elif not gesture.shift:
        editor.select(())
    before = _points(editor) if gesture.shift else set()
    _select_points(editor, before | found if is_region else before ^ found)


def _last_change(workspace: Workspace, plan: Plan) -> None:
    """What the last step did to the routes."""
    past, run = workspace.history.past, workspace.last_run
    before = past[-1].plan if past and (run is None or run.label in (REPAIRED, BY_HAND)) else None
    if before and (table := difference_table(before.value, plan)):
        st.html(table)


def _moving(editor: Editor, plan: Plan, selection: list[int], state: PageState) -> None:
    workspace, instance = editor.workspace, plan.instance
    if not selection:
        how = "Select them on the map, then choose their route."
        st.markdown(f"**Move {_work(instance)}**  \n:small[{how}]")
        return
    chosen = set(selection)
    owners = [i for i, route in enumerate(plan.routes) if chosen & {*instance.items_on(route)}]
    whose = plan.title(owners[0]) if len(owners) == 1 else count_text(len(owners), "route")
    st.markdown(f"**{literal(_selection_text(plan, chosen))}** of {literal(whose)}")
    targets = _targets(plan, owners)
    target = state.move_target if state.move_target in targets else None

    def move() -> None:
        if workspace.plan is not plan:
            raise InputError(_OVERTAKEN)
        if (to := state.move_target) is not None and to in targets:
            is_compact = with_style(workspace.settings, instance).style == "tidy"
            after = moved(plan, selection, _taker(plan, selection, to), compact=is_compact)
            # Work that is pinned to its days is now pinned to the new ones.
            held = [item for item in selection if instance.items[item].days]
            workspace.revise(pinned_to_days(after, held) if held else after, selection)
            _clear(editor)

    synced(
        st.selectbox,
        "Give them to",
        target,
        partial(setattr, state, "move_target"),
        key="target",
        guise=targets,
        options=list(targets),
        format_func=targets.get,
        index=None,
        placeholder="Choose a route",
    )
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Move", type="primary", disabled=target is None, on_click=action(move))
        pins = [bool(instance.items[item].route) for item in selection]
        if not all(pins):
            pin = action(_mark, workspace, marking.pinned, plan, selection)
            about = "Every later search keeps them on the routes that have them now."
            st.button("Pin", icon=":material/push_pin:", on_click=pin, help=about)
        if any(pins):
            st.button("Unpin", on_click=action(_mark, workspace, marking.unpinned, plan, selection))
        if instance.fleet.week:
            _day_pins(workspace, plan, selection)
        st.button("Clear", type="tertiary", on_click=_clear, args=[editor])


def _selection_text(plan: Plan, items: set[int]) -> str:
    """Give "3 streets (410 m, 52 stops) and Hill School"."""
    instance, said = plan.instance, []
    streets = {item for item in items if item < len(instance.streets)}
    if streets:
        amounts = distance_text(instance, length_of(instance, streets))
        if stops := sum(count_of(w.stops) for s in streets for w in instance.workloads.get(s, ())):
            amounts += f", {count_text(stops, 'stop')}"
        said.append(f"{count_text(len(streets), 'street')} ({amounts})")
    if points := [instance.points[item - len(instance.streets)] for item in items - streets]:
        said.append(count_text(len(points), "point") if points[1:] else points[0].title)
    return " and ".join(said)


def _targets(plan: Plan, owners: list[int]) -> dict[str, str]:
    """The titles of the places that streets can go to, by a kind and a value."""
    targets = {f"day {day}": f"{day}, on the nearest route" for day in plan.instance.fleet.week}
    for index, route in enumerate(plan.routes):
        if [index] != owners and not route.locked:
            stops = calls_in(plan.instance, route.steps).text
            has_depot = len(plan.instance.depots) > 1 or not stops
            words = (
                plan.title(index),
                route.day,
                _fullness(plan, route),
                stops,
                _cycle_use(plan, index),
                place_title(plan.instance, route.depot) if has_depot else "",
            )
            targets[f"route {plan.numbers[index]}"] = " · ".join(filter(None, words))
    depots = plan.instance.depots
    return targets | {
        f"depot {one}": f"A new route from {place_title(plan.instance, one)}" for one in depots
    }


def _fullness(plan: Plan, route: Route) -> str:
    """By the load that is nearest to its limit."""
    instance = plan.instance
    loads = fullest_load(route), *fullest_loads(instance, route)
    limits = instance.limits_of(instance.vehicle_of(route))
    shares = [load / most for load, most in zip(loads, limits, strict=True) if 0 < most < math.inf]
    return f"{share_text(max(shares), 1)} full" if shares else ""


def _cycle_use(plan: Plan, index: int) -> str:
    """Under cycle times, a route has room only if it has time."""
    if not plan.instance.fleet.cycle:
        return ""
    return formats_of(plan.instance).duration(plan.route_totals[index].duration)


def _taker(plan: Plan, selection: list[int], target: str) -> int | Route:
    kind, _, value = target.partition(" ")
    if kind == "day":
        return taker_on(plan, selection, value)
    return plan.numbers.index(int(value)) if kind == "route" else Route(value, ())


def _day_pins(workspace: Workspace, plan: Plan, selection: list[int]) -> None:
    held = [bool(plan.instance.items[item].days) for item in selection]
    if not all(held):
        pin = action(_mark, workspace, pinned_to_days, plan, selection)
        st.button("Pin to the day", on_click=pin, help="They may change route, but not day.")
    if any(held):
        st.button("Free the day", on_click=action(_mark, workspace, freed_of_days, plan, selection))


def _marking(workspace: Workspace, plan: Plan, state: PageState) -> None:
    number = next((one for one in plan.numbers if one == state.marked_route), plan.numbers[0])
    index = plan.numbers.index(number)
    route = plan.routes[index]
    st.markdown("**Name or lock a route**")
    synced(
        st.selectbox,
        "Route",
        number,
        partial(setattr, state, "marked_route"),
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
    if pinned := [item for items in plan.instance.pins.values() for item in items]:
        points = sum(item >= len(plan.instance.streets) for item in pinned)
        counts = {"pinned street": len(pinned) - points, "pinned point": points}
        said = " and ".join(count_text(count, noun) for noun, count in counts.items() if count)
        free = action(_mark, workspace, marking.unpinned, plan, range(len(plan.instance.items)))
        st.button(f"Unpin all {said}", on_click=free, type="tertiary")


def _mark(workspace: Workspace, change: Callable[..., Plan], plan: Plan, *values: object) -> None:
    """Two fields may report in one request, so a mark goes on the plan as it is by then."""
    now = workspace.plan
    if now is None or now.numbers != plan.numbers:
        raise InputError(_OVERTAKEN)
    workspace.revise(change(now, *values))


def _state(plan: Plan, index: int) -> str:
    return plan.title(index) + (" · locked" if plan.routes[index].locked else "")
