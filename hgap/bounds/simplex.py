"""The relaxation as a linear program in HiGHS, to which cuts are added."""

from collections.abc import Callable
from concurrent.futures import Executor, wait

import highspy
import numpy as np
from scipy import sparse

from hgap.bounds.highs import SLICE_SECONDS, Highs
from hgap.bounds.relaxation import Cuts, Relaxation
from hgap.bounds.separation import Solution

IDLE_ROUNDS = 5
"""A cut that has been slack for so many rounds is dropped."""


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
        self._whole = False
        self._highs = Highs()
        self.cuts = relaxation.no_cuts
        self.prices = np.zeros(0)
        """Of the cuts, in the last solution of the linear program."""
        self._idle = np.zeros(0, dtype=int)

        self._highs.add_columns(
            0, relaxation.most_deadhead, relaxation.cost[self._links] / self._unit
        )
        self._conserving = relaxation.flows.sink == 0
        self._add_flows()
        self._equations = self._highs.getNumRow()

    def add(self, cuts: Cuts) -> None:
        """Add cuts, and drop those that have long been of no use."""
        idle = self._idle >= IDLE_ROUNDS
        rows = self._equations + np.flatnonzero(idle)
        self._highs.deleteRows(len(rows), rows)
        self._highs.add_rows(cuts.streets[:, self._links], cuts.least, highspy.kHighsInf)
        self.cuts = self.cuts.pick(np.flatnonzero(~idle)).join(cuts)
        self._idle = np.concatenate([self._idle[~idle], np.zeros(len(cuts.least), dtype=int)])

    def solve(self) -> Solution | None:
        """Give the best solution under the cuts so far, or None if the time ran out first."""
        if not (self._solve_whole() if self._whole else self._solve_fractional()):
            return None
        deadhead = np.zeros(len(self._relaxation.tail))
        deadhead[self._links] = self._highs.getSolution().col_value[: len(self._links)]
        if not self._whole:
            slack = self.cuts.streets @ deadhead > self.cuts.least + 1e-6
            self._idle = (self._idle + 1) * slack
        return Solution(deadhead)

    def require_whole_passes(self) -> None:
        """Go over to the integer program, in which every junction has an even number of passes."""
        size, count, columns = self._relaxation.size, len(self._links), self._highs.getNumCol()
        ends = self._relaxation.incidence[:, self._links]
        odd = ends @ self._relaxation.passes[self._links] % 2
        self._highs.add_columns(np.zeros(size), highspy.kHighsInf)
        blocks = [ends, sparse.csr_array((size, columns - count)), -2 * sparse.eye_array(size)]
        self._highs.add_rows(sparse.hstack(blocks, format="csr"), odd, odd)
        whole = np.r_[:count, columns : columns + size]
        self._highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
        self._highs.set(presolve="on", mip_rel_gap=0.0)
        self._highs.cbMipInterrupt.subscribe(self._watch)
        self._whole = True
        self._idle[:] = 0

    def _solve_fractional(self) -> bool:
        while (seconds := min(self._seconds_left(), SLICE_SECONDS)) > 0:
            # For a linear program, HiGHS counts the time of all its runs together.
            status = self._run(self._highs.getRunTime() + seconds)
            duals = np.array(self._highs.getSolution().row_dual)
            if len(duals) == self._equations + len(self._idle) and np.isfinite(duals).all():
                self.prices = duals[self._equations :] * self._unit
                self._report(self._proved_by(duals * self._unit))
            if status != highspy.HighsModelStatus.kTimeLimit:
                return status == highspy.HighsModelStatus.kOptimal
        return False

    def _proved_by(self, duals: np.ndarray) -> float:
        potentials = np.zeros(self._conserving.shape)
        potentials[self._conserving] = duals[: self._conserving.sum()]
        return self._relaxation.proved_by(potentials, self.cuts, duals[self._equations :])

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
        self._highs.set(time_limit=time_limit)
        running = self._thread.submit(self._highs.run)
        try:
            while not wait([running], SLICE_SECONDS).done:
                self._report_dual_bound(self._dual_bound)
        finally:
            self._abandoned = not running.done()
        running.result()
        self._report_dual_bound(self._dual_bound)
        return self._highs.getModelStatus()

    def _add_flows(self) -> None:
        """A flow has three columns a link: deadhead along it, deadhead against it, and serving.

        Rows conserve each flow, and then make its deadhead add up to the link's.
        """
        flows, most = self._relaxation.flows, self._relaxation.most_deadhead
        count, one = len(flows.low), sparse.eye_array(len(self._links))
        if not count:
            return
        for low, high, against in zip(flows.low, flows.high, flows.against, strict=True):
            self._highs.add_columns(0, most * np.r_[np.ones(len(low)), against > 0])
            self._highs.add_columns(low, high)
        each = sparse.eye_array(count)
        outflow = sparse.kron(each, sparse.kron([[1, -1, 1]], self._relaxation.along))
        deadhead = sparse.kron(each, sparse.kron([[1, 1, 0]], one))
        rows = sparse.block_array(
            [
                [None, outflow.tocsr()[self._conserving.ravel()]],
                [sparse.vstack([-one] * count), deadhead],
            ],
            format="csr",
        )
        rows.eliminate_zeros()
        sides = np.r_[flows.supply[self._conserving], np.zeros(flows.low.size)]
        self._highs.add_rows(rows, sides, sides)
