"""When a long run saves its best plan so far."""

import time
from collections.abc import Callable

from hgap.model.result import Progress

FIRST_SECONDS = 10.0
"""A shorter run saves nothing on the way. Nor do two saves come closer than this."""
_REST = 50
"""Building a plan holds up the search, so a save is followed by a pause this much longer."""


def checkpoints(save: Callable[[Progress], object]) -> Callable[[Progress], None]:
    """Give an `on_progress` that calls `save` now and then, if the plan has changed since."""
    due, saved_cost = FIRST_SECONDS, None

    def on_progress(progress: Progress) -> None:
        nonlocal due, saved_cost
        if progress.seconds < due or progress.cost in (None, saved_cost) or progress.fraction >= 1:
            return
        started = time.thread_time()
        save(progress)
        pause = max(FIRST_SECONDS, _REST * (time.thread_time() - started))
        due, saved_cost = progress.seconds + pause, progress.cost

    return on_progress
