"""The fields of an instance, and the checks that they pass by themselves."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields
from functools import cached_property

from hgap.errors import InputError
from hgap.model import limits
from hgap.model.amounts import Amounts, checked_amounts
from hgap.model.fleet.fleet import Fleet
from hgap.model.fleet.setting import junction_ids
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import Point, Street, ends_of
from hgap.model.roads.turn import RestrictedTurn, Turn, checked_restriction, checked_turn
from hgap.text.numbers import require_amount, tidy, total
from hgap.text.units import METRES_IN


class _CheckedTurns(tuple[Turn, ...]):
    """Every edit makes a new instance, which need not check a city's turns again."""


class _CheckedRestrictions(tuple[RestrictedTurn, ...]):
    """Nor those that hold for some vehicles."""


@dataclass(frozen=True, repr=False)
class InstanceFields:
    """All that an `Instance` stores."""

    streets: tuple[Street, ...]
    depots: tuple[str, ...] = ()
    capacity: float | None = None
    """None is unlimited."""
    _: KW_ONLY
    fleet: Fleet = field(default_factory=Fleet)
    skip_unreachable: bool = False
    """Plan without the required streets that no depot can reach and return from."""
    coordinates: Mapping[str, Point] = field(default_factory=dict, hash=False)
    """Junction positions, where known. A junction with no street yet stands only here."""
    geographic: bool = False
    """Coordinates are longitude and latitude, and street costs are metres."""
    name: str = field(default="", compare=False)
    credit: str = field(default="", compare=False)
    """Who made the data, to be shown on maps."""
    notes: tuple[str, ...] = field(default=(), compare=False)
    """What was repaired or assumed in reading it."""
    joins: tuple[Point, ...] = field(default=(), compare=False)
    """Where a gap between two lines was closed."""
    length_unit: str = ""
    """m, km, mi, ft or yd, where the streets' costs are lengths. On a geographic network, m."""
    load_unit: str = field(default="", compare=False)
    """Of the demands and the capacity, such as kg. It is only shown."""
    turns: tuple[Turn, ...] = ()
    """Those that are banned or have a cost. Costs of one path add up."""
    barriers: tuple[str, ...] = ()
    """Junctions that no vehicle can pass."""
    place_names: Mapping[str, str] = field(default_factory=dict, compare=False)
    """What the planner calls some junctions, such as depots and unloading sites."""
    shown_in_miles: bool = field(default=False, compare=False)
    """Lengths are shown in miles. Costs, limits and files keep the streets' own unit."""
    restricted_turns: tuple[RestrictedTurn, ...] = ()
    """Those that are banned for some vehicles."""
    passes_share_demand: bool = False
    """A street's demand is that of its stops, which weigh no more if both sides are served."""
    capacities: Amounts = ()
    """For further loads, by name. It may be given as a mapping."""
    load_units: Mapping[str, str] = field(default_factory=dict, compare=False)
    """Of the further loads that have one, by name. They are only shown."""
    stops: tuple[Stop, ...] = ()
    """Those that no street holds: points at junctions, and stops that could not be placed."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "streets", tuple(self.streets))
        object.__setattr__(self, "depots", junction_ids(self.depots))
        object.__setattr__(self, "barriers", junction_ids(self.barriers))
        if not isinstance(self.turns, _CheckedTurns):
            object.__setattr__(self, "turns", _CheckedTurns(map(checked_turn, self.turns)))
        if not isinstance(self.restricted_turns, _CheckedRestrictions):
            restricted = _CheckedRestrictions(map(checked_restriction, self.restricted_turns))
            object.__setattr__(self, "restricted_turns", restricted)
        limits.require_within(len(self.streets), limits.STREETS, "streets")
        limits.require_within(len(self.junctions), limits.JUNCTIONS, "junctions")
        if self.capacity is not None:
            require_amount(self.capacity, "The capacity")
        try:
            object.__setattr__(self, "capacities", checked_amounts(self.capacities, "capacity"))
        except InputError as error:
            raise InputError(f"The {error}") from None
        object.__setattr__(self, "stops", tuple(self.stops))
        self.require_junctions("Depot", self.depots)
        self.require_junctions("The candidate", (row.site for row in self.fleet.candidates))
        if self.geographic:
            object.__setattr__(self, "length_unit", "m")
        if self.length_unit not in ("", *METRES_IN):
            raise InputError(f"The unit of length must be one of {', '.join(METRES_IN)}.")
        if self.load_unit and not re.fullmatch(r"[^\W_]{1,12}", self.load_unit):
            raise InputError("The unit of load must be one short word, such as kg.")

    def __getstate__(self) -> dict[str, object]:
        """What was worked out from it is not worth sending to another process."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.streets):,} streets, {len(self.depots)} depots>"

    def require_junctions(self, role: str, ids: Iterable[str]) -> None:
        """Refuse an id that is no junction. `role` says what it stands for."""
        for junction in ids:
            if junction not in self.junctions:
                examples = ", ".join(list(self.junctions)[:3])
                hint = f" Its junctions have ids such as {examples}." if examples else ""
                raise InputError(f"{role} {junction} is not a junction of the network.{hint}")

    def place(self, junction: str) -> str:
        """What to call a depot or a site: "North Yard", or else its id."""
        return self.place_names.get(junction) or junction

    @cached_property
    def timed(self) -> bool:
        """Whether the vehicles have speeds, which makes every duration seconds."""
        return self.fleet.has_speeds

    @cached_property
    def has_rates(self) -> bool:
        """Whether some vehicle costs money."""
        return any(rates.has_money for rates in self.fleet.all_rates)

    @cached_property
    def has_co2(self) -> bool:
        """Whether some vehicle has a rate of CO2."""
        return any(rates.co2_per_km for rates in self.fleet.all_rates)

    @cached_property
    def has_fuel(self) -> bool:
        """Whether some vehicle has a rate of fuel."""
        return any(rates.fuel_per_km for rates in self.fleet.all_rates)

    @property
    def sites(self) -> tuple[str, ...]:
        """Where routes unload. Empty if they simply come home full."""
        return self.fleet.unload_at or (self.depots if self.fleet.unload_cost else ())

    @property
    def open_places(self) -> tuple[str, ...]:
        """What an opened candidate joins: the depots, or the sites."""
        return self.depots if self.fleet.open_as == "depot" else self.sites

    @property
    def site_cost(self) -> float:
        """What the candidates that are open cost, for a day or for the working days of a week."""
        rows = (row for row in self.fleet.candidates if row.site in self.open_places)
        return tidy(total(row.cost_per_day or 0 for row in rows) * (len(self.fleet.week) or 1))

    @property
    def leaves_unreachable(self) -> bool:
        """Whether plans do without the work that no vehicle can reach and return from."""
        return self.skip_unreachable or self.fleet.best_effort

    @cached_property
    def junctions(self) -> Mapping[str, int]:
        """Every junction id, with its number from 0 in order of first mention."""
        ends = ends_of(self.streets)
        return {name: i for i, name in enumerate(dict.fromkeys([*ends, *self.coordinates]))}
