"""Download buttons whose file is made on a click, from the page's state after that click.

`st.download_button` loses a click that crosses a rerun, as when a run ends or a field is left, and
other users' redraws can sweep its file away. A plain button's click is never lost, and the file
then travels with the page until the browser says that it has arrived.
"""

import base64
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import streamlit as st

from hgap.model import InputError
from hgap.ui.text import literal, refusal

_KEY = "hidden-downloads"
_saver = st.components.v2.component(
    "hgap_download", js=Path(__file__).with_name("download.js").read_text("utf-8")
)


@dataclass
class _Order:
    name: str
    make: Callable[[], bytes | str]
    token: str = field(default_factory=secrets.token_hex)

    @cached_property
    def parcel(self) -> dict[str, str]:
        made = self.make()
        content = base64.b64encode(made.encode() if isinstance(made, str) else made).decode()
        return {"token": self.token, "name": self.name, "content": content}


def download_button(
    label: str, make: Callable[[], bytes | str], file_name: str, **options: Any
) -> None:
    """A button that saves what `make` gives. Keep it outside any fragment."""
    st.button(label, on_click=lambda: _orders().append(_Order(file_name, make)), **options)


def deliver_downloads(are_slow: bool = False) -> None:
    """Make and send the files that were asked for. Every page calls this once."""
    orders = _orders()
    # What a file's maker shows of its progress must not move the rest of the page.
    progress = st.container(key="download-progress")
    for order in list(orders):
        if are_slow and "parcel" not in vars(order):
            notice = f"Making {literal(order.name)}. For a network this large, that takes a while."
            st.toast(notice, icon=":material/hourglass_top:", duration="long")
        try:
            with progress:
                _ = order.parcel
        except InputError as error:
            orders.remove(order)
            st.toast(refusal(error), icon=":material/error:")

    def arrived() -> None:
        tokens = st.session_state[_KEY].get("saved") or ()
        orders[:] = [order for order in orders if order.token not in tokens]

    _saver(key=_KEY, data={"files": [order.parcel for order in orders]}, on_saved_change=arrived)


def _orders() -> list[_Order]:
    return st.session_state.setdefault("download-orders", [])
