"""Tell from a page's socket whether the server has answered the user's last action.

The page shows a run only once the server reports it, which a busy machine may take seconds to do.
"""

import time

from playwright.sync_api import Page, WebSocket
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

_UNANSWERED_SECONDS = 20
"""The server passes over a request for a fragment that is gone."""


class _Exchange:
    def __init__(self, socket: WebSocket) -> None:
        self._socket, self._asked_at, self._is_running = socket, 0.0, False
        self._is_for_page = False
        socket.on("framesent", self._sent)
        socket.on("framereceived", self._received)

    @property
    def is_open(self) -> bool:
        is_due = self._asked_at and time.monotonic() < self._asked_at + _UNANSWERED_SECONDS
        return bool(is_due or self._is_running) and not self._socket.is_closed()

    def _sent(self, frame: bytes | str) -> None:
        assert isinstance(frame, bytes)
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
            self._asked_at = time.monotonic()
            self._is_for_page = not message.rerun_script.fragment_id

    def _received(self, frame: bytes | str) -> None:
        assert isinstance(frame, bytes)
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session") and self._asked_at:
            self._asked_at, self._is_running = 0.0, True
        elif message.HasField("script_finished"):
            ending = message.script_finished
            # A polling tick that was already on its way is no answer to a request for the page.
            is_tick = self._is_for_page and ending == ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
            self._is_running &= is_tick or ending == ForwardMsg.FINISHED_EARLY_FOR_RERUN


_exchanges = dict[Page, _Exchange]()


def listen(page: Page) -> None:
    """Call this before the page loads."""

    def forget(_: Page) -> None:
        _exchanges.pop(page, None)

    page.on("websocket", lambda socket: _exchanges.update({page: _Exchange(socket)}))
    page.on("close", forget)


def is_awaiting(page: Page) -> bool:
    return page in _exchanges and _exchanges[page].is_open
