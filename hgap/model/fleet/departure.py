"""How a vehicle sets off."""

from typing import NamedTuple


class Departure(NamedTuple):
    """For most vehicles: from the depot, at time 0, empty."""

    junction: str
    time: float = 0
    """A duration since the origin of all times."""
    load: float = 0
    loads: tuple[float, ...] = ()
    """Of each of `instance.load_names`."""
    arc: int | None = None
    """By which it came, if setting off is a turn."""
    breaks_taken: int = 0
    """So many of `instance.rests` are behind it."""

    @property
    def is_loaded(self) -> bool:
        return bool(self.load) or any(self.loads)
