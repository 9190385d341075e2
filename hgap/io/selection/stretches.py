"""The part of a named street that lies between two cross streets."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from hgap.io.attributes.osm_tags import is_roundabout
from hgap.io.selection.projected import ProjectedNetwork

GAP = 100
"""Metres that a name may break off for. A roundabout or a street with no name counts half."""
_MEDIAN = 50
"""The widest crossing of a divided road, in metres."""
_BESIDE_ONE_WAY, _BESIDE_TWO_WAY = 80, 30
"""How far the other carriageway may lie. Unless it is one-way, it may be the far side of a bend."""
_DETOUR = 1.5
"""A second way between two cross streets counts unless it is this many times as long."""


class Arc(NamedTuple):
    """A way on from a junction: along a street, or over a gap in the name, which has none."""

    end: str
    metres: float
    street: int | None


Arcs = Mapping[str, Sequence[Arc]]


@dataclass
class Stretch:
    """Streets that a row of a list stands for."""

    streets: set[int]
    crossings: set[int] = field(default_factory=set)
    """The bits just past its ends, between the two sides of a divided cross street."""
    doubts: list[str] = field(default_factory=list)


class StreetGraph:
    """A network's streets by their junctions, whichever way they may be driven."""

    def __init__(self, projected: ProjectedNetwork) -> None:
        self.projected, self.streets = projected, projected.instance.streets
        self.arcs = self.arcs_of(range(len(self.streets)))

    def arcs_of(self, indexes: Iterable[int]) -> dict[str, list[Arc]]:
        arcs: dict[str, list[Arc]] = {}
        for index in indexes:
            street, metres = self.streets[index], self.projected.metres[index]
            arcs.setdefault(street.tail, []).append(Arc(street.head, metres, index))
            arcs.setdefault(street.head, []).append(Arc(street.tail, metres, index))
        return arcs

    def around(self, starts: Iterable[str], reach: float, shunned: Set[int]) -> dict[str, float]:
        """The junctions that are a short gap away, by other streets than the shunned ones."""

        def weight(_: str, arc: Arc) -> float:
            if arc.street is None or arc.street in shunned:
                return math.inf
            street = self.streets[arc.street]
            circles = is_roundabout(street.attributes)
            return arc.metres / 2 if circles or not street.name else arc.metres

        return {end: far for end, far, _ in _spread(self.arcs, starts, weight, reach)}


