"""The ways on from each street, and how unlikely each is.

A *node* is an arc that is driven freely, or a step of one of the plan's routes. The arcs come
first. Every cost is minus the logarithm of a probability.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit.arrays import Floats, Ints
from hgap.model import Instance, Plan
from hgap.tracking.lattice import Lines
from hgap.tracking.log import OFF, ON, UNKNOWN

NODE = np.dtype(
    [
        ("length", "f8"),
        ("end_x", "f8"),
        ("end_y", "f8"),
        ("start_cost", "f8"),  # Of being here, with nothing known of before.
        ("turn_cost", "f8"),  # Of turning round in mid-street.
        ("arc", "i4"),
        ("junction", "i4"),  # Where it ends.
        ("route", "i4"),  # Its index in the plan, or -1.
        ("state", "i4"),  # What the plan has the vehicle do.
        ("first_edge", "i4"),
        ("last_edge", "i4"),
    ],
    align=True,
)
EDGE = np.dtype([("node", "i4"), ("cost", "f4")])

# The odds of each way on at a junction, against going straight.
_TURN, _U_TURN = 0.5, 0.12
_WRONG_WAY = 7.0
"""Along a street that is closed, or one-way against the vehicle. Maps err, and so do drivers."""
_MID_STREET_TURN = 7.0
_SKIP, _JUMP = 0.7, 6.0
"""To a step that is a little further on in the same route, and to any other of it.

Drivers skip less often than this says, but a street in doubt is better missed than claimed.
The search weighs a step against its short cut only while a skip costs more than its `_CHEAPER`.
"""
NEAR_STEPS = 12
_LEAVE, _JOIN = 4.0, 5.0
_OTHER_DAY = 0.5
"""Tells apart the routes of a week that are alike."""
_MOST_JOINS = 64
"""Of the steps along one arc, as at the gate of a large yard."""


class Graph(NamedTuple):
    nodes: NDArray[np.void]
    edges: NDArray[np.void]
    by_street: Ints
    """The nodes, in order of their streets."""
    street_starts: Ints
    """Where each street's begin in that order."""


def graph_of(instance: Instance, lines: Lines, plan: Plan | None, days: Collection[str]) -> Graph:
    """`days` are those of the log."""
    ends = [instance.junctions[end] for s in instance.streets for end in (s.tail, s.head)]
    tails, arc_count = np.array(ends), len(ends)
    barred = np.array([not s.allows(way) for s in instance.streets for way in (True, False)])
    routes = plan.routes if plan else ()
    steps = [
        (2 * step.street + (not step.forward), index, ON if step.action == "serve" else OFF)
        for index, route in enumerate(routes)
        for step in route.steps
        if step.street is not None
    ]
    nodes = np.zeros(arc_count + len(steps), NODE)
    free, planned = nodes[:arc_count], nodes[arc_count:]
    free["arc"], free["route"], free["state"] = np.arange(arc_count), -1, UNKNOWN
    planned["arc"], planned["route"], planned["state"] = np.reshape(steps, (-1, 3)).T
    arcs = nodes["arc"].astype(np.int64)
    nodes["junction"] = tails[arcs ^ 1]
    nodes["length"] = lengths = lines.lengths[arcs >> 1]
    nodes["end_x"], nodes["end_y"] = lines.at(arcs >> 1, np.where(arcs & 1, 0, lengths))
    other_day = np.array([bool(route.day) and route.day not in days for route in routes], float)
    free["start_cost"] = _WRONG_WAY * barred + (_LEAVE / 2 if steps else 0)
    planned["start_cost"] = _OTHER_DAY * other_day[planned["route"]]
    nodes["turn_cost"] = _MID_STREET_TURN + _WRONG_WAY * barred[arcs ^ 1]
    planned["turn_cost"] += _LEAVE / 2

    turns = _turns(lines, tails, barred)
    each = [turns, *(_planned_edges(nodes, tails, turns) if steps else ())]
    sources, targets, costs = (np.concatenate(column) for column in zip(*each, strict=True))
    order = np.argsort(sources, kind="stable")
    edges = np.empty(len(order), EDGE)
    edges["node"], edges["cost"] = targets[order], costs[order]
    starts = np.searchsorted(sources[order], np.arange(len(nodes) + 1))
    nodes["first_edge"], nodes["last_edge"] = starts[:-1], starts[1:]
    by_street = np.argsort(arcs >> 1, kind="stable")
    street_starts = np.searchsorted(arcs[by_street] >> 1, np.arange(arc_count // 2 + 1))
    return Graph(nodes, edges, by_street, street_starts)


def _equal_pairs(left: Ints, right: Ints, most: int = _MOST_JOINS) -> tuple[Ints, Ints]:
    """The indexes of equal entries of two arrays, with up to `most` for each on the left."""
    order = np.argsort(right, kind="stable")
    first = np.searchsorted(right[order], left)
    counts = np.minimum(np.searchsorted(right[order], left, "right") - first, most)
    places = np.arange(counts.sum()) + np.repeat(first - np.cumsum(counts) + counts, counts)
    return np.repeat(np.arange(len(left)), counts), order[places]


def _turns(lines: Lines, tails: Ints, barred: NDArray[np.bool_]) -> tuple[Ints, Ints, Floats]:
    """From arc to arc. At a dead end, a U-turn is the only way on and so costs nothing."""
    came, onto = _equal_pairs(tails[np.arange(len(tails)) ^ 1], tails)
    headings = lines.departures()
    is_straight = np.cos(headings[onto] - headings[came ^ 1]) < -0.8
    odds = np.where(onto == came ^ 1, _U_TURN, np.where(is_straight, 1, _TURN))
    allowed = np.bincount(came, odds * ~barred[onto], len(tails))
    costs = -np.log(odds / np.maximum(allowed[came], odds)) + _WRONG_WAY * barred[onto]
    return came, onto, costs


def _planned_edges(
    nodes: NDArray[np.void], tails: Ints, turns: tuple[Ints, Ints, Floats]
) -> list[tuple[Ints, Ints, Floats]]:
    """Along a route, off it, and onto it."""
    first = len(tails)
    arcs, routes = (nodes[name][first:].astype(np.int64) for name in ("arc", "route"))
    came, onto, costs = turns
    size = tails.max() + 1
    step, later = _equal_pairs(routes * size + tails[arcs ^ 1], routes * size + tails[arcs])
    is_near = (later > step) & (later <= step + NEAR_STEPS)
    along = np.where(later == step + 1, 0, np.where(is_near, _SKIP, _JUMP))
    leaving, way_off = _equal_pairs(arcs, came)
    way_on, joined = _equal_pairs(onto, arcs)
    return [
        (first + step, first + later, along),
        (first + leaving, onto[way_off], costs[way_off] + _LEAVE),
        (came[way_on], first + joined, costs[way_on] + _JOIN + nodes["start_cost"][first + joined]),
    ]
