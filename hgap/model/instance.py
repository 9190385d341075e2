"""A road network with its depots, vehicles and rules."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING

from hgap.errors import InputError
from hgap.model import limits
from hgap.model.costing import Costing, costing, least_by_arc
from hgap.model.fleet.fleet import Fleet, Measure
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.roads.street import Point, Street, ends_of
from hgap.model.roads.turn import RestrictedTurn, Turn, checked_restriction, checked_turn
from hgap.model.roads.turning import Turning
from hgap.model.rules import RULES
from hgap.model.rules.access import Profile, for_other_traffic, profiles_of
from hgap.model.rules.rule import junction_ids
from hgap.model.rules.service_times import service_times_of
from hgap.model.rules.vehicle_types import resolved_types
from hgap.model.rules.week import patterns_of
from hgap.model.rules.windows import windows_of
from hgap.model.tasks import Task, Window
from hgap.text.days import Pattern
from hgap.text.formats import Formats
from hgap.text.numbers import require_amount, tidy, total
from hgap.text.times import time_of_day
from hgap.text.units import METRES_IN

if TYPE_CHECKING:
    from hgap.model.plan import Route


class _CheckedTurns(tuple[Turn, ...]):
    """Every edit makes a new instance, which need not check a city's turns again."""


class _CheckedRestrictions(tuple[RestrictedTurn, ...]):
    """Nor those that hold for some vehicles."""


