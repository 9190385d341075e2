"""A first solution, which needs no matrix of travel costs. It may break rules."""

from collections.abc import Iterator

import numpy as np

from hgap.jit.arrays import UNLIMITED, Flags, Floats, Ints
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.week import ABSENT
from hgap.solver.kernels.nearest_neighbour import nearest_neighbour_tour
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rules import (
    BUSY,
    CAPACITY,
    CLOSES,
    CYCLE,
    DAY,
    DURATION,
    EARLIEST_START,
    HOME_BY,
    LATEST_START,
    LENGTH,
    OPENS,
    PROFILE,
    RESTED,
    WARP,
)
from hgap.solver.kernels.split import new_cuts
from hgap.solver.search.drafts import Draft, capacities_of, demands_of, summed_loads, trip_end
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual
from hgap.solver.search.splitting import split_for_fleet
from hgap.solver.search.warm_start import fitted

_URGENCIES = 6
"""Windows are told apart into so many classes at most."""
_STRETCHES = 1, 1.05, 1.1, 1.2, 1.4, 2, 4
"""By how much routes may pass their limits, until the vehicles are enough."""


def first_solution(goal: Goal) -> Individual:
    """A nearest-neighbour tour, split optimally in a basic problem.

    Under `Rules` it fills one vehicle after another. Where they run out, or all are needed, they
    share the work.
    """
    encoding, problem = goal.encoding, goal.encoding.problem
    tour = _tour(goal)
    objective = "total" if encoding.preferences.alone else encoding.instance.fleet.objective
    if not encoding.needs_rules:
        encoding.find_legs(tour)
        is_even, cuts = objective == "longest", new_cuts(problem)
        solution = split_for_fleet(problem, encoding.soft, tour, cuts, evenly=is_even)
        if encoding.instance.pins or encoding.preferences.firm:
            encoding.find_legs(solution)
        return goal.scored(solution)
    tour = tour[encoding.first_days[tour >> 1] != ABSENT]
    is_its_day = np.repeat(encoding.first_days, 2)[:, None] == goal.rules.traits[:, DAY]
    fits, in_time = (suits & is_its_day for suits in suitability(goal))
    rating = fits.any(axis=1).astype(int) + in_time.any(axis=1)
    if goal.rules.has_cycles:
        # Routes seldom mix cycles, so each has a tour of its own.
        keys = np.column_stack([encoding.first_days[tour >> 1], goal.timing[0, tour, CYCLE]])
        groups = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
        parts = (tour[groups == group] for group in range(groups.max() + 1))
        tour = np.concatenate([_tour(goal, part) for part in parts])
    tour = np.where(rating[tour ^ 1] > rating[tour], tour ^ 1, tour)
    classes, is_shared = _classes(goal, tour, fits), objective in ("longest", "priority")
    # Were the work shared, every route would get the shortest cycle.
    stretches = _STRETCHES if goal.rules.has_cycles else () if is_shared else (1,)
    tries = (_filled(goal, classes, np.where(in_time, 2, fits), each) for each in stretches)
    if (drafts := next(filter(None, tries), None)) is None:
        days, drafts = encoding.first_days[tour >> 1], []
        for day in np.unique(days).tolist():
            on_day = [tasks for tasks in classes if encoding.first_days[tasks[0] >> 1] == day]
            drafts += _shared(goal, day, tour[days == day], on_day, fits)
    return fitted(goal, drafts)


def _tour(goal: Goal, tasks: Visits | None = None) -> Visits:
    """A nearest-neighbour tour of these task visits, or of all. Each fold stays together."""
    problem, graph, folds = goal.encoding.problem, goal.encoding.travels[0].graph, goal.folds
    (firsts, lasts), chosen = folds.ends, np.arange(len(folds.visits.first) - 1, dtype=np.uint32)
    if tasks is not None:
        chosen = chosen[np.isin(firsts[::2] >> 1, tasks >> 1)]
    visits = np.column_stack([2 * chosen, 2 * chosen + 1]).ravel()
    exits = problem.exit[np.append(lasts[visits], problem.first_depot)]
    order = nearest_neighbour_tour(graph, problem.entry[firsts[visits]], exits)
    return folds.unfolded(visits[order])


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
    demands = demands_of(problem, goal.rules, np.arange(problem.first_site, dtype=np.uint32))
    fits &= (demands[:, None] <= capacities_of(problem, goal.rules)).all(axis=2)
    leaves, ends = goal.timing[0, problem.first_depot :, [OPENS, CLOSES]]
    out, limits = out + leaves, np.minimum(ends, lone_timing(goal, CYCLE) + leaves)
    is_home = least_out(goal, out + taken + home, np.maximum(0, opens - out)) <= limits
    return fits, fits & (out <= closes) & (warp == 0) & is_home


def least_out(goal: Goal, work: Ints, wait: Ints) -> Ints:
    """[task visit, vehicle]: when routes are home at the soonest. They may rest while they wait."""
    resting, rested = np.zeros_like(work), goal.rules.traits[:, RESTED]
    for number, (length, _, _, home_by) in enumerate(goal.rules.breaks.tolist()):
        resting += length * (number >= rested) * (work + np.maximum(wait, resting) > home_by)
    return work + np.maximum(wait, resting)


