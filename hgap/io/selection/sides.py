"""How far along its street a stop lies, and on which kerb."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from hgap.io.attributes.columns import bare
from hgap.io.attributes.words import DIRECTIONS
from hgap.io.quoting import quoted
from hgap.io.selection.projected import ProjectedNetwork
from hgap.io.selection.stop_file import StopFile
from hgap.io.tables.cells import NO_VALUE
from hgap.model.roads.stop import Side

_ON_THE_LINE = 0.25
"""Metres. A stop that near was snapped to the centre line, which leaves its kerb unknown."""
_CHORD = 1.0
"""Metres each way, over which a street's course is taken."""
_HANDS: dict[str, Side] = {"l": "left", "left": "left", "r": "right", "right": "right"}
_COMPASS = {"n": 1j, "e": 1, "s": -1j, "w": -1}
_SQUARE_ENOUGH = 0.5
"""The cosine between a point of the compass and the way in which a kerb faces."""


class Spot(NamedTuple):
    street: int
    along: float = 0.5
    side: Side = ""


def spots_at(projected: ProjectedNetwork, streets: np.ndarray, points: np.ndarray) -> list[Spot]:
    """For points on the plane, each with the index of its street."""
    lines = projected.lines[streets]
    lengths = shapely.length(lines)
    metres = np.nan_to_num(shapely.line_locate_point(lines, points))
    along = np.divide(metres, lengths, out=np.full(len(lines), 0.5), where=lengths > 0)
    away = _complex(points) - _at(lines, metres)
    across = (away * _courses(lines, metres).conj()).imag
    sides = np.where(np.abs(across) < _ON_THE_LINE, "", np.where(across > 0, "left", "right"))
    return list(map(Spot, streets.tolist(), along.clip(0, 1).round(4).tolist(), sides.tolist()))


def with_kerb_column(
    projected: ProjectedNetwork, stops: StopFile, placed: dict[int, list[Spot]], notes: list[str]
) -> dict[int, list[Spot]]:
    """A column that was chosen says which kerb. Any other only fills in those that are unknown."""
    if (column := stops.columns.kerbs) is None:
        return placed
    is_chosen, read, unclear = stops.columns.are_kerbs_chosen, 0, []
    for stop, spots in placed.items():
        cell = column.cells[stop]
        if cell.casefold() in NO_VALUE or (all(spot.side for spot in spots) and not is_chosen):
            continue
        word = bare(cell).removesuffix("side")
        sides = [_side_named(projected, spot, word, is_chosen) for spot in spots]
        placed[stop] = _with_sides(spots, sides)
        read += any(sides)
        unclear += [] if any(sides) else [stop]
    header = quoted(column.header)
    if read:
        notes.append(f"Read the kerb of {read:,} of the {stops.kind} from {header}.")
    if unclear:
        notes.append(
            f"The column {header} does not settle the kerb in {stops.rows_text(unclear)}. It takes "
            "a point of the compass across the street, or left and right on a one-way street. If "
            "those look along each street as it is drawn, choose it (--column kerb=HEADER on the "
            "command line)."
        )
    return placed


def _with_sides(spots: Sequence[Spot], sides: Sequence[Side]) -> list[Spot]:
    pairs = zip(spots, sides, strict=True)
    return [spot._replace(side=side or spot.side) for spot, side in pairs]


def _side_named(projected: ProjectedNetwork, spot: Spot, word: str, is_chosen: bool) -> Side:
    if word in _HANDS:
        # On a two-way street, it depends on which way the file's author looked.
        return _HANDS[word] if is_chosen or projected.instance.streets[spot.street].one_way else ""
    if word not in DIRECTIONS or not projected.is_drawn:
        return ""
    facing = sum(_COMPASS[letter] for letter in DIRECTIONS[word])
    line = projected.lines[[spot.street]]
    course = _courses(line, spot.along * shapely.length(line))[0]
    across = (facing / abs(facing) * course.conjugate()).imag
    return "" if abs(across) < _SQUARE_ENOUGH else "left" if across > 0 else "right"


def _courses(lines: np.ndarray, metres: np.ndarray) -> np.ndarray:
    """Steps of length 1, as east + north * 1j. A line with no length has 0."""
    chords = _at(lines, metres + _CHORD) - _at(lines, np.maximum(metres - _CHORD, 0))
    return chords / np.maximum(np.abs(chords), 1e-9)


def _at(lines: np.ndarray, metres: np.ndarray) -> np.ndarray:
    return _complex(shapely.line_interpolate_point(lines, metres))


def _complex(points: np.ndarray) -> np.ndarray:
    return shapely.get_x(points) + 1j * shapely.get_y(points)
