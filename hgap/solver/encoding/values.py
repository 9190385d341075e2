"""What each task is worth, in integers, where not all may be served."""

import sys
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Ints
from hgap.model import Instance, Route
from hgap.model.rules.best_effort import ranks_of, value_of
from hgap.solver.encoding.scaling import Scale


class Values(NamedTuple):
    """By task."""

    worth: Ints
    ranks: Ints


def values_of(instance: Instance, items: Ints, locked: Sequence[Route]) -> Values:
    """Without best effort, all are alike. In a week, what locked routes begin comes first."""
    if not instance.fleet.best_effort:
        return Values(np.ones_like(items), np.zeros_like(items))
    ranks, values = ranks_of(instance), [value_of(instance, item) for item in items.tolist()]
    worth = Scale(values, exact_places=sys.maxsize).amounts(values)
    begun = [item for route in locked if route.day for item in instance.items_on(route)]
    is_owed, rank = np.isin(items, begun), np.array([ranks[item] for item in items.tolist()])
    return Values(np.maximum(worth, is_owed), np.where(is_owed, 0, rank + is_owed.any()))
