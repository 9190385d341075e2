"""Which route each vehicle drove, and which of its traversals served."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Flags, Floats, Ints
from hgap.model import Plan
from hgap.tracking.log import ON, UNKNOWN
from hgap.tracking.timeline import Timeline
from hgap.tracking.trail import Trail
from hgap.tracking.transitions import NEAR_STEPS, Graph

_DEADHEAD_WEIGHT = 0.1
"""Routes share their deadhead, so it tells little of which one a vehicle is on."""
_OF_ROUTE, _OF_DRIVE = 0.3, 0.5
"""A vehicle drove a route if it kept to this share of it, or to it for this share of its way."""
_KEEPS_TO = 2 / 3
"""A vehicle that is on its routes' streets for less of its way has an order of its own."""
_AT_JUNCTION = 10.0
"""In metres. A fix so near one may belong to the street beyond it."""
_DIRECT = 1.1
"""A path that is no longer than so many times the straight line had no rival."""


def routes_driven(plan: Plan, graph: Graph, trail: Trail, vehicles: Ints) -> dict[int, list[int]]:
    """The indexes of each vehicle's routes, the latest last. `vehicles` is by traversal."""
    steps = graph.nodes[graph.nodes["route"] >= 0]
    count, found = len(plan.routes), {}
    sizes = np.bincount(steps["route"], _weights(steps), count)
    work = steps[steps["state"] == ON]
    work_sizes = np.bincount(work["route"], work["length"], count)
    starts = np.flatnonzero(np.diff(vehicles, prepend=-1))
    for start, end in zip(starts, [*starts[1:], len(vehicles)], strict=False):
        nodes = trail.nodes[start:end]
        once = graph.nodes[np.unique(trail.numbers[start:end][nodes["route"] >= 0])]
        kept = np.bincount(once["route"], _weights(once), count)
        routes = np.flatnonzero((kept >= _OF_ROUTE * sizes) & (kept > 0)).tolist()
        if len(once) and (main := int(np.argmax(kept))) not in routes:
            on_it = nodes[nodes["route"] == main]
            has_begun = (on_it["state"] == ON).any() or not work_sizes[main]
            if has_begun and on_it["length"].sum() >= _OF_DRIVE * nodes["length"].sum():
                routes.append(main)
        routes.sort(key=lambda route: np.median(np.flatnonzero(nodes["route"] == route)))
        if not routes and len(work):
            # It may have served a route's streets in an order of its own.
            streets, first = np.unique(nodes["arc"] >> 1, return_index=True)
            met = work[np.isin(work["arc"] >> 1, streets)]
            shared = np.bincount(met["route"], met["length"], count)
            main = int(np.argmax(shared))
            if shared[main] > _OF_DRIVE * max(work_sizes[main], nodes["length"][first].sum()):
                routes = [main]
        if routes:
            found[int(vehicles[start])] = routes
    return found


def _weights(steps: np.ndarray) -> Floats:
    return steps["length"] * np.where(steps["state"] == ON, 1, _DEADHEAD_WEIGHT)


def as_planned(
    graph: Graph, trail: Trail, vehicles: Ints, routes: Mapping[int, list[int]]
) -> tuple[Flags, Flags]:
    """Whether each traversal is a step of its vehicle's routes, and whether the plan serves there.

    Away from those steps, it serves its routes' streets, or if it keeps to none any of the plan's.
    """
    steps = graph.nodes[graph.nodes["route"] >= 0]
    work = steps[steps["state"] == ON]
    streets = trail.nodes["arc"] >> 1
    is_step, serves = np.zeros(len(streets), bool), np.isin(streets, work["arc"] >> 1)
    for vehicle, indexes in routes.items():
        part = slice(*np.searchsorted(vehicles, [vehicle, vehicle + 1]))
        is_step[part] = np.isin(trail.nodes["route"][part], indexes)
        own, metres = steps[np.isin(steps["route"], indexes)], trail.covered[part]
        if metres @ np.isin(streets[part], own["arc"] >> 1) >= _KEEPS_TO * metres.sum():
            serves[part] = np.isin(streets[part], own["arc"][own["state"] == ON] >> 1)
    return is_step, np.where(is_step, trail.nodes["state"] == ON, serves)


