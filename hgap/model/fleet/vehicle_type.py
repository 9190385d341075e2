"""One type of vehicle at one depot: a row of the fleet table."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Any

from hgap.errors import InputError
from hgap.text.numbers import require_amount, require_count

ANYWHERE = "anywhere"
SIZES = ("weight", "height", "width")


@dataclass(frozen=True)
class VehicleType:
    """The shift and the fixed cost are in the unit of the costs, as in `Fleet`."""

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
    """Added to each of its routes. It takes no time."""
    end: str = ""
    """A junction, or "anywhere". Empty is its depot."""
    weight: float | None = None
    """In tonnes."""
    height: float | None = None
    """In metres, as is the width."""
    width: float | None = None

    def __post_init__(self) -> None:
        for name in ("name", "depot", "end"):
            object.__setattr__(self, name, str(getattr(self, name) or "").strip())
        if self.count is not None:
            require_count(self.count, f"The count of {self.label}", 0, 1_000_000)
        require_amount(self.fixed_cost, f"The fixed cost of {self.label}")
        for name in ("capacity", "shift", *SIZES):
            if (amount := getattr(self, name)) is not None:
                require_amount(amount, f"The {name} of {self.label}")
        if self.shift == 0:
            raise InputError(f"The shift of {self.label} must be above 0, or be left empty.")

    @property
    def label(self) -> str:
        """How messages refer to it: "van at depot A"."""
        return f"{self.name or 'a vehicle'} at depot {self.depot}"


def largest_capacity(types: Iterable[VehicleType]) -> float:
    """It is infinite if one of them has no limit."""
    return max((math.inf if own.capacity is None else own.capacity for own in types), default=0)


def checked_types(given: Any) -> tuple[VehicleType, ...]:
    """Vehicle types, each of which may be given as a mapping of its fields."""
    if isinstance(given, str | Mapping | VehicleType):
        raise InputError("The vehicle types must be a list, with one item for each.")
    types = tuple(map(_as_type, given))
    seen = set()
    for own in types:
        if not own.name or not own.depot or "|" in own.name:
            raise InputError('Each vehicle type needs a depot, and a name with no "|" in it.')
        if (own.name.casefold(), own.depot) in seen:
            raise InputError(f"The fleet lists {own.label} twice. Rename one, or add them up.")
        seen.add((own.name.casefold(), own.depot))
    return types


def moved_types(
    types: tuple[VehicleType, ...], renamed: Callable[[str], str]
) -> tuple[VehicleType, ...]:
    """The types, once junctions have other ids. Namesakes that come together are added up."""
    moved: dict[tuple[str, str], VehicleType] = {}
    for own in types:
        own = replace(own, depot=renamed(own.depot), end=own.end and renamed(own.end))
        if first := moved.get(key := (own.name.casefold(), own.depot)):
            count = None if first.count is None or own.count is None else first.count + own.count
            own = replace(first, count=count)
        moved[key] = own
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
