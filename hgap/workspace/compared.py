"""What a network's scenarios are set against, and what they came to, as the store holds it."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from hgap.editing.todays_columns import Column
from hgap.experiments.comparing import SEEDS
from hgap.experiments.comparison import Role
from hgap.model import Instance, Settings
from hgap.model.fleet.candidates import Candidate
from hgap.model.scenario import Scenario
from hgap.workspace.kept import Kept


@dataclass(frozen=True)
class Today:
    """Where today's routes come from, and the answers that make a comparison with them fair."""

    kind: Literal["routes", "days", "logs"] = "routes"
    column: Column | None = None
    """None is the network's own pins, or its own days."""
    day_column: Column | None = None
    """Beside a column of routes."""
    serves_all: bool = False
    """Also the streets with no value in the column."""
    holds_load: bool = True
    """Where nothing limits a route, the capacity becomes today's fullest load."""
    unpins: bool = False
    frees_days: bool = False
    """Also the days that the network has of its own."""

    @property
    def column_of_days(self) -> Column | None:
        return self.column if self.kind == "days" else self.day_column


@dataclass(frozen=True)
class Terms:
    """How a network's scenarios are compared."""

    today: Today | None = None
    """None is the network planned afresh."""
    seeds: int = SEEDS
    seconds: float | None = None
    """For each search. None is the Plan page's limit."""


@dataclass(frozen=True, eq=False)
class KeptCase:
    """A `Case`, with what it was asked and the number of its plan's run."""

    role: Role
    scenario: Scenario | None = None
    candidates: tuple[Candidate, ...] = ()
    """Those that bore on it. An instance's equality leaves them out."""
    changes: tuple[str, ...] = ()
    run: int | None = None
    seed: int | None = None
    seeds: tuple[dict[str, float], ...] = ()
    error: str = ""
    notes: tuple[str, ...] = ()
    is_whole: bool = False
    """It has had all its seeds."""


@dataclass(frozen=True, eq=False)
class Compared:
    """A network's last comparison. All its cases were run on one instance, with one effort."""

    instance: Kept[Instance]
    today: Today | None
    logs: str
    """Which driving that stood for, if it is by GPS logs."""
    settings: Settings
    seeds: int
    cases: tuple[KeptCase, ...] = ()
    id: str = field(default_factory=lambda: secrets.token_hex(6))

    @property
    def runs(self) -> set[int]:
        return {case.run for case in self.cases if case.run is not None}

    def renumbered(self, numbers: Mapping[Any, int]) -> "Compared":
        cases = (replace(case, run=numbers.get(case.run, case.run)) for case in self.cases)
        return replace(self, cases=tuple(cases))
