"""One request at a time to a server, with a pause after each, across threads and commands."""

import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import filelock

from hgap.io.maps import cache

_locks: dict[str, threading.Lock] = {}
_pauses: dict[str, tuple[float, float]] = {}
"""Each server's last pause, as its start and its length, in case no file can hold it."""


class Pause:
    """The time for which a server is left alone."""

    def __init__(self, server: str) -> None:
        self._server, self._path = server, cache.path_for(server, ".pause")

    def begin(self, seconds: float) -> None:
        _pauses[self._server] = now, _ = time.time(), seconds
        with suppress(OSError):
            self._path.write_text(f"{now} {seconds}")

    def seconds_left(self) -> float:
        pauses = [_pauses.get(self._server, (0.0, 0.0))]
        with suppress(OSError, ValueError):
            start, length = map(float, self._path.read_text().split())
            pauses.append((start, length))
        # A clock that was set back must not lengthen a pause.
        return max(0, *(length - max(0, time.time() - start) for start, length in pauses))


@contextmanager
def turn(server: str) -> Iterator[Pause]:
    """Wait until no other thread or process of this user is asking the server."""
    with _locks.setdefault(server, threading.Lock()), ExitStack() as held:
        with suppress(OSError, NotImplementedError):
            held.enter_context(filelock.FileLock(cache.path_for(server, ".lock")))
        yield Pause(server)
