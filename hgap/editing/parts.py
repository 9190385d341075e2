"""Which workload each serving pass takes on, where a street has several."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

from hgap.model import Instance
from hgap.model.tasks import Workload

Rank = tuple[float, ...]


class Claim(NamedTuple):
    """A serving pass along a street that has workloads."""

    street: int
    day: str
    rank: Callable[[int, Workload], Rank | None]
    """How well a part and its workload fit the pass. More is better, and None is not at all."""


def allotted(instance: Instance, claims: Sequence[Claim]) -> list[int | None]:
    """The part of each pass, or None if none is left for it. No part goes out twice on a day.

    The pairs that fit best come first. Of equals, a workload with one direction goes before one
    that any pass can take.
    """
    rivals = defaultdict(list)
    for place, claim in enumerate(claims):
        rivals[claim.street, claim.day].append(place)
    parts: list[int | None] = [None] * len(claims)
    for (street, _), places in rivals.items():
        pairs = [
            (rank, -len(workload.arcs), -place, -part)
            for place in places
            for part, workload in enumerate(instance.workloads[street])
            if (rank := claims[place].rank(part, workload)) is not None
        ]
        taken = set()
        for *_, place, part in sorted(pairs, reverse=True):
            if parts[-place] is None and part not in taken:
                parts[-place] = -part
                taken.add(part)
    return parts


def is_its_way(instance: Instance, workload: Workload, arc: int) -> bool:
    """Whether driving an arc can do a workload. A loop may be driven either way round."""
    street = instance.streets[arc >> 1]
    return arc in workload.arcs or (street.tail == street.head and arc ^ 1 in workload.arcs)


def has_like_passes(instance: Instance, street: int) -> bool:
    """Whether some of a street's passes have the same kerb and may have the same direction."""
    return any(
        one.side == other.side and any(is_its_way(instance, one, arc) for arc in other.arcs)
        for one, other in combinations(instance.workloads.get(street, ()), 2)
    )
