"""Priorities: the column that they come from, the rank of its values, and the rules of each."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hgap.editing import changes
from hgap.editing.typed_times import time_as_typed, typed_time
from hgap.io.attributes.service_rules import priority_in
from hgap.model import InputError, Instance
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.formatting import formats_of
from hgap.plotting.labels import distance_text
from hgap.text.numbers import total
from hgap.text.phrases import list_some
from hgap.ui.fleet.job import change_setting, offers_job_rules, passes_input, with_its_unit
from hgap.ui.network.editor import Editor
from hgap.ui.widgets import field_row, synced, tell
from hgap.workspace.workspace import Workspace

_MOST_PRIORITIES = 12
_MOST_VALUES = 2000
_RULES = {"deadline": "deadline was", "cycle": "cycle time was", "passes": "passes were"}
_ABOUT = {setting.name: setting.explanation for setting in SETTINGS}


def priorities_panel(editor: Editor) -> None:
    instance = editor.instance
    with st.container(border=True, gap="xsmall", key="priorities"):
        st.markdown("**Priorities**", help="1 is first, and streets with none come last.")
        columns = changes.streets_by_attribute(instance)
        column = editor.priority_column if editor.priority_column in columns else None
        if columns:
            synced(
                st.selectbox,
                "Priorities from a column",
                column,
                partial(_choose_column, editor),
                key="priority-column",
                options=list(columns),
                index=None,
                placeholder="Take them from a column",
                label_visibility="collapsed",
            )
        with st.container(gap="xsmall"):
            if column:
                # Values that name their priorities need no ranking, which would bury the rules.
                is_ranked = len(columns[column]) <= _MOST_VALUES and any(
                    map(priority_in, columns[column])
                )
                with (
                    st.expander("Values of each priority")
                    if is_ranked
                    else st.container(gap="xsmall")
                ):
                    _ranking(editor.workspace, column)
        priority_rules(editor.workspace)


def with_priorities_from(instance: Instance, column: str) -> Instance:
    """Give each street the priority that a column names, if it names any. Others come last."""
    ranks = changes.column_values(instance, column, priority_in)
    return changes.set_each(instance, "priority", ranks) if any(ranks.values()) else instance


def ranked_values(instance: Instance, column: str) -> dict[int, list[str]]:
    """For each priority, the values of a column whose streets all have it."""
    ranked: dict[int, list[str]] = {}
    for value, indexes in sorted(changes.streets_by_attribute(instance)[column].items()):
        priority, *others = {instance.streets[index].priority for index in indexes}
        if priority and not others:
            ranked.setdefault(priority, []).append(value)
    return ranked


def with_rank(instance: Instance, column: str, priority: int, values: Sequence[str]) -> Instance:
    """Give a priority to these values of a column. Those that had it until now come last."""
    groups = changes.streets_by_attribute(instance)[column]
    before = ranked_values(instance, column).get(priority, ())
    ranks = dict.fromkeys(before) | dict.fromkeys(values, priority)
    by_street = {index: rank for value, rank in ranks.items() for index in groups[value]}
    return changes.set_each(instance, "priority", by_street)


def take_priorities(workspace: Workspace, edited: Instance) -> None:
    """Take an edit of streets. A priority's rules go with it, or no plan could be made."""
    known = {0, *(item.priority for item in edited.items)}
    fleet, notes = edited.fleet, []
    for name, noun in _RULES.items():
        pairs = getattr(fleet, name)
        if gone := [str(priority) for priority, _ in pairs if priority not in known]:
            kept: dict[str, Any] = {name: tuple(pair for pair in pairs if pair[0] in known)}
            fleet = replace(fleet, **kept)
            notes.append(f"No street has priority {list_some(gone)} now, so its {noun} removed.")
    workspace.edit(replace(edited, fleet=fleet))
    tell(*notes)


def time_example(instance: Instance) -> str:
    if not instance.timed:
        unit = formats_of(instance).long_distance_unit.symbol
        return f"In {unit} driven" if unit else "A cost, with no speed set"
    return "Such as 07:30" if instance.fleet.start_time else "Hours, such as 1:30"


