"""All that one user has open. It outlives the browser tab, and is found again by its id."""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from hgap.editing.changes import History
from hgap.model import Instance, Plan, Project, Result, Settings
from hgap.workspace.jobs import Job, JobQueue
from hgap.workspace.uploads import Upload

T = TypeVar("T")

MOST_RUNS = 50
MOST_STEPS = 400_000
"""In all of one user's runs, so that large plans are forgotten sooner."""
MOST_SHELVED = 10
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


@dataclass(eq=False)
class Network:
    """A network that has been opened, and all that was done to it since."""

    history: History
    settings: Settings
    plan: Plan | None
    is_sample: bool
    upload: Upload | None
    """The file that it came from."""
    opened: float = field(default_factory=time.monotonic)
    readings: list[tuple[Instance, Instance]] = field(default_factory=list)
    """Versions that Undo or a run can bring back, each with the reading that it was edited from."""

    def reading_of(self, version: Instance) -> Instance | None:
        """What the file gave, before the edits that led to a version's streets."""
        known = (read for edited, read in self.readings if edited.streets is version.streets)
        return next(known, None)

    @property
    def holds_work(self) -> bool:
        """Whether something would be lost if it were closed."""
        edited = bool(self.history.past or self.history.future)
        return edited or (not self.is_sample and bool(self.history.present.streets))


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
        self.shelf: list[Network] = []
        """The user's other networks, the last one used at the end."""
        self.network = _opened(project, is_sample=True)
        self.reset_view()

    def open(
        self, project: Project, *, is_sample: bool = False, upload: Upload | None = None
    ) -> None:
        """Turn to a new network. Earlier runs stay."""
        self.turn_to(_opened(project, is_sample, upload))

    def turn_to(self, network: Network) -> None:
        """Show a network, and put the one on show on the shelf."""
        others = (other for other in (*self.shelf, self.network) if other is not network)
        self.shelf = [other for other in others if other.holds_work][-MOST_SHELVED:]
        self.network = network
        self.reset_view()

    def reset_view(self) -> None:
        """Make every map forget its zoom. Maps keep it for as long as `view` stays the same."""
        self.view = secrets.token_hex(4)

    @property
    def history(self) -> History:
        return self.network.history

    @property
    def settings(self) -> Settings:
        return self.network.settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self.network.settings = settings

    @property
    def instance(self) -> Instance:
        return self.history.present

    def edit(self, instance: Instance, read: Instance | None = None) -> None:
        """Change the network or its rules, in a step that can be undone.

        `read` is the new reading of the file, if the change comes from one.
        """
        network = self.network
        read = read or network.reading_of(instance) or network.reading_of(self.instance)
        history = network.history = self.history.do(instance)
        versions = (
            *history.past,
            instance,
            *history.future,
            *(run.plan.instance for run in self.runs),
        )
        wanted = {id(version.streets) for version in versions}
        network.readings = [pair for pair in network.readings if id(pair[0].streets) in wanted]
        if read and not network.reading_of(instance):
            network.readings.append((instance, read))

    def undo(self) -> None:
        self.network.history = self.history.undo()

    def redo(self) -> None:
        self.network.history = self.history.redo()

    @property
    def plan(self) -> Plan | None:
        """The plan on show. Never one that was made for another network or other rules."""
        plan = self.network.plan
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
        network = self._holder(plan.instance)
        if network is None:
            return
        present = network.history.present
        if network.plan is None or present != network.plan.instance or present == plan.instance:
            network.plan = plan

    def reopen(self, run: Run) -> None:
        """Go back to a run's network, settings and plan."""
        instance = run.plan.instance
        network = self._holder(instance) or _opened(Project(instance), is_sample=False)
        if network is not self.network:
            self.turn_to(network)
        self.edit(instance)
        self.settings, self.network.plan = run.settings, run.plan

    def _holder(self, instance: Instance) -> Network | None:
        """The network that is this instance, or else the last one used that has its name."""
        networks = [self.network, *reversed(self.shelf)]
        named = [one for one in networks if one.history.present.name == instance.name]
        return max(named, key=lambda one: one.history.present == instance, default=None)

    def submit(self, name: str, work: Callable[[Job[T]], T]) -> Job[T]:
        """Queue work for this user, in place of any earlier job of that name."""
        if name in self.jobs:
            self.jobs[name].cancel()
        self.jobs[name] = self._queue.submit(work, self.watched)
        return self.jobs[name]

    def watched(self) -> bool:
        """Whether a browser has it open, on any page."""
        return any(connected() for connected in list(self.browsers.values()))


def _opened(project: Project, is_sample: bool, upload: Upload | None = None) -> Network:
    instance = project.instance
    network = Network(History(instance), project.settings, project.plan, is_sample, upload)
    network.readings += [(instance, instance)] * bool(upload)
    return network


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
