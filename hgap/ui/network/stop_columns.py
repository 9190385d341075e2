"""Say which columns of a file of stops or points hold what, once its headers are known."""

import re
from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

from hgap.model import Instance
from hgap.model.stops import all_stops
from hgap.ui.actions import action
from hgap.ui.network.editor import Editor, StopsRead

_ROLES = {
    "demand": "Demand",
    "service_time": "Service time",
    "route": "Today's route",
    "days": "Days",
    "earliest": "Not before",
    "latest": "Done by",
}
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]\s*$")
_LOADS = "stop-column-loads"


def spare_headers(instance: Instance, *, listed: bool) -> list[str]:
    """The other columns of the points, or of the stops."""
    rows = (stop.attributes for _, stop in all_stops(instance) if stop.listed == listed)
    return list(dict.fromkeys(header for row in rows for header in row))


def column_form(editor: Editor, read_again: Callable[[StopsRead], None]) -> None:
    """Only until the next edit, which reading the file again would undo."""
    read = editor.stops_read
    if not read or not read.headers or read.after is not editor.workspace.history.present.instance:
        return
    with st.expander("Use more of its columns"), st.form("stop-columns", border=False):
        st.multiselect(
            "Further loads",
            read.headers,
            [header for role, header in read.columns.items() if role.startswith("demand:")],
            key=f"{_LOADS}-{read.key}",
            placeholder="Such as a volume",
        )
        for role, title in _ROLES.items():
            chosen = read.columns.get(role)
            st.selectbox(
                title,
                read.headers,
                read.headers.index(chosen) if chosen in read.headers else None,
                key=f"stop-column-{role}-{read.key}",
                placeholder="As it was read",
            )
        st.form_submit_button(
            "Read the file again", on_click=action(partial(_submit, read, read_again))
        )


def _submit(read: StopsRead, read_again: Callable[[StopsRead], None]) -> None:
    state = st.session_state
    chosen = {role: state[f"stop-column-{role}-{read.key}"] for role in _ROLES}
    read_again(read._replace(columns=chosen_columns(chosen, state[f"{_LOADS}-{read.key}"])))


def chosen_columns(roles: Mapping[str, str | None], loads: list[str]) -> dict[str, str]:
    """A further load is named for its header, without the unit: "Volume (m3)" gives "volume"."""
    columns = {role: header for role, header in roles.items() if header}
    for header in loads:
        role = f"demand:{_UNIT.sub('', header).casefold() or header}"
        columns[f"demand:{header}" if role in columns else role] = header
    return columns
