"""How a search is run, and the project that keeps it all together."""

from dataclasses import dataclass, field
from typing import Literal

from hgap.errors import InputError
from hgap.model.instance import Instance
from hgap.model.plan import Plan
from hgap.model.scenario import Scenario, Year
from hgap.text.numbers import require_amount, require_count

Method = Literal["hgap", "hgap+"]
METHODS: tuple[Method, ...] = ("hgap+", "hgap")
Style = Literal["cheapest", "tidy"]
STYLES: tuple[Style, ...] = ("cheapest", "tidy")


@dataclass(frozen=True, kw_only=True)
class Params:
    """The search method and its parameters. The defaults are the paper's."""

    method: Method = "hgap+"
    ps: int = 30
    """Population size."""
    pm: float = 0.2
    """The share of children that are improved in the main phase."""
    pr: float = 0.4
    """The same, after a restart."""
    ni: int = 2000
    """Iterations in each phase."""
    nr: int = 2
    """Restarts."""

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"The method is {self.method!r}, but must be hgap or hgap+.")
        require_count(self.ps, "The population size (ps)", 2, 1000)
        require_count(self.ni, "The number of iterations (ni)", 0, 1_000_000_000)
        require_count(self.nr, "The number of restarts (nr)", 0, 10_000)
        for symbol, rate in (("pm", self.pm), ("pr", self.pr)):
            if not isinstance(rate, int | float) or not 0 <= rate <= 1:
                raise InputError(f"The rate {symbol} is {rate!r}, but must be from 0 to 1.")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """All that is chosen for one run, beside the instance."""

    params: Params = field(default_factory=Params)
    seed: int = 1
    time_limit: float | None = None
    threads: int | None = None
    """None is every core."""
    style: Style | None = None
    """None leaves it open: the cheapest, but the dashboard takes the compact one for a map."""

    def __post_init__(self) -> None:
        if self.style not in (None, *STYLES):
            raise InputError(f"The style is {self.style!r}, but must be cheapest or tidy.")
        require_count(self.seed, "The seed", 0, 2**63 - 1)
        if self.time_limit is not None:
            require_amount(self.time_limit, "The time limit")
        if self.threads is not None:
            require_count(self.threads, "The number of threads", 1, 256)


@dataclass(frozen=True)
class Project:
    """What a user saves and reopens."""

    instance: Instance
    settings: Settings = field(default_factory=Settings)
    plan: Plan | None = None
    scenarios: tuple[Scenario, ...] = field(default=(), kw_only=True)
    year: Year = field(default_factory=Year, kw_only=True)
