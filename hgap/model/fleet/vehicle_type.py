"""One type of vehicle at one depot: a row of the fleet table."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Any, NamedTuple

from hgap.errors import InputError
from hgap.model.amounts import Amounts, checked_amounts
from hgap.text.numbers import require_amount, require_count
from hgap.text.times import Time, checked_time

ANYWHERE = "anywhere"
SIZES = ("weight", "height", "width")


class Speeds(NamedTuple):
    """A vehicle's speeds in km/h, with nothing left to a default. Both are None without speeds."""

    drive_speed: float | None
    serve_speed: float | None


class Rates(NamedTuple):
    """A vehicle's rates, with nothing left to a default."""

    cost_per_km: float
    cost_per_hour: float
    cost_per_day: float
    co2_per_km: float
    fuel_per_km: float

    @property
    def has_money(self) -> bool:
        return bool(self.cost_per_km or self.cost_per_hour or self.cost_per_day)


@dataclass(frozen=True)
class VehicleType:
    """Vehicles that are alike, at one depot. The shift is a duration, as in `Fleet`."""

    name: str
    depot: str
    count: int | None = None
    """The most routes, each day. None is no limit."""
    _: KW_ONLY
    capacity: float | None = None
    """None is the instance's."""
    shift: float | None = None
    """None is the fleet's."""
    fixed_cost: float = 0
    """Added to the cost of each of its routes. It is no distance, duration or money."""
    end: str = ""
    """A junction, or "anywhere". Empty is its depot."""
    weight: float | None = None
    """In tonnes."""
    height: float | None = None
    """In metres, as is the width."""
    width: float | None = None
    drive_speed: float | None = None
    """In km/h. None is the fleet's, as for each of the rates."""
    serve_speed: float | None = None
    """In km/h. None is the fleet's, or else this type's driving speed."""
    cost_per_km: float | None = None
    cost_per_hour: float | None = None
    cost_per_day: float | None = None
    co2_per_km: float | None = None
    capacities: Amounts = ()
    """For further loads, by name. One that it lacks is the instance's."""
    start: str = ""
    """The junction that it sets off from. Empty is its depot."""
    available: Time | None = None
    """When it sets off, given as a street's hours are. Its shift and its cycle run from then."""
    load: float = 0
    """What it holds then, or has spread since its last refill."""
    loads: Amounts = ()
    """The same for further loads, by name."""
    came_by: int | None = None
    """The index of the street by which it came to its start, so that setting off is a turn."""
    breaks_taken: int = 0
    kind: str = ""
    """The name that streets and points admit it by, if not its own: "van", for "van 3"."""
    fuel_per_km: float | None = None

    def __post_init__(self) -> None:
        for name in ("name", "depot", "end", "start", "kind"):
            object.__setattr__(self, name, str(getattr(self, name) or "").strip())
        if self.count is not None:
            require_count(self.count, f"The count of {self.label}", 0, 1_000_000)
        try:
            object.__setattr__(self, "capacities", checked_amounts(self.capacities, "capacity"))
            object.__setattr__(self, "loads", checked_amounts(self.loads, "load"))
            if self.available is not None:
                checked_time(self.available, "time from which it is available")
        except InputError as error:
            raise InputError(f"For {self.label}, the {error}") from None
        require_amount(self.fixed_cost, f"The fixed cost of {self.label}")
        require_amount(self.load, f"The load of {self.label}")
        require_count(self.breaks_taken, f"The breaks taken by {self.label}", 0, 1_000_000)
        if self.came_by is not None:
            require_count(self.came_by, f"The street that {self.label} came by", 0, 10**9)
        for name in ("capacity", "shift", *SIZES, *Speeds._fields, *Rates._fields):
            if (amount := getattr(self, name)) is not None:
                require_amount(amount, f"The {name} of {self.label}")
        for name in ("shift", *Speeds._fields):
            if getattr(self, name) == 0:
                raise InputError(f"The {name} of {self.label} must be above 0, or be left empty.")

    @property
    def has_own_departure(self) -> bool:
        """Whether it does not just leave its depot at time 0, empty."""
        is_out = self.start not in ("", self.depot) or self.came_by is not None
        return bool(is_out or self.available or self.load or self.loads or self.breaks_taken)

    @property
    def is_round_trip(self) -> bool:
        """Whether it starts and ends at its depot."""
        return {self.start, self.end} <= {"", self.depot}

    @property
    def origin(self) -> str:
        """The junction that it sets off from."""
        return self.start or self.depot

    @property
    def label(self) -> str:
        """How messages refer to it: "van at depot A"."""
        return f"{self.name or 'a vehicle'} at depot {self.depot}"


def new_at(vehicle: VehicleType, depot: str) -> VehicleType:
    """More vehicles of its build, which stand empty at another depot."""
    return replace(vehicle, depot=depot, start="", load=0, loads=(), came_by=None, breaks_taken=0)


PLAIN_VEHICLE = VehicleType("", "")
"""It has the fleet's speeds and rates."""


def largest_capacity(types: Iterable[VehicleType]) -> float:
    """It is infinite if one of them has no limit."""
    return max(
        (math.inf if vehicle.capacity is None else vehicle.capacity for vehicle in types), default=0
    )


def checked_types(given: Any) -> tuple[VehicleType, ...]:
    """Vehicle types, each of which may be given as a mapping of its fields."""
    if isinstance(given, str | Mapping | VehicleType):
        raise InputError("The vehicle types must be a list, with one item for each.")
    types = tuple(map(_as_type, given))
    seen = set()
    for vehicle in types:
        if not vehicle.name or not vehicle.depot or "|" in vehicle.name:
            raise InputError('Each vehicle type needs a depot, and a name with no "|" in it.')
        if (vehicle.name.casefold(), vehicle.depot) in seen:
            raise InputError(f"The fleet lists {vehicle.label} twice. Rename one, or add them up.")
        seen.add((vehicle.name.casefold(), vehicle.depot))
    return types


def moved_types(
    types: tuple[VehicleType, ...], renamed: Callable[[str], str]
) -> tuple[VehicleType, ...]:
    """The types, once junctions have other ids. Namesakes that come together are added up."""
    moved: dict[tuple[str, str], VehicleType] = {}
    for vehicle in types:
        end, start = (junction and renamed(junction) for junction in (vehicle.end, vehicle.start))
        vehicle = replace(vehicle, depot=renamed(vehicle.depot), end=end, start=start)
        if first := moved.get(key := (vehicle.name.casefold(), vehicle.depot)):
            count = (
                None
                if first.count is None or vehicle.count is None
                else first.count + vehicle.count
            )
            vehicle = replace(first, count=count)
        moved[key] = vehicle
    return tuple(moved.values())


def _as_type(given: Any) -> VehicleType:
    if isinstance(given, VehicleType):
        return given
    names = [field.name for field in fields(VehicleType)]
    if not isinstance(given, Mapping) or not {"name", "depot"} <= given.keys() <= {*names}:
        raise InputError(
            f"A vehicle type has a name and a depot, and may have {', '.join(names[2:])}."
        )
    return VehicleType(**given)
