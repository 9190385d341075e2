"""Routes, street by street, and what they cost."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from hgap.model.base import BasePlan
from hgap.model.costing import arc_distances
from hgap.model.evaluation import Eval, Evaluation, add_up
from hgap.model.instance import Instance
from hgap.model.route import Move, Route, Span, Step, fuller
from hgap.model.rules.best_effort import merits, unserved, values_by_rank
from hgap.model.rules.priorities import finished, last_served
from hgap.model.rules.week import days_of_demand, item_days
from hgap.text.numbers import readable, tidy, total


@dataclass(frozen=True, repr=False)
class Plan(BasePlan):
    """Routes for an instance."""

    instance: Instance

    def __repr__(self) -> str:
        return f"<Plan: cost {readable(self.cost)}, {len(self.routes)} routes>"

    @cached_property
    def cost(self) -> float:
        return total(route.cost for route in self.routes)

    @cached_property
    def _evaluations(self) -> tuple[Evaluation, ...]:
        return tuple(evaluate(self.instance, route) for route in self.routes)

    @cached_property
    def evals(self) -> tuple[tuple[Eval, ...], ...]:
        """For each step of each route: its distance, duration, wait, cost, money, CO2 and fuel."""
        return tuple(evaluation.evals for evaluation in self._evaluations)

    @cached_property
    def route_totals(self) -> tuple[Eval, ...]:
        """The same figures, added up for each route."""
        return tuple(evaluation.totals for evaluation in self._evaluations)

    @cached_property
    def totals(self) -> Eval:
        """The same figures, added up for the whole plan."""
        return add_up(self.route_totals)

    @cached_property
    def timetables(self) -> tuple[tuple[Span, ...], ...]:
        """For each step of each route: its wait, start and end."""
        return tuple(evaluation.spans for evaluation in self._evaluations)

    @cached_property
    def finished(self) -> dict[int, float]:
        """When each priority is done. In a week, the latest on any day."""
        return finished(self)

    @cached_property
    def last_served(self) -> dict[int, tuple[str, float]]:
        """The day on which each priority is done, in a week, and the time on that day."""
        return last_served(self)

    @property
    def vehicles(self) -> int:
        """The routes on its busiest day."""
        return max(Counter(route.day for route in self.routes).values(), default=0)

    @property
    def longest(self) -> float:
        """The cost of the dearest route."""
        return max((route.cost for route in self.routes), default=0)

    @cached_property
    def makespan(self) -> float:
        """The duration of the longest route, less its waits and breaks, whatever is minimised."""
        return max((total(evaluation.busy) for evaluation in self._evaluations), default=0)

    @property
    def duration(self) -> float:
        """How long all routes are out, with waits and breaks. It is in seconds with speeds."""
        return self.totals.duration

    @property
    def money(self) -> float:
        """What the plan costs at the fleet's rates, or 0 without any."""
        return self.totals.money

    @property
    def co2(self) -> float:
        """The kg of CO2 at the fleet's rates, or 0 without any."""
        return self.totals.co2

    @property
    def fuel(self) -> float:
        """The litres at the fleet's rates, or 0 without any."""
        return self.totals.fuel

    @cached_property
    def value(self) -> float:
        """What its passes and visits are worth. A street without a value is worth its length."""
        return total(values_by_rank(self))

    @cached_property
    def unserved(self) -> dict[int, int]:
        """How many passes it leaves out of each street or point, by index in `instance.items`."""
        return unserved(self)

    @property
    def deadhead_share(self) -> float:
        """The share of the distance that serves nothing, from 0 to 1."""
        return 1 - self.served / self.distance if self.distance else 0

    @property
    def deadhead_cost(self) -> float:
        return total(route.deadhead_cost for route in self.routes)

    @cached_property
    def distance(self) -> float:
        """The length driven, in the streets' own unit, whatever the speeds and extra costs."""
        return distance(self.instance, (step for route in self.routes for step in route.steps))

    @property
    def served(self) -> float:
        """The part of the distance that serves."""
        return total(served_distance(self.instance, route) for route in self.routes)


def drive(
    instance: Instance,
    depot: str,
    moves: Iterable[Move],
    vehicle: str = "",
    gaps: Mapping[int, int] | None = None,
) -> Route:
    """Cost a route. Street indexes must exist; whether it keeps the rules is for `check` to say.

    `gaps` has the days of demand that have built up on each item, where demand does.
    """
    steps: list[Step] = []
    moves = list(moves)
    figures = Evaluation(instance, instance.vehicle_of(Route(depot, (), vehicle=vehicle)), moves)
    costs, departure = figures.costs, figures.departure
    position, load, last_arc = departure.junction, float(departure.load), departure.arc
    is_plain = not (instance.workloads or instance.load_names or instance.points or gaps)
    demands: tuple[float, ...]
    for (action, index, forward, part), cost in zip(moves, costs, strict=True):
        demand, demands = 0.0, ()
        if action == "serve" and index is not None and is_plain:
            demand = instance.pass_demands[index]
        elif action in ("serve", "visit"):
            item = len(instance.streets) + part if index is None else index
            demand, demands = _loaded(instance, item, part, gaps.get(item, 1) if gaps else 1)
        load = 0 if action == "unload" else tidy(load + demand) if demand else load
        if index is None:
            arc = None if action == "unload" else last_arc
            step = Step(action, None, True, position, position, cost, demand or 0, load, False)
        else:
            street, arc = instance.streets[index], 2 * index + (not forward)
            start, end = (street.tail, street.head) if forward else (street.head, street.tail)
            u_turn = arc ^ 1 == last_arc
            step = Step(action, index, forward, start, end, cost, demand, load, u_turn)
        steps.append(fuller(step, part, demands) if part or demands else step)
        position, last_arc = step.end, arc
    return Route(depot, tuple(steps), vehicle=vehicle)


