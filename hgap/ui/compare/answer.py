"""A comparison on the page: the saving, the luck, the cases side by side, and their maps."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from html import escape

import streamlit as st

from hgap.experiments.comparison import Case, Comparison
from hgap.model import Instance
from hgap.plotting.canvas import HEADROOM, Figure
from hgap.reporting import Report
from hgap.reporting import answer as wording
from hgap.text.phrases import either
from hgap.ui.actions import action
from hgap.ui.chart import chart
from hgap.ui.compare import studies
from hgap.ui.compare.report import report_menu
from hgap.ui.compare.runs import open_run
from hgap.ui.html_table import html_row, html_table
from hgap.ui.page_state import Choice, state_of
from hgap.ui.plan.looks import colouring, overview
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import tab_row
from hgap.workspace.comparisons import comparison_of
from hgap.workspace.workspace import Workspace

_MINUS = "\N{MINUS SIGN}"
_MAYBE = "?"
_CASE = "case"


def answer(
    workspace: Workspace, tools: AbstractContextManager[object], is_final: bool, is_stale: bool
) -> bool:
    """False if there is none yet. The report's menu goes among the `tools`."""
    comparison = shown_comparison(workspace)
    failed = [case for case in comparison.cases if case.error] if comparison else []
    if comparison and comparison.planned:
        case = _verdict(workspace, comparison)
    for error in dict.fromkeys(one.error for one in failed):
        names = either([one.name for one in failed if one.error == error], "and")
        st.warning(f"**{literal(names)}: no plan.** {refusal(error)}")
    if not (comparison and comparison.planned):
        return bool(failed)
    _table(workspace, comparison)
    if missing := _missing(comparison.instance, comparison.year.runs):
        st.caption(missing)
    if is_final:
        with tools:
            report_menu(workspace, comparison, lambda: _chosen(workspace, comparison), is_stale)
        shown = [one for one in (comparison.today, case) if one and one.plan]
        maps = _maps(workspace, shown)
        for side, (one, column) in enumerate(zip(shown, st.columns(2), strict=False)):
            with column:
                _plan(workspace, one, maps[side], side)
    return True


def shown_comparison(workspace: Workspace) -> Comparison | None:
    """It is kept, and with it its plans, which the store would otherwise read at each click."""
    state, network = state_of(workspace), workspace.network
    scope = workspace.edition, network.compared, len(workspace.runs)
    if state.comparison is None or state.comparison.scope != scope:
        state.comparison = Choice(scope, comparison_of(workspace))
    comparison: Comparison | None = state.comparison.value
    return comparison


def _verdict(workspace: Workspace, comparison: Comparison) -> Case | None:
    """Say what one case saves, and give that case."""
    if (best := comparison.proposal) is None:
        return None
    cases = {case.name: case for case in comparison.planned if case is not comparison.today}
    with st.container(horizontal=True, vertical_alignment="center", key="verdict"):
        options = {"options": list(cases), "label_visibility": "collapsed", "width": 240}
        scope = tuple(cases), best.name
        name = studies.choice(workspace, st.selectbox, "Case", best.name, _CASE, scope, **options)
        report = Report.of(comparison, case := cases[name])
        st.markdown(f"**{literal(wording.answer(report))}**", width="stretch")
    parts = (f"{step.title}: {step.amount} {step.about}." for step in wording.steps(report)[:2])
    said = [
        " ".join((*parts, wording.break_even(report))).strip(),
        " ".join((wording.spread(report), *comparison.caveats(case))),
    ]
    st.caption("  \n".join(literal(line) for line in said if line))
    return case


def _chosen(workspace: Workspace, comparison: Comparison) -> Case | None:
    """As it is now, since a choice may come in the same request as a click."""
    choice = state_of(workspace).choices.get(_CASE)
    return next((one for one in comparison.planned if choice and one.name == choice.value), None)


def _table(workspace: Workspace, comparison: Comparison) -> None:
    cases, yearly, place = comparison.planned, False, st.container()
    with st.container(horizontal=True, vertical_alignment="center", key="periods"):
        if comparison.yearly_measures:
            periods = [comparison.period(True).capitalize(), comparison.period().capitalize()]
            yearly = tab_row(workspace, "period", periods) == periods[0]
        rows = list(_rows(comparison, yearly))
        if any(f"{_MAYBE}</small>" in row for row in rows):
            st.caption(f"{_MAYBE} could be the luck of the search.", width="stretch")
    headers = [comparison.period(yearly).capitalize(), *(case.name for case in cases)]
    place.html(html_table(headers, rows, "hgap-cases"))


def _rows(comparison: Comparison, yearly: bool) -> Iterator[str]:
    """A year's table also has the figures that do not add up, such as the vehicles."""
    for measure in comparison.measures:
        key = measure.field
        cells = (
            _cell(comparison, case, key, yearly and comparison.is_yearly(key))
            for case in comparison.planned
        )
        kind = "sum" if key == comparison.headline.field else ""
        yield html_row(escape(measure.title), cells, kind)


def _cell(comparison: Comparison, case: Case, key: str, yearly: bool) -> str:
    text = escape(comparison.text(key, comparison.figure(case, key, yearly=yearly)))
    found = comparison.difference(case, key, yearly=yearly)
    if not (found and found.amount and found.share) or key == "undone":
        return text
    is_count = key in ("routes", "vehicles")
    change = f"{found.amount:+,.0f}" if is_count else f"{found.share:+.1%}"
    doubt = _MAYBE if found.is_clear is False else ""
    return f"{text} <small>{change.replace('-', _MINUS)}{doubt}</small>"


def _missing(instance: Instance, runs: float | None) -> str:
    known = {"hours": instance.timed, "money": instance.has_rates}
    known |= {"fuel": instance.has_fuel, "CO₂": instance.has_co2}
    lacking = [name for name, is_known in known.items() if not is_known]
    lacking = lacking if instance.length_unit else [name for name in lacking if name == "money"]
    said = [f"For {either(lacking, 'and')}, open **Rates** above."] if lacking else []
    noun = "Weeks" if instance.fleet.week else "Runs"
    return " ".join(said + ([] if runs else [f"For a year's figures, give the **{noun} a year**."]))


def _maps(workspace: Workspace, cases: Sequence[Case]) -> list[Figure]:
    """They show one area, so that they can be compared by eye."""
    colours = colouring(workspace)
    maps = [overview(case.plan, workspace.view, colours) for case in cases if case.plan]
    for axis, room in (("xaxis", 0), ("yaxis", HEADROOM)):
        ends = [end for one in maps for end in one["layout"][axis]["range"]]
        area = {"range": [min(ends), max(ends) + room * (max(ends) - min(ends))]}
        for one in maps:
            one["layout"] = one["layout"] | {axis: one["layout"][axis] | area}
    return maps


def _plan(workspace: Workspace, case: Case, figure: Figure, side: int) -> None:
    run = next(run for run in workspace.runs if f"Run {run.number}" == case.source)
    st.markdown(f"**{literal(case.name)}** · :small[{case.source}]")
    chart(figure, key=f"case-map-{side}", height=420)
    st.button(
        "Open on the Plan page", key=f"open-{side}", on_click=action(open_run, workspace, run)
    )
    if said := [*case.changes, *case.notes]:
        st.caption(" ".join(map(refusal, said)))
