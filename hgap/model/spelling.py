"""How messages spell an instance's streets, costs and loads."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from hgap.text.numbers import readable
from hgap.text.phrases import list_some
from hgap.text.units import SECONDS_PER_HOUR

if TYPE_CHECKING:
    from hgap.model.instance import Instance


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
