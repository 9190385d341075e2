"""Background work, and the queue that shares the cores among users. No thread touches Streamlit."""

import atexit
import logging
import threading
from collections.abc import Callable
from typing import Any, Generic, Literal, TypeVar

from hgap.model import InputError

T = TypeVar("T")
LONG_SECONDS = 120.0
"""A job that may take longer, or has, does not keep a short one waiting."""

_log = logging.getLogger(__name__)


class Job(Generic[T]):
    """One piece of work. It reads `stop` and `threads`, and may set `progress` to anything."""

    def __init__(self, queue: "JobQueue", work: Callable[["Job[T]"], T], owner: str) -> None:
        self.state: Literal["queued", "running", "done", "failed"] = "queued"
        self.stop = threading.Event()
        self.threads = 1
        self.progress: Any = None
        self.result: T | None = None
        self.error: str | None = None
        self.owner = owner
        self.network = ""
        """The id of the network that it works on, if that is known."""
        self.is_long = False
        self.ended = threading.Event()
        self._queue = queue
        self._work: Callable[[Job[T]], T] | None = work

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def place(self) -> int:
        """1 for the next to start, and 0 once it no longer waits."""
        return self._queue.place(self)

    def wait(self, seconds: float) -> bool:
        """Whether it stops being active within so long."""
        return self.ended.wait(seconds)

    def cancel(self) -> None:
        """Ask it to stop. One that still waits is done at once, with no result."""
        self.stop.set()
        self._queue.withdraw(self)

    def run(self) -> None:
        """Do the work on this thread. Whatever goes wrong becomes a message."""
        work, self._work = self._work, None
        try:
            self.result = work(self) if work else None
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
    """Runs a short job and a long one on each core. The rest wait, and no job is ever dropped.

    The next to start is the one whose owner has the fewest running, and then the oldest.
    """

    def __init__(self, cores: int, long_seconds: float = LONG_SECONDS) -> None:
        self._cores = cores
        self._long_seconds = long_seconds
        self._waiting: list[Job[Any]] = []
        self._running: list[Job[Any]] = []
        self._lock = threading.Lock()
        # Python waits for a search's threads before it runs `atexit`, so a server that is told to
        # end would go on solving. This is the hook that runs before that wait.
        getattr(threading, "_register_atexit", atexit.register)(self._stop_all)

    def _stop_all(self) -> None:
        for job in [*self._waiting, *self._running]:
            job.cancel()

    def submit(
        self, work: Callable[[Job[T]], T], owner: str = "", seconds: float | None = None
    ) -> Job[T]:
        """Queue the work. `seconds` is how long it may take, if that is known."""
        job = Job(self, work, owner)
        job.is_long = (seconds or 0) > self._long_seconds
        with self._lock:
            self._waiting.append(job)
            self._start_next()
        return job

    def place(self, job: Job[Any]) -> int:
        with self._lock:
            line = self._line(job.is_long)
            return line.index(job) + 1 if job in line else 0

    def withdraw(self, job: Job[Any]) -> None:
        with self._lock:
            if job in self._waiting:
                self._waiting.remove(job)
                job.state = "done"
                job.ended.set()

    def _line(self, is_long: bool) -> list[Job[Any]]:
        owners = [job.owner for job in self._running]
        line = (job for job in self._waiting if job.is_long == is_long)
        return sorted(line, key=lambda job: owners.count(job.owner))

    def _has_room(self, is_long: bool) -> bool:
        # Short jobs that turn out long could pile up without the second limit.
        alike = sum(job.is_long == is_long for job in self._running)
        return alike < self._cores and len(self._running) < 3 * self._cores

    def _start_next(self) -> None:
        for is_long in (False, True):
            while self._has_room(is_long) and (line := self._line(is_long)):
                job = line[0]
                self._waiting.remove(job)
                self._running.append(job)
                job.threads = max(1, self._cores // (len(self._running) + len(self._waiting)))
                job.state = "running"
                threading.Thread(target=self._run, args=[job], name="hgap-job", daemon=True).start()

    def _run(self, job: Job[Any]) -> None:
        ageing = threading.Timer(self._long_seconds, self._age, [job])
        ageing.daemon = True
        ageing.start()
        try:
            job.run()
        finally:
            ageing.cancel()
            with self._lock:
                self._running.remove(job)
                job.state = "done" if job.error is None else "failed"
                self._start_next()
            job.ended.set()

    def _age(self, job: Job[Any]) -> None:
        with self._lock:
            job.is_long = True
            self._start_next()
