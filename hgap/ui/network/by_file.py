"""Selecting streets by an uploaded area, list or stops, and adding points."""

import secrets
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import streamlit as st

from hgap.editing import changes
from hgap.editing.fleet import with_meaning_kept
from hgap.io.selection.areas import streets_within
from hgap.io.selection.asked import Asked
from hgap.io.selection.conditions import parse_conditions
from hgap.io.selection.listed import listed_streets
from hgap.io.selection.points import with_points
from hgap.io.selection.report import Found
from hgap.io.selection.stops import streets_with_stops
from hgap.model import InputError, Instance
from hgap.ui.file_menu import file_menu
from hgap.ui.network.editor import Editor, StopsRead
from hgap.ui.network.stop_columns import column_form, spare_headers
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import synced
from hgap.workspace.uploads import keep_upload

KINDS = {
    "Area": "A GIS layer of polygons. It selects the streets whose middle lies inside.",
    "List": "A table or a text of street names, with cross streets, house numbers or neither, or a "
    "layer of lines. It selects those streets, and gives them its other columns.",
    "Stops": "A table or a layer of addresses or bins. Only the streets nearest to them are then "
    "served, with their demands.",
    "Points": "A table or a layer of places to visit, such as containers. Each has a junction (at) "
    "or a position, and may have a demand, a service time, hours and days.",
}
_MOST_AT_LENGTH = 4
_FINDERS: dict[str, Callable[[Instance, Path, str | None, Asked], Found]] = {
    "Area": streets_within,
    "List": listed_streets,
    "Stops": streets_with_stops,
    "Points": with_points,
}
_ROWS, _COLUMNS = "choice-rows", "choice-columns"


def file_picker(editor: Editor) -> None:
    """Where an area, a list, stops or points are dropped."""
    with file_menu("By an area, a list or stops", partial(take_file, editor)) as uploader:
        synced(
            st.radio,
            "The file holds",
            editor.file_kind,
            lambda kind: setattr(editor, "file_kind", kind),
            key="choice-kind",
            options=list(KINDS),
            horizontal=True,
            label_visibility="collapsed",
        )
        st.caption(KINDS[editor.file_kind], width=300)
        is_set = bool(editor.file_crs or any(map(st.session_state.get, (_ROWS, _COLUMNS))))
        with st.expander("Reading options", expanded=is_set, width=300):
            _reading_options(editor)
        uploader()
        if editor.file_kind == "Points":
            st.button("Or add one on the map", type="tertiary", on_click=_add_point, args=(editor,))


def _add_point(editor: Editor) -> None:
    editor.use("Stops")
    editor.placing = "add"


def _reading_options(editor: Editor) -> None:
    st.text_input(
        "Only the rows where",
        key=_ROWS,
        placeholder="stream=refuse",
        help="A column of the file and its values. Put ; between several conditions.",
    )
    st.text_input(
        "Which column is which",
        key=_COLUMNS,
        placeholder="demand=litres",
        help="A role, such as demand, demand:volume, service_time, route, days, address, lat or "
        "lon, and its header. Put ; between several.",
    )
    if editor.instance.geographic:
        synced(
            st.text_input,
            "Coordinate system, if the file names none",
            editor.file_crs,
            lambda crs: setattr(editor, "file_crs", crs),
            key="choice-crs",
            placeholder="EPSG:27700",
        )


def take_file(editor: Editor, files: Mapping[str, bytes]) -> None:
    """Select by a file. What it changes in the streets is one step to undo."""
    kind, before, editor.stops_read = editor.file_kind, editor.instance, None
    if _take(editor, kind, files, before, {}) and kind in ("Stops", "Points"):
        headers = spare_headers(editor.instance, listed=kind == "Points")
        after, key = editor.workspace.history.present.instance, secrets.token_hex(4)
        editor.stops_read = StopsRead(kind, files, before, after, headers, {}, key)
        if editor.mode == "Replace":
            editor.use("Stops")


def read_again(editor: Editor, read: StopsRead) -> None:
    """Read the last stops or points with other columns, onto the network as it was before them."""
    if _take(editor, read.kind, read.files, read.before, read.columns):
        editor.stops_read = read._replace(after=editor.workspace.history.present.instance)


def _take(
    editor: Editor, kind: str, files: Mapping[str, bytes], onto: Instance, roles: Mapping[str, str]
) -> bool:
    try:
        found = _read(editor, kind, files, onto, roles)
    except InputError as error:
        editor.tell(next(iter(files)), [str(error)], is_refusal=True)
        return False
    edited, notes = found.instance, found.notes
    if kind == "Stops":
        edited = changes.set_required(edited, found.streets)
    if edited != editor.instance:
        edited, said = with_meaning_kept(onto, edited)
        editor.workspace.edit(edited)
        notes = [*said, *notes]
    # A glow along every street that is served would only hide the new stops.
    if kind in ("Area", "List") or (kind == "Stops" and editor.mode != "Replace"):
        editor.pick(found.streets)
    editor.tell(next(iter(files)), notes)
    return True


def _read(
    editor: Editor, kind: str, files: Mapping[str, bytes], onto: Instance, roles: Mapping[str, str]
) -> Found:
    if len(files) > 1 and not any(name.lower().endswith(".shp") for name in files):
        raise InputError("Upload one file at a time, or all the parts of one shapefile.")
    rows, columns = (
        [part for part in st.session_state.get(key, "").split(";") if part.strip()]
        for key in (_ROWS, _COLUMNS)
    )
    chosen = {one.column.casefold(): one.values for one in parse_conditions(columns)}
    asked = Asked({**chosen, **roles}, parse_conditions(rows))
    upload, streets_file = keep_upload(files), editor.workspace.network.upload
    crs = editor.file_crs.strip() or (streets_file.crs if streets_file else None)
    with upload.folder:
        found = _FINDERS[kind](onto, upload.path, crs, asked)
    asked.require_taken()
    return found._replace(notes=[n.removeprefix(f"{upload.path.name}: ") for n in found.notes])


def report_panel(editor: Editor) -> None:
    """What the last file matched and missed, unless that step has been undone."""
    report, history = editor.report, editor.workspace.history
    if not report or not report.lines:
        return
    if not any(one.instance is report.after for one in (history.present, *history.past)):
        return
    with st.container(border=True, gap="xsmall", key="report"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f"**{literal(report.name)}**", width="stretch")
            st.button("Dismiss", type="tertiary", on_click=lambda: setattr(editor, "report", None))
        if report.is_refusal:
            st.error(refusal(report.lines[0]))
        else:
            height = 220 if len(report.lines) > _MOST_AT_LENGTH else None
            with st.container(height=height or "content", border=False):
                st.caption("\n".join(f"- {refusal(line)}" for line in report.lines))
        column_form(editor, partial(read_again, editor))
