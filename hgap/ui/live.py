"""Redraw part of a page while jobs run, and the whole page once one ends."""

import secrets
from collections.abc import Callable
from typing import Any

import streamlit as st

from hgap.ui.jobs import Job

POLL_SECONDS = 0.5

# `st.rerun()` in a polling fragment can leave the page blank. So the fragment only raises a flag,
# and this script, which stands outside it, asks for the rerun as a click would, until it comes.
_waker = st.components.v2.component(
    "hgap_waker",
    js="""
    export default function ({ data, parentElement, setTriggerValue }) {
      let patience = 1500, due = 0;
      clearInterval(parentElement.timer);
      const timer = (parentElement.timer = setInterval(() => {
        if (!document.getElementById(data) || Date.now() < due) return;
        due = Date.now() + patience;
        patience *= 2;
        setTriggerValue("wake", due);
      }, 50));
      return () => clearInterval(timer);
    }
    """,
    isolate_styles=False,
)


def live(
    draw: Callable[[], object],
    *jobs: Job[Any] | None,
    key: str,
    outdated: Callable[[], bool] = lambda: False,
) -> None:
    """Call `draw` now, and twice a second for as long as one of the jobs is active.

    The whole page runs again when one of them ends, or once `outdated` says so.
    Keep Stop and download buttons outside `draw`, and never call `st.rerun` in it.
    """
    # A job that ends while the page is being drawn must still bring the rerun.
    polled = [job for job in jobs if job and (job.active or job in active_jobs())]
    flag = f"{key}-ended-{secrets.token_hex(4)}"

    if not polled:
        draw()
        return

    @st.fragment(run_every=POLL_SECONDS)
    def redraw() -> None:
        draw()
        if outdated() or not all(job.active for job in polled):
            st.html(f'<span class="hgap-hidden" id="{flag}"></span>')

    redraw()
    _waker(key=f"hidden-{key}", data=flag, on_wake_change=lambda: None)


def active_jobs() -> list[Job[Any]]:
    """The user's jobs that were active when this run of the page began."""
    return st.session_state.setdefault("active-jobs", [])


def queue_text(job: Job[Any]) -> str:
    """Tell a user whose job waits where it stands."""
    return f"Every core is busy. You are number {max(job.place, 1)} in the queue."