def _loaded(instance: Instance, item: int, part: int, days: int) -> tuple[float, tuple[float, ...]]:
    _, demand, demands, *_ = instance.workload(item, part)
    if days == 1:
        return demand, demands
    return tidy(demand * days), tuple(tidy(amount * days) for amount in demands)


def evaluate(instance: Instance, route: Route) -> Evaluation:
    """The figures of one route, worked out from its moves alone."""
    return Evaluation(instance, instance.vehicle_of(route), route.steps)


def timetable(instance: Instance, route: Route) -> tuple[Span, ...]:
    """When each step of a route waits, starts and ends."""
    return evaluate(instance, route).spans


def redriven(instance: Instance, route: Route, moves: Iterable[Move] | None = None) -> Route:
    """A route costed again, or with other moves. It keeps its name, number, lock and day.

    What has built up on its streets depends on the other routes, and so stays as it was.
    """
    moves = (step.move for step in route.steps) if moves is None else moves
    gaps = gaps_on(instance, route)
    return replace(route, steps=drive(instance, route.depot, moves, route.vehicle, gaps).steps)


def gaps_on(instance: Instance, route: Route) -> dict[int, int]:
    """The days of demand that a route takes from each item, going by its own steps."""
    gaps = {}
    for step in route.steps if instance.fleet.demand_per_day else ():
        item, taken = instance.item_of(step), step.demand + sum(step.demands)
        if item is not None and item < len(instance.items) and taken:
            _, demand, demands, *_ = instance.workload(item, step.part)
            daily = demand if step.demand else sum(demands)
            gaps[item] = max(1, round((step.demand or taken) / (daily or 1)))
    return gaps


def built_up(plan: Plan) -> Plan:
    """The plan with each visit taking the demand that has built up since its street's last."""
    instance = plan.instance
    if not instance.fleet.demand_per_day:
        return plan
    days, routes = item_days(plan), []
    for route in plan.routes:
        gaps = {i: days_of_demand(instance, days[i])[route.day] for i in instance.items_on(route)}
        moves = (step.move for step in route.steps)
        routes.append(
            replace(route, steps=drive(instance, route.depot, moves, route.vehicle, gaps).steps)
        )
    return Plan(instance, tuple(routes))


def objective_value(plan: Plan, ranks: Mapping[int, int] | None = None) -> tuple[float, ...]:
    """What a plan is ranked by, under its instance's objective. Less is better.

    Under best effort, plans that reach different work need the same `ranks` of it.
    """
    values = merits(plan, ranks) if plan.instance.fleet.best_effort else ()
    return *(-value for value in values), *_by_objective(plan)


def _by_objective(plan: Plan) -> tuple[float, ...]:
    cost = cost_with_sites(plan)
    match plan.instance.fleet.objective:
        case "longest":
            return plan.makespan, cost
        case "priority":
            return *plan.finished.values(), cost
        case "vehicles":
            return plan.vehicles, cost
    return cost, plan.makespan


def charged(instance: Instance) -> float:
    """What the places add to a plan's cost, which is nothing unless money is minimised."""
    return instance.site_cost if instance.minimised == "money" else 0


def cost_with_sites(plan: Plan) -> float:
    """Its routes' cost, and where money is minimised what its depots or sites cost too."""
    sites = charged(plan.instance)
    return tidy(plan.cost + sites) if sites else plan.cost


def recost(plan: Plan, instance: Instance) -> Plan:
    """The same drive, with the costs and loads that this instance gives it."""
    return built_up(Plan(instance, tuple(redriven(instance, route) for route in plan.routes)))


def distance(instance: Instance, steps: Iterable[Step]) -> float:
    """The length driven, in the streets' own unit, whatever the speeds and extra costs."""
    lengths = arc_distances(instance)
    return total(lengths[2 * s.street + (not s.forward)] for s in steps if s.street is not None)


def served_distance(instance: Instance, route: Route) -> float:
    """The part of a route's distance that serves."""
    return distance(instance, (step for step in route.steps if step.action == "serve"))


def fullest_load(route: Route) -> float:
    """The most that the vehicle carries at once."""
    return max((step.load for step in route.steps), default=0)
