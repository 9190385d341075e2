"""Add to a refusal how many vehicles, or how long a shift, would do, or how to drop locks."""

import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from hgap.cli import terminal
from hgap.model import InputError, NoPlanError, Plan, Project, Result
from hgap.model.feasibility import best_effort_may_help, require_plannable


@contextmanager
def naming_locks(project: Project) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if project.plan and re.search(r"\blocked\b", str(error)):
            error.args = (f"{error} --ignore-locks plans as if no route were locked.",)
        raise


def require_plannable_or_advise(project: Project) -> None:
    try:
        with naming_locks(project):
            require_plannable(project.instance)
    except NoPlanError as refusal:
        with terminal.stop_on_interrupt() as stop:
            _advise(project, refusal, None, stop)


def solved_or_advised(
    project: Project, solve: Callable[[], Result], like: Plan | None, stop: threading.Event
) -> Result:
    """A plan that the search missed and the advice finds is the result, and no refusal."""
    began = time.perf_counter()
    try:
        with naming_locks(project):
            return solve()
    except NoPlanError as refusal:
        result = _advise(project, refusal, like, stop)
        return replace(result, seconds=time.perf_counter() - began)


def _advise(
    project: Project, refusal: NoPlanError, like: Plan | None, stop: threading.Event
) -> Result:
    """Raise the refusal with its remedies, unless there is a plan after all."""
    instance, settings = project.instance, project.settings
    if best_effort_may_help(instance):
        refusal.args = (f"{refusal} --best-effort plans what can be done, and lists the rest.",)
    if stop.is_set() or any(vehicle.count is None for vehicle in instance.vehicle_types):
        raise refusal
    from hgap.planning.advice import improved, remedies

    def announce(seconds: float) -> None:
        if sys.stderr.isatty():
            terminal.say(
                f"No plan so far. Looking for what would do, for up to {seconds:.0f} s. "
                "Ctrl-C ends that."
            )

    with terminal.announcing_compilation():
        keep = like or project.plan
        found = remedies(
            instance, settings, refusal=refusal, keep=keep, stop=stop, on_start=announce
        )
        if found and found[0].changes_nothing:
            return improved(found[0], settings, stop)
    verdict = "It cannot be done as it stands. " if refusal.proved and found else ""
    refusal.args = (verdict + " ".join([str(refusal), *(remedy.text for remedy in found)]),)
    raise refusal