class NamedRoad:
    """All the streets of one name."""

    def __init__(self, graph: StreetGraph, indexes: Collection[int]) -> None:
        self._graph, self.indexes = graph, set(indexes)
        self._road_arcs = graph.arcs_of(sorted(indexes))

    @cached_property
    def parts(self) -> list[set[str]]:
        """The junctions of each separate street that has the name."""
        return _connected(self._arcs, self._arcs)

    def meets(self, cross: Collection[int]) -> set[str]:
        """Its junctions with these streets, or else those just across a roundabout from them."""
        others = [self._graph.streets[index] for index in cross if index not in self.indexes]
        ends = {end for street in others for end in (street.tail, street.head)}
        direct = ends & self._road_arcs.keys()
        return (
            direct
            or self._graph.around(ends, _MEDIAN, self.indexes).keys() & self._road_arcs.keys()
        )

    def passes(self, cross: Collection[int]) -> set[str]:
        """Its junctions nearest to where it passes over or under these streets."""
        projected, indexes = self._graph.projected, sorted(self.indexes)
        others = [index for index in cross if index not in self.indexes]
        if not projected.is_drawn or not others:
            return set()
        found = set()
        hits = shapely.STRtree(projected.lines[indexes]).query(projected.lines[others], "crosses")
        for other, place in hits.T:
            line, street = projected.lines[indexes[place]], self._graph.streets[indexes[place]]
            point = line.intersection(projected.lines[others[other]]).centroid
            found.add(street.tail if line.project(point, normalized=True) < 0.5 else street.head)
        return found

    def stops_short(self, cross: Collection[int]) -> set[str]:
        """Its ends that are only a short gap from these streets, as on a square."""
        ends = self._graph.arcs_of(index for index in cross if index not in self.indexes)
        near = self._graph.around(ends, GAP, self.indexes)
        return {junction for junction in near if len(self._arcs.get(junction, ())) == 1}

    def places(self, junctions: Set[str]) -> int:
        """How many crossings these junctions make, since one of a divided road has several."""
        left, count = set(junctions), 0
        while left:
            left -= self._graph.around([min(left)], 2 * _MEDIAN, set()).keys()
            count += 1
        return count

    def between(self, starts: Set[str], ends: Set[str]) -> Stretch:
        """The shortest stretch from a start to an end, with its other carriageway."""
        path = self._path(starts, ends)
        streets = {arc.street for _, arc in path if arc.street is not None}
        stretch = Stretch(set(streets), self._crossings(starts) | self._crossings(ends))
        if not streets:
            return stretch
        longest = _DETOUR * sum(arc.metres for _, arc in path)
        if self._graph.projected.is_drawn:
            stretch.streets |= self._beside(path) - stretch.crossings
        else:
            for way in ((starts, ends), (ends, starts)):
                stretch.streets |= _streets(self._path(*way, self._lawful, longest))
        taken = stretch.streets | stretch.crossings
        other = self._path(starts, ends, _avoiding({None, *taken}))
        if other and sum(arc.metres for _, arc in other) > longest:
            stretch.doubts.append("has two ways between its cross streets: the shorter was taken")
        elif other:
            stretch.streets |= _streets(other)
            if not all(self._graph.streets[index].one_way for index in _streets(other)):
                stretch.doubts.append("has two ways between its cross streets: both were taken")
        elif max(self.places(starts), self.places(ends)) > 1:
            stretch.doubts.append("meets a cross street twice: the shortest stretch was taken")
        if any(arc.street is None for _, arc in path):
            stretch.doubts.append("crosses a short gap in the name, which is not served")
        stretch.crossings -= stretch.streets
        return stretch

    def loop(self, junctions: Set[str]) -> Stretch:
        """A crescent: what leaves these junctions and comes back to one of them."""
        degree = {junction: len(arcs) for junction, arcs in self._arcs.items()}
        tips = [j for j, count in degree.items() if count == 1 and j not in junctions]
        cut = set()
        while tips:
            cut.add(tip := tips.pop())
            for arc in self._arcs[tip]:
                degree[arc.end] -= 1
                if degree[arc.end] == 1 and arc.end not in junctions:
                    tips.append(arc.end)
        reached = set().union(*(part for part in self.parts if part & junctions)) - cut
        return Stretch(
            _streets((j, a) for j in reached for a in self._road_arcs[j] if a.end in reached)
        )

    def to_end(self, junctions: Set[str], compass: str = "") -> Stretch:
        """From these junctions to where it ends: a dead end, or the end at a compass point."""
        sides = _connected(self._arcs, self._arcs.keys() - junctions)
        sides = [s for s in sides if any(arc.end in junctions for j in s for arc in self._arcs[j])]
        if compass and self._graph.projected.is_drawn:
            sides = [side for side in sides if self._lies(side, junctions, compass)]
        else:
            sides = [side for side in sides if self._is_blind(side)] or sides
        stretch = Stretch(
            _streets((j, arc) for side in sides for j in side for arc in self._road_arcs[j])
        )
        if len(sides) > 1:
            stretch.doubts.append("has an end on either side of its cross street: both were taken")
        return stretch if sides else self.loop(junctions)

    @cached_property
    def _arcs(self) -> Arcs:
        """Its own arcs, and one over each short gap between two pieces of it."""
        arcs = {junction: list(leaving) for junction, leaving in self._road_arcs.items()}
        pieces = _connected(arcs, arcs)
        piece_of = {junction: n for n, piece in enumerate(pieces) for junction in piece}
        for junction in self._road_arcs if len(pieces) > 1 else ():
            for end, far in self._graph.around([junction], GAP, self.indexes).items():
                if piece_of.get(end, piece_of[junction]) != piece_of[junction]:
                    arcs[junction].append(Arc(end, 2 * far, None))
        return arcs

    def _path(
        self,
        starts: Set[str],
        ends: Set[str],
        weight: Callable[[str, Arc], float] = lambda _, arc: arc.metres,
        reach: float = math.inf,
    ) -> list[tuple[str, Arc]]:
        came: dict[str, tuple[str, Arc] | None] = {}
        for junction, _, step in _spread(self._arcs, starts, weight, reach):
            came[junction] = step
            if junction in ends:
                path = []
                while step:
                    path.append(step)
                    step = came[step[0]]
                return path[::-1]
        return []

    def _lawful(self, start: str, arc: Arc) -> float:
        street = None if arc.street is None else self._graph.streets[arc.street]
        return math.inf if street and street.one_way and street.tail != start else arc.metres

    def _crossings(self, junctions: Set[str]) -> set[int]:
        steps = ((junction, arc) for junction in junctions for arc in self._road_arcs[junction])
        return _streets(s for s in steps if s[1].end in junctions and s[1].metres < _MEDIAN)

    def _beside(self, path: Sequence[tuple[str, Arc]]) -> set[int]:
        """Its streets that run alongside a path, for half of their own length or of the path's."""
        projected, streets = self._graph.projected, self._graph.streets
        points = []
        for start, arc in path:
            if arc.street is not None:
                line = shapely.get_coordinates(projected.lines[arc.street])
                points.append(line if streets[arc.street].tail == start else line[::-1])
        course = shapely.LineString(np.concatenate(points))
        near = self._order[self._tree.query(course, "dwithin", _BESIDE_ONE_WAY)]
        lines = projected.lines[near]
        first, last = (course.project(shapely.get_point(lines, end)) for end in (0, -1))
        middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
        one_way = np.array([streets[index].one_way for index in near], bool)
        width = np.where(one_way, _BESIDE_ONE_WAY, _BESIDE_TWO_WAY)
        shared = np.abs(last - first)
        beside = (shared > shapely.length(lines) / 2) & (course.distance(middles) <= width)
        halfway = course.interpolate(0.5, normalized=True)
        longer = one_way & (shared > course.length / 2) & (halfway.distance(lines) <= width)
        return set(near[beside | longer].tolist())

    @cached_property
    def _order(self) -> np.ndarray:
        return np.array(sorted(self.indexes))

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self._graph.projected.lines[self._order])

    def _is_blind(self, side: Set[str]) -> bool:
        """Whether it stops with no street to go on by, perhaps in a turning loop."""
        tips = [junction for junction in side if len(self._arcs[junction]) == 1]
        arcs = self._graph.arcs
        return not tips or any(sum(a.end != tip for a in arcs[tip]) == 1 for tip in tips)

    def _lies(self, side: Set[str], junctions: Set[str], compass: str) -> bool:
        projected = self._graph.projected
        there, here = (
            projected.flat(np.array([projected.instance.coordinates[j] for j in group])).mean(0)
            for group in (side, junctions)
        )
        towards = [("e" in compass) - ("w" in compass), ("n" in compass) - ("s" in compass)]
        return bool((there - here) @ towards > 0)


