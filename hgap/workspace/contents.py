"""What a workspace holds. The store writes these classes field by field, under these names."""

import secrets
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from hgap.editing.history import History
from hgap.experiments.trials import Outcome, rules_of
from hgap.model import InputError, Instance, Plan, Result, Settings
from hgap.model.check import violations as plan_violations
from hgap.model.fleet_curve import SizeMeasure
from hgap.model.scenario import Scenario, Year
from hgap.model.undone import undone, undone_share
from hgap.text.formats import Formats
from hgap.workspace.compared import Compared, Terms
from hgap.workspace.kept import File, Kept
from hgap.workspace.uploads import Upload

BASELINE = "Today's routes"
AS_DRIVEN = "As driven, by the GPS logs"
"""The label of a run that is a record. Logs show no refills or breaks, so no rule judges it."""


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


@dataclass(frozen=True, eq=False)
class LogFile:
    """A GPS log as it was uploaded."""

    name: str
    file: Kept[File]
    digest: str
    """Its SHA-256."""
    size: int
    """In bytes."""


@dataclass(frozen=True, eq=False)
class Tracking:
    """A network's GPS logs, and the user's answers on how to read them.

    They stay with the network and the plan that they were set against, whatever is made since.
    """

    logs: tuple[LogFile, ...] = ()
    serving: str = ""
    time_zone: str = ""
    dates: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    instance: Kept[Instance] | None = None
    plan: Kept[Plan] | None = None
    rests: tuple[int, ...] = ()
    """The numbers of the runs that planned the rest of that plan's shift."""
    matched: Kept[File] | None = None
    """What all that came to, as `matched.py` writes it. None until it is worked out."""


@dataclass(frozen=True, eq=False)
class KeptCurve:
    """A `FleetCurve` whose plans are runs."""

    instance: Kept[Instance]
    measure: SizeMeasure
    today: int | None
    points: tuple[tuple[int, int | None, str, bool], ...]
    """As `SizePoint`s, with a run's number for each plan."""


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
    tracking: Tracking = field(default_factory=Tracking)
    fleet_curve: KeptCurve | None = None
    scenarios: tuple[Scenario, ...] = ()
    year: Year = field(default_factory=Year)
    terms: Terms = field(default_factory=Terms)
    compared: Compared | None = None

    @property
    def versions(self) -> tuple[Version, ...]:
        return (*self.history.past, self.history.present, *self.history.future)

    def rewrite(self, change: Callable[[Version], Version]) -> None:
        """Change every step of its history."""
        history = self.history
        past, future = (tuple(map(change, side)) for side in (history.past, history.future))
        self.history, self.changed = History(change(history.present), past, future), time.time()

    def renumber(self, numbers: Mapping[Any, int]) -> None:
        """Follow runs to their new numbers."""
        if self.compared and not self.compared.runs.isdisjoint(numbers):
            self.compared = self.compared.renumbered(numbers)
        if any(version.run in numbers for version in self.versions):
            self.rewrite(
                lambda version: replace(version, run=numbers.get(version.run, version.run))
            )

    @property
    def holds_work(self) -> bool:
        """Whether the user brought or changed it. A sample that was only solved has no edits."""
        edited = bool(self.history.past or self.history.future or self.tracking.logs)
        edited = edited or bool(self.scenarios)
        return edited or (not self.is_sample and bool(self.streets))


