"""A button that opens a place to drop files."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import streamlit as st

from hgap.ui.actions import action
from hgap.ui.internals import release_uploads


@contextmanager
def file_menu(
    title: str, take: Callable[[Mapping[str, bytes]], None], name: str = "choice-file"
) -> Iterator[Callable[[], object]]:
    """A menu that hands files to `take`. It gives what draws the place where they are dropped.

    Two menus on one page need a `name` each.
    """
    key = f"{name}-{st.session_state.setdefault('choice-files', 0)}"

    def receive() -> None:
        files = st.session_state.get(key) or ()
        if files:
            action(take)({file.name: file.getvalue() for file in files})
        # An uploader can be emptied only by giving it a new key, and holds its files until told.
        st.session_state["choice-files"] += 1
        release_uploads(files)

    # The new key also shuts the menu, which would hide the report.
    with (
        st.container(key=f"menu-{key}"),
        st.popover(title, icon=":material/upload:", width="stretch", key=f"open-{key}"),
    ):
        yield lambda: st.file_uploader(
            "File",
            accept_multiple_files=True,
            key=key,
            on_change=receive,
            label_visibility="collapsed",
            width=300,
        )
