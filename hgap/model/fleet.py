"""The rules that a real fleet adds to the basic problem."""

from dataclasses import dataclass
from typing import Literal

from hgap.model.errors import InputError
from hgap.model.numbers import require_amount, require_count

Objective = Literal["total", "longest"]
SECONDS_PER_HOUR = 3600


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """Fleet rules, all off by default.

    `shift`, `unload_cost` and `u_turn_cost` are in the unit of the costs, which is seconds once
    `drive_speed` is set.
    """

    shift: float | None = None
    """No route costs more."""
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

    def __post_init__(self) -> None:
        object.__setattr__(self, "unload_at", junction_ids(self.unload_at))
        require_amount(self.unload_cost, "The unloading cost")
        require_amount(self.u_turn_cost, "The U-turn cost")
        for what, value in (
            ("The shift", self.shift),
            ("The driving speed", self.drive_speed),
            ("The serving speed", self.serve_speed),
        ):
            if value is not None:
                require_amount(value, what)
                if value == 0:
                    raise InputError(f"{what} must be above 0. Leave it out to switch it off.")
        if self.serve_speed and not self.drive_speed:
            raise InputError("A serving speed needs a driving speed too.")
        if self.vehicles is not None:
            object.__setattr__(self, "vehicles", tuple(self.vehicles))
            for count in self.vehicles:
                require_count(count, "A vehicle count", 0, 1_000_000)
        if self.objective not in ("total", "longest"):
            raise InputError(f"The objective is {self.objective!r}, but must be total or longest.")


def junction_ids(ids: tuple[str, ...]) -> tuple[str, ...]:
    """Give junction ids as text, in order, each once."""
    return (ids,) if isinstance(ids, str) else tuple(dict.fromkeys(map(str, ids)))
