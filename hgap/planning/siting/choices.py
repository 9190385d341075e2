"""The choices of places, in the order of what an estimate says that they cost."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Floats

_LOOK_AHEAD = 20
"""So many choices have their neighbours costed before the first is given."""


class Choice(NamedTuple):
    """Columns of an estimate, in rising order."""

    closed: tuple[int, ...]
    opened: tuple[int, ...]


@dataclass(frozen=True)
class Options:
    """Today's places come first among the columns, and then the candidates."""

    today: int
    closable: tuple[int, ...]
    costs: Floats
    """Of keeping each place open, where that counts."""
    count: int
    """How many candidates to open."""

    @property
    def combinations(self) -> int:
        closings = 2 ** len(self.closable) - (len(self.closable) == self.today and not self.count)
        return int(math.comb(len(self.costs) - self.today, self.count) * closings)

    def open_in(self, choice: Choice) -> list[int]:
        return [*(n for n in range(self.today) if n not in choice.closed), *choice.opened]


def ranked(options: Options, estimate: Floats) -> Iterator[Choice]:
    """Every choice once, nearly in order: from a greedy one, by swaps, the cheapest first."""
    first = Choice((), ())
    for _ in range(options.count):
        first = min(_with_one_more(options, estimate, first))[1]
    seen, frontier = {first}, [(_cost(options, estimate, first), first)]
    ready: list[tuple[float, Choice]] = []
    while frontier or ready:
        if not frontier or (len(ready) >= _LOOK_AHEAD and ready[0] <= frontier[0]):
            yield heapq.heappop(ready)[1]
            continue
        heapq.heappush(ready, nearest := heapq.heappop(frontier))
        for cost, choice in _neighbours(options, estimate, nearest[1]):
            if choice not in seen:
                seen.add(choice)
                heapq.heappush(frontier, (cost, choice))


def _neighbours(
    options: Options, estimate: Floats, choice: Choice
) -> Iterator[tuple[float, Choice]]:
    for dropped in choice.opened:
        fewer = choice._replace(opened=tuple(n for n in choice.opened if n != dropped))
        yield from _with_one_more(options, estimate, fewer)
    for place in options.closable:
        other = choice._replace(closed=tuple(sorted({place}.symmetric_difference(choice.closed))))
        if options.open_in(other):
            yield _cost(options, estimate, other), other


def _with_one_more(
    options: Options, estimate: Floats, choice: Choice
) -> Iterator[tuple[float, Choice]]:
    places = options.open_in(choice)
    least = estimate[:, places].min(axis=1, initial=np.inf, keepdims=True)
    costs = np.minimum(least, estimate).sum(axis=0) + options.costs + options.costs[places].sum()
    for place, cost in enumerate(costs[options.today :].tolist(), options.today):
        if place not in choice.opened:
            yield cost, choice._replace(opened=tuple(sorted((*choice.opened, place))))


def _cost(options: Options, estimate: Floats, choice: Choice) -> float:
    places = options.open_in(choice)
    return float(estimate[:, places].min(axis=1).sum() + options.costs[places].sum())
