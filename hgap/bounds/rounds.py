"""The cutting-plane loop: solve, find violated cuts, add them."""

import time
from collections.abc import Callable
from threading import Event

from hgap.bounds.program import Program
from hgap.bounds.relaxation import relax
from hgap.bounds.separation import Separator, warm_up
from hgap.model import Instance

PATIENCE = 8
"""The search for cuts is random, so it is given up only after up to so many failures in a row."""
MOST_INTEGER_LINKS = 1500
"""On more, the integer program gains nothing in any time that a user waits, and is slow to stop."""


def raise_bound(
    instance: Instance, time_limit: float, on_progress: Callable[[float], None], stop: Event
) -> float:
    """Raise the bound until the time is up, `stop` is set, or the relaxation is solved."""
    started = time.monotonic()
    relaxation = relax(instance)
    best = relaxation.total_cost(0)
    on_progress(best)
    time_limit -= time.monotonic() - started
    if time_limit <= 0 or stop.is_set() or not len(relaxation.links):
        return best
    warm_up()
    deadline = time.monotonic() + time_limit

    def seconds_left() -> float:
        return 0 if stop.is_set() else deadline - time.monotonic()

    def report(deadhead_cost: float) -> None:
        nonlocal best
        if (proved := relaxation.total_cost(deadhead_cost)) > best:
            best = proved
            on_progress(best)

    program = Program(relaxation, report, seconds_left)
    separator = Separator(relaxation, lambda: seconds_left() <= 0)
    patience = min(PATIENCE, 1 + relaxation.size // 5)
    if _cut(program, separator, patience) and len(relaxation.links) <= MOST_INTEGER_LINKS:
        program.require_whole_passes()
        _cut(program, separator, patience)
    return best


def _cut(program: Program, separator: Separator, patience: int) -> bool:
    """Add rounds of cuts. Returns whether it ended for want of cuts, rather than of time."""
    while (deadhead := program.solve()) is not None:
        tries = (separator.violated(deadhead, program.cuts) for _ in range(patience))
        cuts = next((cuts for cuts in tries if len(cuts.least)), None)
        if cuts is None:
            return True
        program.add(cuts)
    return False
