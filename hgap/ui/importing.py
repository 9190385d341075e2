"""Bring in a user's own streets, from files or by place."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hgap.editing.carrying import carry_over
from hgap.io import maps
from hgap.io.attributes.allowances import ALLOWANCES, allowances
from hgap.io.options import AS_IT_IS, ReadOptions
from hgap.io.reading import is_project
from hgap.io.samples import TEMPLATE
from hgap.model import InputError, Instance, Project, Settings
from hgap.text.phrases import count_text
from hgap.ui.actions import action
from hgap.ui.ages import ago_text
from hgap.ui.download import download_button
from hgap.ui.internals import release_uploads
from hgap.ui.page_state import PlaceMatch, state_of
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import tell
from hgap.workspace.contents import Network
from hgap.workspace.uploads import Upload, keep_upload
from hgap.workspace.workspace import Workspace

_FORMATS = (
    "A street table (CSV, Excel or ODS), a GIS layer (GeoJSON, GeoPackage, KML, KMZ, GPX, "
    "TopoJSON, Esri JSON, a zipped geodatabase, or a shapefile, zipped or with all its parts), "
    "OpenStreetMap data (.osm, .osm.pbf, Overpass JSON), GraphML, a benchmark file (.dat, .txt), "
    "or a saved project (.json). It may be packed as .zip, .gz or .bz2."
)
ON_FOOT = "Footways count, one-way rules and turn bans do not, and motorways are closed."
ALLOW_FIELD: dict[str, Any] = {
    "options": list(ALLOWANCES),
    "format_func": lambda word: ALLOWANCES[word].capitalize(),
    "placeholder": "Only where a car may go",
    "select_all": False,
    "help": "What a service vehicle may use on an OpenStreetMap map, though a car may not. It "
    "enters only for work there, and never for a short cut.",
}
ALLOW_LABEL = "Vehicles may also use"
_log = logging.getLogger(__name__)


def uploader() -> None:
    """Where files are dropped."""
    st.file_uploader("Or upload your own", accept_multiple_files=True, key=_key(), help=_FORMATS)


def take_upload(workspace: Workspace) -> None:
    """Move new files out of the uploader, so that the next ones replace them. Call it first."""
    if files := st.session_state.get(_key()):
        try:
            receive(workspace, {file.name: file.getvalue() for file in files})
        except InputError as error:
            st.error(refusal(error))
        st.session_state["uploads"] += 1
        release_uploads(files)


def receive(workspace: Workspace, files: Mapping[str, bytes]) -> None:
    """Keep uploaded files for reading. One with the name of a network's file raises a question."""
    upload = keep_upload(files)
    is_plainly_new = is_project(upload.path) or not _namesakes(workspace, upload)
    state_of(workspace).namesake = upload
    if is_plainly_new:
        _accept(workspace, upload, None)


def _namesakes(workspace: Workspace, upload: Upload) -> list[Network]:
    """The networks that came from a file of the same name, the last one used first."""
    networks = reversed(workspace.contents.networks)
    return [one for one in networks if one.upload and one.upload.name == upload.name]


def _accept(workspace: Workspace, upload: Upload, updated: Network | None) -> None:
    """Have it read, as a new version of a network or else as a new network."""
    if state_of(workspace).namesake is not upload:
        raise InputError("Another tab has dealt with that file, so nothing was done.")
    state_of(workspace).namesake = None
    if updated and updated.upload:
        upload.follow(updated.upload)
        if updated is not workspace.network:
            workspace.turn_to(updated)
    upload.asked_in = workspace.view
    state_of(workspace).upload = upload


def _ask_about_namesake(workspace: Workspace, upload: Upload) -> None:
    """Only the user knows whether `streets.csv` is a correction, or another town's streets."""
    st.info(f"You have uploaded a **{literal(upload.name)}** before. What is this one?")
    for network in _namesakes(workspace, upload):
        facts = f"{count_text(network.streets, 'street')}, changed {ago_text(network.changed)}"
        st.button(
            f"A new version of **{literal(network.name)}**  \n:small[{facts}]",
            key=f"update-{network.id}",
            on_click=action(_accept, workspace, upload, network),
            help="Replaces its streets, and keeps your depots, rules and edits. Undo goes back.",
            width="stretch",
        )
    beside = action(_accept, workspace, upload, None)
    st.button("Another network", key="open-beside", on_click=beside, width="stretch")
    forget = partial(setattr, state_of(workspace), "namesake", None)
    st.button("Cancel the upload", type="tertiary", on_click=forget, width="stretch")


