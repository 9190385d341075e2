"""Whole solutions added up from nothing, and stretches of them joined into single visits.

Both work from the costs and durations of given legs, so they need no matrix.
"""

from typing import NamedTuple

import numpy as np

from hgap.jit import kernel
from hgap.jit.arrays import Ints
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rules import (
    BUSY,
    CAPACITY,
    CLOSES,
    DAY,
    DURATION,
    NOT_THAT_DAY,
    OPENS,
    PROFILE,
    SHIFT,
    WARP,
    Rules,
    serve_at,
    waiting_cost,
)


class Legs(NamedTuple):
    cost: Ints
    duration: Ints


class Evaluation(NamedTuple):
    cost: Ints
    """Of each route, as are the next three."""
    day_penalty: Ints
    duration: Ints
    """Apart from waiting."""
    violation: Ints
    ends: Ints
    """When the visit at each position is done. A vehicle's has the end of its route."""


@kernel
def evaluate(
    rules: Rules, solution: Visits, onward: Legs, demand: Ints, available: Ints, no_path: int
) -> Evaluation:
    """`onward` has the leg after each position."""
    size, first_depot = len(solution), len(demand) - len(rules.traits)
    costs, penalties = np.empty(size, np.int64), np.empty(size, np.int64)
    durations, violations = np.empty(size, np.int64), np.empty(size, np.int64)
    ends, used = np.empty(size, np.int64), np.zeros(len(available), np.int64)
    routes = position = 0
    while position < size:
        start, vehicle = position, solution[position] - first_depot
        traits, is_home = rules.traits[vehicle], False
        timing, service = rules.timing[traits[PROFILE]], rules.service[traits[PROFILE]]
        cost = penalty = worked = violation = now = load = 0
        while not is_home:
            leg, taken = onward.cost[position], onward.duration[position]
            position += 1
            is_home = position == size or solution[position] >= first_depot
            place = start if is_home else position
            visit = solution[place]
            cost, worked = cost + leg + service[visit], worked + taken + timing[visit, BUSY]
            late = timing[visit, WARP]
            if rules.is_timetabled:
                now, late = serve_at(timing, visit, now + taken)
            ends[place], load = now if rules.is_timetabled else worked, load + demand[visit]
            violation += late + no_path * (leg >= no_path)
            if visit >> 1 >= len(rules.day_penalty):
                violation, load = violation + max(0, load - traits[CAPACITY]), 0
            else:
                on_day = rules.day_penalty[visit >> 1, traits[DAY]]
                violation += no_path if on_day == NOT_THAT_DAY else 0
                penalty += max(0, on_day)
        used[vehicle] += 1
        violation += max(0, worked - traits[SHIFT]) + no_path * (used[vehicle] > available[vehicle])
        costs[routes] = cost + waiting_cost(rules, traits[PROFILE], now, worked)
        penalties[routes], durations[routes], violations[routes] = penalty, worked, violation
        routes += 1
    return Evaluation(
        costs[:routes], penalties[:routes], durations[:routes], violations[:routes], ends
    )


@kernel
def join_pieces(
    visits: Visits, legs: Legs, first: Ints, last: Ints, service: Ints, timing: Ints, no_path: int
) -> tuple[Ints, Ints]:
    """The service and the timing of each piece, as it is and turned (Vidal et al., 2013).

    `legs` has two rows: those after each position, and those that lead back to it when turned.
    """
    costs, timings = np.empty(2 * len(first), np.int64), np.empty((2 * len(first), 5), np.int64)
    for piece in range(len(costs)):
        start, end, turn = first[piece >> 1], last[piece >> 1], piece & 1
        visit = visits[end if turn else start] ^ turn
        cost, opens, closes = service[visit], timing[visit, OPENS], timing[visit, CLOSES]
        taken, warp, busy = timing[visit, DURATION], timing[visit, WARP], timing[visit, BUSY]
        for depth in range(1, end - start + 1):
            position = end - depth if turn else start + depth
            visit, leg = visits[position] ^ turn, (turn, position - 1 + turn)
            cost, taken = cost + legs.cost[leg] + service[visit], taken + legs.duration[leg]
            wait = max(0, timing[visit, OPENS] - taken - closes)
            late = max(0, opens + taken - timing[visit, CLOSES])
            opens = max(timing[visit, OPENS] - taken, opens) - wait
            closes = min(timing[visit, CLOSES] - taken, closes) + late
            taken += timing[visit, DURATION] + wait - late
            warp += timing[visit, WARP] + late + no_path * (legs.cost[leg] >= no_path)
            busy += legs.duration[leg] + timing[visit, BUSY]
        costs[piece], row = cost, timings[piece]
        row[OPENS], row[CLOSES], row[DURATION] = opens, closes, taken
        row[WARP], row[BUSY] = warp, busy
    return costs, timings
