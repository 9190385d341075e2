"""The streets round a route, for the phone's map and for its way back."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from hgap.io.export.flat import FlatNetwork
from hgap.io.export.markup import printable
from hgap.model import Point, Route
from hgap.model.roads.profile import OPEN, Profile
from hgap.model.roads.turn import BANNED

_Cell = tuple[int, int]
_CELL_METRES = 200
_MOST_RINGS = 15
_MOST_NUMBERS = 30_000
"""Rings of cells are added round a route until its streets take so many, which is about 100 kB."""


class Surroundings:
    """Keep one for all the routes of a network."""

    def __init__(self, flat: FlatNetwork) -> None:
        self._instance = flat.instance
        self._lines = [steps_between(line) for line in flat.streets]
        self._streets_in: dict[_Cell, set[int]] = defaultdict(set)
        for index, line in enumerate(flat.streets):
            for cell in _cells(line):
                self._streets_in[cell].add(index)

    def beside(self, points: Iterable[Point]) -> list[list[int]]:
        """The lines of the streets in these points' cells, and in those next to them."""
        cells = _cells(points)
        return [self._lines[index] for index in sorted(self._in(cells | _around(cells)))]

    def for_finding_ways(self, route: Route, points: Iterable[Point]) -> dict[str, Any]:
        """The lines of many more streets, with their names and where this vehicle may drive."""
        instance, streets = self._instance, self._within_reach(points)
        profile = instance.profiles.get(instance.vehicle_of(route), OPEN)
        arcs = {2 * s + back: 2 * n + back for n, s in enumerate(streets) for back in (0, 1)}
        arcs = {
            arc: own
            for arc, own in arcs.items()
            if instance.streets[arc >> 1].allows(not arc & 1) and arc not in profile.barred
        }
        names = [printable(instance.streets[street].name) for street in streets]
        numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
        return {
            "streets": [self._lines[street] for street in streets],
            "names": list(numbers),
            "named": [numbers[name] for name in names],
            "open": "".join(f"{2 * s + back in arcs:d}" for s in streets for back in (0, 1)),
            "bans": [
                (own, arcs[onward])
                for arc, own in arcs.items()
                for onward in self._banned_after(arc, profile)
                if onward in arcs
            ],
        }

    def _within_reach(self, points: Iterable[Point]) -> list[int]:
        ring = _cells(points)
        cells, streets = set(ring), self._in(ring)
        size = sum(len(self._lines[street]) for street in streets)
        for rings in range(_MOST_RINGS):
            ring = _around(ring) - cells
            further = self._in(ring) - streets
            size += sum(len(self._lines[street]) for street in further)
            if rings and size > _MOST_NUMBERS:
                break
            cells |= ring
            streets |= further
        return sorted(streets)

    def _in(self, cells: Iterable[_Cell]) -> set[int]:
        return set().union(*(self._streets_in.get(cell, ()) for cell in cells))

    def _banned_after(self, arc: int, profile: Profile) -> list[int]:
        """Leave U-turns aside: a driver who has gone wrong finds somewhere to turn round."""
        turning = self._instance.turning
        if not (turning.has_bans or profile.turns):
            return []
        approach = turning.after(None, arc)
        return [
            onward
            for onward in turning.exits.get(approach.trail[-1], ())
            if not approach.is_reversed_by(onward)
            and (
                turning.cost(approach, onward) == BANNED
                or profile.bans(approach, turning.ends(onward)[1])
            )
        ]


def _cells(points: Iterable[Point]) -> set[_Cell]:
    return {(int(x // _CELL_METRES), int(y // _CELL_METRES)) for x, y in points}


def _around(cells: Iterable[_Cell]) -> set[_Cell]:
    return {(x + i, y + j) for x, y in cells for i in (-1, 0, 1) for j in (-1, 0, 1)}


def steps_between(points: Sequence[Point]) -> list[int]:
    """Whole metres east and south, from each point to the next, without the tiniest bends."""
    steps: list[int] = []
    east = south = 0
    for place, (x, y) in enumerate(points, 1):
        across, down = round(x) - east, round(y) - south
        if place in (1, len(points)) or abs(across) + abs(down) > 4:
            steps += across, down
            east, south = east + across, south + down
    return steps
