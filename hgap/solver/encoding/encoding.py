"""From an instance to arrays, and from a solution back to a plan."""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, pairwise, repeat

import numpy as np

from hgap.jit.arrays import UNLIMITED, Ints
from hgap.model import InputError, Instance, Move, Plan, Route, VehicleType, drive, limits
from hgap.model.graph.access_zones import zones
from hgap.model.graph.reach import end_of
from hgap.model.graph.turn_graph import turn_graph, whole_turn_graph
from hgap.model.plan import built_up, gaps_on
from hgap.model.roads.profile import OPEN, Profile
from hgap.network import paths
from hgap.network.graph import NO_ARC, AccessZones, Arcs, reverse, road_graph
from hgap.solver.encoding.preferences import Preferences, soft_constraints_of, turn_penalties
from hgap.solver.encoding.scaling import Scale
from hgap.solver.encoding.tasks import served_visits, task_states
from hgap.solver.encoding.tracing import ways_after
from hgap.solver.encoding.travel import Deadheads, OnDemand, WholeTable
from hgap.solver.encoding.week import WeekTasks, week_tasks
from hgap.solver.kernels.problem import Individual, Problem, Visits, route_bounds, steered
from hgap.solver.kernels.soft_constraints import NONE, SoftConstraints
from hgap.solver.search.strategy import MOST_TASKS_WHOLE
from hgap.text.numbers import tidy

MOST_LOCATIONS_WHOLE = 4000
"""Up to here, one table of all pairs is small, and as quick to fill as a hierarchy is to build."""


