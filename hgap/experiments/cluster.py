"""Runs on a Dask cluster. Instances travel with the tasks, so workers need no shared disk."""

import logging
import pickle
import threading
import uuid
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager
from typing import Any

from hgap.experiments.trials import Outcome, attempt, searched
from hgap.model import InputError, Instance, Progress, Result, Settings

CONNECT_SECONDS = 3
WORKER_SECONDS = 5
"""How long to wait for a first worker, which may have been started a moment ago."""
_POLL_SECONDS = 0.25


class Cluster:
    """A connection to a scheduler. Dask runs a task again if its worker is lost."""

    def __init__(self, address: str, say: Callable[[str], None] = lambda _: None) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask. Install HGAP with its cluster extra, or run: "
                "pip install distributed"
            ) from None
        # Dask logs tracebacks for faults that are given as plain messages here.
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).handlers = [logging.NullHandler()]
        self._address, self._say, self._is_deserted = address, say, False
        try:
            self.client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception:
            raise InputError(
                f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and "
                "give the address that it prints, such as tcp://127.0.0.1:8786."
            ) from None
        try:
            self.client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            self.close()
            raise InputError(
                f"The scheduler at {address} has no workers. Start some with "
                f"`dask worker {address}`."
            ) from None

    def threads(self) -> dict[str, int]:
        """The number of threads of each worker, by its address."""
        with self.connected():
            return self.client.nthreads()

    def prepare(self) -> None:
        """Each worker compiles for its own machine, in its first run."""

    def slots(self) -> int:
        slots = sum(self.threads().values())
        if not slots and not self._is_deserted:
            self._say(f"The scheduler at {self._address} has lost its workers. Waiting for one.")
        self._is_deserted = not slots
        return slots

    def submit(self, task: Callable[..., Any], *arguments: Any, worker: str = "") -> Future[Any]:
        """Start a task, on the given worker alone if there is one."""
        where = {"workers": [worker]} if worker else {}
        parcel = zlib.compress(pickle.dumps((task, arguments)), 1)
        with self.connected():
            return self.client.get_executor(pure=False, **where).submit(_UNPACK, parcel)

    def start(self, instance: Instance, settings: Settings) -> Future[Outcome]:
        return self.submit(attempt, instance, settings)

    def search(
        self,
        search: Callable[..., Result],
        instance: Instance,
        settings: Settings,
        stop: threading.Event,
    ) -> Result | Outcome:
        """As `searched`, on a worker. Setting `stop` ends it there too."""
        from distributed import Event

        name = f"hgap-{uuid.uuid4().hex}"
        future = self.submit(_search, search, instance, settings, name)
        while not wait([future], _POLL_SECONDS).done:
            if stop.is_set():
                with self.connected():
                    Event(name, self.client).set()
                future.cancel()
                return Outcome()
            self.slots()  # It says so if the workers have gone.
        return self.finish(future)

    def finish(self, future: Future[Any]) -> Any:
        from distributed import KilledWorker

        try:
            return self.result(future)
        except KilledWorker:
            return Outcome(
                error="Every worker that took this run died, perhaps for want of memory."
            )

    def result(self, future: Future[Any]) -> Any:
        try:
            with self.connected():
                return future.result()
        except ImportError as error:
            raise InputError(
                f"A worker cannot run HGAP ({error}). Install the same version on every worker."
            ) from None

    def close(self) -> None:
        self.client.close()

    @contextmanager
    def connected(self) -> Iterator[None]:
        """Turn the many ways in which Dask reports a lost scheduler into one message."""
        from distributed.client import ClosedClientError

        try:
            yield
        except (OSError, CancelledError, ClosedClientError):
            raise InputError(
                f"The scheduler at {self._address} was lost or restarted. Once it is up, repeat "
                "the command: a batch goes on from its last finished run."
            ) from None


def _search(
    search: Callable[..., Result], instance: Instance, settings: Settings, name: str
) -> Result | Outcome:
    from distributed import Event

    halt, stop = Event(name), threading.Event()

    def listen(_: Progress) -> None:
        if halt.is_set():
            stop.set()

    return searched(search, instance, settings, on_progress=listen, stop=stop)


def _unpacker() -> Callable[[bytes], Any]:
    # A nested function is sent whole, not by name, so the scheduler needs no HGAP to pass it on.
    def hgap_run(parcel: bytes) -> Any:
        task, arguments = pickle.loads(zlib.decompress(parcel))
        return task(*arguments)

    return hgap_run


_UNPACK = _unpacker()
