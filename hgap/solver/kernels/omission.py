"""Best effort: a task with a worth may be on no route, and a route earns a prize for serving it.

A ruin also offers some of the tasks that are left out, and a task goes back only where that pays.
Without `Rules` every task is served, and numba drops the whole body of each function.
"""

from hgap.jit import inline, step
from hgap.jit.arrays import signed, unsigned
from hgap.solver.kernels.patterns import NO_GROUP, Patterns, is_loose, loosen_absent, worth_of_group
from hgap.solver.kernels.penalties import Penalties
from hgap.solver.kernels.problem import Problem, Visits
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import ABSENT, Changes, Places, Routes
from hgap.solver.kernels.rules import Rules
from hgap.solver.kernels.timetables import WORTH

MOST_OFFERED = 8
"""Of the nearest tasks that are left out."""
FAR_TRIES = 4
"""So many tasks from anywhere are offered too, if they are left out. Room for a load is of use
however far away it is made."""
SKIP_RATE = 0.3
NOISE = 0.3
"""By up to this share, an insertion must stay below its prize. So a task also makes way for others
that come later."""
_PATHLESS = 0.75
"""Of `no_path`. Only a leg with no path costs more, and a prize might pay even for that."""


@inline
def may_omit(rules: Rules | None) -> bool:
    if rules is None:
        return False
    return rules.may_omit


@step
def offer(
    problem: Problem,
    rules: Rules | None,
    patterns: Patterns | None,
    changes: Changes,
    places: Places,
    near: Visits,
    count: int,
    rng: Rng,
) -> int:
    """Add tasks that are left out to the removed ones, and give the new number."""
    if rules is None:
        return count
    first, wanted = count, count + 1 + below(rng, MOST_OFFERED)
    for task in near:
        if count == wanted:
            break
        if places.route[task] == ABSENT and (count == first or uniform(rng) >= SKIP_RATE):
            count = _offered(rules, patterns, changes, places, signed(task), first, count)
    for _ in range(below(rng, FAR_TRIES + 1)):
        task = signed(below(rng, problem.tasks))
        if places.route[task] == ABSENT:
            count = _offered(rules, patterns, changes, places, task, first, count)
    return count


@inline
def _offered(
    rules: Rules,
    patterns: Patterns | None,
    changes: Changes,
    places: Places,
    task: int,
    first: int,
    count: int,
) -> int:
    for visit in changes.removed[first:count]:
        if visit >> 1 == task:
            return count
    if rules.worth[2 * task] == 0 or not loosen_absent(patterns, places, task):
        return count
    changes.removed[count] = 2 * task
    return count + 1


@inline
def prize_of(
    rules: Rules | None, patterns: Patterns | None, visit: int, penalties: Penalties
) -> float:
    """The most that putting a removed task back can earn, with its street's other visits."""
    if rules is None or patterns is None or not penalties.per_worth:
        return 0.0
    if is_loose(patterns, visit):
        return penalties.per_worth * worth_of_group(rules, patterns, visit >> 1)
    return penalties.per_worth * rules.worth[unsigned(visit)]


@inline
def is_optional(patterns: Patterns | None, visit: int, prize: float) -> bool:
    """One visit of a pattern cannot be left out by itself."""
    if patterns is None or not prize:
        return False
    return patterns.calendar.group[visit >> 1] == NO_GROUP or is_loose(patterns, visit)


@inline
def most_to_pay(
    problem: Problem,
    rules: Rules | None,
    penalties: Penalties,
    allowance: float,
    prize: float,
    rng: Rng,
) -> float:
    """For a task's insertion. `prize` is that of an optional task, or else 0."""
    if rules is None or not penalties.per_worth:
        return allowance
    most = min(allowance, _PATHLESS * problem.no_path)
    return min(most, prize * (1 - NOISE * uniform(rng) ** 2)) if prize else most


@inline
def worth_served(rules: Rules | None, routes: Routes, route: int) -> int:
    if rules is None:
        return 0
    return signed(routes.times.totals[route, WORTH] * (routes.size[route] > 0))


@inline
def put_optional_last(
    rules: Rules | None, removed: Visits, count: int, by_worth: bool, penalties: Penalties
) -> None:
    """They keep their order, or else the most valuable come first."""
    if rules is None or not penalties.per_worth:
        return
    for i in range(1, count):
        visit, place = removed[i], i
        worth = rules.worth[visit]
        while place and rules.worth[removed[place - 1]]:
            if worth and not (by_worth and rules.worth[removed[place - 1]] < worth):
                break
            removed[place] = removed[place - 1]
            place -= 1
        removed[place] = visit
