"""Penalties on which route serves a task, which steer a search and are no part of a plan's cost.

- Territories: a route pays for each junction at which it serves.
- Staying put: a route pays twice the weight of its tasks, less w^2 / W for the earlier route that
  it is most like, where it holds w of that one's weight W. So a task that strays costs twice its
  weight, as does a split or a merger, and routes need no labels.
- Pins have no penalty. No solution ever parts the tasks of a pin, or has two pins on a route.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hgap.jit import inline, kernel, step

if TYPE_CHECKING:
    from hgap.jit.arrays import Ints
    from hgap.solver.kernels.problem import Visits

NONE = -1
PENALTY, PIN, LEAD, LEAD_WEIGHT = range(4)
TWO_PINS = -2


class Lists(NamedTuple):
    """List i is `items[first[i] : first[i + 1]]`."""

    first: Visits
    items: Visits

    def of(self, owners: Ints) -> tuple[Ints, Ints]:
        """For each item of these lists: its owner's place among them, and its own in `items`."""
        starts = self.first[owners].astype(np.int64)
        sizes = self.first[owners + 1] - starts
        places = np.repeat(np.arange(len(owners)), sizes)
        return places, np.arange(len(places)) + (starts - np.cumsum(sizes) + sizes)[places]


class SoftConstraints(NamedTuple):
    junctions: Lists
    """By task: those that it shares with other tasks."""
    tasks_at: Lists
    """By junction."""
    junction_penalty: int
    homes: Lists
    """By task: the earlier routes that served it. Only a region's piece has several."""
    weight: Ints
    """Beside `homes.items`."""
    home_weight: Ints
    """By earlier route."""
    home_depot: Ints
    """By earlier route, from 0. From any other depot, a route is half as like it."""
    pin: Ints
    """By task, or NONE."""

    def of_pieces(self, tasks: Ints, pieces: Ints) -> SoftConstraints:
        """The same penalties for a region, in which each of these tasks is part of a piece."""
        pin = np.full(pieces[-1] + 1, NONE)
        np.maximum.at(pin, pieces, self.pin[tasks])
        owners, places = self.junctions.of(tasks)
        ends = pieces[owners], self.junctions.items[places].astype(np.int64)
        owners, places = self.homes.of(tasks)
        homes = pieces[owners], self.homes.items[places].astype(np.int64), self.weight[places]
        return new_soft_constraints(
            pin, ends, self.junction_penalty, homes, self.home_depot
        )._replace(home_weight=self.home_weight)


def new_soft_constraints(
    pin: Ints,
    ends: tuple[Ints, Ints],
    junction_penalty: int,
    homes: tuple[Ints, Ints, Ints],
    home_depot: Ints,
) -> SoftConstraints:
    """`ends` pairs tasks with junctions. `homes` has tasks, earlier routes and weights."""
    tasks, junctions, _ = _distinct(*ends)
    is_shared = np.bincount(junctions)[junctions] > 1
    tasks = tasks[is_shared]
    shared, junctions = np.unique(junctions[is_shared], return_inverse=True)
    owners, earlier, pair = _distinct(*homes[:2])
    return SoftConstraints(
        _lists(tasks, junctions, len(pin)),
        _lists(junctions, tasks, len(shared)),
        junction_penalty,
        _lists(owners, earlier, len(pin)),
        np.bincount(pair, homes[2]).astype(np.int64),
        np.bincount(homes[1], homes[2], len(home_depot)).astype(np.int64),
        home_depot,
        pin,
    )


def _distinct(first: Ints, second: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct pairs in order, and which of them each given pair is."""
    keys, pair = np.unique(first << 32 | second, return_inverse=True)
    return keys >> 32, keys & 0xFFFFFFFF, pair


def _lists(owners: Ints, items: Ints, count: int) -> Lists:
    order = np.argsort(owners, kind="stable")
    first = np.searchsorted(owners[order], np.arange(count + 1))
    return Lists(first.astype(np.uint32), items[order].astype(np.uint32))


class Ledger(NamedTuple):
    """What some routes pay."""

    by_route: Ints
    """Its PENALTY and PIN, the earlier route that it is most like (LEAD), and its LEAD_WEIGHT."""
    route_of: Ints
    """By task, or NONE while it is removed."""
    seen: Ints
    """Working space: by junction, the last tally that met it, and then the count of tallies."""
    held: Ints
    """Working space, all 0 between tallies: by earlier route, the weight held."""


def new_ledger(soft: SoftConstraints, rows: int) -> Ledger:
    sizes = len(soft.pin), len(soft.tasks_at.first), len(soft.home_weight) + 8
    return Ledger(np.zeros((rows, 4), np.int64), *(np.zeros(size, np.int64) for size in sizes))


@inline
def likeness(soft: SoftConstraints, home: int, weight: int) -> int:
    return int(weight * (weight / soft.home_weight[home]))


@inline
def depot_penalty(soft: SoftConstraints, home: int, weight: int, depot: int) -> int:
    if home == NONE or soft.home_depot[home] == depot:
        return 0
    return likeness(soft, home, weight) // 2


@step
def tally(
    soft: SoftConstraints, ledger: Ledger, route: int, depot: int, visits: Visits, size: int
) -> None:
    """Work out a route's row. Its visits are at positions 1 to `size`, and depots count from 0."""
    junctions, homes, seen, held = soft.junctions, soft.homes, ledger.seen, ledger.held
    stamp = seen[-1] = seen[-1] + 1
    met = penalty = most = lead_weight = 0
    pin = lead = NONE
    for p in range(1, size + 1):
        task = visits[p] >> np.uint32(1)
        if task >= len(soft.pin):
            continue
        ledger.route_of[task] = route
        for i in range(junctions.first[task], junctions.first[task + 1]):
            met += seen[junctions.items[i]] != stamp
            seen[junctions.items[i]] = stamp
        for i in range(homes.first[task], homes.first[task + 1]):
            held[homes.items[i]] += soft.weight[i]
        if soft.pin[task] != NONE and soft.pin[task] != pin:
            pin = soft.pin[task] if pin == NONE else TWO_PINS
    for home in range(len(soft.home_weight)):
        if held[home]:
            penalty += 2 * held[home]
            if likeness(soft, home, held[home]) > most:
                most, lead, lead_weight = likeness(soft, home, held[home]), home, held[home]
            held[home] = 0
    penalty += met * soft.junction_penalty - most + depot_penalty(soft, lead, lead_weight, depot)
    row = ledger.by_route[route]
    row[PENALTY], row[PIN], row[LEAD], row[LEAD_WEIGHT] = penalty, pin, lead, lead_weight


def steering_penalty(soft: SoftConstraints, solution: Visits, first_depot: int) -> int:
    """What a whole solution pays."""
    return _total(soft, new_ledger(soft, 1), solution, first_depot)


@kernel
def _total(soft: SoftConstraints, ledger: Ledger, solution: Visits, first_depot: int) -> int:
    total = start = 0
    for end in range(1, len(solution) + 1):
        if end == len(solution) or solution[end] >= first_depot:
            depot = solution[start] - first_depot
            tally(soft, ledger, np.int64(0), depot, solution[start:], end - start - 1)  # type: ignore[arg-type]
            total, start = total + ledger.by_route[0, PENALTY], end
    return total
