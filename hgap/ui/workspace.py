"""All that one user has open. It outlives the browser tab, and is found again by its id."""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from hgap.model import Instance, Plan, Project, Result, Settings
from hgap.model.editing import History
from hgap.ui.jobs import Job, JobQueue

T = TypeVar("T")

MOST_RUNS = 50
MOST_STEPS = 400_000
"""In all of one user's runs, so that large plans are forgotten sooner."""
MOST_WORKSPACES = 100
KEPT_SECONDS = 24 * 3600


@dataclass(frozen=True, eq=False)
class Run:
    """A finished search, numbered from 1 for each user."""

    number: int
    result: Result
    settings: Settings
    label: str = ""

    @property
    def plan(self) -> Plan:
        return self.result.plan


class Workspace:
    """A user's network, settings, plan, runs and jobs."""

    def __init__(self, project: Project, queue: JobQueue) -> None:
        self.id = secrets.token_urlsafe(16)
        self.runs: list[Run] = []
        self.jobs: dict[str, Job[Any]] = {}
        self.extras: dict[str, Any] = {}
        """Whatever else a page wants to find again after a refresh."""
        self.browsers: dict[str, Callable[[], bool]] = {}
        """For each browser session that has shown it, whether that is still connected."""
        self.last_used = time.monotonic()
        self._queue = queue
        self._lock = threading.Lock()
        self.open(project)

    def open(self, project: Project) -> None:
        """Turn to another network. Earlier runs stay."""
        self.history = History(project.instance)
        self.settings = project.settings
        self._chosen = project.plan
        self.reset_view()

    def reset_view(self) -> None:
        """Make every map forget its zoom. Maps keep it for as long as `view` stays the same."""
        self.view = secrets.token_hex(4)

    @property
    def instance(self) -> Instance:
        return self.history.present

    def edit(self, instance: Instance) -> None:
        """Change the network or its rules, in a step that can be undone."""
        self.history = self.history.do(instance)

    def undo(self) -> None:
        self.history = self.history.undo()

    def redo(self) -> None:
        self.history = self.history.redo()

    @property
    def plan(self) -> Plan | None:
        """The plan on show. Never one that was made for another network or other rules."""
        plan = self._chosen
        return plan if plan is not None and plan.instance == self.instance else None

    @property
    def run(self) -> Run | None:
        """The run that made the plan on show. A plan from a file has none."""
        plan = self.plan
        return next((run for run in reversed(self.runs) if run.plan is plan), None)

    @property
    def project(self) -> Project:
        return Project(self.instance, self.settings, self.plan)

    def record(self, result: Result, settings: Settings, label: str = "") -> Run:
        """Add to the user's runs, from any thread. Past the limits, the oldest is forgotten."""
        with self._lock:
            run = Run(self.runs[-1].number + 1 if self.runs else 1, result, settings, label)
            runs = [*self.runs, run][-MOST_RUNS:]
            sizes = [sum(len(route.steps) for route in kept.plan.routes) for kept in runs]
            while len(runs) > 1 and sum(sizes) > MOST_STEPS:
                del runs[0], sizes[0]
            self.runs = runs
        return run

    def offer(self, plan: Plan) -> None:
        """Put a new plan on show, unless the user has meanwhile made one for another instance."""
        if self.plan is None or plan.instance == self.instance:
            self._chosen = plan

    def reopen(self, run: Run) -> None:
        """Go back to a run's network, settings and plan."""
        if run.plan.instance.name != self.instance.name:
            self.open(Project(run.plan.instance))
        elif run.plan.instance != self.instance:
            self.edit(run.plan.instance)
        self.settings, self._chosen = run.settings, run.plan

    def submit(self, name: str, work: Callable[[Job[T]], T]) -> Job[T]:
        """Queue work for this user, in place of any earlier job of that name."""
        if name in self.jobs:
            self.jobs[name].cancel()
        self.jobs[name] = self._queue.submit(work, self.watched)
        return self.jobs[name]

    def watched(self) -> bool:
        """Whether a browser has it open, on any page."""
        return any(connected() for connected in list(self.browsers.values()))


class Workspaces:
    """Every user's workspace. Those that nobody has open are forgotten, the stalest first."""

    def __init__(self, queue: JobQueue) -> None:
        self._queue = queue
        self._by_id: dict[str, Workspace] = {}
        self._lock = threading.Lock()

    def find(self, workspace_id: str | None) -> Workspace | None:
        workspace = self._by_id.get(workspace_id or "")
        if workspace is not None:
            workspace.last_used = time.monotonic()
        return workspace

    def create(self, project: Project) -> Workspace:
        workspace = Workspace(project, self._queue)
        with self._lock:
            for old in sorted(self._by_id.values(), key=lambda old: old.last_used):
                stale = time.monotonic() - old.last_used > KEPT_SECONDS
                if (stale or len(self._by_id) >= MOST_WORKSPACES) and not old.watched():
                    del self._by_id[old.id]
            self._by_id[workspace.id] = workspace
        return workspace
