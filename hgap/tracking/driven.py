"""What the vehicles really drove, whether a GPS log or a driver's phone tells of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import Literal, NamedTuple


class Pass(NamedTuple):
    """One street, driven from end to end: a row of the driven CSV."""

    vehicle: str
    street: int
    """An index into `instance.streets`, from 0."""
    forward: bool
    """Whether it runs from the street's tail to its head."""
    action: Literal["serve", "deadhead"]
    start: float
    """In seconds since 1970, as is the end."""
    end: float


@dataclass(frozen=True)
class Driven:
    """The passes of a shift."""

    passes: tuple[Pass, ...] = ()
    """By vehicle, and then in order. After a gap, one need not start where the last ended."""
    routes: Mapping[str, int] = field(default_factory=dict)
    """The number of the plan's route that each vehicle drove, where that is known."""
    zone: tzinfo | None = None
    """In which times are shown. None if they came without one: they are then counted as UTC."""
