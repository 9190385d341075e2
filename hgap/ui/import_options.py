"""Ask what an uploaded file does not say, and offer other ways to read it."""

import re
from functools import partial
from typing import Any

import streamlit as st

from hgap.io import maps
from hgap.io.attributes.allowances import allowances
from hgap.io.attributes.columns import ColumnsNeeded, load_unit
from hgap.io.attributes.directions import DirectionsNeeded
from hgap.model import Instance
from hgap.model.formatting import formats_of
from hgap.model.loads import demand_is_cost
from hgap.text.formats import ShownUnit
from hgap.ui.actions import action
from hgap.ui.importing import ALLOW_FIELD, ALLOW_LABEL, ON_FOOT, current_upload, forget_upload
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import synced
from hgap.workspace.uploads import Upload
from hgap.workspace.workspace import Workspace

_ROLES = {
    "from": "Column of start junctions",
    "to": "Column of end junctions",
    "cost": "Column of lengths or costs",
    "demand": "Column of demands",
    "name": "Column of street names",
    "required": "Column that says what to serve",
    "one_way": "Column of one-way rules",
    "class": "Column of road classes",
    "priority": "Column of priorities",
    "passes": "Column of passes, such as the lanes",
    "earliest": "Column of earliest times",
    "latest": "Column of latest times",
    "service_time": "Column of service times",
    "speed": "Column of speeds",
    "only": "Column of vehicle types allowed",
    "visits": "Column of visits a week",
    "days": "Column of days to serve on",
    "value": "Column of values, for best effort",
    "route": "Column of routes to pin streets to",
    "maxheight": "Column of height limits",
    "maxweight": "Column of weight limits",
    "maxwidth": "Column of width limits",
}
_NO_COLUMN = " "
"""The choice that switches a role off. No header is a space."""


def upload_questions(workspace: Workspace) -> None:
    """Ask for what the reader needs, and offer its options."""
    upload = current_upload(workspace)
    if upload is None:
        return
    problem = upload.problem
    # The message has a place even when there is none, or its coming would shut the options.
    with st.container(key="reading"):
        _message(workspace, upload)
    is_map = maps.is_geo(upload.path)
    if is_map or upload.is_table or upload.headers:
        asking = isinstance(problem, ColumnsNeeded | maps.LayerNeeded | maps.CrsNeeded)
        with st.container() if asking else st.expander("Import options"):
            _reading_options(upload, is_map)
            if is_map and upload.updates:
                _tolerance(upload, formats_of(workspace.instance).height_unit)
            _column_questions(upload, _roles(upload, workspace.instance))
            if not asking:
                _travel(upload)
            if upload.is_table and not asking:
                _junction_table(upload)


def _message(workspace: Workspace, upload: Upload) -> None:
    problem = upload.problem
    if isinstance(problem, ColumnsNeeded):
        st.info(f"**{literal(upload.name)}**: which column is which?")
        if _is_like_a_log(upload):
            st.caption("If it is a GPS log, upload it on the Track page, beside the map.")
    elif isinstance(problem, maps.LayerNeeded):
        st.info(f"**{literal(upload.name)}** has several parts. Which holds the streets?")
    elif isinstance(problem, DirectionsNeeded):
        st.info(f"**{literal(upload.name)}**: which way does traffic run?")
    elif problem:
        st.error(f"**{literal(upload.name)}** was not read. {refusal(problem)}")
    else:
        _offer_demand(upload, workspace.instance)
    if upload is not workspace.network.upload:
        st.button("Forget this file", on_click=action(forget_upload, workspace))


def _is_like_a_log(upload: Upload) -> bool:
    headers = " ".join(upload.headers).casefold()
    return all(word in headers for word in ("lat", "lon", "time"))


def _answer(upload: Upload, name: str, value: Any) -> None:
    setattr(upload, name, value)
    upload.wants_reading = True


def _offer_demand(upload: Upload, instance: Instance) -> None:
    """With no demand, a capacity typed in kg would be taken for a length."""
    if not demand_is_cost(instance) or instance.load_unit:
        return
    loads = (h for h in upload.headers if load_unit(h) and not re.search("(?i)limit|max", h))
    if header := next(loads, None):
        st.button(
            f"Use {literal(header)} as the demand",
            on_click=action(_answer, upload, "columns", upload.columns | {"demand": header}),
            key="offer-demand",
            icon=":material/lightbulb:",
            width="stretch",
        )


