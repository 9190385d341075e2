"""A named set of changes to depots, fleet and rules, and the year over which it is judged."""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple

from hgap.errors import InputError
from hgap.model.fleet.candidates import Candidate
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.fleet.setting import junction_ids
from hgap.text.numbers import require_amount, require_count

DAYS_A_YEAR = 365
LONGEST_NAME = 80
_SETTINGS = {setting.name: setting for setting in SETTINGS}


class Count(NamedTuple):
    """A number of vehicles. None is no limit."""

    vehicles: int | None = None
    depot: str = ""
    """Empty is each depot."""
    type: str = ""
    """Empty for a fleet with no types."""


@dataclass(frozen=True)
class Scenario:
    """Changes that are laid over a network as it is now, so that they outlive its edits.

    Amounts are in the units that `Fleet` and `Instance` store.
    """

    name: str
    _: KW_ONLY
    add_depots: tuple[Candidate, ...] = ()
    """Each may be given as a junction."""
    close_depots: tuple[str, ...] = ()
    share_vehicles: bool = False
    """Those of a depot that closes are dealt out to the others. Otherwise they go with it."""
    add_sites: tuple[Candidate, ...] = ()
    """For unloading or refilling."""
    close_sites: tuple[str, ...] = ()
    open: int | None = None
    """So many of the fleet's candidates are chosen with the routes, after all other changes."""
    vehicles: tuple[Count, ...] = ()
    """One number stands for so many at each depot."""
    capacities: Mapping[str, float | None] = field(default_factory=dict, hash=False)
    """By the name of a further load, and under "" for the first. None is no limit."""
    fleet: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """Fields of `Fleet`."""
    units: Mapping[str, str] = field(default_factory=dict, hash=False)
    """What its amounts were in when it was made, so that they are never read in other units."""
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict, hash=False)
    """Where its junctions lay then, since another reading of a map may give them other ids."""

    def __post_init__(self) -> None:
        name = " ".join("".join(c if c.isprintable() else " " for c in self.name).split())
        if not 0 < len(name) <= LONGEST_NAME:
            raise InputError(f"A scenario needs a name of 1 to {LONGEST_NAME} characters.")
        if unknown := self.fleet.keys() - _SETTINGS.keys():
            raise InputError(f'The scenario "{name}" sets {min(unknown)}, which no fleet has.')
        if self.open is not None:
            require_count(self.open, "The number of sites to open", 0, 1_000)
        for most in self.capacities.values():
            require_amount(0 if most is None else most, "The capacity")
        counts: Any = [(self.vehicles,)] if isinstance(self.vehicles, int) else self.vehicles
        checked = {
            "name": name,
            "add_depots": _places(self.add_depots),
            "add_sites": _places(self.add_sites),
            "close_depots": junction_ids(self.close_depots),
            "close_sites": junction_ids(self.close_sites),
            "vehicles": tuple(Count(**n) if isinstance(n, Mapping) else Count(*n) for n in counts),
            "fleet": {key: _SETTINGS[key].checked(value) for key, value in self.fleet.items()},
            "positions": {junction: tuple(at) for junction, at in self.positions.items()},
        }
        for key, value in checked.items():
            object.__setattr__(self, key, value)
        for count in self.vehicles:
            require_count(count.vehicles or 0, "A vehicle count", 0, 1_000_000)


def _places(given: Any) -> tuple[Candidate, ...]:
    rows: tuple[Candidate, ...] = _SETTINGS["candidates"].checked(
        [given] if isinstance(given, str) else given
    )
    return rows


def require_distinct(names: Iterable[str]) -> None:
    """Cases are told apart by their names, in tables and in the names of files."""
    seen = set[str]()
    for name in names:
        if name.casefold() in seen:
            raise InputError(f'There is already a case called "{name}". Choose another name.')
        seen.add(name.casefold())


@dataclass(frozen=True)
class Year:
    """What turns the figures of one run into those of a year."""

    runs: float | None = None
    """How often the plan is driven. A week's plan runs by the week. None gives no year."""
    yard_days: float = DAYS_A_YEAR
    """The days for which a depot or a site is paid, whether trucks go out or not."""

    def __post_init__(self) -> None:
        for amount, what in ((self.runs, "runs a year"), (self.yard_days, "days a yard is paid")):
            require_amount(1 if amount is None else amount, f"The number of {what}")
        if self.runs == 0:
            raise InputError("The number of runs a year must be above 0.")
        if self.yard_days > 366:
            raise InputError("A yard cannot be paid for on more than 366 days a year.")

    def borne(self, rows: Iterable[Candidate], week: Sized = ()) -> tuple[Candidate, ...]:
        """With a year's cost of each spread over the days on which routes are driven."""
        share = self.yard_days / self.runs / max(1, len(week)) if self.runs else 1
        return tuple(
            row._replace(cost_per_day=row.cost_per_day and row.cost_per_day * share) for row in rows
        )
