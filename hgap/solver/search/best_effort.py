"""The stages that choose what to serve, where the fleet may not manage everything.

Each rank in turn is served as far as may be, and what it then serves stays served.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Flags, Ints
from hgap.solver.encoding.calendars import with_their_groups
from hgap.solver.encoding.week import ABSENT
from hgap.solver.kernels.problem import Visits, giant_tour, route_numbers
from hgap.solver.kernels.rules import CAPACITY
from hgap.solver.search.annealer import Stakes
from hgap.solver.search.construction import first_solution, suitability
from hgap.solver.search.drafts import drafts_of, solution_from
from hgap.solver.search.fewest import is_timed
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual
from hgap.solver.search.stages import Stages


class Greed(NamedTuple):
    """As multiples of what a task typically costs."""

    prize: float
    """Of a task of mean value."""
    heat: float


ROUTING = Greed(1.7, 1)
"""Cheaper routes serve more where time is short, and elsewhere make the work compact."""
PACKING = Greed(400, 100)
"""Where room is short, the cost must not sway what fills it."""
FILL_SHARE, REPAIR_SHARE, RANK_SHARE, LAST_SHARE = 0.08, 0.25, 0.7, 0.85
"""Each is of what is then left of the budget."""
PACKING_SHARE, ANNEAL_SHARE = 0.55, 0.8
"""Of a greed's part. After packing, the same tasks are routed anew. A strict search ends each."""
ALIKE = 0.02
"""Values for a unit of load that differ by less leave nothing to choose."""
HAIR = 1e-4
"""A share of the value that is not worth a dearer plan."""
FEW_SHARE, FEW_TASKS = 0.1, 5
"""If no more is left out at first, the search for tight limits may fit it in."""
_GIVEN_UP = 0.03, 0.06, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7
"""The shares of what it still has that a broken route gives up in turn, before it goes whole."""


def losses_of(goal: Goal, solution: Visits) -> tuple[int, ...]:
    """The worth that a solution serves of each rank, negated. Last, whether it leaves any out."""
    (worth, ranks), tasks = goal.encoding.values, giant_tour(goal.encoding.problem, solution) >> 1
    losses = np.zeros(ranks.max() + 1, np.int64)
    np.subtract.at(losses, ranks[tasks], worth[tasks])
    return *losses.tolist(), bool(len(_all_at_stake(goal).left_out(solution)))


def trimmed(goal: Goal, solution: Visits) -> Individual:
    """A valid solution. Routes that break a rule give up their last tasks of the last rank."""
    encoding, problem, turn = goal.encoding, goal.encoding.problem, 0
    encoding.find_legs(solution)
    while (is_broken := goal.evaluate(solution).violation > 0).any():
        share, turn = _GIVEN_UP[turn] if turn < len(_GIVEN_UP) else 1, turn + 1
        route, goes = route_numbers(problem, solution), np.zeros(problem.tasks, bool)
        for number in np.flatnonzero(is_broken):
            tasks = giant_tour(problem, solution[route == number]) >> 1
            tasks = tasks[np.argsort(encoding.values.ranks[tasks], kind="stable")]
            goes[tasks[-math.ceil(share * len(tasks)) :]] = True
        encoding.find_legs(solution := _without(goal, solution, goes))
    return goal.scored(solution)


def serve_most(goal: Goal, stages: Stages) -> None:
    """Afterwards, the best solution serves all that later stages will."""
    (worth, ranks), everything = goal.encoding.values, _all_at_stake(goal)
    solution = stages.fill(everything, FILL_SHARE, stages.best.solution)
    if len(everything.left_out(solution)) and _may_all_fit(goal, solution):
        stages.repair(goal, first_solution(goal), REPAIR_SHARE, None)
    if len(everything.left_out(stages.best.solution)):
        valued = np.unique(ranks[worth > 0]).tolist()
        for rank in valued:
            _serve_most_of(goal, stages, rank, LAST_SHARE if rank == valued[-1] else RANK_SHARE)
        if not worth.any():
            stages.run.report(goal.scored(solution[:0]))
        stages.fresh = False
    stages.go_on()