def _reading_options(upload: Upload, is_map: bool) -> None:
    if upload.layers:
        answer = partial(_answer, upload, "layer")
        label = "Layer" if is_map else "Sheet"
        synced(
            st.selectbox,
            label,
            upload.layer,
            answer,
            key="layer",
            options=upload.layers,
            index=None,
        )
    if not isinstance(upload.problem, maps.LayerNeeded | ColumnsNeeded):
        synced(
            st.text_input,
            "Coordinate system",
            upload.crs or "",
            lambda text: _answer(upload, "crs", text.strip() or None),
            key="crs",
            placeholder="Such as EPSG:27700",
            help="Needed only if the file does not say, or says wrongly. Your GIS shows this code "
            "in the layer's properties. Longitude and latitude are EPSG:4326.",
        )


def _travel(upload: Upload) -> None:
    synced(
        st.text_input,
        "One-way codes",
        upload.one_way_codes or "",
        lambda text: _answer(upload, "one_way_codes", text.strip() or None),
        key="one-way-codes",
        placeholder="Automatic, or such as FT,TF",
        help="The values that mean one-way as the line was drawn, one-way against it, closed and "
        "two-way, as in FT,TF,N,B. Without the fourth, all other values are two-way.",
    )
    synced(
        st.checkbox,
        "On foot",
        upload.on_foot,
        partial(_answer, upload, "on_foot"),
        key="on-foot",
        help=ON_FOOT,
    )
    if upload.allow or ("highway" in upload.headers and not upload.on_foot):
        synced(
            st.multiselect,
            ALLOW_LABEL,
            list(upload.allow),
            lambda words: _answer(upload, "allow", allowances(words)),
            key="allow",
            **ALLOW_FIELD,
        )


def _tolerance(upload: Upload, unit: ShownUnit) -> None:
    synced(
        st.number_input,
        f"Join gaps of up to ({unit.symbol})",
        unit.number(upload.tolerance),
        lambda number: _answer(upload, "tolerance", unit.stored(number, upload.tolerance)),
        key="tolerance",
        min_value=0.0,
        step=0.5,
        format="%g",
        help="A line that ends this near to another is joined to it. Lines that only cross, as "
        "at a bridge, are never joined. A change reads the file afresh.",
    )


def _roles(upload: Upload, instance: Instance) -> dict[str, str]:
    """The label of each role on offer. Kerbs and further loads come only where they can matter."""
    roles = dict(_ROLES)
    for side in ("left", "right"):
        if instance.fleet.job == "collect" or f"demand_{side}" in upload.columns:
            roles[f"demand_{side}"] = f"Column of demands on the {side} kerb"
    return roles | {f"demand:{name}": f"Column of {literal(name)}" for name in instance.load_names}


def _column_questions(upload: Upload, labels: dict[str, str]) -> None:
    missing = upload.problem.missing if isinstance(upload.problem, ColumnsNeeded) else ()
    # Once the table is read, the user may also name the columns that it can do without.
    optional = [role for role in labels if role not in ("from", "to")]
    if missing or not upload.headers:
        optional = []
    upload.roles = tuple(dict.fromkeys([*upload.roles, *missing]))

    def choose(role: str, header: str | None) -> None:
        others = {other: name for other, name in upload.columns.items() if other != role}
        _answer(upload, "columns", others | ({role: header.strip()} if header else {}))
        if role == "one_way":
            upload.one_way_codes = None

    headers = dict.fromkeys([*upload.headers, *upload.columns.values()])
    for role in dict.fromkeys([*upload.roles, *optional]):
        synced(
            st.selectbox,
            labels.get(role, f"Column of the junctions' {role}"),
            (upload.columns[role] or _NO_COLUMN) if role in upload.columns else None,
            partial(choose, role),
            key=f"column-{role}",
            options=[*filter(None, headers), *([] if role in upload.roles else [_NO_COLUMN])],
            format_func=lambda header: header.strip() or "(none)",
            index=None,
            placeholder="Choose a column" if role in missing else "Automatic: see the notes",
        )


def _junction_table(upload: Upload) -> None:
    key = f"junctions-{upload.folder.name.replace('_', '-')[-8:]}"

    def changed() -> None:
        upload.junctions, upload.wants_reading = None, True
        if file := st.session_state[key]:
            upload.add_junctions(file.name, file.getvalue())

    st.file_uploader(
        "Junction coordinates",
        key=key,
        on_change=action(changed),
        help="A second table, with the columns id, x and y, or id, lon and lat.",
    )
