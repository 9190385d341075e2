"""The streets that have stops along them, each with the sum of its stops' demands."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import shapely

from hgap.editing import changes
from hgap.io.quoting import quoted
from hgap.io.selection import kerbs
from hgap.io.selection.addresses import Address, Blocks, read_address
from hgap.io.selection.asked import Asked
from hgap.io.selection.common_columns import rounded, shares
from hgap.io.selection.names import Names
from hgap.io.selection.projected import ProjectedNetwork
from hgap.io.selection.report import Found, amount_text, naming, numbers_text
from hgap.io.selection.stop_file import Stops, read_stops
from hgap.model import InputError, Instance
from hgap.text.numbers import readable, total
from hgap.text.phrases import count_text

_CORNER = 30
"""How many metres further than the nearest street the one in a stop's address may be."""
_FAR, _TOO_FAR = 100, 500
_MOST_NAMED = 500

Placed = dict[int, Sequence[int]]
"""For a stop, the streets that share its demand."""


def streets_with_stops(
    instance: Instance,
    path: Path,
    crs: str | None = None,
    asked: Asked | None = None,
    with_fleet: Callable[[Instance], Instance] = lambda instance: instance,
) -> Found:
    """Put each stop on an open street. The other streets are left with no demand.

    `with_fleet` adds the depots and the vehicles, which decide what can be reached.
    """
    projected, names = ProjectedNetwork(instance), Names(instance.streets)
    with naming(path) as notes:
        stops = read_stops(projected, path, crs, asked or Asked(), notes)
        addresses = list(map(cache(partial(read_address, names=names)), stops.addresses))
        doubts: list[str] = []
        cut_off = kerbs.cut_off(instance, with_fleet)
        placed = _by_position(projected, names, stops, addresses, cut_off, doubts)
        placed |= _by_address(instance, names, stops, addresses, doubts)
        if not placed:
            raise InputError(f"No stop lies on the network. {' '.join(doubts)}")
        demands: dict[int, float] = defaultdict(float)
        for stop, streets in placed.items():
            for index, share in shares(stops.demands[stop], streets, projected.metres).items():
                demands[index] += share
        lost = sorted(stop for stop, streets in placed.items() if cut_off.issuperset(streets))
        served = placed.keys() - set(lost)
        notes.insert(
            0,
            f"Placed {len(served):,} of {count_text(len(addresses), 'stop')}, with a demand of "
            f"{readable(total(stops.demands[stop] for stop in served))}, "
            f"on {amount_text(instance, demands.keys() - cut_off)}.",
        )
        if lost:
            notes.insert(
                1,
                f"On streets that no depot can reach and return from, with a demand of "
                f"{readable(total(stops.demands[stop] for stop in lost))}: {_rows(stops, lost)}.",
            )
        notes += doubts
    nothing = dict.fromkeys(range(len(instance.streets)), 0.0)
    edited = changes.set_demands(instance, nothing | rounded(demands))
    edited = replace(edited, load_unit=stops.load_unit, passes_share_demand=True)
    return Found(set(demands), edited, notes)


