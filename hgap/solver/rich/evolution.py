"""The population of a rich problem. Parents exchange whole routes, which keep their vehicles."""

import numpy as np

from hgap.solver.kernels.problem import Visits, route_numbers
from hgap.solver.rich.annealer import RichSpace
from hgap.solver.rich.problem import DAY, NO_GROUP
from hgap.solver.search.annealer import Cooling
from hgap.solver.search.drafts import (
    Draft,
    drafts_of,
    is_pinned,
    solution_from,
    with_guests,
    within_fleet,
)
from hgap.solver.search.evolution import AMPLE_MOVES, Evolution


class RichEvolution(Evolution):
    """No partition could keep the rules, so only the children that are improved are bred."""

    def _breed(self, rate: float, end: float) -> list[Visits]:
        assert isinstance(self._space, RichSpace)
        self._report()
        count = self._pool.size if rate and self._meter.spent < end else 0
        return [exchange(self._space, *self._parents(), self._pool.rng) for _ in range(count)]


class WeekEvolution(RichEvolution):
    """Patterns set within a narrow range of temperatures, and slowly, so a few long anneals win."""

    founder_cooling, ample_moves = Cooling(0.5, 0.1), 4 * AMPLE_MOVES


def exchange(space: RichSpace, first: Visits, second: Visits, rng: np.random.Generator) -> Visits:
    """The first's routes round some task, and the second's elsewhere (Nagata and Kobayashi)."""
    plain, rich = space.problem, space.rich
    is_task, route = first < plain.first_site, route_numbers(plain, first)
    away = plain.matrix[plain.exit[rng.integers(plain.first_site)], plain.entry[first]]
    mean = np.bincount(route, away * is_task) / np.bincount(route, is_task)
    nearest = np.argsort(mean, kind="stable")[: rng.integers(len(mean) // 2 + 1) + 1]
    is_taken = np.zeros(plain.tasks, bool)
    is_taken[first[is_task & np.isin(route, nearest)] >> 1] = True
    # A street's visits all come from one parent.
    group = space.calendar.group
    is_taken |= np.isin(group, group[is_taken & (group != NO_GROUP)])
    taken, drafts = set(np.flatnonzero(is_taken).tolist()), []
    for parent, gives in ((first, True), (second, False)):
        drafts += [
            Draft(kind, [s for s in visits if s >= plain.first_site or (s >> 1 in taken) == gives])
            for kind, visits in drafts_of(plain, parent)
        ]
    drafts.sort(key=lambda draft: -len(draft.visits))
    kept, dropped = within_fleet(plain, rich.kinds, rich.fleet, space.soft, drafts)
    if any(is_pinned(space.soft, draft) for draft in dropped):
        # Its tasks would join a route that has another pin.
        return first.copy()
    return solution_from(plain, rich.kinds, with_guests(kept, _guests(space, kept, dropped)))


def _guests(space: RichSpace, kept: list[Draft], dropped: list[Draft]) -> list[tuple[int, int]]:
    """Each task of the dropped routes, with the nearest of its day that has a route."""
    plain, days = space.problem, space.rich.kinds[:, DAY].tolist()
    guests: list[tuple[int, int]] = []
    for kind, visits in dropped:
        hosts = np.concatenate([own.visits for own in kept if days[own.kind] == days[kind]])
        hosts, tasks = hosts[hosts < plain.first_site], [s for s in visits if s < plain.first_site]
        nearest = plain.matrix[plain.exit[hosts, None], plain.entry[tasks]].argmin(axis=0)
        guests += zip(tasks, (hosts[nearest] >> 1).tolist(), strict=True)
    return guests
