"""The relaxation of a large network, solved roughly by a first-order method as cuts are added."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from hgap.bounds import gradient
from hgap.bounds.gradient import Links, Point, Rows
from hgap.bounds.relaxation import Cuts, Flows, Relaxation
from hgap.bounds.separation import Solution

FIRST_STEPS, MOST_STEPS = 100, 1000
"""Between two searches for cuts. Short rounds give a bound soon, and long ones a better one."""
SLICE = 20_000_000
"""How many terms are visited between two looks at the clock."""
IDLE_ROUNDS = 2
"""A cut that has had no price for so many rounds is dropped."""
PRIMAL_WEIGHT = 2.5
"""Steps of passes and flows grow with it, and those of multipliers shrink."""
JUNCTION_WEIGHT = 3.0
"""Potentials have further to go than prices, so their steps are larger."""


class FirstOrder:
    """Each lower bound that it proves on the cost of deadhead goes to `report`.

    A capacity cut says nearly what the flow out of its set does, and such rows stall the method.
    So the flow's equations for the set are taken off the cut, which leaves only what rounding adds.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        report: Callable[[float], None],
        seconds_left: Callable[[], float],
    ) -> None:
        self._relaxation, self._report, self._seconds_left = relaxation, report, seconds_left
        links, flows = relaxation.links, relaxation.flows
        self._unit = relaxation.cost[links].mean() or 1.0
        tail, head = (ends[links].astype(np.uint32) for ends in (relaxation.tail, relaxation.head))
        self._links = Links(tail, head, relaxation.cost[links] / self._unit)
        self.cuts = relaxation.no_cuts
        self._terms, self._least, self._carrier = self._rows_of(self.cuts)
        self._idle, self._steps = np.zeros(0, dtype=int), FIRST_STEPS
        self._of_resource = flows.sink.any(axis=1)
        distances = np.zeros(flows.sink.shape)
        for which in np.flatnonzero(self._of_resource).tolist():
            start = np.where(flows.sink[which], 0, self._links.cost.sum())
            distances[which] = self._flatten(start, which, self._links.cost)
        # A potential ends near its distance in the country, and far below it in a town.
        self._point = _point(np.zeros(len(links)), 0 * flows.low, distances / 2, np.zeros(0))
        singles = relaxation.cuts_round(sparse.eye_array(relaxation.size, format="csr"))
        self.add(singles.pick(np.flatnonzero(singles.least)))

    def add(self, cuts: Cuts) -> None:
        """Add cuts, and drop those that have long been of no use."""
        terms, least, carrier = self._rows_of(cuts)
        terms, zeros = sparse.vstack([self._terms, terms], format="csr"), np.zeros(len(least))
        idle = np.r_[self._idle, zeros]
        kept = np.flatnonzero(idle < IDLE_ROUNDS)
        # Loops over rows of one length are easier for the processor to predict.
        kept = kept[np.argsort(np.diff(terms.indptr)[kept], kind="stable")]
        self.cuts, self._terms, self._idle = (
            self.cuts.join(cuts).pick(kept),
            terms[kept],
            idle[kept],
        )
        self._least = np.r_[self._least, least][kept]
        self._carrier = np.c_[self._carrier, carrier][:, kept]
        self._point = _point(*self._point[1:-1], np.r_[self._point.price, zeros][kept])

    def solve(self) -> Solution | None:
        """Come nearer to the best solution, or give None if the time ran out first."""
        flows, terms = self._relaxation.flows, self._terms
        rows = Rows(terms.indptr.astype(np.uint32), terms.indices.astype(np.uint32), self._least)
        sizes, anchor = self._step_sizes(), self._point.vector.copy()
        points = _point(*self._point[1:]), self._point
        steps, self._steps = self._steps, min(self._steps * 4 // 3, MOST_STEPS)
        done, at_once = 0, 1 + SLICE // (terms.nnz + len(anchor))
        while done < steps and self._seconds_left() > 0:
            start, done = done, min(done + at_once, steps)
            gradient.iterate(self._links, flows, rows, sizes, anchor, *points, start, done)
        if done:
            self._report(self._proved(rows))
        self._idle = (self._idle + 1) * (self._point.price == 0)
        return self._solution() if done == steps else None

    def _rows_of(self, cuts: Cuts) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
        """The cuts as `Rows`, and for each flow, the cuts that its equations are taken off."""
        relaxation, flows = self._relaxation, self._relaxation.flows
        outwards = cuts.junctions @ relaxation.along
        supply = flows.supply @ cuts.junctions.T
        excess = (supply - flows.high @ abs(outwards).T) * (flows.sink @ cuts.junctions.T == 0)
        choice = np.vstack([np.zeros(len(cuts.least)), excess]).argmax(axis=0)
        carrier = choice == 1 + np.arange(len(excess))[:, None]
        row, link = outwards.tocoo().coords
        block = np.where(choice[row], 2 * choice[row] - (outwards.data > 0), 0)
        count = len(relaxation.links)
        shape = len(choice), count * (1 + 2 * len(excess))
        terms = sparse.csr_array((np.ones(len(row)), (row, link + count * block)), shape)
        return terms, cuts.least - (supply * carrier).sum(axis=0), carrier

    def _step_sizes(self) -> Point:
        """Sizes that are sure to converge (Pock and Chambolle), with less weight on wide cuts."""
        relaxation, width = self._relaxation, np.maximum(np.diff(self._terms.indptr), 1)
        weight = np.minimum(np.sqrt(3 / width), 1)
        on_terms = (weight @ self._terms).reshape(-1, len(relaxation.links))
        degree = np.maximum(np.diff(relaxation.along.indptr), 1)
        return _point(
            PRIMAL_WEIGHT / np.maximum(on_terms.sum(axis=0), 0.5),
            PRIMAL_WEIGHT / (2 * JUNCTION_WEIGHT + on_terms[1::2] + on_terms[2::2]),
            JUNCTION_WEIGHT / PRIMAL_WEIGHT / degree * (relaxation.flows.sink == 0),
            weight / PRIMAL_WEIGHT / width / (1 + self._carrier.any(axis=0)),
        )

    def _proved(self, rows: Rows) -> float:
        """Rough multipliers charge some links more than they cost, which would ruin the bound.

        So each kind is lowered in turn to fit what is left of the costs. The balance of vehicles
        goes first, since it can add to that.
        """
        relaxation, resource = self._relaxation, self._of_resource
        prices, left = self._point.price.copy(), self._links.cost.copy()
        balance = self._point.potential[~resource]
        for row in balance:
            row[:] = self._flatten(row - row.min(), 0, left)
            fall = row @ relaxation.along
            left = np.maximum(left - np.maximum(fall, -fall * relaxation.flows.against[0]), 0)
        gradient.afford(rows, np.argsort(-self.cuts.least), prices, left)
        potentials = self._point.potential - (prices * self._carrier) @ self.cuts.junctions
        potentials[~resource] = balance
        charges = np.abs(potentials[resource] @ relaxation.along) + 1e-9
        for which, charge in zip(np.flatnonzero(resource).tolist(), charges, strict=True):
            steepest = left * charge / charges.sum(axis=0)
            potentials[which] = self._flatten(np.maximum(potentials[which], 0), which, steepest)
        return relaxation.proved_by(potentials * self._unit, self.cuts, prices * self._unit)

    def _flatten(self, potential: np.ndarray, which: int, steepest: np.ndarray) -> np.ndarray:
        """Lower potentials until none falls by more than `steepest` where the flow may go.

        They become distances from one more junction, which is as far from each as its potential.
        """
        size, back = self._relaxation.size, self._relaxation.flows.against[which] > 0
        tail, head, _ = self._links
        starts = np.r_[head, tail[back], np.full(size, size)]
        order = np.argsort(starts, kind="stable")
        ends = np.r_[tail, head[back], :size][order]
        lengths = np.r_[steepest, steepest[back], potential][order]
        # Given by rows, parallel links are not added together.
        first = np.searchsorted(starts[order], np.arange(size + 2))
        graph = sparse.csr_array((lengths, ends, first), (size + 1, size + 1))
        return dijkstra(graph, indices=size)[:size]

    def _solution(self) -> Solution:
        relaxation, flows, point = self._relaxation, self._relaxation.flows, self._point
        by_street = np.zeros((1 + len(point.flow), len(relaxation.tail)))
        room = point.deadhead + flows.high - np.abs(point.flow)
        by_street[:, relaxation.links] = np.vstack([point.deadhead, room])
        resources = self._of_resource
        hints = zip(point.potential[resources], by_street[1:][resources], strict=True)
        return Solution(by_street[0], rough=True, flows=tuple(hints))


def warm_up() -> None:
    """Compile the kernels, or load them."""
    index, row, table = np.zeros(1, np.uint32), np.zeros(1), np.zeros((1, 1))
    point, rows = _point(row, table, table, row), Rows(index, index, row)
    gradient.iterate(
        Links(index, index, row), Flows(*[table] * 5), rows, point, row, point, point, 0, 0
    )
    gradient.afford(rows, np.arange(0), row, row)


def _point(*parts: np.ndarray) -> Point:
    vector = np.concatenate([part.ravel() for part in parts])
    views = np.split(vector, np.cumsum([part.size for part in parts[:-1]]))
    return Point(
        vector, *(view.reshape(part.shape) for view, part in zip(views, parts, strict=True))
    )
