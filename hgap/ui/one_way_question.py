"""Ask what the values of a one-way column mean, and show each answer as arrows on the map."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from hgap.io.meaning.direction_codes import code_of
from hgap.io.meaning.directions import DirectionsNeeded
from hgap.model import InputError, Instance
from hgap.model.wording import count_text
from hgap.plotting.one_way import one_way_figure
from hgap.ui.actions import action
from hgap.ui.chart import chart
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import base_map_switch, map_and_panel, synced
from hgap.workspace.uploads import Upload
from hgap.workspace.workspace import Workspace

_WAYS = {0: "Two-way", 1: "As drawn", -1: "Reversed"}
_MOST_VALUES = 12


@dataclass
class _Question:
    """The file with every line as it was drawn, and the answers so far."""

    problem: DirectionsNeeded
    drawn: Instance
    ways: dict[str, int] = field(default_factory=dict)
    """By value: 1 along the line, -1 against it, 0 for two-way."""


def one_way_question(workspace: Workspace, upload: Upload, problem: DirectionsNeeded) -> None:
    """Fill the page with the question."""
    try:
        question = _question(workspace, upload, problem)
    except InputError as error:
        st.error(f"**{literal(upload.name)}** was not read. {refusal(error)}")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"#### Which way does traffic run?\nThe column **{literal(problem.header)}** of "
            f"{literal(upload.name)} looks like one-way rules. Say what each value means, and "
            "check the arrows on a street that you know."
        )
        base_map = question.drawn.geographic and base_map_switch(workspace.extras)
    left, right = map_and_panel()
    with left:
        figure = one_way_figure(question.drawn, problem.header, question.ways, upload.name)
        chart(figure, key="directions", height="var(--map-height)", base_map=base_map)
    with right:
        _values(question)
        with st.container(horizontal=True):
            st.button(
                "Use these directions", type="primary", on_click=action(_use, upload, question)
            )
            st.button("This column is no direction", on_click=action(_pass_over, upload, problem))


def _question(workspace: Workspace, upload: Upload, problem: DirectionsNeeded) -> _Question:
    question: _Question | None = workspace.extras.get("directions")
    if question is None or question.problem is not problem:
        as_drawn = upload.columns | {"one_way": ""}
        drawn = upload.read(columns=as_drawn, one_way_codes=None, keep=(problem.header,)).instance
        coded = [value for value in problem.counts if code_of(value)]
        ways = dict.fromkeys(coded[:_MOST_VALUES], 0)
        question = workspace.extras["directions"] = _Question(problem, drawn, ways)
    return question


def _values(question: _Question) -> None:
    counts = question.problem.counts
    for number, (value, way) in enumerate(question.ways.items()):
        synced(
            st.segmented_control,
            f"**{literal(value)}** &nbsp; :gray[{count_text(counts[value], 'line')}]",
            way,
            partial(question.ways.__setitem__, value),
            key=f"way-{number}",
            options=list(_WAYS),
            format_func=_WAYS.get,
            required=True,
        )
    if others := sum(count for value, count in counts.items() if value not in question.ways):
        are_empty = not any(code_of(value) for value in counts.keys() - question.ways.keys())
        kind = "with no value" if are_empty else "with any other value"
        st.caption(f"Lines {kind} are two-way: there are {others:,}.")


def _use(upload: Upload, question: _Question) -> None:
    sides = ([v for v, way in question.ways.items() if way == side] for side in (1, -1))
    upload.one_way_codes = ",".join("|".join(map(_spelled, values)) for values in sides)
    upload.columns = upload.columns | {"one_way": question.problem.header}
    upload.wants_reading = True


def _spelled(value: str) -> str:
    """A value as it can stand in a list of codes."""
    return code_of(value).replace(",", ".") if set(value) & set(',|"') else value


def _pass_over(upload: Upload, problem: DirectionsNeeded) -> None:
    upload.columns, upload.one_way_codes = upload.columns | {"one_way": problem.other}, None
    upload.wants_reading = True
