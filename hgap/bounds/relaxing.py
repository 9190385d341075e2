"""An instance as a `Relaxation`, whose optimum no plan beats."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from hgap.bounds.least_work import (
    Passes,
    further_pass_costs,
    least_loads,
    least_passes,
    serving_costs,
    visit_counts,
)
from hgap.bounds.plain_fleet import load_limits, ways_home
from hgap.bounds.relaxation import SHRINK, Relaxation, Resource
from hgap.model import Instance
from hgap.model.costing import Costing
from hgap.model.rules.work import least_visits
from hgap.model.rules.working_time import fewest_routes, route_shares

MOST_FOR_ALL_LOADS = 1500
"""In streets. Each load slows the rounds down, so a larger network has only its tightest."""


def relax(instance: Instance, costing: Costing, *, fold: bool = True) -> Relaxation:
    """Relax an instance that has some task, under a costing that no vehicle beats.

    After the streets come the free ways home, and a free loop for each junction that has points.
    """
    streets, number, homeward = instance.streets, instance.junctions, ways_home(instance)
    holders, stands = _holders(instance, len(streets) + len(homeward))
    pairs = [(s.tail, s.head) for s in streets] + homeward + [(at, at) for at in stands]
    tail, head = np.array([(number[start], number[end]) for start, end in pairs]).T
    added = len(pairs) - len(streets)
    one_way = np.array([street.one_way for street in streets] + [True] * added)
    is_open = np.array([not street.closed for street in streets] + [True] * added)
    depots = [number[vehicle.origin] for vehicle in instance.available_types]
    part = _strong_parts(len(number), tail[is_open], head[is_open], one_way[is_open])
    usable = is_open & (part[tail] == part[head]) & np.isin(part[tail], part[depots])

    passes = Passes(*(np.pad(column, (0, added)) for column in least_passes(instance)))
    resources = _resources(instance, costing, holders, len(pairs), depots)
    branch_passes, root = _fold_branches(tail, head, passes, usable & fold, resources)
    has_work = np.bincount(holders, minlength=len(pairs)) > 0
    kept = np.flatnonzero(usable & (has_work | (root[tail] != root[head])))
    turned = passes.backward > passes.forward
    ends = root[np.where(turned, [head, tail], [tail, head])[:, kept]]
    junctions, ends = np.unique(ends, return_inverse=True)

    costs = further_pass_costs(instance, costing) + [0] * added
    unloading = min((site.duration for site in instance.openings.values()), default=0)
    u_turns = 0 if homeward else _u_turns(instance, tail, head, passes, depots)
    return Relaxation(
        size=len(junctions),
        tail=ends[0],
        head=ends[1],
        cost=np.array(costs, dtype=float)[kept],
        passes=passes.total[kept],
        forward=np.maximum(passes.forward, passes.backward)[kept],
        backward=np.minimum(passes.forward, passes.backward)[kept],
        one_way=one_way[kept],
        # A best plan has at most three shortest paths for each visit (to it, to a site, and home),
        # and each drives a street at most once each way. A point's street is driven besides.
        most_deadhead=7.0 * len(instance.tasks) * (len(instance.fleet.week) or 1),
        resources=tuple(Resource(share[kept], renewed[junctions]) for share, renewed in resources),
        fixed_cost=_exact_total(serving_costs(instance, costing))
        + _exact_sum(costs, passes.total - passes.serving + branch_passes)
        + _exact(costing.cost_of(unloading)) * _unloads(instance, costing)
        + _exact(costing.cost_of(instance.fleet.u_turn_cost)) * u_turns,
        grain=_common_divisor(set(costs)),
        junction_of=_positions(junctions, len(number))[root],
        street_of=_positions(kept, len(pairs))[holders],
    )


def _positions(kept: np.ndarray, size: int) -> np.ndarray:
    """The position of each index below `size` among those that are kept, or -1."""
    positions = np.full(size, -1)
    positions[kept] = np.arange(len(kept))
    return positions


def _holders(instance: Instance, first_loop: int) -> tuple[np.ndarray, list[str]]:
    """The street or the loop that holds each task, and the junctions of those loops."""
    holders, loops, size = [], dict[str, int](), len(instance.streets)
    for task in instance.tasks:
        holder = task.item
        if holder >= size:
            holder, point = instance.placed_points[holder - size]
            if point.at:
                holder = loops.setdefault(point.at, first_loop + len(loops))
        holders.append(holder)
    return np.array(holders), list(loops)


def _strong_parts(size: int, tail: np.ndarray, head: np.ndarray, one_way: np.ndarray) -> np.ndarray:
    starts, ends = np.r_[tail, head[~one_way]], np.r_[head, tail[~one_way]]
    graph = sparse.csr_array((np.ones(len(starts)), (starts, ends)), (size, size))
    return connected_components(graph, connection="strong")[1]


def _resources(
    instance: Instance, costing: Costing, holders: np.ndarray, size: int, depots: list[int]
) -> list[Resource]:
    """The loads, the time, and the plain need to come from a depot, unless the loads imply it."""

    def resource(by_task: np.ndarray, limit: float, places: list[int]) -> Resource:
        renewed = np.zeros(len(instance.junctions))
        renewed[places] = 1
        return Resource(np.bincount(holders, by_task, size) / min(limit, by_task.sum()), renewed)

    # A route comes home empty from a site, so its loads run from site to site, depot or not.
    emptied = [instance.junctions[site] for site in instance.sites] or depots
    limited = zip(least_loads(instance).T, load_limits(instance), strict=True)
    loads = [resource(load, limit, emptied) for load, limit in limited if load.any()]
    loads.sort(key=lambda load: -load.share.sum())
    others = loads[1:] if size <= MOST_FOR_ALL_LOADS else []
    resources = loads[:1] + [load for load in others if load.share.sum() * SHRINK > 1]
    is_all_loaded = bool(loads) and np.any([load.share for load in resources], 0)[holders].all()
    work = visit_counts(instance) * route_shares(instance, instance.tasks, costing.serve_durations)
    if work.any():
        resources.append(resource(work, 1, depots))
    if instance.sites or not is_all_loaded:
        resources.append(resource(np.ones(len(holders)), math.inf, depots))
    return resources


def _fold_branches(
    tail: np.ndarray,
    head: np.ndarray,
    passes: Passes,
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

    least_entries = _entries(passes)
    settled, folds = np.zeros(len(tail), dtype=int), []
    leaves = np.flatnonzero((degree == 1) & ~anchored).tolist()
    for leaf in leaves:
        street = street_sum[leaf]  # Only one street is left in the sum.
        stem = tail[street] + head[street] - leaf
        share = behind[leaf] + shares[street]
        entries = max(math.ceil(share.max() * SHRINK), least_entries[street])
        settled[street] = 2 * entries - passes.total[street]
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


def _entries(passes: Passes) -> np.ndarray:
    """How often each street is entered, if it is a dead end and so is left as often."""
    return np.max([passes.forward, passes.backward, (passes.total + 1) // 2], axis=0)


def _unloads(instance: Instance, costing: Costing) -> int:
    """One for each load, and one for each loaded route that days, cycles and breaks call for."""
    loads = least_loads(instance)
    least = int(visit_counts(instance)[loads.any(axis=1)].max(initial=0))
    if instance.fleet.cycle or instance.rests:
        loaded = least_visits(task for task in instance.tasks if task.is_loaded)
        least = max(least, fewest_routes(instance, loaded, costing.serve_durations))
    limited = zip(loads.T, load_limits(instance), strict=True)
    return max(least, *(math.ceil(math.fsum(load) / limit * SHRINK) for load, limit in limited))


def _u_turns(
    instance: Instance, tail: np.ndarray, head: np.ndarray, passes: Passes, depots: list[int]
) -> int:
    """Count those that are sure: one for each pass into a dead end, and one for a point there."""
    number, size = instance.junctions, len(instance.streets)
    ends = np.r_[tail[:size], head[:size]]
    turns = np.bincount(ends, np.tile(_entries(passes)[:size], 2), len(number))
    turns[tail[size:]] = np.maximum(turns[tail[size:]], 1)
    turns[depots + [number[site] for site in instance.sites]] = 0
    return int(turns[np.bincount(ends, minlength=len(number)) == 1].sum())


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
