"""fastmm, a general map matcher, on the same logs. It is no dependency: `pip install fastmm`."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hgap.model import Instance
from hgap.model.roads.geometry import street_points
from hgap.tracking.driven import Driven, Pass
from hgap.tracking.lattice import Lines
from hgap.tracking.log import ON, Log

_LONGEST_PATH = 1500


class Tuning(NamedTuple):
    gps_error: float
    candidate_search_radius: float
    reverse_tolerance: float
    max_candidates: int
    least_share: float
    """Of a street that must be covered, to count as a pass. This setting is ours."""


_CHOICES: tuple[tuple[Any, ...], ...] = (
    (4, 8, 16, 32, 64, 128),
    (20, 30, 60, 120, 240),
    (0, 20, 40, 80, 160, 320, 640),
    (8, 16, 32, 64),
    (0, 0.25, 0.5, 0.75),
)


class Rival:
    """fastmm on a network, with an edge for each direction that may be driven."""

    def __init__(self, instance: Instance, folder: Path) -> None:
        import fastmm

        self._lines, self._network = Lines(instance), fastmm.Network()
        for index, street in enumerate(instance.streets):
            ends = instance.junctions[street.tail], instance.junctions[street.head]
            line = np.column_stack(
                self._lines.plane.project(*np.array(street_points(instance, index)).T)
            )
            for back in (0, 1) if street.allows(False) else (0,) if street.allows(True) else ():
                points = list(map(tuple, line[:: -1 if back else 1].tolist()))
                self._network.add_edge(2 * index + back, ends[back], ends[1 - back], points)
        self._network.finalize()
        mode = fastmm.TransitionMode.SHORTEST
        self._matcher = fastmm.FastMapMatch(self._network, mode, _LONGEST_PATH, cache_dir=folder)

    def match(self, log: Log, tuning: Tuning) -> Driven:
        import fastmm

        options, passes = tuning._asdict(), []
        del options["least_share"]
        x, y = self._lines.plane.project(log.lon, log.lat)
        for number, name in enumerate(log.vehicles):
            rows = log.vehicle == number
            times, is_on = log.time[rows], log.state[rows] == ON
            fixes = list(map(tuple, np.column_stack([x[rows], y[rows], times]).tolist()))
            found = self._matcher.match(fastmm.Trajectory.from_xyt_tuples(fixes), **options)
            for arc, metres, start, end in _legs(found):
                if metres >= tuning.least_share * self._lines.lengths[arc >> 1]:
                    serves = np.interp((start + end) / 2, times, is_on) >= 0.5
                    action: Any = "serve" if serves else "deadhead"
                    passes.append(Pass(name, arc >> 1, not arc & 1, action, start, end))
        return Driven(tuple(passes))


def _legs(found: Any) -> Iterator[tuple[int, float, float, float]]:
    """Each arc with the metres covered and its times. One that goes on after a split is one."""
    edges = (e for part in found.subtrajectories for each in part.segments for e in each.edges)
    for arc, pieces in groupby(edges, attrgetter("edge_id")):
        lines = [piece.points for piece in pieces]
        metres = sum(line[-1].edge_offset - line[0].edge_offset for line in lines)
        yield arc, metres, lines[0][0].t, lines[-1][-1].t


def tuned(mismatch: Callable[[Tuning], float]) -> Tuning:
    """The best value of each setting in turn, until none improves."""
    score, best = cache(mismatch), Tuning(16, 45, 40, 16, 0)
    while True:
        before = best
        for name, values in zip(Tuning._fields, _CHOICES, strict=True):
            best = min((best, *(best._replace(**{name: value}) for value in values)), key=score)
        if best == before:
            return best