def _choose_column(editor: Editor, column: str | None) -> None:
    if column:
        edited = with_priorities_from(editor.instance, column)
        values = changes.streets_by_attribute(editor.instance)[column]
        if len(values) > _MOST_VALUES and not any(map(priority_in, values)):
            raise InputError(
                f"{column} has too many values to rank, and none names a priority, as 1, P2 or "
                "Secondary do. Select streets, and type their priority."
            )
        take_priorities(editor.workspace, edited)
    editor.priority_column = column


def _ranking(workspace: Workspace, column: str) -> None:
    """A field for the values of each priority, and one for the next."""
    groups: Mapping[str, list[int]] = changes.streets_by_attribute(workspace.instance)[column]
    ranked = ranked_values(workspace.instance, column)
    if len(groups) > _MOST_VALUES or len(ranked) > _MOST_PRIORITIES:
        return

    def rank(priority: int, values: list[str]) -> None:
        take_priorities(workspace, with_rank(workspace.instance, column, priority, values))

    unused = next(priority for priority in range(1, len(ranked) + 2) if priority not in ranked)
    for priority in sorted({*ranked, unused}):
        synced(
            st.multiselect,
            f"Priority {priority}",
            ranked.get(priority, []),
            partial(rank, priority),
            key=f"rank-{priority}",
            guise=column,
            options=sorted(groups, key=lambda value: -len(groups[value])),
            format_func=lambda value: value or "(empty)",
            placeholder="Choose its values",
            select_all=False,
        )


def priority_rules(workspace: Workspace) -> None:
    """Each priority's deadline, and where they can matter its cycle time and its passes."""
    instance, lengths = workspace.instance, dict[int, list[float]]()
    fleet = instance.fleet
    for street in instance.streets:
        if street.priority and street.needs_service:
            lengths.setdefault(street.priority, []).append(street.cost)
    for point in instance.points:
        if point.priority and point.required:
            lengths.setdefault(point.priority, [])
    ruled = {priority for name in _RULES for priority, _ in getattr(fleet, name)} - {0}
    has_more = offers_job_rules(instance) or fleet.cycle or fleet.passes
    for priority in sorted({*sorted(lengths)[:_MOST_PRIORITIES], *ruled}):
        is_of_points = lengths.get(priority) == []
        size = (
            "points" if is_of_points else distance_text(instance, total(lengths.get(priority, ())))
        )
        title = f"Priority {priority} ({size})"
        if not has_more:
            hint = f"No deadline. {time_example(instance)}"
            _time_input(workspace, "deadline", priority, f"{title} done by", placeholder=hint)
            continue
        st.markdown(f":small[**{title}**]")
        with field_row(f"priority-{priority}"):
            about = f"{_ABOUT['deadline']} {time_example(instance)}."
            _time_input(workspace, "deadline", priority, "Done by", placeholder="Any", help=about)
            about = f"{_ABOUT['cycle']} {_cycle_example(instance)}."
            _time_input(workspace, "cycle", priority, "Cycle", placeholder="Any", help=about)
            usual = dict(fleet.passes).get(0, "Sides" if fleet.both_sides else 1)
            passes_input(workspace, priority, "Passes", placeholder=str(usual))
    if lengths and not ruled and fleet.objective != "priority":
        rules = "a deadline, a cycle time or passes" if has_more else "a deadline"
        st.caption(
            f"Priorities count once one has {rules}, or the objective under Vehicles is "
            "Priorities first."
        )


def _cycle_example(instance: Instance) -> str:
    return "Such as 2 h" if instance.timed else f"{time_example(instance)}. Hours need a speed"


def _time_input(workspace: Workspace, name: str, priority: int, label: str, **options: Any) -> None:
    """A field for a priority's deadline or cycle time."""

    def set_time(text: str) -> None:
        now = workspace.instance
        typed = dict(getattr(now.fleet, name)) | {priority: typed_time(now, text)}
        change_setting(workspace, name, {p: time for p, time in typed.items() if time is not None})

    time = dict(getattr(workspace.instance.fleet, name)).get(priority)
    shown = (with_its_unit if name == "cycle" else time_as_typed)(workspace.instance, time)
    synced(st.text_input, label, shown, set_time, key=f"{name}-{priority}", **options)
