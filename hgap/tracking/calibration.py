"""What the fixes of a log are like, learnt from the log itself: its error and its speeds."""

import math

import numpy as np

from hgap.jit.arrays import Floats
from hgap.tracking.lattice import Lattice, Lines, lattice_of
from hgap.tracking.log import FASTEST, OFF, ON, UNKNOWN
from hgap.tracking.tokens import BINS_PER_SPEED, Model, Records
from hgap.tracking.trail import Trail, likeliest_trail
from hgap.tracking.transitions import Graph

_SAMPLE_BLOCKS, _BLOCK = 100, 150
_ROUNDS = 2
_PRIOR_FIXES, _PRIOR_SPEEDS = 100, 5
"""What is assumed before any fix is seen weighs as much as so many. Speeds show soonest."""
_ERROR, _LEAST_ERROR, _MOST_ERROR = 10.0, 4.0, 30.0
"""In metres, on each axis. Lanes and maps alone make the least."""
_DRIFT, _MOST_DRIFT = 15.0, 90.0
_AGREEMENT, _MOST_AGREEMENT = 0.7, 0.95
"""How often a vehicle that is on its route is in the state that the plan has."""
_SPEEDS = (np.arange(int(FASTEST * BINS_PER_SPEED)) + 0.5) / BINS_PER_SPEED
_MOST_LEARNT = 0.95
"""The rest of the speeds are any vehicle's, so that none is ruled out."""
_USUAL_DENSITY = 0.15
"""Of speeds, per m/s. It costs nothing, as the other costs are set against it."""


def calibrated(lines: Lines, graph: Graph, fixes: Records) -> tuple[Lattice, Model]:
    """Match a sample, measure how it fits, and do so again with what was measured."""
    seconds = np.diff(fixes["clock"])[fixes["is_first"][1:] == 0]
    interval = max(3.0, float(np.median(seconds))) if len(seconds) else 15.0
    sample = _sample(fixes)
    densities = np.tile(_any_vehicle(), (3, 1))
    lattice, model = _made(lines, interval, _ERROR, _DRIFT, densities, _AGREEMENT)
    for _ in range(_ROUNDS):
        trail = likeliest_trail(lattice, graph, model, sample)
        if len(trail.fixes) < 2:
            break
        placed = sample[trail.fixes]
        error, drift = _errors(lattice, trail, placed)
        densities, agreement = _densities(trail, placed), _agreement(trail, placed)
        lattice, model = _made(lines, interval, error, drift, densities, agreement)
    return lattice, model


def _sample(fixes: Records) -> Records:
    if len(fixes) <= _SAMPLE_BLOCKS * _BLOCK:
        return fixes
    starts = np.linspace(0, len(fixes) - _BLOCK, _SAMPLE_BLOCKS).astype(int)
    sample = fixes[(starts[:, None] + np.arange(_BLOCK)).ravel()]
    sample["is_first"][::_BLOCK] = 1
    return sample


def _made(
    lines: Lines, interval: float, error: float, drift: float, densities: Floats, agreement: float
) -> tuple[Lattice, Model]:
    spacing = max(5.0, 0.75 * error)
    costs = -np.log(densities / _USUAL_DENSITY)
    floors = np.minimum.accumulate(costs[:, ::-1], axis=1)[:, ::-1].copy()
    states = np.zeros((3, 3))
    states[:2, :2] = -np.log([[agreement, 1 - agreement], [1 - agreement, agreement]])
    states[UNKNOWN, :2] = math.log(2)
    jitter = spacing**2 / 4
    model = Model(error**2, drift, jitter, interval, costs, floors, states)
    return lattice_of(lines, spacing, 15 + 2.5 * error), model


def _any_vehicle() -> Floats:
    """The density of speeds: it stands, drives in town, or now and then takes a motorway."""
    density = (
        1 / (1 + (_SPEEDS / 11) ** 5) + 0.05 * (_SPEEDS < 35) + 2 * (_SPEEDS < 1 / BINS_PER_SPEED)
    )
    return density / density.sum() * BINS_PER_SPEED


def _errors(lattice: Lattice, trail: Trail, placed: Records) -> tuple[float, float]:
    """The error's size and its drift. Only that across the street shows, and only while moving."""
    places = lattice.places[trail.places]
    heading = places["heading"].astype(float)
    east, north = placed["x"] - places["x"], placed["y"] - places["y"]
    across = north * np.cos(heading) - east * np.sin(heading)
    moves = np.flatnonzero((np.diff(trail.odometer) > 3) & ~trail.starts_run[1:])
    if not len(moves):
        return _ERROR, _DRIFT
    # Nine in ten of a normal error lie within 1.645 deviations.
    seen = float(np.quantile(np.abs(across[moves]), 0.9)) / 1.645
    error = _ERROR + len(moves) / (len(moves) + _PRIOR_FIXES) * (seen - _ERROR)
    alike = np.cos(np.diff(heading))[moves]
    pairs, sign = moves[np.abs(alike) > 0.9], np.sign(alike[np.abs(alike) > 0.9])
    drift = _DRIFT
    if len(pairs) > _PRIOR_FIXES and seen > 0.5:
        clipped = np.clip(across, -3 * seen, 3 * seen)
        one, other = clipped[pairs], clipped[pairs + 1] * sign
        kept = 2 * (one @ other) / (one @ one + other @ other + 1e-9)
        seconds = np.median(np.diff(placed["clock"])[pairs])
        drift = min(_MOST_DRIFT, -seconds / math.log(np.clip(kept, 0.01, 0.99)))
    return float(np.clip(error, _LEAST_ERROR, _MOST_ERROR)), float(drift)


def _densities(trail: Trail, placed: Records) -> Floats:
    """Of the speeds between two fixes that are both off, that are both on, and between any two."""
    seconds = np.maximum(np.diff(placed["clock"]), 3)
    bins = (np.diff(trail.odometer) / seconds * BINS_PER_SPEED).astype(int)
    is_known = ~trail.starts_run[1:] & (bins < len(_SPEEDS))
    before, after = placed["state"][:-1], placed["state"][1:]
    # Each speed stands for those near it, since other vehicles and streets will differ.
    width = 0.5 + 0.08 * _SPEEDS
    blur = np.exp(-0.5 * ((_SPEEDS[:, None] - _SPEEDS) / width) ** 2)
    blur /= blur.sum(axis=0)
    densities = []
    for rows in ((before == OFF) & (after == OFF), (before == ON) & (after == ON), True):
        counts = np.bincount(bins[is_known & rows], minlength=len(_SPEEDS))
        weight = _MOST_LEARNT * counts.sum() / (counts.sum() + _PRIOR_SPEEDS)
        seen = blur @ counts / max(1, counts.sum()) * BINS_PER_SPEED
        densities.append(weight * seen + (1 - weight) * _any_vehicle())
    return np.array(densities)


def _agreement(trail: Trail, placed: Records) -> float:
    planned, logged = trail.nodes["state"][trail.of_fix], placed["state"]
    agrees = (planned == logged)[(planned != UNKNOWN) & (logged != UNKNOWN)]
    share = (agrees.sum() + _AGREEMENT * _PRIOR_FIXES) / (len(agrees) + _PRIOR_FIXES)
    return float(np.clip(share, 0.5, _MOST_AGREEMENT))
