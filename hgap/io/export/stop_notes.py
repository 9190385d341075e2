"""The notes of the stops that a direction passes, each told once, with whose it is."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from hgap.model import Instance, Step
from hgap.model.roads.stop import Stop
from hgap.model.stops import stops_of
from hgap.text.phrases import either

_MOST_NAMED = 3
"""More stops in a row are told by the first and the last."""
_MOST_RUNS = 6


class StopNote(NamedTuple):
    whose: str
    note: str

    @property
    def text(self) -> str:
        return f"{self.whose}: {self.note}"


def notes_on(instance: Instance, steps: Iterable[Step]) -> tuple[StopNote, ...]:
    """In the order in which each is first met. A point's own note is told with its visit."""
    stops = [stop for step in steps if step.action == "serve" for stop in stops_of(instance, step)]
    places: dict[str, list[int]] = {}
    for place, stop in enumerate(stops):
        if stop.note:
            places.setdefault(stop.note, []).append(place)
    return tuple(
        StopNote(whose, note) for note, some in places.items() for whose in _whose(stops, some)
    )


def _whose(stops: Sequence[Stop], places: list[int]) -> Iterator[str]:
    """A driver must be able to tell each of them, so none is left as "and 4 more"."""
    if len(places) == len(stops) > _MOST_NAMED:
        yield "every stop"
        return
    names = []
    for _, pairs in groupby(enumerate(places), lambda pair: pair[1] - pair[0]):
        run = [stops[place].title for _, place in pairs]
        names += [f"{run[0]} to {run[-1]} ({len(run):,} stops)"] if run[_MOST_NAMED:] else run
    # A stop that is shared along several blocks is met on each.
    names = list(dict.fromkeys(names))
    for first in range(0, len(names), _MOST_RUNS):
        yield either(names[first : first + _MOST_RUNS], "and")
