"""Redraw part of a page while jobs run, and the whole page once one ends."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import streamlit as st

from hgap.ui.internals import fragment_sleeve
from hgap.workspace.jobs import Job

POLL_SECONDS = 0.5
WATCH_SECONDS = 2.0
"""Within the patience of `waker.js`."""

# `st.rerun()` in a polling fragment can leave the page blank, and a tick that crosses a full run
# can lose that run's last messages. So the rerun is asked for by a script outside the fragment.
_waker = st.components.v2.component(
    "hgap_waker",
    js=Path(__file__).with_name("waker.js").read_text("utf-8"),
    isolate_styles=False,
)


def live(
    draw: Callable[..., object],
    *jobs: Job[Any] | None,
    key: str,
    into: Sequence[object] = (),
    outdated: Callable[[], bool] = lambda: False,
    watching: bool = False,
) -> None:
    """Call `draw` now, and twice a second for as long as one of the jobs is active.

    `draw` is handed the containers `into`. What it puts there stays mounted as jobs start and end.
    The whole page runs again when a job ends, or once `outdated` says so. With `watching`, that is
    asked every other second though no job is active.
    Keep Stop and download buttons outside `draw`, and never call `st.rerun` in it.
    """
    # A job that ends while the page is being drawn must still bring the rerun.
    polled = [job for job in jobs if job and (job.active or job in active_jobs())]
    if not (polled or watching):
        draw(*(fragment_sleeve(container) or container for container in into))
        return
    pulse = f"{key}-pulse"

    failures: list[Exception] = []

    @st.fragment(run_every=POLL_SECONDS if polled else WATCH_SECONDS)
    def redraw() -> None:
        try:
            draw(*into)
            is_over = outdated() or not all(job.active for job in polled)
        except Exception as error:
            # A fragment would show its traceback. The whole page's run can offer a way out.
            failures[:], is_over = [error], True
        ended = "true" if is_over else "false"
        state = f'data-beat="{time.monotonic()}" data-ended="{ended}"'
        st.html(f'<span class="hgap-hidden" id="{pulse}" {state}></span>')

    redraw()
    if failures:
        raise failures[0]
    # New data restarts the script, and with it its patience.
    _waker(
        key=f"hidden-{key}", data={"pulse": pulse, "at": time.time()}, on_wake_change=lambda: None
    )


def active_jobs() -> list[Job[Any]]:
    """The user's jobs that were active when this run of the page began."""
    return st.session_state.setdefault("active-jobs", [])


def queue_text(job: Job[Any]) -> str:
    """Tell a user whose job waits where it stands."""
    return f"Every core is busy. You are number {max(job.place, 1)} in the queue."
