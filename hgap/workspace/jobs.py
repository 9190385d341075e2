"""Background work, and the queue that shares the cores among users. No thread touches Streamlit."""

import atexit
import logging
import threading
import time
from collections.abc import Callable
from typing import Any, Generic, Literal, TypeVar

from hgap.model import InputError

T = TypeVar("T")
ABANDONED_AFTER = 120.0
"""Seconds with no browser attached, after which a job is stopped."""

_log = logging.getLogger(__name__)


class Job(Generic[T]):
    """One piece of work. It reads `stop` and `threads`, and may set `progress` to anything."""

    def __init__(
        self, queue: "JobQueue", work: Callable[["Job[T]"], T], watched: Callable[[], bool]
    ) -> None:
        self.state: Literal["queued", "running", "done", "failed"] = "queued"
        self.stop = threading.Event()
        self.threads = 1
        self.progress: Any = None
        self.result: T | None = None
        self.error: str | None = None
        self.watched = watched
        self.last_watched = time.monotonic()
        self._queue = queue
        self._work = work

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def place(self) -> int:
        """1 for the next to start, and 0 once it no longer waits."""
        return self._queue.place(self)

    def cancel(self) -> None:
        """Ask it to stop. One that still waits is done at once, with no result."""
        self.stop.set()
        self._queue.withdraw(self)

    def run(self) -> None:
        """Do the work on this thread. Whatever goes wrong becomes a message."""
        try:
            self.result = self._work(self)
        except InputError as error:
            self.error = str(error)
        except MemoryError:
            self.error = "The server ran out of memory. Try a smaller district, or try again later."
        except Exception as error:
            _log.exception("A background job failed")
            self.error = (
                f"The run failed on a fault in HGAP ({type(error).__name__}: {error}). "
                "Your network and earlier plans are safe, and the server's log has the details."
            )


class JobQueue:
    """Runs a job on each core, and keeps the rest waiting in the order that they came."""

    def __init__(self, cores: int, abandoned_after: float = ABANDONED_AFTER) -> None:
        self._cores = cores
        self._abandoned_after = abandoned_after
        self._waiting: list[Job[Any]] = []
        self._running: list[Job[Any]] = []
        self._lock = threading.Lock()
        self._sweeping = False
        # Python waits for a search's threads before it runs `atexit`, so a server that is told to
        # end would go on solving. This is the hook that runs before that wait.
        getattr(threading, "_register_atexit", atexit.register)(self._stop_all)

    def _stop_all(self) -> None:
        for job in [*self._waiting, *self._running]:
            job.cancel()

    def submit(
        self, work: Callable[[Job[T]], T], watched: Callable[[], bool] = lambda: True
    ) -> Job[T]:
        """Queue the work. `watched` says whether anyone still waits for it."""
        job = Job(self, work, watched)
        with self._lock:
            self._waiting.append(job)
            self._start_next()
            if not self._sweeping:
                self._sweeping = True
                threading.Thread(target=self._sweep, name="hgap-sweep", daemon=True).start()
        return job

    def place(self, job: Job[Any]) -> int:
        with self._lock:
            return self._waiting.index(job) + 1 if job in self._waiting else 0

    def withdraw(self, job: Job[Any]) -> None:
        with self._lock:
            if job in self._waiting:
                self._waiting.remove(job)
                job.state = "done"

    def _start_next(self) -> None:
        while self._waiting and len(self._running) < self._cores:
            job = self._waiting.pop(0)
            self._running.append(job)
            job.threads = max(1, self._cores // (len(self._running) + len(self._waiting)))
            job.state = "running"
            threading.Thread(target=self._run, args=[job], name="hgap-job", daemon=True).start()

    def _run(self, job: Job[Any]) -> None:
        try:
            job.run()
        finally:
            with self._lock:
                self._running.remove(job)
                job.state = "done" if job.error is None else "failed"
                self._start_next()

    def _sweep(self) -> None:
        """Stop abandoned jobs, for as long as there are jobs."""
        while True:
            time.sleep(min(1.0, self._abandoned_after / 4))
            with self._lock:
                jobs = self._waiting + self._running
                if not jobs:
                    self._sweeping = False
                    return
            for job in jobs:
                if job.watched():
                    job.last_watched = time.monotonic()
                elif time.monotonic() - job.last_watched > self._abandoned_after:
                    job.cancel()
