"""Which streets a stop may lie along, and which of them a vehicle can get to."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from hgap.editing import changes
from hgap.io.attributes.classes import is_motorway
from hgap.model import InputError, Instance
from hgap.model.placing import STRAY_SHARE

_NOT_SO = {"", "no", "n", "f", "false", "0", "none", "building_passage"}


def has_no_kerb(attributes: Mapping[str, str]) -> bool:
    """Nothing is put out for collection in a tunnel or on a motorway."""
    depths = [cell for key, cell in attributes.items() if "zlev" in key.casefold()]
    is_below = len(depths) > 1 and all(cell.startswith("-") for cell in depths)
    is_below = is_below or attributes.get("location") == "underground"
    return (
        is_below
        or _is(attributes, "tunnel")
        or _is(attributes, "expressway")
        or is_motorway(attributes)
    )


def is_unlikely(attributes: Mapping[str, str]) -> bool:
    """A bridge, or a road under cover, may pass a stop on another level."""
    return _is(attributes, "bridge") or _is(attributes, "covered")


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


def _is(attributes: Mapping[str, str], kind: str) -> bool:
    """Whether a flag or a class says so. OSMnx merges ways, so that may hold only in part."""
    return any(
        cell.casefold() == kind
        or (key.casefold() == kind and _NOT_SO.isdisjoint(cell.casefold().split(" / ")))
        for key, cell in attributes.items()
    )
