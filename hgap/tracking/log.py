"""GPS fixes as they were read, before they are put onto streets."""

from dataclasses import dataclass
from datetime import tzinfo

import numpy as np
from numpy.typing import NDArray

OFF, ON, UNKNOWN = 0, 1, 2
"""The state of a spreader, a plough or a broom."""
FASTEST = 45.0
"""In m/s. No service vehicle gets from one fix to the next any faster."""


@dataclass(frozen=True, eq=False)
class Log:
    """The fixes of all vehicles, by vehicle and then in order. Each array has an entry a fix."""

    vehicles: tuple[str, ...]
    vehicle: NDArray[np.int64]
    """An index into `vehicles`."""
    time: NDArray[np.float64]
    """In seconds since 1970."""
    lon: NDArray[np.float64]
    lat: NDArray[np.float64]
    state: NDArray[np.int8]
    """`OFF`, `ON` or `UNKNOWN`."""
    lasts: NDArray[np.bool_]
    """Whether the state comes from events, and so is known to last until the next fix."""
    zone: tzinfo | None = None
    """In which times are shown. None if they came without one: they are then counted as UTC."""
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.time)
