"""Bring in a user's own streets, from files or by place, and ask what a file does not say."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from hgap.io import geo
from hgap.io.columns import ColumnsNeeded
from hgap.io.samples import TEMPLATE
from hgap.model import InputError, Instance, Project
from hgap.model.editing import set_depots
from hgap.model.geometry import nearest_junction
from hgap.ui.download import download_button
from hgap.ui.text import literal, refusal
from hgap.ui.uploads import Upload, keep_upload
from hgap.ui.widgets import bound
from hgap.ui.workspace import Workspace

_ROLES = {
    "from": "the start junction",
    "to": "the end junction",
    "cost": "length or cost",
    "demand": "demand",
    "name": "the street's name",
    "required": "must be served (yes or no)",
    "one_way": "one-way",
}
_FORMATS = (
    "A street table (CSV or Excel), a GIS layer (GeoJSON, GeoPackage, or a shapefile, zipped or "
    "with all its parts), OpenStreetMap data (.osm, .osm.gz, .osm.pbf), GraphML, a benchmark file "
    "(.dat, .txt), or a saved project (.json)."
)
_log = logging.getLogger(__name__)


def uploader() -> None:
    """Where files are dropped."""
    st.file_uploader("Or upload your own", accept_multiple_files=True, key=_key(), help=_FORMATS)


def take_upload(workspace: Workspace) -> None:
    """Move new files out of the uploader, so that the next ones replace them. Call it first."""
    if files := st.session_state.get(_key()):
        st.session_state["uploads"] += 1
        workspace.extras.pop("upload", None)
        try:
            workspace.extras["upload"] = keep_upload({file.name: file.getvalue() for file in files})
        except InputError as error:
            st.error(refusal(error))
        # Streamlit would hold every file in memory until the tab is closed.
        context: Any = get_script_run_ctx()
        for file in files:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)


def read_upload(workspace: Workspace) -> None:
    """Read the last upload, if it is new or has new answers. A refusal loses nothing."""
    upload: Upload | None = workspace.extras.get("upload")
    if upload is None or not upload.wants_reading:
        return
    try:
        with st.spinner(f"Reading {literal(upload.name)}…"):
            project = _guarded(upload.read)
            if upload.view == workspace.view:
                workspace.edit(_with_choices_of(workspace.instance, project.instance))
                workspace.reset_view()
            elif project.plan or project.settings != Project(project.instance).settings:
                workspace.open(project)
            else:
                workspace.open(replace(project, settings=workspace.settings))
            spare = (name for street in project.instance.streets for name in street.attributes)
            upload.headers = tuple(dict.fromkeys([*upload.headers, *spare]))
            upload.problem, upload.view, upload.wants_reading = None, workspace.view, False
    except InputError as error:
        upload.problem, upload.wants_reading = error.with_traceback(None), False
        upload.asked_in = workspace.view
        upload.headers = getattr(error, "headers", upload.headers)
        upload.layers = getattr(error, "layers", upload.layers)


def upload_questions(workspace: Workspace) -> None:
    """Ask for what the reader needs, and offer its options."""
    upload: Upload | None = workspace.extras.get("upload")
    if upload is None or workspace.view not in (upload.view, upload.asked_in):
        return
    problem = upload.problem
    if isinstance(problem, ColumnsNeeded):
        st.info(f"**{literal(upload.name)}**: which column is which?")
    elif isinstance(problem, geo.LayerNeeded):
        st.info(f"**{literal(upload.name)}** has several parts. Which holds the streets?")
    elif problem:
        st.error(f"**{literal(upload.name)}** was not read. {refusal(problem)}")
    is_map = geo.is_geo(upload.path)
    if is_map or upload.is_table or upload.headers:
        asking = isinstance(problem, ColumnsNeeded | geo.LayerNeeded | geo.CrsNeeded)
        with st.container() if asking else st.expander("Import options"):
            _reading_options(upload, is_map)
            if is_map and upload.view == workspace.view:
                _tolerance(upload)
            _column_questions(upload)
            if upload.is_table and not asking:
                _junction_table(upload)


def other_sources(workspace: Workspace) -> None:
    """Streets fetched by place, and a table to fill in."""
    with st.container(horizontal=True, gap="small", key="sources"):
        with st.popover("Fetch a place", type="tertiary"), st.form("place", border=False):
            place = st.text_input(
                "A place's name, or a box as west, south, east, north",
                placeholder="Kallio, Helsinki",
                help="The server fetches the streets that a vehicle may drive from OpenStreetMap.",
            )
            if st.form_submit_button("Fetch streets") and place.strip():
                try:
                    with st.spinner("Fetching streets…"):
                        instance = _guarded(partial(fetch, place))
                        workspace.open(Project(instance, workspace.settings))
                except InputError as error:
                    st.error(refusal(error))
                else:
                    st.rerun()
        download_button(
            "CSV template",
            TEMPLATE.read_bytes,
            "streets.csv",
            type="tertiary",
            icon=":material/download:",
        )


def fetch(place: str) -> Instance:
    """Fetch the streets of a box, if the text is four numbers, or else of the place so named."""
    try:
        west, south, east, north = map(float, place.replace(",", " ").split())
    except ValueError:
        return geo.fetch_place(place.strip())
    return geo.fetch_box(west, south, east, north)


def _key() -> str:
    """An uploader can be emptied only by giving it a new key."""
    return f"upload-{st.session_state.setdefault('uploads', 0)}"


def _guarded(read: Callable[[], Any]) -> Any:
    """A reader's own fault must not take the user's page down with it."""
    try:
        return read()
    except InputError:
        raise
    except Exception as error:
        _log.exception("A network could not be read")
        raise InputError(
            f"Reading failed on a fault in HGAP ({type(error).__name__}). Try another format."
        ) from None


def _with_choices_of(before: Instance, after: Instance) -> Instance:
    """Carry depots and capacity over to a new reading, whose junction ids may differ."""
    if before.geographic and after.geographic:
        spots = [before.coordinates[d] for d in before.depots if d in before.coordinates]
        depots = [nearest_junction(after, spot) for spot in spots]
    else:
        depots = [depot for depot in before.depots if depot in after.junctions]
    return replace(set_depots(after, depots or after.depots), capacity=before.capacity)


def _answer(upload: Upload, name: str, value: Any) -> None:
    setattr(upload, name, value)
    upload.wants_reading = True


def _reading_options(upload: Upload, is_map: bool) -> None:
    if upload.layers:
        answer = partial(_answer, upload, "layer")
        label = "Layer" if is_map else "Sheet"
        bound(
            st.selectbox,
            label,
            upload.layer,
            answer,
            key="layer",
            options=upload.layers,
            index=None,
        )
    if not isinstance(upload.problem, geo.LayerNeeded | ColumnsNeeded):
        bound(
            st.text_input,
            "Coordinate system",
            upload.crs or "",
            lambda text: _answer(upload, "crs", text.strip() or None),
            key="crs",
            placeholder="Such as EPSG:27700",
            help="Needed only if the file does not say, or says wrongly. Your GIS shows this code "
            "in the layer's properties. Longitude and latitude are EPSG:4326.",
        )


def _tolerance(upload: Upload) -> None:
    bound(
        st.number_input,
        "Join gaps of up to (m)",
        upload.tolerance,
        partial(_answer, upload, "tolerance"),
        key="tolerance",
        min_value=0.0,
        step=0.5,
        format="%g",
        help="A line that ends this near to another is joined to it. Lines that only cross, as "
        "at a bridge, are never joined. A change reads the file afresh.",
    )


def _column_questions(upload: Upload) -> None:
    missing = upload.problem.missing if isinstance(upload.problem, ColumnsNeeded) else ()
    # Once the table is read, the user may also name the columns that it can do without.
    optional = ("demand", "name", "required", "one_way") if upload.headers and not missing else ()
    upload.roles = tuple(dict.fromkeys([*upload.roles, *missing]))

    def choose(role: str, header: str | None) -> None:
        chosen = upload.columns | {role: header or ""}
        _answer(upload, "columns", {role: header for role, header in chosen.items() if header})

    for role in dict.fromkeys([*upload.roles, *optional]):
        bound(
            st.selectbox,
            f"Column for {_ROLES.get(role, f'the junction {role}')}",
            upload.columns.get(role),
            partial(choose, role),
            key=f"column-{role}",
            options=list(dict.fromkeys([*upload.headers, *upload.columns.values()])),
            index=None,
            placeholder="Choose a column" if role in missing else "As guessed",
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
        on_change=changed,
        help="A second table, with the columns id, x and y, or id, lon and lat.",
    )
