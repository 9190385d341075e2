"""Branch, cut and price: the bound from routes.

A plan crosses each border an even number of times, and deadheads each street a whole number of
times. Where a solution does not, one branch takes fewer passes there and the other more.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hgap.bounds.generation import Generation
from hgap.bounds.master import Master, Multipliers
from hgap.bounds.pricing import GivenUp
from hgap.bounds.relaxation import Cuts
from hgap.bounds.route_model import RouteModel

ROOT_ROUNDS, NODE_ROUNDS = 5, 1
"""Of cuts and memory."""
CANDIDATES = 6
"""How many branches are tried at a node. Near the root it is three times as many."""
FRUITLESS_NODES = 100
"""It gives up once so many nodes in a row have not raised the bound."""
MOST_NODES = 5000
LEAD = 2e-3
"""A node is put aside once its bound on deadhead is this much above another's."""


class Node(NamedTuple):
    """Nodes are taken by their rounded bound, and then the newest first, which keeps the basis."""

    grains: int
    age: int
    bound: float
    branches: Cuts
    centre: Multipliers


class Tree:
    """The least bound over its open nodes goes to `report`, as one on the cost of deadhead."""

    def __init__(
        self,
        model: RouteModel,
        report: Callable[[float], None],
        seconds_left: Callable[[], float],
        thread: Executor,
    ) -> None:
        self._relaxation, self._report = model.relaxation, report
        self._master = Master(model, seconds_left, thread)
        self._node = Generation(model, self._master, self._publish, lambda: seconds_left() <= 0)
        self._open: list[Node] = []
        self._ages = itertools.count(0, -1)
        self._fingerprints = np.random.default_rng(1).random(len(model.relaxation.tail))
        self._junctions = model.relaxation.cuts_round(
            sparse.eye_array(model.relaxation.size, format="csr")
        )
        self._scores: dict[float, float] = {}
        self._nodes = 0

    def grow(self, cuts: Cuts, prices: np.ndarray, bound: float) -> Iterator[None]:
        """Raise the bound, from the solved program of cuts. It yields where it may be put aside."""
        master, node, branches = self._master, self._node, self._relaxation.no_cuts
        with suppress(GivenUp):
            node.start(cuts, prices, bound)
            yield from node.solve(ROOT_ROUNDS, math.inf)
            least, last_rise = master.grains(node.bound), 0
            while self._nodes < min(last_rise + FRUITLESS_NODES, MOST_NODES):
                self._nodes += 1
                if node.bound >= self._enough():
                    self._keep(branches)
                elif sides := self._choose():
                    for side in sides:
                        self._keep(branches.join(side))
                else:
                    return
                grains, _, bound, branches, centre = heapq.heappop(self._open)
                if grains > least:
                    least, last_rise = grains, self._nodes
                node.move(bound, centre)
                self._publish()
                master.branch(branches)
                yield from node.solve(NODE_ROUNDS, self._enough())

    def _keep(self, branches: Cuts) -> None:
        bound, centre = self._node.bound, self._node.centre
        node = Node(self._master.grains(bound), next(self._ages), bound, branches, centre)
        heapq.heappush(self._open, node)

    def _enough(self) -> float:
        """A node with this bound can wait, since another is well below it."""
        if not self._open:
            return math.inf
        return (self._open[0].grains + 1e-3) * self._master.grain * (1 + LEAD)

    def _publish(self) -> None:
        """Every plan lies in the node at hand or in an open one, since none is ever dropped."""
        least = min([self._node.bound, *(node.bound for node in self._open)])
        self._report(least * self._master.unit)

    def _choose(self) -> list[Cuts]:
        """The two sides of the branch that seems to raise both most, or none if all is whole."""
        master, deadhead = self._master, self._master.deadhead
        borders = self._junctions.join(master.cuts).streets
        streets = sparse.vstack([borders, sparse.eye_array(len(deadhead))], format="csr")
        step = np.r_[np.full(borders.shape[0], 2), np.ones(len(deadhead))]
        odd = streets @ self._relaxation.passes % step
        whole, part = np.divmod((streets @ deadhead - odd) / step, 1)
        weight, keys = part * (1 - part) * step**2, (streets @ self._fingerprints).round(9)
        rows = np.unique(keys, return_index=True)[1]
        nowhere = sparse.csr_array((1, self._relaxation.size))
        best, chosen = 0.0, []
        for row in self._candidates(rows[weight[rows] > 0.01], weight, keys):
            below = odd[[row]] + step[row] * whole[row]
            sides = [
                Cuts(nowhere, streets[[row]], below + step[row]),
                Cuts(nowhere, -streets[[row]], -below),
            ]
            score = math.prod(max(master.probe(side) - master.objective, 1e-4) for side in sides)
            self._scores[keys[row]] = score / weight[row]
            if score > best:
                best, chosen = score, sides
        return chosen

    def _candidates(self, rows: np.ndarray, weight: np.ndarray, keys: np.ndarray) -> list[int]:
        """Half are those that did best when last tried, and half the most fractional new ones."""
        count = CANDIDATES * (3 if self._nodes < 5 else 1)
        known = [row for row in rows if keys[row] in self._scores]
        known.sort(key=lambda row: -self._scores[keys[row]] * weight[row])
        new = [row for row in rows[np.argsort(-weight[rows])] if keys[row] not in self._scores]
        return (known[: max(count // 2, count - len(new))] + new)[:count]
