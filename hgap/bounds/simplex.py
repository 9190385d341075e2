"""The relaxation as a linear program in HiGHS, to which cuts are added."""

from collections.abc import Callable
from concurrent.futures import Executor, wait

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from hgap.bounds.relaxation import Cuts, Relaxation, Resource

SLICE_SECONDS = 0.25
"""How long the simplex method runs between two looks at the stop signal."""
IDLE_ROUNDS = 5
"""A cut that has been slack for so many rounds is dropped."""
_DEVEX = 1


class Simplex:
    """Its first columns count each link's deadhead passes. Its rows are equations, then cuts.

    Each lower bound that it proves on the cost of deadhead goes to `report`.
    HiGHS runs on `thread`.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        report: Callable[[float], None],
        seconds_left: Callable[[], float],
        thread: Executor,
    ) -> None:
        self._relaxation, self._report, self._seconds_left = relaxation, report, seconds_left
        self._thread, self._abandoned, self._dual_bound = thread, False, -np.inf
        self._links = relaxation.links
        self._unit = max(float(relaxation.grain), relaxation.cost[self._links].max() / 1e6)
        # A best plan has at most three shortest paths for each pass (to it, to a site, and home),
        # and each drives a street at most once each way.
        self._most = 6.0 * relaxation.passes.sum()
        self._whole = False
        self._highs = highspy.Highs()
        self._set(output_flag=False, threads=1, presolve="off")
        self._set(simplex_dual_edge_weight_strategy=_DEVEX)
        self._cost, self._low, self._high, self._sides = np.zeros((4, 0))
        self._equations = sparse.csr_array((0, 0))
        self.cuts = relaxation.cuts_round(sparse.csr_array((0, relaxation.size)))
        self._idle = np.zeros(0, dtype=int)

        self._add_columns(
            len(self._links), 0, self._most, relaxation.cost[self._links] / self._unit
        )

    def add_flows(self) -> None:
        """Add the flows of vehicles and of resources. This must come before any cut."""
        if self._relaxation.one_way.any():
            self._keep_directions()
        for resource in self._relaxation.resources:
            if resource.share.sum() > 1:
                self._carry(resource)

    def add(self, cuts: Cuts) -> None:
        """Add cuts, and drop those that have long been of no use."""
        idle = self._idle >= IDLE_ROUNDS
        rows = len(self._sides) + np.flatnonzero(idle)
        self._highs.deleteRows(len(rows), rows)
        self._add_rows(cuts.streets[:, self._links], cuts.least, highspy.kHighsInf)
        self.cuts = self.cuts.pick(np.flatnonzero(~idle)).join(cuts)
        self._idle = np.concatenate([self._idle[~idle], np.zeros(len(cuts.least), dtype=int)])

    def solve(self) -> np.ndarray | None:
        """Give each street's deadhead passes, or None if the time ran out first."""
        if not (self._solve_whole() if self._whole else self._solve_fractional()):
            return None
        deadhead = np.zeros(len(self._relaxation.tail))
        deadhead[self._links] = self._highs.getSolution().col_value[: len(self._links)]
        if not self._whole:
            slack = self.cuts.streets @ deadhead > self.cuts.least + 1e-6
            self._idle = (self._idle + 1) * slack
        return deadhead

    def require_whole_passes(self) -> None:
        """Go over to the integer program, in which every junction has an even number of passes."""
        size, count, columns = self._relaxation.size, len(self._links), len(self._cost)
        ends = self._relaxation.incidence[:, self._links]
        odd = ends @ self._relaxation.passes[self._links] % 2
        self._add_columns(size, 0, highspy.kHighsInf)
        blocks = [ends, sparse.csr_array((size, columns - count)), -2 * sparse.eye_array(size)]
        self._add_rows(sparse.hstack(blocks, format="csr"), odd, odd)
        whole = np.r_[:count, columns : columns + size]
        self._highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
        self._set(presolve="on", mip_rel_gap=0.0)
        self._highs.cbMipInterrupt.subscribe(self._watch)
        self._whole = True
        self._idle[:] = 0

    def _solve_fractional(self) -> bool:
        while (seconds := min(self._seconds_left(), SLICE_SECONDS)) > 0:
            # For a linear program, HiGHS counts the time of all its runs together.
            status = self._run(self._highs.getRunTime() + seconds)
            duals = np.array(self._highs.getSolution().row_dual)
            if len(duals) == len(self._sides) + len(self._idle) and np.isfinite(duals).all():
                self._report(self._proved_by(duals))
            if status != highspy.HighsModelStatus.kTimeLimit:
                return status == highspy.HighsModelStatus.kOptimal
        return False

    def _proved_by(self, duals: np.ndarray) -> float:
        """The Lagrangian bound, which holds for any multipliers, however rough or unfinished."""
        of_equations, of_cuts = np.split(duals, [len(self._sides)])
        of_cuts = np.maximum(of_cuts, 0)
        reduced = self._cost - of_equations @ self._equations
        reduced[: len(self._links)] -= (of_cuts @ self.cuts.streets)[self._links]
        of_columns = reduced * np.where(reduced < 0, self._high, self._low)
        terms = np.concatenate([of_equations * self._sides, of_cuts * self.cuts.least, of_columns])
        return float(terms.sum() - 1e-9 * np.abs(terms).sum() - 1e-6) * self._unit

    def _solve_whole(self) -> bool:
        seconds = self._seconds_left()
        if seconds <= 0:
            return False
        solved = self._run(seconds) == highspy.HighsModelStatus.kOptimal
        if solved:
            self._report_dual_bound(self._highs.getInfo().mip_dual_bound)
        return solved

    def _watch(self, event: highspy.HighsCallbackEvent) -> None:
        if np.isfinite(value := event.data_out.mip_dual_bound):
            self._dual_bound = max(self._dual_bound, value)
        event.interrupt(self._abandoned or self._seconds_left() <= 0)

    def _report_dual_bound(self, value: float) -> None:
        """Branch and bound works to tolerances, so a margin is kept."""
        if np.isfinite(value):
            self._report((value * (1 - 1e-6) - 1e-3) * self._unit)

    def _run(self, time_limit: float) -> highspy.HighsModelStatus:
        self._set(time_limit=time_limit)
        running = self._thread.submit(self._highs.run)
        try:
            while not wait([running], SLICE_SECONDS).done:
                self._report_dual_bound(self._dual_bound)
        finally:
            self._abandoned = not running.done()
        running.result()
        self._report_dual_bound(self._dual_bound)
        return self._highs.getModelStatus()

    def _keep_directions(self) -> None:
        """Ask for as many passes into each junction as out of it, and none the wrong way."""
        one_way, passes = self._relaxation.one_way, self._relaxation.passes
        single = 1.0 * (passes == 1)
        outflow = self._add_flow(np.where(one_way, single, -single), single, against=~one_way)
        self._add_equations(outflow, np.zeros(self._relaxation.size))

    def _carry(self, resource: Resource) -> None:
        """Ask for enough passes to carry the resource to where it is renewed.

        This says at once what every capacity cut would, if vehicles could be split.
        """
        room = np.maximum(self._relaxation.passes - resource.share, 0)
        outflow = self._add_flow(-room, room, against=np.ones(len(room), dtype=bool))
        supply = self._relaxation.incidence @ resource.share
        self._add_equations(outflow[resource.renewed == 0], supply[resource.renewed == 0])

    def _add_flow(self, low: np.ndarray, high: np.ndarray, against: np.ndarray) -> sparse.csr_array:
        """Add a flow on each link, and give the rows that sum what leaves each junction.

        Serving passes carry from `low` to `high`. Each deadhead pass carries one more, along the
        link or, where `against` allows, the other way.
        """
        relaxation, links = self._relaxation, self._links
        count, columns = len(links), len(self._cost)
        self._add_columns(count, 0, self._most)
        self._add_columns(count, 0, self._most * against[links])
        self._add_columns(count, low[links], high[links])
        one = sparse.eye_array(count)
        blocks = [-one, sparse.csr_array((count, columns - count)), one, one, 0 * one]
        self._add_equations(sparse.hstack(blocks, format="csr"), np.zeros(count))
        junctions = sparse.eye_array(relaxation.size, format="csr")
        along = (junctions[relaxation.tail[links]] - junctions[relaxation.head[links]]).T
        blocks = [sparse.csr_array((relaxation.size, columns)), along, -along, along]
        return sparse.hstack(blocks, format="csr")

    def _add_columns(
        self, count: int, low: ArrayLike, high: ArrayLike, cost: ArrayLike = 0
    ) -> None:
        low, high, cost = (np.full(count, values, dtype=float) for values in (low, high, cost))
        self._highs.addCols(count, cost, low, high, 0, [], [], [])
        self._cost = np.concatenate([self._cost, cost])
        self._low = np.concatenate([self._low, low])
        self._high = np.concatenate([self._high, high])
        self._equations.resize(len(self._sides), len(self._cost))

    def _add_equations(self, rows: sparse.csr_array, sides: np.ndarray) -> None:
        rows.eliminate_zeros()
        self._add_rows(rows, sides, sides)
        self._equations = sparse.vstack([self._equations, rows], format="csr")
        self._sides = np.concatenate([self._sides, sides])

    def _add_rows(self, rows: sparse.csr_array, low: np.ndarray, high: ArrayLike) -> None:
        high = np.full(len(low), high, dtype=float)
        self._highs.addRows(len(low), low, high, rows.nnz, rows.indptr, rows.indices, rows.data)

    def _set(self, **options: bool | float | str) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
