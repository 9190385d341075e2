"""Cut a small problem out of a large plan, and put its solution back.

A region is some routes near one another. Its tasks are *pieces* of them: single tasks near its
centre, and whole stretches further out. So a region stays small however long the routes are, and
its deadhead table fits the processor's cache.
"""

import numpy as np

from hgap.jit.arrays import Flags, Ints
from hgap.solver.encoding.travel import Deadheads
from hgap.solver.kernels.problem import Stops, links


class Region:
    """`free` and `chosen` are by position in the schedule. Whole routes are chosen.

    `may_join` says which links of the chosen routes a piece may hold: by default, all that exist.
    """

    def __init__(
        self,
        deadheads: Deadheads,
        schedule: Stops,
        chosen: Flags,
        free: Flags,
        vehicles: Ints,
        may_join: Flags | None = None,
    ) -> None:
        whole, self._deadheads, self.stops = deadheads.problem, deadheads, schedule[chosen]
        stops, free = self.stops, free[chosen]
        is_task = stops < whole.first_site
        onward = links(whole, stops[:-1], stops[1:])
        fixed = is_task & ~free
        may_join = onward < whole.no_path if may_join is None else may_join
        joined = np.concatenate([[False], fixed[:-1] & fixed[1:] & may_join, [False]])
        self.first = first = np.flatnonzero(is_task & ~joined[:-1])
        self.last = last = np.flatnonzero(is_task & ~joined[1:])
        turned = np.where(is_task, stops ^ 1, stops)

        def over_pieces(by_stop: Ints, by_link: Ints | int = 0) -> Ints:
            along = np.cumsum(by_stop + np.append(0, joined[1:-1] * by_link))
            total: Ints = along[last] - along[first] + by_stop[first]
            return total

        hubs = np.arange(whole.first_site, len(whole.entry))

        def by_stop(same: np.ndarray, inverse: np.ndarray, of_whole: np.ndarray) -> np.ndarray:
            return np.append(np.column_stack([same, inverse]), of_whole[hubs])

        entry = by_stop(whole.entry[stops[first]], whole.entry[turned[last]], whole.entry)
        exit_ = by_stop(whole.exit[stops[last]], whole.exit[turned[first]], whole.exit)
        points, numbers = np.unique(np.append(entry, exit_), return_inverse=True)
        entry, exit_ = numbers.astype(np.uint32).reshape(2, -1)
        forwards = over_pieces(whole.service[stops], onward)
        backwards = over_pieces(whole.service[turned], links(whole, turned[1:], turned[:-1]))
        surcharge, demand = over_pieces(whole.surcharge[stops]), over_pieces(whole.demand[stops])
        self._offset = whole.first_site - 2 * len(first)
        steering = whole.steering
        if steering is not None:
            pieces = np.cumsum(is_task & ~joined[:-1])[is_task] - 1
            steering = steering.of_pieces((stops[is_task] >> 1).astype(np.int64), pieces)
        self.problem = whole._replace(
            deadhead=deadheads.table_among(points),
            ahead=None,
            entry=entry,
            exit=exit_,
            service=by_stop(forwards, backwards, whole.service),
            surcharge=by_stop(surcharge, surcharge, whole.surcharge),
            demand=by_stop(demand, demand, whole.demand),
            vehicles=vehicles,
            tasks=len(first),
            first_site=2 * len(first),
            first_depot=whole.first_depot - self._offset,
            steering=steering,
        )
        own = stops - np.uint32(self._offset)
        own[first] = 2 * np.arange(len(first))
        self.schedule: Stops = own[~joined[:-1]]

    def expand(self, schedule: Stops) -> Stops:
        """One of this region's schedules, in the stops of the whole problem, which adopts it."""
        is_piece = schedule < self.problem.first_site
        piece, turn = np.where(is_piece, schedule >> 1, 0), schedule & 1
        lengths = np.where(is_piece, self.last[piece] - self.first[piece] + 1, 1)
        source = np.repeat(np.arange(len(schedule)), lengths)
        depth = np.arange(len(source)) - (np.cumsum(lengths) - lengths)[source]
        piece, turn = piece[source], turn[source]
        position = np.where(turn, self.last[piece] - depth, self.first[piece] + depth)
        stops = np.where(
            is_piece[source], self.stops[position] ^ turn, schedule[source] + self._offset
        )
        stops = stops.astype(np.uint32)
        seams = np.flatnonzero(is_piece[:-1] & is_piece[1:])
        ends, before, after = np.cumsum(lengths)[seams] - 1, schedule[seams], schedule[seams + 1]
        last, first = stops[ends], stops[ends + 1]
        self._deadheads.learn(last, first, links(self.problem, before, after))
        self._deadheads.learn(first ^ 1, last ^ 1, links(self.problem, after ^ 1, before ^ 1))
        return stops
