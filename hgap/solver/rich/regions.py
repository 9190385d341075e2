"""Cut a rich problem out of a plan. A piece's windows become one, under each profile."""

import numpy as np

from hgap.jit import kernel
from hgap.jit.arrays import Flags, Ints
from hgap.solver.encoding.calendars import part_of
from hgap.solver.kernels.neighbours import NEIGHBOURS, neighbours_of
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.soft_constraints import SoftConstraints, new_soft_constraints
from hgap.solver.rich.annealer import RichSpace
from hgap.solver.rich.encoding import RichEncoding
from hgap.solver.rich.problem import (
    CLOSES,
    DAY,
    DURATION,
    NO_GROUP,
    NOT_THAT_DAY,
    OPENS,
    WARP,
    RichProblem,
)
from hgap.solver.search.goals import Goal
from hgap.solver.search.regions import Region


class RichRegion:
    """The arguments are those of a `Region`, and the most routes on each day."""

    def __init__(
        self, goal: Goal, solution: Visits, chosen: Flags, free: Flags, vehicles: Ints, fleet: Ints
    ) -> None:
        self._goal, encoding = goal, goal.encoding
        is_loose, spares = _loose_groups(encoding, solution, chosen & free)
        # The tasks that their patterns lack come along as a route, which is left out again.
        spares = np.append([encoding.problem.first_depot] * bool(len(spares)), 2 * spares)
        solution = np.append(solution, spares).astype(np.uint32)
        chosen, free = (np.append(own, np.ones(len(spares), bool)) for own in (chosen, free))
        visits = solution[chosen]
        is_sound = encoding.onward(visits)[:-1] < encoding.no_path
        may_join = is_sound & ~_is_last_watched(goal, visits)[:-1]
        self._regions = [
            Region(profile.deadheads, solution, chosen, free, vehicles, may_join)
            for profile in encoding.profiles
        ]
        region, hubs = self._regions[0], slice(encoding.problem.first_site, None)
        self.solution = region.solution[: len(region.solution) - len(spares)]
        tables, entry = self._tables()
        plain = region.problem._replace(
            matrix=tables.min(axis=0) if len(tables) > 1 else tables[0],
            entry=entry,
            shift=goal.most_cost,
            no_path=encoding.no_path,
            balance=goal.balance,
            soft=None,
        )
        neighbours = neighbours_of(plain, NEIGHBOURS * min(2, len(fleet)))
        toward = neighbours.toward[None] if len(tables) == 1 else tables.transpose(0, 2, 1).copy()
        service, timing = zip(*map(self._pieces, range(len(tables))), strict=True)
        watched = np.append(0, np.cumsum(goal.is_watched[visits]))
        is_watched = np.repeat(watched[region.last + 1] > watched[region.first], 2)
        rich = RichProblem(
            plain,
            tables,
            toward,
            np.concatenate([service, encoding.service[:, hubs]], axis=1),
            np.concatenate([timing, goal.timing[:, hubs]], axis=1),
            np.append(is_watched, goal.is_watched[hubs]),
            encoding.kinds,
            fleet,
            self._day_prices(is_loose),
            goal.is_timed,
            goal.may_wait,
        )
        pieces = np.zeros(encoding.problem.tasks, np.int64)
        pieces[visits[region.first] >> 1] = np.arange(plain.tasks)
        calendar = part_of(encoding.calendar, is_loose[:-1], pieces, plain.tasks)
        soft = region.problem.soft or _no_steering()
        self.space = RichSpace(
            plain,
            neighbours,
            floor=goal.floor,
            rich=rich,
            soft=soft,
            calendar=calendar,
            presses=goal.presses,
        )

    def expand(self, solution: Visits) -> Visits:
        """One of this region's solutions in the visits of the whole. Each profile adopts it."""
        return [region.expand(solution) for region in self._regions][0]  # noqa: RUF015

    def _tables(self) -> tuple[np.ndarray, Visits]:
        """With a further location for a route that ends anywhere, which all others are next to."""
        encoding, problems = self._goal.encoding, [region.problem for region in self._regions]
        entry, locations = problems[0].entry.copy(), len(problems[0].matrix)
        size = locations + encoding.ends_anywhere.any()
        tables = np.zeros((len(problems), size, size), encoding.table_type)
        for table, own in zip(tables[:, :locations, :locations], problems, strict=True):
            table[:] = own.matrix
            if own.no_path < encoding.no_path:
                table[table >= own.no_path] = encoding.no_path
        entry[problems[0].first_depot :][encoding.ends_anywhere] = locations
        return tables, entry

    def _day_prices(self, is_loose: Flags) -> Ints:
        """A visit keeps its day unless its whole group is loose. A piece suits all its tasks."""
        encoding, region = self._goal.encoding, self._regions[0]
        if not encoding.week:
            return np.zeros((len(region.first), 1), np.int64)
        is_task = region.visits < encoding.problem.first_site
        tasks = np.where(is_task, region.visits >> 1, 0)
        group, prices = encoding.calendar.group[tasks], encoding.day_price[tasks] * is_task[:, None]
        days = encoding.kinds[encoding.kind_at(region.visits), DAY]
        is_held = is_task & (group != NO_GROUP) & ~is_loose[group]
        prices[is_held[:, None] & (days[:, None] != np.arange(prices.shape[1]))] = NOT_THAT_DAY
        is_barred = np.minimum.reduceat(prices, region.first) == NOT_THAT_DAY
        return np.where(is_barred, NOT_THAT_DAY, np.add.reduceat(prices, region.first))

    def _pieces(self, profile: int) -> tuple[Ints, Ints]:
        encoding, region = self._goal.encoding, self._regions[0]
        visits = region.visits
        turned = np.where(visits < encoding.problem.first_site, visits ^ 1, visits)
        ways = [
            encoding.ways(profile, visits[:-1], visits[1:]),
            encoding.ways(profile, turned[1:], turned[:-1]),
        ]
        arrays = encoding.service[profile], self._goal.timing[profile]
        return _joined(visits, np.array(ways), region.first, region.last, *arrays, encoding.no_path)


