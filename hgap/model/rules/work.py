"""The work that a fleet must do, and how refusals spell it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from hgap.model.numbers import readable, total
from hgap.model.posted_limits import limit_on
from hgap.model.units import SECONDS_PER_HOUR
from hgap.model.wording import list_some

if TYPE_CHECKING:
    from hgap.model.instance import Instance


class Work(NamedTuple):
    """The streets to serve in one part of the network. No route leaves its depot's part."""

    part: int
    indexes: list[int]
    title: str
    vehicles: int | None


def work_by_part(instance: Instance) -> list[Work]:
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


def needs_of(instance: Instance, indexes: Sequence[int]) -> tuple[float, float]:
    """What one visit to each of these streets loads, and what serving them costs at the least."""
    passes = instance.passes
    demand = total(instance.streets[i].demand * passes[i] for i in indexes)
    return demand, total(instance.serve_costs[i] * passes[i] for i in indexes)


def name_streets(instance: Instance, indexes: Sequence[int], most: int = 3) -> str:
    """Name the first few streets, and count the rest."""
    return list_some([instance.streets[index].label for index in indexes], most)


def spell_cost(instance: Instance, cost: float) -> str:
    """Spell a route's cost in the unit that the shift is typed in."""
    if instance.timed:
        return f"{cost / SECONDS_PER_HOUR:,.2f} h"
    return _as_typed(instance, cost)


def _as_typed(instance: Instance, length: float) -> str:
    """Limits are typed in the streets' own unit, so miles come beside that."""
    own = f"{readable(length)} {instance.length_unit}".rstrip()
    is_other = instance.shown_in_miles and instance.length_unit not in ("", "mi")
    return f"{instance.spell_length(length)} ({own})" if is_other else own


def spell_load(instance: Instance, load: float, *, rounded: bool = False) -> str:
    """Spell a load, which is a length where the streets have no demand of their own."""
    from hgap.model.loads import loads_are_lengths

    if loads_are_lengths(instance):
        return instance.spell_length(load) if rounded else _as_typed(instance, load)
    return f"{readable(round(load, 9))} {instance.load_unit}".rstrip()


def unread_limits(instance: Instance, what: str) -> Iterator[str]:
    """A note on the streets whose limit on a weight, height, width or speed makes no sense."""
    unread = {}
    for index, street in enumerate(instance.streets):
        try:
            limit_on(street.attributes, what, heavy=True)
        except ValueError as error:
            unread[index] = str(error)[:30]
    if unread:
        yield (
            f"The {what} limit of {name_streets(instance, [*unread])} cannot be read, and is not "
            f'kept: it is "{next(iter(unread.values()))}". Write it as a number.'
        )
