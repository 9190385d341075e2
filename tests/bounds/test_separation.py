"""The searches for cuts, against every set of junctions."""

import itertools
import random

import numpy as np
import pytest
from scipy import sparse

from hgap.bounds import kernels
from hgap.bounds.relaxing import relax
from hgap.bounds.separation import Separator, Solution, _graph
from hgap.model import Instance, Street
from hgap.model.costing import least_costing


@pytest.mark.parametrize("with_capacity", [False, True])
def test_a_violated_cut_is_found_whenever_there_is_one(with_capacity):
    verdicts = []
    for seed in range(40):
        rng = random.Random(seed)
        ends = [(i, (i + 1) % 8) for i in range(8)] + [rng.sample(range(8), 2) for _ in range(5)]
        streets = [Street(str(a), str(b), 1, rng.randint(1, 4)) for a, b in ends]
        instance = Instance(streets, ["0"], 9 if with_capacity else None)
        relaxation = relax(instance, least_costing(instance))
        deadhead = np.array([rng.uniform(0.1, 0.9 + with_capacity) for _ in streets])
        sets = np.array(list(itertools.product((0.0, 1.0), repeat=8)))
        every = relaxation.cuts_round(sparse.csr_array(sets))
        worst = (every.least - every.streets @ deadhead).max()

        found = Separator(relaxation, lambda: False).violated(
            Solution(deadhead), relaxation.no_cuts
        )
        shortfalls = found.least - found.streets @ deadhead
        assert (shortfalls > 0).all()
        assert len(shortfalls) or worst < 1e-4, seed
        if not with_capacity:
            assert shortfalls.max(initial=0) == pytest.approx(worst), seed
        verdicts.append(bool(len(shortfalls)))
    assert 3 < sum(verdicts) < 37


@pytest.mark.parametrize("seed", range(10))
def test_merging_lists_each_set_with_the_weight_of_its_border(seed):
    rng, size = np.random.default_rng(seed), 12
    tail, head = rng.integers(size, size=(2, 14))
    graph, _ = _graph(size, tail, head, rng.random(len(tail)))
    sums = np.zeros((2 * size, 1))
    np.add.at(sums[:, 0], graph.tail, graph.weight)
    arcs = rng.permutation(len(graph.tail))
    order, starts, lengths = kernels.merge(graph, arcs, 2 * graph.weight[:, None], sums)

    expected = [{junction} for junction in range(size)]
    for ends in zip(graph.tail[arcs], graph.head[arcs], strict=True):
        one, other = ([own for own in expected if end in own][-1] for end in ends)
        if one != other:
            expected.append(one | other)
    assert [set(order[s : s + n]) for s, n in zip(starts, lengths, strict=True)] == expected
    for own, (border,) in zip(expected, sums, strict=False):
        leaving = np.isin(graph.tail, list(own)) & ~np.isin(graph.head, list(own))
        assert border == pytest.approx(graph.weight[leaving].sum())
