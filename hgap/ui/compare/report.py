"""Choose a comparison's proposal and its question, and download the report."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hgap.experiments.comparison import Comparison
from hgap.io.quoting import safe_file_name
from hgap.reporting import Report, report_html, report_plans, report_workbook
from hgap.reporting.answer import answer
from hgap.reporting.report import LONGEST_QUESTION
from hgap.ui.compare import studies
from hgap.ui.compare.trucks import shown_curve
from hgap.ui.download import download_button
from hgap.ui.page_state import state_of
from hgap.ui.text import literal
from hgap.workspace.fleet_curves import curve_runs
from hgap.workspace.workspace import Workspace

_PROPOSAL, _QUESTION = "report-proposal", "report-question"
_FILES: tuple[tuple[str, str, Callable[[Report], bytes | str], str], ...] = (
    ("report", "report.html", report_html, "Open it in a browser, and print it."),
    ("workbook", "report.xlsx", report_workbook, "The same figures, as formulas."),
    ("plans", "plans.zip", report_plans, "The solution CSV that each figure comes from."),
)


def report_panel(workspace: Workspace, comparison: Comparison) -> None:
    """Keep it outside any fragment, as its downloads must be."""
    if not comparison.planned:
        return
    best, names = Report.of(comparison).chosen, [case.name for case in comparison.cases[1:]]
    ask = partial(studies.choice, workspace)
    with st.container(border=True, key="report"):
        st.markdown("**Report**  \n:small[For readers who have never seen HGAP.]")
        with st.container(horizontal=True):
            name = ""
            if best and names[1:]:
                options = {"options": names, "width": studies.FIELD_WIDTH}
                name = ask(
                    st.selectbox, "Proposal", best.name, _PROPOSAL, (best.name, names), **options
                )
            proposal = next((case for case in comparison.cases if case.name == name), None)
            shown = Report.of(comparison, proposal)
            options = {"placeholder": shown.question, "max_chars": LONGEST_QUESTION}
            ask(st.text_input, "Question", "", _QUESTION, workspace.network.id, **options)
        st.markdown(literal(answer(shown)))
        with st.container(horizontal=True):
            for noun, ending, write, about in _FILES:
                download_button(
                    f"Download {noun}",
                    partial(_written, write, workspace, comparison),
                    f"{safe_file_name(comparison.instance.name)}-{ending}",
                    key=f"report-{noun}",
                    icon=":material/download:",
                    help=about,
                )


def _written(
    write: Callable[[Report], bytes | str], workspace: Workspace, comparison: Comparison
) -> bytes | str:
    """With the choices as they are now, since one may come in the same request as the click."""
    choices, others = state_of(workspace).choices, comparison.cases[1:]
    name = choices[_PROPOSAL].value if others[1:] else ""
    proposal = next((case for case in others if case.name == name), None)
    curve, today = shown_curve(workspace), comparison.afresh.plan
    if curve and curve.instance != (today.instance if today else workspace.instance):
        curve = None
    sources = {size: f"Run {run.number}" for size, run in curve_runs(workspace).items()}
    return write(Report.of(comparison, proposal, choices[_QUESTION].value or "", curve, sources))
