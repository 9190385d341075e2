"""How far along its route a vehicle has come, going by its passes alone."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

from hgap.model import Instance, Route
from hgap.tracking.driven import Pass

_LONGEST_SKIP = 8
"""In steps. A pass from further on is chance, unless the vehicle then keeps to the route."""
_KEEPS_TO = 3
_MOST_STEPS = 50
"""Of one route along one arc, which bounds the work for each pass."""


def followed(instance: Instance, route: Route, passes: Sequence[Pass]) -> dict[int, Pass]:
    """The pass that drove each step, by the step's index, for the steps that were driven in turn.

    It is the longest sequence of arcs that route and passes have in common (Hunt and Szymanski).
    """
    driving = [(n, s.street, s.forward) for n, s in enumerate(route.steps) if s.street is not None]
    places = defaultdict(list)
    for place, (_, street, forward) in enumerate(driving):
        places[_arc(instance, street, forward)].append(place)
    ends: list[int] = []
    chains: list[tuple] = []
    for number, one in enumerate(passes):
        for place in reversed(
            places.get(_arc(instance, one.street, one.forward), [])[:_MOST_STEPS]
        ):
            size = bisect_left(ends, place)
            if size == len(ends) or place < ends[size]:
                ends[size : size + 1] = [place]
                chains[size : size + 1] = [(place, number, chains[size - 1] if size else ())]
    pairs, chain = [], chains[-1] if chains else ()
    while chain:
        place, number, chain = chain
        pairs.append((place, number))
    pairs.reverse()
    return {driving[place][0]: passes[number] for place, number in pairs[: _beyond_chance(pairs)]}


def _arc(instance: Instance, index: int, forward: bool) -> int:
    """A solution file cannot say which way a loop is driven."""
    street = instance.streets[index]
    return 2 * index + (not forward and street.tail != street.head)


def _beyond_chance(pairs: list[tuple[int, int]]) -> int:
    """How many of the pairs of a step and a pass show the vehicle to be on its route."""
    count, run, reached, last = 0, 0, (-1, -1), (-2, -2)
    for index, (place, number) in enumerate(pairs):
        run = run + 1 if (place - 1, number - 1) == last else 1
        is_near = place - reached[0] <= _LONGEST_SKIP and number - reached[1] <= _LONGEST_SKIP
        if is_near or run >= _KEEPS_TO:
            count, reached = index + 1, (place, number)
        last = place, number
    return count
