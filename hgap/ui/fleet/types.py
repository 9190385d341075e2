"""The table of vehicle types, which takes typing, a paste or a file."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from hgap.editing.vehicle_types import with_names_followed
from hgap.io.tables.fleet_rows import fleet_rows, with_fleet_rows
from hgap.io.tables.fleet_table import with_fleet_table
from hgap.model import InputError, Instance
from hgap.model.formatting import formats_of
from hgap.text.phrases import titled
from hgap.ui.actions import action
from hgap.ui.file_menu import file_menu
from hgap.ui.network.rows import edited_rows
from hgap.ui.page_state import state_of
from hgap.ui.text import refusal
from hgap.workspace.uploads import keep_upload
from hgap.workspace.workspace import Workspace

_Row = Mapping[str, Any]


@dataclass
class TypesDraft:
    """The table as typed. A row that is not yet right is in no instance, so it waits here."""

    subject: object
    given: Sequence[_Row]
    typed: Sequence[_Row]
    fault: str = ""
    key: str = field(default_factory=lambda: f"types-{secrets.token_hex(4)}")


def types_table(workspace: Workspace) -> None:
    import pandas as pd

    instance, columns = workspace.instance, _columns(workspace.instance)
    draft = state_of(workspace).types_draft
    if draft is None or draft.subject != _subject(workspace):
        rows = fleet_rows(instance)
        draft = state_of(workspace).types_draft = TypesDraft(_subject(workspace), rows, rows)
    if draft.key not in st.session_state:
        draft.given = draft.typed

    def changed() -> None:
        draft.typed, draft.fault = edited_rows(draft.given, st.session_state[draft.key]), ""
        try:
            now = workspace.instance
            workspace.edit(with_names_followed(now, with_fleet_rows(now, draft.typed)))
        except InputError as error:
            draft.fault = str(error)
        draft.subject = _subject(workspace)
        names = [str(row["type"]).strip() for row in draft.typed if row.get("type")]
        if not draft.fault and names != [
            vehicle.name for vehicle in workspace.instance.fleet.types
        ]:
            # A paste brought its headers, or landed in one cell, so the table is drawn afresh.
            state_of(workspace).types_draft = None

    def take(files: Mapping[str, bytes]) -> None:
        upload = keep_upload(files)
        try:
            with upload.folder:
                workspace.edit(with_fleet_table(workspace.instance, upload.path))
        except InputError as error:
            draft.fault = str(error)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**Vehicle types**  \n:small[Only where vehicles differ: a row for each type at each "
            "depot. Click the empty row and type, or paste from a spreadsheet and press Enter.]",
            width="stretch",
        )
        with st.container(width=180), file_menu("From a file", take) as drop:
            st.caption("A table with headers such as type, depot, count, capacity.", width=300)
            drop()
    # The message has a place even when there is none, or its coming would move the table.
    table, message = st.container(), st.container()
    if draft.fault:
        message.error(f"Not yet taken. {refusal(draft.fault)}", icon=":material/error:")
    table.data_editor(
        pd.DataFrame(draft.given, columns=list(columns), dtype="string"),
        key=draft.key,
        on_change=action(changed),
        column_config=columns,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
    )


def _subject(workspace: Workspace) -> object:
    """What the rows are spelled from."""
    instance = workspace.instance
    return workspace.view, instance.fleet.types, instance.timed, dict(instance.place_names)


def _columns(instance: Instance) -> dict[str, Any]:
    unit = instance.length_unit
    columns = {
        "type": ("Type", "Any name, such as van."),
        "depot": ("Depot", "Its name or its junction. With one depot, it may be left empty."),
        "count": ("Count", "The most routes. Empty is no limit."),
        "capacity": (
            titled("Capacity", formats_of(instance).stored_load_unit),
            "Empty is the sidebar's.",
        ),
        "shift": (
            titled("Shift", "h" if instance.timed else unit),
            "The longest route, such as 7:30 where speeds are set. Empty is the general one.",
        ),
        "fixed_cost": (
            titled("Fixed cost", "s" if instance.timed else unit),
            "Added for each route that it drives. It takes no time.",
        ),
        "end": ("Ends at", 'Another depot, a junction, or "anywhere". Empty is its own depot.'),
        "weight": ("Weight (t)", "Against streets' weight limits. Over 3.5 keeps lorry bans too."),
        "height": ("Height (m)", "Against low bridges."),
        "width": ("Width (m)", "Against narrow streets."),
    }
    return {
        name: st.column_config.TextColumn(label, help=meaning)
        for name, (label, meaning) in columns.items()
    }
