"""What one stage of a search aims at, and how a whole solution does by it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hgap.jit import kernel
from hgap.jit.arrays import UNLIMITED, Flags, Ints
from hgap.solver.kernels.problem import Individual, Score, Visits, route_numbers, steered
from hgap.solver.rich.encoding import RichEncoding
from hgap.solver.rich.problem import CAPACITY, CLOSES, NOT_THAT_DAY, OPENS, PROFILE, serve_at

_NEVER = UNLIMITED // 2


class Sums(NamedTuple):
    cost: Ints
    """By route, as is the violation."""
    violation: Ints
    ends: Ints
    """By position: when its visit is done."""


@dataclass(frozen=True, eq=False)
class Goal:
    """The least total, or first the earliest finish of some visits, or the shortest longest route.

    What earlier stages reached is now a rule: a deadline, a limit on cost, or a smaller fleet.
    """

    encoding: RichEncoding
    timing: Ints
    is_watched: Flags
    fleet: Ints
    most_cost: int = UNLIMITED
    balance: bool = False
    floor: int = 0
    """Locked routes take this long, so nothing is gained below it."""

    @classmethod
    def total(cls, encoding: RichEncoding) -> "Goal":
        fleet = np.full(encoding.day_price.shape[1], UNLIMITED)
        return cls(encoding, encoding.timing, np.zeros(len(encoding.priority), bool), fleet)

    @cached_property
    def presses(self) -> bool:
        """Whether something comes before the total."""
        return self.balance or bool(self.is_watched.any())

    @cached_property
    def is_timed(self) -> bool:
        return self.may_wait or bool(self.is_due.any() or self.is_watched.any())

    @cached_property
    def may_wait(self) -> bool:
        return bool(self.timing[0, :, OPENS].any())

    @cached_property
    def is_due(self) -> Flags:
        """By visit: whether it must be done by some time."""
        return self.timing[0, :, CLOSES] < _NEVER

    def sums(self, solution: Visits) -> Sums:
        """The travel_costs of the solution must be known."""
        encoding, problem = self.encoding, self.encoding.problem
        cost, violation, ends = _add_up(
            solution,
            encoding.onward(solution),
            encoding.service,
            self.timing,
            problem.demand,
            encoding.kinds,
            problem.first_site,
            encoding.no_path,
        )
        if encoding.week:
            routes = route_numbers(problem, solution)
            np.add.at(
                violation, routes[encoding.day_prices(solution) == NOT_THAT_DAY], encoding.no_path
            )
        return Sums(cost, violation + np.maximum(0, cost - self.most_cost), ends)

    def scored(self, solution: Visits) -> Individual:
        """Recompute a solution's score from nothing."""
        encoding, problem = self.encoding, self.encoding.problem
        cost, violation, ends = self.sums(solution)
        spans = cost if self.balance else ends[self.is_watched[solution]]
        soft = steered(problem, solution) + np.maximum(0, encoding.day_prices(solution)).sum()
        longest = int(spans.max(initial=self.floor))
        return Individual(Score(int(violation.sum()), longest, int(cost.sum() + soft)), solution)


@kernel
def _add_up(
    solution: Visits,
    onward: Ints,
    service: Ints,
    timing: Ints,
    demand: Ints,
    kinds: Ints,
    first_site: int,
    no_path: int,
) -> tuple[Ints, Ints, Ints]:
    costs, violation = np.zeros(len(solution), np.int64), np.zeros(len(solution), np.int64)
    ends, first_depot = np.zeros(len(solution), np.int64), len(demand) - len(kinds)
    route, kind, now, load = -1, solution[0], 0, 0
    for position in range(len(solution)):
        if solution[position] >= first_depot:
            route, kind, now, load = route + 1, solution[position], 0, 0
        is_last = position + 1 == len(solution) or solution[position + 1] >= first_depot
        visit, way = kind if is_last else solution[position + 1], onward[position]
        profile = kinds[kind - first_depot, PROFILE]
        now, late = serve_at(timing[profile], visit, now + way)
        ends[position + (not is_last)] = ends[position] if is_last else now
        costs[route] += way + service[profile, visit]
        violation[route] += late + no_path * (way >= no_path)
        load += demand[visit]
        if visit >= first_site:
            violation[route] += max(0, load - kinds[kind - first_depot, CAPACITY])
            load = 0
    return costs[: route + 1], violation[: route + 1], ends
