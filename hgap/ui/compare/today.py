"""Today's routes, read from a column of the street file, as the plan to measure others against."""

from dataclasses import replace

import streamlit as st

from hgap.editing.changes import streets_by_attribute
from hgap.io.tables.cells import NO_VALUE
from hgap.model import InputError, Instance
from hgap.solver.baseline import MEANING
from hgap.ui.actions import action, go_to
from hgap.ui.compare import studies
from hgap.ui.plan.search import start_baseline
from hgap.workspace.workspace import Workspace

_PINS = "The routes that streets are pinned to"
_MOST_ROUTES = 500


def today(workspace: Workspace) -> None:
    instance = workspace.instance
    st.markdown(
        "**What would we save?** If your file says which route serves each street today, choose "
        "that column. Its plan opens on the Plan page. Then Solve, and compare the two under Runs."
    )
    st.caption(MEANING)
    groups = streets_by_attribute(instance)
    columns = [name for name, values in groups.items() if 1 < len(values) <= _MOST_ROUTES]
    columns = [_PINS] * bool(instance.pins) + sorted(columns, key=_is_no_route)
    if not columns:
        st.info("This network's file has no column that could name routes.")
        return

    def start() -> None:
        if not workspace.instance.depots:
            raise InputError("Set the depots first.")
        chosen = workspace.extras["today-column"][1]
        now = workspace.instance
        start_baseline(workspace, now if chosen == _PINS else with_routes_from(now, chosen))
        go_to("Plan")

    with st.container(horizontal=True, vertical_alignment="bottom"):
        studies.choice(
            workspace,
            st.selectbox,
            "Column of today's routes",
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
    streets = list(instance.streets)
    for value, indexes in streets_by_attribute(instance)[column].items():
        name = " ".join(value.split())
        for index in indexes:
            streets[index] = replace(
                streets[index], route="" if name.casefold() in NO_VALUE else name
            )
    return replace(instance, streets=tuple(streets))


def _is_no_route(column: str) -> bool:
    return not any(word in column.casefold() for word in ("route", "round", "beat", "tour"))
