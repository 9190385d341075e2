"""Editing the streets that are selected."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hgap.editing import changes, drawing
from hgap.editing.hours import require_readable
from hgap.editing.typed_times import service_time_as_typed, typed_service_time
from hgap.model import Instance
from hgap.model.limits import MOST_PASSES
from hgap.model.skipping import shortfall, stops_text
from hgap.plotting.labels import (
    demand_title,
    job_text,
    load_text,
    load_title,
    passes_to_make,
    street_cost_title,
)
from hgap.text.numbers import total
from hgap.text.phrases import count_text
from hgap.ui.actions import action
from hgap.ui.network import street_work
from hgap.ui.network.editor import Editor
from hgap.ui.network.rows import (
    PASSES_HELP,
    VALUE_HELP,
    amount_units,
    demand_help,
    demand_is_replaced,
    has_service_times,
    offers_passes,
    service_time_help,
    typed_passes,
    typed_value,
)
from hgap.ui.text import literal
from hgap.ui.widgets import field_row, synced

_FLAGS = {
    "required": ("Required", "It must be served. Other streets may still be driven."),
    "one_way": ("One-way", "It may be driven only along its arrow."),
    "closed": ("Closed", "It is neither served nor driven."),
    "both_sides": ("Both sides", "It needs a pass in each direction, as in sweeping."),
}


def selection_panel(editor: Editor) -> None:
    """Fields that change every selected street at once."""
    instance, selection = editor.instance, editor.selection
    streets = [editor.instance.streets[index] for index in selection]
    if not streets:
        return

    def field(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
        values = {getattr(street, name) for street in streets}
        value = next(iter(values)) if len(values) == 1 else None
        if widget is st.checkbox:
            if value is None:
                label += f" ({sum(getattr(s, name) for s in streets):,} of {len(streets):,})"
            value = bool(value)
        else:
            options["placeholder"] = "Various" if len(values) > 1 else options.get("placeholder")
        # Each selection has fields of its own, so half-typed text never lands on the next one.
        key = f"street-{name}-{hash(selection)}"
        shown = value if len(values) > 1 else _shown(editor.instance, name, value)
        synced(widget, label, shown, partial(_change, editor, selection, name), key=key, **options)

    with st.container(border=True, gap="xsmall"):
        if len(streets) == 1:
            ends = literal(f"From {streets[0].tail} to {streets[0].head}")
            st.markdown(f"**Street {selection[0] + 1:,}** &nbsp; :gray[{ends}]")
        _out_of_reach(editor)
        _stops(instance, selection)
        for name, (label, meaning) in _FLAGS.items():
            field(st.checkbox, label, name, help=meaning)
        field(partial(st.text_input, value=None), "Name", "name")
        amount = partial(st.number_input, value=None, step=1.0, format="%.12g")
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            field(amount, street_cost_title(editor.instance), "cost")
            if not demand_is_replaced(instance):
                field(amount, demand_title(instance), "demand", help=demand_help(instance))
        _work_fields(editor, selection)
        if offers_passes(instance):
            count = partial(st.number_input, value=None, min_value=0, max_value=MOST_PASSES)
            field(
                count, "Passes", "passes", help=PASSES_HELP, placeholder=_usual(instance, selection)
            )
        if instance.fleet.best_effort:
            worth = partial(amount, min_value=0.0)
            field(worth, "Value", "value", help=VALUE_HELP, placeholder="Its length")
        if instance.fleet.rate:
            _spread(instance, selection)
        if has_service_times(editor.instance):
            text = partial(st.text_input, value=None)
            field(text, "Service time", "service_time", help=service_time_help(editor.instance))
        with st.container(horizontal=True, gap="xsmall"):
            if any(street.one_way for street in streets):
                _action(editor, "Turn round", "swap_horiz", changes.reverse_streets)
            _action(editor, "Delete", "delete", drawing.delete_streets)


def _stops(instance: Instance, selection: tuple[int, ...]) -> None:
    if not (stops := [stop for index in selection for stop in instance.streets[index].stops]):
        return
    sides = Counter[str](stop.side for stop in stops if not stop.continued)
    words = {"left": "on the left", "right": "on the right", "": "with no kerb"}
    kerbs = ", ".join(f"{sides[side]:,} {words[side]}" for side in words if sides[side])
    st.caption(literal(f"{stops_text(instance, stops)}{': ' if kerbs else ''}{kerbs}."))


def _work_fields(editor: Editor, selection: tuple[int, ...]) -> None:
    """Demand by kerb and further loads, where they are in use."""
    amounts = street_work.amounts(editor.instance)
    for first in range(0, len(amounts), 2):
        with field_row(f"street-work-{first}"):
            for rank, amount in enumerate(amounts[first : first + 2], first):
                shown = {amount.shown(editor.instance.streets[index]) for index in selection}
                synced(
                    partial(st.number_input, value=None, min_value=0.0, step=1.0, format="%.12g"),
                    literal(amount.title),
                    float(shown.pop()) if len(shown) == 1 else None,
                    partial(_set_amount, editor, selection, amount),
                    key=f"street-work{rank}-{hash(selection)}",
                    placeholder="Various",
                )


def _set_amount(
    editor: Editor, selection: tuple[int, ...], amount: street_work.Amount, typed: float | None
) -> None:
    instance = editor.positioned
    if typed is not None and selection[-1] < len(instance.streets):
        streets = list(instance.streets)
        for index in selection:
            streets[index] = amount.typed(streets[index], typed)
        editor.take(replace(instance, streets=tuple(streets)))


def _usual(instance: Instance, selection: tuple[int, ...]) -> str:
    """The passes that streets have with no number of their own."""
    counts = sorted({instance.passes_of(instance.streets[index]) for index in selection})
    return " or ".join(map(str, counts))


def _spread(instance: Instance, selection: tuple[int, ...]) -> None:
    passes = passes_to_make(instance)
    load = total(instance.pass_demands[index] * passes[index] for index in selection)
    st.caption(literal(f"{load_title(instance)} in all passes: {load_text(instance, load)}."))


def _out_of_reach(editor: Editor) -> None:
    if not editor.instance.depots:
        return
    selection = set(editor.selection)
    for cause, streets in shortfall(editor.instance).causes.items():
        if count := len(selection.intersection(streets)):
            st.markdown(f":small[:red[Unreachable: {count_text(count, 'street')} {cause}.]]")


def serve_or_close(editor: Editor) -> None:
    """What a selection is mostly made for."""
    streets = [editor.instance.streets[index] for index in editor.selection]
    if not streets:
        return
    with st.container(horizontal=True, gap="xsmall"):
        these = "this" if len(streets) == 1 else "these"
        _action(
            editor,
            job_text(editor.instance, f"Serve only {these}"),
            "task_alt",
            changes.require_only,
        )
        if not all(street.closed for street in streets):
            _action(editor, "Close", "block", partial(changes.change_streets, closed=True))
        if any(street.closed for street in streets):
            _action(editor, "Reopen", "road", partial(changes.change_streets, closed=False))


def _shown(instance: Instance, name: str, value: Any) -> Any:
    """A street's value as its field shows it."""
    if name == "service_time":
        return service_time_as_typed(instance, value)
    if name == "value":
        return None if value is None else float(value)
    unit = amount_units(instance).get(name)
    return unit.number(value) if unit else value


def _change(editor: Editor, selection: tuple[int, ...], name: str, value: Any) -> None:
    instance = editor.instance
    if (value is None and name not in ("passes", "value")) or selection[-1] >= len(
        instance.streets
    ):
        return
    if name == "service_time":
        value = typed_service_time(instance, value)
        require_readable(instance, changes.change_streets(instance, selection, service_time=value))
    elif name == "passes":
        value = typed_passes(value)
    elif name == "value":
        value = typed_value(value)
    elif unit := amount_units(instance).get(name):
        value = unit.stored(value)
    editor.apply(changes.change_streets, selection, **{name: value})


def _action(editor: Editor, label: str, icon: str, edit: Callable[..., Any]) -> None:
    st.button(
        label,
        icon=f":material/{icon}:",
        on_click=action(lambda: editor.apply(edit, editor.selection)),
    )
