"""Today's routes, read from a column of the street file, as the plan to measure others against."""

import streamlit as st

from hgap.editing.changes import column_values, set_each, streets_by_attribute
from hgap.io.tables.cells import NO_VALUE
from hgap.model import InputError, Instance
from hgap.solver.baseline import MEANING
from hgap.ui.actions import action, go_to
from hgap.ui.compare import studies
from hgap.ui.plan.solving import DAYS_MEANING, start_baseline, start_day_baseline
from hgap.ui.widgets import tab_row
from hgap.workspace.workspace import Workspace

_PINS = "The routes that streets are pinned to"
_MOST_ROUTES = 500


def today(workspace: Workspace) -> None:
    instance = workspace.instance
    st.markdown(
        "**What would we save?** If your file says which route serves each street today, choose "
        "that column. Its plan opens on the Plan page. Then Solve, and compare the two under Runs."
    )
    kinds = ["Routes", *["Days"] * bool(instance.fleet.week)]
    is_of_days = len(kinds) > 1 and tab_row(workspace.extras, "today-kind", kinds) == "Days"
    st.caption(DAYS_MEANING if is_of_days else MEANING)
    groups = streets_by_attribute(instance)
    columns = [name for name, values in groups.items() if 1 < len(values) <= _MOST_ROUTES]
    words = ("day",) if is_of_days else ("route", "round", "beat", "tour")
    columns.sort(key=lambda column: not any(word in column.casefold() for word in words))
    columns = [_PINS] * bool(instance.pins and not is_of_days) + columns
    if not columns:
        st.info("This network's file has no column that could name routes.")
        return

    def start() -> None:
        if not workspace.instance.depots:
            raise InputError("Set the depots first.")
        chosen = workspace.extras["today-column"][1]
        now = workspace.instance
        if is_of_days:
            start_day_baseline(workspace, with_days_from(now, chosen))
        else:
            start_baseline(workspace, now if chosen == _PINS else with_routes_from(now, chosen))
        go_to("Plan")

    with st.container(horizontal=True, vertical_alignment="bottom"):
        studies.choice(
            workspace,
            st.selectbox,
            f"Column of today's {'days' if is_of_days else 'routes'}",
            columns[0],
            "today-column",
            scope=(workspace.view, tuple(columns)),
            options=columns,
            format_func=lambda c: c if c == _PINS else f"{c} · {len(groups[c]):,} values",
            width=360,
        )
        st.button("Make the baseline", type="primary", on_click=action(start))


def with_routes_from(instance: Instance, column: str) -> Instance:
    """Pin each street to the route that a column names. Those with no value are free."""
    return set_each(instance, "route", column_values(instance, column, _named))


def with_days_from(instance: Instance, column: str) -> Instance:
    """Hold each street to the days that a column names. Those with no value are free."""
    days = column_values(instance, column, _named)
    dated = set_each(instance, "days", {index: text for index, text in days.items() if text})
    _ = dated.patterns  # It refuses days that cannot be read.
    return dated


def _named(cell: str) -> str:
    name = " ".join(cell.split())
    return "" if name.casefold() in NO_VALUE else name
