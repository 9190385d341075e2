"""The solver's warm-up, which runs in the background from the first visit on."""

from functools import cache

from hgap.solver import warm_up
from hgap.workspace.jobs import Job, JobQueue

NOTICE = "Compiling the solver. The first time, this takes about half a minute."


@cache
def compilation() -> Job[None]:
    """The job that compiles the kernels, or loads them from the cache."""
    return JobQueue(1).submit(lambda _: warm_up(steered=True))
