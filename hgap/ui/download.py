"""A download button whose file is made only on a click, and is still there when it is fetched."""

import itertools
import logging
import mimetypes
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import streamlit as st
from streamlit import runtime

_HELD = 16
_clicks = itertools.count()
# A held file belongs to no session, on purpose, and Streamlit would warn of that at each download.
_holding = ContextVar("holding", default=False)
logging.getLogger("streamlit.runtime.scriptrunner_utils.script_run_context").addFilter(
    lambda _: not _holding.get()
)


def download_button(
    label: str, make: Callable[[], bytes | str], file_name: str, **options: Any
) -> None:
    """Like `st.download_button`, with no rerun. Keep it outside a polling fragment."""
    mime = mimetypes.guess_type(file_name)[0] or "application/octet-stream"

    def make_and_hold() -> bytes:
        # Streamlit drops a file made on a click after two redraws of anyone's page, which on a
        # busy server is before the browser has fetched it. So the last few are held here.
        made = make()
        data = made.encode() if isinstance(made, str) else made
        slot = f"download-{next(_clicks) % _HELD}"
        files = runtime.get_instance().media_file_mgr
        token = _holding.set(True)
        files.add(data, mime, slot, file_name, is_for_static_download=True)
        _holding.reset(token)
        return data

    st.download_button(label, make_and_hold, file_name, mime, on_click="ignore", **options)
