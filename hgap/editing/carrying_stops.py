"""Carry a user's stops and points over to a new reading of the streets' file."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import NamedTuple

from hgap.editing.rehoming import rehomed, uprooted
from hgap.editing.stops import identity, with_changes
from hgap.model import Instance, Street
from hgap.model.roads.stop import Stop, turned_stop
from hgap.model.roads.street import kerbside
from hgap.model.stops import NO_STREET, all_stops, counts_stops


class Counterpart(NamedTuple):
    """A street in the carried network."""

    street: int
    is_turned: bool


class _Placed(NamedTuple):
    street: int
    stop: Stop


def without_stops(instance: Instance, is_blank: bool = False) -> Instance:
    """The streets with none of the work that stops gave them. If `is_blank`, with none at all."""

    def bare(street: Street) -> Street:
        if is_blank or kerbside(street):
            return replace(street, stops=(), demand=0, required=False)
        return replace(street, stops=()) if street.stops else street

    if not (is_blank or counts_stops(instance)):
        return instance
    return replace(instance, streets=tuple(map(bare, instance.streets)), stops=())


def has_kerbside(instance: Instance) -> bool:
    return instance.has_stops and any(map(kerbside, instance.streets))


def with_stops_carried(
    carried: Instance,
    versions: tuple[Instance, Instance, Instance],
    from_edited: Mapping[int, Counterpart],
    from_fresh: Mapping[int, Counterpart],
    junction_of: Callable[[str], str | None],
) -> Instance:
    """Put the stops on a network that has none: the user's own, and the file's for the others.

    `versions` are the old reading, the user's edit of it, and the new reading.
    """
    read, edited, fresh = versions
    old, mine, theirs = map(_by_identity, versions)
    is_as_read = {
        key: key in mine and _place(read, one) == _place(edited, mine[key])
        for key, one in old.items()
    }
    own = [one for key, one in mine.items() if not is_as_read.get(key)]
    given = [one for key, one in theirs.items() if is_as_read.get(key, key not in mine)]
    added, homeless, wanted, unwanted = [], [], set[int](), set[int]()
    for source, placed, streets in ((fresh, given, from_fresh), (edited, own, from_edited)):
        lost = []
        for street, stop in placed:
            at = junction_of(stop.at) or "" if stop.at and source is not fresh else stop.at
            if street != NO_STREET and street in streets:
                index, is_turned = streets[street]
                added.append((index, turned_stop(stop) if is_turned else stop))
                if stop.required and not stop.is_point:
                    (wanted if source.streets[street].required else unwanted).add(index)
            elif street == NO_STREET and not stop.at:
                added.append((street, stop))
            elif at in carried.junctions:
                added.append((street, replace(stop, at=at)))
            else:
                lost.append((street, stop))
        homeless += uprooted(source, lost, from_kerbs=True)
    carried = with_changes(carried, {}, added)
    idle = unwanted - wanted
    kept = (replace(s, required=False) if i in idle else s for i, s in enumerate(carried.streets))
    # A table with no positions still has those that its streets were edited on.
    drawn = {j: p for j, p in edited.coordinates.items() if j in carried.junctions}
    placed_on = replace(carried, streets=tuple(kept), coordinates=carried.coordinates or drawn)
    return replace(rehomed(placed_on, homeless, is_same_map=True), coordinates=carried.coordinates)


def _by_identity(instance: Instance) -> dict[Hashable, _Placed]:
    seen, found = Counter[Hashable](), dict[Hashable, _Placed]()
    for street, stop in all_stops(instance):
        key = identity(stop)
        found[key, seen[key]] = _Placed(street, stop)
        seen[key] += 1
    return found


def _place(instance: Instance, placed: _Placed) -> tuple[object, ...]:
    """All that a user can change about a stop."""
    if placed.street == NO_STREET:
        return (placed.stop,)
    street = instance.streets[placed.street]
    return placed.stop, street.tail, street.head, street.source, street.required
