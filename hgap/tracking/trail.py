"""The streets that the likeliest places add up to, whole or in part."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hgap.jit.arrays import Flags, Floats, Ints
from hgap.tracking.lattice import Lattice
from hgap.tracking.tokens import (
    COLUMN,
    LABEL,
    MOST_PATH,
    MOST_TOKENS,
    NEAR,
    OUTLIER,
    STARTED,
    TOKEN,
    TURNED,
    WENT_ON,
    Model,
    Records,
    Space,
)
from hgap.tracking.transitions import Graph
from hgap.tracking.viterbi import decode

_TOKENS = 1_000_000
_APART = 0.01
_SHORT_BY, _SHARE_SHORT = 30.0, 0.25
"""A street counts as driven though so many metres are left, or this share, but never half."""


@dataclass(frozen=True)
class Trail:
    """A *traversal* is a drive along one node. A *run* is a series of traversals with no break."""

    fixes: Ints
    """The indexes of the fixes that were put on a street. The next four have an entry for each."""
    places: Ints
    of_fix: Ints
    """The index of its traversal."""
    starts_run: Flags
    odometer: Floats
    """Metres along all traversals, with a hair between each and the next."""
    is_outlier: Flags
    """For every fix."""
    nodes: Records
    """The node of each traversal. The rest have an entry for each."""
    numbers: Ints
    """The node's index."""
    entry: Floats
    """The metres of its street that lie before it."""
    start: Floats
    """On the odometer, as is the end."""
    end: Floats

    @cached_property
    def covered(self) -> Floats:
        return self.end - self.start

    def is_whole(self, covered: Floats) -> Flags:
        """Whether so many metres of each traversal's street make a pass."""
        length = self.nodes["length"]
        slack = np.minimum(np.maximum(_SHORT_BY, _SHARE_SHORT * length), length / 2)
        return covered >= length - slack - 1e-6


def likeliest_trail(lattice: Lattice, graph: Graph, model: Model, fixes: Records) -> Trail:
    """Put the fixes onto the streets."""
    tokens, numbers = _decoded(lattice, graph, model, fixes)
    matched = np.flatnonzero(tokens["how"] >= STARTED)
    how, places, sizes = (tokens[name][matched] for name in ("how", "place", "path_size"))
    nodes, of_fix = graph.nodes[numbers], np.cumsum(sizes) - 1
    along = lattice.places["along"][places]
    along = np.where(nodes["arc"][of_fix] & 1, nodes["length"][of_fix] - along, along)
    entry, leaves = np.zeros(len(nodes)), nodes["length"].copy()
    starts_run, turned = how == STARTED, np.flatnonzero(how == TURNED)
    is_last = np.append((how != WENT_ON)[1:], True)[: len(how)]
    entry[of_fix[starts_run]], leaves[of_fix[is_last]] = along[starts_run], along[is_last]
    entry[of_fix[turned - 1] + 1] = nodes["length"][of_fix[turned - 1]] - along[turned - 1]
    covered = np.maximum(leaves - entry, 0)
    # Without the hair, the last fix of one run would be at the first of the next.
    start = np.cumsum(covered + _APART) - covered
    odometer = np.maximum.accumulate(start[of_fix] + along - entry[of_fix])
    by_fix = matched, places, of_fix, starts_run, odometer, tokens["how"] == OUTLIER
    return Trail(*by_fix, nodes, numbers, entry, start, start + covered)


def _decoded(lattice: Lattice, graph: Graph, model: Model, fixes: Records) -> tuple[Records, Ints]:
    """The token of each fix, and the nodes that they entered, in order."""
    size = min(_TOKENS, (len(fixes) + 2) * (MOST_TOKENS + 2))
    space = Space(
        column=np.zeros(1, COLUMN),
        tokens=np.zeros(size, TOKEN),
        paths=np.zeros(2 * size + 2 * MOST_TOKENS * MOST_PATH, np.int64),
        drafts=np.zeros(20_000, TOKEN),
        labels=np.zeros(100_000, LABEL),
        heap=np.zeros(100_002, np.int64),
        near=np.zeros(2_000, NEAR),
        first_near=np.full(len(graph.street_starts), -1),
        first_draft=np.full(len(graph.nodes), -1),
        least=np.full(len(graph.nodes), np.inf),
    )
    chosen, tokens = np.zeros(len(fixes), np.int64), np.zeros(len(fixes), TOKEN)
    paths, first = [], 0
    while first < len(fixes):
        end = decode(lattice, graph, model, fixes, first, space, chosen)
        tokens[first:end] = taken = space.tokens[chosen[first:end]]
        sizes = taken["path_size"]
        lasts = np.repeat(taken["path"] + np.cumsum(sizes) - 1, sizes)
        paths.append(space.paths[lasts - np.arange(len(lasts))])
        space.tokens[0], first = taken[-1], end
    return tokens, np.concatenate(paths)
