"""A first solution, which needs no table of deadhead costs. It may break rules."""

from collections.abc import Iterator

import numpy as np

from hgap.jit.arrays import Flags, Ints
from hgap.network import paths
from hgap.solver.encoding.week import ABSENT
from hgap.solver.kernels.nearest_neighbour import nearest_neighbour_tour
from hgap.solver.kernels.problem import Individual, Visits
from hgap.solver.kernels.soft_constraints import NONE
from hgap.solver.rich.encoding import RichEncoding
from hgap.solver.rich.problem import CAPACITY, CLOSES, DAY, DURATION, OPENS, PROFILE, WARP
from hgap.solver.search.drafts import (
    Draft,
    drafts_of,
    seated,
    solution_from,
    with_guests,
    within_fleet,
)
from hgap.solver.search.goals import Goal
from hgap.solver.search.regrouping import gathered, has_pins
from hgap.solver.search.warm_start import hosts_of, relieved

_URGENCIES = 6
"""Windows are told apart into so many classes at most."""


def first_solution(goal: Goal) -> Individual:
    """Fill one vehicle after another. Where they run out, or all are needed, share the work."""
    encoding, problem = goal.encoding, goal.encoding.problem
    tour, _ = nearest_neighbour_tour(
        encoding.graph, paths.new_labels(encoding.graph), problem._replace(soft=None)
    )
    tour = tour[encoding.first_days[tour >> 1] != ABSENT]
    is_its_day = np.repeat(encoding.first_days, 2)[:, None] == encoding.kinds[:, DAY]
    fits, in_time = (own & is_its_day for own in suitability(goal))
    rating = fits.any(axis=1).astype(int) + in_time.any(axis=1)
    tour = np.where(rating[tour ^ 1] > rating[tour], tour ^ 1, tour)
    classes = _classes(goal, tour, fits)
    is_shared = encoding.instance.fleet.objective in ("longest", "priority")
    drafts = None if is_shared else _filled(goal, classes, np.where(in_time, 2, fits))
    if drafts is None:
        days, drafts = encoding.first_days[tour >> 1], []
        for day in np.unique(days).tolist():
            own = [tasks for tasks in classes if encoding.first_days[tasks[0] >> 1] == day]
            drafts += _shared(goal, day, tour[days == day], own, fits)
    return fitted(goal, drafts)


def resumed(goal: Goal) -> Individual:
    """The earlier routes in their order, the heaviest first in line for a vehicle."""
    encoding, soft = goal.encoding, goal.encoding.problem.soft
    assert soft is not None
    order = np.argsort(-soft.home_weight, kind="stable").tolist()
    routes = zip(soft.home_depot.tolist(), encoding.earlier_routes, strict=True)
    kinds = [encoding.days.index(route.day) if kind == NONE else kind for kind, route in routes]
    drafts = [Draft(kinds[route], encoding.earlier[route]) for route in order]
    return fitted(goal, _completed(goal, drafts, encoding.first_days))


def stand_in(goal: Goal, broken: Visits) -> Individual | None:
    """A valid plan to fall back on."""
    problem = goal.encoding.problem

    def fit(solution: Visits) -> Individual:
        # When to unload depends on the vehicle, so `fitted` says it again.
        is_site = (solution >= problem.first_site) & (solution < problem.first_depot)
        return fitted(goal, drafts_of(problem, solution[~is_site]))

    goal.encoding.relink(broken)
    return relieved(problem, broken, goal.sums(broken).violation, fit)


def fitted(goal: Goal, drafts: list[Draft]) -> Individual:
    """Tasks on no route, or on one that gets no vehicle, follow the nearest of the others."""
    encoding, problem = goal.encoding, goal.encoding.problem
    drafts = _completed(goal, drafts)
    if has_pins(problem):
        drafts = seated(
            problem, encoding.kinds, goal.fleet, encoding.day_price, _gathered(goal, drafts)
        )
        drafts = _completed(goal, drafts)
    solution = solution_from(problem, encoding.kinds, drafts)
    encoding.relink(solution)
    return goal.scored(solution)


