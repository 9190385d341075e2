"""The lower bound beside a search, as a job that listens to a process of its own."""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from hgap.model import Instance
from hgap.solver import cores
from hgap.ui.page_state import state_of
from hgap.workspace.jobs import Job, JobQueue
from hgap.workspace.workspace import Workspace

_WORKER = "hgap.ui.bound_worker"
_queue = JobQueue(max(1, cores() // 2))


@dataclass
class BoundSoFar:
    """The best lower bound that has been proved for an instance."""

    instance: Instance
    value: float | None = None
    complete: bool = False


def start_bound(workspace: Workspace, instance: Instance) -> None:
    """Work out the instance's bound, unless that is done or under way."""
    known = state_of(workspace).bound
    if known is None or known.instance != instance:
        if known:
            stop_bound(workspace, known.instance)
        known = state_of(workspace).bound = BoundSoFar(instance)
    job = workspace.jobs.get("bound")

    def work(job: Job[None]) -> None:
        _listen(known, job)
        # The search may have ended first.
        if (run := workspace.run) and known.value and workspace.instance == instance:
            with workspace.changing():
                run.bound = max(known.value, run.bound or 0)

    if not known.complete and not (job and job.active and not job.stop.is_set()):
        workspace.jobs["bound"] = _queue.submit(work, workspace.id)


def stop_bound(workspace: Workspace, instance: Instance) -> None:
    """Keep what has been proved so far, and free the core."""
    job, known = workspace.jobs.get("bound"), state_of(workspace).bound
    if job and known and known.instance == instance:
        job.cancel()


def lower_bound(workspace: Workspace, instance: Instance) -> float | None:
    """The best bound so far on this instance's total cost."""
    known = state_of(workspace).bound
    if instance.fleet.best_effort:
        return None
    if known and known.value is not None and known.instance == instance:
        return known.value
    run = workspace.run if instance is workspace.instance else None
    return run.bound if run else None


def proves_optimal(instance: Instance, bound: float | None, cost: float | None) -> bool:
    """A bound on the total says nothing of the longest route."""
    if bound is None or cost is None:
        return False
    return instance.fleet.objective == "total" and bound >= cost


def _listen(known: BoundSoFar, job: Job[None]) -> None:
    folders = [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH", "")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, folders))}
    with tempfile.TemporaryFile() as parcel:
        # A copy, since the search adds cached properties to the instance while this reads it.
        pickle.dump(replace(known.instance), parcel)
        parcel.seek(0)
        command = [sys.executable, "-P", "-m", _WORKER]
        process = subprocess.Popen(command, stdin=parcel, stdout=subprocess.PIPE, env=environment)

    def read() -> None:
        for line in process.stdout or ():
            # HiGHS may print a line of its own.
            with suppress(ValueError):
                known.value = max(float(line), known.value or 0)

    reader = threading.Thread(target=read, name="hgap-bound", daemon=True)
    with process:
        reader.start()
        while reader.is_alive():
            reader.join(0.05)
            if job.stop.is_set():
                process.kill()
    known.complete = process.returncode == 0
