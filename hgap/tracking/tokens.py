"""The records of the search for the likeliest places.

A token says that at some fix the vehicle was at a place, on a node of `transitions.py`. Two more
kinds explain a fix by no place: it is an outlier, or the vehicle is off the network.
"""

from typing import Any, NamedTuple

import numpy as np

from hgap.jit.arrays import Floats, Ints

Records = Any

AWAY, OUTLIER, STARTED, WENT_ON, TURNED = range(5)
"""How a token came about. The last three put their fix on a street."""
BINS_PER_SPEED = 2
"""Of the tables of speeds, for each m/s."""
MOST_TOKENS = 64
"""That go on from one fix."""
MOST_PATH = 500
"""The nodes between two fixes."""

FIX = np.dtype(
    [("x", "f8"), ("y", "f8"), ("clock", "f8"), ("state", "i4"), ("is_first", "i4")], align=True
)
TOKEN = np.dtype(
    [("cost", "f8")]
    + [(name, "i4") for name in ("node", "place", "fix", "how", "back", "path", "path_size")],
    align=True,
)
"""`fix` is the last that it put on a street. Until it is kept, its `path` is a label."""
LABEL = np.dtype([("length", "f8"), ("cost", "f8"), ("node", "i4"), ("back", "i4")], align=True)
"""A path from the end of a token's node to the start of another."""
NEAR = np.dtype(
    [("x", "f8"), ("y", "f8"), ("along", "f8"), ("place", "i4"), ("next", "i4"), ("rank", "i4")],
    align=True,
)
"""A place near the fix, with its error. Those of one street are a linked list."""
COLUMN = np.dtype(
    [("best", "f8")] + [(name, "i8") for name in ("fix", "drafts", "labels", "tokens", "paths")]
)
"""The fix in hand, its least cost so far, and how much of each array is in use."""


class Model(NamedTuple):
    """What the fixes of a log are like."""

    variance: float
    """Of the error on each axis."""
    drift: float
    """The seconds in which the error's correlation falls to 1/e."""
    jitter: float
    """The variance that is new in every fix."""
    interval: float
    speed_costs: Floats
    """By the state at both fixes, and by the bin of the speed."""
    speed_floors: Floats
    """The least cost of this speed or any higher."""
    state_costs: Floats
    """By the state that the plan has, and the one that the log has."""


class Space(NamedTuple):
    """What the search writes to."""

    column: Records
    tokens: Records
    paths: Ints
    drafts: Records
    """The tokens of the fix in hand: for each node reached, one for each near place."""
    labels: Records
    heap: Ints
    near: Records
    first_near: Ints
    """By street, or -1."""
    first_draft: Ints
    """By node, or -1."""
    least: Floats
    """By node: the cost of its cheapest label in this search."""
