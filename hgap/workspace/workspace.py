"""All that one user has made. Each change is in the store before its method returns."""

import secrets
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from hgap.editing.history import History
from hgap.editing.matching import carried_plan
from hgap.experiments.study import Study
from hgap.io.samples import time_limit_of
from hgap.model import InputError, Instance, Plan, Project, Settings
from hgap.workspace.contents import Contents, Network, SavedRun, Version, violations
from hgap.workspace.jobs import Job, JobQueue
from hgap.workspace.kept import Kept
from hgap.workspace.saving import Saver
from hgap.workspace.store import Store, StoreError
from hgap.workspace.uploads import Upload

T = TypeVar("T")
FROM_PROJECT = "From the project"


class _Shown(NamedTuple):
    """The version on show, whose values stay in memory."""

    version: Version
    instance: Instance
    plan: Plan | None


class Workspace:
    """A user's networks, settings, plans, runs and jobs. Without a store, it is in memory only."""

    def __init__(
        self, start: Project | Contents, queue: JobQueue, saver: Saver | None = None, id: str = ""
    ) -> None:
        self.id = id
        self.jobs: dict[str, Job[Any]] = {}
        self.studies: dict[str, tuple[Study, Instance]] = {}
        """The last sweep, under its name, with the instance that it began from."""
        self.page_state: object = None
        """What the pages want to find again after a refresh. It is not stored."""
        self.edition = 0
        """Goes up whenever the network on show is edited or exchanged."""
        self.saver = saver
        self.queue = queue
        self._lock = threading.RLock()
        self._depth = 0
        self._shown: _Shown | None = None
        self._carried: tuple[Plan, Instance, Plan | None] | None = None
        self._checked: tuple[Plan, list[str]] | None = None
        if isinstance(start, Contents):
            self.contents = start
        else:
            self.contents = Contents([], secrets.token_hex(4))
            self.add(start, is_sample=True)

    @property
    def store(self) -> Store | None:
        return self.saver.store if self.saver else None

    @contextmanager
    def changing(self) -> Iterator[Contents]:
        """Change the contents from any thread, and save them."""
        with self._lock:
            if not self._depth:
                self._catch_up()
            self._depth += 1
            try:
                yield self.contents
            finally:
                self._depth -= 1
                if self.saver and not self._depth:
                    self._take(self.saver.save(self.contents))

    def refresh(self) -> None:
        """Take in what another server has saved, or try again to save what could not be."""
        with self._lock:
            if self.saver and self.saver.fault:
                self._take(self.saver.save(self.contents))
            else:
                self._catch_up()

    def _catch_up(self) -> None:
        if self.saver and not self.saver.fault:
            with suppress(StoreError):
                self._take(self.saver.load() or self.contents)

    def _take(self, contents: Contents) -> None:
        self.edition += contents is not self.contents
        self.contents = contents

    @property
    def network(self) -> Network:
        return self.contents.networks[-1]

    @property
    def shelf(self) -> list[Network]:
        """The user's own other networks, the last one used at the end."""
        return [network for network in self.contents.networks[:-1] if network.holds_work]

    def is_worth_keeping(self, network: Network) -> bool:
        """Whether something would be lost if it were closed."""
        searched = {job.network for job in list(self.jobs.values()) if job.active}
        return network.holds_work or network.id in searched | {run.network for run in self.runs}

    @property
    def runs(self) -> list[SavedRun]:
        return self.contents.runs

    @property
    def history(self) -> History[Version]:
        return self.network.history

    @property
    def view(self) -> str:
        return self.contents.view

    def reset_view(self) -> None:
        """Make every map forget its zoom."""
        self.contents.view = secrets.token_hex(4)

    @property
    def settings(self) -> Settings:
        return self.network.settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        with self.changing():
            self.network.settings, self.network.changed = settings, time.time()

    def _present(self) -> _Shown:
        shown, version = self._shown, self.history.present
        if shown is None or shown.version is not version:
            was = shown.version if shown else None
            is_same = was is not None and was.instance is version.instance
            instance = shown.instance if shown and is_same else version.instance.value
            plan = version.plan.value if version.plan else None
            shown = self._shown = _Shown(version, instance, plan)
        return shown

    @property
    def instance(self) -> Instance:
        return self._present().instance

    @property
    def last_plan(self) -> Plan | None:
        """The last plan made for this network, whether or not the edits since have spoilt it."""
        return self._present().plan

    @property
    def plan(self) -> Plan | None:
        """The plan on show: the last one made, for as long as it keeps the network's rules."""
        _, instance, plan = self._present()
        if plan is None or plan.instance is instance:
            return plan
        carried = self._carried
        if carried is None or carried[0] is not plan or carried[1] is not instance:
            try:
                carried = plan, instance, carried_plan(plan, instance)
            except InputError:
                # The rules contradict each other, which Solve and the Fleet page explain.
                carried = plan, instance, None
            self._carried = carried
        return carried[2]

    @property
    def last_run(self) -> SavedRun | None:
        """The run that made `last_plan`."""
        return self.run_numbered(self.history.present.run)

    @property
    def run(self) -> SavedRun | None:
        """The run that made the plan on show, unless the plan or its network has been changed."""
        _, instance, plan = self._present()
        is_as_made = plan is not None and (plan.instance is instance or plan.instance == instance)
        return self.last_run if is_as_made else None

    def run_numbered(self, number: int | None) -> SavedRun | None:
        return next((run for run in reversed(self.runs) if run.number == number), None)

    @property
    def violations(self) -> list[str]:
        """The rules that the plan on show breaks. Such a plan is never handed out."""
        plan, run = self.plan, self.last_run
        if plan is None or (run and run.is_valid and run.is_checked):
            return []
        checked = self._checked
        if checked is None or checked[0] is not plan:
            checked = self._checked = plan, violations(plan)
        if run and plan is self.last_plan:
            run.is_valid = not checked[1]
        return checked[1]

    @property
    def project(self) -> Project:
        network, plan = self.network, None if self.violations else self.plan
        asked: dict[str, Any] = {"scenarios": network.scenarios, "year": network.year}
        return Project(self.instance, self.settings, plan, **asked)

    @property
    def next_settings(self) -> Settings:
        """Those for a new network, which gets the style that suits it, and no sample's limit."""
        limit, network = self.settings.time_limit, self.network
        is_a_samples = limit and network.is_sample and limit == time_limit_of(network.name)
        return replace(self.settings, style=None, time_limit=None if is_a_samples else limit)

    def show_miles(self, in_miles: bool) -> None:
        with self.changing() as contents:
            contents.in_miles = in_miles
            self.go(self.history)

    def open(
        self, project: Project, *, is_sample: bool = False, upload: Upload | None = None
    ) -> None:
        """Turn to a new network. The plan that it brings joins the runs.

        A sample that was solved but not edited comes back as it was left.
        """
        with self.changing() as contents:
            contents.in_miles |= project.instance.shown_in_miles
            samples = {n.name: n for n in contents.networks if n.is_sample and not n.holds_work}
            known = samples.get(project.instance.name) if is_sample else None
            self.turn_to(known or self.add(project, is_sample, upload))

    def add(self, project: Project, is_sample: bool, upload: Upload | None = None) -> Network:
        """Begin a network, with the plan that it brings. Call it while `changing`."""
        instance, settings = project.instance, project.settings
        kept = Kept(instance)
        history = History(Version(kept, kept if upload else None))
        network = Network(instance.name, history, settings, is_sample, upload)
        network.streets = len(instance.streets)
        network.scenarios, network.year = project.scenarios, project.year
        self.contents.networks = [*self.contents.networks, network]
        if project.plan:
            run = self.contents.add_plan(project.plan, FROM_PROJECT, network)
            network.history = history.amend(history.present.with_run(run))
        return network

    def turn_to(self, network: Network) -> None:
        """Show a network, and put the one on show on the shelf."""
        with self.changing() as contents:
            network = self.network_with(network.id) or network
            others = (one for one in contents.networks if one is not network)
            contents.networks = [*filter(self.is_worth_keeping, others), network]
            self.edition += 1
            self.reset_view()
            if self.instance.shown_in_miles != contents.in_miles:
                self.go(self.history)

    def network_with(self, network_id: str) -> Network | None:
        return next((one for one in self.contents.networks if one.id == network_id), None)

    def edit(self, instance: Instance, read: Instance | None = None) -> None:
        """Change the network or its rules, in a step that can be undone, unless nothing changed.

        `read` is the new reading of the file, if the change comes from one.
        """
        with self.changing():
            history, now = self.history, self.instance
            names = [(one.place_names, one.fleet.asides) for one in (instance, now)]
            is_same = instance == now and names[0] == names[1]
            reading = Kept(read) if read else history.present.reading
            version = replace(history.present, instance=Kept(instance), reading=reading)
            self.go(history.amend(version) if is_same else history.do(version))

    def revise(self, plan: Plan, moved: Iterable[int] = ()) -> None:
        """Put a plan that was changed by hand on show, with its network, in a step to undo."""
        with self.changing():
            present = self.history.present
            instance = present.instance if plan.instance is self.instance else Kept(plan.instance)
            unrepaired = {*moved, *(present.moved if self.violations else ())}
            version = Version(
                instance, present.reading, Kept(plan), None, tuple(sorted(unrepaired))
            )
            self.go(self.history.do(version))

    def set_plan_aside(self) -> None:
        """Go on without the last plan, in a step that can be undone."""
        with self.changing():
            present = self.history.present
            self.go(self.history.do(Version(present.instance, present.reading)))

    def undo(self) -> None:
        with self.changing():
            self.go(self.history.undo())

    def redo(self) -> None:
        with self.changing():
            self.go(self.history.redo())

    def go(self, history: History[Version]) -> None:
        """Give the network on show this history."""
        with self.changing():
            network, instance = self.network, history.present.instance.value
            name, in_miles = network.name, self.contents.in_miles
            if (instance.name, instance.shown_in_miles) != (name, in_miles):
                # These stay as they are, whatever an earlier version or a new reading had.
                instance = replace(instance, name=name, shown_in_miles=in_miles)
                history = history.amend(replace(history.present, instance=Kept(instance)))
            network.history, network.changed = history, time.time()
            network.streets = len(self.instance.streets)
            self.edition += 1

    def submit(
        self, name: str, work: Callable[[Job[T]], T], seconds: float | None = None
    ) -> Job[T]:
        """Queue work in place of any earlier job of that name. `seconds` is its limit, if known."""
        if name in self.jobs:
            self.jobs[name].cancel()
        job = self.jobs[name] = self.queue.submit(work, self.id, seconds)
        job.network = self.network.id
        return job
