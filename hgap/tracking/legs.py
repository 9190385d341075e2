"""The streets that the likeliest places add up to, whole or in part, with their times."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hgap.jit.arrays import Flags, Floats, Ints
from hgap.tracking import viterbi
from hgap.tracking.lattice import Lattice
from hgap.tracking.viterbi import STARTED, TURNED, Model, Records, Space
from hgap.tracking.ways import Ways

_TOKENS = 1_000_000
_APART = 0.01
_SHORT_BY, _SHARE_SHORT = 30.0, 0.25
"""A street counts as driven though so many metres are left, or this share, but never half."""


@dataclass(frozen=True)
class Legs:
    """A *leg* is a drive along one node. A *run* is a series of legs with no break."""

    fixes: Ints
    """The indexes of the fixes that were put on a street. The next four have an entry for each."""
    places: Ints
    leg: Ints
    starts_run: Flags
    odometer: Floats
    """Metres along all legs, with a hair between each and the next."""
    is_outlier: Flags
    """For every fix."""
    nodes: Records
    """The node of each leg. The rest have an entry for each."""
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
        """Whether so many metres of each leg's street make a pass."""
        length = self.nodes["length"]
        slack = np.minimum(np.maximum(_SHORT_BY, _SHARE_SHORT * length), length / 2)
        return covered >= length - slack - 1e-6


def likeliest_legs(lattice: Lattice, ways: Ways, model: Model, fixes: Records) -> Legs:
    """Put the fixes onto the streets."""
    tokens, numbers = _decoded(lattice, ways, model, fixes)
    matched = np.flatnonzero(tokens["how"] >= STARTED)
    how, places, sizes = (tokens[name][matched] for name in ("how", "place", "path_size"))
    nodes, leg = ways.nodes[numbers], np.cumsum(sizes) - 1
    along = lattice.places["along"][places]
    along = np.where(nodes["arc"][leg] & 1, nodes["length"][leg] - along, along)
    entry, leaves = np.zeros(len(nodes)), nodes["length"].copy()
    starts_run, turned = how == STARTED, np.flatnonzero(how == TURNED)
    is_last = np.append((how != viterbi.WENT_ON)[1:], True)[: len(how)]
    entry[leg[starts_run]], leaves[leg[is_last]] = along[starts_run], along[is_last]
    entry[leg[turned - 1] + 1] = nodes["length"][leg[turned - 1]] - along[turned - 1]
    covered = np.maximum(leaves - entry, 0)
    # The step between two legs keeps a halt at the end of one apart from the start of the next.
    start = np.cumsum(covered + _APART) - covered
    odometer = np.maximum.accumulate(start[leg] + along - entry[leg])
    by_fix = matched, places, leg, starts_run, odometer, tokens["how"] == viterbi.OUTLIER
    return Legs(*by_fix, nodes, numbers, entry, start, start + covered)


def _decoded(lattice: Lattice, ways: Ways, model: Model, fixes: Records) -> tuple[Records, Ints]:
    """The token of each fix, and the nodes that they entered, in order."""
    size = min(_TOKENS, (len(fixes) + 2) * (viterbi.MOST_TOKENS + 2))
    space = Space(
        column=np.zeros(1, viterbi.COLUMN),
        tokens=np.zeros(size, viterbi.TOKEN),
        paths=np.zeros(2 * size + 2 * viterbi.MOST_TOKENS * viterbi.MOST_PATH, np.int64),
        drafts=np.zeros(20_000, viterbi.TOKEN),
        labels=np.zeros(100_000, viterbi.LABEL),
        heap=np.zeros(100_002, np.int64),
        near=np.zeros(2_000, viterbi.NEAR),
        first_near=np.full(len(ways.street_starts), -1),
        first_draft=np.full(len(ways.nodes), -1),
        least=np.full(len(ways.nodes), np.inf),
    )
    chosen, tokens = np.zeros(len(fixes), np.int64), np.zeros(len(fixes), viterbi.TOKEN)
    paths, first = [], 0
    while first < len(fixes):
        end = viterbi.decode(lattice, ways, model, fixes, first, space, chosen)
        tokens[first:end] = taken = space.tokens[chosen[first:end]]
        sizes = taken["path_size"]
        lasts = np.repeat(taken["path"] + np.cumsum(sizes) - 1, sizes)
        paths.append(space.paths[lasts - np.arange(len(lasts))])
        space.tokens[0], first = taken[-1], end
    return tokens, np.concatenate(paths)
