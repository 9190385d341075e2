"""Fit routes to the fleet, with no regard to cost. The search does the rest."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Ints
from hgap.solver.kernels.problem import Problem, Stops
from hgap.solver.kernels.soft_constraints import NONE, Steering
from hgap.solver.rich.problem import CAPACITY, DAY, NOT_THAT_DAY, PROFILE
from hgap.solver.search.regrouping import with_unloads


class Draft(NamedTuple):
    """A route in the making."""

    kind: int
    """From 0."""
    stops: list[int]


def drafts_of(problem: Problem, schedule: Stops) -> list[Draft]:
    drafts = []
    for stop in schedule.tolist():
        if stop >= problem.first_depot:
            drafts.append(Draft(stop - problem.first_depot, []))
        else:
            drafts[-1].stops.append(stop)
    return drafts


def schedule_from(problem: Problem, kinds: Ints, drafts: Iterable[Draft]) -> Stops:
    """After its last unloading so far, a vehicle unloads when it must."""
    schedule: list[int] = []
    for kind, stops in drafts:
        depot, settled = problem.first_depot + kind, len(stops)
        while (
            problem.first_site < problem.first_depot
            and settled
            and stops[settled - 1] < problem.first_site
        ):
            settled -= 1
        schedule += [depot, *stops[:settled]]
        if rest := stops[settled:]:
            own = problem._replace(capacity=kinds[kind, CAPACITY])
            schedule += with_unloads(own, np.array(rest), depot).tolist()
    return np.array(schedule, np.uint32)


def is_pinned(steering: Steering | None, draft: Draft) -> bool:
    if steering is None:
        return False
    tasks = np.array(draft.stops, np.int64) >> 1
    return bool((steering.pin[tasks[tasks < len(steering.pin)]] != NONE).any())


def within_fleet(
    problem: Problem, kinds: Ints, fleet: Ints, steering: Steering | None, drafts: Sequence[Draft]
) -> tuple[list[Draft], list[Draft]]:
    """The routes that get a vehicle, first come first served, and those that get none.

    Routes with pins come first of all, even past the `fleet` that a stage aims at, since no other
    route may take their tasks. One whose kind is used up takes the most like it.
    """
    drafts = sorted(drafts, key=lambda draft: not is_pinned(steering, draft))
    rows, left, per_day = kinds.tolist(), problem.vehicles.tolist(), Counter[int]()
    kept, dropped = [], []
    for draft in drafts:
        kind, own = draft.kind, rows[draft.kind]
        if min(draft.stops, default=problem.first_site) >= problem.first_site:
            continue
        if not left[kind]:
            spare = (k for k, row in enumerate(rows) if left[k] and row[DAY] == own[DAY])
            kind = min(spare, key=lambda k: _unlikeness(own, rows[k]), default=kind)
        if left[kind] and (per_day[own[DAY]] < fleet[own[DAY]] or is_pinned(steering, draft)):
            left[kind], per_day[own[DAY]] = left[kind] - 1, per_day[own[DAY]] + 1
            kept.append(Draft(kind, draft.stops))
        else:
            dropped.append(draft)
    return kept, dropped


def seated(
    problem: Problem, kinds: Ints, fleet: Ints, day_price: Ints, drafts: Sequence[Draft]
) -> list[Draft]:
    """Give each pin's route a vehicle, on another of its days if its own has none left.

    Only the pinned tasks change their day. Each pin must have one route, and no route two pins.
    """
    assert problem.steering is not None
    pins = set(np.flatnonzero(problem.steering.pin != NONE).tolist())
    pinned = [[stop for stop in draft.stops if stop >> 1 in pins] for draft in drafts]
    is_barred = [(day_price[[s >> 1 for s in own]] == NOT_THAT_DAY).any(axis=0) for own in pinned]
    rows, left, room = kinds.tolist(), problem.vehicles.tolist(), fleet.tolist()
    placed = [draft for draft, own in zip(drafts, pinned, strict=True) if not own]
    for place in sorted(range(len(drafts)), key=lambda place: -is_barred[place].sum()):
        if not pinned[place]:
            continue
        (kind, stops), own = drafts[place], rows[drafts[place].kind]
        *_, taken = min(
            (is_barred[place][day], room[day] < 1, day != own[DAY], k != kind, unlike, k)
            for k, row in enumerate(rows)
            for day, unlike in [(row[DAY], _unlikeness(own, row))]
            if left[k]
        )
        left[taken] -= 1
        room[rows[taken][DAY]] -= 1
        if rows[taken][DAY] == own[DAY]:
            placed.append(Draft(taken, stops))
        else:
            free = [stop for stop in stops if stop >> 1 not in pins]
            placed += [Draft(taken, pinned[place]), Draft(kind, free)]
    return placed


def _unlikeness(own: list[int], other: list[int]) -> tuple[bool, bool, int]:
    apart = other[CAPACITY] - own[CAPACITY]
    return other[PROFILE] > own[PROFILE], apart < 0, abs(apart)


def with_guests(drafts: Iterable[Draft], guests: Iterable[tuple[int, int]]) -> list[Draft]:
    """Put each guest's stop after its host's task."""
    following = defaultdict(list)
    for stop, host in guests:
        following[host].append(stop)
    return [
        Draft(kind, [own for stop in stops for own in (stop, *following.get(stop >> 1, ()))])
        for kind, stops in drafts
    ]
