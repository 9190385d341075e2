"""Work at a place: at a junction, or on the street nearest to a position."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from hgap.io.junction_names import junction_named
from hgap.io.quoting import quoted
from hgap.io.selection.asked import Asked
from hgap.io.selection.projected import ProjectedNetwork
from hgap.io.selection.report import Found, demand_text, naming
from hgap.io.selection.stop_choices import without_earlier
from hgap.io.selection.stop_file import StopFile, is_position, read_stop_file
from hgap.io.selection.stop_loads import in_common_units, without_lengths
from hgap.io.selection.stop_places import TOO_FAR, Placed, place
from hgap.io.tables.cells import NO_VALUE
from hgap.model import InputError, Instance
from hgap.model.roads.street import with_stops
from hgap.text.numbers import total
from hgap.text.phrases import count_text


def with_points(
    instance: Instance,
    path: Path,
    crs: str | None = None,
    asked: Asked | None = None,
    with_fleet: Callable[[Instance], Instance] = lambda instance: instance,
) -> Found:
    """Add a point for each row, and find the streets that they lie on. What is required stays so.

    `with_fleet` adds the depots and the vehicles, which decide what can be reached.
    """
    with naming(path) as notes:
        instance = without_earlier(instance, notes, listed=True)
        projected = ProjectedNetwork(instance)
        points = read_stop_file(projected, path, "points", crs, asked or Asked(), notes)
        junctions = _junctions(instance, points, notes)
        placed: Placed = {}
        if not all(junctions):
            positions = np.where(np.array(junctions, bool)[:, None], np.nan, points.points)
            rest = points._replace(points=positions, junctions=junctions)
            placed, _, doubts = place(projected, rest, with_fleet)
            _require_placed(projected, rest, placed)
            notes += doubts
        demands = points.columns.fields["demand"]
        instance = without_lengths(instance, notes) if any(demands) else instance
        instance = in_common_units(instance, points.columns, notes)
        notes.insert(0, _tally(instance, points, len(placed)))
    by_street = defaultdict(list)
    for index, (spot,) in placed.items():
        by_street[spot.street].append(points.stop(index, along=spot.along, side=spot.side))
    streets = tuple(
        with_stops(street, [*street.stops, *by_street[index]]) if index in by_street else street
        for index, street in enumerate(instance.streets)
    )
    others = [points.stop(index, at=at, position=None) for index, at in enumerate(junctions) if at]
    edited = replace(instance, streets=streets, stops=(*instance.stops, *others))
    return Found(set(by_street), edited, notes)


def _junctions(instance: Instance, points: StopFile, notes: list[str]) -> list[str]:
    """Each row's junction, which is empty where it has a position or an address instead."""
    junctions, named = [""] * len(points.rows), cache(partial(junction_named, instance, likely=()))
    guessed = []
    for index, cell in enumerate(points.junctions):
        if cell in instance.junctions:
            junctions[index] = cell
        elif cell.casefold() not in NO_VALUE and not is_position(cell):
            label = points.stop(index).label
            try:
                junctions[index] = ("" if cell.startswith("@") else named(cell)) or ""
            except InputError as error:
                raise InputError(f"{label} cannot be placed. {error}") from None
            if not junctions[index]:
                raise InputError(
                    f"{label} cannot be placed. {quoted(cell)} is no junction, and no position. "
                    f"Write an id such as {next(iter(instance.junctions))}, or "
                    '"@latitude,longitude" with its quotation marks.'
                )
            guessed.append(index)
    if guessed:
        first = guessed[0]
        notes.append(
            f"Not a junction's exact id: {points.rows_text(guessed)}. "
            f"{quoted(points.junctions[first])} was taken for junction {junctions[first]}."
        )
    return junctions


def _require_placed(projected: ProjectedNetwork, points: StopFile, placed: Placed) -> None:
    lost = [i for i, at in enumerate(points.junctions) if not at and len(placed.get(i, ())) != 1]
    if not lost:
        return
    position, address = points.points[lost[0]], points.addresses[lost[0]]
    if np.isfinite(position).all():
        why = (
            f"{projected.position_text(position)} is over {TOO_FAR} m from any open street, and "
            f"the network is at {projected.position_text(projected.middles[0])}. Correct it, or "
            "remove the row."
        )
    else:
        lack = (
            f"{quoted(address)} is on no one block of an open street"
            if address
            else "It has no place"
        )
        why = f"{lack}. Give it a junction or a position."
    others = f" Nor can {points.rows_text(lost[1:])}." if lost[1:] else ""
    raise InputError(f"{points.stop(lost[0]).label} cannot be placed. {why}{others}")


def _tally(instance: Instance, points: StopFile, on_streets: int) -> str:
    count, demand = len(points.rows), total(points.columns.fields["demand"])
    load = f", with a demand of {demand_text(instance, demand)}" if demand else ""
    both = 0 < on_streets < count
    where = f": {on_streets:,} on streets and {count - on_streets:,} at junctions" if both else ""
    return f"Read {count_text(count, 'point')}{load}{where}."
