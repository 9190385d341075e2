"""Compile the solver once, in the background, as soon as the first page is opened."""

import subprocess
import sys
import threading
from functools import cache
from pathlib import Path

from hgap.solver.runtime.compiling import compile_method
from hgap.workspace.jobs import Job, JobQueue

NOTICE = "Compiling the solver. The first time, this takes up to a minute or so."
_LOADING_SECONDS = 4
"""Anything longer is no mere reading of the cache."""
_THE_REST = (
    "import os; getattr(os, 'nice', int)(10); "
    "from hgap.solver import warm_up; warm_up(everything=True)"
)


@cache
def compilation() -> Job[None]:
    """The job that readies the kernels for the opening sample. The others follow it."""
    queue = JobQueue(1)
    first = queue.submit(lambda _: _ready("hgap+", has_preferences=True))
    threading.Thread(target=_follow, args=[first], name="hgap-warm-up", daemon=True).start()
    return first


def wait_for_kernels(method: str, has_preferences: bool, stop: threading.Event) -> bool:
    """Those of a first plan, for which `solve` would wait deaf to Stop. False if it was stopped."""
    thread = threading.Thread(target=_ready, args=[method, has_preferences, True], daemon=True)
    thread.start()
    while thread.is_alive() and not stop.is_set():
        thread.join(0.05)
    return not thread.is_alive()


def _ready(method: str, has_preferences: bool, first: bool = False) -> None:
    compile_method(method, soft=has_preferences, first=first)


def _follow(first: Job[None]) -> None:
    """Compiling holds the GIL, which would starve pages and searches. So a process does it."""
    if not first.wait(_LOADING_SECONDS):
        command = [sys.executable, "-c", _THE_REST]
        subprocess.call(command, cwd=Path(__file__).parents[2], stderr=subprocess.DEVNULL)
    _ready("hgap+", has_preferences=False)
