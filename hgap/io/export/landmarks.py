"""Stretches of a street as a resident knows them: by cross streets, and never by junction ids."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean

from hgap.io.export.turn_by_turn import compass_point, is_mapped
from hgap.model import Instance, Point
from hgap.model.formatting import formats_of
from hgap.model.roads.geometry import street_points, unit_size
from hgap.model.roads.street import ends_of
from hgap.model.skipping import length_of


def name_key(name: str) -> str:
    """What the spellings of one name have in common."""
    return " ".join(name.casefold().split())


class Landmarks:
    """A *run* is the indexes of some connected pieces of one street."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._streets = instance, instance.streets
        self._formats = formats_of(instance)
        self._has_north = instance.geographic and is_mapped(instance)
        self._at: dict[str, list[int]] = defaultdict(list)
        for index, street in enumerate(instance.streets):
            self._at[street.tail].append(index)
            self._at[street.head].append(index)

    def runs(self, indexes: Sequence[int]) -> Iterator[list[int]]:
        """Cut where the street forks, so that each run is a line with two ends, or a ring."""
        left = dict.fromkeys(indexes)
        meeting = Counter(self._ends(indexes))
        while left:
            run = [next(iter(left))]
            del left[run[0]]
            for index in run:
                for end in self._ends([index]):
                    onward = [i for i in self._at[end] if i in left] if meeting[end] == 2 else []
                    run += onward
                    for taken in onward:
                        del left[taken]
            yield run

    def stretch(self, run: Sequence[int]) -> str:
        """Give "Ash Road to Oak Close", or "Ash Road to 120 m north of Oak Close"."""
        key, meeting = name_key(self._streets[run[0]].name), Counter(self._ends(run))
        ends = [junction for junction, pieces in meeting.items() if pieces == 1]
        if not ends:
            junction = max(meeting, key=lambda one: (bool(self._crossing(one, key)), self._at[one]))
            return f"the loop at {self._place(junction, key)}"
        if not (nearest := self._landmark(ends[0], key)):
            return self._size(run)
        if len(tips := [end for end in ends if len(self._at[end]) == 1]) == 2:
            return f"{self._size(run)} that meets {self._crossing(nearest[1], key)}"
        inner = sorted(
            (not self._crossing(end, key), self._place(end, key)) for end in ends if end not in tips
        )
        places = [place for _, place in inner]
        return " to ".join([*places, *("the end" for _ in tips)])

    def apart_from(self, run: Sequence[int], others: Sequence[int]) -> str:
        """What tells a run from others between the same cross streets."""
        if not self._has_north:
            return self._size(run)
        side = self._bearing(self._middle(others), self._middle(run))
        return f"{self._size(run)} to the {side}"

    def _size(self, run: Sequence[int]) -> str:
        return f"the part of {self._formats.stretch(length_of(self._instance, run))}"

    def _place(self, junction: str, key: str) -> str:
        """Its cross street, or else how far it is from the nearest by road."""
        if crossing := self._crossing(junction, key):
            return crossing
        if not (found := self._landmark(junction, key)):
            return "a junction with no name"
        far, landmark = found
        side = "from"
        if self._has_north:
            places = self._instance.coordinates
            side = f"{self._bearing(places[landmark], places[junction])} of"
        return f"{self._formats.stretch(far)} {side} {self._crossing(landmark, key)}"

    def _landmark(self, start: str, key: str) -> tuple[float, str] | None:
        """The nearest junction with a cross street, and how far it is."""
        waiting, seen = [(0.0, start)], set()
        while waiting:
            far, junction = heapq.heappop(waiting)
            if self._crossing(junction, key):
                return far, junction
            if junction not in seen:
                seen.add(junction)
                for index in self._at[junction]:
                    for end in self._ends([index]):
                        heapq.heappush(waiting, (far + self._streets[index].cost, end))
        return None

    def _crossing(self, junction: str, key: str) -> str:
        names = (self._streets[index].name.strip() for index in self._at[junction])
        return min((name for name in names if name_key(name) not in ("", key)), default="")

    def _ends(self, indexes: Iterable[int]) -> list[str]:
        return ends_of(self._streets[index] for index in indexes)

    def _middle(self, indexes: Sequence[int]) -> Point:
        points = [p for index in indexes for p in street_points(self._instance, index, True)]
        return fmean(x for x, _ in points), fmean(y for _, y in points)

    def _bearing(self, start: Point, end: Point) -> str:
        east, north = unit_size(start[1], True)
        angle = math.atan2((end[1] - start[1]) * north, (end[0] - start[0]) * east)
        return compass_point(math.degrees(angle))
