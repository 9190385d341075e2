"""What each task is worth, in integers, where not all may be served."""

import sys
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Ints
from hgap.model import Instance
from hgap.model.rules.best_effort import ranks_of, value_of
from hgap.solver.encoding.scaling import Scale


class Values(NamedTuple):
    """By task."""

    worth: Ints
    ranks: Ints


def values_of(instance: Instance, items: Ints) -> Values:
    """Without best effort, all are alike."""
    if not instance.fleet.best_effort:
        return Values(np.ones_like(items), np.zeros_like(items))
    ranks, values = ranks_of(instance), [value_of(instance, item) for item in items.tolist()]
    worth = Scale(values, exact_places=sys.maxsize).amounts(values)
    return Values(worth, np.array([ranks.get(item, 0) for item in items.tolist()], np.int64))
