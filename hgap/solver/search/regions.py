"""Cut a small problem out of a large plan, and put its solution back.

A region is some routes near one another. Its tasks are *pieces* of them: single tasks near its
centre, and whole stretches further out, whose windows become one. So a region stays small however
long the routes are, and its matrices fit the processor's cache.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit.arrays import Flags, Ints
from hgap.solver.encoding.calendars import part_of
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.kernels.evaluation import Legs, join_pieces
from hgap.solver.kernels.neighbours import NEIGHBOURS, neighbours_of
from hgap.solver.kernels.patterns import NO_GROUP
from hgap.solver.kernels.problem import Problem, Visits, vehicles_along
from hgap.solver.kernels.rules import DAY, NOT_THAT_DAY, SHIFT
from hgap.solver.search.annealer import SearchSpace
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual


class Patch(NamedTuple):
    """What a region is made of."""

    chosen: Flags
    """The positions of its routes."""
    free: Flags
    """Those whose tasks are pieces by themselves."""
    available: Ints
    fleet: Ints
    largest_fold: float = 0
    """Free tasks stay together in folds of less than this size."""
    left_out: Visits = np.zeros(0, np.uint32)
    """Tasks that are on no route, and may join these."""


class Region:
    def __init__(self, goal: Goal, solution: Visits, patch: Patch) -> None:
        self._encoding = encoding = goal.encoding
        whole, rules = encoding.problem, goal.rules
        visits, free = solution[patch.chosen], patch.free[patch.chosen]
        follows = goal.folds.followers(visits, patch.largest_fold)[: len(visits)]
        is_single = np.zeros(len(solution), bool)
        is_single[patch.chosen] = free & ~follows & ~np.roll(follows, -1)
        is_loose, spares = _spares(encoding, solution, is_single, patch.left_out)
        self._visits = visits = np.append(visits, spares)
        is_task, hubs = visits < whole.first_site, np.arange(whole.first_site, len(whole.entry))
        turned = np.where(is_task, visits ^ 1, visits)
        ends = np.array([visits[:-1], turned[1:]]), np.array([visits[1:], turned[:-1]])
        legs = [encoding.legs(profile, *ends) for profile in range(len(encoding.travels))]

        fixed, follows = np.hstack([[~free, follows], np.zeros((2, len(spares)), bool)]) & is_task
        onward = np.array([each.cost[0] for each in legs])
        onward = onward[encoding.profiles_along(visits)[:-1], np.arange(len(visits) - 1)]
        may_join = (onward < encoding.no_path) & ~_is_last_target(goal, visits)[:-1]
        if len(rules.breaks) and (fixed | follows).any():
            # Inside a piece, a break must allow for the worst, and might no longer fit.
            may_join[np.flatnonzero(goal.evaluate(solution[patch.chosen]).delays[:-1])] = False
        joins = may_join & (follows[1:] | (fixed[:-1] & fixed[1:]))
        joined = np.concatenate([[False], joins, [False]])
        self._first = first = np.flatnonzero(is_task & ~joined[:-1])
        self._last = last = np.flatnonzero(is_task & ~joined[1:])
        self._offset = whole.first_site - 2 * len(first)
        renumbered = visits - np.uint32(self._offset)
        renumbered[first] = 2 * np.arange(len(first))
        self.solution: Visits = renumbered[~joined[:-1]][: -len(spares) or None]

        def summed(by_visit: NDArray[Any]) -> NDArray[Any]:
            sums = np.add.reduceat((by_visit[visits].T * is_task).T, first, dtype=by_visit.dtype)
            return np.ascontiguousarray(np.concatenate([np.repeat(sums, 2, 0), by_visit[hubs]]))

        entries = np.append(np.column_stack([visits[first], turned[last]]), hubs)
        exits = np.append(np.column_stack([visits[last], turned[first]]), hubs)
        places = np.append(whole.entry[entries], whole.exit[exits])
        locations, numbers = np.unique(places, return_inverse=True)
        self._entry, self._exit = numbers.astype(np.uint32).reshape(2, -1)
        self._weights = [travel.matrix_among(locations) for travel in encoding.travels]
        costs, durations = self._matrices()
        pieces = [
            join_pieces(rules, profile, visits, its_legs, first, last, encoding.no_path)
            for profile, its_legs in enumerate(legs)
        ]
        service = np.concatenate([[cost for cost, _ in pieces], rules.service[:, hubs]], axis=1)
        # A route that ends anywhere ends at a further location, which all others are next to.
        self._entry[-len(rules.traits) :][encoding.ends_anywhere] = len(locations)
        problem = whole._replace(
            matrix=costs.min(axis=0) if len(costs) > 1 else costs[0],
            ahead=None,
            entry=self._entry,
            exit=self._exit,
            service=service[0],
            surcharge=summed(whole.surcharge),
            demand=summed(whole.demand),
            available=patch.available,
            tasks=len(first),
            first_site=2 * len(first),
            first_depot=whole.first_depot - self._offset,
            shift=int(rules.traits[:, SHIFT].max()),
            no_path=encoding.no_path,
        )
        if not encoding.pays_waiting:
            _raise_surcharges(problem, costs, service, first < last)
        soft, calendar, tasks = encoding.soft, encoding.calendar, visits[is_task].astype(int) >> 1
        if soft is not None:
            soft = soft.of_pieces(tasks, np.cumsum(is_task & ~joined[:-1])[is_task] - 1)
        neighbours = neighbours_of(problem, costs, NEIGHBOURS * min(2, len(patch.fleet)))
        self.space = SearchSpace(
            problem, None, soft, calendar, neighbours, goal.floor, stakes=goal.stakes
        )
        if encoding.needs_rules:
            timing = np.concatenate([[times for _, times in pieces], rules.timing[:, hubs]], axis=1)
            rules = rules._replace(
                costs=costs,
                durations=durations,
                service=service,
                timing=timing,
                is_target=summed(rules.is_target),
                fleet=patch.fleet,
                loads=summed(rules.loads),
                worth=summed(rules.worth) * ~summed(_must_stay(goal, is_loose)),
                day_penalty=self._day_penalties(is_loose),
            )
            piece_of = np.zeros(whole.tasks, np.int64)
            piece_of[visits[first] >> 1] = np.arange(len(first))
            calendar = part_of(calendar, is_loose[:-1], piece_of, len(first))
            self.space = replace(self.space, rules=rules, calendar=calendar)

    def expanded(self, individual: Individual) -> Individual:
        """In the visits of the whole, which learns its legs. Its score stays the region's."""
        solution = individual.solution
        is_piece = solution < 2 * len(self._first)
        piece, turn = np.where(is_piece, solution >> 1, 0), solution & 1
        lengths = np.where(is_piece, self._last[piece] - self._first[piece] + 1, 1)
        source = np.repeat(np.arange(len(solution)), lengths)
        depth = np.arange(len(source)) - (np.cumsum(lengths) - lengths)[source]
        piece, turn = piece[source], turn[source]
        position = np.where(turn, self._last[piece] - depth, self._first[piece] + depth)
        hubs = solution[source] + self._offset
        visits = np.where(is_piece[source], self._visits[position] ^ turn, hubs).astype(np.uint32)
        seams = np.flatnonzero(is_piece[:-1] & is_piece[1:])
        ends, before, after = np.cumsum(lengths)[seams] - 1, solution[seams], solution[seams + 1]
        last, first, entry, exit_ = visits[ends], visits[ends + 1], self._entry, self._exit
        for travel, weights in zip(self._encoding.travels, self._weights, strict=True):
            travel.learn(last, first, weights[exit_[before], entry[after]])
            travel.learn(first ^ 1, last ^ 1, weights[exit_[after ^ 1], entry[before ^ 1]])
        return individual._replace(solution=visits)

    def _matrices(self) -> Legs:
        encoding, size = self._encoding, len(self._weights[0])
        room = size + encoding.ends_anywhere.any()
        shape = 1 + encoding.weights.is_paired, len(self._weights), room, room
        matrices = np.zeros(shape, encoding.matrix_type)
        for profile, travel in enumerate(encoding.travels):
            legs = travel.unpack(self._weights[profile], encoding.no_path)
            for matrix, part in zip(matrices[:, profile], legs, strict=False):
                matrix[:size, :size] = part
        return Legs(matrices[0], matrices[-1])

    def _day_penalties(self, is_loose: Flags) -> Ints:
        """A visit keeps its day unless its whole group is loose. A piece suits all its tasks."""
        encoding, rules, visits = self._encoding, self._encoding.rules, self._visits
        is_task = visits < encoding.problem.first_site
        tasks = np.where(is_task, visits >> 1, 0)
        group, penalties = (
            encoding.calendar.group[tasks],
            rules.day_penalty[tasks] * is_task[:, None],
        )
        days = rules.traits[vehicles_along(encoding.problem, visits), DAY]
        is_held = is_task & (group != NO_GROUP) & ~is_loose[group]
        penalties[is_held[:, None] & (days[:, None] != np.arange(len(rules.fleet)))] = NOT_THAT_DAY
        is_barred = np.minimum.reduceat(penalties, self._first) == NOT_THAT_DAY
        return np.where(is_barred, NOT_THAT_DAY, np.add.reduceat(penalties, self._first))


