"""The one-index relaxation: a count of deadhead passes for each street, and the cuts on them.

The bound is valid by what stands here, and in `relaxing` and what that imports. The other modules
only choose which sets of junctions to cut round, and find multipliers or solve the integer program.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

SHRINK = 1 - 1e-10
"""Keeps rounding noise from turning 3 vehicle loads into 4."""


class Resource(NamedTuple):
    """Something that serving uses up, and that is renewed only at certain junctions."""

    share: np.ndarray
    """How much of one vehicle's allowance each street uses, over all its passes."""
    renewed: np.ndarray
    """Whether each junction renews it."""


class Flows(NamedTuple):
    """What passes must be able to carry, over the links. Each array has a row for each flow."""

    low: np.ndarray
    high: np.ndarray
    """Serving passes carry from `low` to `high` along a link. A deadhead pass carries one more."""
    against: np.ndarray
    """What it may carry against the link instead: 1, or -1 where it has no such choice."""
    supply: np.ndarray
    """How much more leaves each junction than enters it, unless it is a sink."""
    sink: np.ndarray


class Cuts(NamedTuple):
    """For each row, the deadhead passes over its streets add up to `least` or more."""

    junctions: sparse.csr_array
    streets: sparse.csr_array
    least: np.ndarray

    def pick(self, rows: np.ndarray) -> "Cuts":
        return Cuts(self.junctions[rows], self.streets[rows], self.least[rows])

    def join(self, other: "Cuts") -> "Cuts":
        return Cuts(
            sparse.vstack([self.junctions, other.junctions], format="csr"),
            sparse.vstack([self.streets, other.streets], format="csr"),
            np.concatenate([self.least, other.least]),
        )


