"""What a workspace holds. The store writes these classes field by field, under these names."""

import secrets
import time
from dataclasses import dataclass, field, replace
from typing import Any

from hgap.editing.history import History
from hgap.experiments.trials import Outcome, rules_of
from hgap.model import Fleet, Instance, Plan, Result, Settings
from hgap.workspace.kept import Kept
from hgap.workspace.uploads import Upload


@dataclass(frozen=True, eq=False)
class Version:
    """One step of a network's history."""

    instance: Kept[Instance]
    reading: Kept[Instance] | None = None
    """What the file gave, before the edits that led here."""
    plan: Kept[Plan] | None = None
    """The last one made for this version or an earlier one. It may no longer fit."""
    run: int | None = None
    """The number of the run that has that plan. A plan changed by hand has none."""
    moved: tuple[int, ...] = ()
    """The streets given to another route by hand since the plan last kept every rule."""

    def with_run(self, run: "SavedRun") -> "Version":
        return replace(self, plan=Kept(run.plan), run=run.number, moved=())


@dataclass(eq=False)
class Network:
    """A network that has been opened, and all that was done to it since."""

    name: str
    history: History[Version]
    settings: Settings
    is_sample: bool = False
    upload: Upload | None = None
    """The file that it came from."""
    id: str = field(default_factory=lambda: secrets.token_hex(6))
    opened: float = field(default_factory=time.time)
    changed: float = field(default_factory=time.time)
    streets: int = 0
    """How many it has."""

    @property
    def holds_work(self) -> bool:
        """Whether something would be lost if it were closed."""
        edited = bool(self.history.past or self.history.future)
        return edited or (not self.is_sample and bool(self.streets))


@dataclass(frozen=True)
class RunFigures:
    """What lists say of a plan, so that they need not read it."""

    network: str
    cost: float
    longest: float
    length_unit: str
    timed: bool
    routes: int
    seconds: float
    rules: dict[str, Any]

    @classmethod
    def of(cls, result: Result) -> "RunFigures":
        plan, instance = result.plan, result.plan.instance
        return cls(
            instance.name,
            plan.cost,
            plan.longest,
            instance.length_unit,
            instance.timed,
            len(plan.routes),
            result.seconds,
            rules_of(instance),
        )

    def units(self, in_miles: bool) -> Instance:
        """An empty network that spells costs as the plan's does."""
        fleet = Fleet(drive_speed=1 if self.timed else None)
        return Instance((), fleet=fleet, length_unit=self.length_unit, shown_in_miles=in_miles)


@dataclass(eq=False)
class SavedRun:
    """A plan that is kept, mostly a search's. They are numbered from 1 in each workspace."""

    number: int
    network: str
    """The id of the network that it was made on."""
    kept: Kept[Result]
    settings: Settings
    figures: RunFigures
    label: str = ""
    """How it came about, unless by a plain Solve."""
    name: str = ""
    """What the user calls it."""
    reading: Kept[Instance] | None = None
    is_finished: bool = True
    """Otherwise it is the best so far of a search that goes on, or that a restart cut short."""
    is_valid: bool = True
    """Today's routes, or a plan changed by hand, may break rules."""
    bound: float | None = None
    made: float = field(default_factory=time.time)

    @property
    def title(self) -> str:
        return self.name or f"Run {self.number}"

    @property
    def result(self) -> Result:
        return self.kept.value

    @property
    def plan(self) -> Plan:
        return self.result.plan


@dataclass(frozen=True, eq=False)
class KeptStudy:
    """The last sweep or what-if: the network that it began from, and each trial's outcome."""

    instance: Kept[Instance]
    trials: tuple[tuple[str, Kept[Instance], Settings], ...]
    outcomes: tuple[Outcome | None, ...]


@dataclass(eq=False)
class Contents:
    """A workspace's document."""

    networks: list[Network]
    """In the order of their last use. The last is on show."""
    view: str = ""
    """Maps keep their zoom for as long as it stays the same."""
    in_miles: bool = False
    runs: list[SavedRun] = field(default_factory=list)
    last_run: int = 0
    """The number of a deleted run is not given again."""
    waiting: Upload | None = None
    """A file that has not been read, since it raised a question or was refused."""
    studies: dict[str, KeptStudy] = field(default_factory=dict)

    def add_run(self, result: Result, settings: Settings, label: str, network: Network) -> SavedRun:
        self.last_run += 1
        figures = RunFigures.of(result)
        run = SavedRun(self.last_run, network.id, Kept(result), settings, figures, label)
        run.reading = network.history.present.reading
        self.runs = [*self.runs, run]
        return run

    def add_plan(self, plan: Plan, label: str, network: Network) -> SavedRun:
        """A run for a plan that no search here has made."""
        settings = network.settings
        result = Result(plan, (), 0, settings.params, settings.seed, ())
        return self.add_run(result, settings, label, network)
