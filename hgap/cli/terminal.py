"""What a command shows while it works, and how Ctrl-C or SIGTERM ends it."""

import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from hgap.model import Instance, Progress
from hgap.model.formatting import formats_of

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]+")


def one_line(text: str) -> str:
    """Text from a file, without the control characters that would steer a terminal."""
    return _CONTROL.sub(" ", text)


def say(message: str) -> None:
    """Tell the user something. Standard output is kept for the result."""
    print(one_line(message), file=sys.stderr, flush=True)


@contextmanager
def progress_bar(instance: Instance) -> Iterator[Callable[[Progress], None]]:
    """Give an `on_progress` that draws a bar, from its first call on. A log gets few lines."""
    from tqdm import tqdm

    bar, formats = None, formats_of(instance)
    word = "the most value so far, for" if instance.fleet.best_effort else "best"

    def show(progress: Progress) -> None:
        nonlocal bar
        if bar is None:
            bar = stack.enter_context(
                tqdm(
                    total=1,
                    bar_format="{percentage:3.0f}% |{bar:30}| {elapsed} {desc}",
                    mininterval=0.1 if sys.stderr.isatty() else 10,
                    miniters=0,
                )
            )
        best = (
            "no plan yet"
            if progress.cost is None
            else f"{word} {formats.cost(progress.cost, fine=True)}"
        )
        bar.set_description_str(best, refresh=False)
        bar.update(progress.fraction - bar.n)

    with ExitStack() as stack:
        yield show


@contextmanager
def writing_bar(name: str) -> Iterator[Callable[[float], object]]:
    """Give a function that hears what share of a file is made. A quick one shows no bar."""
    from tqdm import tqdm

    with tqdm(
        total=1,
        desc=f"Writing {one_line(name)}",
        bar_format="{percentage:3.0f}% |{bar:30}| {elapsed} {desc}",
        mininterval=0.1 if sys.stderr.isatty() else 10,
        delay=2,
    ) as bar:
        yield lambda share: bar.update(share - bar.n)


@contextmanager
def announcing_compilation(what: str = "solver", wait: str = "a minute or so") -> Iterator[None]:
    """Say so if numba has to compile, which it does only when its cache has no answer."""
    from numba.core import event

    class Announcer(event.Listener):
        said = False

        def on_start(self, _: Any) -> None:
            if not self.said:
                self.said = True
                say(f"Compiling the {what} for this machine. This happens once, in {wait}.")

        def on_end(self, _: Any) -> None:
            """Only the start is news."""

    with event.install_listener("numba:compile", Announcer()):
        yield


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Give an event that Ctrl-C or SIGTERM sets. A second Ctrl-C interrupts as usual."""
    stop = threading.Event()

    def on_interrupt(*_: object) -> None:
        stop.set()
        _say_at_once("Stopping with the best result so far. Press Ctrl-C again to quit.")
        signal.signal(signal.SIGINT, signal.default_int_handler)

    def on_terminate(*_: object) -> None:
        # It often comes twice, to the process and to its group.
        if not stop.is_set():
            stop.set()
            _say_at_once("Stopping with the best result so far.")

    with _handling(signal.SIGINT, on_interrupt), _handling(signal.SIGTERM, on_terminate):
        yield stop


@contextmanager
def interrupt_on_terminate() -> Iterator[None]:
    """Make SIGTERM do what Ctrl-C does, so that workers are ended and drafts are removed."""

    def on_terminate(*_: object) -> None:
        signal.signal(signal.SIGTERM, lambda *_: None)
        raise KeyboardInterrupt

    with _handling(signal.SIGTERM, on_terminate):
        yield


@contextmanager
def _handling(number: int, handler: Callable[..., None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, before)


def _say_at_once(message: str) -> None:
    """A signal may come in the middle of a write to sys.stderr, or when nobody is listening."""
    with suppress(OSError):
        os.write(2, f"\n{message}\n".encode())
