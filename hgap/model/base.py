"""An instance and a plan, as far as the rules need them.

`Instance` and `Plan` ask the rules, and the rules read instances and plans. So these bases hold the
fields, and declare what the rules work out. Only `Instance` and `Plan` are ever built.
"""

import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from itertools import count, groupby
from operator import attrgetter

from hgap.errors import InputError
from hgap.model import limits
from hgap.model.fleet.breaks import Rest
from hgap.model.fleet.fleet import Fleet, Measure
from hgap.model.fleet.setting import junction_ids
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.roads.profile import Profile
from hgap.model.roads.street import Point, Street, ends_of
from hgap.model.roads.turn import RestrictedTurn, Turn, checked_restriction, checked_turn
from hgap.model.roads.turning import Turning
from hgap.model.route import Route, Span
from hgap.model.tasks import Task, Window
from hgap.text.days import Pattern
from hgap.text.numbers import require_amount
from hgap.text.phrases import route_title
from hgap.text.times import needs_speed, time_of_day
from hgap.text.units import METRES_IN


class _CheckedTurns(tuple[Turn, ...]):
    """Every edit makes a new instance, which need not check a city's turns again."""


class _CheckedRestrictions(tuple[RestrictedTurn, ...]):
    """Nor those that hold for some vehicles."""


@dataclass(frozen=True, repr=False)
class BaseInstance(ABC):
    """The fields of `Instance`, and what follows from them without asking any rule."""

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
    def pins(self) -> Mapping[str, tuple[int, ...]]:
        """The indexes of the streets to serve that are pinned to each route name."""
        pins = defaultdict(list)
        for index, street in enumerate(self.streets):
            if street.route and self.passes[index]:
                pins[street.route].append(index)
        return {name: tuple(indexes) for name, indexes in pins.items()}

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
    def start(self) -> float | None:
        """When routes leave, in seconds after midnight, if that is set."""
        return time_of_day(self.fleet.start_time) if self.fleet.start_time else None

    @cached_property
    def vehicle_types(self) -> tuple[VehicleType, ...]:
        """Each with its capacity, shift and end filled in. A plain fleet has one for each depot."""
        fleet = self.fleet
        counts = fleet.vehicles or [None] * len(self.depots)
        plain = [VehicleType("", depot, n) for depot, n in zip(self.depots, counts, strict=True)]
        return tuple(
            replace(
                vehicle,
                capacity=self.capacity if vehicle.capacity is None else vehicle.capacity,
                shift=vehicle.shift or fleet.shift,
                end=vehicle.end or vehicle.depot,
            )
            for vehicle in fleet.types or plain
        )

    @cached_property
    def available_types(self) -> tuple[VehicleType, ...]:
        """Those of `vehicle_types` whose count is not 0."""
        return tuple(vehicle for vehicle in self.vehicle_types if vehicle.count != 0)

    def vehicle_of(self, route: Route) -> VehicleType:
        """A type that the fleet lacks is taken as a plain vehicle, for the check to name."""
        name, depot, shift = route.vehicle, route.depot, self.fleet.shift
        for vehicle in self.vehicle_types:
            if vehicle.depot == depot and vehicle.name == name:
                return vehicle
        return VehicleType(name, depot, capacity=self.capacity, shift=shift, end=depot)

    @cached_property
    def cost_is_distance(self) -> bool:
        """Whether a plan's cost is just what it drives, with no speeds and nothing on top."""
        if self.minimised != "distance" or any(vehicle.fixed_cost for vehicle in self.fleet.types):
            return False
        if self.timed:
            return True
        if self.turning.amounts or self.fleet.unload_cost:
            return False
        times = {s.service_time for s in self.streets if s.service_time and s.needs_service}
        if not self.fleet.minimise and not all(map(needs_speed, times)):
            return False
        return all(s.service_cost in (None, s.cost) for s in self.streets)

    @cached_property
    def passes(self) -> tuple[int, ...]:
        """How many times a visit serves each street."""
        skipped = set(self.skipped)
        return tuple(
            self.passes_of(street) if street.needs_service and index not in skipped else 0
            for index, street in enumerate(self.streets)
        )

    @cached_property
    def tasks_by_street(self) -> Mapping[int, tuple[Task, ...]]:
        """The tasks of each street that has any."""
        return {street: tuple(tasks) for street, tasks in groupby(self.tasks, attrgetter("street"))}

    def passes_of(self, street: Street) -> int:
        """The street's own number of passes, or its priority's, or the fleet's, or its sides."""
        counts = self._passes_by_priority
        if count := street.passes or (counts and (counts.get(street.priority) or counts.get(0))):
            return count
        return 1 + ((street.both_sides or self.fleet.both_sides) and not street.one_way)

    @cached_property
    def _passes_by_priority(self) -> dict[int | None, int]:
        return dict(self.fleet.passes)

    @property
    @abstractmethod
    def pass_demands(self) -> tuple[float, ...]:
        """What one serving pass of each street loads."""

    @property
    @abstractmethod
    def rests(self) -> tuple[Rest, ...]:
        """The breaks as durations, in their order. May raise `InputError`."""

    @property
    @abstractmethod
    def tasks(self) -> tuple[Task, ...]:
        """One for each serving pass of one visit, in street order. May raise `InputError`."""

    @property
    @abstractmethod
    def service_times(self) -> Mapping[int, float]:
        """The service time of each street that has one, by index. May raise `InputError`."""

    @property
    @abstractmethod
    def windows(self) -> Mapping[int, Window]:
        """The window of each street with hours or a deadline, by index. May raise `InputError`."""

    @property
    @abstractmethod
    def patterns(self) -> Mapping[int, tuple[Pattern, ...]]:
        """The days that each street may have in a week, by index. May raise `InputError`."""

    @property
    @abstractmethod
    def turning(self) -> Turning:
        """What each turn costs, and which are banned."""

    @property
    @abstractmethod
    def profiles(self) -> Mapping[VehicleType, Profile]:
        """For each of `vehicle_types`, where it may not go."""

    @property
    @abstractmethod
    def unreachable(self) -> tuple[int, ...]:
        """Indexes of the required streets that no depot can reach and return from."""

    @property
    @abstractmethod
    def skipped(self) -> tuple[int, ...]:
        """Indexes of the required streets that plans leave out."""

    @property
    @abstractmethod
    def parts(self) -> Mapping[str, int]:
        """A number for each junction, shared by those that can be driven between both ways.

        Turns are not looked at, so bans can leave less within reach than this says.
        """

    @abstractmethod
    def require_costable(self) -> None:
        """Refuse settings under which no route can be costed."""


