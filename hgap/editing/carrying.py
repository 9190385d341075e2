"""Carry a user's work over to a new reading of the file that it was done on."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any, NamedTuple

from hgap.editing.carrying_stops import Counterpart, has_kerbside, with_stops_carried, without_stops
from hgap.editing.carrying_turns import carried_turns
from hgap.editing.fleet import with_meaning_kept, with_settings
from hgap.editing.hours import hours_of
from hgap.editing.relocating import relocated
from hgap.editing.scales import usual_speed
from hgap.model.fleet.candidates import moved_candidates
from hgap.model.fleet.fleet import Fleet
from hgap.model.fleet.vehicle_type import moved_types
from hgap.model.instance import Instance
from hgap.model.loads import demand_is_cost, rate_is_the_load
from hgap.model.roads.geometry import length, nearest_junction
from hgap.model.roads.street import Street, ends_of, turned
from hgap.model.roads.turn import BANNED, on_streets
from hgap.model.stops import counts_stops
from hgap.text.numbers import tidy
from hgap.text.phrases import count_text
from hgap.text.units import METRES_IN

_FARTHEST_METRES = 2000
"""A depot or a site moves no further than this to a junction of the new reading."""
_OF_THE_FILE = ("tail", "head", "shape", "attributes", "source")
_KERBS = ("demand_left", "demand_right")
_EDITABLE = tuple(f.name for f in fields(Street) if f.name not in (*_OF_THE_FILE, *_KERBS))
_Trait = Callable[[Street], Hashable]
_TRAITS: tuple[_Trait, ...] = (
    lambda street: (street.source, street.name, frozenset(street.shape), street.cost),
    lambda street: (street.name, frozenset(street.shape), street.cost),
    lambda street: (street.name, frozenset(street.shape)),
    lambda street: street.name,
    lambda street: frozenset(street.shape),
    lambda _: None,
)
"""What tells apart the streets between two junctions, surest first."""


class _Streets(NamedTuple):
    """The fresh streets with the edits made again."""

    streets: tuple[Street, ...]
    lost: int
    """How many edits have no place on them."""
    from_edited: dict[int, Counterpart]
    from_fresh: dict[int, Counterpart]


def carry_over(read: Instance, edited: Instance, fresh: Instance) -> Instance:
    """Do to `fresh` what turned `read` into `edited`. A note counts what has no place there."""
    read, edited = (_in_unit(instance, fresh.length_unit) for instance in (read, edited))
    read, edited = relocated(read, edited, fresh)
    if _has_converted_hours(read, edited):
        read, fresh = (_with_hours_at_speed(reading, edited) for reading in (read, fresh))
    # Stops that the user brought decide what is served, also on streets that are new.
    is_laid_on = has_kerbside(edited) and not (has_kerbside(read) or has_kerbside(fresh))
    streets, lost, from_edited, from_fresh = _streets(
        without_stops(read, is_laid_on), without_stops(edited), without_stops(fresh, is_laid_on)
    )
    depots = edited.depots if edited.depots != read.depots else ()
    ends = (junction for t in edited.fleet.types for junction in (t.depot, t.start, t.end))
    yards = [junction for junction in ends if junction in edited.junctions]
    ours = (*depots, *edited.fleet.unload_at, *yards)
    places = {name: new for name in ours if (new := _counterpart(name, edited, fresh))}
    # Of two places that come to one junction, one is lost too.
    lost += len(set(ours)) - len(set(places.values()))
    # A depot outlives the streets that were deleted round it, but only where it has a position.
    if not {*places.values(), *fresh.depots} <= {*ends_of(streets), *fresh.coordinates}:
        streets, lost, from_edited = without_stops(fresh, is_laid_on).streets, lost + 1, {}
        from_fresh = {index: Counterpart(index, False) for index in range(len(streets))}
    turns, barriers, lost_turns = carried_turns(read, edited, fresh, streets)
    lost += lost_turns

    fleet, junction_of = fresh.fleet, partial(_counterpart, edited=edited, fresh=fresh)
    counts = dict(zip(edited.depots, edited.fleet.vehicles or (), strict=False))
    vehicles = {places.get(depot, depot): count for depot, count in counts.items()}
    depots = tuple(dict.fromkeys(_found(depots, places))) or fresh.depots
    if edited.timed and not fresh.length_unit:
        fleet, lost = Fleet(), lost + 1
        # Seconds mean nothing without speeds.
        turns = tuple(turn for turn in turns if turn.cost == BANNED or turn in fresh.turns)
    elif (
        edited.fleet != read.fleet
        or edited.fleet.asides != read.fleet.asides
        or fleet.vehicles is not None
    ):
        rows = {places[row.site]: row for row in edited.fleet.sites if row.site in places}
        fleet = replace(
            edited.fleet,
            candidates=moved_candidates(edited.fleet.candidates, junction_of),
            sites=tuple(row._replace(site=site) for site, row in rows.items()),
            unload_at=_found(edited.fleet.unload_at, places),
            types=moved_types(edited.fleet.types, lambda name: places.get(name, name)),
            vehicles=tuple(vehicles.get(depot, 1) for depot in depots) if counts else None,
        )

    known = {*ends_of(streets), *fresh.coordinates}
    candidates = tuple(row for row in fleet.candidates if row.site in known)
    lost += 0 if fleet is fresh.fleet else len(edited.fleet.candidates) - len(candidates)

    def chosen(name: str) -> Any:
        """The user's value where they changed it, and else the file's."""
        return getattr(fresh if getattr(edited, name) == getattr(read, name) else edited, name)

    notes = fresh.notes
    if lost:
        notes += (
            f"The file was read again, and {count_text(lost, 'change')} of yours could not be "
            "carried over. Undo, on the Network page, goes back.",
        )
    carried = replace(
        fresh,
        streets=streets,
        depots=depots,
        capacity=chosen("capacity"),
        capacities=chosen("capacities"),
        load_units={**edited.load_units, **chosen("load_units")},
        stops=(),
        fleet=replace(
            fleet,
            candidates=candidates,
            job=(fresh if edited.fleet.job == read.fleet.job else edited).fleet.job,
        ),
        skip_unreachable=edited.skip_unreachable,
        notes=notes,
        turns=turns,
        restricted_turns=on_streets(fresh.restricted_turns, streets),
        passes_share_demand=chosen("passes_share_demand"),
        load_unit=fresh.load_unit if rate_is_the_load(edited) else chosen("load_unit"),
        barriers=barriers,
        place_names={
            new: name
            for junction, name in edited.place_names.items()
            if junction in edited.junctions and (new := _counterpart(junction, edited, fresh))
        },
        shown_in_miles=edited.shown_in_miles,
    )
    if any(map(counts_stops, (edited, fresh))):
        versions = read, edited, fresh
        carried = with_stops_carried(carried, versions, from_edited, from_fresh, junction_of)
    # What the file itself gives is in the units of the fresh reading already.
    limits = (n for n in ("capacity", "capacities") if getattr(edited, n) == getattr(read, n))
    given = {"streets", "turns", *limits}
    given |= {field.name for field in fields(Fleet)} if fleet is fresh.fleet else set()
    carried, said = with_meaning_kept(edited, carried, given)
    return replace(carried, notes=(*carried.notes, *said))


def _found(junctions: Iterable[str], places: dict[str, str]) -> tuple[str, ...]:
    return tuple(places[name] for name in junctions if name in places)


def _counterpart(junction: str, edited: Instance, fresh: Instance) -> str | None:
    """A map's junctions are numbered afresh at each reading, so they go by position."""
    if edited.geographic and fresh.geographic and junction in edited.coordinates:
        if fresh.coordinates.get(junction) == edited.coordinates[junction]:
            return junction
        nearest = nearest_junction(fresh, point := edited.coordinates[junction])
        gap = length([point, fresh.coordinates[nearest]], geographic=True)
        return nearest if gap <= _FARTHEST_METRES else None
    return junction if junction in fresh.junctions else None