@dataclass(frozen=True, repr=False)
class Instance:
    """What a plan is made for. Change one with `dataclasses.replace`.

    A network that is still being drawn is an instance too, so whether it can be planned (it has a
    depot, its streets can be reached) is asked only when it is solved.
    """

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
    """Lengths are spelled in miles. Costs, limits and files keep the streets' own unit."""
    restricted_turns: tuple[RestrictedTurn, ...] = ()
    """Those that are banned for some vehicles."""
    passes_share_demand: bool = False
    """A street's demand is that of its stops, which weigh no more if both sides are served."""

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
        self.require_junctions("Depot", self.depots)
        if self.geographic:
            object.__setattr__(self, "length_unit", "m")
        if self.length_unit not in ("", *METRES_IN):
            raise InputError(f"The unit of length must be one of {', '.join(METRES_IN)}.")
        if self.load_unit and not re.fullmatch(r"[^\W_]{1,12}", self.load_unit):
            raise InputError("The unit of load must be one short word, such as kg.")
        for rule in RULES:
            rule.require_fit(self)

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

    def spell_length(self, length: float) -> str:
        """A length in the streets' own unit, as this planner reads it: "1.6 km" or "1.0 mi"."""
        return Formats(length_unit=self.length_unit, miles=self.shown_in_miles).distance(length)

    @property
    def shown_unit(self) -> tuple[float, str]:
        """What to divide lengths by for a table or an axis, and the unit that results."""
        if self.shown_in_miles and self.length_unit:
            return METRES_IN["mi"] / METRES_IN[self.length_unit], "mi"
        return (1000, "km") if self.length_unit == "m" else (1, self.length_unit)

    @cached_property
    def pins(self) -> Mapping[str, tuple[int, ...]]:
        """By route name, the indexes of the streets to serve that are pinned to it."""
        pins = defaultdict(list)
        for index, street in enumerate(self.streets):
            if street.route and self.passes[index]:
                pins[street.route].append(index)
        return {name: tuple(indexes) for name, indexes in pins.items()}

    @cached_property
    def turning(self) -> Turning:
        return Turning(self)

    @cached_property
    def junctions(self) -> Mapping[str, int]:
        """Every junction id, with its number from 0 in order of first mention."""
        ends = ends_of(self.streets)
        return {name: i for i, name in enumerate(dict.fromkeys([*ends, *self.coordinates]))}

    @property
    def sites(self) -> tuple[str, ...]:
        """Where routes unload. Empty if they simply come home full."""
        return self.fleet.unload_at or (self.depots if self.fleet.unload_cost else ())

    @cached_property
    def timed(self) -> bool:
        """Whether the vehicles have speeds, which makes every duration seconds."""
        return self.fleet.has_speeds

    @property
    def minimised(self) -> Measure:
        """What a plan's cost is."""
        return self.fleet.minimise or ("time" if self.timed else "distance")

    @cached_property
    def has_rates(self) -> bool:
        """Whether some vehicle costs money."""
        return any(rates.has_money for rates in self.fleet.all_rates)

    @cached_property
    def has_co2(self) -> bool:
        """Whether some vehicle has a rate of CO2."""
        return any(rates.co2_per_km for rates in self.fleet.all_rates)

    @cached_property
    def tasks(self) -> tuple[Task, ...]:
        """One for each serving pass of one visit, in street order. May raise `InputError`."""
        demands = self.pass_demands
        tasks = [
            Task(i, (2 * i,) if street.one_way else (2 * i, 2 * i + 1), demands[i])
            for i, (street, passes) in enumerate(zip(self.streets, self.passes, strict=True))
            if passes
        ]
        for rule in RULES:
            tasks = rule.expand(self, tasks)
        return tuple(tasks)

    @cached_property
    def service_times(self) -> Mapping[int, float]:
        """By index, the duration added to each pass of the streets that have one. May raise too."""
        return service_times_of(self)

    @cached_property
    def start(self) -> float | None:
        """When routes leave, in seconds after midnight, if that is set."""
        return time_of_day(self.fleet.start_time) if self.fleet.start_time else None

    @cached_property
    def windows(self) -> Mapping[int, Window]:
        """By index, the streets to serve that have hours or a deadline. May raise `InputError`."""
        return windows_of(self)

    @cached_property
    def patterns(self) -> Mapping[int, tuple[Pattern, ...]]:
        """In a week, by index, the days that each street to serve may have. May raise too."""
        return patterns_of(self)

    @cached_property
    def vehicle_types(self) -> tuple[VehicleType, ...]:
        """Each with its capacity, shift and end filled in. A plain fleet has one for each depot."""
        return resolved_types(self)

    @cached_property
    def available_types(self) -> tuple[VehicleType, ...]:
        """Those of `vehicle_types` whose count is not 0."""
        return tuple(own for own in self.vehicle_types if own.count != 0)

    def vehicle_of(self, route: "Route") -> VehicleType:
        """A type that the fleet lacks is taken as a plain vehicle, for the check to name."""
        name, depot, shift = route.vehicle, route.depot, self.fleet.shift
        for vehicle in self.vehicle_types:
            if vehicle.depot == depot and vehicle.name == name:
                return vehicle
        return VehicleType(name, depot, capacity=self.capacity, shift=shift, end=depot)

    @cached_property
    def profiles(self) -> Mapping[VehicleType, Profile]:
        """For each of `vehicle_types`, where it may not go."""
        return profiles_of(self)

    @cached_property
    def cost_is_distance(self) -> bool:
        """Whether a plan's cost is just what it drives, with no speeds and nothing on top."""
        if self.minimised != "distance" or any(vehicle.fixed_cost for vehicle in self.fleet.types):
            return False
        if self.timed:
            return True
        if self.turning.amounts or self.fleet.unload_cost:
            return False
        if not self.fleet.minimise and any(s.service_time for s in self.streets if s.needs_service):
            return False
        return all(s.service_cost in (None, s.cost) for s in self.streets)

    @cached_property
    def costings(self) -> tuple[Costing, ...]:
        """The distinct costings of the available types, or that of a plain vehicle."""
        every = (costing(self, t) for t in self.available_types or [VehicleType("", "")])
        return tuple({id(one): one for one in every}.values())

    @cached_property
    def arc_drive_costs(self) -> tuple[float, ...]:
        """The least that any vehicle's deadhead pass costs, by arc."""
        return least_by_arc([one.drive_costs for one in self.costings])

    @cached_property
    def arc_serve_costs(self) -> tuple[float, ...]:
        """The least that any vehicle's serving pass costs, by arc."""
        return least_by_arc([one.serve_costs for one in self.costings])

    @cached_property
    def drive_costs(self) -> tuple[float, ...]:
        """The least that a deadhead pass of each street costs."""
        return self._least(self.arc_drive_costs)

    @cached_property
    def serve_costs(self) -> tuple[float, ...]:
        """The least that a serving pass of each street costs."""
        return self._least(self.arc_serve_costs)

    @cached_property
    def unreachable(self) -> tuple[int, ...]:
        """Indexes of the required streets that no depot can reach and return from."""
        from hgap.model.roads.reach import unreachable

        return unreachable(self)

    @cached_property
    def skipped(self) -> tuple[int, ...]:
        """Indexes of the required streets that plans leave out."""
        return self.unreachable if self.skip_unreachable else for_other_traffic(self)

    @cached_property
    def passes(self) -> tuple[int, ...]:
        """How many times a visit serves each street: 0, 1, or 2 for both sides."""
        skipped = set(self.skipped)
        return tuple(
            self.passes_of(street) if street.needs_service and index not in skipped else 0
            for index, street in enumerate(self.streets)
        )

    @cached_property
    def pass_demands(self) -> tuple[float, ...]:
        """What one serving pass of each street loads."""
        if not self.passes_share_demand:
            return tuple(street.demand for street in self.streets)
        return tuple(tidy(street.demand / self.passes_of(street)) for street in self.streets)

    def passes_of(self, street: Street) -> int:
        """How many passes it takes to serve a street."""
        return 1 + ((street.both_sides or self.fleet.both_sides) and not street.one_way)

    @cached_property
    def parts(self) -> Mapping[str, int]:
        """A number for each junction, shared by those that can be driven between both ways.

        Turns are not looked at, so bans can leave less within reach than this says.
        """
        from hgap.model.roads.reach import strong_parts

        return strong_parts(self)

    def _least(self, arc_costs: tuple[float, ...]) -> tuple[float, ...]:
        ways = zip(self.streets, arc_costs[::2], arc_costs[1::2], strict=True)
        return tuple(along if s.one_way else min(along, against) for s, along, against in ways)


def total_demand(instance: Instance) -> float:
    """What all the serving passes of a plan load."""
    pairs = zip(instance.pass_demands, instance.passes, strict=True)
    return total(demand * passes for demand, passes in pairs)
