"""What one stage of a search aims at, and how a whole schedule does by it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hgap.jit import kernel
from hgap.jit.arrays import UNLIMITED, Flags, Ints
from hgap.solver.kernels.problem import Score, Solution, Stops, route_numbers, steered
from hgap.solver.rich.encoding import RichEncoding
from hgap.solver.rich.problem import CAPACITY, CLOSES, NOT_THAT_DAY, OPENS, PROFILE, visit

_NEVER = UNLIMITED // 2


class Sums(NamedTuple):
    cost: Ints
    """By route, as is the excess."""
    excess: Ints
    ends: Ints
    """By position: when its stop is done."""


@dataclass(frozen=True, eq=False)
class Goal:
    """The least total, or first the earliest finish of some stops, or the shortest longest route.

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
        """By stop: whether it must be done by some time."""
        return self.timing[0, :, CLOSES] < _NEVER

    def sums(self, schedule: Stops) -> Sums:
        """The links of the schedule must be known."""
        encoding, problem = self.encoding, self.encoding.problem
        cost, excess, ends = _add_up(
            schedule,
            encoding.onward(schedule),
            encoding.service,
            self.timing,
            problem.demand,
            encoding.kinds,
            problem.first_site,
            encoding.no_path,
        )
        if encoding.week:
            routes = route_numbers(problem, schedule)
            np.add.at(
                excess, routes[encoding.day_prices(schedule) == NOT_THAT_DAY], encoding.no_path
            )
        return Sums(cost, excess + np.maximum(0, cost - self.most_cost), ends)

    def scored(self, schedule: Stops) -> Solution:
        """Recompute a schedule's score from nothing."""
        encoding, problem = self.encoding, self.encoding.problem
        cost, excess, ends = self.sums(schedule)
        spans = cost if self.balance else ends[self.is_watched[schedule]]
        steering = steered(problem, schedule) + np.maximum(0, encoding.day_prices(schedule)).sum()
        longest = int(spans.max(initial=self.floor))
        return Solution(Score(int(excess.sum()), longest, int(cost.sum() + steering)), schedule)


@kernel
def _add_up(
    schedule: Stops,
    onward: Ints,
    service: Ints,
    timing: Ints,
    demand: Ints,
    kinds: Ints,
    first_site: int,
    no_path: int,
) -> tuple[Ints, Ints, Ints]:
    costs, excess = np.zeros(len(schedule), np.int64), np.zeros(len(schedule), np.int64)
    ends, first_depot = np.zeros(len(schedule), np.int64), len(demand) - len(kinds)
    route, kind, now, load = -1, schedule[0], 0, 0
    for position in range(len(schedule)):
        if schedule[position] >= first_depot:
            route, kind, now, load = route + 1, schedule[position], 0, 0
        is_last = position + 1 == len(schedule) or schedule[position + 1] >= first_depot
        stop, way = kind if is_last else schedule[position + 1], onward[position]
        profile = kinds[kind - first_depot, PROFILE]
        now, late = visit(timing[profile], stop, now + way)
        ends[position + (not is_last)] = ends[position] if is_last else now
        costs[route] += way + service[profile, stop]
        excess[route] += late + no_path * (way >= no_path)
        load += demand[stop]
        if stop >= first_site:
            excess[route] += max(0, load - kinds[kind - first_depot, CAPACITY])
            load = 0
    return costs[: route + 1], excess[: route + 1], ends
