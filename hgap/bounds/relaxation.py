"""The one-index relaxation: a count of deadhead passes for each street, and the cuts on them.

Everything that makes the bound valid stands here. The other modules only choose which sets of
junctions to cut round, and find multipliers or solve the integer program.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hgap.model import Instance
from hgap.model.costing import Costing, least_by_street
from hgap.model.roads.street import ends_of
from hgap.model.rules.working_time import fewest_routes, route_shares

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
    """The streets that a route can use, as arrays. Dead-end branches are folded into loops."""

    size: int
    """The number of junctions."""
    tail: np.ndarray
    head: np.ndarray
    cost: np.ndarray
    passes: np.ndarray
    one_way: np.ndarray
    resources: tuple[Resource, ...]
    fixed_cost: Fraction
    """What every plan pays, whatever it drives on the streets that are left."""
    grain: Fraction
    """A plan costs `fixed_cost` and a whole number of these."""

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
    def most_deadhead(self) -> float:
        """A best plan has at most three shortest paths for each pass (to it, to a site, and home),
        and each drives a street at most once each way."""
        return 6.0 * self.passes.sum()

    @cached_property
    def flows(self) -> Flows:
        """The flows of vehicles and of resources, where they say anything."""
        passes, one_way = self.passes[self.links], self.one_way[self.links]
        flows = []
        if self.one_way.any():
            # As many passes enter each junction as leave it, and none goes the wrong way.
            # On a two-way street the passes cancel, but for an odd one, which goes either way.
            net, nowhere = 1.0 * np.where(one_way, passes, passes % 2), np.zeros(self.size)
            against = np.where(one_way, -1, 1)
            flows.append((-against * net, net, against, nowhere, nowhere))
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

    def proved_by(self, potentials: np.ndarray, cuts: Cuts, prices: np.ndarray) -> float:
        """The Lagrangian bound on the cost of deadhead, which holds for any multipliers.

        Each flow has a row of `potentials`, by junction, and each cut has a price.
        """
        low, high, against, supply, sink = self.flows
        potentials, prices = potentials * (sink == 0), np.maximum(prices, 0)
        fall = potentials @ self.along
        reduced = (self.cost - prices @ cuts.streets)[self.links]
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


def relax(instance: Instance, costing: Costing) -> Relaxation:
    """Relax an instance that has some task, under a costing that no vehicle beats."""
    counts = instance.fleet.vehicles or (1,) * len(instance.depots)
    depots = [depot for depot, count in zip(instance.depots, counts, strict=True) if count]
    number = instance.junctions
    tail = np.array([number[street.tail] for street in instance.streets])
    head = np.array([number[street.head] for street in instance.streets])
    part = np.array([instance.parts[junction] for junction in number])
    usable = (part[tail] == part[head]) & np.isin(part[tail], [instance.parts[d] for d in depots])
    usable &= [not street.closed for street in instance.streets]
    passes = _by_street(instance, None)
    resources = _resources(instance, costing, depots)
    branch_passes, root = _fold_branches(tail, head, passes, usable, resources)

    kept = np.flatnonzero(usable & ((passes > 0) | (root[tail] != root[head])))
    junctions, ends = np.unique(root[[tail[kept], head[kept]]], return_inverse=True)
    fleet = instance.fleet
    extras = costing.cost_of(fleet.unload_cost), costing.cost_of(fleet.u_turn_cost)
    drive_costs = least_by_street(instance, costing.drive_costs)
    serve_costs = [task.least(costing.serve_costs) for task in instance.tasks]
    return Relaxation(
        size=len(junctions),
        tail=ends[0],
        head=ends[1],
        cost=np.array(drive_costs, dtype=float)[kept],
        passes=passes[kept],
        one_way=np.array([street.one_way for street in instance.streets])[kept],
        resources=tuple(Resource(share[kept], renewed[junctions]) for share, renewed in resources),
        fixed_cost=_exact_total(serve_costs)
        + _exact_sum(drive_costs, branch_passes)
        + _exact_sum(extras, np.array([_unloads(instance, costing), _dead_ends(instance, depots)])),
        grain=_common_divisor(
            {
                *costing.drive_costs,
                *extras,
                *map(costing.cost_of, instance.turning.amounts),
                *_uneven_serve_costs(costing),
            }
        ),
    )


def _by_street(instance: Instance, amounts: list[float] | None) -> np.ndarray:
    """Add up an amount for each task, or else count the tasks."""
    return np.bincount([task.item for task in instance.tasks], amounts, len(instance.streets))


def _resources(instance: Instance, costing: Costing, depots: list[str]) -> list[Resource]:
    """The load, the time, and the plain need to come from a depot, unless the load implies it."""

    def resource(amounts: np.ndarray, limit: float | None, places: list[str]) -> Resource:
        renewed = np.zeros(len(instance.junctions))
        renewed[[instance.junctions[place] for place in places]] = 1
        return Resource(amounts / min(limit or math.inf, amounts.sum()), renewed)

    passes = _by_street(instance, None).astype(float)
    demand = _by_street(instance, [task.demand for task in instance.tasks])
    work = _by_street(instance, route_shares(instance, instance.tasks, costing.serve_durations))
    resources = []
    if demand.any():
        # A route comes home empty from a site, so its loads run from site to site, depot or not.
        resources.append(resource(demand, instance.capacity, list(instance.sites) or depots))
    if work.any():
        resources.append(resource(work, 1, depots))
    if instance.sites or not demand[passes > 0].all():
        resources.append(resource(passes, None, depots))
    return resources


def _fold_branches(
    tail: np.ndarray,
    head: np.ndarray,
    passes: np.ndarray,
    usable: np.ndarray,
    resources: list[Resource],
) -> tuple[np.ndarray, np.ndarray]:
    """Settle each dead-end street by the cut behind it, from the leaves inwards.

    Returns the deadhead passes settled on each street, and the junction that each is folded into.
    """
    links = usable & (tail != head)
    anchored = np.any([renewed for _, renewed in resources], axis=0)
    size = len(anchored)
    shares = np.column_stack([share for share, _ in resources])
    behind = np.zeros((size, len(resources)))
    np.add.at(behind, tail[tail == head], shares[tail == head])
    degree, street_sum = np.zeros((2, size), dtype=int)
    for ends in (tail[links], head[links]):
        np.add.at(degree, ends, 1)
        np.add.at(street_sum, ends, np.flatnonzero(links))

    settled, folds = np.zeros(len(tail), dtype=int), []
    leaves = np.flatnonzero((degree == 1) & ~anchored).tolist()
    for leaf in leaves:
        street = street_sum[leaf]  # Only one street is left in the sum.
        stem = tail[street] + head[street] - leaf
        share = behind[leaf] + shares[street]
        crossings = 2 * math.ceil(share.max() * SHRINK)
        settled[street] = max(crossings - passes[street], passes[street] % 2)
        behind[stem] += share
        degree[stem] -= 1
        street_sum[stem] -= street
        folds.append((leaf, stem))
        if degree[stem] == 1 and not anchored[stem]:
            leaves.append(stem)
    root = np.arange(size)
    for leaf, stem in reversed(folds):
        root[leaf] = root[stem]
    return settled, root


def _uneven_serve_costs(costing: Costing) -> set[float]:
    """Those that depend on the direction. The fixed cost holds only the lesser of each pair."""
    pairs = zip(costing.serve_costs[::2], costing.serve_costs[1::2], strict=True)
    return {cost for along, against in pairs if along != against for cost in (along, against)}


def _unloads(instance: Instance, costing: Costing) -> int:
    """One for each load, and one for each loaded route that cycles and breaks call for."""
    loaded = [task for task in instance.tasks if task.demand]
    least = int(bool(loaded))
    if instance.fleet.cycle or instance.rests:
        least = max(least, fewest_routes(instance, loaded, costing.serve_durations))
    if not instance.capacity:
        return least
    demand = _exact_total([task.demand for task in loaded])
    return max(least, math.ceil(demand / _exact(instance.capacity) * SHRINK))


def _dead_ends(instance: Instance, depots: list[str]) -> int:
    """Count the U-turns that are sure: one for each pass into a required dead end."""
    streets, free = instance.streets, {*depots, *instance.sites}
    degree = Counter(ends_of(streets))
    return sum(
        (len(tasks) + 1) // 2
        for index, tasks in instance.tasks_by_item.items()
        for end in (streets[index].tail, streets[index].head)
        if degree[end] == 1 and end not in free
    )


def _exact(amount: float) -> Fraction:
    """The decimal that was typed, not its binary neighbour."""
    return Fraction(str(amount))


def _exact_total(amounts: Sequence[float]) -> Fraction:
    counts = Counter(amounts)
    return _exact_sum([*counts], np.array([*counts.values()]))


def _exact_sum(amounts: Sequence[float], counts: np.ndarray) -> Fraction:
    pairs = zip(amounts, counts.tolist(), strict=True)
    return sum((_exact(amount) * count for amount, count in pairs if count), Fraction(0))


def _common_divisor(amounts: set[float]) -> Fraction:
    exact = [_exact(amount) for amount in amounts]
    denominator = math.lcm(*(amount.denominator for amount in exact))
    return Fraction(math.gcd(*(int(amount * denominator) for amount in exact)) or 1, denominator)
