"""A first solution, which needs no matrix of travel costs. It may break rules."""

from collections.abc import Iterator

import numpy as np

from hgap.jit.arrays import UNLIMITED, Flags, Floats, Ints
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.week import ABSENT
from hgap.solver.kernels.nearest_neighbour import nearest_neighbour_tour
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rules import BUSY, CAPACITY, CLOSES, DAY, DURATION, OPENS, PROFILE, WARP
from hgap.solver.kernels.split import new_cuts
from hgap.solver.search.drafts import Draft
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual
from hgap.solver.search.splitting import split_for_fleet
from hgap.solver.search.warm_start import fitted

_URGENCIES = 6
"""Windows are told apart into so many classes at most."""


def first_solution(goal: Goal) -> Individual:
    """A nearest-neighbour tour, split optimally in a basic problem.

    Under `Rules` it fills one vehicle after another. Where they run out, or all are needed, they
    share the work.
    """
    encoding, problem, travel = goal.encoding, goal.encoding.problem, goal.encoding.travels[0]
    tour, weights = nearest_neighbour_tour(travel.graph, problem)
    objective = "total" if encoding.preferences.alone else encoding.instance.fleet.objective
    if not encoding.needs_rules:
        travel.learn(tour[:-1], tour[1:], weights[1:])
        is_even, cuts = objective == "longest", new_cuts(problem)
        solution = split_for_fleet(problem, encoding.soft, tour, cuts, evenly=is_even)
        if encoding.instance.pins or encoding.preferences.firm:
            encoding.find_legs(solution)
        return goal.scored(solution)
    tour = tour[encoding.first_days[tour >> 1] != ABSENT]
    is_its_day = np.repeat(encoding.first_days, 2)[:, None] == goal.rules.traits[:, DAY]
    fits, in_time = (suits & is_its_day for suits in suitability(goal))
    rating = fits.any(axis=1).astype(int) + in_time.any(axis=1)
    tour = np.where(rating[tour ^ 1] > rating[tour], tour ^ 1, tour)
    classes, is_shared = _classes(goal, tour, fits), objective in ("longest", "priority")
    drafts = None if is_shared else _filled(goal, classes, np.where(in_time, 2, fits))
    if drafts is None:
        days, drafts = encoding.first_days[tour >> 1], []
        for day in np.unique(days).tolist():
            on_day = [tasks for tasks in classes if encoding.first_days[tasks[0] >> 1] == day]
            drafts += _shared(goal, day, tour[days == day], on_day, fits)
    return fitted(goal, drafts)


def lone_timing(goal: Goal, column: int) -> Ints:
    """A column of the timing, [task visit, vehicle]."""
    first_site, profiles = goal.encoding.problem.first_site, goal.rules.traits[:, PROFILE]
    return goal.timing[profiles, :first_site, column].T


def suitability(goal: Goal, slack: int = 0) -> tuple[Flags, Flags]:
    """[task visit, vehicle]: whether a route could serve it at all, and whether in time."""
    encoding, problem = goal.encoding, goal.encoding.problem
    out, home = (legs.duration - slack for legs in encoding.lone_legs)
    opens, closes, taken, warp = (lone_timing(goal, c) for c in (OPENS, CLOSES, DURATION, WARP))
    fits = encoding.is_within_reach & (warp < encoding.no_path)
    fits &= problem.demand[: problem.first_site, None] <= goal.rules.traits[:, CAPACITY]
    is_home = np.maximum(out, opens) + taken + home <= goal.timing[0, problem.first_depot :, CLOSES]
    return fits, fits & (out <= closes) & (warp == 0) & is_home


def _classes(goal: Goal, tour: Visits, fits: Flags) -> list[Visits]:
    """The tour's tasks by day, by urgency, and then by who may serve them, the choosiest first."""
    encoding, timing = goal.encoding, goal.timing[0, tour]
    if encoding.instance.fleet.objective == "priority":
        urgency = (encoding.priority[tour] - 1) % 2**31
    else:
        due = timing[:, OPENS] + np.minimum(timing[:, CLOSES] + timing[:, DURATION], 2**50)
        distinct, urgency = np.unique(due, return_inverse=True)
        urgency = urgency * _URGENCIES // max(_URGENCIES, len(distinct))
    days, able = encoding.first_days[tour >> 1], fits[tour]
    keys = np.column_stack([days, urgency, able.sum(axis=1), np.packbits(able, axis=1)])
    numbers = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    ordered = tour[np.argsort(numbers, kind="stable")]
    encoding.find_legs(ordered)
    return np.split(ordered, np.cumsum(np.bincount(numbers))[:-1])


def _filled(goal: Goal, classes: list[Visits], rating: Ints) -> list[Draft] | None:
    """Each route takes tasks while they fit. None if the vehicles run out."""
    encoding, problem, traits = goal.encoding, goal.encoding.problem, goal.rules.traits
    (out, home), left, room, drafts = (
        encoding.lone_legs,
        problem.available.copy(),
        goal.fleet.copy(),
        [],
    )
    sizes = np.minimum(traits[:, CAPACITY], problem.demand.sum()) + 1
    for tasks in classes:
        times, start = [_times(encoding, p, tasks) for p in range(len(encoding.travels))], 0
        while start < len(tasks):
            visit = tasks[start]
            able = np.flatnonzero((left > 0) & (room[traits[:, DAY]] > 0) & (rating[visit] > 0))
            if not len(able):
                return None
            cost = (out.cost[visit] + home.cost[visit] + problem.service[-len(traits) :]) / sizes
            vehicle = int(able[np.lexsort((cost[able], -rating[visit, able]))[0]])
            taken = list(_taken(goal, vehicle, tasks, start, times[traits[vehicle, PROFILE]]))
            drafts.append(Draft(vehicle, taken))
            left[vehicle] -= 1
            room[traits[vehicle, DAY]] -= 1
            start += len(taken)
    return drafts


