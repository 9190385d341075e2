"""For those who study the search itself: the parameter sweep, and how fast runs improved."""

import streamlit as st

from hgap.plotting.comparison import curves_figure
from hgap.text.phrases import either
from hgap.ui.chart import chart
from hgap.ui.compare import studies
from hgap.ui.compare.runs import run_title
from hgap.ui.compare.sweep import sweep
from hgap.workspace.contents import SavedRun
from hgap.workspace.runs import as_shown
from hgap.workspace.workspace import Workspace

MOST_CURVES = 8


def research(workspace: Workspace) -> None:
    st.markdown("**Parameter sweep**")
    with st.container():
        sweep(workspace)
    if workspace.runs:
        st.markdown("**How fast each run improved**")
        _curves(workspace, {run.number: run for run in reversed(workspace.runs)})


def _curves(workspace: Workspace, known: dict[int, SavedRun]) -> None:
    searched = [run for run in known.values() if run.figures.seconds]
    numbers = studies.choice(
        workspace,
        st.multiselect,
        "Runs to overlay",
        [run.number for run in searched if _comparable(run, searched[0])][:3],
        "compare-overlay",
        scope=tuple(known),
        options=list(known),
        format_func=lambda number: run_title(workspace, known[number]),
        max_selections=MOST_CURVES,
        select_all=False,
        label_visibility="collapsed",
        placeholder="Pick the runs to overlay",
    )
    chosen = [known[number] for number in sorted(numbers)]
    if len({run.figures.formats(False).cost_unit for run in chosen}) > 1:
        st.warning("These runs measure cost in different units. Pick runs of one kind.")
    elif chosen:
        histories = {f"Run {run.number}": run.result.history for run in chosen}
        if bare := [title for title, history in histories.items() if not history]:
            st.caption(f"No curve was kept for {either(bare, 'and')}.")
        histories = {title: history for title, history in histories.items() if history}
        chart(
            curves_figure(as_shown(workspace, chosen[0]).instance, histories),
            key="compare-curves",
            height=320,
        )


def _comparable(run: SavedRun, other: SavedRun) -> bool:
    one, two = run.figures, other.figures
    return one.undone == two.undone and (one.network, one.formats(False).cost_unit) == (
        two.network,
        two.formats(False).cost_unit,
    )
