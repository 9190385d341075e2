"""A log as one series on a plane, with the silences across which no path is sought."""

from dataclasses import dataclass

import numpy as np

from hgap.jit.arrays import Flags, Floats, Ints
from hgap.tracking.lattice import Plane
from hgap.tracking.log import Log
from hgap.tracking.standing import settle
from hgap.tracking.tokens import FIX, Records

_THINNED_TO = 5
"""In seconds. Fixes that come faster share their error, and add only work."""
_SILENCE, _GAP, LONGEST_GAP, _INTERVALS = 65, 120, 200, 3
"""In seconds. Both a silence and a gap also last more than so many of the vehicle's intervals."""
_STOOD = 100
"""In metres. A vehicle that is silent and then no further away has only stood."""
_CRAWL = 5
"""In m/s. The clock of the fixes gives it just the time to go that far."""


@dataclass(frozen=True)
class Timeline:
    log: Log
    elapsed: Floats
    """For each fix of the log: a time that runs on from one vehicle to the next."""
    kept: Ints
    """The indexes of the fixes that are matched. The rest have an entry for each."""
    fixes: Records
    silence: Floats
    """The seconds without a fix beyond which the path to it is in doubt."""
    after_gap: Flags
    interval: float
    """The usual seconds between the fixes of a vehicle that moves."""


def timeline_of(log: Log, plane: Plane) -> Timeline:
    is_first = np.diff(log.vehicle, prepend=-1) != 0
    elapsed = np.cumsum(np.where(is_first, 1, np.diff(log.time, prepend=0)))
    is_due = np.diff(log.time // _THINNED_TO, prepend=-1) != 0
    kept = np.flatnonzero(is_first | is_due | np.append(is_first[1:], True))
    (x, y), moves = plane.project(log.lon[kept], log.lat[kept]), np.ones(len(kept), bool)
    settle(x, y, elapsed[kept], is_first[kept], moves)
    kept = kept[moves]
    fixes, is_first = np.zeros(len(kept), FIX), is_first[kept]
    fixes["x"], fixes["y"] = x[moves], y[moves]
    seconds = np.diff(elapsed[kept], prepend=0)
    metres = np.hypot(np.diff(fixes["x"], prepend=0), np.diff(fixes["y"], prepend=0))
    # A tracker may report seldom or often while it stands.
    moving = np.split(np.where((metres > 20) & ~is_first, seconds, 0), np.flatnonzero(is_first)[1:])
    usual = np.array([np.median(each[each > 0]) if each.any() else 0 for each in moving])
    unusual = np.minimum(_INTERVALS * usual[log.vehicle[kept]], LONGEST_GAP)
    silence = np.maximum(unusual, _SILENCE)
    has_stood = (metres <= _STOOD) & (seconds > silence)
    after_gap = (seconds > np.maximum(unusual, _GAP)) & ~has_stood & ~is_first
    fixes["clock"] = np.cumsum(np.where(has_stood, _THINNED_TO + metres / _CRAWL, seconds))
    fixes["state"], fixes["is_first"] = log.state[kept], is_first | after_gap
    interval = float(np.median(usual[usual > 0])) if usual.any() else 0
    return Timeline(log, elapsed, kept, fixes, silence, after_gap, interval)