def _by_position(
    projected: ProjectedNetwork,
    names: Names,
    stops: Stops,
    addresses: Sequence[Address],
    cut_off: set[int],
    notes: list[str],
) -> Placed:
    streets = projected.instance.streets
    known = np.flatnonzero(np.isfinite(stops.points).all(1))
    usable = np.flatnonzero([not street.closed for street in streets])
    if with_kerbs := [i for i in usable.tolist() if not kerbs.has_no_kerb(streets[i].attributes)]:
        usable = np.array(with_kerbs)
    if not len(known) or not len(usable):
        return {}
    tree = shapely.STRtree(projected.lines[usable])
    points = shapely.points(projected.flat(stops.points[known]))
    nearest, gaps = _nearest(tree, points)
    lost = gaps > _TOO_FAR
    turned = shapely.points(projected.flat(stops.points[known[lost], ::-1]))
    swapped = known[lost][_nearest(tree, turned)[1] <= _FAR]
    axes = "latitude and longitude" if projected.instance.geographic else "x and y"
    if 2 * len(swapped) > len(known):
        raise InputError(
            f"Its {axes} look swapped: the stops lie on the network only when read the other way "
            "round. Swap the two columns' headers."
        )
    chosen = usable[nearest]
    bridges = {index for index in usable.tolist() if kerbs.is_unlikely(streets[index].attributes)}
    _move(projected, usable, points, chosen, bridges, gaps + _CORNER)
    for place in np.flatnonzero(~lost).tolist():
        named = [names.streets[name] for name in addresses[known[place]].names]
        if named and not any(chosen[place] in some for some in named):
            near = usable[tree.query(points[place], "dwithin", gaps[place] + _CORNER)].tolist()
            if on_its_street := sorted(i for i in near if any(i in some for some in named)):
                chosen[place] = on_its_street[
                    points[place].distance(projected.lines[on_its_street]).argmin()
                ]
    moved = _move(projected, usable, points, chosen, cut_off, np.maximum(_FAR, gaps + _CORNER))
    pairs = zip(known[~lost].tolist(), chosen[~lost].tolist(), strict=True)
    placed: Placed = {stop: [index] for stop, index in pairs}
    if len(moved):
        notes.append(
            f"Put on a street nearby, as their own cannot be reached: {_rows(stops, known[moved])}."
        )
    if lost.any():
        first = projected.position_text(stops.points[known[lost][0]])
        network = projected.position_text(projected.middles[0])
        notes.append(
            f"Left out, as over {_TOO_FAR} m from any open street: {_rows(stops, known[lost])}. "
            f"The first is at {first}, and the network at {network}."
        )
    if len(swapped):
        notes.append(f"The {axes} look swapped in {_rows(stops, swapped)}.")
    if len(far := known[(gaps > _FAR) & ~lost]):
        notes.append(f"Served, though over {_FAR} m from any open street: {_rows(stops, far)}.")
    return placed


def _move(
    projected: ProjectedNetwork,
    usable: np.ndarray,
    points: np.ndarray,
    chosen: np.ndarray,
    shunned: set[int],
    reach: np.ndarray,
) -> np.ndarray:
    """Change `chosen` where it is shunned, and another street is within reach. Gives the places."""
    places = np.flatnonzero(np.isin(chosen, list(shunned)) & np.isfinite(reach))
    others = usable[~np.isin(usable, list(shunned))]
    if not len(places) or not len(others):
        return places[:0]
    nearest, gaps = _nearest(shapely.STRtree(projected.lines[others]), points[places])
    is_near = gaps <= reach[places]
    chosen[places[is_near]] = others[nearest[is_near]]
    return places[is_near]


def _nearest(tree: shapely.STRtree, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each point, the first of the nearest lines and the gap, which is endless out of reach."""
    nearest, gaps = np.full(len(points), len(tree) - 1), np.full(len(points), np.inf)
    (which, lines), found = tree.query_nearest(points, _TOO_FAR, return_distance=True)
    np.minimum.at(nearest, which, lines)
    gaps[which] = found
    return nearest, gaps


def _by_address(
    instance: Instance, names: Names, stops: Stops, addresses: Sequence[Address], notes: list[str]
) -> Placed:
    blocks = Blocks(instance.streets)
    placed: Placed = {}
    outcomes = defaultdict(list)
    for stop in np.flatnonzero(np.isnan(stops.points).any(1)).tolist():
        candidates, number = addresses[stop]
        whole = [
            [i for i in names.streets[n] if not instance.streets[i].closed] for n in candidates
        ]
        held = [found for one in whole if number and (found := blocks.holding(one, number))]
        if not stops.addresses[stop]:
            outcome = "Left out, with neither a position nor an address"
        elif not candidates:
            outcome = "Left out, with no position and an address on no street of the network"
        elif len(held or whole) > 1:
            outcome = "Left out, with no position and an address that fits several streets"
        elif not (streets := (held or whole)[0]):
            outcome = "Left out, with no position and an address on a closed street"
        else:
            placed[stop] = streets
            outcome = "Placed by address"
            if not held and len(streets) > 1:
                outcome = (
                    "With no position, and no range of house numbers that fits, the whole street "
                    "is served and the demand shared along it"
                )
        outcomes[outcome].append(stop)
    for outcome, some in sorted(outcomes.items()):
        address = stops.addresses[some[0]]
        example = f" The first is {quoted(address)}." if address and some[0] not in placed else ""
        notes.append(f"{outcome}: {_rows(stops, some)}.{example}")
    return placed


def _rows(stops: Stops, some: Sequence[int] | np.ndarray) -> str:
    rows = numbers_text(stops.noun, (stops.numbers[stop] for stop in some[:_MOST_NAMED]))
    return rows if len(some) <= _MOST_NAMED else f"{len(some):,} stops, the first in {rows}"
