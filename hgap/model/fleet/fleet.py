"""The rules that a real fleet adds to the basic problem."""

from dataclasses import dataclass, field
from typing import Literal

from hgap.errors import InputError
from hgap.model.fleet.breaks import Break
from hgap.model.fleet.candidates import Candidate
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.fleet.sites import Site
from hgap.model.fleet.vehicle_type import PLAIN_VEHICLE, Rates, Speeds, VehicleType
from hgap.text.times import Time

Objective = Literal["total", "longest", "priority", "vehicles"]
Measure = Literal["distance", "time", "money"]


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """The settings of the rules in `hgap.model.rules`, all off by default.

    The shift and the costs of turns and of unloading are durations: seconds with speeds, and
    otherwise in the unit of the streets' costs.
    """

    shift: float | None = None
    """No route ends later."""
    vehicles: tuple[int, ...] | None = None
    """The most routes from each depot, in depot order."""
    unload_at: tuple[str, ...] = ()
    """Junctions where a route may empty its load. With only `unload_cost`, the depots."""
    unload_cost: float = 0
    u_turn_cost: float = 0
    objective: Objective = "total"
    both_sides: bool = False
    """Every required two-way street needs a pass in each direction."""
    drive_speed: float | None = None
    """In km/h, on a network whose unit of length is known."""
    serve_speed: float | None = None
    """In km/h. The driving speed, if not given."""
    left_turn_cost: float = 0
    right_turn_cost: float = 0
    no_u_turns: bool = False
    types: tuple[VehicleType, ...] = ()
    """A mixed fleet, in the place of `vehicles`."""
    deadline: tuple[tuple[int, Time], ...] = ()
    """When each priority must be done. It may be given as a mapping, or as "1=2,2=4"."""
    start_time: str | None = None
    """When routes leave, such as "05:00". Times that are text then go by the clock."""
    speed_limits: bool = False
    """No street is driven faster than its `maxspeed` attribute."""
    week: tuple[str, ...] = ()
    """The working days, such as ("Mon", "Tue"). It may be given as "Mon-Fri"."""
    demand_per_day: bool = False
    """Demand builds up on all seven days, and a visit takes what has built up since the last."""
    day_one: str | None = None
    """Which day is 1, where streets have their days as numbers."""
    minimise: Measure | None = None
    """What a plan's cost is. None is time with speeds, and otherwise distance."""
    cost_per_km: float | None = None
    cost_per_hour: float | None = None
    """From leaving to coming home, waiting included."""
    cost_per_day: float | None = None
    """Paid once for each route."""
    co2_per_km: float | None = None
    """In kg."""
    currency: str = ""
    """A label for money, such as "€"."""
    passes: tuple[tuple[int, int], ...] = ()
    """Of each priority, and under 0 of all other streets. It may be given as 2, or as "2,1=4"."""
    rate: float | None = None
    """The demand that each km of each pass adds."""
    cycle: tuple[tuple[int, Time], ...] = ()
    """The longest that a route which serves each priority may be out. Given as deadlines are."""
    breaks: tuple[Break, ...] = ()
    """Each may be given as "30min@4h-5h"."""
    job: str | None = field(default=None, compare=False)
    """Chooses the words of pages and sheets: plough, salt, sweep, collect or inspect."""
    one_side: bool = False
    """A vehicle collects on its own kerb only, so each kerb with work is a pass."""
    drive_on: Literal["right", "left"] = "right"
    stop_time: Time | None = None
    """The service time of a stop that has none of its own, such as "20 s"."""
    sites: tuple[Site, ...] = ()
    """Unloading sites with a time or hours of their own. Each is added to `unload_at`."""
    best_effort: bool = False
    """Where not all can be done, the most value is served, and the rest is left."""
    fuel_per_km: float | None = None
    """In litres."""
    candidates: tuple[Candidate, ...] = field(default=(), compare=False)
    """Places that could be opened, and what today's cost. Each may be given as a junction."""
    open_as: Literal["depot", "site"] = field(default="depot", compare=False)
    """Whether a candidate would be a depot or an unloading site."""

    def __post_init__(self) -> None:
        for setting in SETTINGS:
            object.__setattr__(self, setting.name, setting.checked(getattr(self, setting.name)))
        if self.sites:
            every = dict.fromkeys((*self.unload_at, *(site.site for site in self.sites)))
            object.__setattr__(self, "unload_at", tuple(every))
        if self.types and self.vehicles is not None:
            raise InputError(
                "Vehicle types take the place of the vehicles at each depot. Give --fleet or "
                "--vehicles, but not both."
            )
        by_type = any(vehicle.drive_speed for vehicle in self.types)
        if self.serve_speed and not (self.drive_speed or by_type):
            raise InputError("A serving speed needs a driving speed too.")

    @property
    def asides(self) -> tuple[object, ...]:
        """What changes no plan, and so is no part of its equality, but must still be kept."""
        return self.job, self.candidates, self.open_as

    @property
    def has_speeds(self) -> bool:
        """Whether every vehicle has a driving speed."""
        by_type = bool(self.types) and all(vehicle.drive_speed for vehicle in self.types)
        return self.drive_speed is not None or by_type

    def speeds_of(self, vehicle: VehicleType) -> Speeds:
        """A type's speeds, or else the fleet's. One that the fleet lacks may take the first's."""
        if not self.has_speeds:
            return Speeds(None, None)
        drive = vehicle.drive_speed or self.drive_speed or self.types[0].drive_speed
        return Speeds(drive, vehicle.serve_speed or self.serve_speed or drive)

    def rates_of(self, vehicle: VehicleType) -> Rates:
        """A type's rates, or else the fleet's, or else 0."""
        pairs = ((getattr(vehicle, name), getattr(self, name)) for name in Rates._fields)
        return Rates(*((general or 0) if rate is None else rate for rate, general in pairs))

    @property
    def all_rates(self) -> list[Rates]:
        """The rates of each type, or those of a plain vehicle."""
        return [self.rates_of(vehicle) for vehicle in self.types or [PLAIN_VEHICLE]]