@dataclass(frozen=True)
class Relaxation:
    """The streets that a route can use, as arrays.

    Dead-end branches are folded into loops, and a point at a junction is a loop too.
    """

    size: int
    """The number of junctions."""
    tail: np.ndarray
    head: np.ndarray
    cost: np.ndarray
    passes: np.ndarray
    """Those that are sure, and are paid for in `fixed_cost`. Any other counts as deadhead."""
    forward: np.ndarray
    backward: np.ndarray
    """The passes that must go that way. Streets are turned so that `forward` is never less."""
    one_way: np.ndarray
    most_deadhead: float
    """No street of a best plan has more."""
    resources: tuple[Resource, ...]
    fixed_cost: Fraction
    """What every plan pays, whatever it drives on the streets that are left."""
    grain: Fraction
    """Each street's cost is a whole number of these."""
    junction_of: np.ndarray
    """Where each of the instance's junctions lies here, or -1 if it is of no use."""
    street_of: np.ndarray
    """The street that holds each of the instance's tasks, or -1 if it is folded away."""

    @cached_property
    def incidence(self) -> sparse.csr_array:
        """Junctions by streets: how many ends of the street lie at the junction."""
        ends = np.concatenate([self.tail, self.head])
        streets = np.tile(np.arange(len(self.tail)), 2)
        return sparse.csr_array((np.ones(len(ends)), (ends, streets)), (self.size, len(self.tail)))

    @cached_property
    def links(self) -> np.ndarray:
        """Indexes of the streets that are not loops. Only these are worth a deadhead pass."""
        return np.flatnonzero(self.tail != self.head)

    @cached_property
    def along(self) -> sparse.csr_array:
        """Junctions by links: 1 at the link's tail, and -1 at its head."""
        junctions = sparse.eye_array(self.size, format="csr")
        return (junctions[self.tail[self.links]] - junctions[self.head[self.links]]).T.tocsr()

    @cached_property
    def flows(self) -> Flows:
        """The flows of vehicles and of resources, where they say anything."""
        passes, one_way = self.passes[self.links], self.one_way[self.links]
        flows = []
        net = (self.forward - self.backward)[self.links]
        if one_way.any() or net.any():
            # As many passes enter each junction as leave it, and none goes the wrong way.
            free, nowhere = passes - (self.forward + self.backward)[self.links], np.zeros(self.size)
            flows.append((net - free, net + free, np.where(one_way, -1, 1), nowhere, nowhere))
        for share, renewed in self.resources:
            # This says at once what every capacity cut would, if vehicles could be split.
            if share.sum() > 1:
                room = np.maximum(passes - share[self.links], 0)
                flows.append((-room, room, np.ones(len(room)), self.incidence @ share, renewed))
        widths = [len(passes)] * 3 + [self.size] * 2
        return Flows(
            *(
                np.array([flow[part] for flow in flows], dtype=float).reshape(len(flows), width)
                for part, width in enumerate(widths)
            )
        )

    @property
    def no_cuts(self) -> Cuts:
        return self.cuts_round(sparse.csr_array((0, self.size)))

    def proved_by(
        self, potentials: np.ndarray, cuts: Cuts, prices: np.ndarray, charges: ArrayLike = 0
    ) -> float:
        """The Lagrangian bound on the cost of deadhead, which holds for any multipliers.

        Each flow has a row of `potentials`, by junction, and each cut has a price. `charges` is
        the part of each link's cost that is left out here, since the routes pay it.
        """
        low, high, against, supply, sink = self.flows
        potentials, prices = potentials * (sink == 0), np.maximum(prices, 0)
        fall = potentials @ self.along
        reduced = (self.cost - prices @ cuts.streets)[self.links] - charges
        reduced -= np.maximum(fall, -fall * against).sum(axis=0)
        terms = np.concatenate(
            [
                prices * cuts.least,
                (potentials * supply).ravel(),
                -np.maximum(fall * low, fall * high).ravel(),
                np.minimum(reduced, 0) * self.most_deadhead,
            ]
        )
        return float(terms.sum() - 1e-9 * np.abs(terms).sum() - 1e-6 * self.grain)

    def total_cost(self, deadhead_cost: float) -> float:
        """Turn a bound on the cost of deadhead into one on a plan, rounded up to the grain."""
        exact = self.fixed_cost + math.ceil(Fraction(deadhead_cost) / self.grain) * self.grain
        # A plan's cost is rounded to 15 digits, which can take it below an exact bound.
        return float(exact) * (1 if Fraction(f"{float(exact):.14g}") == exact else 1 - 1e-13)

    def deadhead_cost(self, total_cost: float) -> float:
        """Turn a bound on a plan into one on deadhead, half a grain below its rounding."""
        return float(Fraction(total_cost) - self.fixed_cost - self.grain / 2) * (1 - 1e-12)

    def cuts_like(self, cuts: Cuts, folded: "Relaxation") -> Cuts:
        """The cuts round the same junctions as those of a relaxation that has more folded."""
        both = (self.junction_of >= 0) & (folded.junction_of >= 0)
        places = folded.junction_of[both], self.junction_of[both]
        members = sparse.csr_array((np.ones(both.sum()), places), (folded.size, self.size))
        return self.cuts_round(cuts.junctions @ members)

    def cuts_round(self, sets: sparse.csr_array) -> Cuts:
        """Give the strongest cut round each set of junctions, which are the rows of `sets`."""
        touched = sets @ self.incidence
        # Its entries count a street's ends inside. Comparing the whole array would first sort it.
        border = touched.copy()
        border.data, touched.data = 1.0 * (border.data == 1), 1.0 * (touched.data > 0)
        border.eliminate_zeros()
        loads = [(touched @ share) * (sets @ renewed == 0) for share, renewed in self.resources]
        return Cuts(sets, border, least_deadhead(border @ self.passes, loads))


def least_deadhead(served_crossings: np.ndarray, loads: Sequence[np.ndarray]) -> np.ndarray:
    """The deadhead passes over each border, given what must be brought there of each resource."""
    # Routes are closed, so they cross any border an even number of times.
    least = served_crossings % 2
    for load in loads:
        least = np.maximum(least, 2 * np.ceil(load * SHRINK) - served_crossings)
    return least
