"""Which streets come first, when they may be served, and by which vehicles."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hgap.editing import changes
from hgap.io.meaning.service_rules import priority_in
from hgap.model import InputError, Instance
from hgap.model.numbers import total
from hgap.model.rules.priorities import deadlines
from hgap.model.wording import count_text
from hgap.plotting.editing import with_selection
from hgap.plotting.labels import distance_text, speed_unit
from hgap.plotting.schedule import priority_map
from hgap.ui.chart import chart
from hgap.ui.network.editor import Editor
from hgap.ui.network.picker import picker_panel
from hgap.ui.network.tools import select
from hgap.ui.widgets import amount_input, base_map_switch, map_and_panel, synced
from hgap.workspace.workspace import Workspace

_MOST_PRIORITIES = 12
_SHOWN: dict[str, Callable[[Any], Any]] = {
    "priority": lambda priority: priority,
    "earliest": lambda time: "" if time is None else str(time),
    "latest": lambda time: "" if time is None else str(time),
    "visits": lambda visits: visits,
    "days": lambda days: days or "",
    "only": lambda names: list(names or ()),
}
"""A street's value as its field shows it."""


def street_rules(workspace: Workspace) -> None:
    editor, instance = Editor.of(workspace), workspace.instance
    left, right = map_and_panel()
    with left:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption("Click streets, or draw round them, to give them a priority, hours or days.")
            base_map = instance.geographic and base_map_switch(workspace.extras)
        figure = with_selection(priority_map(instance, workspace.view), instance, editor.selection)
        chart(
            figure,
            key="priority-map",
            height="var(--editor-height)",
            mode="lasso",
            on_gesture=partial(select, editor),
            base_map=base_map,
            crosshair=False,
        )
    for part in (_priorities, partial(picker_panel, is_for_serving=False), _selected):
        with right, st.container():
            part(editor)


def with_priorities_from(instance: Instance, column: str) -> Instance:
    """Give each street the priority that a column of its file names. Other values come last."""
    ranks = changes.column_values(instance, column, priority_in)
    if not any(ranks.values()):
        raise InputError(
            f"No value of {column} names a priority, as 1, P2 or Secondary do. Select streets by "
            "its values below, and type their priority."
        )
    return _without_idle_deadlines(changes.set_each(instance, "priority", ranks))


def _without_idle_deadlines(instance: Instance) -> Instance:
    """A deadline whose priority is gone would have no field to be cleared in."""
    known = {street.priority for street in instance.streets}
    kept = tuple(pair for pair in instance.fleet.deadline if pair[0] in known)
    return replace(instance, fleet=replace(instance.fleet, deadline=kept))


def _priorities(editor: Editor) -> None:
    instance, workspace = editor.instance, editor.workspace
    due, lengths = dict(instance.fleet.deadline), dict[int, list[float]]()
    for street in instance.streets:
        if street.priority and street.needs_service:
            lengths.setdefault(street.priority, []).append(street.cost)

    def set_deadline(priority: int, text: str) -> None:
        now = workspace.instance
        typed = dict(now.fleet.deadline) | {priority: text.strip()}
        kept: Any = {one: time for one, time in typed.items() if time != ""}
        edited = replace(now, fleet=replace(now.fleet, deadline=kept))
        deadlines(edited)
        workspace.edit(edited)

    with st.container(border=True, gap="xsmall", key="priorities"):
        st.markdown("**Priorities**", help="1 is first, and streets with none come last.")
        if columns := list(changes.streets_by_attribute(instance)):
            synced(
                st.selectbox,
                "Priorities from a column",
                None,
                lambda column: workspace.edit(with_priorities_from(workspace.instance, column)),
                key="priority-column",
                options=columns,
                index=None,
                placeholder="Take them from a column",
                label_visibility="collapsed",
            )
        for priority in sorted({*sorted(lengths)[:_MOST_PRIORITIES], *due}):
            length = distance_text(instance, total(lengths.get(priority, ())))
            synced(
                st.text_input,
                f"Priority {priority} ({length}) done by",
                str(due.get(priority, "")),
                partial(set_deadline, priority),
                key=f"deadline-{priority}",
                placeholder=f"No deadline. {_example(instance)}",
            )
        if lengths and not due and instance.fleet.objective != "priority":
            st.caption(
                "Priorities count once one has a deadline, or the aim under Vehicles is "
                "Priorities first."
            )


def _example(instance: Instance) -> str:
    if not instance.timed:
        return "A cost, with no speed set"
    return "Such as 07:30" if instance.fleet.start_time else "Hours, such as 1:30"


def _selected(editor: Editor) -> None:
    instance, selection = editor.instance, editor.selection
    if not selection:
        return

    def field(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
        values = {getattr(instance.streets[index], name) for index in selection}
        value = next(iter(values)) if len(values) == 1 else None
        if len(values) > 1:
            options["placeholder"] = "Various"
        key = f"rule-{name}-{hash(selection)}"
        synced(
            widget, label, _SHOWN[name](value), partial(_change, editor, name), key=key, **options
        )

    with st.container(border=True, gap="xsmall", key="street-rules"):
        st.markdown(f"**For {count_text(len(selection), 'selected street')}**")
        number = partial(st.number_input, value=None)
        field(number, "Priority", "priority", min_value=0, placeholder="Last", help="0 is last.")
        with st.container(horizontal=True, wrap=False):
            for label, name in (("Not before", "earliest"), ("Done by", "latest")):
                field(st.text_input, label, name, placeholder="Any time", help=_example(instance))
        if instance.timed:
            _top_speed(editor)
        if instance.fleet.week:
            with st.container(horizontal=True, wrap=False):
                field(number, "Visits a week", "visits", min_value=1, placeholder="1")
                choices = "Such as Tue, or Mon+Thu|Tue+Fri to let the plan choose."
                field(st.text_input, "On the days", "days", placeholder="Any", help=choices)
        names = [own.name for own in instance.fleet.types]
        names += [name for index in selection for name in instance.streets[index].only]
        if names:
            options = list(dict.fromkeys(names))
            field(st.multiselect, "Only these types", "only", options=options, placeholder="All")


def _top_speed(editor: Editor) -> None:
    speed, *others = {editor.instance.streets[index].speed for index in editor.selection}
    size, unit = speed_unit(editor.instance)
    amount_input(
        f"Top speed ({unit})",
        None if others else speed,
        partial(_change, editor, "speed"),
        size,
        key=f"rule-speed-{hash(editor.selection)}",
        placeholder="Various" if others else "No limit",
    )


def _change(editor: Editor, name: str, typed: Any) -> None:
    typed = typed.strip() if isinstance(typed, str) else typed
    value = tuple(typed) if name == "only" else typed if name == "days" else typed or None
    edited = changes.change_streets(editor.instance, editor.selection, **{name: value})
    _ = edited.windows, edited.patterns  # They refuse times and days that cannot be read.
    editor.workspace.edit(_without_idle_deadlines(edited))
