"""Put removed tasks back. A street that lost all of its visits chooses its days anew."""

from typing import NamedTuple

import numpy as np

from hgap.jit import inline, step
from hgap.jit.arrays import Floats, Ints, signed
from hgap.solver.kernels.insertion import NEW_ROUTE_RATE, NOWHERE, put_in_order
from hgap.solver.kernels.ledger import strike_out
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rng import Rng, uniform
from hgap.solver.kernels.routes import Changes, Places, Routes, touch
from hgap.solver.kernels.soft_constraints import SoftConstraints
from hgap.solver.rich.insertion import ANY_DAY, best_place, insert
from hgap.solver.rich.problem import DAY, NO_GROUP, Calendar, RichProblem, trait
from hgap.solver.rich.routes import RichPrices, RichRoutes, is_steered

ABSENT = 2**32 - 1
"""The route of a task that its group's pattern lacks."""
PATTERN_BLINK = 0.1
_KEPT, _LOOSE, _CHOSEN = range(3)


class Choices(NamedTuple):
    """Working space."""

    state: Ints
    """By group, in the move at hand."""
    day: Ints
    """By task: the day that it was removed from."""
    price: Floats
    """By visit, 8 * task + day: its cheapest place, or NaN."""


def new_choices(calendar: Calendar) -> Choices:
    tasks, groups = len(calendar.group), len(calendar.first_pattern)
    return Choices(np.zeros(groups, np.int64), np.zeros(tasks, np.int64), np.zeros(8 * tasks))


@inline
def hold_days(
    problem: RichProblem,
    calendar: Calendar,
    routes: Routes,
    changes: Changes,
    places: Places,
    choices: Choices,
    count: int,
) -> None:
    """The removed visits of a pattern must go back to their days."""
    for visit in changes.removed[:count]:
        group = calendar.group[visit >> 1]
        if group != NO_GROUP:
            choices.day[visit >> 1] = trait(
                problem, routes.visits[places.route[visit >> 1], 0], DAY
            )
            choices.state[group] = _KEPT


@step
def loosen(
    calendar: Calendar,
    routes: Routes,
    changes: Changes,
    places: Places,
    choices: Choices,
    few: Visits,
) -> int:
    """Remove some tasks with the other visits of their streets, and give the number removed."""
    count = 0
    for task in few:
        group, first, end = calendar.group[task], 0, 1
        if group != NO_GROUP:
            choices.state[group] = _LOOSE
            first, end = _visits_of(calendar, group)
        for place in range(first, end):
            own = signed(task if group == NO_GROUP else calendar.visits.items[place] >> 3)
            route = places.route[own]
            if route != ABSENT and _take_out(routes, signed(route), own):
                touch(changes, route)
                changes.removed[count] = 2 * own
                count += 1
    return count


@inline
def _visits_of(calendar: Calendar, group: int) -> tuple[int, int]:
    """The range of those of all its patterns."""
    first = calendar.visits.first
    return first[calendar.first_pattern[group]], first[calendar.first_pattern[group + 1]]


@inline
def _take_out(routes: Routes, route: int, task: int) -> bool:
    visits, size = routes.visits[route], routes.size[route]
    for position in range(1, size + 1):
        if visits[position] >> 1 == task:
            for p in range(position, size + 1):
                visits[p] = visits[p + 1]
            routes.size[route] -= 1
            return True
    return False


@step
def recreate(
    problem: RichProblem,
    neighbours: Neighbours,
    soft: SoftConstraints,
    calendar: Calendar,
    routes: RichRoutes,
    changes: Changes,
    choices: Choices,
    count: int,
    prices: RichPrices,
    allowance: float,
    rng: Rng,
) -> bool:
    """Reinsert the removed tasks. Give up once they must cost more than the allowance."""
    plain = problem.plain
    put_in_order(plain, neighbours, changes.removed, count, rng)
    if is_steered(soft):
        strike_out(routes.plain.ledger, changes.removed, count)
    for visit in changes.removed[:count]:
        allowance -= _least_price(problem, calendar, choices, visit)
    for i in range(count):
        visit = signed(changes.removed[i])
        allowance += _least_price(problem, calendar, choices, visit)
        group, first, end = calendar.group[visit >> 1], 0, 1
        state = _KEPT if group == NO_GROUP else choices.state[group]
        if state == _CHOSEN:
            continue
        if state == _LOOSE:
            choices.state[group] = _CHOSEN
            pattern = _best_pattern(
                problem, soft, calendar, routes, changes, choices, group, prices, allowance, rng
            )
            if pattern == NOWHERE:
                return False
            first, end = calendar.visits.first[pattern], calendar.visits.first[pattern + 1]
        day = ANY_DAY if group == NO_GROUP else choices.day[visit >> 1]
        for j in range(first, end):
            if state == _LOOSE:
                visit, day = 2 * signed(calendar.visits.items[j] >> 3), calendar.visits.items[j] & 7
            opens = i == 0 and uniform(rng) < NEW_ROUTE_RATE
            best = best_place(
                problem, soft, routes, changes, visit, day, prices, allowance, opens, rng
            )
            if best.after == NOWHERE:
                return False
            insert(problem, soft, routes, changes, best)
            allowance -= best.price
    return True


@inline
def _least_price(problem: RichProblem, calendar: Calendar, choices: Choices, visit: int) -> int:
    """A street that chooses anew may have fewer choices, so nothing is set aside for it."""
    group = calendar.group[visit >> 1]
    is_kept = group == NO_GROUP or choices.state[group] == _KEPT
    return problem.plain.surcharge[visit] * is_kept


@inline
def _best_pattern(
    problem: RichProblem,
    soft: SoftConstraints,
    calendar: Calendar,
    routes: RichRoutes,
    changes: Changes,
    choices: Choices,
    group: int,
    prices: RichPrices,
    allowance: float,
    rng: Rng,
) -> int:
    """Choices on different days leave each other's places as they are, so their prices add up."""
    lists, best, least, never = calendar.visits, NOWHERE, allowance, bool(0)
    first, end = _visits_of(calendar, group)
    for visit in lists.items[first:end]:
        choices.price[visit] = np.nan
    for pattern in range(calendar.first_pattern[group], calendar.first_pattern[group + 1]):
        price = 0.0
        for visit in lists.items[lists.first[pattern] : lists.first[pattern + 1]]:
            if np.isnan(choices.price[visit]):
                visit, day = 2 * signed(visit >> 3), signed(visit & 7)
                choices.price[visit] = best_place(
                    problem, soft, routes, changes, visit, day, prices, allowance, never, rng
                ).price
            price += choices.price[visit]
            if price >= least:
                break
        if price < least and (best == NOWHERE or uniform(rng) >= PATTERN_BLINK):
            best, least = pattern, price
    return best
