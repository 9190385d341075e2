"""The rules that a real fleet adds to the basic problem."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.rules import RULES, SETTINGS
from hgap.text.times import Time

Objective = Literal["total", "longest", "priority", "vehicles"]


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """The settings of the rules in `hgap.model.rules`, all off by default.

    The shift and the costs are in the unit of the streets' costs, which is seconds once
    `drive_speed` is set.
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

    def __post_init__(self) -> None:
        for setting in SETTINGS:
            object.__setattr__(self, setting.name, setting.checked(getattr(self, setting.name)))
        for rule in RULES:
            rule.require_consistent(self)


def with_costs_in_unit(fleet: Fleet, convert: Callable[[float], float]) -> Fleet:
    """Convert the settings that are in the unit of the costs."""
    values = {s.name: getattr(fleet, s.name) for s in SETTINGS if s.is_in_cost_unit}
    changes: dict[str, Any] = {name: convert(value) for name, value in values.items() if value}
    types = tuple(
        replace(
            own,
            shift=own.shift and convert(own.shift),
            fixed_cost=own.fixed_cost and convert(own.fixed_cost),
        )
        for own in fleet.types
    )
    due = tuple((p, time if isinstance(time, str) else convert(time)) for p, time in fleet.deadline)
    return replace(fleet, **changes, types=types, deadline=due)
