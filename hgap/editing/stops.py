"""Edits of stops and points. Each returns a new instance.

A street is served for its stops: it becomes required with its first, and not after its last.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from hgap.errors import InputError
from hgap.model import Instance, Street
from hgap.model.amounts import Amounts
from hgap.model.formatting import formats_of
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import kerbside, with_stops
from hgap.model.stops import NO_STREET, all_stops
from hgap.text.numbers import tidy, total

if TYPE_CHECKING:
    # It loads numpy, which reading a table does without.
    from hgap.editing.kerb_places import KerbPlace

_ROUND = ("days", "visits", "route", "priority")


class StopIndex(NamedTuple):
    """Where an instance holds a stop."""

    street: int
    """An index, or NO_STREET for `Instance.stops`."""
    rank: int


def held_by(instance: Instance, street: int) -> tuple[Stop, ...]:
    return instance.stops if street == NO_STREET else instance.streets[street].stops


def indexed_stops(instance: Instance) -> Iterator[tuple[StopIndex, Stop]]:
    """In the order of `all_stops`."""
    for street in (*range(len(instance.streets)), NO_STREET):
        for rank, stop in enumerate(held_by(instance, street)):
            yield StopIndex(street, rank), stop


def identity(stop: Stop) -> Hashable:
    """What no edit changes. The shares of a stop that lies along several streets have the same."""
    return stop.listed, stop.number, stop.id


def shares_of(instance: Instance, index: StopIndex) -> dict[StopIndex, Stop]:
    """The stop alone, or all its shares if it is known only by its street's name."""
    stop = held_by(instance, index.street)[index.rank]
    if is_vague(stop):
        alike = {i: s for i, s in indexed_stops(instance) if identity(s) == identity(stop)}
        if any(share.continued for share in alike.values()):
            return alike
    return {index: stop}


def whole_stop(instance: Instance, index: StopIndex) -> Stop:
    """The stop, with the loads of all its shares."""
    return gathered(list(shares_of(instance, index).values()))


def is_vague(stop: Stop) -> bool:
    """Whether it may lie anywhere along its street."""
    return stop.continued or (stop.position is None and stop.along == 0.5 and not stop.at)


def gathered(shares: Sequence[Stop]) -> Stop:
    """One stop with the loads of these."""
    lead = min(shares, key=lambda share: share.continued)
    if len(shares) == 1:
        return lead
    further = defaultdict(list)
    for name, amount in (pair for share in shares for pair in share.demands):
        further[name].append(amount)
    demands = tuple((name, tidy(round(total(some), 9))) for name, some in further.items())
    return replace(lead, demand=tidy(round(total(s.demand for s in shares), 9)), demands=demands)


def part_of(amounts: Amounts, share: float) -> Amounts:
    return tuple((name, tidy(round(amount * share, 9))) for name, amount in amounts)


def restocked(street: Street, stops: Iterable[Stop]) -> Street:
    """The street with these stops, and required or not as they come and go."""
    new = with_stops(street, stops)
    had, has = bool(kerbside(street)), bool(kerbside(new))
    has_other_work = street.demand_left or street.demand_right or any(d for _, d in street.demands)
    if had == has or (had and has_other_work):
        return new
    return replace(new, required=has)


def with_changes(
    instance: Instance,
    changed: Mapping[StopIndex, Stop | None],
    added: Iterable[tuple[int, Stop]] = (),
) -> Instance:
    """Replace some stops, remove those that map to None, and add others after their streets'.

    A note tells of any demand of a street's own that gives way to its stops'.
    """
    arriving = defaultdict(list)
    for street, stop in added:
        arriving[street].append(stop)
    streets, loose, notes = list(instance.streets), instance.stops, instance.notes
    for street in sorted({*arriving, *(index.street for index in changed)}):
        ranked = enumerate(held_by(instance, street))
        kept = (changed.get(StopIndex(street, rank), stop) for rank, stop in ranked)
        stops = (*filter(None, kept), *arriving[street])
        if street == NO_STREET:
            loose = stops
            continue
        old, streets[street] = streets[street], restocked(streets[street], stops)
        if old.required and old.demand and not kerbside(old) and kerbside(streets[street]):
            amount = formats_of(instance).load(old.demand, fine=True)
            notes += (f"{old.label} now has the demand of its stops, and not its own {amount}.",)
    return replace(instance, streets=tuple(streets), stops=loose, notes=notes)


