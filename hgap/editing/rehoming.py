"""Find another street for the stops whose own has gone. None is ever lost."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hgap.editing.kerb_places import KerbPlace, close_by, kerb_positions
from hgap.editing.road_kinds import has_no_kerb
from hgap.editing.stops import StopIndex, gathered, identity, indexed_stops, with_changes
from hgap.model import Instance, Point
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import kerbside
from hgap.model.skipping import stops_text
from hgap.model.stops import NO_STREET
from hgap.text.phrases import list_some


class Homeless(NamedTuple):
    stop: Stop
    position: Point | None
    """Where to look for a street."""


def uprooted(
    instance: Instance, placed: Sequence[tuple[int, Stop]], *, from_kerbs: bool = False
) -> list[Homeless]:
    """Take stops off their streets or junctions. One that was not chosen to serve stays unserved.

    They look for a street from where they lie, unless that is unknown or they go `from_kerbs`.
    """
    if not placed:
        return []
    on_streets = [pair for pair in placed if pair[0] != NO_STREET]
    kerbs, found = iter(kerb_positions(instance, on_streets)), []
    for street, stop in placed:
        if street == NO_STREET:
            position = instance.coordinates.get(stop.at)
            stop = replace(stop, at="", position=stop.position or position)
        else:
            position = next(kerbs)
            if not (stop.is_point or instance.streets[street].required):
                stop = replace(stop, required=False)
        found.append(Homeless(stop, position if from_kerbs else stop.position or position))
    return found


def rehomed(
    instance: Instance, homeless: Sequence[Homeless], *, is_same_map: bool = False
) -> Instance:
    """Put each stop on a street close by, or keep it on no street. Notes say which.

    Streets that are served anyway come first, unless the map `is_same_map`, only cut differently.
    """
    if not homeless:
        return instance
    instance, homeless = _given_to_other_shares(instance, homeless)
    streets = [(i, street) for i, street in enumerate(instance.streets) if not street.closed]
    streets = [pair for pair in streets if not has_no_kerb(pair[1].attributes)]
    served = [i for i, street in streets if street.required]
    idle = [i for i, street in streets if not (street.required or kerbside(street))]
    places: list[KerbPlace | None] = [None] * len(homeless)
    for candidates in [served + idle] if is_same_map else [served, idle]:
        waiting = [None if p else one.position for one, p in zip(homeless, places, strict=True)]
        found = close_by(instance, candidates, waiting)
        places = [old or new for old, new in zip(places, found, strict=True)]
    added = []
    for (stop, _), place in zip(homeless, places, strict=True):
        street, along, side = place or KerbPlace(NO_STREET, 0.5, "")
        side = side if stop.side or stop.position else ""
        added.append((street, replace(stop, along=along, side=side)))
    instance = with_changes(instance, {}, added)
    return replace(instance, notes=(*instance.notes, *_notes(instance, added)))


def _given_to_other_shares(
    instance: Instance, homeless: Sequence[Homeless]
) -> tuple[Instance, list[Homeless]]:
    """A stop that is shared along several streets stays on those that are left."""
    shared = {identity(stop) for stop, _ in homeless if stop.continued}
    shared |= {identity(stop) for s in instance.streets for stop in s.stops if stop.continued}
    groups: dict[Hashable, list[Homeless]] = defaultdict(list)
    for row, one in enumerate(homeless):
        groups[identity(one.stop) if identity(one.stop) in shared else row].append(one)
    changed: dict[StopIndex, Stop] = {}
    for index, stop in indexed_stops(instance) if shared else ():
        if group := groups.pop(identity(stop), None):
            whole = gathered([stop, *(share for share, _ in group)])
            changed[index] = replace(
                stop, demand=whole.demand, demands=whole.demands, continued=whole.continued
            )
    others = [Homeless(gathered([stop for stop, _ in g]), g[0].position) for g in groups.values()]
    return with_changes(instance, changed) if changed else instance, others


def _notes(instance: Instance, added: Sequence[tuple[int, Stop]]) -> Iterator[str]:
    def named(stops: list[Stop]) -> str:
        return f"{stops_text(instance, stops)}: {list_some([stop.label for stop in stops])}"

    if moved := [stop for street, stop in added if street != NO_STREET]:
        yield f"Moved to a street close by, as their own place has gone: {named(moved)}."
    if left := [stop for street, stop in added if street == NO_STREET]:
        yield (
            f"Left on no street, as theirs has gone and none is close by: {named(left)}. They are "
            "not served until you place them with the Stops tool."
        )