def _gathered(goal: Goal, drafts: list[Draft]) -> list[Draft]:
    """A route for each pin, however few the vehicles: the one that has most of it, or a new one."""
    problem = goal.encoding.problem
    plenty = problem._replace(vehicles=problem.vehicles + problem.tasks)
    return drafts_of(problem, gathered(plenty, solution_from(problem, goal.encoding.kinds, drafts)))


def _completed(goal: Goal, drafts: list[Draft], days: Ints | None = None) -> list[Draft]:
    """`days` is by task. By default, the tasks are those of the drafts, each on its draft's day."""
    encoding, problem, kinds = goal.encoding, goal.encoding.problem, goal.encoding.kinds
    if days is None:
        days = np.full(problem.tasks, ABSENT)
        for kind, visits in drafts:
            days[[visit >> 1 for visit in visits if visit < problem.first_site]] = kinds[kind, DAY]
    kept, _ = within_fleet(problem, kinds, goal.fleet, problem.soft, drafts)
    guests: list[tuple[int, int]] = []
    for day in np.unique(days[days != ABSENT]).tolist():
        visits = [
            visit for draft in kept if kinds[draft.kind, DAY] == day for visit in draft.visits
        ]
        tour, tasks = np.array(visits, np.uint32), np.flatnonzero(days == day)
        if len(tour := tour[tour < problem.first_site]):
            others, hosts = hosts_of(encoding, tour, tasks)
            guests += zip(others.tolist(), (tour[hosts] >> 1).tolist(), strict=True)
        else:
            kind = int(np.argmax((kinds[:, DAY] == day) & (problem.vehicles > 0)))
            kept.append(Draft(kind, (2 * tasks).tolist()))
    return with_guests(kept, guests)


def suitability(goal: Goal) -> tuple[Flags, Flags]:
    """[task visit, kind]: whether a route could serve it at all, and whether in time."""
    encoding, problem = goal.encoding, goal.encoding.problem
    (out, home), profiles = encoding.lone_ways, encoding.kinds[:, PROFILE]
    timing, warp = goal.timing[0, : problem.first_site, :, None], goal.timing[profiles, :, WARP].T
    fits = encoding.is_within_reach & (warp[: problem.first_site] < encoding.no_path)
    fits &= problem.demand[: problem.first_site, None] <= encoding.kinds[:, CAPACITY]
    ends = np.maximum(out, timing[:, OPENS]) + timing[:, DURATION] + home
    in_time = (out <= timing[:, CLOSES]) & (warp[: problem.first_site] == 0)
    return fits, fits & in_time & (ends <= goal.timing[0, problem.first_depot :, CLOSES])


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
    encoding.relink(ordered)
    return np.split(ordered, np.cumsum(np.bincount(numbers))[:-1])


def _filled(goal: Goal, classes: list[Visits], rating: Ints) -> list[Draft] | None:
    """Each route takes tasks while they fit. None if the vehicles run out."""
    encoding, problem = goal.encoding, goal.encoding.problem
    (out, home), kinds = encoding.lone_ways, encoding.kinds
    left, room, drafts = problem.vehicles.copy(), goal.fleet.copy(), []
    sizes = np.minimum(kinds[:, CAPACITY], problem.demand.sum()) + 1
    for tasks in classes:
        ways, start = [_ways(encoding, p, tasks) for p in range(len(encoding.profiles))], 0
        while start < len(tasks):
            visit = tasks[start]
            able = np.flatnonzero((left > 0) & (room[kinds[:, DAY]] > 0) & (rating[visit] > 0))
            if not len(able):
                return None
            price = (out[visit] + home[visit] + problem.service[problem.first_depot :]) / sizes
            kind = int(able[np.lexsort((price[able], -rating[visit, able]))[0]])
            taken = list(_taken(goal, kind, tasks, start, ways[kinds[kind, PROFILE]]))
            drafts.append(Draft(kind, taken))
            left[kind], room[kinds[kind, DAY]] = left[kind] - 1, room[kinds[kind, DAY]] - 1
            start += len(taken)
    return drafts


def _ways(encoding: RichEncoding, profile: int, tasks: Visits) -> list[list[int]]:
    """From each task to the next: directly, and by way of an unloading."""
    problem = encoding.problem
    direct = encoding.ways(profile, tasks[:-1], tasks[1:])
    sites = np.arange(problem.first_site, problem.first_depot)
    there = encoding.ways(profile, tasks[:-1, None], sites) + problem.service[sites]
    by_site = there + encoding.ways(profile, sites, tasks[1:, None])
    return [direct.tolist(), by_site.min(axis=1, initial=2**60).tolist()]


