"""Fit routes to the fleet, with no regard to cost. The search does the rest."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Ints
from hgap.solver.kernels.problem import Problem, Visits
from hgap.solver.kernels.soft_constraints import NONE, SoftConstraints
from hgap.solver.rich.problem import CAPACITY, DAY, NOT_THAT_DAY, PROFILE
from hgap.solver.search.regrouping import with_unloads


class Draft(NamedTuple):
    """A route in the making."""

    kind: int
    """From 0."""
    visits: list[int]


def drafts_of(problem: Problem, solution: Visits) -> list[Draft]:
    drafts = []
    for visit in solution.tolist():
        if visit >= problem.first_depot:
            drafts.append(Draft(visit - problem.first_depot, []))
        else:
            drafts[-1].visits.append(visit)
    return drafts


def solution_from(problem: Problem, kinds: Ints, drafts: Iterable[Draft]) -> Visits:
    """After its last unloading so far, a vehicle unloads when it must."""
    solution: list[int] = []
    for kind, visits in drafts:
        depot, settled = problem.first_depot + kind, len(visits)
        while (
            problem.first_site < problem.first_depot
            and settled
            and visits[settled - 1] < problem.first_site
        ):
            settled -= 1
        solution += [depot, *visits[:settled]]
        if rest := visits[settled:]:
            own = problem._replace(capacity=kinds[kind, CAPACITY])
            solution += with_unloads(own, np.array(rest), depot).tolist()
    return np.array(solution, np.uint32)


def is_pinned(soft: SoftConstraints | None, draft: Draft) -> bool:
    if soft is None:
        return False
    tasks = np.array(draft.visits, np.int64) >> 1
    return bool((soft.pin[tasks[tasks < len(soft.pin)]] != NONE).any())


def within_fleet(
    problem: Problem,
    kinds: Ints,
    fleet: Ints,
    soft: SoftConstraints | None,
    drafts: Sequence[Draft],
) -> tuple[list[Draft], list[Draft]]:
    """The routes that get a vehicle, first come first served, and those that get none.

    Routes with pins come first of all, even past the `fleet` that a stage aims at, since no other
    route may take their tasks. One whose kind is used up takes the most like it.
    """
    drafts = sorted(drafts, key=lambda draft: not is_pinned(soft, draft))
    rows, left, per_day = kinds.tolist(), problem.vehicles.tolist(), Counter[int]()
    kept, dropped = [], []
    for draft in drafts:
        kind, own = draft.kind, rows[draft.kind]
        if min(draft.visits, default=problem.first_site) >= problem.first_site:
            continue
        if not left[kind]:
            spare = (k for k, row in enumerate(rows) if left[k] and row[DAY] == own[DAY])
            kind = min(spare, key=lambda k: _unlikeness(own, rows[k]), default=kind)
        if left[kind] and (per_day[own[DAY]] < fleet[own[DAY]] or is_pinned(soft, draft)):
            left[kind], per_day[own[DAY]] = left[kind] - 1, per_day[own[DAY]] + 1
            kept.append(Draft(kind, draft.visits))
        else:
            dropped.append(draft)
    return kept, dropped


def seated(
    problem: Problem, kinds: Ints, fleet: Ints, day_price: Ints, drafts: Sequence[Draft]
) -> list[Draft]:
    """Give each pin's route a vehicle, on another of its days if its own has none left.

    Only the pinned tasks change their day. Each pin must have one route, and no route two pins.
    """
    assert problem.soft is not None
    pins = set(np.flatnonzero(problem.soft.pin != NONE).tolist())
    pinned = [[visit for visit in draft.visits if visit >> 1 in pins] for draft in drafts]
    is_barred = [(day_price[[s >> 1 for s in own]] == NOT_THAT_DAY).any(axis=0) for own in pinned]
    rows, left, room = kinds.tolist(), problem.vehicles.tolist(), fleet.tolist()
    placed = [draft for draft, own in zip(drafts, pinned, strict=True) if not own]
    for place in sorted(range(len(drafts)), key=lambda place: -is_barred[place].sum()):
        if not pinned[place]:
            continue
        (kind, visits), own = drafts[place], rows[drafts[place].kind]
        *_, taken = min(
            (is_barred[place][day], room[day] < 1, day != own[DAY], k != kind, unlike, k)
            for k, row in enumerate(rows)
            for day, unlike in [(row[DAY], _unlikeness(own, row))]
            if left[k]
        )
        left[taken] -= 1
        room[rows[taken][DAY]] -= 1
        if rows[taken][DAY] == own[DAY]:
            placed.append(Draft(taken, visits))
        else:
            free = [visit for visit in visits if visit >> 1 not in pins]
            placed += [Draft(taken, pinned[place]), Draft(kind, free)]
    return placed


def _unlikeness(own: list[int], other: list[int]) -> tuple[bool, bool, int]:
    apart = other[CAPACITY] - own[CAPACITY]
    return other[PROFILE] > own[PROFILE], apart < 0, abs(apart)


def with_guests(drafts: Iterable[Draft], guests: Iterable[tuple[int, int]]) -> list[Draft]:
    """Put each guest's visit after its host's task."""
    following = defaultdict(list)
    for visit, host in guests:
        following[host].append(visit)
    return [
        Draft(kind, [own for visit in visits for own in (visit, *following.get(visit >> 1, ()))])
        for kind, visits in drafts
    ]
