"""Choose a comparison's proposal and its question, and download the report."""

from collections.abc import Callable

import streamlit as st

from hgap.experiments.comparison import Comparison
from hgap.io.quoting import safe_file_name
from hgap.reporting import Report, report_html, report_plans, report_workbook
from hgap.reporting.answer import answer
from hgap.reporting.report import LONGEST_QUESTION
from hgap.ui.compare import studies
from hgap.ui.download import download_button
from hgap.ui.page_state import state_of
from hgap.ui.text import literal
from hgap.workspace.workspace import Workspace

_PROPOSAL, _QUESTION = "report-proposal", "report-question"


def report_panel(workspace: Workspace, comparison: Comparison) -> None:
    """Keep it outside any fragment, as its downloads must be."""
    if not comparison.planned:
        return
    first = Report.of(comparison).chosen
    cases = {case.name: case for case in comparison.cases[1:]}

    def report() -> Report:
        # What was typed may come in the same request as the click on a download.
        choices = state_of(workspace).choices
        chosen = cases.get(choices[_PROPOSAL].value) if len(cases) > 1 else None
        question = choices[_QUESTION].value if _QUESTION in choices else ""
        return Report.of(comparison, chosen, question or "")

    def download(
        label: str, write: Callable[[Report], bytes | str], ending: str, about: str
    ) -> None:
        name = f"{safe_file_name(comparison.instance.name)}-{ending}"
        options = {"key": f"download-{ending}", "icon": ":material/download:", "help": about}
        download_button(label, lambda: write(report()), name, **options)

    with st.container(border=True, key="report"):
        st.markdown("**The report**, for people who have never seen HGAP")
        with st.container(horizontal=True):
            if first and len(cases) > 1:
                scope = tuple(cases), first.name
                options = {"options": list(cases), "width": studies.FIELD_WIDTH}
                studies.choice(
                    workspace, st.selectbox, "Proposal", first.name, _PROPOSAL, scope, **options
                )
            options = {"placeholder": report().worded, "max_chars": LONGEST_QUESTION}
            studies.choice(
                workspace, st.text_input, "Question", "", _QUESTION, workspace.network.id, **options
            )
        st.caption(literal(answer(report())))
        with st.container(horizontal=True):
            download(
                "Download report", report_html, "report.html", "Open it in a browser, and print."
            )
            download(
                "Download workbook", report_workbook, "report.xlsx", "Its figures, as formulas."
            )
            download("Download plans", report_plans, "plans.zip", "The CSV behind each figure.")