@dataclass(frozen=True, repr=False)
class BasePlan(ABC):
    """The routes of a `Plan`, and their labels."""

    instance: BaseInstance
    routes: tuple[Route, ...]

    @cached_property
    def numbers(self) -> tuple[int, ...]:
        """What each route is numbered, in files and on screen."""
        return tuple(route.number or place for place, route in enumerate(self.routes, 1))

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each route's name, if any. One whose title another route has is "Route 7 (2)"."""
        names, taken = [route.name for route in self.routes], set()
        for index in sorted(range(len(names)), key=lambda index: not names[index]):
            title = wanted = route_title(names[index] or str(self.numbers[index]))
            copies = count(2)
            while title.casefold() in taken:
                title = names[index] = f"{wanted} ({next(copies)})"
            taken.add(title.casefold())
        return tuple(names)

    def code(self, index: int) -> str:
        """A route's title without the word "Route", for a map or a column of routes."""
        return self.names[index] or str(self.numbers[index])

    def title(self, index: int) -> str:
        """A route's one label, which no other has: "Riverside", "Route 12B" or "Route 3"."""
        return route_title(self.code(index))

    @property
    @abstractmethod
    def timetables(self) -> tuple[tuple[Span, ...], ...]:
        """For each step of each route: its wait, start and end."""
