"""Where the runs of a batch go: here, to a process for each core."""

import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Protocol, TypeVar

from hgap.experiments.trials import Outcome, attempt
from hgap.model import Instance, Settings
from hgap.solver import warm_up

Tag = TypeVar("Tag")


class Workers(Protocol):
    def prepare(self) -> None:
        """Do once what every run would otherwise do for itself."""

    def slots(self) -> int:
        """How many runs can go on at once."""

    def start(self, instance: Instance, settings: Settings) -> Future[Outcome]: ...

    def finish(self, future: Future[Outcome]) -> Outcome:
        """Take the outcome of a run that has ended, which frees its slot."""

    def close(self) -> None: ...


def outcomes(
    workers: Workers, trials: Iterable[tuple[Tag, Instance, Settings]]
) -> Iterator[tuple[Tag, Outcome]]:
    """Give each outcome as it comes. A trial is taken only when a slot is free for it."""
    waiting = iter(trials)
    running: dict[Future[Outcome], Tag] = {}
    while True:
        free = max(workers.slots(), 1) - len(running)
        for tag, instance, settings in itertools.islice(waiting, max(free, 0)):
            running[workers.start(instance, settings)] = tag
        if not running:
            return
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), workers.finish(future)


class Processes:
    """Each slot has a pool of its own, so a process that dies takes only its own run with it."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._idle: list[ProcessPoolExecutor] = []
        self._busy: dict[Future[Outcome], ProcessPoolExecutor] = {}
        self._context = multiprocessing.get_context("spawn")
        self._their_end, self._lifeline = self._context.Pipe(duplex=False)

    def prepare(self) -> None:
        warm_up()

    def slots(self) -> int:
        return self._count

    def start(self, instance: Instance, settings: Settings) -> Future[Outcome]:
        if not self._idle:
            self._idle.append(ProcessPoolExecutor(1, self._context, _hold, (self._their_end,)))
        pool = self._idle.pop()
        try:
            with _interrupts_held():
                future = pool.submit(attempt, instance, settings)
        except BrokenProcessPool:
            return self.start(instance, settings)
        self._busy[future] = pool
        return future

    def finish(self, future: Future[Outcome]) -> Outcome:
        self._idle.append(self._busy.pop(future))
        try:
            return future.result()
        except BrokenProcessPool:
            return Outcome(error="The process of this run was killed, perhaps for want of memory.")

    def close(self) -> None:
        self._lifeline.close()
        for pool in (*self._idle, *self._busy.values()):
            pool.shutdown()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process that starts meanwhile inherits this, and so never answers Ctrl-C with a trace."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _hold(lifeline: Connection) -> None:
    """Make this process end as soon as the batch does, even if the batch is killed."""

    def leave() -> None:
        # On Windows, a closed pipe is an error.
        with suppress(OSError):
            lifeline.poll(None)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave, daemon=True).start()
