"""Stops on their streets, each of which has the sum of its stops' demands."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hgap.editing.deferred import UNSET, deferring
from hgap.io.selection.asked import Asked
from hgap.io.selection.common_columns import rounded, shares
from hgap.io.selection.projected import ProjectedNetwork
from hgap.io.selection.report import Found, amount_text, demand_text, naming
from hgap.io.selection.sides import Spot
from hgap.io.selection.stop_choices import without_earlier
from hgap.io.selection.stop_file import StopFile, read_stop_file
from hgap.io.selection.stop_loads import in_common_units
from hgap.io.selection.stop_places import Places, place
from hgap.io.selection.stop_rules import Settled, settle
from hgap.model import InputError, Instance, Street
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import kerbside, with_stops
from hgap.text.numbers import total
from hgap.text.phrases import count_text

_MOST_SHARES = 50_000
"""Each is a stop of its own in memory, and a town's addresses would make over a million."""
_AS_ITS_STREET = {"days": "", "visits": None}
"""A stop that kept these would be a point. Its attributes still have the cells."""


def streets_with_stops(
    instance: Instance,
    path: Path,
    crs: str | None = None,
    asked: Asked | None = None,
    with_fleet: Callable[[Instance], Instance] = lambda instance: instance,
) -> Found:
    """Put each stop on an open street. The other streets are left with no demand.

    A street that has only points is not among those found, as it need not be served.
    `with_fleet` adds the depots and the vehicles, which decide what can be reached.
    """
    with naming(path) as notes:
        notes += _left_behind(instance)
        instance = without_earlier(instance, notes, listed=False)
        projected = ProjectedNetwork(instance)
        stops = read_stop_file(projected, path, "stops", crs, asked or Asked(), notes)
        places = place(projected, stops, with_fleet)
        if not (placed := places.placed):
            raise InputError(f"No stop lies on the network. {' '.join(places.doubts)}")
        emptied = (_emptied(street, stops) for street in instance.streets)
        instance = in_common_units(replace(instance, streets=tuple(emptied)), stops.columns, notes)
        notes += places.doubts
        settled = settle(instance, stops, placed, with_fleet, notes)
        points, changes = settled.points, settled.streets
        if vague := sorted(stop for stop in points if len(placed[stop]) > 1):
            notes.append(
                "A point cannot be shared, so these are put halfway along their streets, for want "
                f"of a position: {stops.rows_text(vague)}."
            )
        placed |= {stop: [placed[stop][len(placed[stop]) // 2]] for stop in vague}
        notes[:0] = _tally(instance, stops, places, points)
        by_street = _by_street(projected, stops, places, settled, notes)
    streets = list(instance.streets)
    for index, some in by_street.items():
        street = replace(streets[index], **changes[index]) if index in changes else streets[index]
        streets[index] = with_stops(street, [*street.stops, *some])
    lost = (stop for stop in range(len(stops.rows)) if stop not in placed)
    unplaced = [stops.stop(stop, **_AS_ITS_STREET) for stop in lost]
    edited = replace(instance, streets=tuple(streets), stops=(*instance.stops, *unplaced))
    edited = replace(edited, passes_share_demand=True)
    return Found({i for i, street in enumerate(streets) if kerbside(street)}, edited, notes)


def _left_behind(instance: Instance) -> Iterator[str]:
    """Nothing tells what a street took from its stops from what it had before them."""
    streets = (s for s in instance.streets if any(not stop.listed for stop in s.stops))
    if count := sum(bool(s.days or s.visits or s.route or s.priority) for s in streets):
        yield (
            f"The days, visits, routes and priorities of {count_text(count, 'street')} may have "
            "come from the earlier stops, and stay unless these give others. To be rid of them, "
            "clear them on the Network page, or start from the streets' own file."
        )


def _emptied(street: Street, stops: StopFile) -> Street:
    """Without the loads that the stops give in its place."""
    others = tuple(pair for pair in street.demands if pair[0] not in stops.columns.load_units)
    if not (street.demand or street.demand_left or street.demand_right or street.demands):
        return street
    return replace(street, demand=0, demand_left=0, demand_right=0, demands=others)


def _tally(instance: Instance, stops: StopFile, places: Places, points: set[int]) -> Iterator[str]:
    placed, cut_off, demands = places.placed, places.cut_off, stops.columns.fields["demand"]
    lost = [stop for stop, spots in placed.items() if all(s.street in cut_off for s in spots)]
    served = placed.keys() - set(lost)
    streets = {spot.street for spots in placed.values() for spot in spots} - cut_off
    visited = len(points & served)
    among = f" ({visited:,} as {'a point' if visited == 1 else 'points'})" if visited else ""
    yield (
        f"Placed {len(served):,} of {count_text(len(stops.rows), 'stop')}{among}, with a demand of "
        f"{demand_text(instance, total(demands[stop] for stop in served))}, on "
        f"{amount_text(instance, streets)}."
    )
    if lost:
        yield (
            "On streets that no depot can reach and return from, with a demand of "
            f"{demand_text(instance, total(demands[stop] for stop in lost))}: "
            f"{stops.rows_text(lost)}."
        )


def _by_street(
    projected: ProjectedNetwork, stops: StopFile, places: Places, settled: Settled, notes: list[str]
) -> dict[int, list[Stop]]:
    by_street: dict[int, list[Stop]] = defaultdict(list)
    counted, metres = Counter[int](), projected.metres
    may_share = sum(len(spots) - 1 for spots in places.placed.values()) <= _MOST_SHARES
    if not may_share:
        notes.append(
            "So many stops share a street that they are dealt out whole, to its parts by length."
        )

    def next_turn(street: int) -> tuple[bool, float]:
        return street in places.cut_off, (counted[street] + 0.5) / (metres[street] or 1e-9)

    for index, spots in places.placed.items():
        rules = _rules(stops, index, settled)
        own = spots[0]
        if len(spots) > 1:
            # Streets take turns by length, so that the time at stops is spread as the load is.
            own = min(spots, key=lambda spot: next_turn(spot.street))
            counted[own.street] += 1
        stop = stops.stop(index, along=own.along, side=own.side, **rules)
        # Each street needs a share of some stop, or it would not be served.
        if len(spots) == 1 or (not may_share and all(spot.street in by_street for spot in spots)):
            by_street[own.street].append(stop)
            continue
        for spot, share in zip(spots, _shares(stop, spots, metres, own.street), strict=True):
            by_street[spot.street].append(share)
    return by_street


def _rules(stops: StopFile, index: int, settled: Settled) -> Mapping[str, Any]:
    """The fields in which a stop differs from its row."""
    is_point, fields = index in settled.points, stops.columns.fields
    if index not in settled.waiting:
        return {} if is_point else _AS_ITS_STREET
    names = [name for name in (settled.deferred if is_point else UNSET) if name in fields]
    deferred = deferring({name: fields[name][index] for name in names})
    return {name: UNSET[name] for name in names} | {"deferred": deferred}


def _shares(
    stop: Stop, spots: Sequence[Spot], metres: Sequence[float], counted_on: int
) -> Iterator[Stop]:
    streets = [spot.street for spot in spots]
    demands = rounded(shares(stop.demand, streets, metres))
    further = {name: rounded(shares(amount, streets, metres)) for name, amount in stop.demands}
    for index, along, side in spots:
        yield replace(
            stop,
            along=along,
            side=side,
            continued=index != counted_on,
            demand=demands[index],
            demands=tuple((name, amounts[index]) for name, amounts in further.items()),
        )