@dataclass(frozen=True)
class RunFigures:
    """What lists say of a plan, so that they need not read it."""

    network: str
    cost: float
    longest: float
    """The makespan."""
    length_unit: str
    timed: bool
    routes: int
    seconds: float
    rules: dict[str, Any]
    minimised: str = ""
    """Empty is time with speeds, and otherwise distance."""
    currency: str = ""
    has_fixed_costs: bool = False
    distance: float | None = None
    """None where it has no meaning or was not stored, as for the three that follow."""
    duration: float | None = None
    money: float | None = None
    co2: float | None = None
    undone: float | None = None
    """The share of the value that is left undone. None if no work is."""

    @classmethod
    def of(cls, result: Result) -> "RunFigures":
        plan, instance = result.plan, result.plan.instance
        return cls(
            instance.name,
            plan.cost,
            plan.makespan,
            instance.length_unit,
            instance.timed,
            len(plan.routes),
            result.seconds,
            rules_of(instance),
            instance.minimised,
            instance.fleet.currency,
            any(vehicle.fixed_cost for vehicle in instance.fleet.types),
            plan.distance if instance.length_unit else None,
            plan.duration if instance.timed else None,
            plan.money if instance.has_rates else None,
            plan.co2 if instance.has_co2 else None,
            undone_share(plan) if undone(plan) else None,
        )

    def formats(self, in_miles: bool) -> Formats:
        """How the figures are read."""
        return Formats(
            length_unit=self.length_unit,
            miles=in_miles,
            timed=self.timed,
            minimised=self.minimised or ("time" if self.timed else "distance"),
            currency=self.currency,
        )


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
    is_cut_short: bool = False
    """Stop, an edit or the server's end kept its search from reaching its own end."""
    follows: int | None = None
    """If it plans the rest of a shift, the number of the run that the shift began with."""
    is_checked: bool = field(default=False, init=False)
    """Whether `is_valid` is this program's verdict. An earlier one may have been less strict."""

    def __post_init__(self) -> None:
        self.is_cut_short |= not self.is_finished

    def verify(self) -> None:
        """Bring `is_valid` and the figures up to date."""
        if not self.is_checked:
            self.figures = replace(RunFigures.of(self.result), network=self.figures.network)
            self.is_valid, self.is_checked = not violations(self.plan), True

    @property
    def remarks(self) -> list[str]:
        """What a list must say beside its cost."""
        is_broken = not self.is_valid and self.label != AS_DRIVEN
        remarks = {"cut short": self.is_cut_short, "breaks rules": is_broken}
        return [remark for remark, applies in remarks.items() if applies]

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
    """The last sweep, or an earlier version's what-if: its network, and each trial's outcome."""

    instance: Kept[Instance]
    trials: tuple[tuple[str, Kept[Instance], Settings], ...]
    outcomes: tuple[Outcome | None, ...]
    network: str = ""
    """The id of that network."""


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

    @property
    def compared_runs(self) -> set[int]:
        """The numbers of those that some network's results on the Compare page rest on."""
        cases = (one.compared.runs for one in self.networks if one.compared)
        curves = (one.fleet_curve.points for one in self.networks if one.fleet_curve)
        return {run for points in curves for _, run, *_ in points if run}.union(*cases)

    def add_run(self, result: Result, settings: Settings, label: str, network: Network) -> SavedRun:
        """A search that outlasts its deleted network gets a run that is not kept."""
        self.last_run += 1
        figures = RunFigures.of(result)
        run = SavedRun(self.last_run, network.id, Kept(result), settings, figures, label)
        run.reading, run.is_checked = network.history.present.reading, True
        if any(other.id == network.id for other in self.networks):
            self.runs = [*self.runs, run]
        return run

    def add_copy(self, run: SavedRun, **changes: Any) -> SavedRun:
        self.last_run += 1
        copy = replace(run, number=self.last_run, is_finished=True, follows=None, **changes)
        self.runs = [*self.runs, copy]
        return copy

    def add_plan(self, plan: Plan, label: str, network: Network) -> SavedRun:
        """A run for a plan that no search here has made."""
        settings = network.settings
        result = Result(plan, (), 0, settings.params, settings.seed, ())
        run = self.add_run(result, settings, label, network)
        run.is_valid = not violations(plan)
        return run


def violations(plan: Plan) -> list[str]:
    """The rules that a plan breaks. Rules that contradict each other are kept by no plan."""
    try:
        return plan_violations(plan)
    except InputError as error:
        return [str(error)]
