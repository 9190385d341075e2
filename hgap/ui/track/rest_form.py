"""Say what has happened: the time, the vehicles that are out or added, and the closed streets."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from hgap.model import Instance, Plan
from hgap.model.fleet.own_vehicles import PLAIN, number_of
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title
from hgap.planning.rest.asked import time_since_start
from hgap.planning.rest.vehicles import TypeKey
from hgap.text.phrases import count_text
from hgap.tracking.sources import Evidence
from hgap.ui.actions import action
from hgap.ui.text import literal, refusal
from hgap.ui.track import rest_work
from hgap.ui.track.picking import clicked_street, pick_street
from hgap.ui.track.rest_work import Request
from hgap.ui.widgets import amount_input, field_row, synced
from hgap.workspace.workspace import Workspace


def request_form(
    workspace: Workspace, plan: Plan, request: Request, evidence: Evidence | None
) -> None:
    earlier = rest_work.on_the_road(workspace, plan)
    begin = partial(rest_work.start, workspace, plan, request, evidence)
    _refusal(request, begin)
    _source(request, earlier, evidence)
    with field_row("rest-when"):
        _day(request, earlier)
        _time(request, earlier, is_needed=not (evidence and request.goes_by_driven))
        _overtime(request, plan.instance)
    _out(request, earlier, evidence)
    _added(request, plan.instance)
    _closed(workspace, request, plan.instance)
    _ask(request, "best_effort", st.checkbox, "If not all can be done, do the most that can")
    with st.container(horizontal=True):
        st.button("Plan the rest", key="plan-the-rest", type="primary", on_click=action(begin))
        if request.after:
            st.button("Cancel", on_click=action(rest_work.give_up, workspace))


def _ask(
    request: Request, name: str, widget: Callable[..., Any], label: str, **options: Any
) -> None:
    key = f"rest-{name.replace('_', '-')}"
    synced(
        widget, label, getattr(request, name), partial(setattr, request, name), key=key, **options
    )


def _refusal(request: Request, begin: Callable[..., None]) -> None:
    if not (request.job and request.job.error):
        return

    def do_the_most() -> None:
        request.best_effort = True
        begin()

    st.error(refusal(request.job.error))
    if request.refusal:
        with st.container(horizontal=True, gap="xsmall"):
            if not request.best_effort:
                st.button("Do the most that can be done", on_click=action(do_the_most))
            if not request.refusal.proved:
                st.button("Search longer", on_click=action(begin, rest_work.LONG_SEARCH))


def _source(request: Request, earlier: Plan, evidence: Evidence | None) -> None:
    if evidence is None:
        st.caption("With no log or report, this goes by the plan: what was due is taken as done.")
        return
    driven = evidence.driven
    vehicles = len({one.vehicle for one in driven.passes})
    label = f"Go by {rest_work.source_text(evidence)}, of {count_text(vehicles, 'vehicle')}"
    meaning = "Missed streets are planned again. Otherwise, what was due is taken as done."
    _ask(request, "goes_by_driven", st.toggle, label, help=meaning)
    day = request.day or earlier.routes[0].day if earlier.routes else ""
    out = {n for n, route in zip(earlier.numbers, earlier.routes, strict=True) if route.day == day}
    if request.goes_by_driven and out - set(driven.routes.values()):
        meaning = "Otherwise, a route with no log or report has not left, and is planned again."
        _ask(request, "trusts_silent", st.toggle, "The others ran as planned", help=meaning)


def _day(request: Request, earlier: Plan) -> None:
    days = [day for day in earlier.instance.fleet.week if any(r.day == day for r in earlier.routes)]
    request.day = request.day if request.day in days else next(iter(days), "")

    def choose(day: str) -> None:
        request.day, request.out = day, []

    if len(days) > 1:
        synced(st.selectbox, "Day", request.day, choose, key="rest-day", options=days)


def _time(request: Request, earlier: Plan, *, is_needed: bool) -> None:
    instance, formats = earlier.instance, formats_of(earlier.instance)

    def take(text: str) -> None:
        if text.strip() and is_needed:
            time_since_start(earlier, text, [])
        request.at = text.strip() or None

    if not instance.timed and is_needed:
        unit = formats.distance_unit
        label = f"Each has driven ({unit.symbol})" if unit.symbol else "Each has driven"
        at = None if isinstance(request.at, str) else request.at
        meaning = "With no speeds, the time is how far a vehicle has come."
        change = partial(setattr, request, "at")
        amount_input(label, at, change, unit.size, key="rest-at", help=meaning)
        return
    is_clock = instance.start is not None or not instance.timed
    example = formats.clock(min(3 * 3600, max(earlier.makespan / 2, 60))) if instance.timed else ""
    synced(
        st.text_input,
        "Time" if is_clock or not is_needed else "Hours since leaving",
        request.at if isinstance(request.at, str) else "",
        take,
        key="rest-at",
        placeholder=f"such as {example}" if is_needed else "the last that is known",
    )


def _overtime(request: Request, instance: Instance) -> None:
    fleet = instance.fleet
    if instance.timed and (
        fleet.deadline or fleet.cycle or any(t.shift for t in instance.vehicle_types)
    ):
        amount_input(
            "Overtime (min)",
            request.overtime,
            partial(setattr, request, "overtime"),
            60,
            key="rest-overtime",
            help="Every shift, deadline and cycle may run this much longer.",
        )


def _out(request: Request, earlier: Plan, evidence: Evidence | None) -> None:
    titles = {
        number: earlier.title(index)
        for index, number in enumerate(earlier.numbers)
        if earlier.routes[index].day == request.day
    }
    for vehicle, number in evidence.driven.routes.items() if evidence else ():
        if titles.get(number, vehicle) != vehicle:
            titles[number] += f" · {vehicle}"
    _ask(
        request,
        "out",
        st.multiselect,
        "Out of action",
        options=list(titles),
        format_func=titles.get,
        guise=titles,
        placeholder="No vehicle",
    )


def _added(request: Request, instance: Instance) -> None:
    titles = {
        (vehicle.name or PLAIN, vehicle.depot): f"{(vehicle.name or PLAIN)} from "
        + place_title(instance, vehicle.depot)
        for vehicle in instance.vehicle_types
        if not number_of(vehicle)
    }

    def add(key: TypeKey | None) -> None:
        request.added += [key] if key else []

    synced(
        st.selectbox,
        "Add a vehicle",
        None,
        add,
        key="rest-add",
        guise=titles,
        options=list(titles),
        index=None,
        format_func=lambda key: f"One more {titles[key]}",
        placeholder="Only the plan's own, and spares",
    )
    for place, (key, count) in enumerate(Counter(request.added).items()):
        words = f"{count} more: {titles.get(key, key[0])}"
        _removable(words, f"added-{place}", partial(request.added.remove, key))


def _closed(workspace: Workspace, request: Request, instance: Instance) -> None:
    def close(indexes: list[int]) -> None:
        request.closed = sorted({*request.closed, *indexes})
        pick_street(workspace, None)

    def reopen(indexes: list[int]) -> None:
        request.closed = [index for index in request.closed if index not in indexes]

    streets, clicked = instance.streets, clicked_street(workspace)
    if clicked is None or clicked in request.closed or streets[clicked].closed:
        st.caption("To close a street, click it on the map.")
    else:
        name = streets[clicked].name
        whole = [index for index, street in enumerate(streets) if name and street.name == name]
        with st.container(horizontal=True, gap="xsmall"):
            label = (
                "Close this block" if whole[1:] else f"Close {literal(_name(instance, clicked))}"
            )
            st.button(label, icon=":material/block:", on_click=action(close, [clicked]))
            if whole[1:]:
                st.button(f"Close all of {literal(name)}", on_click=action(close, whole))
    by_name: dict[str, list[int]] = {}
    for index in request.closed:
        by_name.setdefault(_name(instance, index), []).append(index)
    for place, (name, blocks) in enumerate(by_name.items()):
        words = f"Closed: {name}" + (f", {len(blocks):,} blocks" if blocks[1:] else "")
        _removable(words, f"closed-{place}", partial(reopen, blocks))


def _name(instance: Instance, index: int) -> str:
    street = instance.streets[index]
    return street.name or f"{street.tail}-{street.head}"


def _removable(words: str, key: str, remove: Callable[[], object]) -> None:
    st.button(
        literal(words),
        key=f"rest-{key}",
        icon=":material/close:",
        type="tertiary",
        on_click=action(remove),
        help="Take this back.",
    )