def _taken(
    goal: Goal, kind: int, tasks: Visits, start: int, ways: list[list[int]]
) -> Iterator[int]:
    """The tasks of one route, at least one."""
    encoding, problem = goal.encoding, goal.encoding.problem
    (out, home), capacity = encoding.lone_ways, int(encoding.kinds[kind, CAPACITY])
    shift = int(goal.timing[0, problem.first_depot + kind, CLOSES])
    now = load = 0
    for position in range(start, len(tasks)):
        visit = int(tasks[position])
        (opens, closes, taken, _), demand = (
            goal.timing[0, visit].tolist(),
            int(problem.demand[visit]),
        )
        is_full = load + demand > capacity
        way = ways[is_full][position - 1] if position > start else int(out[visit, kind])
        now, load = max(now + way, opens) + taken, demand + load * (not is_full)
        is_late = now - taken > closes or now + home[visit, kind] > shift
        if position > start and (is_late or (way >= encoding.no_path)):
            return
        yield visit


def _shared(goal: Goal, day: int, tour: Visits, classes: list[Visits], fits: Flags) -> list[Draft]:
    """Every vehicle takes a stretch of each class, so that all are equally full after it."""
    encoding, problem = goal.encoding, goal.encoding.problem
    vehicles = _vehicles_along(goal, day, tour)
    capacities = encoding.kinds[vehicles, CAPACITY]
    shifts = goal.timing[0, problem.first_depot + vehicles, CLOSES]
    by_load = not encoding.instance.sites and capacities.max() < problem.demand[tour].sum()
    by_load &= encoding.instance.fleet.objective != "priority"
    sizes = (capacities if by_load else shifts) + 1.0
    held, drafts = np.zeros(len(vehicles)), [Draft(kind, []) for kind in vehicles.tolist()]
    for tasks in classes:
        ways = np.append(0, encoding.ways(0, tasks[:-1], tasks[1:])) % encoding.no_path
        work = (problem.demand[tasks] if by_load else problem.service[tasks] + ways) + 1e-3
        able = np.flatnonzero(fits[tasks[0], vehicles] | ~fits[tasks[0], vehicles].any())
        shares = _levelled(held[able], sizes[able], work.sum())
        takers = np.searchsorted(np.cumsum(shares)[:-1], np.cumsum(work) - work / 2)
        held += np.bincount(able[takers], work, len(held))
        for visit, taker in zip(tasks.tolist(), able[takers].tolist(), strict=True):
            drafts[taker].visits.append(visit)
    return drafts


def _vehicles_along(goal: Goal, day: int, tour: Visits) -> Ints:
    """The kind of each vehicle to use, in the order in which the tour comes near its depot."""
    encoding, problem = goal.encoding, goal.encoding.problem
    capacities = encoding.kinds[:, CAPACITY]
    enough = 1 + problem.demand[tour].sum() // np.maximum(1, capacities)
    counts = np.where([own.count is None for own in encoding.types], enough, problem.vehicles)
    counts = np.minimum(counts, problem.vehicles) * (encoding.kinds[:, DAY] == day)
    vehicles = np.repeat(np.arange(len(counts)), counts)
    vehicles = vehicles[np.argsort(-capacities[vehicles], kind="stable")]
    vehicles = vehicles[: min(len(tour), goal.fleet[day])]
    out = encoding.lone_ways[0]
    away = np.array([out[part].mean(axis=0) for part in np.array_split(tour, len(vehicles))])
    left = np.bincount(vehicles, minlength=len(counts))
    for part in np.argsort(-np.ptp(away, axis=1), kind="stable"):
        vehicles[part] = kind = np.where(left > 0, away[part], np.inf).argmin()
        left[kind] -= 1
    return vehicles


def _levelled(held: np.ndarray, sizes: np.ndarray, work: float) -> np.ndarray:
    """Share out work so that the emptiest vehicles fill up to one level."""
    order = np.argsort(held / sizes)
    level = ((work + np.cumsum(held[order])) / np.cumsum(sizes[order])).min()
    return np.maximum(0, level * sizes - held)
