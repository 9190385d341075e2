"""New solutions under `Rules`, from routes that keep their vehicles: exchanged, or cut in two."""

import numpy as np

from hgap.solver.encoding.calendars import with_their_groups
from hgap.solver.kernels.problem import Problem, Visits, route_numbers
from hgap.solver.kernels.rules import DAY, Rules
from hgap.solver.search.annealer import SearchSpace
from hgap.solver.search.drafts import (
    Draft,
    drafts_of,
    is_pinned,
    solution_from,
    with_guests,
    within_fleet,
)


def exchange_routes(
    space: SearchSpace, rules: Rules, first: Visits, second: Visits, rng: np.random.Generator
) -> Visits:
    """The first's routes round some task, and the second's elsewhere (Nagata and Kobayashi)."""
    problem, first_site = space.problem, space.problem.first_site
    is_task, route = first < first_site, route_numbers(problem, first)
    away = problem.matrix[problem.exit[rng.integers(first_site)], problem.entry[first]]
    mean = np.bincount(route, away * is_task) / np.bincount(route, is_task)
    nearest = np.argsort(mean, kind="stable")[: rng.integers(len(mean) // 2 + 1) + 1]
    is_taken = np.zeros(problem.tasks, bool)
    is_taken[first[is_task & np.isin(route, nearest)] >> 1] = True
    # A street's visits all come from one parent.
    is_taken = with_their_groups(space.calendar.group, is_taken)
    taken, drafts = set(np.flatnonzero(is_taken).tolist()), []
    for parent, gives in ((first, True), (second, False)):
        drafts += [
            Draft(vehicle, [v for v in visits if v >= first_site or (v >> 1 in taken) == gives])
            for vehicle, visits in drafts_of(problem, parent)
        ]
    drafts.sort(key=lambda draft: -len(draft.visits))
    return _fitted(space, rules, drafts, first)


def cut_routes(
    space: SearchSpace, rules: Rules, solution: Visits, share: float, rng: np.random.Generator
) -> Visits:
    """Cut about a share of the routes in two, as far as there are vehicles.

    The halves take smaller vehicles. An anneal joins routes far more readily than it parts one.
    """
    drafts, halves = [], []
    for draft in drafts_of(space.problem, solution):
        is_cut = rng.random() < share and not is_pinned(space.soft, draft)
        middle = len(draft.visits) // (2 if is_cut else 1)
        drafts.append(Draft(draft.vehicle, draft.visits[:middle]))
        halves.append(Draft(draft.vehicle, draft.visits[middle:]))
    return _fitted(space, rules, drafts + halves, solution)


def _fitted(space: SearchSpace, rules: Rules, drafts: list[Draft], otherwise: Visits) -> Visits:
    """The tasks of the routes that get no vehicle join the others."""
    problem = space.problem
    kept, dropped = within_fleet(problem, rules, space.soft, drafts)
    if any(is_pinned(space.soft, draft) for draft in dropped):
        # Its tasks would join a route that has another pin.
        return otherwise.copy()
    return solution_from(problem, rules, with_guests(kept, _guests(problem, rules, kept, dropped)))


def _guests(
    problem: Problem, rules: Rules, kept: list[Draft], dropped: list[Draft]
) -> list[tuple[int, int]]:
    """Each task of the dropped routes, with the nearest of its day that has a route."""
    days, guests = rules.traits[:, DAY].tolist(), list[tuple[int, int]]()
    for vehicle, visits in dropped:
        hosts = np.concatenate([d.visits for d in kept if days[d.vehicle] == days[vehicle]])
        hosts = hosts[hosts < problem.first_site]
        tasks = [visit for visit in visits if visit < problem.first_site]
        nearest = problem.matrix[problem.exit[hosts, None], problem.entry[tasks]].argmin(axis=0)
        guests += zip(tasks, (hosts[nearest] >> 1).tolist(), strict=True)
    return guests
