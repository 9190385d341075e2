"""From an instance to the kernels' arrays."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from hgap.jit.arrays import UNLIMITED, Flags, Ints
from hgap.model import Instance, Plan, Route, VehicleType
from hgap.model.costing import route_cost
from hgap.model.graph.reach import end_of
from hgap.model.instance import has_fleet_rules
from hgap.model.preferences import Preferences
from hgap.network.graph import AT_JUNCTION, SETTING_OFF
from hgap.solver.encoding.breaks import breaks_of, home_by, longest_turn
from hgap.solver.encoding.calendars import days_of
from hgap.solver.encoding.loads import Loads, has_several_limits, loads_of
from hgap.solver.encoding.preferences import soft_constraints_of
from hgap.solver.encoding.profiles import Profile, Roads, free_vehicles, profiles_of, roads_of
from hgap.solver.encoding.spots import has_variants
from hgap.solver.encoding.tasks import FreeTasks
from hgap.solver.encoding.travel import Travel
from hgap.solver.encoding.values import values_of
from hgap.solver.encoding.weights import Weights, is_paired
from hgap.solver.kernels.evaluation import Legs
from hgap.solver.kernels.problem import Problem, Visits, successors, travel_costs, vehicles_along
from hgap.solver.kernels.rules import (
    BUSY,
    CLOSES,
    CYCLE,
    DURATION,
    OPENS,
    PROFILE,
    STRIDE,
    TIMING,
    WARP,
    Rules,
)
from hgap.solver.kernels.soft_constraints import NONE
from hgap.text.numbers import tidy

MOST_LOCATIONS_WHOLE = 4000
"""Up to here, a matrix of all pairs is small, and as quick to fill as a hierarchy is to build."""
MOST_TASKS_WHOLE = 500
"""A larger problem is searched region by region."""


def needs_rules(instance: Instance, preferences: Preferences) -> bool:
    """Whether the kernels need `Rules` beside the basic problem."""
    has_route_costs = any(route_cost(instance, vehicle) for vehicle in instance.vehicle_types)
    is_timed = bool(breaks_of(instance, preferences).timed) or is_paired(instance, preferences)
    has_choices = has_several_limits(instance) or has_variants(instance)
    return has_fleet_rules(instance) or has_route_costs or is_timed or has_choices


class Encoding:
    """An instance as a `Problem`, its `Rules` and its soft constraints.

    `whole_matrix` says whether to hold the travel between all pairs of locations. By default, that
    is done where the matrix is small.
    """

    def __init__(
        self,
        instance: Instance,
        whole_matrix: bool | None = None,
        preferences: Preferences | None = None,
    ) -> None:
        self.instance = instance
        self.preferences = preferences = preferences or Preferences()
        self.needs_rules = needs_rules(instance, preferences)
        self.breaks = breaks_of(instance, preferences)
        vehicles = free_vehicles(instance, preferences)
        self.days, self.types = zip(*vehicles, strict=True)
        """Of each vehicle, from 0."""
        self.ends_anywhere = np.array([end_of(instance, t) is None for t in self.types])
        open_days = [day for (day, _), left in vehicles.items() if left]
        self.tasks = tasks = FreeTasks(instance, preferences, open_days)
        profiles, numbers = profiles_of(instance, self.types)
        self.weights = Weights(instance, preferences, [p.costing for p in profiles], tasks)
        roads = [
            roads_of(instance, preferences, p, self.weights, tasks, self.types) for p in profiles
        ]
        self.arcs, self.turn_penalties = roads[0].arcs, [each.turn_penalties for each in roads]
        self.is_free = np.array([profile.is_free for profile in profiles])
        is_free = preferences.alone and not instance.sites
        loads = loads_of(instance, tasks.demands, self.types, is_free=is_free)
        problem = self._problem(roads, loads, [*vehicles.values()])
        self.travels = [Travel(problem, r.graph, self.weights, r.dearest) for r in roads]
        if whole_matrix is None:
            is_small = len(roads[0].graph.leave) <= MOST_LOCATIONS_WHOLE
            whole_matrix = is_small or problem.tasks <= MOST_TASKS_WHOLE
        for travel in self.travels if whole_matrix else ():
            travel.use_whole_matrix()

        like = preferences.like.routes if preferences.like else ()
        self.earlier_routes = tuple(map(self._on_a_day, like, range(len(like))))
        self.earlier = tasks.visits_of(self.earlier_routes)
        """The task visits of each route of the plan to stay like."""
        homes = np.full(problem.tasks, NONE)
        for home, visits in enumerate(self.earlier):
            homes[np.array(visits, np.int64) >> 1] = home
        home_vehicles = np.array([*map(self.vehicle_of, self.earlier_routes)], np.int64)
        costs, count = self.arcs.cost[tasks.arcs[::2]], sum(vehicles.values())
        self.soft = soft_constraints_of(
            instance, preferences, tasks, costs, homes, home_vehicles, count
        )

        dealt = Plan(instance, self.earlier_routes)
        self.calendar, penalties, self.first_days = days_of(
            instance, preferences, tasks, problem, self.arcs, dealt
        )
        self.locked, days = Plan(instance, preferences.locked), [*dict.fromkeys(self.days)]
        self.locked_by_day = np.array([sum(r.day == d for r in self.locked.routes) for d in days])
        self.values = values_of(instance, tasks.items, preferences.locked)
        self.priority = np.zeros(len(problem.entry), np.int64)
        """Of each visit. 0 is none."""
        self.priority[: problem.first_site] = np.repeat([t.priority or 0 for t in tasks.each], 2)
        traits = (
            loads.capacities[:, 0],
            [UNLIMITED] * len(numbers),
            numbers,
            [*map(days.index, self.days)],
            [min(instance.departure(t).breaks_taken, len(self.breaks.timed)) for t in self.types],
        )
        traits_by_vehicle = np.array(traits, np.int64).T.copy()
        self.rules = self._rules(profiles, roads, traits_by_vehicle, penalties, loads)
        """For the whole, with no matrices. A `Goal` completes them."""
        dearest = int(self.rules.timing[..., OPENS].max()) + max(each.dearest for each in roads)
        self.no_path = max(min(4 * dearest, 2**31 - 1), *(t.no_path for t in self.travels))
        self.matrix_type = np.dtype(np.int32 if self.no_path < 2**31 else np.int64)
        if self.needs_rules:
            self._bar_unfit_tasks(profiles)

    @property
    def problem(self) -> Problem:
        """As the first profile sees it. Its matrix holds `Weights`."""
        return self.travels[0].problem

    @property
    def pays_waiting(self) -> bool:
        instance = self.instance
        return instance.minimised == "money" and bool(instance.has_windows or instance.rests)

    @property
    def is_large(self) -> bool:
        """Whether it is searched region by region."""
        return self.problem.tasks > MOST_TASKS_WHOLE or self.problem.ahead is not None

    def _problem(self, roads: list[Roads], loads: Loads, counts: list[int]) -> Problem:
        """All but its matrix."""
        instance, tasks, hubs = self.instance, self.tasks, len(self.instance.sites)
        on_hubs = 0, hubs + len(counts)
        driving = (np.pad(each.arcs.cost[tasks.arcs] * tasks.is_street, on_hubs) for each in roads)
        surcharge = np.min([r.visits.cost - by for r, by in zip(roads, driving, strict=True)], 0)
        if self.pays_waiting:
            # Serving may only take the place of waiting, which is paid for too.
            surcharge = np.minimum(surcharge, 0)
        return Problem(
            matrix=np.zeros((0, 0), np.int32),
            ahead=None,
            entry=roads[0].entry,
            exit=roads[0].exit,
            service=roads[0].visits.cost,
            surcharge=surcharge,
            demand=np.pad(np.repeat(loads.demands[:, 0], 2), on_hubs),
            available=np.array([min(count, len(tasks.arcs)) for count in counts], np.int64),
            tasks=len(tasks.each),
            first_site=len(tasks.arcs),
            first_depot=len(tasks.arcs) + hubs,
            capacity=int(loads.capacities[:, 0].max()),
            shift=self._limit(instance.fleet.shift),
            no_path=0,
        )

    def _limit(self, limit: float | None) -> int:
        """A shift or a cycle. A route that is put in order alone has neither."""
        kept = None if self.preferences.alone else self.breaks.limit(self.instance, limit)
        return self.weights.durations.limit(kept)

    def _hours(self, vehicle: VehicleType) -> tuple[int, int]:
        """When it sets off, and when it must be home."""
        departure = self.instance.departure(vehicle)
        end = min(
            tidy(departure.time + vehicle.shift) if vehicle.shift else math.inf,
            home_by(self.instance, departure.breaks_taken),
        )
        leaves = self.weights.durations.amount(departure.time)
        return leaves, max(leaves, self._limit(end if end < math.inf else None))

    def _rules(
        self,
        profiles: list[Profile],
        roads: list[Roads],
        traits: Ints,
        day_penalty: Ints,
        loads: Loads,
    ) -> Rules:
        (costs, durations), first_depot = (self.weights.costs, self.weights.durations), -len(traits)
        service, busy = np.array([each.visits for each in roads]).transpose(1, 0, 2).copy()
        busy[:, first_depot:] = 0
        timing = np.zeros((*busy.shape, len(TIMING)), np.int64)
        timing[..., CLOSES], timing[..., DURATION], timing[..., BUSY] = UNLIMITED, busy, busy
        timing[:, first_depot:, [OPENS, CLOSES]] = [*map(self._hours, self.types)]
        cycles, timing[..., CYCLE] = [task.cycle for task in self.tasks.each], UNLIMITED
        limits = {cycle: self._limit(cycle) if cycle else UNLIMITED for cycle in set(cycles)}
        timing[:, : 2 * len(cycles), CYCLE] = np.repeat([limits[cycle] for cycle in cycles], 2)
        breaks = [[*map(durations.amount, rest)] for rest in self.breaks.timed]
        turn = durations.amount(longest_turn(self.instance)) if breaks else 0
        stride = max(max(p.costing.drive_durations) for p in profiles) if breaks else 0
        timing[..., STRIDE] = busy + turn
        openings = self.instance.openings.values()
        hours = [task.window for task in self.tasks.each for _ in range(2)] + [
            o.window for o in openings
        ]
        if windows := {visit: window for visit, window in enumerate(hours) if window}:
            scaled = {
                window: (durations.amount(opens), durations.limit(due if due < math.inf else None))
                for window in set(windows.values())
                for opens, due in [window]
            }
            visits = np.array([*windows])
            timing[:, visits, OPENS], dues = np.array([*map(scaled.get, windows.values())]).T
            timing = due_by(timing, visits, dues)
        waiting = [
            p.costing.cost_per_wait * 10 ** (costs.places - durations.places) for p in profiles
        ]
        paces = (busy.sum(axis=1) + 1) / (service[:, :first_depot].sum(axis=1) + 1)
        further = np.zeros((busy.shape[1], loads.demands.shape[1] - 1), np.int64)
        further[: 2 * len(cycles)] = np.repeat(loads.demands[:, 1:], 2, axis=0)
        further[first_depot:] = loads.capacities[:, 1:]
        no_matrices = np.zeros((0, 0, 0), np.int32)
        return Rules(
            costs=no_matrices,
            durations=no_matrices,
            service=service,
            timing=timing,
            rates=np.column_stack([waiting, paces]),
            is_target=np.zeros(busy.shape[1], bool),
            traits=traits,
            fleet=np.full(day_penalty.shape[1], UNLIMITED),
            day_penalty=day_penalty,
            loads=further,
            held=np.ascontiguousarray(loads.held),
            worth=np.zeros(busy.shape[1], np.int64),
            breaks=np.array(breaks, np.int64).reshape(-1, 4),
            stride=durations.amount(stride) + turn,
            longest_turn=turn,
            has_cycles=min(limits.values(), default=UNLIMITED) < UNLIMITED,
            per_cycle=0.0,
            cost_is_duration=not self.weights.is_paired,
            has_targets=False,
            is_timetabled=bool(windows or breaks),
            may_wait=bool(breaks or timing[:, :first_depot, OPENS].any()),
            sites_differ=len(openings) > 1
            and (len(set(openings)) > 1 or any(o.window for o in openings)),
            may_omit=self.instance.fleet.best_effort and not self.preferences.alone,
        )

    def _bar_unfit_tasks(self, profiles: list[Profile]) -> None:
        """Those that a profile may not drive or visit, or cannot reach and leave."""
        rules, tasks = self.rules, self.tasks
        points = np.repeat(tasks.items - len(self.instance.streets), 2)
        for number, (access, *_) in enumerate(profiles):
            can_serve = self.is_within_reach[:, rules.traits[:, PROFILE] == number].any(axis=1)
            is_barred = np.isin(tasks.arcs, list(access.barred)) & (tasks.spots.kind < AT_JUNCTION)
            unfit = np.flatnonzero(~can_serve | is_barred | np.isin(points, list(access.points)))
            rules.service[number, unfit] += self.no_path
            rules.timing[number, unfit, WARP] += self.no_path

    def _on_a_day(self, route: Route, index: int) -> Route:
        """The routes of a plan that had no week are dealt out over the days."""
        week = self.instance.fleet.week
        needs_day = self.tasks.week and self.tasks.week.days and not route.day
        return replace(route, day=week[index % len(week)]) if needs_day else route

    def vehicle_of(self, route: Route) -> int:
        """The route's vehicle, from 0, or else another at its depot, or NONE."""
        pairs = enumerate(zip(self.days, self.types, strict=True))
        there = [n for n, (day, t) in pairs if (day, t.depot) == (route.day, route.depot)]
        return min(there, key=lambda n: self.types[n].name != route.vehicle, default=NONE)

    def prepare(self, threads: int, halt: Flags) -> None:
        """Find the shortest paths of each profile, unless halted."""
        for travel in self.travels:
            travel.prepare(threads, halt)

    def find_legs(self, solution: Visits) -> None:
        """Make sure of the legs between a solution's tasks, under each profile."""
        first_site, a_hub = self.problem.first_site, np.uint32(self.problem.first_depot)
        for travel, timing in zip(self.travels, self.rules.timing, strict=True):
            # To find that there is no path takes a search of the whole network.
            warps = timing[solution, WARP], timing[solution ^ (solution < first_site), WARP]
            travel.find_legs(np.where(np.minimum(*warps) >= self.no_path, a_hub, solution))

    def legs(self, profile: int, visits: np.ndarray, following: np.ndarray) -> Legs:
        """Between arrays of visits, which are broadcast together."""
        travel = self.travels[profile]
        weights = travel_costs(travel.problem, visits, following)
        if self.ends_anywhere.any():
            weights *= np.append(np.ones(self.problem.first_depot, bool), ~self.ends_anywhere)[
                following
            ]
        return travel.unpack(weights, self.no_path)

    def profiles_along(self, solution: Visits) -> Ints:
        """The profile of the route that each position belongs to."""
        return self.rules.traits[vehicles_along(self.problem, solution), PROFILE]

    def onward(self, solution: Visits) -> Legs:
        """The leg after each position."""
        following = successors(self.problem, solution)
        legs = self.legs(0, solution, following)
        for profile in range(1, len(self.travels)):
            its = self.profiles_along(solution) == profile
            legs.cost[its], legs.duration[its] = self.legs(profile, solution[its], following[its])
        return legs

    def is_drivable(self, solution: Visits) -> bool:
        """Whether there is a path between all its visits, whatever limits it breaks."""
        self.find_legs(solution)
        warps = self.rules.timing[self.profiles_along(solution), solution, WARP]
        return bool(np.append(self.onward(solution).cost, warps).max(initial=0) < self.no_path)

    @cached_property
    def lone_legs(self) -> tuple[Legs, Legs]:
        """[task visit, vehicle]: the leg there, and that to the route's end with any unloading."""
        problem, rules, columns = self.problem, self.rules, []
        tasks, sites, vehicles = np.split(
            np.arange(len(problem.entry)), [problem.first_site, problem.first_depot]
        )
        for vehicle, profile in zip(vehicles, rules.traits[:, PROFILE].tolist(), strict=True):
            home = np.array(self.legs(profile, tasks, vehicle))
            if len(sites):
                unloading = rules.service[profile, sites], rules.timing[profile, sites, BUSY]
                onward = np.add(unloading, self.legs(profile, sites, vehicle))[:, None]
                by_site = np.add(self.legs(profile, tasks[:, None], sites), onward).min(axis=2)
                home = np.where(problem.demand[tasks] > 0, by_site, home)
            columns.append((self.legs(profile, vehicle, tasks), home))
        out, back = np.array(columns).transpose(1, 2, 3, 0)
        return Legs(*out), Legs(*back)

    @cached_property
    def is_within_reach(self) -> Flags:
        """[task visit, vehicle]. With banned turns, an unloading may open a path, so all count."""
        out, home = self.lone_legs
        is_unsure = bool(self.instance.sites and self.instance.turning.has_bans)
        within: Flags = (np.maximum(out.cost, home.cost) < self.no_path) | is_unsure
        (kind, place, _), number = self.tasks.spots, self.instance.junctions
        after_unloading = (kind == SETTING_OFF) & np.isin(
            place, [number[s] for s in self.instance.sites]
        )
        within[after_unloading] = home.cost[after_unloading] < self.no_path
        return within


def due_by(timing: Ints, visits: np.ndarray, due: Ints | int) -> Ints:
    """The timing of all profiles, with these visits to be finished by then."""
    timing = timing.copy()
    opens = timing[:, visits, OPENS]
    closes = np.minimum(timing[:, visits, CLOSES], due - timing[:, visits, DURATION])
    timing[:, visits, WARP] += np.maximum(0, opens - closes)
    timing[:, visits, CLOSES] = np.maximum(opens, closes)
    return timing
