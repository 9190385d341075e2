"""Word a comparison's question, and download the report."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from hgap.experiments.comparison import Case, Comparison
from hgap.io.quoting import safe_file_name
from hgap.model.fleet_curve import FleetCurve
from hgap.reporting import Report, report_html, report_plans, report_workbook
from hgap.reporting.report import LONGEST_QUESTION
from hgap.ui.compare import studies
from hgap.ui.compare.trucks import shown_curve
from hgap.ui.download import download_button
from hgap.ui.page_state import state_of
from hgap.workspace.fleet_curves import curve_runs
from hgap.workspace.workspace import Workspace

Proposal = Callable[[], Case | None]
_QUESTION = "report-question"
_FILES: tuple[tuple[str, str, Callable[[Report], bytes | str], str], ...] = (
    ("report", "report.html", report_html, "Open it in a browser, and print it."),
    ("workbook", "report.xlsx", report_workbook, "The same figures, as formulas."),
    ("plans", "plans.zip", report_plans, "The solution CSV that each figure comes from."),
)


def report_menu(
    workspace: Workspace, comparison: Comparison, proposal: Proposal, is_stale: bool
) -> None:
    """Keep it outside any fragment, as its downloads must be."""
    shown = Report.of(comparison, proposal())
    kind: Any = "secondary" if is_stale else "primary"
    with st.popover("Report", icon=":material/description:", type=kind), st.container(width=560):
        if is_stale:
            st.warning(
                "It would have the last figures, which are out of date. Press **Run** first."
            )
        st.caption("A page to print, for readers who have never seen HGAP.")
        options = {"placeholder": shown.question, "max_chars": LONGEST_QUESTION}
        scope = workspace.network.id
        studies.choice(workspace, st.text_input, "Question", "", _QUESTION, scope, **options)
        if shown_curve(workspace) and not _curve(workspace, comparison):
            st.caption("The curve under **Trucks** is left out: it is for other work or rules.")
        with st.container(horizontal=True):
            for noun, ending, write, about in _FILES:
                download_button(
                    f"Download {noun}",
                    partial(_written, write, workspace, comparison, proposal),
                    f"{safe_file_name(comparison.instance.name)}-{ending}",
                    key=f"report-{noun}",
                    icon=":material/download:",
                    help=about,
                )


def _curve(workspace: Workspace, comparison: Comparison) -> FleetCurve | None:
    """That of the Trucks tab, if it is for the same work and rules as today."""
    curve, today = shown_curve(workspace), comparison.afresh.plan
    instance = today.instance if today else workspace.instance
    return curve if curve and curve.instance == instance else None


def _written(
    write: Callable[[Report], bytes | str],
    workspace: Workspace,
    comparison: Comparison,
    proposal: Proposal,
) -> bytes | str:
    """With the choices as they are now, since one may come in the same request as the click."""
    question = state_of(workspace).choices[_QUESTION].value or ""
    curve = _curve(workspace, comparison)
    sources = {size: f"Run {run.number}" for size, run in curve_runs(workspace).items()}
    return write(Report.of(comparison, proposal(), question, curve, sources))
