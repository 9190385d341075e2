"""Ask what the values of a one-way column mean, and show each answer as arrows on the map."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from hgap.io.attributes.direction_codes import Way, code_of
from hgap.io.attributes.directions import DirectionsNeeded
from hgap.model import InputError, Instance
from hgap.plotting.one_way import one_way_figure
from hgap.text.phrases import count_text
from hgap.ui.actions import action
from hgap.ui.chart import chart
from hgap.ui.page_state import state_of
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import base_map_switch, map_and_panel, synced
from hgap.workspace.uploads import Upload
from hgap.workspace.workspace import Workspace

_WAYS = {Way.BOTH: "Two-way", Way.ALONG: "As drawn", Way.AGAINST: "Reversed", Way.CLOSED: "Closed"}
_MOST_VALUES = 12


@dataclass
class OneWayQuestion:
    """The file with every line as it was drawn, and the answers so far."""

    problem: DirectionsNeeded
    drawn: Instance
    ways: dict[str, Way] = field(default_factory=dict)
    """The direction that was chosen for each value."""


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
            + (" Your earlier answers are filled in." if problem.answered else "")
        )
        base_map = question.drawn.geographic and base_map_switch(workspace)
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


def _question(workspace: Workspace, upload: Upload, problem: DirectionsNeeded) -> OneWayQuestion:
    question = state_of(workspace).one_way_question
    if question is None or question.problem is not problem:
        as_drawn = upload.columns | {"one_way": ""}
        drawn = upload.read(columns=as_drawn, one_way_codes=None, keep=(problem.header,)).instance
        suggested = problem.suggested
        coded = [value for value in problem.counts if code_of(value)]
        # Where not all fit the page, those come first that are new or may not be two-way.
        ranked = sorted(coded, key=lambda v: (not _is_new(problem, v), not suggested.get(v)))
        listed = set(ranked[:_MOST_VALUES])
        ways = {value: suggested.get(value, Way.BOTH) for value in coded if value in listed}
        question = state_of(workspace).one_way_question = OneWayQuestion(problem, drawn, ways)
    return question


def _is_new(problem: DirectionsNeeded, value: str) -> bool:
    return bool(problem.answered) and code_of(value) not in problem.answered


def _values(question: OneWayQuestion) -> None:
    counts = question.problem.counts
    for number, (value, way) in enumerate(question.ways.items()):
        new = " &nbsp; :orange-badge[New]" if _is_new(question.problem, value) else ""
        synced(
            st.segmented_control,
            f"**{literal(value)}** &nbsp; :gray[{count_text(counts[value], 'line')}]{new}",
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
        is_answered = question.problem.answered and not are_empty
        meaning = "keep your earlier answers, or else are" if is_answered else "are"
        st.caption(f"Lines {kind} {meaning} two-way: there are {others:,}.")


def _use(upload: Upload, question: OneWayQuestion) -> None:
    upload.one_way_codes = question.problem.codes_for(question.ways)
    upload.columns = upload.columns | {"one_way": question.problem.header}
    upload.wants_reading = True


def _pass_over(upload: Upload, problem: DirectionsNeeded) -> None:
    upload.columns, upload.one_way_codes = upload.columns | {"one_way": problem.other}, None
    upload.wants_reading = True
