"""Which streets the lines of a layer run along, though they were drawn apart from them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from hgap.io.maps.features import Feature
from hgap.io.selection.projected import ProjectedNetwork
from hgap.model import InputError

NEAR = 20
"""Metres."""
_SLACK = 2
_PARALLEL = np.cos(np.radians(35))
_STEP, _FEWEST, _MOST = 10, 5, 200
"""A line is looked at every so many metres, at no fewer and no more points than these."""


class Matched(NamedTuple):
    streets: list[set[int]]
    """For each line."""
    missed: list[float]
    """The metres of each that lie along none of the streets that were found."""


class _Samples(NamedTuple):
    owners: np.ndarray
    points: np.ndarray
    headings: np.ndarray
    """Of length 1, as east + north * 1j."""
    metres: np.ndarray
    """How much of its line each stands for."""

    def only(self, places: np.ndarray) -> "_Samples":
        return _Samples(*(array[places] for array in self))


class _Segments:
    """The straight bits of some lines."""

    def __init__(self, lines: np.ndarray) -> None:
        parts, owners = shapely.get_parts(lines, return_index=True)
        points, part = shapely.get_coordinates(parts, return_index=True)
        steps = np.diff(points[:, 0] + 1j * points[:, 1])
        starts = np.flatnonzero((part[1:] == part[:-1]) & (steps != 0))
        self.owners, self.headings = owners[part[starts]], steps[starts] / np.abs(steps[starts])
        self.lines = shapely.linestrings(np.stack([points[starts], points[starts + 1]], 1))
        self._tree = shapely.STRtree(self.lines)

    def beside(self, samples: _Samples) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Pairs of a sample and a segment that runs beside it, with their gaps, nearest first."""
        sample, segment = self._tree.query(samples.points, "dwithin", NEAR)
        is_parallel = np.abs((samples.headings[sample] / self.headings[segment]).real) >= _PARALLEL
        sample, segment = sample[is_parallel], segment[is_parallel]
        gaps = shapely.distance(samples.points[sample], self.lines[segment])
        order = np.lexsort((gaps, sample))
        return sample[order], segment[order], gaps[order]


def drawn_lines(features: Sequence[Feature]) -> np.ndarray:
    """A shape for each, in the layer's own coordinates."""
    if not all(np.isfinite(part).all() for feature in features for part in feature.parts):
        raise InputError("A line has a coordinate that is no number. Correct it in a GIS.")
    parts = ([part for part in feature.parts if len(part) > 1] for feature in features)
    return np.array([shapely.MultiLineString(strands) for strands in parts])


def match_lines(projected: ProjectedNetwork, lines: np.ndarray) -> Matched:
    """A street counts if lines run beside half of it, and no other street lies nearer to them."""
    near = np.unique(shapely.STRtree(projected.lines).query(lines, "dwithin", NEAR)[1])
    work, samples = _Segments(lines), _samples(projected.lines[near])
    sample, segment, gaps = work.beside(samples)
    ties = shapely.shortest_line(samples.points[sample], work.lines[segment])
    feet = samples.only(sample)._replace(
        points=shapely.get_point(ties, 1), headings=work.headings[segment]
    )
    is_nearest = _is_nearest(projected, near, feet, gaps)
    covers: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    for place, line in zip(
        sample[is_nearest].tolist(), work.owners[segment[is_nearest]].tolist(), strict=True
    ):
        covers[samples.owners[place]][line].add(place)
    counts = np.bincount(samples.owners, minlength=len(near))
    streets: list[set[int]] = [set() for _ in lines]
    for street, by_line in covers.items():
        if 2 * len(set().union(*by_line.values())) > counts[street]:
            most = max(map(len, by_line.values()))
            for line in (line for line, covered in by_line.items() if 2 * len(covered) > most):
                streets[line].add(int(near[street]))
    return Matched(streets, _missed(projected, lines, sorted(set().union(*streets))))


def _is_nearest(
    projected: ProjectedNetwork, near: np.ndarray, feet: _Samples, gaps: np.ndarray
) -> np.ndarray:
    """Whether each foot's street is the nearest to it, or the other side of a divided road."""
    drawn = _Segments(projected.lines[near])
    foot, segment, between = drawn.beside(feet)
    foot, first = np.unique(foot, return_index=True)
    least, rivals = gaps.copy(), feet.owners.copy()
    least[foot], rivals[foot] = between[first], drawn.owners[segment[first]]
    streets = [projected.instance.streets[index] for index in near]
    names = np.array(
        [street.name if street.one_way else index for index, street in enumerate(streets)], object
    )
    is_divided = (names[rivals] == names[feet.owners]) & (rivals != feet.owners)
    return np.asarray(gaps <= np.where(is_divided, 3, 1) * least + _SLACK)


def _missed(projected: ProjectedNetwork, lines: np.ndarray, found: Sequence[int]) -> list[float]:
    samples = _samples(lines)
    is_missed = np.ones(len(samples.owners), bool)
    if found:
        is_missed[_Segments(projected.lines[found]).beside(samples)[0]] = False
    return list(np.bincount(samples.owners, samples.metres * is_missed, len(lines)))


def _samples(lines: np.ndarray) -> _Samples:
    parts, owners = shapely.get_parts(lines, return_index=True)
    lengths = shapely.length(parts)
    counts = np.clip(lengths // _STEP, _FEWEST, _MOST).astype(int) * (lengths > 0)
    part = np.repeat(np.arange(len(parts)), counts)
    places = np.arange(len(part)) - np.repeat(np.cumsum(counts) - counts, counts)
    metres = lengths[part] / counts[part]
    points, ahead = (
        shapely.line_interpolate_point(parts[part], (places + share) * metres)
        for share in (0.5, 0.55)
    )
    steps = (shapely.get_coordinates(ahead) - shapely.get_coordinates(points)) @ np.array([1, 1j])
    return _Samples(owners[part], points, np.exp(1j * np.angle(steps)), metres)
