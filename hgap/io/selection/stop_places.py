"""The street that each stop lies on, by its position or else by its address."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import shapely

from hgap.editing.road_kinds import has_no_kerb, is_unlikely
from hgap.io.quoting import quoted
from hgap.io.selection import kerbs
from hgap.io.selection.addresses import Address, Blocks, read_address
from hgap.io.selection.names import Name, Names
from hgap.io.selection.projected import ProjectedNetwork
from hgap.io.selection.sides import Spot, spots_at, with_kerb_column
from hgap.io.selection.stop_file import StopFile
from hgap.model import InputError, Instance

_CORNER = 30
"""How many metres further than the nearest street the one in a stop's address may be."""
_FAR, TOO_FAR = 100, 500

Placed = dict[int, list[Spot]]
"""For a stop, by its index in its file, the places that share its demand."""


class Places(NamedTuple):
    placed: Placed
    cut_off: set[int]
    """The streets that no vehicle can serve."""
    doubts: list[str]


def place(
    projected: ProjectedNetwork, stops: StopFile, with_fleet: Callable[[Instance], Instance]
) -> Places:
    """Put each stop on an open street. `with_fleet` adds what decides where vehicles can go."""
    instance, doubts = projected.instance, list[str]()
    names = Names(instance.streets)
    address_in = cache(partial(read_address, names_for=cache(names.readings)))
    addresses = list(map(address_in, stops.addresses))
    cut_off = kerbs.cut_off(instance, with_fleet)
    placed = _by_position(projected, names, stops, addresses, cut_off, doubts)
    placed |= _by_address(instance, names, stops, addresses, doubts)
    placed = with_kerb_column(projected, stops, dict(sorted(placed.items())), doubts)
    return Places(placed, cut_off, doubts)


def _by_position(
    projected: ProjectedNetwork,
    names: Names,
    stops: StopFile,
    addresses: Sequence[Address],
    cut_off: set[int],
    notes: list[str],
) -> Placed:
    streets = projected.instance.streets
    known = np.flatnonzero(np.isfinite(stops.points).all(1))
    usable = np.flatnonzero([not street.closed for street in streets])
    if with_kerbs := [i for i in usable.tolist() if not has_no_kerb(streets[i].attributes)]:
        usable = np.array(with_kerbs)
    if not len(known) or not len(usable):
        return {}
    tree = shapely.STRtree(projected.lines[usable])
    points = shapely.points(projected.flat(stops.points[known]))
    nearest, gaps = _nearest(tree, points)
    lost = gaps > TOO_FAR
    turned = shapely.points(projected.flat(stops.points[known[lost], ::-1]))
    swapped = known[lost][_nearest(tree, turned)[1] <= _FAR]
    axes = "latitude and longitude" if projected.instance.geographic else "x and y"
    if 2 * len(swapped) > len(known):
        raise InputError(
            f"Its {axes} look swapped: the {stops.kind} lie on the network only when read the "
            "other way round. Swap the two columns' headers."
        )
    chosen = usable[nearest]
    bridges = {index for index in usable.tolist() if is_unlikely(streets[index].attributes)}
    _move(projected, usable, points, chosen, bridges, gaps + _CORNER)
    for one in np.flatnonzero(~lost).tolist():
        named = [names.streets[name] for name in addresses[known[one]].names]
        if named and not any(int(chosen[one]) in some for some in named):
            near = usable[tree.query(points[one], "dwithin", gaps[one] + _CORNER)].tolist()
            if its_own := sorted(i for i in near if any(i in some for some in named)):
                chosen[one] = its_own[points[one].distance(projected.lines[its_own]).argmin()]
    moved = _move(projected, usable, points, chosen, cut_off, np.maximum(_FAR, gaps + _CORNER))
    spots = spots_at(projected, chosen[~lost], points[~lost])
    placed = {stop: [spot] for stop, spot in zip(known[~lost].tolist(), spots, strict=True)}
    if len(moved):
        rows = stops.rows_text(known[moved])
        notes.append(f"Put on a street nearby, as their own cannot be reached: {rows}.")
    if lost.any():
        first = projected.position_text(stops.points[known[lost][0]])
        network = projected.position_text(projected.middles[0])
        notes.append(
            f"Left out, as over {TOO_FAR} m from any open street: {stops.rows_text(known[lost])}. "
            f"The first is at {first}, and the network at {network}."
        )
    if len(swapped):
        notes.append(f"The {axes} look swapped in {stops.rows_text(swapped)}.")
    if len(far := known[(gaps > _FAR) & ~lost]):
        notes.append(f"Served, though over {_FAR} m from any open street: {stops.rows_text(far)}.")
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
    (which, lines), found = tree.query_nearest(points, TOO_FAR, return_distance=True)
    np.minimum.at(nearest, which, lines)
    gaps[which] = found
    return nearest, gaps


def _by_address(
    instance: Instance,
    names: Names,
    stops: StopFile,
    addresses: Sequence[Address],
    notes: list[str],
) -> Placed:
    blocks = Blocks(instance.streets)
    placed: Placed = {}
    outcomes = defaultdict(list)

    @cache
    def open_streets(name: Name) -> tuple[int, ...]:
        return tuple(i for i in names.streets[name] if not instance.streets[i].closed)

    halfway = cache(lambda streets: [*map(Spot, streets)])
    for stop in np.flatnonzero(np.isnan(stops.points).any(1)).tolist():
        if stops.junctions and stops.junctions[stop]:
            continue
        candidates, number = addresses[stop]
        whole = list(map(open_streets, candidates))
        numbered = whole if blocks.columns else []
        held = [found for one in numbered if number and (found := blocks.holding(one, number))]
        if not stops.addresses[stop]:
            outcome = "Left out, with neither a position nor an address"
        elif not candidates:
            outcome = "Left out, with no position and an address on no street of the network"
        elif len(held or whole) > 1:
            outcome = "Left out, with no position and an address that fits several streets"
        elif not (streets := (held or whole)[0]):
            outcome = "Left out, with no position and an address on a closed street"
        else:
            placed[stop] = (
                [Spot(index, *blocks.place_of(index, number)) for index in streets]
                if held and number
                else halfway(tuple(streets))
            )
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
        notes.append(f"{outcome}: {stops.rows_text(some)}.{example}")
    return placed
