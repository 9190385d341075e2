"""Where a log says nothing of the streets: gaps, and yards."""

from collections import defaultdict
from typing import Literal, NamedTuple

import numpy as np

from hgap.jit.arrays import Ints
from hgap.model import Point
from hgap.tracking.timeline import Timeline
from hgap.tracking.trail import Trail

Cause = Literal["no fixes", "off the network", "no path"]

_STAY, _YARD_METRES = 300, 200
"""A vehicle that spends so many seconds off the network, within so far, is in a yard."""


class Gap(NamedTuple):
    """A part of a drive in which nothing counts as served."""

    vehicle: str
    start: float
    """In seconds since 1970, as is the end."""
    end: float
    origin: Point
    destination: Point
    cause: Cause


class Yard(NamedTuple):
    """A place off the network where vehicles stayed, such as a depot or a salt barn."""

    position: Point
    seconds: float
    """Of all vehicles together."""
    fixes: int
    vehicles: tuple[str, ...]


def gaps_and_yards(
    timeline: Timeline, trail: Trail, doubted: Ints
) -> tuple[tuple[Gap, ...], tuple[Yard, ...]]:
    """`doubted` has the matched fixes that end a path which is a guess."""
    log, kept, fixes = timeline.log, timeline.kept, timeline.fixes
    time, vehicle = log.time[kept], log.vehicle[kept]
    is_away = ~trail.is_outlier
    is_away[trail.fixes] = False
    is_new = fixes["is_first"] > 0
    starts = np.flatnonzero(is_away & (is_new | ~np.roll(is_away, 1)))
    lasts = np.flatnonzero(is_away & (np.roll(is_new, -1) | ~np.roll(is_away, -1)))
    spans: list[tuple[int, int, Cause]] = []
    stays = []
    for first, last in zip(starts.tolist(), lasts.tolist(), strict=True):
        if time[last] - time[first] >= _STAY and (middle := _middle(fixes[first : last + 1])) >= 0:
            stays.append((first + middle, time[last] - time[first], kept[last] - kept[first] + 1))
        elif not (is_new[first] or last + 1 == len(kept) or is_new[last + 1]):
            spans.append((first - 1, last + 1, "off the network"))
        elif last > first:
            spans.append((first, last, "off the network"))
    spans += [(end - 1, end, "no fixes") for end in np.flatnonzero(timeline.after_gap).tolist()]
    spans += [(trail.fixes[end - 1], trail.fixes[end], "no fixes") for end in doubted]
    leaps = trail.fixes[trail.starts_run]
    spans += [(end - 1, end, "no path") for end in leaps[~is_new[leaps] & ~is_away[leaps - 1]]]

    def position(fix: int) -> Point:
        return float(log.lon[kept[fix]]), float(log.lat[kept[fix]])

    gaps = (
        Gap(log.vehicles[vehicle[a]], float(time[a]), float(time[b]), position(a), position(b), why)
        for a, b, why in sorted(spans)
    )
    yards = (
        Yard(
            position(each[0][0]),
            float(sum(seconds for _, seconds, _ in each)),
            int(sum(count for *_, count in each)),
            tuple(log.vehicles[index] for index in sorted({vehicle[fix] for fix, *_ in each})),
        )
        for each in _together(stays, fixes)
    )
    return tuple(gaps), tuple(sorted(yards, key=lambda yard: -yard.seconds))


def _middle(fixes: np.ndarray) -> int:
    """The index of the fix that most lie round, or -1 if they are spread too far."""
    metres = np.hypot(fixes["x"] - np.median(fixes["x"]), fixes["y"] - np.median(fixes["y"]))
    return int(np.argmin(metres)) if np.quantile(metres, 0.8) <= _YARD_METRES else -1


def _together(stays: list[tuple], fixes: np.ndarray) -> list[list[tuple]]:
    """Each stay joins a longer one in its own square of the map, or in one next to it."""
    yards = defaultdict(list)
    for stay in sorted(stays, key=lambda stay: -stay[1]):
        x, y = (int(fixes[axis][stay[0]] // _YARD_METRES) for axis in "xy")
        near = ((x + east, y + north) for east in (0, -1, 1) for north in (0, -1, 1))
        yards[next((cell for cell in near if cell in yards), (x, y))].append(stay)
    return list(yards.values())
