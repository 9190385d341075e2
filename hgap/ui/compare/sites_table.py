"""The table of today's places and the candidates, with their names and costs."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import streamlit as st

from hgap.editing.candidates import place_rows, with_place_rows
from hgap.io.tables.site_costs import typed_cost
from hgap.model import Instance
from hgap.model.fleet.candidates import Candidate
from hgap.model.site_totals import candidate_title
from hgap.plotting.sites import Shading
from hgap.text.numbers import plain
from hgap.text.phrases import titled
from hgap.ui.actions import action
from hgap.ui.network.rows import edited_rows
from hgap.ui.widgets import tell
from hgap.workspace.workspace import Workspace

_DRAFT = "candidates-draft"
_MOST_IN_VIEW, _ROW_PIXELS = 9, 30


@dataclass
class _Draft:
    """The browser's table, which lasts through its own edits so that it keeps the focus."""

    subject: object
    rows: list[dict[str, Any]]
    key: str = field(default_factory=lambda: f"candidates-{secrets.token_hex(4)}")


def candidates_table(workspace: Workspace, shading: Shading) -> None:
    import pandas as pd

    instance, draft = workspace.instance, st.session_state.get(_DRAFT)
    if (
        draft is None
        or draft.subject != _subject(instance, shading)
        or draft.key not in st.session_state
    ):
        draft = st.session_state[_DRAFT] = _Draft(
            _subject(instance, shading), _rows(instance, shading)
        )
    if not draft.rows:
        return

    def changed() -> None:
        draft.subject, now, notes = None, workspace.instance, list[str]()
        rows = edited_rows(draft.rows, st.session_state[draft.key])
        workspace.edit(with_place_rows(now, [_taken(row, notes) for row in rows]))
        tell(*notes)
        # A converted cost and new numbers need a new table.
        if not notes and len(rows) == len(draft.rows):
            draft.subject = _subject(workspace.instance, shading)

    columns = _columns(instance)
    st.data_editor(
        pd.DataFrame(draft.rows, columns=list(columns)).astype(
            {name: "Int64" if name == "vehicles" else "string" for name in columns}
        ),
        key=draft.key,
        on_change=action(changed),
        column_config=columns,
        num_rows="delete",
        hide_index=True,
        placeholder="",
        row_height=_ROW_PIXELS,
        height=min(len(draft.rows), _MOST_IN_VIEW) * _ROW_PIXELS + 38,
    )


def _subject(instance: Instance, shading: Shading) -> object:
    return place_rows(instance), instance.open_places, shading


def _rows(instance: Instance, shading: Shading) -> list[dict[str, Any]]:
    rows = place_rows(instance)
    numbers, savings = count(1 - len(instance.open_places)), shading.at([row.site for row in rows])
    return [
        {
            "number": "" if row.site in instance.open_places else str(number),
            "name": (title := candidate_title(instance, row.site)),
            "cost": (
                cost := "" if row.cost_per_day is None else str(plain(round(row.cost_per_day, 2)))
            ),
            "vehicles": None if row.site in instance.open_places else row.vehicles,
            "saves": "today's" if row.site in instance.open_places else shading.text(saved),
            "shown": (row, title, cost),
        }
        for number, row, saved in zip(numbers, rows, savings, strict=False)
    ]


def _taken(cells: Mapping[str, Any], notes: list[str]) -> Candidate:
    """A cell that is as it was shown keeps what is stored."""
    row: Candidate
    row, title, shown_cost = cells["shown"]
    name, cost = (" ".join((cells[column] or "").split()) for column in ("name", "cost"))
    return row._replace(
        name=row.name if name == title else name,
        cost_per_day=row.cost_per_day if cost == shown_cost else typed_cost(cost, notes),
        vehicles=None if cells["vehicles"] is None else int(cells["vehicles"]),
    )


def _columns(instance: Instance) -> dict[str, Any]:
    text, fleet = st.column_config.TextColumn, instance.fleet
    columns = {
        "number": text("", width=28, disabled=True),
        "name": text("Name", width=118),
        "cost": text(
            titled("Cost a day", fleet.currency),
            width=104,
            alignment="right",
            help="What it costs a day, such as 200. You may also type 73,000 a year.",
        ),
        "vehicles": st.column_config.NumberColumn(
            "Vehicles",
            width=82,
            min_value=0,
            step=1,
            help="Of a new depot. Empty is as many as today's largest has.",
        ),
        "saves": text("Saves", width=60, alignment="right", disabled=True),
    }
    is_limited = fleet.vehicles or fleet.types or any(row.vehicles for row in fleet.candidates)
    if fleet.open_as == "site" or not (is_limited or not instance.depots):
        del columns["vehicles"]
    return columns
