"""The folds of an encoding, as far as its rules let its streets be folded."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hgap.jit.arrays import UNLIMITED, Flags, Floats, Ints
from hgap.model.graph.turn_graph import TurnGraph, turn_graph
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.folding import Folding, Strand, Work
from hgap.solver.encoding.week import ABSENT
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rules import BUSY, CAPACITY, CLOSES, CYCLE, OPENS, WARP
from hgap.solver.kernels.soft_constraints import Lists

LARGEST_SHARE = 0.15
"""Of a load, of a limit on time, or of a vehicle's part of the work: the most that a fold takes."""
_NOTHING = 2**32 - 1


class Folds(NamedTuple):
    """Every task is in one. A solution keeps a fold while its visits follow one another."""

    visits: Lists
    """Of each fold, in order."""
    follower: Visits
    """By visit: the next in its fold, whichever way round that is served."""
    size: Floats
    """By visit: the size of the smallest fold that joins it to that one."""

    def followers(self, solution: Visits, largest: float) -> Flags:
        """Whether each position's visit follows the one before it in its fold."""
        follows = self.follower.take(solution[:-1]) == solution[1:]
        return np.append(False, follows & (self.size.take(solution[:-1]) < largest))

    def unfolded(self, tour: Visits) -> Visits:
        """The task visits of a tour of folds, numbered as tasks are."""
        owners, places = self.visits.of(tour.astype(np.int64) >> 1)
        first, turn = self.visits.first, (tour & 1)[owners]
        fold = tour[owners] >> 1
        places = np.where(turn, first[fold].astype(np.int64) + first[fold + 1] - 1 - places, places)
        return (self.visits.items[places] ^ turn).astype(np.uint32)

    @property
    def ends(self) -> tuple[Visits, Visits]:
        """The first and the last task visit of each fold, as it is and turned."""
        first, last = self.visits.items[[self.visits.first[:-1], self.visits.first[1:] - 1]]
        entries, exits = np.column_stack([first, last ^ 1]), np.column_stack([last, first ^ 1])
        return entries.ravel(), exits.ravel()


_known = WeakKeyDictionary[Encoding, Folds]()


def folds_of(encoding: Encoding) -> Folds:
    """They are worked out once. A problem that is searched whole has none but single tasks."""
    if encoding not in _known:
        _known[encoding] = _folds_of(encoding)
    return _known[encoding]


def _folds_of(encoding: Encoding) -> Folds:
    problem, strands = encoding.problem, _strands(encoding) if encoding.is_large else []
    folded = np.array([visit for strand in strands for visit in strand.visits], np.uint32)
    single = np.setdiff1d(np.arange(problem.tasks), folded >> 1, assume_unique=True)
    lengths = [0, *(len(strand.visits) for strand in strands), *[1] * len(single)]
    first = np.cumsum(lengths, dtype=np.uint32)
    items = np.append(folded, 2 * single).astype(np.uint32)
    inner = np.setdiff1d(np.arange(1, len(items)), first, assume_unique=True)
    joints = [size for strand in strands for size in strand.joints]
    follower = np.full(len(problem.entry), _NOTHING, np.uint32)
    follower[items[inner - 1]], follower[items[inner] ^ 1] = items[inner], items[inner - 1] ^ 1
    size = np.zeros(len(problem.entry))
    size[items[inner - 1]] = size[items[inner] ^ 1] = np.array(joints) * LARGEST_SHARE
    return Folds(Lists(first, items), follower, size)


def _strands(encoding: Encoding) -> list[Strand]:
    turns, arcs = turn_graph(encoding.instance), slice(2 * len(encoding.instance.streets))
    work = Work(encoding.tasks.arcs.reshape(-1, 2), _kinds(encoding), _sizes(encoding))
    ends, is_open = turns.tail[arcs].reshape(-1, 2), turns.is_open[arcs].reshape(-1, 2)
    return Folding(ends, is_open, _anchors(encoding, turns), work).folds


def _kinds(encoding: Encoding) -> Ints:
    """Tasks are of one kind if they have the same hours, days, pin, and vehicles that may serve."""
    tasks, rules, count = encoding.tasks, encoding.rules, encoding.problem.tasks
    timing = rules.timing[:, : 2 * count]
    windows: dict[object, int] = {}
    columns = [
        [windows.setdefault(task.window, len(windows)) for task in tasks.each],
        timing[0, ::2, CYCLE],
        *np.sign(timing[..., WARP].reshape(-1, count, 2).min(axis=2)),
        encoding.first_days,
        *rules.day_penalty.T,
        encoding.priority[: 2 * count : 2] * (encoding.instance.fleet.objective == "priority"),
        encoding.values.ranks,
        *([encoding.soft.pin] if encoding.soft else []),
    ]
    kinds = np.zeros(count, np.int64)
    for column in map(np.asarray, columns):
        if column.min() < column.max():
            numbers = np.unique(column, return_inverse=True)[1]
            kinds = np.unique(kinds * count + numbers, return_inverse=True)[1]
    return np.where(tasks.is_street[::2] & (encoding.first_days != ABSENT), kinds, -1)


def _sizes(encoding: Encoding) -> Floats:
    problem, rules = encoding.problem, encoding.rules
    tasks, vehicles = slice(0, problem.first_site, 2), slice(problem.first_depot, None)
    timing, busy = rules.timing[0, tasks], rules.timing[:, tasks, BUSY].max(axis=0)
    is_barred = timing[:, WARP] >= encoding.no_path
    hours = np.where(is_barred, UNLIMITED, timing[:, CLOSES] - timing[:, OPENS])
    shift = (rules.timing[0, vehicles, CLOSES] - rules.timing[0, vehicles, OPENS]).min()
    routes = problem.available.sum() if encoding.instance.fleet.objective != "total" else 1
    shares = [
        problem.demand[tasks] / max(1, rules.traits[:, CAPACITY].min()),
        *(rules.loads[tasks] / np.maximum(1, rules.loads[vehicles].min(axis=0))).T,
        busy / np.maximum(1, np.minimum(np.minimum(hours, timing[:, CYCLE]), shift)),
        busy / max(1, busy.sum()) * (routes if routes < problem.tasks else 1),
    ]
    sizes: Floats = np.max(shares, axis=0) / LARGEST_SHARE
    return sizes


def _anchors(encoding: Encoding, turns: TurnGraph) -> list[int]:
    """The junctions of depots, sites and points, and those where some way on is banned."""
    instance, number = encoding.instance, encoding.instance.junctions
    named = [*instance.depots, *instance.sites, *instance.barriers]
    named += (vehicle.start for vehicle in encoding.types)
    named += (path[-2] for profile in instance.profiles.values() for path in profile.turns)
    at_points = encoding.tasks.arcs[~encoding.tasks.is_street]
    is_arc = turns.arc == np.arange(len(turns.arc))
    exits = np.bincount(turns.tail[turns.is_open & is_arc], minlength=len(number))
    is_onward = turns.arc[turns.turn_from] ^ 1 != turns.arc[turns.turn_to]
    allowed = np.bincount(turns.turn_from[is_onward], minlength=len(turns.arc))
    possible = exits[turns.head] - turns.is_open[turns.arc ^ 1]
    has_bans = turns.is_open & (turns.after != turns.head) & (allowed < possible)
    junctions = turns.tail[at_points], turns.head[at_points], turns.head[has_bans]
    return [number[name] for name in named if name in number] + np.concatenate(junctions).tolist()