class Encoding:
    """An instance as a `Problem`.

    `whole_table` says whether to hold the deadhead between all pairs of locations. By default, that
    is done where the table is small. Ways keep to the `profile`, or else to that of the first type.
    """

    def __init__(
        self,
        instance: Instance,
        whole_table: bool | None = None,
        preferences: Preferences | None = None,
        *,
        profile: Profile | None = None,
    ) -> None:
        self.instance, fleet = instance, instance.fleet
        self.preferences = preferences = preferences or Preferences()
        turns = whole_turn_graph(instance) if preferences.smooth_turns else turn_graph(instance)
        vehicles = free_vehicles(instance, preferences)
        self.days, self.types = zip(*vehicles, strict=True)
        """By depot visit, from 0."""
        profile = profile or instance.profiles.get(self.types[0], OPEN)
        turns = turns.under(instance, profile)
        self.week: WeekTasks | None = None
        states, gaps = self._free_tasks([day for (day, _), left in vehicles.items() if left])
        self.task_arcs = turns.arc[states]
        """By task visit."""
        serve_costs = [instance.arc_serve_costs[arc] for arc in self.task_arcs.tolist()]
        demands = [instance.pass_demands[street] for street in (self.task_arcs // 2).tolist()]
        if fleet.demand_per_day:
            demands = [tidy(amount) for amount in (np.repeat(gaps, 2) * demands).tolist()]
        extras = [fleet.unload_cost, *instance.turning.amounts, *instance.turning.amounts]
        # Far decimals of a cost matter only if a route must fit a shift to the last digit.
        places = 6 if instance.windows or any(own.shift for own in self.types) else 2
        fixed_costs = [own.fixed_cost for own in self.types]
        extras += [*fixed_costs, *{window.earliest for window in instance.windows.values()}]
        amounts = [*_each_way(instance.arc_drive_costs), *_each_way(serve_costs), *extras]
        self.costs = Scale(amounts, exact_places=places)
        self.loads = loads = Scale(demands, exact_places=sys.maxsize)
        self.arcs = Arcs(turns.tail, turns.head, self.costs.amounts(instance.arc_drive_costs))
        turn_costs = self.costs.amounts(turns.turn_cost.tolist())
        self._turn_prices: dict[tuple[int, int], int] = {}
        if preferences.smooth_turns:
            prices = turn_penalties(instance, turns, self.arcs.cost[self.task_arcs].mean())
            turn_costs, priced = turn_costs + prices, np.flatnonzero(prices)
            came, goes = (
                turns.arc[end[priced]].tolist() for end in (turns.turn_from, turns.turn_to)
            )
            self._turn_prices = dict(zip(zip(came, goes), prices[priced].tolist()))  # noqa: B905
        earlier = preferences.like.routes if preferences.like else ()
        self.earlier_routes = earlier = tuple(map(self._on_a_day, earlier, count()))
        self.earlier = self._visits_of(earlier)
        """The task visits of each route of the plan to stay like."""

        hubs, ends = _hubs(instance, self.types)
        self.graph, entry, exit_ = road_graph(
            turns,
            self.arcs.cost,
            turn_costs,
            states,
            np.append(hubs, ends),
            _zones(instance, profile),
        )
        # A depot's visit is entered where its routes end.
        entry = np.delete(entry, slice(-2 * len(ends), -len(ends)))
        exit_ = exit_[: len(entry)]
        self._reverse = reverse(self.graph)
        hub_service = [fleet.unload_cost] * len(instance.sites) + fixed_costs
        service = self.costs.amounts([*serve_costs, *hub_service])
        dearest = int(service.max(initial=0) + turn_costs.max(initial=0))
        hub_rows, no_path = self._hub_rows(exit_[len(states) :], entry[len(states) :], dearest)
        self.table_type = hub_rows.dtype
        demand = loads.amounts([*demands, *[0] * len(hubs)])
        capacity = max(loads.limit(self.capacity_of(own)) for own in self.types)
        problem = Problem(
            matrix=hub_rows,
            ahead=None,
            entry=entry,
            exit=exit_,
            service=service,
            surcharge=service - np.append(self.arcs.cost[self.task_arcs], np.zeros_like(hubs)),
            # Rounding must not make a street that fits a vehicle too heavy for it.
            demand=demand if fleet.demand_per_day else np.minimum(demand, capacity),
            vehicles=np.array([min(left, len(states)) for left in vehicles.values()], np.int64),
            tasks=len(states) // 2,
            first_site=len(states),
            first_depot=len(states) + len(instance.sites),
            capacity=capacity,
            shift=self.costs.limit(None if preferences.alone else fleet.shift),
            no_path=no_path,
            balance=fleet.objective == "longest" and not preferences.alone,
            soft=self._steering(earlier, sum(vehicles.values())),
        )
        if whole_table is None:
            is_small = len(self.graph.leave) <= MOST_LOCATIONS_WHOLE
            whole_table = is_small or problem.tasks <= MOST_TASKS_WHOLE
        self.deadheads: Deadheads = OnDemand(problem, self.graph)
        if whole_table:
            self.use_whole_table()

    def _free_tasks(self, open_days: list[str]) -> tuple[Ints, Ints]:
        """The `task_states` of the tasks that the search may move, and their days of demand."""
        instance, preferences, states = self.instance, self.preferences, task_states(self.instance)
        routes = (
            preferences.like.routes
            if preferences.alone and preferences.like
            else preferences.locked
        )
        arcs = turn_graph(instance).arc[states]
        if instance.fleet.week and not preferences.alone:
            made = [
                (route, [visit >> 1 for visit in visits])
                for own in ([r for r in routes if r.day == day] for day in instance.fleet.week)
                for route, visits in zip(own, served_visits(arcs, own), strict=True)
            ]
            self.week = week_tasks(instance, (arcs[::2] // 2).tolist(), made, open_days)
            return states.reshape(-1, 2)[self.week.passes].ravel(), self.week.gaps
        is_served = np.zeros(len(states) // 2, bool)
        for visits in served_visits(arcs, routes):
            is_served[np.array(visits, np.int64) >> 1] = True
        kept = np.repeat(is_served == preferences.alone, 2)
        gaps = gaps_on(instance, routes[0]) if preferences.alone else {}
        return states[kept], np.array([gaps.get(i, 1) for i in (arcs[kept][::2] // 2).tolist()])

    def _on_a_day(self, route: Route, index: int) -> Route:
        """The routes of a plan that had no week are dealt out over the days."""
        week = self.instance.fleet.week
        return replace(route, day=week[index % len(week)]) if self.week and not route.day else route

    def _visits_of(self, routes: Sequence[Route]) -> list[list[int]]:
        """`served_visits`, in a week with the patterns that are most like the routes'."""
        if not (self.week and routes):
            return served_visits(self.task_arcs, routes)
        days = np.repeat(self.week.days_like(Plan(self.instance, tuple(routes))), 2)
        served: list[list[int]] = [[] for _ in routes]
        for number, day in enumerate(self.instance.fleet.week):
            visits = np.flatnonzero(days == number)
            own = [index for index, route in enumerate(routes) if route.day == day]
            found = served_visits(self.task_arcs[visits], [routes[index] for index in own])
            for index, places in zip(own, found, strict=True):
                served[index] = visits[places].tolist()
        return served

    def _steering(self, earlier: Sequence[Route], vehicles: int) -> SoftConstraints | None:
        arcs = self.task_arcs[::2]
        homes = np.full(len(arcs), NONE)
        for home, visits in enumerate(self.earlier):
            homes[np.array(visits, np.int64) >> 1] = home
        costs, home_depots = self.arcs.cost[arcs], np.array([*map(self.kind_of, earlier)], np.int64)
        return soft_constraints_of(
            self.instance, self.preferences, arcs // 2, costs, homes, home_depots, vehicles
        )

    def capacity_of(self, own: VehicleType) -> float | None:
        return None if self.preferences.alone and not self.instance.sites else own.capacity

    def kind_of(self, route: Route) -> int:
        """The place among `types` of its own, or else of another at its depot, or NONE."""
        pairs = enumerate(zip(self.days, self.types, strict=True))
        kinds = [kind for kind, (day, own) in pairs if (day, own.depot) == (route.day, route.depot)]
        return min(kinds, key=lambda kind: self.types[kind].name != route.vehicle, default=NONE)

    @property
    def problem(self) -> Problem:
        return self.deadheads.problem

    def use_whole_table(self) -> None:
        """Hold the deadhead between all pairs of locations, unless that takes too much memory."""
        size = len(self.graph.leave) ** 2 * self.problem.matrix.itemsize
        if size > limits.PATH_TABLE_BYTES:
            raise InputError(
                f"The shortest paths between all these streets would take {size / 1e9:.1f} GB, and "
                f"the limit is {limits.PATH_TABLE_BYTES / 1e9:.0f} GB. The method hgap+ does "
                "without them on a road network. Otherwise, split the network into districts."
            )
        self.deadheads = WholeTable(self.problem, self.graph)

    def _hub_rows(
        self, exits: Visits, entries: Visits, dearest_step: int
    ) -> tuple[np.ndarray, int]:
        """The ways from each hub and then to each, and a cost that stands for no way."""
        locations = len(self.graph.leave)
        limits.require_within(
            len(exits), limits.PATH_TABLE_BYTES // (32 * locations), "depots and sites"
        )
        table = np.empty((2, len(exits), locations), np.int64)
        for graph, hubs, rows in zip(
            (self.graph, self._reverse), (exits, entries), table, strict=True
        ):
            paths.fill_rows(
                graph, paths.new_labels(graph), hubs, rows, UNLIMITED, np.zeros(1, bool)
            )
        # A longer way between two locations than by the depot is no use.
        reach = sum(int(rows[rows < UNLIMITED].max(initial=0)) for rows in table)
        no_path = 8 * (reach + dearest_step) + 1
        kind = np.int32 if no_path < 2**31 else np.int64
        return np.minimum(table, no_path).astype(kind).reshape(-1, locations), no_path

    def _paths(self, solution: Visits) -> list[Sequence[int]]:
        return ways_after(self.problem, self.graph, self._reverse, solution)

    @property
    def reports_its_score(self) -> bool:
        return not (self.problem.soft or self._turn_prices or self.preferences.locked)

    def unreported(self, solution: Visits) -> int:
        """How far a solution's score lies above its plan's cost."""
        problem, prices = self.problem, self._turn_prices
        extra = steered(problem, solution)
        if prices:
            arcs, task_arcs = [], self.task_arcs.tolist()
            for visit, way in zip(solution.tolist(), self._paths(solution), strict=True):
                arcs += [task_arcs[visit] if visit < problem.first_site else NO_ARC, *way]
            extra += sum(map(prices.get, pairwise(arcs), repeat(0)))
        return extra - sum(self.costs.amount(route.cost) for route in self.preferences.locked)

    def is_drivable(self, individual: Individual) -> bool:
        """Whether there is a way between all its visits, whatever limits it breaks."""
        return individual.score.violation < self.problem.no_path

    def plan(self, solution: Visits) -> Plan:
        """Spell a solution out street by street. It is not yet checked."""
        problem, ways = self.problem, self._paths(solution)
        visits, task_arcs, routes = solution.tolist(), self.task_arcs.tolist(), []
        for start, end in pairwise(route_bounds(problem, solution).tolist()):
            moves = []
            for position, visit in enumerate(visits[start:end], start):
                if visit < problem.first_site:
                    moves.append(Move("serve", task_arcs[visit] // 2, not task_arcs[visit] % 2))
                elif visit < problem.first_depot:
                    moves.append(Move("unload"))
                moves += [Move("deadhead", arc // 2, not arc % 2) for arc in ways[position]]
            own = self.types[kind := visits[start] - problem.first_depot]
            route = drive(self.instance, own.depot, moves, own.name)
            routes.append(replace(route, day=self.days[kind]))
        depots = self.instance.depots
        routes.sort(key=lambda r: (self.days.index(r.day), depots.index(r.depot), r.vehicle))
        locked = (replace(route, number=0) for route in self.preferences.locked)
        return built_up(Plan(self.instance, (*routes, *locked)))

    def solution(self, plan: Plan) -> Visits:
        """The visits of a valid plan for this instance. Their travel_costs become known."""
        problem, visits = self.problem, []
        routes = [route for route in plan.routes if route.streets and not route.locked]
        for route, served in zip(routes, map(iter, self._visits_of(routes)), strict=True):
            visits.append(problem.first_depot + self.kind_of(route))
            for step in route.steps:
                if step.action == "unload":
                    visits.append(problem.first_site + self.instance.sites.index(step.start))
                elif step.action == "serve":
                    visits.append(next(served))
        solution = np.array(visits, np.uint32)
        self.deadheads.relink(solution)
        return solution


def free_vehicles(
    instance: Instance, preferences: Preferences
) -> dict[tuple[str, VehicleType], int]:
    """By day and type. Each day has the same types, and those with one access come together."""
    if preferences.alone and preferences.like:
        return {(route.day, instance.vehicle_of(route)): 1 for route in preferences.like.routes}
    used = Counter((route.day, instance.vehicle_of(route)) for route in preferences.locked)
    days = instance.fleet.week or ("",)
    counts = {own: UNLIMITED if own.count is None else own.count for own in instance.vehicle_types}
    types = [own for own in counts if any(counts[own] > used[day, own] for day in days)]
    types.sort(key=lambda own: tuple(map(len, instance.profiles[own])))
    return {(day, own): counts[own] - used[day, own] for day in days for own in types}


def _zones(instance: Instance, profile: Profile) -> AccessZones:
    for_any = {arc for own in instance.profiles.values() for arc in own.for_access}
    gateways, hubs = zones(instance, profile)
    return AccessZones(for_any, profile.for_access, gateways, [instance.junctions[j] for j in hubs])


def _hubs(instance: Instance, types: Sequence[VehicleType]) -> tuple[Ints, Ints]:
    """The junctions of the sites and of each type's depot, and those of the types' ends.

    A route that ends anywhere has its depot here, and does not drive there.
    """
    hubs = [instance.junctions[j] for j in (*instance.sites, *(own.depot for own in types))]
    ends = [end_of(instance, own) for own in types]
    depots = hubs[len(instance.sites) :]
    ends = [depot if end is None else end for depot, end in zip(depots, ends, strict=True)]
    return np.array(hubs, np.int64), np.array(ends, np.int64)


def _each_way(costs: Sequence[float]) -> list[float]:
    """The costs of pairs of opposite arcs, once where the two are the same."""
    pairs = zip(costs[::2], costs[1::2], strict=True)
    return [cost for pair in pairs for cost in dict.fromkeys(pair)]