def _serve_most_of(goal: Goal, stages: Stages, rank: int, share: float) -> None:
    """One rank, on a share of what is left of the budget, unless all of it fits at once."""
    if stages.run.halted:
        return
    (worth, ranks), end = goal.encoding.values, stages.left * (1 - share)
    solution = _without(goal, stages.best.solution, (ranks > rank) | (worth == 0))
    solution, strict = trimmed(goal, solution).solution, _strict(goal, worth * (ranks == rank))
    if ranks.any():
        filling = _filling(goal, (ranks == rank) & (worth > 0))
        solution = stages.fill(filling, FILL_SHARE * stages.left, solution)
    if not len(strict.left_out(solution)):
        stages.run.report(goal.scored(solution))
        return
    at_stake, found = _by_visit(goal, worth * (ranks == rank)), []
    prize = _cost_of_a_task(goal, stages) / at_stake[at_stake > 0].mean()
    for greed, part in _greeds(goal, at_stake):
        left = (stages.left - end) * part
        stakes = Stakes(at_stake, greed.prize * prize, greed.heat)
        if greed is PACKING:
            solution = stages.improve(replace(goal, stakes=stakes), PACKING_SHARE * left, solution)
            stages.fresh, left = True, (1 - PACKING_SHARE) * left
            solution = stages.improve(goal, ANNEAL_SHARE * left, solution)
        else:
            solution = stages.improve(replace(goal, stakes=stakes), ANNEAL_SHARE * left, solution)
        found.append(solution := stages.fill(strict, (1 - ANNEAL_SHARE) * left, solution))
    earlier = stages.best.score.losses[:rank]
    _settle(strict, stages, [one for one in found if losses_of(goal, one)[:rank] <= earlier])


def _greeds(goal: Goal, worth: Ints) -> list[tuple[Greed, float]]:
    """Each with its share of what is then left. Room is worth packing if values for it differ."""
    problem, loaded = goal.encoding.problem, (worth > 0) & (goal.encoding.problem.demand > 0)
    density = worth[loaded] / problem.demand[loaded]
    has_sites = problem.first_site < problem.first_depot
    room = problem.available @ goal.rules.traits[:, CAPACITY].astype(float)
    is_short = not has_sites and room < problem.demand.sum() / 2
    if not (is_short and len(density) and np.ptp(density) > ALIKE * density.mean()):
        return [(ROUTING, 1)]
    return [(ROUTING, 0.6 if is_timed(goal) else 0.2), (PACKING, 1)]


def _settle(strict: Goal, stages: Stages, found: list[Visits]) -> None:
    """A hot search may have met a far dearer solution that serves a hair more."""
    scored = []
    for solution in (stages.best.solution, *found):
        strict.encoding.find_legs(solution)
        scored.append(strict.scored(solution))
    # The annealer chooses sites anew, and so may end with none that is valid.
    scored = [each for each in scored if not each.score.violation]
    enough = min(each.score.losses[0] for each in scored) * (1 - HAIR)
    best = min((s for s in scored if s.score.losses[0] <= enough), key=lambda s: s.score.cost)
    if best is not scored[0] and len(strict.left_out(scored[0].solution)):
        strict.encoding.find_legs(best.solution)
        stages.run.settle_for(best)


def _cost_of_a_task(goal: Goal, stages: Stages) -> float:
    """With its share of the driving and of the vehicles, in the best solution so far."""
    score, solution = stages.best
    served = len(giant_tour(goal.encoding.problem, solution))
    return max(1, score.cost / served) if served else goal.encoding.no_path


def _by_visit(goal: Goal, by_task: Ints) -> Ints:
    problem = goal.encoding.problem
    return np.pad(np.repeat(by_task, 2), (0, len(problem.entry) - problem.first_site))


def _all_at_stake(goal: Goal) -> Goal:
    """Work of no value is done too, if everything else is."""
    return _filling(goal, np.ones(goal.encoding.problem.tasks, bool))


def _filling(goal: Goal, is_at_stake: Flags) -> Goal:
    """Each of these tasks is served if it fits, however little it is worth."""
    worth = goal.encoding.values.worth * is_at_stake
    return _strict(goal, np.maximum(worth, _hair(worth)) * is_at_stake)


def _hair(worth: Ints) -> int:
    return math.ceil(HAIR * worth.sum()) or 1


def _strict(goal: Goal, by_task: Ints) -> Goal:
    """No rule is broken, and a hair more worth pays for any detour."""
    worth = _by_visit(goal, by_task)
    prize = goal.encoding.no_path / _hair(by_task)
    return replace(goal, stakes=Stakes(worth, prize, is_strict=True))


def _may_all_fit(goal: Goal, solution: Visits) -> bool:
    encoding, problem = goal.encoding, goal.encoding.problem
    needed = np.count_nonzero(encoding.first_days != ABSENT)
    left_out = needed - len(giant_tour(problem, solution))
    if encoding.preferences.like or left_out > max(FEW_SHARE * needed, FEW_TASKS):
        return False
    return not encoding.tasks.lacking(suitability(goal)[1])


def _without(goal: Goal, solution: Visits, goes: Flags) -> Visits:
    """`goes` is by task, and takes its group along. Routes that lose any unload when they must."""
    problem, group = goal.encoding.problem, goal.encoding.calendar.group
    gone = set(np.flatnonzero(with_their_groups(group, goes)).tolist())
    drafts = drafts_of(problem, solution)
    for _, visits in drafts:
        if any(visit >> 1 in gone for visit in visits):
            visits[:] = [v for v in visits if v < problem.first_site and v >> 1 not in gone]
    return solution_from(problem, goal.rules, drafts)
