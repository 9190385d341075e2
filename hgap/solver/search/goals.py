"""What one stage of a search aims at, and how a whole solution does by it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hgap.jit.arrays import UNLIMITED, Flags, Ints
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.folds import Folds, folds_of
from hgap.solver.kernels.anneal import NO_MAKESPAN
from hgap.solver.kernels.evaluation import Evaluation, evaluate
from hgap.solver.kernels.ledger import soft_penalty
from hgap.solver.kernels.patterns import NO_GROUP
from hgap.solver.kernels.problem import Visits, route_bounds
from hgap.solver.kernels.rules import CLOSES, CYCLE, OPENS, SHIFT, Rules
from hgap.solver.search.annealer import Stakes
from hgap.solver.search.individual import Individual, Score

_NEVER = UNLIMITED // 2


@dataclass(frozen=True, eq=False)
class Goal:
    """The least total, or first the least makespan: of the targets, or else of whole routes.

    What earlier stages reached is now a rule: a deadline, a limit on duration, or a smaller fleet.
    """

    encoding: Encoding
    timing: Ints
    is_target: Flags
    fleet: Ints
    most_duration: int = UNLIMITED
    floor: int = NO_MAKESPAN
    """Locked routes take this long, so nothing is gained below it."""
    per_cycle: float = 0.0
    is_partial: bool = False
    """Its solutions lack some tasks, and so are never reported."""
    stakes: Stakes | None = None
    """The tasks that may be served or left out. Without any, those that are served stay so."""

    @classmethod
    def total(cls, encoding: Encoding) -> "Goal":
        rules = encoding.rules
        return cls(encoding, rules.timing, rules.is_target, rules.fleet)

    @property
    def folds(self) -> Folds:
        return folds_of(self.encoding)

    @cached_property
    def is_due(self) -> Flags:
        """Whether each visit must be done by some time."""
        return self.timing[0, :, CLOSES] < _NEVER

    @cached_property
    def rules(self) -> Rules:
        """A shift closes its vehicle's window, or where nothing waits just limits the duration."""
        rules, first_depot = self.encoding.rules, self.encoding.problem.first_depot
        has_targets, traits = bool(self.is_target.any()), rules.traits.copy()
        is_timetabled = rules.may_wait or has_targets or bool(self.is_due[:first_depot].any())
        hours = self.timing[0, first_depot:]
        shifts = UNLIMITED if is_timetabled else hours[:, CLOSES] - hours[:, OPENS]
        traits[:, SHIFT] = np.minimum(shifts, self.most_duration)
        return rules._replace(
            timing=self.timing,
            is_target=self.is_target,
            traits=traits,
            fleet=self.fleet,
            worth=self.stakes.worth if self.stakes else rules.worth,
            per_cycle=self.per_cycle,
            has_targets=has_targets,
            is_timetabled=is_timetabled,
        )

    def evaluate(self, solution: Visits) -> Evaluation:
        """The legs of the solution must be known."""
        encoding, problem = self.encoding, self.encoding.problem
        legs = encoding.onward(solution)
        return evaluate(
            self.rules, solution, legs, problem.demand, problem.available, encoding.no_path
        )

    def limits(self, solution: Visits) -> Ints:
        """When each route must be home, by its shift and its tasks' cycles."""
        starts, timing = route_bounds(self.encoding.problem, solution)[:-1], self.timing[0]
        cycles = np.minimum.reduceat(timing[solution, CYCLE], starts)
        return np.minimum(
            cycles + timing[solution[starts], OPENS], timing[solution[starts], CLOSES]
        )

    def is_reached(self, score: Score) -> bool:
        """Whether it breaks no rule, and has no makespan left to gain."""
        return not score.violation and score.makespan <= max(0, self.floor)

    def scored(self, solution: Visits) -> Individual:
        """Recompute a solution's score from nothing."""
        encoding, totals, makespan = self.encoding, self.evaluate(solution), 0
        if self.floor != NO_MAKESPAN:
            has_targets = self.rules.has_targets
            spans = totals.ends[self.is_target[solution]] if has_targets else totals.duration
            makespan = int(spans.max(initial=self.floor))
        cost = int(totals.cost.sum() + totals.penalty.sum())
        cost += soft_penalty(encoding.soft, solution, encoding.problem.first_depot)
        losses: tuple[int, ...] = ()
        if stakes := self.stakes:
            loss = -int(stakes.worth[solution].sum())
            losses, cost = (
                ((loss,), cost) if stakes.is_strict else ((0,), cost + int(stakes.prize * loss))
            )
        score = Score(int(totals.violation.sum()), losses, makespan=makespan, cost=cost)
        return Individual(score, solution)

    def left_out(self, solution: Visits) -> Visits:
        """A visit of each task at stake that a solution lacks, unless its street has other days."""
        if not self.stakes:
            return solution[:0]
        first_site, group = self.encoding.problem.first_site, self.encoding.calendar.group
        is_open, served = self.stakes.worth[:first_site:2] > 0, solution[solution < first_site] >> 1
        is_open[served] = False
        is_open &= (group == NO_GROUP) | ~np.isin(group, group[served])
        return (2 * np.flatnonzero(is_open)).astype(np.uint32)
