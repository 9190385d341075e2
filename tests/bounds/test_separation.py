"""The searches for cuts, against every set of junctions."""

import itertools
import random

import numpy as np
import pytest
from scipy import sparse

from hgap.bounds.relaxation import relax
from hgap.bounds.separation import Separator
from hgap.model import Instance, Street


@pytest.mark.parametrize("with_capacity", [False, True])
def test_a_violated_cut_is_found_whenever_there_is_one(with_capacity):
    verdicts = []
    for seed in range(40):
        rng = random.Random(seed)
        ends = [(i, (i + 1) % 8) for i in range(8)] + [rng.sample(range(8), 2) for _ in range(5)]
        streets = [Street(str(a), str(b), 1, rng.randint(1, 4)) for a, b in ends]
        relaxation = relax(Instance(streets, ["0"], 9 if with_capacity else None))
        deadhead = np.array([rng.uniform(0.1, 0.9 + with_capacity) for _ in streets])
        sets = np.array(list(itertools.product((0.0, 1.0), repeat=8)))
        every = relaxation.cuts_round(sparse.csr_array(sets))
        worst = (every.least - every.streets @ deadhead).max()

        found = Separator(relaxation, lambda: False).violated(deadhead, every.pick(np.arange(0)))
        shortfalls = found.least - found.streets @ deadhead
        assert (shortfalls > 0).all()
        assert len(shortfalls) or worst < 1e-4, seed
        if not with_capacity:
            assert shortfalls.max(initial=0) == pytest.approx(worst), seed
        verdicts.append(bool(len(shortfalls)))
    assert 3 < sum(verdicts) < 37