def serving_traversals(timeline: Timeline, trail: Trail, is_step: Flags, planned: Flags) -> Flags:
    """A traversal serves if the tool was on for half of it. Where no log says, `planned` holds."""
    log, count = timeline.log, len(planned)
    rows = timeline.kept[trail.fixes]
    odometer = np.interp(timeline.elapsed, timeline.elapsed[rows], trail.odometer)
    is_on, metres = log.state == ON, np.diff(odometer)
    # An event holds until the next fix. Of two states that were sampled, each has half the way.
    share = np.where(log.lasts[:-1], is_on[:-1], (1.0 * is_on[:-1] + is_on[1:]) / 2)
    served = np.concatenate([[0], np.cumsum(share * metres)])
    on = np.interp(trail.end + 1e-3, odometer, served) - np.interp(trail.start, odometer, served)
    by_way = on / (trail.covered + 1e-3)

    # Drivers switch at junctions, so the fixes on a street tell more than those beside it.
    weights = np.gradient(trail.odometer) + 1e-3 if len(rows) > 1 else np.ones(1)
    margin = np.minimum(
        trail.odometer - trail.start[trail.of_fix],
        trail.end[trail.of_fix] - trail.odometer,
    )
    weights[(margin < _AT_JUNCTION) & is_step[trail.of_fix]] = 0
    seen = np.bincount(trail.of_fix, weights, count)
    by_fixes = np.bincount(trail.of_fix, weights * is_on[rows], count) / np.maximum(seen, 1e-9)
    before = rows[np.maximum(np.searchsorted(trail.of_fix, np.arange(count), "right") - 1, 0)]
    is_sampled = ~log.lasts[before]
    serves = np.where(is_sampled & (seen > 0), by_fixes >= 0.5, by_way >= 0.5)

    # A step with no fix of its own is as planned if a fix beside it agrees, or if the steps of its
    # kind before and after it were.
    for action, agrees in ((True, by_way > 0.01), (False, by_way < 0.99)):
        is_alike = is_step & (planned == action)
        if len(told := np.flatnonzero(is_alike & (seen > 0))):
            following = np.searchsorted(told, np.arange(count))
            last, next_ = (told[np.clip(following - n, 0, len(told) - 1)] for n in (1, 0))
            agrees = agrees | ((serves[last] == action) & (serves[next_] == action))
        serves[is_alike & is_sampled & (seen == 0) & agrees] = action
    return np.where(log.state[before] == UNKNOWN, planned, serves)


class Silences(NamedTuple):
    """Where fixes are missing for too short a time to break the trail."""

    bridged: int
    """How many have a path that is no guess."""
    doubted: Ints
    """The matched fix that ends each of the others."""
    is_guess: Flags
    """For each traversal."""


def silences_of(timeline: Timeline, trail: Trail, is_step: Flags) -> Silences:
    """A path is no guess if it is all but straight, or keeps to the vehicle's route.

    Its dead ends and loops are guesses even so, as a halt would have led to the same two fixes.
    """
    fixes = timeline.fixes[trail.fixes]
    is_silent = np.diff(fixes["clock"]) > timeline.silence[trail.fixes[1:]]
    ends = np.flatnonzero(is_silent & ~trail.starts_run[1:]) + 1
    before, after = trail.of_fix[ends - 1], trail.of_fix[ends]
    metres = trail.odometer[ends] - trail.odometer[ends - 1]
    straight = np.hypot(*(fixes[axis][ends] - fixes[axis][ends - 1] for axis in "xy"))
    onward = np.diff(trail.numbers, prepend=-1)
    strays = np.cumsum(~is_step | (onward < 1) | (onward > NEAR_STEPS))
    doubted = ends[(strays[after] > strays[before]) & (metres > _DIRECT * straight + 20)]
    unseen = np.zeros(len(fixes))
    unseen[doubted] = trail.odometer[doubted] - trail.odometer[doubted - 1]
    start, end = (
        np.interp(at, trail.odometer, np.cumsum(unseen)) for at in (trail.start, trail.end)
    )
    is_guess = end - start > trail.covered / 2
    for first, last in zip(before.tolist(), after.tolist(), strict=True):
        reached: dict[int, int] = {}
        for index, junction in enumerate(trail.nodes["junction"][first:last].tolist(), first):
            is_guess[reached.setdefault(junction, index) + 1 : index + 1] = True
    return Silences(len(ends) - len(doubted), doubted, is_guess)
