"""Shorthands for `formats_of`."""

from hgap.model.base import BaseInstance
from hgap.model.formatting import formats_of, name_streets

__all__ = ["name_streets", "spell_cost", "spell_load"]


def spell_cost(instance: BaseInstance, cost: float) -> str:
    return formats_of(instance).duration(cost, exact=True)


def spell_load(instance: BaseInstance, load: float, *, rounded: bool = False) -> str:
    return formats_of(instance).load(load, exact=not rounded)
