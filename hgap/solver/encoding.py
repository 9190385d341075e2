"""From an instance to arrays, and from a schedule back to a plan."""

import sys
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from hgap.model import InputError, Instance, Move, Plan, check, drive, limits
from hgap.solver import paths
from hgap.solver.graph import Arcs, Graph, junction_graph, reverse, turn_graph
from hgap.solver.problem import UNLIMITED, Flags, Ints, Problem, Stops, route_bounds
from hgap.solver.scaling import Scale


class Encoding:
    """An instance as a `Problem`.

    The deadhead table starts with only the rows and columns of depots and sites, which is enough
    for a first plan. `fill_table` does the rest.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, fleet = instance, instance.fleet
        counts = fleet.vehicles or [UNLIMITED] * len(instance.depots)
        vehicles = {d: count for d, count in zip(instance.depots, counts, strict=True) if count}
        self.depots = tuple(vehicles)
        self.task_arcs = _task_arcs(instance)
        """By task stop."""
        streets = (self.task_arcs // 2).tolist()
        serve_costs = [instance.arc_serve_costs[arc] for arc in self.task_arcs.tolist()]
        demands = [instance.streets[street].demand for street in streets]
        extras = [fleet.unload_cost, fleet.u_turn_cost, fleet.u_turn_cost]
        # Far decimals of a cost matter only if a route must fit a shift to the last digit.
        places = 2 if fleet.shift is None else 6
        amounts = [*_each_way(instance.arc_drive_costs), *_each_way(serve_costs), *extras]
        self.costs = Scale(amounts, exact_places=places)
        loads = Scale(demands, exact_places=sys.maxsize)
        self.arcs = _arcs(instance, self.costs)

        hubs = np.array([instance.junctions[j] for j in (*instance.sites, *self.depots)], np.int64)
        self.graph, entry, exit_ = self._points(hubs)
        hub_service = [fleet.unload_cost] * len(instance.sites) + [0] * len(self.depots)
        service = self.costs.amounts([*serve_costs, *hub_service])
        table, no_path = self._start_table(entry[len(streets) :], int(service.max(initial=0)))
        demand = loads.amounts([*demands, *[0] * len(hubs)])
        capacity = loads.limit(instance.capacity)
        self.problem = Problem(
            deadhead=table,
            entry=entry,
            exit=exit_,
            service=service,
            surcharge=service - np.append(self.arcs.cost[self.task_arcs], np.zeros_like(hubs)),
            # Rounding must not make a street that fits a vehicle too heavy for it.
            demand=np.minimum(demand, capacity),
            vehicles=np.array([min(count, len(streets)) for count in vehicles.values()], np.int64),
            tasks=len(streets) // 2,
            first_site=len(streets),
            first_depot=len(streets) + len(instance.sites),
            capacity=capacity,
            shift=self.costs.limit(fleet.shift),
            no_path=no_path,
            balance=fleet.objective == "longest",
        )

    def _points(self, hubs: Ints) -> tuple[Graph, Stops, Stops]:
        """The graph, and each stop's entry and exit point."""
        arcs, junctions = self.arcs, len(self.instance.junctions)
        u_turn_cost = self.costs.amount(self.instance.fleet.u_turn_cost)
        if u_turn_cost:
            served, task_points = np.unique(self.task_arcs, return_inverse=True)
            places, hub_points = np.unique(hubs, return_inverse=True)
            point = np.concatenate([task_points, len(served) + hub_points]).astype(np.uint32)
            return turn_graph(arcs, junctions, served, places, u_turn_cost), point, point
        ends = [arcs.tail[self.task_arcs], hubs, arcs.head[self.task_arcs], hubs]
        places, points = np.unique(np.concatenate(ends), return_inverse=True)
        entry, exit_ = points.astype(np.uint32).reshape(2, -1)
        return junction_graph(arcs, junctions, places), entry, exit_

    def _start_table(self, hubs: Stops, dearest_service: int) -> tuple[np.ndarray, int]:
        points = len(self.graph.leave)
        outward, inward = np.empty((2, len(hubs), points), np.int64)
        for graph, rows in ((self.graph, outward), (reverse(self.graph), inward)):
            paths.fill_rows(
                graph, paths.new_labels(graph), hubs, rows, UNLIMITED, np.zeros(1, bool)
            )
        # Any two points of one route are joined by way of its depot.
        reach = sum(int(rows[rows < UNLIMITED].max(initial=0)) for rows in (outward, inward))
        no_path = (
            8 * (reach + dearest_service + self.costs.amount(self.instance.fleet.u_turn_cost)) + 1
        )
        kind = np.dtype(np.int32 if no_path < 2**31 else np.int64)
        if points**2 * kind.itemsize > limits.PATH_TABLE_BYTES:
            hint = ", or plan without a U-turn cost" if self.instance.fleet.u_turn_cost else ""
            raise InputError(
                f"The shortest paths between these streets would take "
                f"{points**2 * kind.itemsize / 1e9:.1f} GB, and the limit is "
                f"{limits.PATH_TABLE_BYTES / 1e9:.0f} GB. Split the network into districts{hint}."
            )
        table = np.zeros((points, points), kind)
        table[hubs] = np.minimum(outward, no_path)
        table[:, hubs] = np.minimum(inward, no_path).T
        return table, no_path

    def fill_table(self, threads: int, halt: Flags) -> None:
        """Find all shortest paths, unless halted."""
        table = self.problem.deadhead

        def fill(span: tuple[int, int]) -> None:
            points, labels = np.arange(*span, dtype=np.uint32), paths.new_labels(self.graph)
            rows = table[span[0] : span[1]]
            paths.fill_rows(self.graph, labels, points, rows, self.problem.no_path, halt)

        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(fill, pairwise(len(table) * i // threads for i in range(threads + 1))))

    def _links(self, schedule: Stops) -> tuple[Stops, Stops]:
        """The points between which a vehicle deadheads after each stop."""
        bounds = route_bounds(self.problem, schedule)
        following = np.roll(schedule, -1)
        following[bounds[1:] - 1] = schedule[bounds[:-1]]
        return self.problem.exit[schedule], self.problem.entry[following]

    def plan(self, schedule: Stops) -> Plan:
        """Spell a schedule out street by street, and check it."""
        problem = self.problem
        traced = paths.trace_paths(self.graph, paths.new_labels(self.graph), *self._links(schedule))
        arcs, path_bounds = traced[0].tolist(), traced[1].tolist()
        stops, task_arcs, routes = schedule.tolist(), self.task_arcs.tolist(), []
        for start, end in pairwise(route_bounds(problem, schedule).tolist()):
            moves = []
            for position, stop in enumerate(stops[start:end], start):
                if stop < problem.first_site:
                    moves.append(Move("serve", task_arcs[stop] // 2, not task_arcs[stop] % 2))
                elif stop < problem.first_depot:
                    moves.append(Move("unload"))
                path = arcs[path_bounds[position] : path_bounds[position + 1]]
                moves += [Move("deadhead", arc // 2, not arc % 2) for arc in path]
            routes.append((stops[start] - problem.first_depot, moves))
        routes.sort(key=lambda route: route[0])
        driven = (drive(self.instance, self.depots[depot], moves) for depot, moves in routes)
        plan = Plan(self.instance, tuple(driven))
        check(plan)
        return plan

    def schedule(self, plan: Plan) -> Stops:
        """The stops of a valid plan for this instance. Their links join the deadhead table."""
        problem, stops = self.problem, []
        choices = defaultdict(list)
        for stop, arc in enumerate(self.task_arcs.tolist()):
            choices[arc // 2].append((arc % 2, stop))
        for route in plan.routes:
            if not any(step.action == "serve" for step in route.steps):
                continue
            stops.append(problem.first_depot + self.depots.index(route.depot))
            for step in route.steps:
                if step.action == "unload":
                    stops.append(problem.first_site + self.instance.sites.index(step.start))
                elif step.action == "serve":
                    left = choices[step.street]
                    _, stop = min(left, key=lambda choice: choice[0] == step.forward)
                    left[:] = [choice for choice in left if choice[1] // 2 != stop // 2]
                    stops.append(stop)
        schedule = np.array(stops, np.uint32)
        starts, ends = self._links(schedule)
        costs = paths.trace_paths(self.graph, paths.new_labels(self.graph), starts, ends)[2]
        problem.deadhead[starts, ends] = costs
        return schedule


def _each_way(costs: Sequence[float]) -> list[float]:
    """The costs of pairs of opposite arcs, once where the two are the same."""
    pairs = zip(costs[::2], costs[1::2], strict=True)
    return [cost for pair in pairs for cost in dict.fromkeys(pair)]


def _task_arcs(instance: Instance) -> Ints:
    arcs = []
    for index, (street, passes) in enumerate(zip(instance.streets, instance.passes, strict=True)):
        along, against = 2 * index, 2 * index + 1
        if passes == 2:
            arcs += [along, along, against, against]
        elif passes:
            arcs += [along, along if street.one_way else against]
    return np.array(arcs, np.int64)


def _arcs(instance: Instance, costs: Scale) -> Arcs:
    number = instance.junctions
    ends = np.array([(number[s.tail], number[s.head]) for s in instance.streets], np.int64)
    allowed = np.array([(s.allows(True), s.allows(False)) for s in instance.streets])
    cost = costs.amounts(instance.arc_drive_costs)
    return Arcs(ends.ravel(), ends[:, ::-1].ravel(), cost, np.flatnonzero(allowed))