def _loose_groups(encoding: RichEncoding, solution: Visits, free: Flags) -> tuple[Flags, Ints]:
    """By group, and last for none: whether all its visits are free. Then their spare tasks."""
    group, is_task = encoding.calendar.group, solution < encoding.problem.first_site
    is_loose = np.zeros(len(encoding.calendar.first_pattern), bool)
    is_loose[group[solution[is_task & free] >> 1]] = True
    is_loose[group[solution[is_task & ~free] >> 1]] = is_loose[NO_GROUP] = False
    is_spare = is_loose[group]
    is_spare[solution[is_task] >> 1] = False
    return is_loose, np.flatnonzero(is_spare)


def _is_last_watched(goal: Goal, visits: Visits) -> Flags:
    """A piece is watched as a whole, so it must end where its route's finish is."""
    is_start = visits >= goal.encoding.problem.first_depot
    marked = np.flatnonzero(goal.is_watched[visits] | is_start)
    is_last = np.zeros(len(visits), bool)
    is_last[marked] = np.append(is_start[marked[1:]], True)
    return is_last


def _no_steering() -> SoftConstraints:
    none = np.zeros(0, np.int64)
    return new_soft_constraints(none, (none, none), 0, (none, none, none), none)


@kernel
def _joined(
    visits: Visits, ways: Ints, first: Ints, last: Ints, service: Ints, timing: Ints, no_path: int
) -> tuple[Ints, Ints]:
    """The service and the timing of each piece, as it is and turned (Vidal et al., 2013)."""
    costs, timings = np.empty(2 * len(first), np.int64), np.empty((2 * len(first), 4), np.int64)
    for own in range(len(costs)):
        start, end, turn = first[own >> 1], last[own >> 1], own & 1
        visit = visits[end if turn else start] ^ turn
        cost, opens, closes = service[visit], timing[visit, OPENS], timing[visit, CLOSES]
        taken, warp = timing[visit, DURATION], timing[visit, WARP]
        for depth in range(1, end - start + 1):
            position = end - depth if turn else start + depth
            visit, way = visits[position] ^ turn, ways[turn, position - 1 + turn]
            cost, taken = cost + way + service[visit], taken + way
            wait = max(0, timing[visit, OPENS] - taken - closes)
            late = max(0, opens + taken - timing[visit, CLOSES])
            opens = max(timing[visit, OPENS] - taken, opens) - wait
            closes = min(timing[visit, CLOSES] - taken, closes) + late
            taken += timing[visit, DURATION] + wait - late
            warp += timing[visit, WARP] + late + no_path * (way >= no_path)
        costs[own], timings[own, OPENS], timings[own, CLOSES] = cost, opens, closes
        timings[own, DURATION], timings[own, WARP] = taken, warp
    return costs, timings
