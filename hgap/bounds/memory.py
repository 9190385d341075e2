"""What an ng-route remembers (Baldacci, Mingozzi and Roberti).

It may serve a task again, but only after it has passed a junction that does not remember the task.
Every true route is an ng-route, whatever the junctions remember.
"""

import numpy as np

from hgap.bounds.labelling import Arcs
from hgap.bounds.route_model import Route, RouteModel

BITS = 63
MOST_REMEMBERED = 8
"""By one junction, which starts with the tasks that touch it. Each can double its labels."""


class Memory:
    """A label's memory is one word, so tasks that lie far apart share a bit.

    A junction remembers at most one task for each bit, and a walk keeps a bit only between two
    junctions at which it stands for the same task.
    """

    def __init__(self, model: RouteModel) -> None:
        self._model, self._most = model, MOST_REMEMBERED
        relaxation, links = model.relaxation, model.relaxation.links
        tail = np.r_[model.tail, relaxation.tail[links]]
        head = np.r_[model.head, relaxation.head[links]]
        one_way = np.r_[model.one_way, relaxation.one_way[links]]
        back = np.flatnonzero(~one_way & (tail != head))
        self._item = np.r_[: len(tail), back]
        ends = np.r_[tail, head[back]], np.r_[head, tail[back]]
        # Where all can be driven both ways, a walk home is a walk from home, reversed.
        self._ends = [ends, ends[::-1]] if one_way.any() else [ends]
        apart = model.distances(relaxation.cost[links], np.arange(relaxation.size))
        to_task = apart[:, model.tail] + apart[:, model.head]
        self._bit = _share_bits(to_task[model.tail] + to_task[model.head])
        self.arcs: list[Arcs] = []
        """The network forwards, and backwards if that differs."""
        self._start()

    def forbid_cycles(self, routes: list[Route]) -> np.ndarray:
        """Remember the tasks that these routes repeat, where there is room. Returns those tasks."""
        cycles = []
        for items, junctions in routes:
            last: dict[int, int] = {}
            for place in np.flatnonzero(items < len(self._bit)).tolist():
                if (task := int(items[place])) in last:
                    cycles.append((task, junctions[last[task] : place]))
                last[task] = place
        cycles.sort(key=lambda cycle: len(cycle[1]))
        if tasks := {task for task, way in cycles if self._remember(task, way)}:
            self._lay_out()
        return np.array(sorted(tasks), dtype=int)

    def shrink(self) -> bool:
        """Start again with less room. Returns False if there was none."""
        had_room, self._most = self._most > 0, self._most * 2 // 3
        self._start()
        return had_room

    def _start(self) -> None:
        self._remembered = np.full((self._model.relaxation.size, BITS), -1)
        for task, ends in enumerate(np.c_[self._model.tail, self._model.head]):
            self._remember(task, ends)
        self._lay_out()

    def _remember(self, task: int, junctions: np.ndarray) -> bool:
        """Have all these junctions remember a task, or none. Returns whether anything changed."""
        bit = self._bit[task]
        rows = self._remembered[junctions[self._remembered[junctions, bit] != task]] >= 0
        if not len(rows) or rows[:, bit].any() or rows.sum(axis=1).max() >= self._most:
            return False
        self._remembered[junctions, bit] = task
        return True

    def _lay_out(self) -> None:
        remembered, item, masks = self._remembered, self._item, 1 << np.arange(BITS)
        load = np.pad(self._model.load, (0, len(item)))[item]
        self.arcs = []
        for tail, head in self._ends:
            before, after = remembered[tail], remembered[head]
            barred_by, adds = ((at == item[:, None]) @ masks for at in (before, after))
            columns = head, item, load, barred_by, (before == after) @ masks, adds
            order = np.argsort(tail, kind="stable")
            first = np.searchsorted(tail[order], np.arange(len(remembered) + 1))
            self.arcs.append(Arcs(first, *(column[order] for column in columns)))


def _share_bits(apart: np.ndarray) -> np.ndarray:
    """Give each task the bit whose nearest holder is furthest away."""
    bits, nearest = [], np.full((BITS, len(apart)), np.inf)
    for task, row in enumerate(apart):
        bits.append(bit := nearest[:, task].argmax())
        nearest[bit] = np.minimum(nearest[bit], row)
    return np.array(bits)