def _in_unit(instance: Instance, unit: str) -> Instance:
    """The instance with every length in another unit, where both units are known."""
    if not unit or instance.length_unit in ("", unit):
        return instance
    factor = METRES_IN[instance.length_unit] / METRES_IN[unit]
    loads = factor if demand_is_cost(instance) else 1
    streets = tuple(
        replace(
            street,
            cost=tidy(street.cost * factor),
            demand=tidy(street.demand * loads),
            reverse_cost=street.reverse_cost and tidy(street.reverse_cost * factor),
            service_cost=street.service_cost and tidy(street.service_cost * factor),
        )
        for street in instance.streets
    )
    scaled = replace(instance, streets=streets, length_unit=unit, geographic=False)
    return with_meaning_kept(instance, scaled).instance


def _has_converted_hours(read: Instance, edited: Instance) -> bool:
    """Whether the file's hours were lengths, which setting a speed has turned into times."""
    written = hours_of(read).keys() if edited.timed and not read.timed else None
    return bool(written and hours_of(edited) and written.isdisjoint(hours_of(edited)))


def _with_hours_at_speed(reading: Instance, edited: Instance) -> Instance:
    if reading.timed or not reading.length_unit:
        return reading
    timed = with_settings(reading, drive_speed=usual_speed(edited)).instance
    return replace(reading, streets=timed.streets)