def _streets(steps: Iterable[tuple[str, Arc]]) -> set[int]:
    return {arc.street for _, arc in steps if arc.street is not None}


def _avoiding(streets: Set[int | None]) -> Callable[[str, Arc], float]:
    return lambda _, arc: math.inf if arc.street in streets else arc.metres


def _spread(
    arcs: Arcs, starts: Iterable[str], weight: Callable[[str, Arc], float], reach: float
) -> Iterator[tuple[str, float, tuple[str, Arc] | None]]:
    """Dijkstra's search: each junction in reach, nearest first, with the step that led to it."""
    best: dict[str, float] = defaultdict(lambda: math.inf, dict.fromkeys(starts, 0.0))
    steps: dict[str, tuple[str, Arc]] = {}
    queue = sorted((0.0, start) for start in best)
    while queue:
        far, junction = heapq.heappop(queue)
        if far > best[junction]:
            continue
        yield junction, far, steps.get(junction)
        for arc in arcs[junction]:
            further = far + weight(junction, arc)
            if further <= reach and further < best[arc.end]:
                best[arc.end], steps[arc.end] = further, (junction, arc)
                heapq.heappush(queue, (further, arc.end))


def _connected(arcs: Arcs, junctions: Collection[str]) -> list[set[str]]:
    """The groups that some junctions fall into, by the arcs among them."""
    groups: list[set[str]] = []
    seen: set[str] = set()
    for start in arcs:
        if start in junctions and start not in seen:
            among = _spread(arcs, [start], lambda _, a: 0 if a.end in junctions else math.inf, 0)
            groups.append({junction for junction, _, _ in among})
            seen |= groups[-1]
    return groups
