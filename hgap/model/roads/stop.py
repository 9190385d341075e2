"""A place with work: a household's bins, a litter barrel, or a school's container."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from hgap.errors import InputError
from hgap.model.amounts import Amounts, checked_amounts
from hgap.text.numbers import require_amount, require_count
from hgap.text.times import Time, checked_time

Side = Literal["left", "right", ""]
"""A kerb, looking from a street's tail to its head. Empty is unknown, or both."""
OTHER_SIDE: dict[str, Side] = {"left": "right", "right": "left", "": ""}


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop:
    """Its street holds it, or else the instance does. The rules from `earliest` on are a street's.

    A stop is served by passing it, unless it `is_point`, which is visited by itself.
    """

    number: int = 0
    """Its place among the stops of its file, from 1."""
    id: str = ""
    """The source's own."""
    name: str = ""
    note: str = ""
    """For the driver."""
    position: tuple[float, float] | None = None
    along: float = 0.5
    """How far along its street it lies, from 0 at the tail to 1 at the head."""
    side: Side = ""
    at: str = ""
    """The junction of a point that lies on no street."""
    listed: bool = False
    """It is a row of the table of points, and so a point whatever its other fields."""
    continued: bool = False
    """A further share of a stop that is known only by its street's name. It is not counted."""
    required: bool = True
    demand: float = 0
    demands: Amounts = ()
    """Of the further loads."""
    service_time: Time | None = None
    """None is the fleet's `stop_time`."""
    earliest: Time | None = None
    latest: Time | None = None
    days: str = ""
    visits: int | None = None
    only: tuple[str, ...] = ()
    deferred: tuple[tuple[str, str], ...] = ()
    """The text of those five fields, by name, that wait for the fleet to give them a meaning."""
    priority: int | None = None
    """It counts only on a point, as does `route`."""
    route: str = ""
    attributes: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The other columns of its file."""
    source: str = field(default="", compare=False)
    """Its place in the input, for messages: "row 2"."""
    value: float | None = None
    """What a visit to a point is worth, where not all can be done. None is 1."""
    done: bool = False
    """It is not required because it was served earlier in the shift."""

    def __post_init__(self) -> None:
        try:
            require_amount(self.demand, "demand")
            object.__setattr__(self, "demands", checked_amounts(self.demands, "demand"))
            if self.side not in OTHER_SIDE:
                raise InputError(f"kerb is {self.side!r}, but must be left or right.")
            if not 0 <= self.along <= 1:
                raise InputError(f"place along its street is {self.along!r}, but must be 0 to 1.")
            if self.service_time is not None:
                checked_time(self.service_time, "service time")
            if self.earliest is not None:
                checked_time(self.earliest, "earliest time")
            if self.latest is not None:
                checked_time(self.latest, "latest time")
            if self.priority is not None:
                require_count(self.priority, "priority", 1, 999_999)
            if self.value is not None:
                require_amount(self.value, "value")
            if self.visits is not None:
                require_count(self.visits, "number of visits", 1, 999_999)
        except InputError as error:
            raise InputError(f"{self.label}: the {error}") from None
        if self.only != ():
            object.__setattr__(self, "only", type_names(self.only))

    @property
    def is_point(self) -> bool:
        """Whether it was given as one, or has hours, days or a vehicle of its own."""
        has_hours = self.earliest is not None or self.latest is not None
        return bool(self.listed or self.at or has_hours or self.days or self.visits or self.only)

    @property
    def needs_service(self) -> bool:
        return self.required

    def passed_at(self, forward: bool) -> float:
        """The share of a drive along its street that comes before it. A junction ends the drive."""
        return 1 if self.at else round(self.along if forward else 1 - self.along, 9)

    @property
    def title(self) -> str:
        """What a driver is told: "Hill School", "stop 1042" or "point 3"."""
        noun = "point" if self.listed else "stop"
        return self.name or f"{noun} {self.id or self.number or self.at}".rstrip()

    @property
    def label(self) -> str:
        """How messages refer to it: "Hill School (row 2)"."""
        title = self.name or self.title.capitalize()[0] + self.title[1:]
        return f"{title} ({self.source})" if self.source else title


def type_names(given: str | tuple[str, ...]) -> tuple[str, ...]:
    """Vehicle types, which may be given as "van|truck"."""
    names = given.split("|") if isinstance(given, str) else given
    return tuple(filter(None, (str(name).strip() for name in names)))


def turned_stop(stop: Stop) -> Stop:
    """The same stop, once its street's ends are swapped."""
    return replace(stop, along=round(1 - stop.along, 9), side=OTHER_SIDE[stop.side])
