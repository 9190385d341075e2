"""Whole solutions added up from nothing, and stretches of them joined into single visits.

Both work from the costs and durations of given legs, so they need no matrix.
"""

from typing import NamedTuple

import numpy as np

from hgap.jit import kernel
from hgap.jit.arrays import Ints
from hgap.solver.kernels.breaks import PLACES, place_breaks
from hgap.solver.kernels.loads import overload_along
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rules import (
    BUSY,
    CAPACITY,
    CLOSES,
    CYCLE,
    DAY,
    DURATION,
    NOT_THAT_DAY,
    OPENS,
    PROFILE,
    SHIFT,
    STRIDE,
    WARP,
    Rules,
    serve_at,
    share_penalty,
    waiting_cost,
)
from hgap.solver.kernels.timetables import least_cycle


class Legs(NamedTuple):
    cost: Ints
    duration: Ints


class Evaluation(NamedTuple):
    cost: Ints
    """Of each route, as are the next three."""
    penalty: Ints
    """For its tasks' days, and for its share of a vehicle."""
    duration: Ints
    """Apart from waiting."""
    violation: Ints
    ends: Ints
    """When the visit at each position is done. A vehicle's has the end of its route."""
    delays: Ints
    """What the breaks take on the leg after each position, with any wait for them."""


@kernel
def evaluate(
    rules: Rules, solution: Visits, onward: Legs, demand: Ints, available: Ints, no_path: int
) -> Evaluation:
    """`onward` has the leg after each position."""
    size, first_depot = len(solution), len(demand) - len(rules.traits)
    costs, penalties = np.empty(size, np.int64), np.empty(size, np.int64)
    durations, violations = np.empty(size, np.int64), np.empty(size, np.int64)
    ends, used = np.empty(size, np.int64), np.zeros(len(available), np.int64)
    most = len(rules.breaks)
    delays, ways = np.zeros(size, np.int64), np.empty((most + 1, PLACES + 2 * most), np.int64)
    sums, first_site = np.empty(rules.loads.shape[1], np.int64), 2 * len(rules.day_penalty)
    following, routes, start = np.empty(size, np.uint32), 0, 0
    while start < size:
        end, vehicle = start + 1, solution[start] - first_depot
        while end < size and solution[end] < first_depot:
            following[end - 1], end = solution[end], end + 1
        following[end - 1], traits = solution[start], rules.traits[vehicle]
        timing, service = rules.timing[traits[PROFILE]], rules.service[traits[PROFILE]]
        cost = penalty = worked = violation = 0
        now = leaves = timing[solution[start], OPENS]
        load = rules.held[vehicle, 0]
        visits, legs = following[start:end], onward.duration[start:end]
        cycle = least_cycle(rules, visits)
        breaks = place_breaks(rules, timing, visits, legs, cycle, ways) if most else 0
        for column in range(PLACES, PLACES + 2 * breaks, 2):
            delays[start + ways[breaks, column]] += ways[breaks, column + 1]
        for position in range(start, end):
            leg, taken = onward.cost[position], onward.duration[position]
            visit, place = following[position], position + 1 if position + 1 < end else start
            cost, worked = cost + leg + service[visit], worked + taken + timing[visit, BUSY]
            late = timing[visit, WARP]
            if rules.is_timetabled:
                now, late = serve_at(timing, visit, now + taken + delays[position])
            ends[place] = now if rules.is_timetabled else leaves + worked
            load += demand[visit]
            violation += late + no_path * (leg >= no_path)
            if visit >> 1 >= len(rules.day_penalty):
                violation, load = violation + max(0, load - traits[CAPACITY]), 0
            else:
                on_day = rules.day_penalty[visit >> 1, traits[DAY]]
                violation += no_path if on_day == NOT_THAT_DAY else 0
                penalty += max(0, on_day)
        used[vehicle] += 1
        violation += overload_along(rules, first_site, visits, first_depot + vehicle, sums)
        violation += max(0, ends[start] - leaves - cycle)
        penalty += share_penalty(rules, worked, cycle)
        violation += max(0, worked - traits[SHIFT]) + no_path * (used[vehicle] > available[vehicle])
        costs[routes] = cost + waiting_cost(rules, traits[PROFILE], now - leaves, worked)
        penalties[routes], durations[routes], violations[routes] = penalty, worked, violation
        routes, start = routes + 1, end
    return Evaluation(
        costs[:routes], penalties[:routes], durations[:routes], violations[:routes], ends, delays
    )


@kernel
def join_pieces(
    rules: Rules, profile: int, visits: Visits, legs: Legs, first: Ints, last: Ints, no_path: int
) -> tuple[Ints, Ints]:
    """The service and the timing of each piece, as it is and turned (Vidal et al., 2013).

    `legs` has two rows: those after each position, and those that lead back to it when turned.
    """
    service, timing, count = rules.service[profile], rules.timing[profile], 2 * len(first)
    costs, timings = np.empty(count, np.int64), np.empty((count, timing.shape[1]), np.int64)
    for piece in range(len(costs)):
        start, end, turn = first[piece >> 1], last[piece >> 1], piece & 1
        visit = visits[end if turn else start] ^ turn
        cost, opens, closes = service[visit], timing[visit, OPENS], timing[visit, CLOSES]
        taken, warp, busy = timing[visit, DURATION], timing[visit, WARP], timing[visit, BUSY]
        cycle, stride = timing[visit, CYCLE], timing[visit, STRIDE]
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
            cycle = min(cycle, timing[visit, CYCLE])
            stride = max(stride, timing[visit, STRIDE], min(legs.duration[leg], rules.stride))
        costs[piece], row = cost, timings[piece]
        row[OPENS], row[CLOSES], row[DURATION] = opens, closes, taken
        row[WARP], row[BUSY], row[CYCLE], row[STRIDE] = warp, busy, cycle, stride
    return costs, timings