def _times(encoding: Encoding, profile: int, tasks: Visits) -> list[list[int]]:
    """From each task to the next: directly, and by way of an unloading."""
    sites = np.arange(encoding.problem.first_site, encoding.problem.first_depot)
    direct = encoding.legs(profile, tasks[:-1], tasks[1:]).duration
    there = encoding.legs(profile, tasks[:-1, None], sites).duration
    onward = encoding.legs(profile, sites, tasks[1:, None]).duration
    by_site = there + encoding.rules.timing[profile, sites, BUSY] + onward
    return [direct.tolist(), by_site.min(axis=1, initial=UNLIMITED).tolist()]


def _taken(
    goal: Goal, vehicle: int, tasks: Visits, start: int, times: list[list[int]]
) -> Iterator[int]:
    """The tasks of one route, at least one."""
    encoding, problem, traits = goal.encoding, goal.encoding.problem, goal.rules.traits[vehicle]
    out, home = (legs.duration[:, vehicle] for legs in encoding.lone_legs)
    timing, capacity = goal.timing[traits[PROFILE]], int(traits[CAPACITY])
    shift, now, load = int(timing[problem.first_depot + vehicle, CLOSES]), 0, 0
    for position in range(start, len(tasks)):
        visit = int(tasks[position])
        (opens, closes, taken, *_), demand = timing[visit].tolist(), int(problem.demand[visit])
        is_full = load + demand > capacity
        leg = times[is_full][position - 1] if position > start else int(out[visit])
        now, load = max(now + leg, opens) + taken, demand if is_full else load + demand
        is_late = now - taken > closes or now + home[visit] > shift
        if position > start and (is_late or leg >= encoding.no_path):
            return
        yield visit


def _shared(goal: Goal, day: int, tour: Visits, classes: list[Visits], fits: Flags) -> list[Draft]:
    """Every vehicle takes a stretch of each class, so that all are equally full after it."""
    encoding, problem = goal.encoding, goal.encoding.problem
    vehicles = _vehicles_along(goal, day, tour)
    capacities = goal.rules.traits[vehicles, CAPACITY]
    shifts = goal.timing[0, problem.first_depot + vehicles, CLOSES]
    by_load = not encoding.instance.sites and capacities.max() < problem.demand[tour].sum()
    by_load &= encoding.instance.fleet.objective != "priority"
    sizes = (capacities if by_load else shifts) + 1.0
    held, drafts = np.zeros(len(vehicles)), [Draft(vehicle, []) for vehicle in vehicles.tolist()]
    for tasks in classes:
        legs = np.append(0, encoding.legs(0, tasks[:-1], tasks[1:]).duration) % encoding.no_path
        work = (problem.demand[tasks] if by_load else goal.timing[0, tasks, BUSY] + legs) + 1e-3
        able = np.flatnonzero(fits[tasks[0], vehicles] | ~fits[tasks[0], vehicles].any())
        shares = _levelled(held[able], sizes[able], work.sum())
        takers = np.searchsorted(np.cumsum(shares)[:-1], np.cumsum(work) - work / 2)
        held += np.bincount(able[takers], work, len(held))
        for visit, taker in zip(tasks.tolist(), able[takers].tolist(), strict=True):
            drafts[taker].visits.append(visit)
    return drafts


def _vehicles_along(goal: Goal, day: int, tour: Visits) -> Ints:
    """The vehicle of each route, in the order in which the tour comes near its depot."""
    encoding, problem, traits = goal.encoding, goal.encoding.problem, goal.rules.traits
    enough = 1 + problem.demand[tour].sum() // np.maximum(1, traits[:, CAPACITY])
    counts = np.where([t.count is None for t in encoding.types], enough, problem.available)
    counts = np.minimum(counts, problem.available) * (traits[:, DAY] == day)
    vehicles = np.repeat(np.arange(len(counts)), counts)
    vehicles = vehicles[np.argsort(-traits[vehicles, CAPACITY], kind="stable")]
    vehicles, out = vehicles[: min(len(tour), goal.fleet[day])], encoding.lone_legs[0].cost
    away = np.array([out[part].mean(axis=0) for part in np.array_split(tour, len(vehicles))])
    left = np.bincount(vehicles, minlength=len(counts))
    for part in np.argsort(-np.ptp(away, axis=1), kind="stable"):
        vehicles[part] = vehicle = np.where(left > 0, away[part], np.inf).argmin()
        left[vehicle] -= 1
    return vehicles


def _levelled(held: Floats, sizes: Floats, work: float) -> Floats:
    """Share out work so that the emptiest vehicles fill up to one level."""
    order = np.argsort(held / sizes)
    level = ((work + np.cumsum(held[order])) / np.cumsum(sizes[order])).min()
    return np.maximum(0, level * sizes - held)
