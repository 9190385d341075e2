"""Fit routes to the fleet and to the pins, with little regard to cost. The search does the rest."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Ints
from hgap.solver.kernels.problem import Problem, Visits, travel_costs
from hgap.solver.kernels.rules import CAPACITY, DAY, NOT_THAT_DAY, PROFILE, Rules
from hgap.solver.kernels.soft_constraints import NONE, SoftConstraints


class Draft(NamedTuple):
    """A route in the making."""

    vehicle: int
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


def solution_from(problem: Problem, rules: Rules | None, drafts: Iterable[Draft]) -> Visits:
    """After its last unloading so far, a vehicle unloads when it must."""
    solution: list[int] = []
    has_sites = problem.first_site < problem.first_depot
    for vehicle, visits in (draft for draft in drafts if draft.visits):
        depot, settled = problem.first_depot + vehicle, len(visits)
        while has_sites and settled and visits[settled - 1] < problem.first_site:
            settled -= 1
        solution += [depot, *visits[:settled]]
        if rest := visits[settled:]:
            solution += _with_unloads(problem, rules, np.array(rest), depot, not settled).tolist()
    return np.array(solution, np.uint32)


def demands_of(problem: Problem, rules: Rules | None, visits: Visits) -> Ints:
    """[task visit, load], with the first load first."""
    further = [rules.loads[visits]] if rules else []
    return np.column_stack([problem.demand[visits], *further])


def capacities_of(problem: Problem, rules: Rules | None) -> Ints:
    """[vehicle, load]"""
    if rules is None:
        return np.full((len(problem.available), 1), problem.capacity)
    return np.column_stack([rules.traits[:, CAPACITY], rules.loads[problem.first_depot :]])


def trip_end(held: Ints, start: int, capacities: Ints) -> int:
    """Where a trip must end that starts at a position. `held` is from `summed_loads`."""
    pairs = zip(held, capacities.tolist(), strict=True)
    ends = (np.searchsorted(sums, sums[start] + most, "right") - 1 for sums, most in pairs)
    # It takes at least one task that loads something.
    return int(
        max(min(ends), min(np.searchsorted(held[0], held[0, start], "right"), held.shape[1] - 1))
    )


def summed_loads(problem: Problem, rules: Rules | None, tasks: Visits) -> Ints:
    """[load, position]: what the tasks before each position load."""
    return np.ascontiguousarray(
        np.pad(demands_of(problem, rules, tasks).cumsum(0), ((1, 0), (0, 0))).T
    )


def _with_unloads(
    problem: Problem, rules: Rules | None, tasks: Visits, depot: int, sets_off: bool
) -> Visits:
    """If the vehicle `sets_off` for these tasks, its load counts as a task before them."""
    held, ends, vehicle = summed_loads(problem, rules, tasks), [0], depot - problem.first_depot
    load = rules.held[vehicle, :, None] * sets_off if rules else 0
    held = np.pad(held + load, ((0, 0), (1, 0)))
    capacities = capacities_of(problem, rules)[vehicle]
    while held[0, ends[-1]] < held[0, -1]:
        ends.append(trip_end(held, ends[-1], capacities))
    places = np.array(ends[1:], np.int64) - 1
    sites = np.arange(problem.first_site, problem.first_depot)
    before, after = np.append(depot, tasks)[places, None], np.append(tasks, depot)[places, None]
    detours = travel_costs(problem, before, sites) + travel_costs(problem, sites, after)
    return np.insert(tasks, places, sites[detours.argmin(axis=1)])


def has_pins(soft: SoftConstraints) -> bool:
    return bool(soft.pin.max() != NONE)


def is_pinned(soft: SoftConstraints | None, draft: Draft) -> bool:
    if soft is None:
        return False
    tasks = np.array(draft.visits, np.int64) >> 1
    return bool((soft.pin[tasks[tasks < len(soft.pin)]] != NONE).any())


def gathered(soft: SoftConstraints, drafts: Sequence[Draft], most: int) -> list[Draft]:
    """Give each pin a route, of `most` in all: the one that has most of it, or a new one.

    Unloadings are left out.
    """
    pins, vehicles = soft.pin.tolist(), [draft.vehicle for draft in drafts]
    tour = [(v, n) for n, draft in enumerate(drafts) for v in draft.visits if v >> 1 < len(pins)]
    shares = Counter((pins[visit >> 1], route) for visit, route in tour if pins[visit >> 1] != NONE)
    route_of, unpinned = dict[int, int](), set(range(len(drafts)))
    for (pin, route), _ in shares.most_common():
        if pin not in route_of and route in unpinned:
            route_of[pin] = route
            unpinned.remove(route)
    for pin, route in shares:
        if pin not in route_of and len(vehicles) < most:
            route_of[pin] = len(vehicles)
            vehicles.append(vehicles[route])
        elif pin not in route_of:
            route_of[pin] = unpinned.pop()
    regrouped = [Draft(vehicle, []) for vehicle in vehicles]
    for visit, route in tour:
        regrouped[route_of.get(pins[visit >> 1], route)].visits.append(visit)
    return regrouped


def within_fleet(
    problem: Problem, rules: Rules, soft: SoftConstraints | None, drafts: Sequence[Draft]
) -> tuple[list[Draft], list[Draft]]:
    """The routes that get a vehicle, first come first served, and those that get none.

    Routes with pins come first of all, even past the fleet that a stage aims at, since no other
    route may take their tasks. One whose vehicle is used up takes the most like it.
    """
    drafts = sorted(drafts, key=lambda draft: not is_pinned(soft, draft))
    traits, left, per_day = rules.traits.tolist(), problem.available.tolist(), Counter[int]()
    kept, dropped = [], []
    for draft in drafts:
        vehicle, day = draft.vehicle, traits[draft.vehicle][DAY]
        if min(draft.visits, default=problem.first_site) >= problem.first_site:
            continue
        if not left[vehicle]:
            spare = [n for n, row in enumerate(traits) if left[n] and row[DAY] == day]
            vehicle = most_like(problem, rules, draft, spare) if spare else vehicle
        if left[vehicle] and (per_day[day] < rules.fleet[day] or is_pinned(soft, draft)):
            left[vehicle], per_day[day] = left[vehicle] - 1, per_day[day] + 1
            kept.append(Draft(vehicle, draft.visits))
        else:
            dropped.append(draft)
    return kept, dropped


def most_like(problem: Problem, rules: Rules, draft: Draft, vehicles: list[int]) -> int:
    """Of these, the one that can reach a route, is most like its vehicle, and then is nearest."""
    away = travel_costs(
        problem, problem.first_depot + np.array(vehicles), np.array(draft.visits[0])
    )
    traits, wanted = rules.traits[vehicles], rules.traits[draft.vehicle]
    room = traits[:, CAPACITY] - wanted[CAPACITY]
    keys = away, abs(room), room < 0, traits[:, PROFILE] > wanted[PROFILE], away >= problem.no_path
    return vehicles[np.lexsort(keys)[0]]


def seated(
    problem: Problem, rules: Rules, soft: SoftConstraints, drafts: Sequence[Draft]
) -> list[Draft]:
    """Give each pin's route a vehicle, on another of its days if its own has none left.

    Only the pinned tasks change their day. Each pin must have one route, and no route two pins.
    """
    pins, days = set(np.flatnonzero(soft.pin != NONE).tolist()), rules.traits[:, DAY].tolist()
    pinned = [[visit for visit in draft.visits if visit >> 1 in pins] for draft in drafts]
    penalties = (rules.day_penalty[[visit >> 1 for visit in visits]] for visits in pinned)
    is_barred = [(rows == NOT_THAT_DAY).any(axis=0) for rows in penalties]
    left, room = problem.available.tolist(), rules.fleet.tolist()
    placed = [draft for draft, visits in zip(drafts, pinned, strict=True) if not visits]
    for place in sorted(range(len(drafts)), key=lambda place: -is_barred[place].sum()):
        if not pinned[place]:
            continue
        vehicle, visits = draft = drafts[place]
        ranks = {
            n: (is_barred[place][day], room[day] < 1, day != days[vehicle], n != vehicle)
            for n, day in enumerate(days)
            if left[n]
        }
        if not ranks:
            continue  # Only under best effort are there more pins than vehicles.
        taken = most_like(
            problem, rules, draft, [n for n in ranks if ranks[n] == min(ranks.values())]
        )
        left[taken] -= 1
        room[days[taken]] -= 1
        if days[taken] == days[vehicle]:
            placed.append(Draft(taken, visits))
        else:
            free = [visit for visit in visits if visit >> 1 not in pins]
            placed += [Draft(taken, pinned[place]), Draft(vehicle, free)]
    return placed


def with_guests(drafts: Iterable[Draft], guests: Iterable[tuple[int, int]]) -> list[Draft]:
    """Put each guest's visit after its host's task."""
    following = defaultdict(list)
    for visit, host in guests:
        following[host].append(visit)
    return [
        Draft(vehicle, [each for v in visits for each in (v, *following.get(v >> 1, ()))])
        for vehicle, visits in drafts
    ]
