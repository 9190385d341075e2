"""One stop or point: where it lies, and its fields."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from hgap.editing import stops
from hgap.editing.hours import require_readable
from hgap.editing.kerb_places import KerbPlace
from hgap.editing.stops import StopIndex
from hgap.editing.typed_times import (
    service_time_as_typed,
    time_as_typed,
    typed_service_time,
    typed_time,
)
from hgap.io.selection.stop_loads import without_lengths
from hgap.model import InputError, Instance
from hgap.model.loads import loads_are_lengths
from hgap.model.roads.stop import Side, Stop
from hgap.model.stops import NO_STREET, NOT_CHOSEN
from hgap.plotting.labels import demand_title, demand_unit, job_text
from hgap.plotting.stop_map import stop_map
from hgap.plotting.stops import kerb_text, stop_title
from hgap.text.days import UnclearDay, patterns_in
from hgap.text.formats import ShownUnit
from hgap.text.numbers import plain
from hgap.text.phrases import count_text, titled
from hgap.ui.actions import action
from hgap.ui.network.editor import Editor
from hgap.ui.network.rows import typed_value
from hgap.ui.text import literal
from hgap.ui.widgets import field_row, synced, tell

_MAKES_A_POINT = "A stop with hours or days of its own is a point, which is visited by itself."
_VALUE_HELP = "What a visit is worth, where not all can be done."
_TIMES = ("service_time", "earliest", "latest", "days")


def stop_card(editor: Editor, index: StopIndex) -> None:
    instance = editor.instance
    shares = stops.shares_of(instance, index)
    stop = stops.gathered(list(shares.values()))
    # Each stop has fields of its own, so half-typed text never lands on the next one.
    key = f"stop-{{}}-{int(stop.listed)}-{stop.number}".format

    def field(widget: Callable[..., Any], label: str, name: str, shown: Any, **more: Any) -> None:
        synced(widget, label, shown, partial(_change, editor, name), key=key(name), **more)

    with st.container(border=True, gap="xsmall", key="stop-card"):
        _heading(instance, index, stop, len(shares))
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
            _buttons(editor, stop)
            field(st.checkbox, job_text(instance, "Serve"), "required", stop.required)
        if index.street != NO_STREET and len(shares) == 1:
            synced(
                st.segmented_control,
                "Kerb",
                stop.side or None,
                partial(_set_kerb, editor),
                key=key("kerb"),
                options=["left", "right"],
                format_func=partial(_kerb_title, instance, index.street, stop.along),
                guise=(index.street, stop.along),
                label_visibility="collapsed",
                width="stretch",
            )
        amount = partial(st.number_input, value=None, min_value=0.0, step=1.0, format="%.12g")
        with field_row("stop-loads"):
            title = "Demand" if loads_are_lengths(instance) else demand_title(instance)
            shown = float(_demand_unit(instance).number(stop.demand))
            synced(amount, title, shown, partial(_set_demand, editor), key=key("demand"))
            for rank, name in enumerate(instance.load_names):
                title = titled(name[0].upper() + name[1:], instance.load_units.get(name, ""))
                shown, change = (
                    float(dict(stop.demands).get(name, 0)),
                    partial(_set_load, editor, name),
                )
                synced(amount, literal(title), shown, change, key=key(f"load{rank}"))
        if instance.fleet.best_effort and stop.is_point:
            worth = None if stop.value is None else float(stop.value)
            field(amount, "Value", "value", worth, placeholder="1", help=_VALUE_HELP)
        _time_fields(instance, index, stop, field)
        field(st.text_input, "Note for the driver", "note", stop.note)
        with st.expander("Name and other columns", expanded=stop.listed and not stop.name):
            field(st.text_input, "Name", "name", stop.name)
            for header, cell in _other_columns(stop).items():
                st.markdown(f":small[:gray[{literal(header)}:] {literal(cell)}]")


def _heading(instance: Instance, index: StopIndex, stop: Stop, shares: int) -> None:
    if index.street == NO_STREET:
        where = f"at junction {stop.at}" if stop.at else "on no street"
    else:
        street = instance.streets[index.street]
        where = (
            f"on {street.name or f'{street.tail} – {street.head}'} (street {index.street + 1:,})"
        )
        where += f" and {count_text(shares - 1, 'other')}, for want of a position" * (shares > 1)
    kind = "A point" if stop.is_point else "A stop"
    lines = [f"**{literal(stop_title(stop))}**", f":small[:gray[{kind} {literal(where)}]]"]
    if cause := stop_map(instance).cause(index):
        if cause == NOT_CHOSEN:
            cause = "its street is not required" if stop.required else "it is switched off"
        lines.append(f":small[:red[Not served: {cause}.]]")
    st.markdown("  \n".join(lines))


def _buttons(editor: Editor, stop: Stop) -> None:
    is_moving = editor.placing == "move"
    st.button(
        "Cancel" if is_moving else "Move",
        icon=None if is_moving else ":material/open_with:",
        key="move-stop",
        on_click=setattr,
        args=(editor, "placing", None if is_moving else "move"),
    )
    if stop.listed:
        st.button("Remove", on_click=action(_edit, editor, stops.remove_stop))


def _time_fields(
    instance: Instance, index: StopIndex, stop: Stop, field: Callable[..., None]
) -> None:
    """Each appears once it can matter, or where the stop has it already."""
    typed = partial(time_as_typed, instance)
    with field_row("stop-time"):
        if instance.timed or stop.service_time is not None:
            usual = service_time_as_typed(instance, instance.fleet.stop_time)
            shown = (
                "0"
                if stop.service_time == 0
                else service_time_as_typed(instance, stop.service_time)
            )
            field(st.text_input, "Service time", "service_time", shown, placeholder=usual)
        if instance.fleet.week or stop.days:
            is_passed = index.street != NO_STREET and not stop.is_point
            usual = instance.streets[index.street].days if is_passed else ""
            field(st.text_input, "Days", "days", stop.days, placeholder=usual, help=_MAKES_A_POINT)
    if instance.timed or stop.earliest is not None or stop.latest is not None:
        with field_row("stop-hours"):
            field(st.text_input, "Not before", "earliest", typed(stop.earliest))
            field(st.text_input, "Done by", "latest", typed(stop.latest), help=_MAKES_A_POINT)
    else:
        st.caption("Set a driving speed, on the Fleet page, to give it a time and hours.")


def _other_columns(stop: Stop) -> dict[str, str]:
    known = {
        "Id": stop.id,
        "In your file": stop.source,
        "Visits": str(stop.visits or ""),
        "Priority": str(stop.priority or ""),
        "Route": stop.route,
        "Only for": ", ".join(stop.only),
    }
    return {header: cell for header, cell in (*known.items(), *stop.attributes.items()) if cell}


def _kerb_title(instance: Instance, street: int, along: float, side: Side) -> str:
    return kerb_text(instance, street, side, along).capitalize()


def _edit(editor: Editor, edit: Callable[..., Instance], **fields: Any) -> None:
    if index := editor.stop:
        edited = edit(editor.positioned, index, **fields)
        if fields.keys() & _TIMES:
            require_readable(editor.instance, edited)
        editor.take(edited)


def _change(editor: Editor, name: str, value: Any) -> None:
    instance = editor.instance
    if name == "service_time":
        value = typed_service_time(instance, value)
    elif name in ("earliest", "latest"):
        value = typed_time(instance, value)
    elif name == "value":
        value = typed_value(value)
    elif isinstance(value, str):
        value = value.strip()
    if name == "days":
        try:
            patterns_in(value, instance.fleet.day_one)
        except UnclearDay as error:
            raise InputError(f'The days are "{value[:60]}", {error}.') from None
    _edit(editor, stops.change_stop, **{name: value})


def _demand_unit(instance: Instance) -> ShownUnit:
    return ShownUnit(1, "") if loads_are_lengths(instance) else demand_unit(instance)


def _set_demand(editor: Editor, typed: float | None) -> None:
    """Lengths that stood in for the streets' demands cannot be loaded beside a real one."""
    if index := editor.stop:
        instance, notes = editor.positioned, list[str]()
        demand = _demand_unit(instance).stored(typed or 0)
        instance = without_lengths(instance, notes) if demand else instance
        editor.take(stops.change_stop(instance, index, demand=demand))
        tell(*notes)


def _set_load(editor: Editor, name: str, amount: float | None) -> None:
    if index := editor.stop:
        loads = dict(stops.whole_stop(editor.instance, index).demands) | {name: plain(amount or 0)}
        _edit(editor, stops.change_stop, demands=loads)


def _set_kerb(editor: Editor, side: Side | None) -> None:
    if index := editor.stop:
        along = stops.whole_stop(editor.instance, index).along
        editor.apply(stops.move_stops, {index: KerbPlace(index.street, along, side or "")})
