"""From an instance with windows, priorities, a mixed fleet or a week to arrays."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hgap.jit.arrays import UNLIMITED, Flags, Ints
from hgap.model import Instance, Plan
from hgap.model.graph.reach import end_of
from hgap.model.roads.profile import OPEN
from hgap.network.contraction import NoHierarchy
from hgap.solver.encoding.calendars import days_of
from hgap.solver.encoding.encoding import Encoding, free_vehicles
from hgap.solver.encoding.preferences import Preferences
from hgap.solver.kernels.problem import Individual, Visits, route_bounds, travel_costs
from hgap.solver.rich.problem import CLOSES, DAY, DURATION, OPENS, PROFILE, WARP


def is_rich(instance: Instance) -> bool:
    """Whether it has a rule that the plain kernels know nothing of."""
    fleet = instance.fleet
    return bool(instance.windows or fleet.types or fleet.week) or fleet.objective in (
        "priority",
        "vehicles",
    )


class RichEncoding(Encoding):
    """It is the encoding of the least restricted profile, and holds one for each of the others.

    All have the same visits and locations. The arrays are those of `RichProblem`, for the whole.
    """

    def __init__(
        self,
        instance: Instance,
        whole_table: bool | None = None,
        preferences: Preferences | None = None,
    ) -> None:
        types = free_vehicles(instance, preferences or Preferences())
        bars = [*dict.fromkeys(instance.profiles.get(own, OPEN) for _, own in types)]
        super().__init__(instance, whole_table, preferences, profile=bars[0])
        others = (Encoding(instance, whole_table, preferences, profile=own) for own in bars[1:])
        self.profiles: list[Encoding] = [self, *others]
        problem, capacities = self.problem, map(self.capacity_of, self.types)
        profiles = [bars.index(instance.profiles.get(own, OPEN)) for own in self.types]
        self.locked = Plan(instance, self.preferences.locked)
        days = [*dict.fromkeys(self.days)]
        self.locked_by_day = np.array([sum(r.day == d for r in self.locked.routes) for d in days])
        columns = (
            list(map(self.loads.limit, capacities)),
            profiles,
            list(map(days.index, self.days)),
        )
        self.kinds = np.array(columns, np.int64).T.copy()
        self.ends_anywhere = np.array([end_of(instance, own) is None for own in self.types])
        self.calendar, self.day_price, self.first_days = days_of(self)
        streets = (self.task_arcs // 2).tolist()
        ranks = [instance.streets[street].priority or 0 for street in streets]
        self.priority = np.pad(np.array(ranks, np.int64), (0, len(problem.entry) - len(ranks)))
        """By visit. 0 is none."""
        timing = self._timing(streets)
        dearest = int(timing[:, OPENS].max() + problem.service.max())
        self.no_path = max(min(4 * dearest, 2**31 - 1), *(p.problem.no_path for p in self.profiles))
        self.table_type = np.dtype(np.int32 if self.no_path < 2**31 else np.int64)
        self.service = np.tile(problem.service, (len(bars), 1))
        self.timing = np.tile(timing, (len(bars), 1, 1))
        for profile, (arcs, *_) in enumerate(bars):
            can_serve = self.is_within_reach[:, self.kinds[:, PROFILE] == profile].any(axis=1)
            unfit = np.flatnonzero(~can_serve | np.isin(self.task_arcs, list(arcs)))
            self.service[profile, unfit] += self.no_path
            self.timing[profile, unfit, WARP] += self.no_path

    def _timing(self, streets: list[int]) -> Ints:
        problem, costs, windows = self.problem, self.costs, self.instance.windows
        timing = np.zeros((len(problem.entry), 4), np.int64)
        timing[:, CLOSES], timing[:, DURATION] = UNLIMITED, problem.service
        scaled = {
            window: (
                costs.amount(window.earliest),
                costs.limit(None if window.latest == math.inf else window.latest),
            )
            for window in set(windows.values())
        }
        if visits := [visit for visit, street in enumerate(streets) if street in windows]:
            timing[visits, OPENS], due = np.array([scaled[windows[streets[s]]] for s in visits]).T
            timing = due_by(timing, np.array(visits), due)
        shifts = [None if self.preferences.alone else own.shift for own in self.types]
        timing[problem.first_depot :, CLOSES] = list(map(costs.limit, shifts))
        timing[problem.first_depot :, DURATION] = 0
        return timing

    @cached_property
    def lone_ways(self) -> tuple[Ints, Ints]:
        """[task visit, kind]: the way there, and the way to the route's end with any unloading."""
        problem, ways = self.problem, []
        tasks, sites, kinds = np.split(
            np.arange(len(problem.entry)), [problem.first_site, problem.first_depot]
        )
        for kind, profile in zip(kinds[:, None], self.kinds[:, PROFILE].tolist(), strict=True):
            home = self.ways(profile, tasks, kind)
            if len(sites):
                onward = problem.service[sites] + self.ways(profile, sites, kind)
                by_site = (self.ways(profile, tasks[:, None], sites) + onward).min(axis=1)
                home = np.where(problem.demand[tasks] > 0, by_site, home)
            ways.append((self.ways(profile, kind, tasks), home))
        out, back = np.array(ways).transpose(1, 2, 0)
        return out, back

    @cached_property
    def is_within_reach(self) -> Flags:
        """[task visit, kind]. With banned turns, only an unloading may open a way, so all count."""
        out, home = self.lone_ways
        is_unsure = bool(self.instance.sites and self.instance.turning.has_bans)
        within: Flags = (np.maximum(out, home) < self.no_path) | is_unsure
        return within

    def ways(self, profile: int, visits: np.ndarray, following: np.ndarray) -> Ints:
        """`travel_costs` under a profile."""
        own = self.profiles[profile].problem
        costs = travel_costs(own, visits, following)
        is_open_end = np.append(np.zeros(own.first_depot, bool), self.ends_anywhere)[following]
        return np.where(is_open_end, 0, np.where(costs < own.no_path, costs, self.no_path))

    def kind_at(self, solution: Visits) -> Ints:
        """By position, the kind of its route, from 0."""
        first = self.problem.first_depot
        is_start = solution >= first
        return (solution[is_start].astype(np.int64) - first)[np.cumsum(is_start) - 1]

    def day_prices(self, solution: Visits) -> Ints:
        """By position, what its task pays for its route's day."""
        is_task, days = solution < self.problem.first_site, self.kinds[self.kind_at(solution), DAY]
        return self.day_price[np.where(is_task, solution >> 1, 0), days] * is_task

    @property
    def reports_its_score(self) -> bool:
        return super().reports_its_score and bool(self.day_price.max() <= 0)

    def unreported(self, solution: Visits) -> int:
        return super().unreported(solution) + int(self.day_prices(solution).sum())

    def onward(self, solution: Visits) -> Ints:
        """By position, the way to the next visit of its route."""
        bounds, profiles = route_bounds(self.problem, solution), self._profile_at(solution)
        following, costs = np.roll(solution, -1), np.zeros(len(solution), np.int64)
        following[bounds[1:] - 1] = solution[bounds[:-1]]
        for profile in range(len(self.profiles)):
            own = profiles == profile
            costs[own] = self.ways(profile, solution[own], following[own])
        return costs

    def is_drivable(self, individual: Individual) -> bool:
        solution = individual.solution
        self.relink(solution)
        warps = self.timing[self._profile_at(solution), solution, WARP]
        return bool(max(self.onward(solution).max(), warps.max()) < self.no_path)

    def relink(self, solution: Visits) -> None:
        """Make sure of the travel_costs between a solution's tasks, under each profile."""
        for profile, timing in zip(self.profiles, self.timing, strict=True):
            # To find that there is no way takes a search of the whole network.
            warp = timing[:, WARP]
            is_unfit = np.minimum(warp, warp[self._inverse]) >= self.no_path
            profile.deadheads.relink(np.where(is_unfit[solution], self._a_hub, solution))

    def prepare(self, threads: int, halt: Flags) -> None:
        """Find the shortest paths of each profile, unless halted."""
        for profile in self.profiles:
            try:
                profile.deadheads.prepare(threads, halt)
            except NoHierarchy:
                profile.use_whole_table()
                profile.deadheads.prepare(threads, halt)

    @property
    def _a_hub(self) -> np.uint32:
        return np.uint32(self.problem.first_depot)

    @cached_property
    def _inverse(self) -> Ints:
        visits = np.arange(len(self.problem.entry))
        return visits ^ (visits < self.problem.first_site)

    def _profile_at(self, solution: Visits) -> Ints:
        return self.kinds[self.kind_at(solution), PROFILE]

    def _paths(self, solution: Visits) -> list[Sequence[int]]:
        found: list[Sequence[int]] = [()] * len(solution)
        profiles = self._profile_at(solution)
        for number in np.unique(profiles).tolist():
            positions = np.flatnonzero(profiles == number)
            ways = Encoding._paths(self.profiles[number], solution[positions])
            for position, way in zip(positions.tolist(), ways, strict=True):
                found[position] = way
        lasts = route_bounds(self.problem, solution)[1:] - 1
        for position in lasts[self.ends_anywhere[self.kind_at(solution)[lasts]]].tolist():
            found[position] = ()
        return found


def due_by(timing: Ints, visits: np.ndarray, due: Ints | int) -> Ints:
    """The timing, of one profile or of all, with these visits to be finished by then."""
    timing = timing.copy()
    opens = timing[..., visits, OPENS]
    closes = np.minimum(timing[..., visits, CLOSES], due - timing[..., visits, DURATION])
    timing[..., visits, WARP] += np.maximum(0, opens - closes)
    timing[..., visits, CLOSES] = np.maximum(opens, closes)
    return timing


def encode(instance: Instance, whole_table: bool | None, preferences: Preferences) -> Encoding:
    """The plainest encoding that holds all of an instance's rules."""
    return (RichEncoding if is_rich(instance) else Encoding)(instance, whole_table, preferences)
