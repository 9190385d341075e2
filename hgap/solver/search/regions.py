"""Cut a small problem out of a large plan, and put its individual back.

A region is some routes near one another. Its tasks are *pieces* of them: single tasks near its
centre, and whole stretches further out. So a region stays small however long the routes are, and
its deadhead table fits the processor's cache.
"""

import numpy as np

from hgap.jit.arrays import Flags, Ints
from hgap.solver.encoding.travel import Deadheads
from hgap.solver.kernels.problem import Visits, travel_costs


class Region:
    """`free` and `chosen` are by position in the solution. Whole routes are chosen.

    `may_join` says which legs of the chosen routes a piece may hold: by default, all that exist.
    """

    def __init__(
        self,
        deadheads: Deadheads,
        solution: Visits,
        chosen: Flags,
        free: Flags,
        vehicles: Ints,
        may_join: Flags | None = None,
    ) -> None:
        whole, self._deadheads, self.visits = deadheads.problem, deadheads, solution[chosen]
        visits, free = self.visits, free[chosen]
        is_task = visits < whole.first_site
        onward = travel_costs(whole, visits[:-1], visits[1:])
        fixed = is_task & ~free
        may_join = onward < whole.no_path if may_join is None else may_join
        joined = np.concatenate([[False], fixed[:-1] & fixed[1:] & may_join, [False]])
        self.first = first = np.flatnonzero(is_task & ~joined[:-1])
        self.last = last = np.flatnonzero(is_task & ~joined[1:])
        turned = np.where(is_task, visits ^ 1, visits)

        def over_pieces(by_visit: Ints, by_link: Ints | int = 0) -> Ints:
            along = np.cumsum(by_visit + np.append(0, joined[1:-1] * by_link))
            total: Ints = along[last] - along[first] + by_visit[first]
            return total

        hubs = np.arange(whole.first_site, len(whole.entry))

        def by_visit(same: np.ndarray, inverse: np.ndarray, of_whole: np.ndarray) -> np.ndarray:
            return np.append(np.column_stack([same, inverse]), of_whole[hubs])

        entry = by_visit(whole.entry[visits[first]], whole.entry[turned[last]], whole.entry)
        exit_ = by_visit(whole.exit[visits[last]], whole.exit[turned[first]], whole.exit)
        locations, numbers = np.unique(np.append(entry, exit_), return_inverse=True)
        entry, exit_ = numbers.astype(np.uint32).reshape(2, -1)
        forwards = over_pieces(whole.service[visits], onward)
        backwards = over_pieces(whole.service[turned], travel_costs(whole, turned[1:], turned[:-1]))
        surcharge, demand = over_pieces(whole.surcharge[visits]), over_pieces(whole.demand[visits])
        self._offset = whole.first_site - 2 * len(first)
        soft = whole.soft
        if soft is not None:
            pieces = np.cumsum(is_task & ~joined[:-1])[is_task] - 1
            soft = soft.of_pieces((visits[is_task] >> 1).astype(np.int64), pieces)
        self.problem = whole._replace(
            matrix=deadheads.table_among(locations),
            ahead=None,
            entry=entry,
            exit=exit_,
            service=by_visit(forwards, backwards, whole.service),
            surcharge=by_visit(surcharge, surcharge, whole.surcharge),
            demand=by_visit(demand, demand, whole.demand),
            vehicles=vehicles,
            tasks=len(first),
            first_site=2 * len(first),
            first_depot=whole.first_depot - self._offset,
            soft=soft,
        )
        own = visits - np.uint32(self._offset)
        own[first] = 2 * np.arange(len(first))
        self.solution: Visits = own[~joined[:-1]]

    def expand(self, solution: Visits) -> Visits:
        """One of this region's solutions, in the visits of the whole problem, which adopts it."""
        is_piece = solution < self.problem.first_site
        piece, turn = np.where(is_piece, solution >> 1, 0), solution & 1
        lengths = np.where(is_piece, self.last[piece] - self.first[piece] + 1, 1)
        source = np.repeat(np.arange(len(solution)), lengths)
        depth = np.arange(len(source)) - (np.cumsum(lengths) - lengths)[source]
        piece, turn = piece[source], turn[source]
        position = np.where(turn, self.last[piece] - depth, self.first[piece] + depth)
        visits = np.where(
            is_piece[source], self.visits[position] ^ turn, solution[source] + self._offset
        )
        visits = visits.astype(np.uint32)
        seams = np.flatnonzero(is_piece[:-1] & is_piece[1:])
        ends, before, after = np.cumsum(lengths)[seams] - 1, solution[seams], solution[seams + 1]
        last, first = visits[ends], visits[ends + 1]
        self._deadheads.learn(last, first, travel_costs(self.problem, before, after))
        self._deadheads.learn(
            first ^ 1, last ^ 1, travel_costs(self.problem, after ^ 1, before ^ 1)
        )
        return visits
