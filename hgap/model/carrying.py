"""Carry a user's work over to a new reading of the file that it was done on."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import replace

from hgap.model.fleet import Fleet
from hgap.model.geometry import nearest_junction
from hgap.model.instance import Instance
from hgap.model.street import Street, ends_of, turned
from hgap.model.wording import count_text

_EDITABLE = ("cost", "demand", "service_cost", "required", "one_way", "both_sides", "name")


def carry_over(read: Instance, edited: Instance, fresh: Instance) -> Instance:
    """Do to `fresh` what turned `read` into `edited`. A note counts what has no place there."""
    streets, lost = _streets(read, edited, fresh)
    depots = edited.depots if edited.depots != read.depots else ()
    ours = (*depots, *edited.fleet.unload_at)
    places = {name: new for name in ours if (new := _counterpart(name, edited, fresh))}
    lost += len(set(ours) - places.keys())
    # A depot outlives the streets that were deleted round it, but only where it has a position.
    if not {*places.values(), *fresh.depots} <= {*ends_of(streets), *fresh.coordinates}:
        streets, lost = fresh.streets, lost + 1

    fleet = fresh.fleet
    counts = dict(zip(edited.depots, edited.fleet.vehicles or (), strict=False))
    vehicles = {places.get(depot, depot): count for depot, count in counts.items()}
    depots = tuple(dict.fromkeys(_found(depots, places))) or fresh.depots
    if edited.timed and not fresh.length_unit:
        fleet, lost = Fleet(), lost + 1
    elif edited.fleet != read.fleet or fleet.vehicles is not None:
        fleet = replace(
            edited.fleet,
            unload_at=_found(edited.fleet.unload_at, places),
            vehicles=tuple(vehicles.get(depot, 1) for depot in depots) if counts else None,
        )
    notes = fresh.notes
    if lost:
        notes += (
            f"The file was read again, and {count_text(lost, 'change')} of yours could not be "
            "carried over. Undo, on the Network page, goes back.",
        )
    return replace(
        fresh,
        streets=streets,
        depots=depots,
        capacity=fresh.capacity if edited.capacity == read.capacity else edited.capacity,
        fleet=fleet,
        skip_unreachable=edited.skip_unreachable,
        notes=notes,
    )


def _found(junctions: Iterable[str], places: dict[str, str]) -> tuple[str, ...]:
    return tuple(places[name] for name in junctions if name in places)


def _counterpart(junction: str, edited: Instance, fresh: Instance) -> str | None:
    """A map's junctions are numbered afresh at each reading, so they go by position."""
    if edited.geographic and fresh.geographic:
        return nearest_junction(fresh, edited.coordinates[junction])
    return junction if junction in fresh.junctions else None


def _streets(read: Instance, edited: Instance, fresh: Instance) -> tuple[tuple[Street, ...], int]:
    """The fresh streets with the edits made again, and how many edits were lost."""
    by_position = read.geographic and fresh.geographic
    mine = dict(zip(_keys(edited, False), edited.streets, strict=True))
    theirs: dict[Hashable, Street | None] = dict(
        zip(_keys(fresh, by_position), fresh.streets, strict=True)
    )
    own_keys = _keys(read, False)
    lost = drawn = len(mine.keys() - set(own_keys))
    for old, own_key, key in zip(read.streets, own_keys, _keys(read, by_position), strict=True):
        new, other = mine.get(own_key), theirs.get(key)
        if new == old:
            continue
        if other and new:
            theirs[key] = _edited_alike(old, new, other)
        elif other and not drawn:
            theirs[key] = None
        elif other or new:
            # A street that was cut in two looks deleted, and must not vanish with its pieces.
            lost += 1
    return tuple(street for street in theirs.values() if street), lost


def _edited_alike(old: Street, new: Street, other: Street) -> Street:
    changes = {f: getattr(new, f) for f in _EDITABLE if getattr(new, f) != getattr(old, f)}
    if new.demand == new.cost and other.demand != other.cost:
        changes.pop("demand", None)  # It only followed the cost, for want of a column.
    return replace(other if new.tail == old.tail else turned(other), **changes)


def _keys(instance: Instance, by_position: bool) -> list[Hashable]:
    """Each street's ends, and its rank among the streets between them."""
    seen: Counter[Hashable] = Counter()
    keys: list[Hashable] = []
    for street in instance.streets:
        ends = frozenset(
            instance.coordinates[end] if by_position else end for end in (street.tail, street.head)
        )
        seen[ends] += 1
        keys.append((ends, seen[ends]))
    return keys
