"""Each unloading site's own time and hours, typed or from a table."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from hgap.editing.typed_times import (
    service_time_as_typed,
    time_as_typed,
    typed_service_time,
    typed_time,
)
from hgap.io.tables.site_table import with_site_table
from hgap.model import Instance
from hgap.model.fleet.setting import Setting
from hgap.model.fleet.sites import Site
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title
from hgap.text.numerals import readings
from hgap.ui.file_menu import file_menu
from hgap.ui.fleet.job import change_setting
from hgap.ui.fleet.priorities import time_example
from hgap.ui.text import literal
from hgap.ui.widgets import field_row, synced, tell
from hgap.workspace.uploads import keep_upload
from hgap.workspace.workspace import Workspace

_MOST_AT_LENGTH = 2


def site_fields(workspace: Workspace, setting: Setting) -> None:
    instance = workspace.instance
    sites = instance.fleet.unload_at if instance.timed or instance.fleet.sites else ()
    if sites:
        is_long = len(sites) > _MOST_AT_LENGTH
        with st.container(
            height=220 if is_long else "content", border=False, gap="xsmall", key="site-rows"
        ):
            for place, junction in enumerate(sites):
                _site(workspace, place, junction, setting.explanation)
    with file_menu("Sites from a file", partial(_take_file, workspace), "site-file") as drop:
        st.caption(
            "A table with the headers site, unload_time, earliest and latest. Its sites take the "
            "place of these.",
            width=300,
        )
        drop()


def _row_of(instance: Instance, junction: str) -> Site:
    return next((row for row in instance.fleet.sites if row.site == junction), Site(junction))


def _site(workspace: Workspace, place: int, junction: str, about: str) -> None:
    instance = workspace.instance
    row, formats = _row_of(instance, junction), formats_of(instance)

    def field(name: str, label: str, shown: str, empty: str) -> None:
        change = partial(_change, workspace, junction, name)
        synced(st.text_input, label, shown, change, key=f"site-{place}-{name}", placeholder=empty)

    title = literal(place_title(instance, junction, formats.words.site.capitalize()))
    st.markdown(f":small[**{title}**]", help=f"{about} {time_example(instance)}.")
    taken = "0" if row.unload_time == 0 else service_time_as_typed(instance, row.unload_time)
    with field_row(f"site-{place}"):
        field("unload_time", "Takes", taken, "Usual")
        field("earliest", "Opens", time_as_typed(instance, row.earliest), "Any")
        field("latest", "Closes", time_as_typed(instance, row.latest), "Any")


def _change(workspace: Workspace, junction: str, name: str, text: str) -> None:
    """A bare number is minutes, as for all sites."""
    instance = workspace.instance
    if name != "unload_time":
        time = typed_time(instance, text)
    else:
        is_minutes = instance.timed and readings(text.strip())
        time = typed_service_time(instance, f"{text.strip()} min" if is_minutes else text)
    edited = _row_of(instance, junction)._replace(**{name: time})  # type: ignore[arg-type]
    rows = (edited if j == junction else _row_of(instance, j) for j in instance.fleet.unload_at)
    change_setting(workspace, "sites", tuple(row for row in rows if row != Site(row.site)))


def _take_file(workspace: Workspace, files: Mapping[str, bytes]) -> None:
    upload, before = keep_upload(files), workspace.instance
    with upload.folder:
        edited = with_site_table(before, upload.path)
    workspace.edit(edited)
    tell(*(note for note in edited.notes if note not in before.notes))
