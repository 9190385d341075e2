"""Put removed tasks back, one by one, each at its best place and in its best direction."""

from hgap.jit import inline, step
from hgap.jit.arrays import signed
from hgap.solver.kernels.insertion import NOWHERE, Request, best_insertion, insert
from hgap.solver.kernels.ledger import strike_out
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.omission import (
    is_optional,
    may_omit,
    most_to_pay,
    prize_of,
    put_optional_last,
)
from hgap.solver.kernels.patterns import (
    ITSELF,
    Patterns,
    choose_pattern,
    is_loose,
    remembered,
    visit_at,
)
from hgap.solver.kernels.penalties import Penalties
from hgap.solver.kernels.problem import Problem, Visits
from hgap.solver.kernels.rng import Rng, below, shuffle, uniform
from hgap.solver.kernels.routes import Changes, Routes
from hgap.solver.kernels.rules import Rules

NEW_ROUTE_RATE = 0.04
"""How often the first task opens a route regardless: one task alone rarely pays for that."""
BY_WORTH_RATE = 0.3


@step
def recreate(
    problem: Problem,
    rules: Rules | None,
    patterns: Patterns | None,
    neighbours: Neighbours,
    routes: Routes,
    changes: Changes,
    count: int,
    penalties: Penalties,
    allowance: float,
    rng: Rng,
) -> bool:
    """Reinsert the removed tasks that must or that pay. Give up once the allowance is spent."""
    _put_in_order(problem, neighbours, changes.removed, count, rng)
    if may_omit(rules):
        put_optional_last(rules, changes.removed, count, uniform(rng) < BY_WORTH_RATE, penalties)
    strike_out(routes.ledger, changes.removed[:count])
    for i in range(count):
        allowance -= _least_change(problem, rules, patterns, signed(changes.removed[i]), penalties)
    for i in range(count):
        task = signed(changes.removed[i])
        allowance += _least_change(problem, rules, patterns, task, penalties)
        prize = prize_of(rules, patterns, task, penalties)
        may_go = is_optional(patterns, task, prize)
        most = most_to_pay(problem, rules, penalties, allowance + prize, prize * may_go, rng)
        first, end = ITSELF
        if is_loose(patterns, task):
            first, end = choose_pattern(
                problem,
                rules,
                patterns,
                neighbours,
                routes,
                changes,
                task,
                penalties,
                most,
                rng,
            )
        if end < first and not (may_go and allowance > 0):
            return False
        allowance += prize * (first < end)
        for place in range(first, end):
            visit, day = visit_at(patterns, task, place)
            request, opens = (
                Request(visit, day, penalties),
                i == 0 and uniform(rng) < NEW_ROUTE_RATE,
            )
            best = remembered(patterns, first, place)
            if best.after == NOWHERE or opens:
                best = best_insertion(
                    problem, rules, neighbours, routes, changes, request, most, opens, rng
                )
            if best.after == NOWHERE:
                allowance -= prize
                if not (may_go and place < 0 and allowance > 0):
                    return False
                continue
            insert(problem, rules, routes, changes, best)
            allowance, most = allowance - best.change, most - best.change
    return True


@inline
def _least_change(
    problem: Problem,
    rules: Rules | None,
    patterns: Patterns | None,
    visit: int,
    penalties: Penalties,
) -> float:
    """A street that chooses its days anew may have fewer visits, so nothing is set aside for it."""
    prize = prize_of(rules, patterns, visit, penalties)
    least = (0 if is_loose(patterns, visit) else problem.surcharge[visit]) - prize
    return min(0.0, least) if is_optional(patterns, visit, prize) else least


@inline
def _put_in_order(
    problem: Problem, neighbours: Neighbours, removed: Visits, count: int, rng: Rng
) -> None:
    """Heaviest first, at random, or farthest first, in the odds 6:2:1."""
    shuffle(rng, removed, count)
    rule = below(rng, 9)
    if rule < 2:
        return
    key = neighbours.remoteness if rule == 2 else problem.demand
    for i in range(1, count):
        visit, place = removed[i], i
        while place and key[removed[place - 1]] < key[visit]:
            removed[place] = removed[place - 1]
            place -= 1
        removed[place] = visit
