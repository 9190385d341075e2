"""The last what-if of an earlier release, which a store may still hold."""

import streamlit as st

from hgap.experiments.scenarios import scenario_of
from hgap.model.formatting import formats_of
from hgap.model.scenario import LONGEST_NAME
from hgap.plotting.measures import cost_measure
from hgap.ui.actions import action
from hgap.ui.compare import tables
from hgap.ui.text import literal
from hgap.workspace.contents import KeptStudy
from hgap.workspace.scenarios import add_scenario
from hgap.workspace.workspace import Workspace

_NAME = "what-if"


def earlier_what_if(workspace: Workspace) -> None:
    study = workspace.contents.studies.get(_NAME)
    if study is None or study.network not in ("", workspace.network.id):
        return
    instance = study.instance.value
    cost, span = cost_measure(instance), formats_of(instance).duration_unit
    table = [
        {"Case": label, "Seed": settings.seed}
        | tables.cells(cost.unit, {cost.title: outcome.cost})
        | tables.cells(span, {"Longest route": outcome.longest})
        | {"Routes": outcome.routes, "Note": outcome.error}
        for (label, _, settings), outcome in zip(study.trials, study.outcomes, strict=True)
        if outcome
    ]
    with st.expander(f"Your earlier what-if, on {literal(instance.name or 'this network')}"):
        if table:
            tables.show(table)
        with st.container(horizontal=True):
            if study.network or instance == workspace.instance:
                st.button("Make scenarios of it", on_click=action(_take, workspace, study))
            tables.download("Download table", table, f"{instance.name} what-if")
            st.button("Delete it", on_click=action(_forget, workspace))


def _take(workspace: Workspace, study: KeptStudy) -> None:
    today = study.instance.value
    changed = {label: kept.value for label, kept, _ in study.trials if kept.value != today}
    with workspace.changing():
        for label, instance in changed.items():
            add_scenario(workspace, scenario_of(label[:LONGEST_NAME], today, instance))


def _forget(workspace: Workspace) -> None:
    with workspace.changing() as contents:
        contents.studies.pop(_NAME, None)