def whole_space(goal: Goal) -> SearchSpace:
    """The region in which every task is free, and keeps its number."""
    problem = goal.encoding.problem
    every = np.append(problem.first_depot, np.arange(0, problem.first_site, 2)).astype(np.uint32)
    chosen = np.ones(len(every), bool)
    region = Region(goal, every, Patch(chosen, chosen, problem.available, goal.fleet))
    return replace(region.space, whole=True)


def _raise_surcharges(
    problem: Problem, costs: NDArray[Any], service: Ints, is_joined: Flags
) -> None:
    """A piece costs at least what it does beyond the shortest way between its ends."""
    pieces = slice(problem.first_site)
    detours = service[:, pieces] - costs[:, problem.entry[pieces], problem.exit[pieces]]
    least = np.repeat(detours.reshape(len(costs), -1, 2).min(axis=(0, 2)) * is_joined, 2)
    problem.surcharge[pieces] = np.maximum(problem.surcharge[pieces], least)


def _must_stay(goal: Goal, is_loose: Flags) -> Flags:
    """By visit: the tasks that a region may not leave out, nor a piece that has one."""
    group, stays = goal.encoding.calendar.group, goal.rules.worth == 0
    if goal.stakes:
        stays[: 2 * len(group)] |= np.repeat((group != NO_GROUP) & ~is_loose[group], 2)
    return stays


