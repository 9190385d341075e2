"""Fold dead ends and chains of streets, whose order is all but given, into single tasks.

A dead end becomes a loop at the junction of its stem. A junction between just two streets
disappears, and their joint service takes in its loops. At last, each loop joins the lightest work
at its junction. Only tasks of one *kind*, which the rules treat alike, are folded together.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Flags, Floats, Ints


class Strand(NamedTuple):
    """Task visits that lead from one junction to another, or back to it."""

    start: int
    visits: list[int]
    kind: int
    size: float
    """As a share of the largest that a fold may be."""
    joints: list[float]
    """Between its visits: the size of the strand that each one first made."""
    turns: bool
    """It may be served the other way round."""

    def leaving(self, junction: int) -> "Strand":
        if self.start == junction or not self.turns:
            return self
        visits = [visit ^ 1 for visit in reversed(self.visits)]
        return Strand(junction, visits, self.kind, self.size, self.joints[::-1], True)


class Road(NamedTuple):
    """A street, or a chain of them, with a strand for each of its passes."""

    ends: tuple[int, int]
    strands: list[Strand]
    is_two_way: bool

    def beyond(self, junction: int) -> int:
        return self.ends[self.ends[0] == junction]


class Work(NamedTuple):
    """By task. One of a negative kind is left as it is."""

    arcs: Ints
    """[task, turned]"""
    kind: Ints
    size: Floats


class _Roads(dict[int, Road]):
    """By number. Each starts as its street, and only when it is asked for: in a grid, few are."""

    def __init__(self, ends: Ints, is_open: Flags, work: Work) -> None:
        streets = np.where(work.kind < 0, len(ends), work.arcs[:, 0] >> 1)
        tasks = np.argsort(streets, kind="stable")
        self._first = np.searchsorted(streets[tasks], np.arange(len(ends) + 1)).tolist()
        self._junctions = ends.ravel().tolist()
        self._is_two_way = (is_open[:, 0] & is_open[:, 1]).tolist()
        columns = tasks, *work.arcs[tasks].T, work.kind[tasks], work.size[tasks]
        self._tasks = [*zip(*map(np.ndarray.tolist, columns), strict=True)]

    def __missing__(self, street: int) -> Road:
        junctions, first = self._junctions, self._first
        strands = [
            Strand(junctions[arc], [2 * task], kind, size, [], arc != other)
            for task, arc, other, kind, size in self._tasks[first[street] : first[street + 1]]
        ]
        ends = junctions[2 * street], junctions[2 * street + 1]
        road = self[street] = Road(ends, strands, self._is_two_way[street])
        return road


class Folding:
    """`ends` has the junctions of each street, and `is_open` its directions. Anchors stay."""

    def __init__(self, ends: Ints, is_open: Flags, anchors: Iterable[int], work: Work) -> None:
        self._anchors, self._roads = set(anchors), _Roads(ends, is_open, work)
        self._at = defaultdict[int, set[int]](set)
        self._loops = defaultdict[int, list[Strand]](list)
        streets = np.flatnonzero(is_open.any(axis=1))
        for street, tail, head in zip(streets.tolist(), *ends[streets].T.tolist(), strict=True):
            if tail == head:
                self._loops[tail] += self._roads[street].strands
                del self._roads[street]
            else:
                self._at[tail].add(street)
                self._at[head].add(street)
        waiting = [junction for junction, roads in self._at.items() if len(roads) < 3]
        # Dead ends go first, or a long chain would leave no room for those along it.
        for fold in (self._fold_dead_end, self._fold_any):
            left = [*waiting]
            while left:
                if (junction := left.pop()) not in self._anchors:
                    left += fold(junction)
            waiting = [junction for junction, roads in self._at.items() if 0 < len(roads) < 3]
        for junction in [*self._loops]:
            self._attach_loops(junction)

    @property
    def folds(self) -> list[Strand]:
        """Those of more than one task."""
        groups = (*(road.strands for road in self._roads.values()), *self._loops.values())
        return [strand for strands in groups for strand in strands if strand.joints]

    def _add(self, number: int, road: Road) -> None:
        tail, head = road.ends
        if tail == head:
            self._loops[tail] += road.strands
            return
        self._roads[number] = road
        self._at[tail].add(number)
        self._at[head].add(number)

    def _remove(self, number: int) -> None:
        for junction in self._roads.pop(number).ends:
            self._at[junction].remove(number)

    def _fold_any(self, junction: int) -> Sequence[int]:
        """Give the junctions that may be folded in turn."""
        return self._fold_dead_end(junction) or self._fold_chain(junction)

    def _fold_dead_end(self, tip: int) -> Sequence[int]:
        if len(self._at[tip]) != 1:
            return ()
        (number,) = self._at[tip]
        if not (road := self._roads[number]).is_two_way:
            return ()
        stem, loops = road.beyond(tip), self._loops[tip]
        if road.strands:
            ways_in, ways_out = _in_and_out(road.strands, stem, tip)
            if (hosts := _taking_in(ways_in, loops, any_way=True)) is None:
                return ()
            loops = [_joined(a, b) if b else a for a, b in zip(hosts, ways_out, strict=True)]
            if max(loop.size for loop in loops) > 1:
                return ()
        self._remove(number)
        self._loops[stem] += loops
        del self._loops[tip]
        return (stem,)

    def _fold_chain(self, middle: int) -> Sequence[int]:
        if len(self._at[middle]) != 2:
            return ()
        numbers = sorted(self._at[middle])
        one, other = (self._roads[number] for number in numbers)
        start, end = one.beyond(middle), other.beyond(middle)
        firsts, seconds = _along(one, start), _along(other, middle)
        if not firsts or [key for key, _ in firsts] != [key for key, _ in seconds]:
            return ()
        pairs = [
            (first, second) if first.start == start else (second, first)
            for (_, first), (_, second) in zip(firsts, seconds, strict=True)
        ]
        if (hosts := _taking_in([first for first, _ in pairs], self._loops[middle])) is None:
            return ()
        strands = [_joined(host, second) for host, (_, second) in zip(hosts, pairs, strict=True)]
        if max(strand.size for strand in strands) > 1:
            return ()
        for number in numbers:
            self._remove(number)
        del self._loops[middle]
        self._add(numbers[0], Road((start, end), strands, one.is_two_way and other.is_two_way))
        return (start,) if start == end else ()

    def _attach_loops(self, junction: int) -> None:
        roads, alone = [self._roads[n] for n in sorted(self._at[junction])], list[Strand]()
        for loop in self._loops[junction]:
            places = [
                (strand.size, number, place)
                for number, road in enumerate(roads)
                for place, strand in enumerate(road.strands)
                if _may_take(strand, loop) and strand.size + loop.size <= 1
            ]
            if not places:
                alone.append(loop)
                continue
            _, number, place = min(places)
            host = (strands := roads[number].strands)[place]
            is_first = host.start == junction
            joined = _joined(loop, host) if is_first else _joined(host, loop)
            strands[place] = joined._replace(start=host.start)
        self._loops[junction] = alone


def _joined(first: Strand, second: Strand) -> Strand:
    visits, size = first.visits + second.visits, first.size + second.size
    joints = [*first.joints, size, *second.joints]
    return Strand(first.start, visits, first.kind, size, joints, first.turns and second.turns)


def _may_take(host: Strand, loop: Strand) -> bool:
    """A loop with one direction would take the other from its host."""
    return host.kind == loop.kind and (loop.turns or not host.turns)


def _taking_in(
    hosts: list[Strand], loops: list[Strand], *, any_way: bool = False
) -> list[Strand] | None:
    """The hosts, with each loop after the lightest that may take it. None if none may."""
    hosts = [*hosts]
    for loop in loops:
        takers = [
            (host.size, place)
            for place, host in enumerate(hosts)
            if (host.kind == loop.kind if any_way else _may_take(host, loop))
        ]
        if not takers:
            return None
        _, place = min(takers)
        hosts[place] = _joined(hosts[place], loop)
    return hosts


def _along(road: Road, start: int) -> list[tuple[tuple[int, bool, bool], Strand]]:
    """Its strands from that end where they may, each with what the next road's must match."""
    strands = (strand.leaving(start) for strand in road.strands)
    keyed = [((s.kind, s.turns, s.start == start), s) for s in strands]
    return sorted(keyed, key=lambda pair: pair[0])


def _in_and_out(
    strands: list[Strand], stem: int, tip: int
) -> tuple[list[Strand], list[Strand | None]]:
    """The passes of a dead end, in pairs of one kind where there are two."""
    ways_in, ways_out, left = list[Strand](), list[Strand | None](), [*strands]
    left.sort(key=lambda strand: (strand.turns, strand.start != stem))
    while left:
        ways_in.append(first := left.pop(0).leaving(stem))
        backs = (s for s in left if s.kind == first.kind and (s.turns or s.start == tip))
        if back := next(backs, None) if first.start == stem else None:
            left.remove(back)
        ways_out.append(back and back.leaving(tip))
    return ways_in, ways_out
