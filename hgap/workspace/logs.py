"""A network's GPS logs: keep them, and put them onto its streets in the background."""

import hashlib
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from hgap.io.logs import read_logs
from hgap.model import InputError, Instance, Plan
from hgap.tracking.matching import match, require_matchable
from hgap.tracking.schedule import schedule_of
from hgap.workspace.contents import LogFile, SavedRun, Tracking
from hgap.workspace.jobs import Job
from hgap.workspace.kept import File, Kept
from hgap.workspace.matched import packed
from hgap.workspace.workspace import Workspace

MOST_LOGS = 500
MOST_BYTES = 400_000_000
"""Of one network's logs together."""
_LONGEST_NAME = 120


def add_logs(workspace: Workspace, files: Iterable[tuple[str, bytes]]) -> list[str]:
    """Keep files that are still to be matched. Gives the names of those that were there already.

    A file with the name of an earlier one is kept beside it, since trackers name all exports alike.
    """
    require_matchable(workspace.instance)
    with workspace.changing():
        tracking, twice = workspace.network.tracking, []
        logs = {log.digest: log for log in tracking.logs}
        for name, data in files:
            name = " ".join(name.replace("\0", " ").split())[-_LONGEST_NAME:]
            if (digest := hashlib.sha256(data).hexdigest()) in logs:
                twice.append(name)
            else:
                logs[digest] = LogFile(name, Kept(File(name, data)), digest, len(data))
        if len(logs) > MOST_LOGS or sum(log.size for log in logs.values()) > MOST_BYTES:
            raise InputError(
                f"A network keeps up to {MOST_LOGS} logs, of {MOST_BYTES // 10**6} MB together. "
                "Remove those of earlier shifts, or zip these."
            )
        if len(logs) > len(tracking.logs):
            change(workspace, logs=tuple(logs.values()))
        return twice


def remove_logs(workspace: Workspace, digests: Iterable[str]) -> None:
    """With the last, all goes but the time zone."""
    with workspace.changing():
        tracking, gone = workspace.network.tracking, set(digests)
        if logs := tuple(log for log in tracking.logs if log.digest not in gone):
            change(workspace, logs=logs)
        else:
            _keep(workspace, Tracking(time_zone=tracking.time_zone))


def change(workspace: Workspace, **fields: Any) -> None:
    """Set fields of the `Tracking`. What the logs came to no longer holds."""
    with workspace.changing():
        _keep(workspace, replace(workspace.network.tracking, matched=None, **fields))


def set_against(
    workspace: Workspace, instance: Instance, plan: Plan | None, rests: Sequence[SavedRun]
) -> None:
    """Say which network the logs are of, and which routes were driven."""
    numbers = tuple(run.number for run in rests)
    change(workspace, instance=Kept(instance), plan=plan and Kept(plan), rests=numbers)


def _keep(workspace: Workspace, tracking: Tracking) -> None:
    network = workspace.network
    network.tracking, network.changed = tracking, time.time()
    if job := workspace.jobs.pop(_job_name(workspace), None):
        job.cancel()


def rests_in(workspace: Workspace, tracking: Tracking) -> list[SavedRun]:
    """Those that have not been given up since."""
    return [run for run in map(workspace.run_numbered, tracking.rests) if run]


def matching(workspace: Workspace) -> Job[None] | None:
    """The job for the logs as they now are. If it refused them, its `progress` is the error."""
    return workspace.jobs.get(_job_name(workspace))


def _job_name(workspace: Workspace) -> str:
    return f"logs-{workspace.network.id}"


def start_matching(workspace: Workspace) -> None:
    """Only a user starts it, so logs that bring the server down do not do so at each restart."""
    tracking = workspace.network.tracking
    if tracking.logs and tracking.instance and not tracking.matched:
        rests = [run.plan for run in rests_in(workspace, tracking)]
        work = partial(_match, workspace, workspace.network.id, tracking, tracking.instance, rests)
        workspace.submit(_job_name(workspace), work)


def _match(
    workspace: Workspace,
    network_id: str,
    tracking: Tracking,
    streets: Kept[Instance],
    rests: Sequence[Plan],
    job: Job[None],
) -> None:
    try:
        job.progress = "Reading the logs…"
        log = read_logs(
            [(one.name, one.file.value.data) for one in tracking.logs],
            serving=tracking.serving,
            columns=tracking.columns,
            dates=tracking.dates,
            time_zone=tracking.time_zone,
        )
        if job.stop.is_set():
            return
        job.progress = f"Putting {len(log):,} fixes onto the streets…"
        plan = schedule_of(tracking.plan.value, rests).plan if tracking.plan else None
        found = packed(match(streets.value, log, plan), log)
    except InputError as error:
        job.progress = error.with_traceback(None)
        raise
    except Exception:
        # Logs that were removed meanwhile are no longer in the store.
        if job.stop.is_set():
            return
        raise
    with workspace.changing():
        network = workspace.network_with(network_id)
        if network and _question(network.tracking) == _question(tracking):
            network.tracking = replace(network.tracking, matched=Kept(found))
            network.changed = time.time()


def _question(tracking: Tracking) -> object:
    """Another server's save gives the same question as other objects."""
    against = (kept and (kept.key or id(kept)) for kept in (tracking.instance, tracking.plan))
    answers = tracking.serving, tracking.columns, tracking.dates, tracking.time_zone
    return [log.digest for log in tracking.logs], answers, tracking.rests, *against
