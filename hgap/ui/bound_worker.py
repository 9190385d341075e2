"""Reads a pickled instance, and prints each rise of its lower bound.

In a process of its own the bound takes no GIL from the searches, can be given a low priority, and
stops the moment that it is killed.
"""

import os
import pickle
import signal
import sys
import threading
import time
from contextlib import suppress

from hgap.bounds import bound_in_steps

EAGER_SECONDS = 2
"""Processor time at full priority, which is enough to prove most small plans optimal."""
MOST_STREETS_EAGER = 1000
"""A larger plan will not be proved optimal, so its search matters more than its bound."""
BUDGET_SECONDS = 12
"""Processor time in all. By the clock that is longer, while a search has the cores."""
LIMIT_SECONDS = 180


def main() -> None:
    # End without a traceback when the server does.
    for name in ("SIGINT", "SIGPIPE"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    instance = pickle.load(sys.stdin.buffer)
    if len(instance.streets) > MOST_STREETS_EAGER:
        _give_way()
    stop = threading.Event()
    budget = threading.Thread(target=_keep_to_budget, args=[stop], daemon=True)
    rises = 0

    def report(value: float) -> None:
        nonlocal rises
        print(value, flush=True)
        rises += 1
        # The first value needs no kernel. Counting from the second leaves compilation out.
        if rises == 2 and not budget.ident:
            budget.start()

    def before_routes() -> None:
        """That step often takes the whole budget, so it has only what the search leaves."""
        _give_way()
        if not budget.ident:
            budget.start()

    print(bound_in_steps(instance, LIMIT_SECONDS, report, stop, before_routes))


def _keep_to_budget(stop: threading.Event) -> None:
    started = time.process_time()
    while time.process_time() < started + EAGER_SECONDS:
        time.sleep(0.1)
    _give_way()
    while time.process_time() < started + BUDGET_SECONDS:
        time.sleep(0.1)
    stop.set()


def _give_way() -> None:
    if hasattr(os, "setpriority"):
        # On Linux each thread has a priority of its own, and HiGHS has a thread.
        threads = threading.enumerate() if sys.platform == "linux" else []
        for number in {os.getpid(), *(thread.native_id or 0 for thread in threads)}:
            with suppress(ProcessLookupError):
                os.setpriority(os.PRIO_PROCESS, number, 19)


if __name__ == "__main__":
    main()