def move_stops(instance: Instance, places: Mapping[StopIndex, "KerbPlace"]) -> Instance:
    """Put stops on other streets or kerbs. Their positions stay, as their houses do.

    A street that was only driven takes over the days, the route and the priority of a stop's last.
    """
    changed: dict[StopIndex, Stop | None] = {}
    added, streets = [], list(instance.streets)
    for index, place in places.items():
        if place.street != index.street:
            _require_open(instance, place.street)
        shares = shares_of(instance, index)
        stop = gathered(list(shares.values()))
        stop = replace(stop, along=place.along, side=place.side, at="", continued=False)
        changed |= dict.fromkeys(shares)
        if place.street == index.street:
            changed[index] = stop
        else:
            added.append((place.street, stop))
        if index.street != NO_STREET and not (stop.is_point or streets[place.street].required):
            streets[place.street] = _on_the_round_of(streets[place.street], streets[index.street])
    return with_changes(replace(instance, streets=tuple(streets)), changed, added)


def _on_the_round_of(street: Street, other: Street) -> Street:
    if kerbside(street) or any(getattr(street, name) for name in _ROUND):
        return street
    return replace(street, **{name: getattr(other, name) for name in _ROUND})


def move_to_junction(instance: Instance, index: StopIndex, junction: str) -> Instance:
    """Put a stop at a junction, which makes it a point."""
    shares = shares_of(instance, index)
    stop = replace(gathered(list(shares.values())), at=junction, along=0.5, side="")
    return with_changes(instance, dict.fromkeys(shares), [(NO_STREET, stop)])


def change_stop(instance: Instance, index: StopIndex, **fields: Any) -> Instance:
    """Give a stop new values, by the field names of `Stop`. `required=False` switches it off.

    The shares of a stop keep their proportions, unless it becomes a point, which has one place.
    """
    shares = shares_of(instance, index)
    old = gathered(list(shares.values()))
    new = replace(old, **fields)
    if len(shares) == 1 or new.is_point:
        return with_changes(instance, dict.fromkeys(shares) | {index: new})
    changed: dict[StopIndex, Stop] = {}
    for place, share in shares.items():
        part = share.demand / old.demand if old.demand else 1 / len(shares)
        loads = {"demand": tidy(round(new.demand * part, 9)), "demands": part_of(new.demands, part)}
        own: dict[str, Any] = {name: loads.get(name, value) for name, value in fields.items()}
        changed[place] = replace(share, **own)
    return with_changes(instance, changed)


def add_point(
    instance: Instance, place: "KerbPlace | str", **fields: Any
) -> tuple[Instance, StopIndex]:
    """Add a point on a street or at a junction, numbered after the others."""
    number = 1 + max((stop.number for _, stop in all_stops(instance) if stop.listed), default=0)
    point = Stop(number=number, listed=True, **fields)
    if isinstance(place, str):
        street, point = NO_STREET, replace(point, at=place)
    else:
        _require_open(instance, place.street)
        street, point = place.street, replace(point, along=place.along, side=place.side)
    index = StopIndex(street, len(held_by(instance, street)))
    return with_changes(instance, {}, [(street, point)]), index


def remove_stop(instance: Instance, index: StopIndex) -> Instance:
    """Remove a stop or a point altogether."""
    return with_changes(instance, dict.fromkeys(shares_of(instance, index)))


def split_stops(first: Street, second: Street, share: float) -> list[Street]:
    """Part a street's stops, which both its pieces still hold. The first has `share` of it."""
    if not first.stops:
        return [first, second]
    before, after = list[Stop](), list[Stop]()
    for stop in first.stops:
        if is_vague(stop) and not stop.is_point:
            for side, part in ((before, share), (after, 1 - share)):
                demand, demands = tidy(round(stop.demand * part, 9)), part_of(stop.demands, part)
                is_later = stop.continued or side is after
                side.append(replace(stop, demand=demand, demands=demands, continued=is_later))
        elif stop.along <= share:
            before.append(replace(stop, along=round(stop.along / (share or 1), 9)))
        else:
            after.append(replace(stop, along=round((stop.along - share) / (1 - share), 9)))
    return [restocked(first, before), restocked(second, after)]


def _require_open(instance: Instance, street: int) -> None:
    if instance.streets[street].closed:
        raise InputError(
            f"{instance.streets[street].label} is closed, so nothing on it is served. Choose "
            "another street, or reopen it."
        )
