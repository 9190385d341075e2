"""Which streets a vehicle can get to, for the sake of their stops."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from hgap.editing import changes
from hgap.model import InputError, Instance
from hgap.model.placing import STRAY_SHARE


def cut_off(instance: Instance, with_fleet: Callable[[Instance], Instance]) -> set[int]:
    """The open streets that no vehicle could serve. With no depots yet, those on stray pieces."""
    everything = range(len(instance.streets))
    with suppress(InputError):
        placed = with_fleet(changes.set_required(replace(instance, notes=()), everything))
        if placed.depots:
            return set(placed.unreachable)
    parts, sizes = instance.parts, dict.fromkeys(instance.parts.values(), 0.0)
    for street in instance.streets:
        sizes[parts[street.tail]] += street.cost if parts[street.tail] == parts[street.head] else 0
    least = STRAY_SHARE * max(sizes.values())
    return {
        index
        for index, street in enumerate(instance.streets)
        if parts[street.tail] != parts[street.head] or sizes[parts[street.tail]] < least
    }
