"""Two plans in a planner's terms: their figures, and the work that changes route."""

from collections.abc import Callable
from functools import partial
from html import escape

import streamlit as st

from hgap.editing.comparing import change_text, figures
from hgap.model import Plan
from hgap.plotting.changes import changes_figure
from hgap.plotting.labels import distance_text, exact_duration_text, number
from hgap.ui.chart import chart
from hgap.ui.html_table import html_row, html_table
from hgap.ui.text import literal


def figures_table(titles: list[str], plans: list[Plan]) -> str:
    """HTML with a column for each plan. Two that measure alike get one for the change."""
    own = [figures(plan)._asdict() for plan in plans]
    is_pair = len(plans) == 2 and len({plan.instance.length_unit for plan in plans}) == 1
    rows = []
    for field, title in {
        "distance": "Distance driven",
        "served": "Of which served",
        "time": "Time",
        "vehicles": "Vehicles",
        "longest_distance": "Longest route",
        "longest_time": "Longest route, in time",
    }.items():
        values = [one[field] for one in own]
        if any(value is not None for value in values):
            pairs = zip(plans, values, strict=True)
            cells = ["" if value is None else _speller(field, plan)(value) for plan, value in pairs]
            if is_pair:
                cells.append("" if None in values else _change(_speller(field, plans[1]), *values))
            rows.append(html_row(title, map(escape, cells)))
    return html_table(["", *titles, *["Change"] * is_pair], rows, "hgap-pair")


def what_moved(before: Plan, after: Plan, view: str) -> None:
    """Worked out once for a pair of plans."""
    known = st.session_state.get("what-moved")
    if known is None or known[0] != view:
        known = view, change_text(before, after), changes_figure(before, after, view)
        st.session_state["what-moved"] = known
    st.markdown(f"**What moved.** {literal(known[1])}")
    chart(known[2], key="compare-moved", height=460)


def _speller(field: str, plan: Plan) -> Callable[[float], str]:
    if field == "vehicles":
        return number
    return exact_duration_text if field.endswith("time") else partial(distance_text, plan.instance)


def _change(spell: Callable[[float], str], old: float, new: float) -> str:
    if spell(old) == spell(new):
        return "same"
    share = f" ({new / old - 1:+z.1%})" if old else ""
    return f"{'+' if new > old else '-'}{spell(abs(new - old))}{share}".replace(
        "-", "\N{MINUS SIGN}"
    )
