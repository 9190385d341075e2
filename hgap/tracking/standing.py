"""Where a vehicle stood, while its fixes wandered as if it drove."""

from hgap.jit import kernel
from hgap.jit.arrays import Flags, Floats

_METRES, _SECONDS = 50.0, 300.0
"""Fixes that keep so near their middle, for so long, are of a vehicle that stands."""
_STRAYS = 2
"""So many in a row may lie further away."""


@kernel
def settle(x: Floats, y: Floats, time: Floats, is_first: Flags, is_kept: Flags) -> None:
    """Of each stay, keep the first fix and the last, and between them two at its middle."""
    first = 0
    while first < len(x):
        east, north, count, last, fix = x[first], y[first], 1, first, first + 1
        while fix < len(x) and not is_first[fix] and fix - last <= _STRAYS + 1:
            if (x[fix] - east) ** 2 + (y[fix] - north) ** 2 <= _METRES**2:
                count, last = count + 1, fix
                east, north = east + (x[fix] - east) / count, north + (y[fix] - north) / count
            fix += 1
        # A vehicle that keeps coming back, as round a small block, has too many strays.
        if count < 5 or time[last] - time[first] < _SECONDS or count < 0.8 * (last - first):
            first += 1 if time[last] - time[first] < _SECONDS else max(1, (last - first) // 2)
            continue
        for fix in range(first + 1, last):
            x[fix], y[fix], is_kept[fix] = east, north, fix in (first + 1, last - 1)
        first = last + 1
