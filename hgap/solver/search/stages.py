"""A rich search goes in stages: one for each thing that comes before the total, and then that."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from hgap.jit.arrays import Ints
from hgap.model import Plan
from hgap.solver.kernels.problem import Individual, Visits
from hgap.solver.kernels.soft_constraints import NONE
from hgap.solver.rich.annealer import RichAnnealer, RichSpace
from hgap.solver.rich.decomposition import RichDecomposition
from hgap.solver.rich.encoding import RichEncoding, due_by
from hgap.solver.rich.evolution import RichEvolution, WeekEvolution
from hgap.solver.rich.problem import CAPACITY, CLOSES, DAY, DURATION
from hgap.solver.rich.regions import RichRegion
from hgap.solver.search.annealer import REHEAT
from hgap.solver.search.budget import Budget, Meter, whole_budget
from hgap.solver.search.construction import first_solution, fitted, resumed, stand_in
from hgap.solver.search.drafts import drafts_of
from hgap.solver.search.goals import Goal
from hgap.solver.search.pool import AnnealerPool
from hgap.solver.search.run import Run
from hgap.solver.search.strategy import MOST_TASKS_WHOLE, quick_answer

TOTAL_SHARE = 0.15
"""Of the budget, the least that is left for the total once every priority has had its stage."""
GROWTH = 1.1
BALANCING_SHARE = 0.7
FLEET_SHARES = 0.2, 0.4
"""For a good plan to start from, and at most for the tries with fewer vehicles."""
_MOST_STAGES = 12
"""Further priorities are planned together with the last that has a stage."""


def search(encoding: RichEncoding, start: Plan | None, run: Run) -> None:
    """There is a first plan before all shortest paths are known, so any time limit can be kept."""
    goal, aim = Goal.total(encoding), encoding.instance.fleet.objective
    aim = "total" if encoding.preferences.alone and aim != "priority" else aim
    run.judge = None if aim == "total" else partial(_judged, goal, aim)
    if start is not None:
        encoding.relink(solution := encoding.solution(start))
        first = goal.scored(solution)
    else:
        first = resumed(goal) if any(encoding.earlier) else first_solution(goal)
    run.report(first)
    encoding.prepare(run.threads, run.halt)
    run.wait_for_kernels()
    is_resumed = any(encoding.earlier)
    if not run.halted:
        _improve(goal, aim, run, fresh=run.is_fresh or not (start or is_resumed))
    # Stages begin from the best so far, so a stand-in with its extra routes comes only now.
    assert run.best is not None
    if is_resumed and run.best.score.violation and (valid := stand_in(goal, first.solution)):
        run.report(valid)


def _improve(goal: Goal, aim: str, run: Run, *, fresh: bool) -> None:
    with ThreadPoolExecutor(run.threads, "hgap-anneal") as executor:
        stages = _Stages(run, executor, fresh=fresh)
        if aim == "priority":
            goal = _by_priority(goal, stages)
        elif aim == "longest":
            goal = _balanced(goal, stages)
        elif aim == "vehicles":
            goal = _with_fewest(goal, stages)
        stages.improve(goal, stages.left)


def _judged(goal: Goal, aim: str, individual: Individual) -> Individual:
    """Score by the whole objective, which is packed into one number that compares as it does."""
    score, solution = goal.scored(individual.solution)
    if aim == "priority":
        ranks = [*_finishes(goal, solution).values()]
    elif aim == "longest":
        ranks = [int(goal.sums(solution).cost.max(initial=_locked_longest(goal)))]
    else:
        ranks = [int((_routes_by_day(goal, solution) + goal.encoding.locked_by_day).max())]
    packed = sum(rank << 64 * place for place, rank in enumerate(reversed(ranks)))
    return Individual(score._replace(longest=packed), solution)


class _Stages:
    """Each stage begins with the best solution so far, and takes a share of the budget."""

    def __init__(self, run: Run, executor: Executor, *, fresh: bool) -> None:
        self.run, self.fresh, self.left = run, fresh, 1.0
        self._executor, self._span = executor, run.stage
        self._pool: AnnealerPool | None = None

    @property
    def best(self) -> Individual:
        assert self.run.best is not None
        return self.run.best

    def improve(self, goal: Goal, share: float) -> None:
        if self.run.halted:
            return
        goal.encoding.relink(self.best.solution)
        first = goal.scored(self.best.solution)
        with self._spending(goal, share) as budget:
            pool = self._annealers(goal, first)
            if _is_large(goal):
                RichDecomposition(goal, pool, first).improve(budget, fresh=self.fresh)
            else:
                space = _whole(goal)
                first = quick_answer(space, pool, first, budget)
                kind = WeekEvolution if len(space.calendar.first_pattern) > 1 else RichEvolution
                kind(space, pool, first, budget * 0.95).evolve(fresh=self.fresh)

    def mend(self, goal: Goal, first: Individual, share: float) -> bool:
        """Search until a solution keeps every rule, and say whether one does."""
        with self._spending(goal, share) as budget:
            pool, meter = self._annealers(goal, first), Meter(budget, self.run)
            if _is_large(goal):
                first = RichDecomposition(goal, pool, first).mend(budget)
            else:
                space, job = _whole(goal), budget * (1 / 16)
                while first.score.violation and meter.spent < 1:
                    work = partial(_reheated, space=space, budget=job)
                    tries = pool.round(work, [first.solution] * pool.size)
                    first = min(tries, key=lambda own: own.score)
                    meter.add(job.moves)
                    job = job * min(1.5, 16 * (1 - meter.spent))
        self.run.report(first)
        return not first.score.violation

    def _annealers(self, goal: Goal, first: Individual) -> AnnealerPool:
        if self._pool is None:
            problem = goal.encoding.problem._replace(no_path=goal.encoding.no_path)
            self._pool = AnnealerPool(problem, first, self.run, self._executor, RichAnnealer)
        return self._pool

    @contextmanager
    def _spending(self, goal: Goal, share: float) -> Iterator[Budget]:
        run, (begin, end) = self.run, self._span
        run.stage = self._span
        whole = whole_budget(goal.encoding.problem.tasks, run)
        budget = whole * (share if whole.seconds is None else share / self.left)
        done = end - self.left * (end - begin)
        run.stage, run.fraction = (done, done + share * (end - begin)), 0
        yield budget
        self.left = max(1e-6, self.left - share)


def _reheated(
    annealer: RichAnnealer, solution: Visits, space: RichSpace, budget: Budget
) -> Individual:
    return annealer.improve(space, solution, REHEAT, budget)


def _is_large(goal: Goal) -> bool:
    problem = goal.encoding.problem
    return problem.tasks > MOST_TASKS_WHOLE or problem.ahead is not None


def _whole(goal: Goal) -> RichSpace:
    """The region in which every task is free, and keeps its number."""
    problem = goal.encoding.problem
    every = np.append(problem.first_depot, np.arange(0, problem.first_site, 2)).astype(np.uint32)
    chosen = np.ones(len(every), bool)
    region = RichRegion(goal, every, chosen, chosen, problem.vehicles, goal.fleet)
    return replace(region.space, whole=True)


def _by_priority(goal: Goal, stages: _Stages) -> Goal:
    """Each priority in turn is finished as soon as may be, and that becomes its deadline."""
    priority, locked = goal.encoding.priority, _locked_finishes(goal)
    ranks = np.unique(priority[priority > 0]).tolist()
    groups = [[rank] for rank in ranks[: _MOST_STAGES - 1]] + [ranks[_MOST_STAGES - 1 :]]
    groups = [group for group in groups if group]
    ranked = np.count_nonzero(priority) / goal.encoding.problem.first_site
    roomy = _with_room_for_later(goal, stages.best) if _is_large(goal) else goal
    for group in groups:
        is_watched = np.isin(priority, group)
        share = (ranked / len(groups) + is_watched.sum() / goal.encoding.problem.first_site) / 2
        floor = max(locked.get(rank, 0) for rank in group)
        stage = replace(_kept(roomy, stages, group[0]), is_watched=is_watched, floor=floor)
        stages.improve(stage, (1 - TOTAL_SHARE) * share)
    stages.fresh &= bool(ranked < 0.9)
    return _kept(goal, stages, 2**31)


def _with_room_for_later(goal: Goal, first: Individual) -> Goal:
    """No route may grow much, or a stage would heap the later work on a few, to save driving."""
    if first.score.violation:
        return goal
    sums, problem = goal.sums(first.solution), goal.encoding.problem
    last = int(GROWTH * sums.ends.max() + goal.encoding.onward(first.solution).max())
    kinds = np.arange(problem.first_depot, len(problem.entry))
    return replace(goal, timing=due_by(goal.timing, kinds, last))


def _kept(goal: Goal, stages: _Stages, rank: int) -> Goal:
    """The goal in which the priorities before this one are done no later than they now are."""
    if stages.best.score.violation:
        return goal
    goal.encoding.relink(stages.best.solution)
    timing = goal.timing
    for earlier, finish in _finishes(goal, stages.best.solution).items():
        if earlier < rank:
            timing = due_by(timing, np.flatnonzero(goal.encoding.priority == earlier), finish)
    return replace(goal, timing=timing)


def _finishes(goal: Goal, solution: Visits) -> dict[int, int]:
    """By priority, in order."""
    ends, priority = goal.sums(solution).ends, goal.encoding.priority[solution]
    locked, ranks = _locked_finishes(goal), np.unique(priority[priority > 0]).tolist()
    return {rank: int(ends[priority == rank].max(initial=locked.get(rank, 0))) for rank in ranks}


def _locked_finishes(goal: Goal) -> dict[int, int]:
    locked, costs = goal.encoding.locked, goal.encoding.costs
    return (
        {rank: costs.limit(time) for rank, time in locked.finished.items()} if locked.routes else {}
    )


def _locked_longest(goal: Goal) -> int:
    return goal.encoding.costs.limit(goal.encoding.locked.longest)


def _balanced(goal: Goal, stages: _Stages) -> Goal:
    stages.improve(replace(goal, balance=True, floor=_locked_longest(goal)), BALANCING_SHARE)
    if stages.best.score.violation:
        return replace(goal, balance=True)
    stages.fresh = False
    return replace(goal, most_cost=stages.best.score.longest)


def _with_fewest(goal: Goal, stages: _Stages) -> Goal:
    """Take vehicles away for as long as the routes can be mended."""
    least, locked = _fewest_possible(goal), goal.encoding.locked_by_day
    tightest = replace(goal, fleet=np.maximum(1, least - locked))
    if stages.fresh and not goal.is_timed:
        stages.run.report(first_solution(tightest))
    if stages.best.score.violation or stages.best.score.longest > least:
        stages.improve(goal, FLEET_SHARES[0])
    end = stages.left - FLEET_SHARES[1]
    stride = max(1, (stages.best.score.longest - least) // 3)
    while not stages.best.score.violation and not stages.run.halted and stages.left > end + 0.01:
        if (count := stages.best.score.longest - stride) < least:
            if stride == 1:
                break
            stride = 1
            continue
        smaller = replace(goal, fleet=np.maximum(1, count - locked))
        left = stages.left
        if stages.mend(smaller, _thinned(smaller, stages.best.solution), (left - end) / 2):
            stages.left = left - 0.02
        else:
            stride = max(1, stride // 2)
    if stages.best.score.violation:
        return goal
    return replace(goal, fleet=np.maximum(1, stages.best.score.longest - locked))


def _thinned(goal: Goal, solution: Visits) -> Individual:
    """Give up the routes with the least work."""
    problem = goal.encoding.problem
    work = goal.timing[0, :, DURATION] if goal.is_timed else problem.demand
    return fitted(goal, sorted(drafts_of(problem, solution), key=lambda d: -work[d.visits].sum()))


def _routes_by_day(goal: Goal, solution: Visits) -> Ints:
    first = goal.encoding.problem.first_depot
    days = goal.encoding.kinds[solution[solution >= first] - first, DAY]
    return np.bincount(days, minlength=len(goal.fleet))


def _fewest_possible(goal: Goal) -> int:
    """By the loads, the serving time and the pins, if the largest vehicles were used."""
    encoding, problem, days = goal.encoding, goal.encoding.problem, len(goal.fleet)
    visits, week = 2 * np.arange(problem.tasks), encoding.week
    if week:
        fewest = (min(patterns, key=len) for patterns in week.patterns.values())
        visits = np.array([2 * task for pattern in fewest for task, _ in pattern])
    durations = goal.timing[0, [visits, visits + 1], DURATION].min(axis=0)
    needs = [(durations.sum(), goal.timing[0, problem.first_depot :, CLOSES])]
    if not encoding.instance.sites:
        needs.append((problem.demand[visits].sum(), encoding.kinds[:, CAPACITY]))
    least = len({*problem.soft.pin.tolist()} - {NONE}) if problem.soft else 0
    for need, limits in needs:
        largest = np.sort(np.repeat(limits, problem.vehicles).astype(float))[::-1]
        least = max(least, 1 + int(np.searchsorted(np.cumsum(largest), need)))
    locked = encoding.locked_by_day
    return max(int(locked.max()), math.ceil((least + locked.sum()) / days))
