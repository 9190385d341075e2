"""The tables of vehicle types and of their rates, which take typing, a paste or a file."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from hgap.editing.fleet import Converted
from hgap.editing.opening import with_every_type, with_types_housed
from hgap.editing.vehicle_types import with_names_followed
from hgap.io.tables.fleet_rows import (
    Row,
    column_units,
    fleet_rows,
    load_headers,
    with_fleet_rows,
    with_types_of,
)
from hgap.io.tables.fleet_table import with_fleet_table
from hgap.model import InputError, Instance
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.fleet.vehicle_type import Rates, Speeds
from hgap.model.formatting import formats_of
from hgap.plotting.labels import capacity_unit, job_text
from hgap.text.phrases import titled
from hgap.ui.actions import action
from hgap.ui.file_menu import file_menu
from hgap.ui.fleet.rules import can_matter, rate_title
from hgap.ui.network.rows import edited_rows
from hgap.ui.page_state import state_of
from hgap.ui.text import refusal
from hgap.ui.widgets import take
from hgap.workspace.uploads import keep_upload
from hgap.workspace.workspace import Workspace


@dataclass
class TypesDraft:
    """The table as typed. A row that is not yet right is in no instance, so it waits here."""

    subject: object
    given: Sequence[Row]
    typed: Sequence[Row]
    error: str = ""
    key: str = field(default_factory=lambda: f"types-{secrets.token_hex(4)}")


def types_table(workspace: Workspace) -> None:
    """All about the types but their rates."""
    columns = _vehicle_columns(workspace.instance)
    draft = _draft(workspace, list(columns))

    def take_file(files: Mapping[str, bytes]) -> None:
        upload, now = keep_upload(files), with_every_type(workspace.instance)
        try:
            with upload.folder:
                read, notes = with_types_of(now, with_fleet_table(now, upload.path))
            take(workspace, Converted(with_types_housed(with_names_followed(now, read)), notes))
        except InputError as error:
            draft.error = str(error)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**Vehicle types**  \n:small[Only where vehicles differ: a row for each type at each "
            "depot. Click the empty row and type, or paste from a spreadsheet and press Enter.]",
            width="stretch",
        )
        with st.container(width=180), file_menu("From a file", take_file) as drop:
            st.caption("A table with headers such as type, depot, count, capacity.", width=300)
            drop()
    _table(workspace, draft, columns, "dynamic")


def rates_table(workspace: Workspace) -> None:
    """The rates in which a type differs from the fleet."""
    instance = workspace.instance
    columns = {
        name: st.column_config.TextColumn(name.title(), disabled=True) for name in ("type", "depot")
    }
    for setting in (setting for setting in SETTINGS if setting.name in Rates._fields):
        is_given = any(getattr(vehicle, setting.name) for vehicle in instance.fleet.types)
        if is_given or can_matter(setting, instance):
            title = rate_title(setting, instance)
            columns[setting.name] = st.column_config.TextColumn(title, help=setting.explanation)
    st.markdown("**Rates by vehicle type**  \n:small[An empty cell has the rate for all vehicles.]")
    _table(workspace, _draft(workspace, list(columns)), columns, "fixed")


def _draft(workspace: Workspace, columns: list[str]) -> TypesDraft:
    state = state_of(workspace)
    if state.types_draft is None or state.types_draft.subject != _subject(workspace, columns):
        rows = fleet_rows(with_every_type(workspace.instance))
        state.types_draft = TypesDraft(_subject(workspace, columns), rows, rows)
    return state.types_draft


def _table(workspace: Workspace, draft: TypesDraft, columns: dict[str, Any], rows: Any) -> None:
    import pandas as pd

    if draft.key not in st.session_state:
        draft.given = draft.typed

    def changed() -> None:
        draft.typed, draft.error = edited_rows(draft.given, st.session_state[draft.key]), ""
        before = with_every_type(workspace.instance)
        try:
            edited = with_fleet_rows(before, draft.typed, list(columns))
            followed = with_names_followed(before, edited.instance)
            take(workspace, edited._replace(instance=with_types_housed(followed)))
        except InputError as error:
            draft.error = str(error)
        draft.subject, now = _subject(workspace, list(columns)), with_every_type(workspace.instance)
        names = [str(row["type"]).strip() for row in draft.typed if row.get("type")]
        # A paste may have brought its headers or landed in one cell, and speeds change the units.
        is_pasted = not draft.error and names != [vehicle.name for vehicle in now.fleet.types]
        if is_pasted or formats_of(before) != formats_of(now):
            state_of(workspace).types_draft = None

    # The message has a place even when there is none, or its coming would move the table.
    table, message = st.container(), st.container()
    if draft.error:
        message.error(f"Not yet taken. {refusal(draft.error)}", icon=":material/error:")
    table.data_editor(
        pd.DataFrame(draft.given, columns=list(columns), dtype="string"),
        key=draft.key,
        on_change=action(changed),
        column_config=columns,
        num_rows=rows,
        hide_index=True,
        placeholder="",
    )


def _subject(workspace: Workspace, columns: list[str]) -> object:
    """What the rows are made from."""
    instance = with_every_type(workspace.instance)
    names = dict(instance.place_names)
    return workspace.view, instance.fleet.types, column_units(instance), names, columns


def _offers_departures(instance: Instance) -> bool:
    """Where a vehicle stands, and from when, matters once there are times.

    A first type must not bring them, since new columns would remake the table in mid-row.
    """
    return instance.timed or any(t.start or t.has_own_departure for t in instance.fleet.types)


def _departure_columns(instance: Instance) -> dict[str, tuple[str, str]]:
    when = "such as 07:30 or 90 min" if instance.start is not None else "such as 90 min"
    when = when if instance.timed else "in the streets' own unit, until there is a speed"
    is_spread = formats_of(instance).words.is_spread
    held = "has spread since it was last full" if is_spread else "holds as it sets off"
    return {
        "start": (
            "Starts at",
            "A junction, a place's name, a crossing or @latitude,longitude. Empty is its depot.",
        ),
        "available": ("Available from", f"When it sets off, {when}. Its shift runs from then."),
        "load": ("Spread so far" if is_spread else "Load at start", f"What it {held}."),
        **{
            header: (f"Load of {name}", f"The {name} that it {held}.")
            for header, name in zip(
                load_headers(instance, "load"), instance.load_names, strict=True
            )
        },
    }


def _vehicle_columns(instance: Instance) -> dict[str, Any]:
    units = {name: unit.symbol for name, unit in column_units(instance).items()}
    units["capacity"] = units["load"] = capacity_unit(instance).symbol
    columns = {
        "type": ("Type", "Any name, such as van."),
        "depot": ("Depot", "Its name or its junction. With one depot, it may be left empty."),
        "count": ("Count", "The most routes. Empty is no limit."),
        "capacity": ("Capacity", "Empty is the sidebar's."),
        **{
            header: (f"Capacity for {name}", "Empty is the general one.")
            for header, name in zip(load_headers(instance), instance.load_names, strict=True)
        },
        "drive_speed": ("Driving", "Its driving speed. Empty is the general one."),
        "serve_speed": (
            job_text(instance, "Serving"),
            job_text(instance, "Empty is the general serving speed, or else its driving speed."),
        ),
        "shift": (
            "Shift",
            "The longest route, such as 7:30 with speeds. Empty is the general one.",
        ),
        "fixed_cost": (
            "Fixed cost",
            "Added to what is minimised for each of its routes, so that it is used less. It is no "
            "part of any distance, time or money. What a day costs goes under Money.",
        ),
        "end": ("Ends at", 'Another depot, a junction, or "anywhere". Empty is its own depot.'),
        "weight": ("Weight", "Against streets' weight limits. Over 3.5 t keeps lorry bans too."),
        "height": ("Height", "Against low bridges."),
        "width": ("Width", "Against narrow streets."),
        **(_departure_columns(instance) if _offers_departures(instance) else {}),
    }
    has_speeds = instance.timed or any(t.drive_speed or t.serve_speed for t in instance.fleet.types)
    return {
        name: st.column_config.TextColumn(
            titled(label, units.get(name, "")), help=meaning, pinned=name == "type"
        )
        for name, (label, meaning) in columns.items()
        if has_speeds or name not in Speeds._fields
    }
