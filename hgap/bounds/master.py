"""The master program of column generation, in HiGHS."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from hgap.bounds.highs import SLICE_SECONDS, Highs
from hgap.bounds.pricing import NEGLIGIBLE, GivenUp
from hgap.bounds.relaxation import Cuts
from hgap.bounds.route_model import Route, RouteModel

ROUTES_PER_TASK = 5
"""With more than so many, the half with the highest reduced costs is dropped."""
IDLE_SOLVES = 20
"""A cut that has had no price in so many solutions is dropped."""
PROBE_STEPS = 40
"""Of the dual simplex method, to try a branch."""
_DUAL, _PRIMAL = 1, 4
_INFINITY = highspy.kHighsInf


class Multipliers(NamedTuple):
    """A solution of the dual, but for the routes' conditions, which pricing tests."""

    costs: np.ndarray
    """By item, what a route pays: minus the prize of each task, and a charge for each link."""
    value: float
    """What they prove if no route has a negative reduced cost."""

    def blend(self, other: "Multipliers", weight: float) -> "Multipliers":
        """The value is concave in the multipliers, so its blend is proved too."""
        return Multipliers(
            weight * self.costs + (1 - weight) * other.costs,
            weight * self.value + (1 - weight) * other.value,
        )


class Master:
    """Routes cover each task once, and each link's deadhead is no less than the routes' on it.

    Only that deadhead has a cost, in units of a mean link's. The cuts and the branches are on it
    alone, so they leave pricing as it is, and the program sparse.

    The columns are the deadhead, a slack for each task, one for all branches, and the routes. The
    rows are the items, and then the cuts and the branches.
    """

    def __init__(
        self, model: RouteModel, seconds_left: Callable[[], float], thread: Executor
    ) -> None:
        self._relaxation, self._seconds_left, self._thread = model.relaxation, seconds_left, thread
        self._model = model
        self._links, self._tasks = model.relaxation.links, len(model.load)
        cost = model.relaxation.cost[self._links]
        self.unit = float(cost.mean()) or 1.0
        self.grain = float(model.relaxation.grain) / self.unit
        self._items = self._tasks + len(cost)
        # A task left out or a branch broken costs more than a drive along all links and back.
        penalty = 2 * len(cost) + 1
        self._highs = highs = Highs()
        highs.add_columns(0, _INFINITY, np.r_[cost / self.unit, np.full(self._tasks + 1, penalty)])
        rows = sparse.eye_array(self._items, format="csr")[
            np.r_[len(cost) : self._items, : len(cost)]
        ]
        is_task = np.arange(self._items) < self._tasks
        highs.add_rows(rows, 1.0 * is_task, np.where(is_task, 1, _INFINITY))
        self._routes: list[Route] = []
        self._values, self._reduced, self._duals = np.zeros((3, 0))
        self._rows = model.relaxation.no_cuts
        self._idle, self._is_branch = np.zeros(0, dtype=int), np.zeros(0, dtype=bool)
        self._holds, self._slack = np.zeros((2, 0), dtype=bool)
        self._strategy = _DUAL
        self.objective = 0.0

    @property
    def deadhead(self) -> np.ndarray:
        """By street, in the last solution."""
        deadhead = np.zeros(len(self._relaxation.tail))
        deadhead[self._links] = self._values[: len(self._links)]
        return deadhead

    @property
    def cuts(self) -> Cuts:
        return self._rows.pick(np.flatnonzero(~self._is_branch))

    def used_routes(self) -> list[Route]:
        return [self._routes[i] for i in np.flatnonzero(self._values[self._items + 1 :] > 1e-6)]

    def grains(self, cost: float) -> int:
        """A cost of deadhead in the relaxation's grains, rounded up."""
        return math.ceil(cost / self.grain - 1e-7)

    def add_routes(self, routes: list[Route]) -> None:
        """Add routes after a solve, and drop the dearest if there are too many."""
        if len(self._routes) > ROUTES_PER_TASK * self._tasks + 100:
            reduced = self._reduced[self._items + 1 :]
            self._drop_routes(reduced > max(np.median(reduced), NEGLIGIBLE))
        self._add_columns(routes)
        self._strategy = _PRIMAL

    def mend_repeats(self, tasks: np.ndarray) -> None:
        """Where a route serves one of these tasks again, make it deadhead there instead."""
        counts = (np.bincount(route.items, minlength=self._items) for route in self._routes)
        barred = np.flatnonzero([count[tasks].max() > 1 for count in counts])
        self._add_columns([self._mended(self._routes[index], tasks) for index in barred])
        # To delete a column of the basis would lose the basis, so it is driven out first.
        columns, zeros = self._items + 1 + barred, np.zeros(len(barred))
        self._highs.changeColsBounds(len(columns), columns, zeros, zeros)
        self._strategy = _DUAL
        self.solve()
        is_barred = np.isin(np.arange(len(self._routes)), barred)
        self._drop_routes(is_barred & (self._reduced[self._items + 1 :] != 0))

    def add_cuts(self, cuts: Cuts) -> None:
        """Add cuts, and drop the rows that have long been of no use."""
        gone = self._slack & np.where(self._is_branch, ~self._holds, self._idle >= IDLE_SOLVES)
        rows, kept = self._items + np.flatnonzero(gone), np.flatnonzero(~gone)
        self._highs.deleteRows(len(rows), rows)
        self._rows = self._rows.pick(kept)
        self._idle, self._is_branch = self._idle[kept], self._is_branch[kept]
        self._holds, self._slack = self._holds[kept], self._slack[kept]
        self._add_rows(cuts, is_branch=False)

    def branch(self, branches: Cuts) -> None:
        """Put these in the place of the branches so far. Their coefficients may be negative."""
        # To delete a row that is tight would lose the basis, so it is freed until it is slack.
        rows = self._items + np.flatnonzero(self._is_branch & self._holds)
        for row in rows.tolist():
            self._highs.changeRowBounds(row, -_INFINITY, _INFINITY)
        self._holds &= ~self._is_branch
        self._add_rows(branches, is_branch=True)

    def probe(self, branch: Cuts) -> float:
        """Guess the objective under one more branch, from a few steps and with no new route."""
        highs, row = self._highs, branch.streets.toarray()[0, self._links]
        basis, columns = highs.getBasis(), np.flatnonzero(row)
        entries = np.r_[row[columns], 1]
        highs.addRow(branch.least[0], _INFINITY, len(entries), np.r_[columns, self._items], entries)
        highs.set(simplex_iteration_limit=PROBE_STEPS)
        self._run(_DUAL)
        objective = highs.getObjectiveValue()
        highs.set(simplex_iteration_limit=highspy.kHighsIInf)
        highs.deleteRows(1, np.array([highs.getNumRow() - 1]))
        highs.setBasis(basis)
        return objective

    def solve(self) -> None:
        highs = self._highs
        if not self._run(self._strategy):
            raise GivenUp
        solution = highs.getSolution()
        self._values, self._reduced = np.array(solution.col_value), np.array(solution.col_dual)
        self._duals, self.objective = np.array(solution.row_dual), highs.getObjectiveValue()
        self._idle = (self._idle + 1) * (self._duals[self._items :] <= 0)
        self._slack = np.array(solution.row_value)[self._items :] > self._rows.least + 1e-6
        self._slack |= ~self._holds & (self._duals[self._items :] == 0)

    def multipliers(self) -> Multipliers:
        """Those of the last solution. Their value is worked out afresh, and holds for any."""
        prizes, charges, prices = np.split(self._duals, [self._tasks, self._items])
        return self.multipliers_of(prizes, charges, self._rows, prices * self._holds)

    def multipliers_of(
        self, prizes: np.ndarray, charges: np.ndarray, cuts: Cuts, prices: np.ndarray
    ) -> Multipliers:
        relaxation, unit, charges = self._relaxation, self.unit, np.maximum(charges, 0)
        no_flow = np.zeros(relaxation.flows.sink.shape)
        rest = relaxation.proved_by(no_flow, cuts, prices * unit, charges * unit) / unit
        value = rest + prizes.sum() - 1e-9 * np.abs(prizes).sum()
        return Multipliers(np.r_[-prizes, charges], float(value))

    def _run(self, strategy: int) -> bool:
        highs, status = self._highs, highspy.HighsModelStatus.kTimeLimit
        while status == highspy.HighsModelStatus.kTimeLimit:
            if (seconds := min(self._seconds_left(), SLICE_SECONDS)) <= 0:
                return False
            highs.set(simplex_strategy=strategy, time_limit=highs.getRunTime() + seconds)
            self._thread.submit(highs.run).result()
            status = highs.getModelStatus()
        return status == highspy.HighsModelStatus.kOptimal

    def _mended(self, route: Route, tasks: np.ndarray) -> Route:
        items, again = route.items.copy(), np.isin(route.items, tasks)
        again[np.unique(items, return_index=True)[1]] = False
        link = self._model.link[items[again]]
        items[again] = np.where(link < 0, -1, self._tasks + link)
        return Route(items[items >= 0], route.junctions[items >= 0])

    def _add_columns(self, routes: list[Route]) -> None:
        if not (count := len(routes)):
            return
        keys = np.concatenate([route.items for route in routes])
        keys += self._items * np.repeat(np.arange(count), [len(route.items) for route in routes])
        keys, times = np.unique(keys, return_counts=True)
        rows, first = keys % self._items, np.searchsorted(keys, self._items * np.arange(count))
        entries, zeros = np.where(rows < self._tasks, times, -times).astype(float), np.zeros(count)
        self._highs.addCols(count, zeros, zeros, zeros + _INFINITY, len(rows), first, rows, entries)
        self._routes += routes

    def _add_rows(self, cuts: Cuts, *, is_branch: bool) -> None:
        count = len(cuts.least)
        rows = np.zeros((count, self._items + 1))
        rows[:, : len(self._links)], rows[:, -1] = cuts.streets.toarray()[:, self._links], is_branch
        self._highs.add_rows(sparse.csr_array(rows), cuts.least, _INFINITY)
        self._rows, self._idle = self._rows.join(cuts), np.r_[self._idle, np.zeros(count, int)]
        self._is_branch = np.r_[self._is_branch, np.full(count, is_branch)]
        self._holds = np.r_[self._holds, np.full(count, True)]
        self._slack = np.r_[self._slack, np.full(count, False)]
        self._strategy = _DUAL

    def _drop_routes(self, gone: np.ndarray) -> None:
        columns = self._items + 1 + np.flatnonzero(gone)
        self._highs.deleteCols(len(columns), columns)
        self._routes = [self._routes[i] for i in np.flatnonzero(~gone)]
        self._values, self._reduced = np.delete([self._values, self._reduced], columns, axis=1)
