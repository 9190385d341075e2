"""Add to a refusal how many vehicles, or how long a shift, would do, or how to drop locks."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from hgap.cli import terminal
from hgap.model import InputError, NoPlanError, Project

_AFTER_A_SEARCH = 0.1
"""The share of a time limit by which advice may overrun it."""


@contextmanager
def advising(project: Project) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if project.plan and re.search(r"\blocked\b", str(error)):
            error.args = (f"{error} --ignore-locks plans as if no route were locked.",)
        if not isinstance(error, NoPlanError):
            raise
        instance, limit = project.instance, project.settings.time_limit
        if any(vehicle.count is None for vehicle in instance.vehicle_types):
            raise
        from hgap.planning.advice import SECONDS, remedies

        seconds = min(SECONDS, (limit or SECONDS * 10) * (1 if error.proved else _AFTER_A_SEARCH))
        with terminal.announcing_compilation():
            found = remedies(instance, project.settings, keep=project.plan, seconds=seconds)
        verdict = "It cannot be done as it stands. " if error.proved and found else ""
        error.args = (verdict + " ".join([str(error), *(remedy.text for remedy in found)]),)
        raise
