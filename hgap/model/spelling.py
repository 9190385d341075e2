"""Shorthands for `formats_of`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hgap.model.formatting import formats_of, name_streets

if TYPE_CHECKING:
    from hgap.model.instance import Instance

__all__ = ["name_streets", "spell_cost", "spell_load"]


def spell_cost(instance: Instance, cost: float) -> str:
    return formats_of(instance).duration(cost, exact=True)


def spell_load(instance: Instance, load: float, *, rounded: bool = False) -> str:
    return formats_of(instance).load(load, exact=not rounded)
