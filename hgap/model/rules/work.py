"""The work that a fleet must do."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from hgap.model.base import BaseInstance
from hgap.model.costing import least_serve_durations
from hgap.text.numbers import total


class Work(NamedTuple):
    """The streets to serve in one part of the network. No route leaves its depot's part."""

    part: int
    indexes: list[int]
    title: str
    vehicles: int | None


def work_by_part(instance: BaseInstance) -> list[Work]:
    """Each part needs its own means."""
    by_part, parts, counts = defaultdict(list), instance.parts, instance.fleet.vehicles
    for index, street in enumerate(instance.streets):
        if instance.passes[index]:
            by_part[parts[street.tail]].append(index)
    return [
        Work(
            part,
            indexes,
            "the streets" + f" around {instance.streets[indexes[0]].label}" * (len(by_part) > 1),
            None
            if counts is None
            else sum(n for d, n in zip(instance.depots, counts, strict=True) if parts[d] == part),
        )
        for part, indexes in by_part.items()
    ]


def needs_of(instance: BaseInstance, indexes: Sequence[int]) -> tuple[float, float]:
    """What one visit to each of these streets loads, and what serving them costs at the least."""
    passes = instance.passes
    demand = total(instance.pass_demands[i] * passes[i] for i in indexes)
    return demand, total(least_serve_durations(instance)[i] * passes[i] for i in indexes)