def _streets(read: Instance, edited: Instance, fresh: Instance) -> _Streets:
    as_read = read.streets
    if read.geographic and fresh.geographic:
        at = {point: junction for junction, point in fresh.coordinates.items()}
        ids = {
            junction: at.get(point, f"\0{junction}") for junction, point in read.coordinates.items()
        }
        as_read = tuple(replace(s, tail=ids[s.tail], head=ids[s.head]) for s in read.streets)
    theirs = _match(as_read, fresh.streets, _TRAITS)
    mine = _match(read.streets, edited.streets, (lambda street: street.source, *_TRAITS))
    drawn = [edited.streets[i] for i in set(range(len(edited.streets))) - set(mine.values())]
    redrawn = set(ends_of(drawn))
    moved = {
        j for j, point in read.coordinates.items() if edited.coordinates.get(j, point) != point
    }

    streets: list[Street | None] = list(fresh.streets)
    lost = len(drawn) + len(moved)
    for index, old in enumerate(read.streets):
        new = edited.streets[mine[index]] if index in mine else None
        if new and moved & {old.tail, old.head}:
            new = replace(new, cost=old.cost, demand=old.demand)
        # A street that was cut in two looks deleted, and must not vanish with its pieces.
        if new == old or (new is None and redrawn & {old.tail, old.head}):
            continue
        if index not in theirs:
            lost += 1
            continue
        other = fresh.streets[theirs[index]]
        streets[theirs[index]] = new and _edited_alike(old, new, other, as_read[index].tail)
    kept = {index: street for index, street in enumerate(streets) if street}
    from_fresh = {
        index: Counterpart(place, _is_turned(street, fresh.streets[index]))
        for place, (index, street) in enumerate(kept.items())
    }
    from_edited = {}
    for index in mine.keys() & theirs.keys():
        # The user may have turned it, and so may the new reading and the edit that was repeated.
        place, turns = from_fresh[theirs[index]]
        turns ^= _is_turned(edited.streets[mine[index]], read.streets[index])
        turns ^= _is_turned(as_read[index], fresh.streets[theirs[index]])
        from_edited[mine[index]] = Counterpart(place, turns)
    return _Streets(tuple(kept.values()), lost, from_edited, from_fresh)


def _is_turned(street: Street, other: Street) -> bool:
    """Whether two versions of a street run opposite ways. Only its bends tell that of a loop."""
    if street.tail != street.head:
        return street.tail != other.tail
    return street.shape != other.shape and street.shape == other.shape[::-1]


def _edited_alike(old: Street, new: Street, other: Street, old_tail: str) -> Street:
    """`old_tail` is the id that the old street's tail has in the fresh reading."""
    changes = {f: getattr(new, f) for f in _EDITABLE if getattr(new, f) != getattr(old, f)}
    if new.demand == new.cost and other.demand != other.cost:
        changes.pop("demand", None)  # It only followed the cost, for want of a column.
    was_turned = new.tail != old.tail
    if (was_turned or "one_way" in changes) and was_turned == (other.tail == old_tail):
        other = turned(other)
    alike = turned(old) if was_turned else old
    had = alike.attributes
    is_same_way = (other.tail == old_tail) != was_turned
    for kerb, theirs in zip(_KERBS, _KERBS if is_same_way else _KERBS[::-1], strict=True):
        if getattr(new, kerb) != getattr(alike, kerb):
            changes[theirs] = getattr(new, kerb)
    # A list of streets gives them its columns.
    if added := {name: cell for name, cell in new.attributes.items() if had.get(name) != cell}:
        changes["attributes"] = {**other.attributes, **added}
    return replace(other, **changes)


def _match(
    left: Sequence[Street], right: Sequence[Street], traits: Iterable[_Trait]
) -> dict[int, int]:
    """Pair streets by their ends and a trait that no other street between those ends shares."""

    def singled_out(streets: Sequence[Street], trait: _Trait) -> dict[Hashable, int]:
        keys = [(frozenset((street.tail, street.head)), trait(street)) for street in streets]
        counts = Counter(keys)
        return {key: index for index, key in enumerate(keys) if counts[key] == 1}

    pairs: dict[int, int] = {}
    for trait in traits:
        if len(pairs) == min(len(left), len(right)):
            break
        taken, partners = set(pairs.values()), singled_out(right, trait)
        for key, index in singled_out(left, trait).items():
            if index not in pairs and key in partners and partners[key] not in taken:
                pairs[index] = partners[key]
    return pairs