def _classes(goal: Goal, tour: Visits, fits: Flags) -> list[Visits]:
    """The tour's tasks by day, cycle and urgency, and then by who may serve them, fewest first."""
    encoding, timing = goal.encoding, goal.timing[0, tour]
    if encoding.instance.fleet.objective == "priority":
        urgency = (encoding.priority[tour] - 1) % 2**31
    else:
        due = timing[:, OPENS] + np.minimum(timing[:, CLOSES] + timing[:, DURATION], 2**50)
        distinct, urgency = np.unique(due, return_inverse=True)
        urgency = urgency * _URGENCIES // max(_URGENCIES, len(distinct))
    days, able = encoding.first_days[tour >> 1], fits[tour]
    keys = np.column_stack(
        [days, timing[:, CYCLE], urgency, able.sum(axis=1), np.packbits(able, axis=1)]
    )
    numbers = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    ordered = tour[np.argsort(numbers, kind="stable")]
    encoding.find_legs(ordered)
    return np.split(ordered, np.cumsum(np.bincount(numbers))[:-1])


def _filled(goal: Goal, classes: list[Visits], rating: Ints, stretch: float) -> list[Draft] | None:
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
        held = summed_loads(problem, goal.rules, tasks)
        while start < len(tasks):
            visit = tasks[start]
            able = np.flatnonzero((left > 0) & (room[traits[:, DAY]] > 0) & (rating[visit] > 0))
            if not len(able):
                return None
            cost = (out.cost[visit] + home.cost[visit] + problem.service[-len(traits) :]) / sizes
            vehicle = int(able[np.lexsort((cost[able], -rating[visit, able]))[0]])
            its_times = times[traits[vehicle, PROFILE]]
            taken = list(_taken(goal, vehicle, tasks, start, its_times, held, stretch))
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
    goal: Goal,
    vehicle: int,
    tasks: Visits,
    start: int,
    times: list[list[int]],
    held: Ints,
    stretch: float,
) -> Iterator[int]:
    """The tasks of one route, at least one."""
    encoding, problem, traits = goal.encoding, goal.encoding.problem, goal.rules.traits[vehicle]
    out, home = (legs.duration[:, vehicle] for legs in encoding.lone_legs)
    timing, capacities = goal.timing[traits[PROFILE]], capacities_of(problem, goal.rules)[vehicle]
    now, end = timing[problem.first_depot + vehicle, [OPENS, CLOSES]].tolist()
    end, cycle = min(end, _last_way_home(goal, vehicle)), int(timing[tasks[0], CYCLE])
    limit, breaks = (
        now + stretch * min(end - now, cycle),
        goal.rules.breaks[traits[RESTED] :].tolist(),
    )
    if not (encoding.instance.sites or stretch == 1):
        capacities = np.minimum(capacities * stretch, UNLIMITED).astype(np.int64)
    full_at = trip_end(held, start, capacities)
    for position in range(start, len(tasks)):
        visit = int(tasks[position])
        opens, closes, taken, *_ = timing[visit].tolist()
        if is_full := position == full_at:
            full_at = trip_end(held, position, capacities)
        leg = times[is_full][position - 1] if position > start else int(out[visit])
        while breaks and max(now + leg, opens) + taken > breaks[0][LATEST_START]:
            now = _after(breaks.pop(0), now)
        rested = now = max(now + leg, opens) + taken
        for rest in breaks:
            rested = _after(rest, rested) if rested + home[visit] > rest[HOME_BY] else rested
        is_late = now - taken > closes or rested + home[visit] > limit
        if position > start and (is_late or leg >= encoding.no_path):
            return
        yield visit


def _last_way_home(goal: Goal, vehicle: int) -> int:
    """When a route is home at the latest, if it unloads just before the last site closes."""
    problem, profile = goal.encoding.problem, int(goal.rules.traits[vehicle, PROFILE])
    sites = np.arange(problem.first_site, problem.first_depot)
    if not (len(sites) and goal.is_due[sites].all()):
        return UNLIMITED
    home = goal.encoding.legs(profile, sites, np.array(problem.first_depot + vehicle)).duration
    return int(
        (goal.timing[profile, sites, CLOSES] + goal.timing[profile, sites, DURATION] + home).max()
    )


def _after(rest: list[int], now: int) -> int:
    """When a break ends, if the vehicle stops for it now."""
    return max(now, rest[EARLIEST_START]) + rest[LENGTH]


def _shared(goal: Goal, day: int, tour: Visits, classes: list[Visits], fits: Flags) -> list[Draft]:
    """Every vehicle takes a stretch of each class, so that all are equally full after it."""
    encoding, problem = goal.encoding, goal.encoding.problem
    vehicles = _vehicles_along(goal, day, tour)
    capacities = goal.rules.traits[vehicles, CAPACITY]
    hours = goal.timing[0, problem.first_depot + vehicles]
    shifts = hours[:, CLOSES] - hours[:, OPENS]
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