def _spares(
    encoding: Encoding, solution: Visits, free: Flags, left_out: Visits
) -> tuple[Flags, Visits]:
    """Whether all visits of each group are free, and last False for no group. Then the tasks left
    out, with those that these groups' patterns lack, as a route that the region's solution omits.
    """
    is_loose = np.zeros(len(encoding.calendar.first_pattern), bool)
    if len(is_loose) == 1 and not len(left_out):
        return is_loose, solution[:0]
    group, is_task = encoding.calendar.group, solution < encoding.problem.first_site
    is_loose[group[np.append(solution[is_task & free], left_out) >> 1]] = True
    is_loose[group[solution[is_task & ~free] >> 1]] = is_loose[NO_GROUP] = False
    is_spare = is_loose[group]
    is_spare[left_out >> 1], is_spare[solution[is_task] >> 1] = True, False
    route = np.append(encoding.problem.first_depot, 2 * np.flatnonzero(is_spare))
    return is_loose, route.astype(np.uint32) if is_spare.any() else solution[:0]


def _is_last_target(goal: Goal, visits: Visits) -> Flags:
    """A piece is a target as a whole, so it must end where its route's finish is."""
    is_start = visits >= goal.encoding.problem.first_depot
    marked = np.flatnonzero(goal.is_target[visits] | is_start)
    is_last = np.zeros(len(visits), bool)
    is_last[marked] = np.append(is_start[marked[1:]], True)
    return is_last