def current_upload(workspace: Workspace) -> Upload | None:
    """A new file that is not yet read, or else the file of the network on show."""
    waiting = state_of(workspace).upload or workspace.contents.waiting
    return waiting if waiting and waiting.asked_in == workspace.view else workspace.network.upload


def read_upload(workspace: Workspace) -> None:
    """Read the upload, if it is new or has new answers. A refusal loses nothing."""
    if namesake := state_of(workspace).namesake:
        _ask_about_namesake(workspace, namesake)
    upload = current_upload(workspace)
    if upload is None or not upload.wants_reading:
        return
    with st.spinner(f"Reading {literal(upload.name)}…"), upload.reading:
        if not upload.wants_reading:
            return
        # A file is stored only once its reading has ended, so none can bring the server down twice.
        try:
            project = _guarded(upload.read)
            with workspace.changing() as contents:
                _show(workspace, upload, project)
                contents.waiting = None
        except InputError as error:
            with workspace.changing() as contents:
                upload.problem, upload.is_read = error.with_traceback(None), False
                upload.headers = getattr(error, "headers", upload.headers)
                upload.layers = getattr(error, "layers", upload.layers)
                contents.waiting = None if upload is workspace.network.upload else upload
        upload.wants_reading = False
        state_of(workspace).upload = None


def forget_upload(workspace: Workspace) -> None:
    """Drop the file that waits for an answer."""
    with workspace.changing() as contents:
        contents.waiting = None


def _show(workspace: Workspace, upload: Upload, project: Project) -> None:
    fresh = project.instance
    if upload.updates and (read := workspace.history.present.reading):
        carried = carry_over(read.value, workspace.instance, fresh)
        workspace.edit(carried, fresh)
        tell(*carried.notes[len(fresh.notes) :])
        workspace.network.upload = upload
        workspace.reset_view()
    elif project.plan or project.settings != Settings():
        workspace.open(project, upload=upload)
    else:
        workspace.open(replace(project, settings=workspace.next_settings), upload=upload)
    spare = (name for street in fresh.streets for name in street.attributes)
    upload.headers = tuple(dict.fromkeys([*upload.headers, *spare]))
    upload.problem, upload.updates, upload.is_read = None, True, True


def other_sources(workspace: Workspace) -> None:
    """Streets fetched by place, and a table to fill in."""
    with st.container(horizontal=True, gap="small", key="sources"):
        with st.popover("Fetch a place", type="tertiary"), st.form("place", border=False):
            st.text_input(
                "A place's name, or a box as west, south, east, north",
                key="place-name",
                placeholder="Kallio, Helsinki",
                help="The server fetches the streets that a vehicle may drive from OpenStreetMap.",
            )
            st.checkbox("On foot", key="place-on-foot", help=ON_FOOT)
            st.multiselect(ALLOW_LABEL, key="place-allow", **ALLOW_FIELD)
            st.form_submit_button("Fetch streets", on_click=_order_place)
        download_button(
            "CSV template",
            TEMPLATE.read_bytes,
            "streets.csv",
            type="tertiary",
            icon=":material/download:",
        )
    # Many places share a name, and the wrong one must not be planned unawares.
    match = state_of(workspace).place_match
    if match and match.view == workspace.view:
        st.info(refusal(match.note), icon=":material/location_on:")


def _order_place() -> None:
    state = st.session_state
    options = ReadOptions(on_foot=state["place-on-foot"], allow=allowances(state["place-allow"]))
    state["place-order"] = [state["place-name"].strip(), options]


def fetch_place(workspace: Workspace) -> None:
    """Fetch the place that was asked for. A run that is cut short leaves that to the next."""
    order = st.session_state.get("place-order", [])
    place, options = order or ("", AS_IT_IS)
    if not place:
        return
    try:
        with st.spinner("Fetching streets…"):
            instance = _guarded(partial(fetch, place, options))
            order.clear()
            workspace.open(Project(instance, workspace.next_settings))
            if not _box(place):
                state_of(workspace).place_match = PlaceMatch(workspace.view, instance.notes[0])
    except InputError as error:
        st.error(refusal(error))
        order.clear()


def fetch(place: str, options: ReadOptions = AS_IT_IS) -> Instance:
    """Fetch the streets of a box, if the text is four numbers, or else of the place so named."""
    box = _box(place)
    return maps.fetch_box(*box, options) if box else maps.fetch_place(place.strip(), options)


def _box(place: str) -> tuple[float, float, float, float] | None:
    try:
        west, south, east, north = map(float, place.replace(",", " ").split())
    except ValueError:
        return None
    return west, south, east, north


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
