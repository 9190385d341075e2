"""The last what-if of an earlier release, which a store may still hold."""

import streamlit as st

from hgap.experiments.scenarios import scenario_of
from hgap.model import Instance
from hgap.model.formatting import formats_of
from hgap.model.scenario import LONGEST_NAME
from hgap.plotting.measures import cost_measure
from hgap.text.phrases import count_text
from hgap.ui.actions import action
from hgap.ui.compare import tables
from hgap.ui.text import literal
from hgap.workspace.contents import KeptStudy
from hgap.workspace.scenarios import add_new
from hgap.workspace.workspace import Workspace

_NAME = "what-if"


def earlier_what_if(workspace: Workspace) -> None:
    study = workspace.contents.studies.get(_NAME)
    if study is None or not _belongs(study, workspace):
        return
    instance, table = study.instance.value, _table(study)
    title = f"Your earlier what-if, on {literal(instance.name or 'this network')}"
    with st.expander(title, expanded=workspace.network.compared is None):
        if table:
            tables.show(table)
        with st.container(horizontal=True):
            if study.trials[1:] and (study.network or instance == workspace.instance):
                st.button("Make scenarios of it", on_click=action(_take, workspace, study))
            tables.download("Download table", table, f"{instance.name} what-if")
            st.button("Delete it", on_click=action(_forget, workspace))


def _belongs(study: KeptStudy, workspace: Workspace) -> bool:
    """A release stored no network with it. If none has its name, it shows with all."""
    if study.network:
        return study.network == workspace.network.id
    name = study.instance.value.name
    named = [network for network in workspace.contents.networks if network.name == name]
    return not named or workspace.network in named


def _table(study: KeptStudy) -> tables.Table:
    today, first = study.instance.value, study.outcomes[0]
    cost, span = cost_measure(today), formats_of(today).duration_unit
    return [
        {"Case": label, "Seed": settings.seed}
        | tables.cells(cost.unit, {cost.title: outcome.cost})
        | {"Change (%)": _change(first.cost if first else None, outcome.cost)}
        | tables.cells(span, {"Longest route": outcome.longest})
        | {"Routes": outcome.routes, "Note": outcome.error or _skipping(today, kept.value)}
        for (label, kept, settings), outcome in zip(study.trials, study.outcomes, strict=True)
        if outcome
    ]


def _change(before: float | None, after: float | None) -> float | None:
    return round(100 * (after / before - 1), 1) if before and after is not None else None


def _skipping(today: Instance, changed: Instance) -> str:
    lost = len(changed.skipped) - len(today.skipped)
    return f"It leaves out {count_text(lost, 'street')} that no depot can reach." if lost else ""


def _take(workspace: Workspace, study: KeptStudy) -> None:
    today = study.instance.value
    changed = {label: kept.value for label, kept, _ in study.trials if kept.value != today}
    made = [scenario_of(label[:LONGEST_NAME], today, one) for label, one in changed.items()]
    add_new(workspace, made)


def _forget(workspace: Workspace) -> None:
    with workspace.changing() as contents:
        contents.studies.pop(_NAME, None)
